# Seven doubling sizes, with a correction of `size` at the smallest and `noise` relative to y.
corrected_samples <- function(exponent, limit = 0, size = -0.12, omega = 0.5, noise = 0.015,
                              samples = 4, sizes = 2^(0:6)) {
  x <- rep(sizes, each = samples)
  y <- limit + x^exponent * (1 + size * x^-omega)
  data.frame(x = 1000 * x, y = y * (1 + stats::rnorm(length(x), sd = noise)), y_se = noise * abs(y))
}

fit_asymptotic <- function(data, ...) fit_scaling(y ~ x, data, "asymptotic", ...)

holds <- function(fit, term, truth) {
  ends <- confint(fit, term)
  ends[1] <= truth && truth <= ends[2]
}

test_that("a candidate's evidence and errors are those of the normal law that it stands for", {
  set.seed(1)
  t <- log(2) * 0:5
  y <- 0.3 + 0.5 * t + rnorm(6, sd = 0.02)
  variance <- runif(6, 1e-4, 4e-4)
  candidate <- rbind(c(1, 1, 1, 0.4, 0.2, 0.7, 0.15, 0.1, 0.03))
  fit <- core_fit_asymptotes(t + 5, cbind(y), cbind(variance), candidate, numeric(), FALSE)$terms
  leading <- 0.1 * exp(-0.7 * t)
  shapes <- cbind(leading, leading * 0.7 * 0.15 * t, leading^2, 0.03 * exp(-t %o% c(0.5, 1, 2)))
  # The flat prior of the amplitude is the limit of a wide normal one.
  covariance <- diag(variance) + tcrossprod(shapes) + 0.2^2 * t %o% t + 100^2
  residual <- y - 0.4 * t
  deviance <- c(determinant(2 * pi * covariance)$modulus) + residual %*% solve(covariance, residual)
  expect_equal(fit[1], c(deviance) - log(2 * pi * 100^2), tolerance = 1e-5)
  gain <- solve(covariance, 0.2^2 * t)
  expect_equal(fit[5], 0.4 + sum(gain * residual), tolerance = 1e-5)
  expect_equal(fit[14], 0.2^2 * (1 - sum(gain * t)), tolerance = 1e-4)
  candidate[2] <- 7
  expect_error(core_fit_asymptotes(t, cbind(y), cbind(variance), candidate, 0, FALSE), "damaged")
})

test_that("intervals hold the exponent that a pure power law misses", {
  skip_on_cran()
  set.seed(1)
  outcomes <- replicate(16, {
    size <- sample(c(-1, 1), 1) * runif(1, 0.08, 0.15)
    data <- corrected_samples(0.5, size = size, omega = runif(1, 0.3, 1.5), noise = 0.003)
    fit <- fit_quietly(y ~ x, data, "asymptotic")
    plain <- fit_quietly(y ~ x, data)
    c(holds(fit, "exponent", 0.5), holds(plain, "exponent", 0.5), diff(confint(fit)["exponent", ]))
  })
  # At 95% coverage, four misses in 16 have a chance below 1%.
  expect_gt(sum(outcomes[1, ]), 12)
  expect_lt(sum(outcomes[2, ]), 4)
  expect_lt(median(outcomes[3, ]), 0.03)
})

test_that("each group finds where it goes, and every method follows", {
  set.seed(1)
  data <- rbind(
    cbind(corrected_samples(0.5), law = "grows"), cbind(corrected_samples(-0.5), law = "vanishes"),
    cbind(corrected_samples(-0.5, limit = -4, noise = 0.001), law = "settles")
  )
  expect_no_warning(fit <- fit_asymptotic(data, by = "law"))
  expect_equal(glance(fit)$approaches, c("infinity", "limit", "zero"))
  terms <- tidy(fit)
  expect_equal(terms$term, c("amplitude", "exponent", rep(c("limit", "amplitude", "exponent"), 2)))
  truth <- c(1000^-0.5, 0.5, -4, 1000^0.5, -0.5, 0, 1000^0.5, -0.5)
  expect_lt(max(abs(terms$estimate - truth) / terms$std.error), 3)
  expect_identical(terms$estimate[6], 0)
  expect_true(terms$conf.low[6] <= 0 && terms$conf.high[6] > 0)

  expect_equal(unname(coef(fit)), terms$estimate)
  expect_equal(unname(confint(fit)), cbind(terms$conf.low, terms$conf.high))
  expect_equal(rownames(confint(fit, "limit")), c("law=settles:limit", "law=vanishes:limit"))
  expect_equal(unname(sqrt(diag(vcov(fit)))), terms$std.error)
  expect_gt(min(eigen(cov2cor(vcov(fit)))$values), -1e-9)
  expect_lt(cov2cor(vcov(fit))[1, 2], -0.9)
  expect_equal(augment(fit)$.fitted, predict(fit))
  # The standard error of this standard deviation is 0.08.
  expect_lt(abs(sd(residuals(fit, "pearson")) - 1), 0.3)
  far <- predict(fit, data.frame(x = c(1e7, Inf, NA), law = "settles"), "confidence")
  expect_true(far[1, "lwr"] < -3.99 && -3.99 < far[1, "upr"])
  expect_equal(far[2:3, "fit"], c(terms$estimate[3], NA))
  expect_output(print(fit), "Limit: none.*Limit: fitted.*Limit: taken as 0")
  expect_error(confint(fit, method = "bootstrap"), class = "metastable_error_unsupported")
})

test_that("the answer does not depend on units, sign or the order of rows", {
  set.seed(1)
  data <- corrected_samples(-0.5, limit = 2, noise = 0.003)
  ends <- confint(fit_asymptotic(data))
  changed <- transform(data, x = x * 1e4, y = -1e-20 * y, y_se = 1e-20 * y_se)[sample(28), ]
  moved <- confint(fit_asymptotic(changed))
  expect_equal(moved["exponent", ], ends["exponent", ], tolerance = 0.01)
  expect_equal(unname(-1e20 * rev(moved["limit", ])), unname(ends["limit", ]), tolerance = 1e-3)
})

test_that("what is held narrows the rest", {
  set.seed(1)
  width <- \(fit, term) diff(c(confint(fit, term)))
  data <- corrected_samples(-0.5, limit = 2, noise = 0.003, samples = 1)
  free <- fit_asymptotic(data)
  held <- fit_asymptotic(data, fixed = c(exponent = -0.5))
  expect_true(holds(held, "limit", 2))
  expect_lt(width(held, "limit"), width(free, "limit") / 1.5)
  expect_equal(tidy(held)$fixed, c(FALSE, FALSE, TRUE))
  held <- fit_asymptotic(data, fixed = c(limit = 2), scatter = "none")
  expect_true(holds(held, "exponent", -0.5))
  expect_lt(width(held, "exponent"), width(free, "exponent") / 1.5)

  data <- corrected_samples(0.5, omega = 1.5)
  held <- fit_asymptotic(data, fixed = c(omega = 1.5))
  expect_lt(width(held, "exponent"), width(fit_asymptotic(data), "exponent"))
  expect_error(fit_asymptotic(data, fixed = c(amplitude = 1)), "cannot hold")
  expect_error(fit_asymptotic(data, fixed = c(correction = 1)), class = "metastable_error_input")
  expect_error(fit_asymptotic(data[1:8, ]), "at least 3 different sizes")
})

test_that("exact laws, stray small sizes, many sizes and a change of sign are fitted", {
  set.seed(1)
  exact <- fit_asymptotic(corrected_samples(0.5, noise = 0, samples = 2))
  expect_true(holds(exact, "exponent", 0.5))
  expect_lt(tidy(exact)$std.error[2], 0.002)

  stray <- corrected_samples(0.5, size = 0)
  stray$y[1:4] <- 3 * stray$y[1:4]
  many <- corrected_samples(0.5, samples = 1, sizes = exp(runif(500, 0, 4)))
  crossing <- transform(corrected_samples(-0.5, noise = 0.003), y = 0.3 - y)
  for (case in list(list(stray, 0.5), list(many, 0.5), list(crossing, -0.5))) {
    exponent <- subset(tidy(fit_asymptotic(case[[1]])), term == "exponent")
    expect_lt(abs(exponent$estimate - case[[2]]), 3 * exponent$std.error)
    expect_lt(exponent$std.error, 0.03)
  }
})

test_that("data that cannot tell say so", {
  x <- rep(1000 * 2^(0:6), each = 2)
  stated <- \(y, noise = 0.01) data.frame(x = x, y = y, y_se = noise * y)
  expect_warning(flat <- fit_asymptotic(stated(x^0)), class = "metastable_warning_undetermined")
  expect_equal(c(suppressWarnings(confint(flat, "exponent"))), c(-Inf, Inf))
  expect_true(holds(flat, "limit", 1))
  expect_warning(fit_asymptotic(stated(x^-0.1, 0.02)), "cannot tell whether there is a limit")
  expect_warning(fit_asymptotic(stated(1 / log(x), 1e-4)), "far beyond the data")
  warnings <- capture_warnings(
    fit_asymptotic(stated(sqrt(x)), fixed = c(exponent = -0.5), scatter = "none")
  )
  expect_match(warnings, "far from any power law", all = FALSE)
})

test_that("the figure leads from the local slopes to the exponent", {
  set.seed(1)
  fit <- fit_asymptotic(corrected_samples(0.5, noise = 0.001, sizes = 2^(0:4)))
  layers <- ggplot2::ggplot_build(autoplot(fit))$data
  curve <- layers[[2]]
  x <- 10^curve$x / 1000
  expect_lt(max(abs(curve$y - (0.5 + 0.06 / (sqrt(x) - 0.12)))), 0.015)
  expect_gt(max(x), 100)
  expect_equal(c(layers[[3]]$ymin, layers[[3]]$ymax), c(confint(fit, "exponent")))
  expect_equal(layers[[length(layers)]]$y, tidy(fit, "slopes")$slope)
  expect_s3_class(ggplot2::ggplot_build(autoplot(fit, "fit"))$plot, "ggplot")
  expect_equal(summary(fit)$drift$sizes, 5:3)
})

test_that("a fixed term that the data contradict is not made up for in silence", {
  set.seed(31)
  rows <- data.frame(x = rep(100 * 2^(0:6), each = 4))
  rows$y <- sqrt(rows$x) * exp(rnorm(28, sd = 0.005))
  fit <- function(exponent) fit_scaling(y ~ x, rows, "asymptotic", c(exponent = exponent))
  expect_match(capture_warnings(fit(0.42)), "contradict the fixed", all = FALSE)
  expect_no_warning(fit(0.5))
})

test_that("exponential growth is called far from any power law", {
  set.seed(32)
  rows <- data.frame(x = rep(100 * 2^(0:6), each = 4))
  rows$y <- exp(rows$x / 1000 + rnorm(28, sd = 0.01))
  expect_match(
    capture_warnings(fit_scaling(y ~ x, rows, "asymptotic")), "far from any power",
    all = FALSE
  )
})
