drawn_points <- function(figure) {
  withr::local_pdf(NULL)
  testthat::expect_no_warning(print(figure))
  layers <- which(vapply(figure$layers, \(layer) inherits(layer$geom, "GeomPoint"), TRUE))
  ggplot2::layer_data(figure, max(layers))
}

test_that("figures of a law show its means, residuals, slopes and drift", {
  skip_on_cran()
  set.seed(1)
  data <- rbind(cbind(scaling_samples(), gamma = 2.3), cbind(scaling_samples(), gamma = 2.7))
  fit <- fit_quietly(y ~ x, data, by = "gamma")
  expect_equal(drawn_points(autoplot(fit))$y, log10(tidy(fit, "sizes")$y))
  expect_equal(drawn_points(autoplot(fit, "residuals"))$y, residuals(fit, "pearson"))
  expect_equal(drawn_points(autoplot(fit, "slopes"))$y, tidy(fit, "slopes")$slope)
  expect_equal(drawn_points(autoplot(fit, "drift"))$y, tidy(fit, "drift")$estimate)
  fit <- fit_quietly(y ~ x, scaling_samples(limit = 0.2, exponent = -0.5), "shifted")
  expect_equal(drawn_points(autoplot(fit))$y, tidy(fit, "sizes")$y)
})

test_that("figures of curves show the rows, before and after a collapse", {
  set.seed(2)
  data <- scaling_curves()
  fit <- suppressWarnings(fit_collapse(data))
  points <- drawn_points(autoplot(fit))
  expect_equal(points$x, augment(fit)$.x)
  expect_equal(drawn_points(autoplot(fit, "curves"))$x, data$lambda)
  expect_equal(drawn_points(autoplot(suppressWarnings(fit_crossing(data))))$y, data$moment_ratio)
})
