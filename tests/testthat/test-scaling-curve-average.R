errors_off <- function(fit, truth) abs(coef(fit) - truth) / tidy(fit)$std.error

test_that("the asymptotic collapse finds the terms that the plain one misses", {
  skip_on_cran()
  set.seed(1)
  data <- corrected_curves()
  truth <- c(1, -0.3, 0.5)
  expect_warning(plain <- fit_collapse(data), "asymptotic", class = "metastable_warning")
  expect_gt(errors_off(plain, truth)[["a"]], 4)
  fit <- expect_silent(fit_collapse(data, form = "asymptotic"))
  expect_lt(max(errors_off(fit, truth)), 3)
  expect_lt(tidy(fit)$std.error[2], abs(coef(plain)[["a"]] + 0.3))
  expect_equal(sqrt(diag(vcov(fit))), tidy(fit)$std.error, ignore_attr = TRUE)
  expect_lt(sqrt(mean((augment(fit)$.resid / data$rho_se)^2)), 1.5)
  expect_equal(tidy(fit, "drift")$estimate[1:3], unname(coef(plain)))
  expect_output(print(fit), "unknown corrections")

  layers <- ggplot2::ggplot_build(autoplot(fit))$data
  diamonds <- Filter(\(layer) 23 %in% layer$shape, layers)[[1]]
  expect_equal(diamonds$y, unname(coef(fit)))

  known <- fit_collapse(data, fixed = c(b = 0.5, omega = 0.6), form = "asymptotic")
  expect_named(coef(known), c("lambda_c", "a", "b"))
  expect_lt(max(errors_off(known, truth), na.rm = TRUE), 3)
  expect_lt(tidy(known)$std.error[2], tidy(fit)$std.error[2])
})

test_that("a smallest size that follows no law is left out", {
  set.seed(2)
  data <- corrected_curves()
  data$rho[1:7] <- data$rho[1:7] * exp(0.1 * sin(3 * data$u[1:7]))
  fit <- fit_collapse(data, fixed = c(omega = 0.6), form = "asymptotic")
  expect_gt(fit$average$best$first, 1)
  expect_lt(max(errors_off(fit, c(1, -0.3, 0.5))), 3)
})

test_that("the asymptotic crossing finds where drifting crossings lead, in any units", {
  set.seed(3)
  data <- corrected_curves(0.08)
  expect_warning(fit_crossing(data), "asymptotic", class = "metastable_warning_drift")
  fit <- expect_silent(fit_crossing(data, form = "asymptotic"))
  expect_lt(max(errors_off(fit, c(1, 1.5))), 3)
  expect_no_error(ggplot2::ggplot_build(autoplot(fit)))

  other <- with(data, data.frame(
    n_nodes = 7 * n_nodes, lambda = 1e-3 * lambda - 5, y = -20 * moment_ratio,
    y_se = 20 * moment_ratio_se
  ))
  ends <- confint(fit_crossing(other, "y", form = "asymptotic"))
  expect_equal(1e3 * (ends[1, ] + 5) - 1, confint(fit)[1, ] - 1, tolerance = 0.01)
})

test_that("disorder between samples widens the asymptotic intervals", {
  set.seed(4)
  errors <- vapply(c(0, 0.1), function(disorder) {
    fit <- fit_crossing(corrected_curves(samples = 3, disorder = disorder), form = "asymptotic")
    expect_lt(max(errors_off(fit, c(1, 1.5))), 4)
    tidy(fit)$std.error[1]
  }, 0)
  expect_gt(errors[2], 3 * errors[1])
})

test_that("terms that the data do not determine give a warning", {
  set.seed(5)
  data <- scaling_curves(u = seq(-2, 2, length.out = 5))
  data$rho <- data$n_nodes^-0.3 * exp(stats::rnorm(nrow(data), sd = 0.005))
  data$lambda <- 1 + data$u / 100
  data$rho_se <- 0.005 * data$rho
  expect_warning(
    fit_collapse(data, fixed = c(b = 0.1, omega = 1), form = "asymptotic"), "lambda_c",
    class = "metastable_warning_undetermined"
  )
})

test_that("a correction too slow for the average, and understated errors, give warnings", {
  set.seed(8)
  data <- corrected_curves(0)
  slow <- within(data, {
    rho <- rho * log(n_nodes)^3
    rho_se <- rho_se * log(n_nodes)^3
  })
  expect_warning(fit_collapse(slow, form = "asymptotic"), "large, and as slow")
  data$rho_se <- data$rho_se / 3
  expect_warning(
    fit_collapse(data, fixed = c(omega = 1), form = "asymptotic"),
    class = "metastable_warning_misfit"
  )
})

test_that("the asymptotic form refuses what it cannot use", {
  set.seed(6)
  data <- scaling_curves(100 * 4^(0:2))
  refused <- function(fit, reason) expect_error(fit, reason, class = "metastable_error_input")
  refused(fit_collapse(data, form = "asymptotic"), "at least 4 different sizes")
  refused(fit_crossing(data[1:18, ], form = "asymptotic"), "at least 3 different sizes")
  refused(fit_collapse(data, correction = TRUE, form = "asymptotic"), "leave out `correction`")
  refused(fit_crossing(data, drift_exponent = 1, form = "asymptotic"), "leave out `drift_exponent`")
  refused(fit_collapse(data, fixed = c(lambda_c = 1, a = 0, b = 1), form = "asymptotic"), "no term")
  refused(fit_collapse(data, form = "limit"), "`form`")
  refused(fit_crossing(data, form = NA), "`form`")
})

test_that("a plain collapse warns of a correction that only the moment ratio shows", {
  set.seed(7)
  data <- scaling_curves(100 * 2^(0:4))
  expect_silent(fit_collapse(data))
  data$moment_ratio <- data$moment_ratio * (1 + 10 / data$n_nodes)
  expect_warning(fit_collapse(data), "in moment_ratio", class = "metastable_warning_drift")
})

test_that("a wrong critical point that is held fixed does not pass for a correction", {
  skip_on_cran()
  set.seed(33)
  curves <- expand.grid(u = seq(-1.5, 1.5, length.out = 9), n_nodes = 100 * 2^(0:5))
  curves$lambda <- 1 + curves$u / sqrt(curves$n_nodes)
  curves$rho <- with(curves, (u + sqrt(u^2 + 4)) / sqrt(n_nodes) * exp(rnorm(54, sd = 0.003)))
  curves$rho_se <- 0.003 * curves$rho
  fit <- \(at) fit_collapse(curves, form = "asymptotic", fixed = c(lambda_c = at))
  expect_match(capture_warnings(fit(1.01)), "contradict the fixed", all = FALSE)
  expect_no_warning(fit(1))
})
