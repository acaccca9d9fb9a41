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
  deviance <- \(log_variance, trend) restricted(row_variances(law, exp(log_variance), trend))
  ceiling <- log(sum(residual^2 / scatter_shape(law, none$trend))) + 1
  level <- stats::optimize(deviance, ceiling - c(25, 0), trend = none$trend, tol = 1e-3)
  models <- list(none, list(variance = exp(level$minimum), trend = none$trend, n_parameters = 1))
  scores <- c(if (law$has_se) restricted(law$noise) else Inf, level$objective + 2)
  df <- if (within) replicate_df(law) else law$df_residual
  if (law$assumed != "any" || df < 5) {
    return(models[[which.min(scores)]])
  }

  # A weak normal prior keeps the trend finite. It allows the scatter at the two ends of the data
  # to differ by a factor of e^3 at one standard deviation.
  prior_sd <- 3 / diff(range(law$log_x))
  start <- max(level$minimum, log(min(law$noise)))
  gain <- \(p) deviance(start + p[1], none$trend + prior_sd * p[2]) + p[2]^2 - level$objective
  best <- stats::nlminb(c(0, 0), gain, lower = -15, upper = 15, control = list(rel.tol = 1e-3))
  trending <- list(
    variance = exp(start + best$par[1]), trend = none$trend + prior_sd * best$par[2],
    n_parameters = 2
  )
  chosen <- c(models, list(trending))[[which.min(c(scores, level$objective + best$objective + 6))]]
  c(chosen, list(doubt = trend_doubt(law, trending, df, prior_sd)))
}

row_variances <- function(law, variance, trend) law$noise + variance * scatter_shape(law, trend)

# The derivative of each row's log variance with respect to the trend.
variance_by_trend <- function(law, scatter) {
  own <- 1 - law$noise / row_variances(law, scatter$variance, scatter$trend)
  2 * own * (law$log_x - mean(law$log_x))
}

# The trend's standard error, and the rows' variances at one such error either side of it.
trend_doubt <- function(law, scatter, df, prior_sd) {
  change <- variance_by_trend(law, scatter)
  se <- 1 / sqrt(df * stats::var(change) / 2 + 1 / prior_sd^2)
  trends <- scatter$trend + c(-se, se)
  list(se = se, variances = lapply(trends, \(trend) row_variances(law, scatter$variance, trend)))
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
