test_that("errors and their degrees of freedom match the sandwich written out in full", {
  set.seed(1)
  data <- data.frame(x = c(10, 20, 50, 400, 3000))
  data$y <- data$x * exp(stats::rnorm(5, sd = 0.1))
  design <- cbind(1, log(data$x))
  influence <- solve(crossprod(design), t(design))
  rest <- diag(5) - design %*% influence
  form <- rest %*% diag(influence[2, ]^2 / diag(rest)) %*% rest
  exponent <- tidy(fit_quietly(y ~ x, data))[2, ]
  expect_equal(exponent$std.error^2, c(log(data$y) %*% form %*% log(data$y)))
  expect_equal(exponent$df, sum(diag(form))^2 / sum(form^2))
})

test_that("a profile interval ends where the squares of nls() have risen by t^2 variances", {
  set.seed(2)
  data <- scaling_samples(limit = 0.2, exponent = -0.5, scatter = 0.1, trend = 0.5, noise = 0)
  fit <- fit_quietly(y ~ x, data, "shifted", scatter = "constant")
  least <- sum(residuals(fit)^2)
  for (limit in confint(fit, "limit")) {
    held <- stats::nls(y ~ limit + amplitude * x^exponent, data, start = coef(fit)[-1])
    expect_equal((stats::deviance(held) - least) / (least / 17), stats::qt(0.975, 17)^2,
      tolerance = 1e-3
    )
  }
})

test_that("a limit that a logarithm would do without is unbounded", {
  data <- data.frame(x = 10^(1:5), y_se = 0.5)
  data$y <- 100 * data$x^-0.01
  open <- "metastable_warning_undetermined"
  expect_warning(fit <- fit_scaling(y ~ x, data, "shifted"), class = open)
  expect_warning(ends <- confint(fit, "limit"), "limit has an infinite interval", class = open)
  expect_identical(ends[1], -Inf)
  expect_warning(tidy(fit), class = open)
  expect_no_warning(tidy(fit, conf.int = FALSE))
})

test_that("in every form, a fit warns if an interval is infinite", {
  set.seed(1)
  infinite <- 0
  for (form in rep(c("shifted", "corrected", "asymptotic"), c(6, 2, 2))) {
    data <- scaling_samples(2, limit = 1, exponent = -0.2, scatter = runif(1, 0.1, 0.6), noise = 0)
    said <- capture_warnings(fit <- fit_scaling(y ~ x, data, form))
    if (any(is.infinite(suppressWarnings(confint(fit))))) {
      infinite <- infinite + 1
      expect_match(said, "do not determine", all = FALSE)
    }
  }
  expect_gt(infinite, 3)
})

test_that("lucky residuals do not undercut the stated errors", {
  data <- data.frame(x = 10^(1:5), y = 10^(1:5), y_se = 10^(0:4))
  fit <- fit_scaling(y ~ x, data)
  stated <- fit_scaling(y ~ x, data, scatter = "none")
  expect_equal(confint(fit), confint(stated))
  expect_equal(vcov(fit), vcov(stated))
})

# Over 250 data sets the coverage has a standard error of 1.4 points; 3.5 of them are allowed.
# Intervals that ignored the scatter would cover about half of the time.
test_that("95% intervals cover the true exponent", {
  skip_on_cran()
  set.seed(3)
  coverage <- function(form, truth, ..., fixed = NULL) {
    draw <- function() scaling_samples(exponent = truth, ...)
    mean(replicate(250, {
      ends <- confint(fit_quietly(y ~ x, draw(), form, fixed), "exponent")
      ends[1] < truth && truth < ends[2]
    }))
  }
  allowed <- 3.5 * sqrt(0.95 * 0.05 / 250)
  expect_lt(abs(coverage("power", 0.5, samples = 1) - 0.95), allowed)
  expect_lt(abs(coverage("power", 0.5, trend = -0.5) - 0.95), allowed)
  expect_lt(abs(coverage("shifted", -0.5, limit = 0.2) - 0.95), allowed)
  expect_lt(abs(coverage("corrected", 0.5, correction = 50, fixed = c(limit = 0)) - 0.95), allowed)
})

test_that("the bootstrap follows the seed and, with many samples, the profile", {
  set.seed(4)
  fit <- fit_quietly(y ~ x, scaling_samples(40, limit = 0.2, exponent = -0.5), "shifted")
  resample <- function() withr::with_seed(1, confint(fit, method = "bootstrap", resamples = 999))
  ends <- resample()
  expect_identical(resample(), ends)
  # A 2.5% quantile of 999 draws has an error of 0.085 standard deviations; allow four.
  expect_lt(max(abs(ends - confint(fit)) / sqrt(diag(vcov(fit)))), 0.34)
  expect_error(confint(fit_quietly(y ~ x, scaling_samples(1)), method = "bootstrap"), "two samples")
  expect_error(confint(fit, "omega"), "free terms", class = "metastable_error")
  expect_error(confint(fit, level = 95), "`level`", class = "metastable_error")
})
