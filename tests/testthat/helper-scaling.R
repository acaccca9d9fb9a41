# Samples about a known law at five sizes. `scatter` and `noise` are relative to y - limit, and
# the scatter goes as x^trend.
scaling_samples <- function(samples = 4, limit = 0, exponent = 0.5, correction = 0, scatter = 0.03,
                            trend = 0, noise = 0.01, sizes = 100 * 4^(0:4)) {
  x <- rep(sizes, each = samples)
  height <- 2 * x^exponent * (1 + correction / x)
  se <- noise * stats::runif(length(x), 0.5, 1.5)
  error <- stats::rnorm(length(x), sd = sqrt(se^2 + (scatter * (x / sizes[3])^trend)^2))
  data <- data.frame(x = x, y = limit + height * (1 + error))
  if (noise > 0) data$y_se <- se * (data$y - limit)
  data
}

# Sound data fail the test of fit one time in a hundred.
fit_quietly <- function(...) suppressWarnings(fit_scaling(...), classes = "metastable_warning")
