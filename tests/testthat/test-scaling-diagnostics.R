test_that("the tests of fit are those of anova()", {
  set.seed(1)
  data <- scaling_samples(noise = 0)
  table <- stats::anova(stats::lm(log(y) ~ log(x), data), stats::lm(log(y) ~ factor(x), data))
  expect_equal(glance(fit_quietly(y ~ x, data, scatter = "constant"))$p.value, table$`Pr(>F)`[2])
  data <- scaling_samples(1, noise = 0)
  table <- stats::anova(stats::lm(log(y) ~ log(x), data), stats::lm(log(y) ~ poly(log(x), 2), data))
  expect_equal(glance(fit_quietly(y ~ x, data))$p.value, table$`Pr(>F)`[2])
})

test_that("a correction to scaling shows in the test, the slopes and the drift", {
  set.seed(2)
  data <- scaling_samples(8, correction = 50, scatter = 0.005, noise = 0.002)
  expect_warning(fit <- fit_scaling(y ~ x, data), "pure power law does not fit")
  report <- summary(fit)
  sizes <- unique(data$x)
  exact <- diff(log(sqrt(sizes) * (1 + 50 / sizes))) / log(4)
  expect_lt(max(abs(report$slopes$slope - exact) / report$slopes$slope_se), 4)
  expect_equal(report$drift$from, sizes[1:4])
  expect_false(is.unsorted(report$drift$estimate))
  expect_equal(report$drift$estimate[3], coef(fit_quietly(y ~ x, data[data$x >= 1600, ]))[[2]])
  expect_output(print(report), "Local slopes.*Drift")
  expect_lt(AIC(fit_quietly(y ~ x, data, "corrected", c(limit = 0))), AIC(fit))
})

test_that("the scatter between samples and its trend are measured", {
  set.seed(3)
  fit <- glance(fit_quietly(y ~ x, scaling_samples(200, trend = -0.3, noise = 0.003)))
  # From 1,000 rows, log(scatter) has a standard error of 0.022, and the trend one of 0.011.
  expect_lt(abs(log(fit$scatter / 0.03)), 4 * 0.022)
  expect_lt(abs(fit$scatter.exponent + 0.3), 4 * 0.011)
})
