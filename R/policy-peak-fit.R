# Local curves through the runs across the top of a peak.

# A cubic is not quite the shape of a peak. These are about its largest relative errors on the
# exact curves of stars, rings and complete graphs.
cubic_misfit <- function(window, drop) {
  share <- drop / peak_rules$drop[["usual"]]
  peak_rules$misfit * c(diff(window) / 2, 1) * share^if (share > 1) c(1.5, 3) else c(0.5, 1)
}

# `bracket_peak()` has narrowed the window for a precision finer than the usual misfit. A maximum at
# the window's edge could be anywhere nearby. What no run has seen does not show in their scatter.
# Nor does the bias of their histories, which they share.
# A few runs can scatter little by chance, so their own errors bound that of the place.
with_model_errors <- function(fit, window, drop, search) {
  shape <- pmin(cubic_misfit(window, drop), c(search$precision, search$chi_precision) / 2)
  bias <- sum(fit$runs[["bias"]] * fit$runs$t_average) / sum(fit$runs$t_average)
  shape <- sqrt(shape^2 + (bias * c(diff(window) / 2, 1))^2)
  if (!fit$interior) shape[["lambda"]] <- diff(window) / 2
  least <- peak_rules$least_place_error * fit$place_error * diff(window) / 2
  lacking <- least^2 - (fit$se[["lambda"]] / fit$estimate[["lambda"]])^2
  if (fit$interior) shape[["lambda"]] <- sqrt(shape[["lambda"]]^2 + max(0, lacking, na.rm = TRUE))
  terms <- names(shape)
  unseen <- c(0, sum(fit$runs$chi_doubt^2, na.rm = TRUE) / nrow(fit$runs)^2)
  fit$se[terms] <- sqrt(fit$se[terms]^2 + (shape * fit$estimate[terms])^2 + unseen)
  slope <- stats::cov(log(fit$runs$n_mean), log(fit$runs$lambda)) / stats::var(log(fit$runs$lambda))
  sizes <- c("rho", "n_mean")
  fit$se[sizes] <- sqrt(fit$se[sizes]^2 + (slope * shape[["lambda"]] * fit$estimate[sizes])^2)
  fit
}

shares_outbreaks <- function(runs) !is.null(runs[["chi_shifts"]])

in_window <- function(runs, window) {
  abs(log(runs$lambda) - mean(window)) <= peak_rules$margin * diff(window) / 2 & runs$chi > 0 &
    !is.na(runs$chi)
}

# Cubics in log(lambda) for chi and log(n_mean), and a Poisson regression for the absorptions, over
# the runs in the window. The errors are the jackknife's: over runs, or where those share their
# outbreaks, over the chunks that they give `chi_shifts` and `n_mean_shifts` for.
fit_peak <- function(all_runs, window) {
  scaled <- function(x) (x - mean(window)) / (diff(window) / 2)
  runs <- all_runs[in_window(all_runs, window), ]
  u <- scaled(log(runs$lambda))
  basis <- function(u) outer(u, 0:3, "^")
  time <- runs$t_average * runs$replicas
  # A run's own error is noisy, and would favour the runs that missed the large fluctuations.
  # Runs that share their outbreaks gain nothing from unequal weights, which add to the misfit.
  shared <- shares_outbreaks(runs)
  smooth_weight <- function(se) {
    if (shared) {
      return(time)
    }
    variance <- log(pmax(se^2 * time, 1e-300, na.rm = TRUE))
    time / exp(stats::lm.fit(basis(u)[, 1:2], variance)$fitted.values)
  }
  n_weight <- smooth_weight(runs$n_mean_se / runs$n_mean)
  chi_weight <- smooth_weight(runs$chi_se)
  cubic <- function(y, weight, keep) {
    terms <- stats::lm.wfit(basis(u[keep]), y[keep], weight[keep])$coefficients
    replace(terms, is.na(terms), 0)
  }
  # A run's variance is taken about its own mean, and so lacks the variance of that mean.
  n_fitted <- exp(drop(basis(u) %*% cubic(log(runs$n_mean), n_weight, TRUE)))
  chi <- runs$chi + (runs$n_mean - n_fitted)^2 / n_fitted

  estimate <- function(keep, chi_shift = 0, n_shift = 0) {
    terms <- cubic(chi + chi_shift, chi_weight, keep)
    top <- cubic_top(terms)
    n_mean <- exp(sum(basis(top) * cubic(log(runs$n_mean + n_shift), n_weight, keep)))
    c(
      lambda = exp(mean(window) + top * diff(window) / 2), chi = sum(basis(top) * terms),
      rho = n_mean / runs$n_nodes[1], n_mean = n_mean,
      lifespan = lifespan_at(top, u[keep], runs$absorptions[keep], time[keep])
    )
  }
  terms <- cubic(chi, chi_weight, TRUE)
  chi_at <- function(x) drop(basis(scaled(x)) %*% terms)
  left_out <- if (!shared) {
    vapply(seq_along(u), \(i) estimate(-i), numeric(5))
  } else {
    vapply(seq_along(runs$chi_shifts[[1]]), function(chunk) {
      shift <- function(shifts) vapply(shifts, `[`, 0, chunk)
      estimate(TRUE, shift(runs$chi_shifts), shift(runs$n_mean_shifts))
    }, numeric(5))
  }
  se <- stats::setNames(jackknife_se(t(left_out)), rownames(left_out))
  runs$fitted <- chi_at(log(runs$lambda))
  list(
    estimate = replace(estimate(TRUE), is.na(se), NA), se = se, chi_at = chi_at,
    interior = abs(cubic_top(terms)) < peak_rules$interior, runs = runs, evidence = runs,
    place_error = if (!shared) place_error(terms, basis(u), chi_weight) else 0
  )
}

# The error in the top of a cubic, if each run's variance is one over its weight.
place_error <- function(terms, basis, weight) {
  top <- cubic_top(terms)
  design <- qr(basis * sqrt(weight / max(weight)))
  if (design$rank < length(terms)) {
    return(0)
  }
  slope <- backsolve(qr.R(design), c(0, 1, 2 * top, 3 * top^2)[design$pivot], transpose = TRUE)
  sqrt(sum(slope^2) / max(weight)) / abs(2 * terms[[3]] + 6 * terms[[4]] * top)
}

# Where a cubic is largest on [-1, 1].
cubic_top <- function(terms) {
  roots <- polyroot(terms[-1] * 1:3)
  candidates <- c(-1, 1, Re(roots)[abs(Im(roots)) < 1e-9 & abs(Re(roots)) < 1])
  candidates[which.max(outer(candidates, 0:3, "^") %*% terms)]
}

# Absorptions come at the rate 1 / lifespan. Runs with none count too, which a fit to their
# lifespans could not do. NA if the rate at the peak would give too few in all.
lifespan_at <- function(top, u, absorptions, time) {
  if (sum(absorptions > 0) < peak_rules$fewest_absorptions[["runs"]]) {
    return(NA_real_)
  }
  # The fit warns when rates at the far end vanish, as they should.
  fit <- suppressWarnings(stats::glm.fit(
    outer(u - top, 0:3, "^"), absorptions,
    offset = log(time), family = stats::quasipoisson()
  ))
  rate <- exp(fit$coefficients[[1]])
  seen <- fit$converged && rate * sum(time) >= peak_rules$fewest_absorptions[["all"]]
  if (seen) 1 / rate else NA_real_
}
