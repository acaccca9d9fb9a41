# The scatter between samples, beyond their stated errors. It is modelled as
# variance * (x / geometric mean of x)^(2 * trend), and sets the weights.

scatter_shape <- function(law, trend) exp(2 * trend * (law$log_x - mean(law$log_x)))

# The trend to assume until the data show another: none on the scale of the fit, except that a
# law with no limit scatters in proportion to y, as it would on the log scale.
usual_trend <- function(law) {
  relative <- !law$logged && identical(law$held[["limit"]], 0) && all(law$z > 0)
  if (!relative || law$assumed != "any") {
    return(0)
  }
  stats::cov(law$log_x, log(law$z)) / stats::var(law$log_x)
}

# Degrees of freedom among the samples of equal size.
replicate_df <- function(law) length(law$class) - max(law$class)

# Each size's total weight, and the weighted mean of `value` there.
class_means <- function(value, weight, class) {
  sums <- unname(rowsum(cbind(weight, weight * value), class))
  list(weight = sums[, 1], mean = sums[, 2] / sums[, 1])
}

# Restricted maximum likelihood. The scatter, and then a trend in it, each enter only if they lower
# the deviance by more than chance would: weights that chase noise make intervals too short.
estimate_scatter <- function(law) {
  none <- list(variance = 0, trend = usual_trend(law), n_parameters = 0)
  residual <- law$z - law_value(law)
  if (law$assumed == "none" || all(residual == 0)) {
    return(none)
  }
  within <- replicate_df(law) >= min(3, law$df_residual)
  restricted <- restricted_deviance(law, residual, within)
  deviance <- function(log_variance, trend) {
    restricted(law$noise + exp(log_variance) * scatter_shape(law, trend))
  }
  ceiling <- log(sum(residual^2 / scatter_shape(law, none$trend))) + 1
  level <- stats::optimize(deviance, ceiling - c(25, 0), trend = none$trend, tol = 1e-3)
  models <- list(none, list(variance = exp(level$minimum), trend = none$trend, n_parameters = 1))
  scores <- c(if (law$has_se) restricted(law$noise) else Inf, level$objective + 2)

  if (law$assumed == "any" && (if (within) replicate_df(law) else law$df_residual) >= 5) {
    # The tilt is the log ratio of the scatter at the two ends. A weak prior keeps it finite.
    span <- diff(range(law$log_x))
    start <- max(level$minimum, log(min(law$noise)))
    gain <- function(p) {
      deviance(start + p[1], none$trend + p[2] / span) + (p[2] / 3)^2 - level$objective
    }
    tilted <- stats::nlminb(c(0, 0), gain, lower = -25, upper = 25, control = list(rel.tol = 1e-3))
    models[[3]] <- list(
      variance = exp(start + tilted$par[1]), trend = none$trend + tilted$par[2] / span,
      n_parameters = 2
    )
    scores[3] <- level$objective + tilted$objective + 6
  }
  models[[which.min(scores)]]
}

# Minus twice the restricted log-likelihood, as a function of the rows' variances. `within` judges
# the residuals about each size's own mean, so that a law that misfits does not pass for scatter.
restricted_deviance <- function(law, residual, within) {
  if (within) {
    return(function(variance) {
      sizes <- class_means(residual, 1 / variance, law$class)
      sum(log(variance), log(sizes$weight), (residual - sizes$mean[law$class])^2 / variance)
    })
  }
  basis <- qr.Q(qr(law_gradient(law)))
  function(variance) {
    fit <- stats::.lm.fit(basis / sqrt(variance), residual / sqrt(variance))
    sum(log(variance), 2 * log(abs(diag(fit$qr))), fit$residuals^2)
  }
}
