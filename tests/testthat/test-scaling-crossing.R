straight_curves <- function(sizes, slope, through) {
  data <- expand.grid(lambda = seq(0, 2, by = 0.25), n_nodes = sizes)
  size <- match(data$n_nodes, sizes)
  cbind(data, moment_ratio = through[size] + slope[size] * data$lambda, moment_ratio_se = 0.001)
}

test_that("parabolas cross where lm() says, with the error of the delta method", {
  data <- straight_curves(c(10, 20), slope = c(-1, -3), through = c(2, 3.5))
  fit <- fit_crossing(data)
  expect_equal(coef(fit), c(lambda_c = 0.75, y_c = 1.25))
  design <- outer(data$lambda[1:9] - 0.75, 0:2, `^`)
  variance <- 0.001^2 * solve(crossprod(design))[1, 1]
  expect_equal(vcov(fit), variance / 4 * rbind(c(2, -4), c(-4, 10)),
    ignore_attr = TRUE, tolerance = 1e-3
  )
  expect_equal(augment(fit)$.fitted, data$moment_ratio)
})

test_that("drifting crossings give a warning, and can be extrapolated", {
  sizes <- 10 * 2^(0:3)
  crossings <- 1 + 5 / sqrt(sizes[-1] * sizes[-4])
  data <- straight_curves(sizes, slope = -(1:4), through = cumsum(c(2, crossings)))
  expect_warning(fit <- fit_crossing(data), class = "metastable_warning_drift")
  expect_equal(tidy(fit, "drift")$estimate, crossings)
  expect_equal(coef(fit)[["lambda_c"]], crossings[3])
  expect_no_warning(fit <- fit_crossing(data, drift_exponent = 1))
  expect_equal(coef(fit)[["lambda_c"]], 1)
  expect_warning(fit_crossing(data, drift_exponent = 3), class = "metastable_warning_drift")
  expect_output(print(summary(fit)), "extrapolated.*Crossings of successive sizes")
})

# The standard deviation of 40 estimates has a relative error of 0.11; 3.5 of those are allowed.
test_that("errors match the scatter of estimates, also with disorder between samples", {
  set.seed(1)
  for (samples in c(1, 6)) {
    terms <- replicate(40, {
      data <- scaling_curves(c(100, 400), samples = samples, disorder = 0.1 * (samples > 1))
      unlist(tidy(fit_crossing(data))[1, c("estimate", "std.error")])
    })
    expect_lt(abs(log(mean((terms[1, ] - 1)^2) / mean(terms[2, ]^2)) / 2), 3.5 * 0.11)
  }
})

test_that("curves that do not overlap or cross are named", {
  data <- straight_curves(c(10, 20, 40), slope = c(-1, -1, -2), through = c(5, 2, 3))
  expect_warning(fit <- fit_crossing(data), "do not clearly cross for sizes 10 and 20")
  expect_equal(coef(fit)[["lambda_c"]], 1)
  refused <- function(fit, reason) expect_error(fit, reason, class = "metastable_error_input")
  refused(fit_crossing(data[1:18, ]), "do not clearly cross")
  refused(fit_crossing(within(data, moment_ratio_se <- 10)), "do not clearly cross")
  refused(fit_crossing(within(data, lambda <- lambda + n_nodes)), "10 and 20 do not overlap")
  refused(fit_crossing(data[1:9, ]), "at least 2 different sizes")
  refused(fit_crossing(data, drift_exponent = -1), "`drift_exponent`")
})

test_that("curves of four points without errors cross where their parabolas do", {
  set.seed(1)
  for (case in 1:5) {
    data <- scaling_curves(c(100, 400), u = c(-1.5, -0.4, 0.6, 1.5))
    data$moment_ratio_se <- NULL
    parabola <- function(size, lambda) {
      model <- stats::lm(moment_ratio ~ poly(lambda, 2), data[data$n_nodes == size, ])
      stats::predict(model, data.frame(lambda))
    }
    root <- stats::uniroot(\(x) parabola(100, x) - parabola(400, x), c(0.95, 1.05), tol = 1e-10)
    expect_equal(coef(fit_crossing(data))[["lambda_c"]], root$root, tolerance = 1e-6)
  }
})
