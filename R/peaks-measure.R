# Measures one peak: independent runs across its top, and local curves through them.

runs_per_pass <- 8

# `simulate(lambda, label, ...)` runs fixed lengths. Returns NULL if there is no maximum after all.
measure_peak <- function(bracket, search, simulate) {
  summit <- bracket$summit
  window <- bracket$window
  # The time that one run would need to reach the precision, from the error of the scan.
  time <- summit$replicas * summit$t_average * (summit$chi_se / summit$chi / search$chi_precision)^2
  runs <- NULL
  for (pass in 1:40) {
    count <- runs_per_pass * (1 + (pass == 1))
    left <- search$max_events - sum(runs$events)
    lengths <- pass_lengths(bracket, time / 2 / count, left / count)
    runs <- rbind(runs, simulate(
      spread_over(window, count, pass), list("peak", bracket$limits[1], pass),
      t_relax = lengths$t_relax, t_average = lengths$t_average
    ))
    fit <- with_shape_error(fit_peak(runs, window), window, bracket$drop, search)
    used <- !is.na(fit$fitted)
    errors <- (fit$se / fit$estimate)[c("lambda", "chi")]
    shortfall <- max(errors / c(search$precision, search$chi_precision))^2
    moved <- next_window(fit, window, bracket)
    centred <- all(fit$interior, abs(moved - window) < 0.3 * diff(window))
    converged <- isTRUE(all(centred, shortfall <= 1, sum(used) >= 2 * runs_per_pass))
    spent <- sum(runs$events) > 0.8 * search$max_events
    if (any(converged, spent)) break
    if (any(!centred, pass == 1)) window <- moved
    time <- 2 * sum(runs$t_average[used]) * min(max(1.1 * shortfall - 1, 0.25, na.rm = TRUE), 1.5)
  }
  runs$fitted <- fit$fitted
  if (fit$interior || spent) {
    c(fit, list(runs = runs[used, ], events = sum(runs$events), converged = converged))
  }
}

# Runs relax as long as the scan's did near the peak, and average for `wanted` if `events` allow.
pass_lengths <- function(bracket, wanted, events) {
  summit <- bracket$summit
  t_relax <- max(summit$t_relax, stats::median(bracket$near$t_relax))
  event_rate <- summit$events / (summit$replicas * (summit$t_relax + summit$t_average))
  t_average <- min(max(wanted, 2 * t_relax), events / event_rate / 4)
  list(t_relax = min(max(t_relax, t_average / 8), t_average), t_average = t_average)
}

# A cubic is not quite the shape of a peak. These are about its largest relative errors on the
# exact curves of stars, rings and complete graphs.
cubic_misfit <- function(window, drop) {
  quarters <- max(1, drop / 0.25)
  c(lambda = 0.01 * diff(window) / 2 * quarters^1.5, chi = 0.004 * quarters^3)
}

# `bracket_peak()` has narrowed the window for a precision finer than the misfit of the top quarter.
# A maximum at the window's edge could be anywhere nearby.
with_shape_error <- function(fit, window, drop, search) {
  shape <- pmin(cubic_misfit(window, drop), c(search$precision, search$chi_precision) / 2)
  if (!fit$interior) shape[["lambda"]] <- diff(window) / 2
  terms <- names(shape)
  fit$se[terms] <- sqrt(fit$se[terms]^2 + (shape * fit$estimate[terms])^2)
  fit
}

# Evenly, and shifted by the golden ratio from pass to pass so that no lambda repeats.
spread_over <- function(window, count, pass) {
  exp(window[1] + diff(window) * (seq_len(count) - (pass * 0.618034) %% 1) / count)
}

# The window in which the fitted curve falls by the share `drop`, moved by half its width at most.
next_window <- function(fit, window, bracket) {
  width <- diff(window)
  top <- log(fit$estimate[["lambda"]])
  moved <- if (fit$interior) {
    edge <- function(side) {
      x <- seq(top, window[side] + c(-1, 1)[side] * width / 4, length.out = 100)
      low <- fit$chi_at(x) <= (1 - bracket$drop) * fit$estimate[["chi"]]
      if (any(low)) x[which(low)[1]] else x[which.min(fit$chi_at(x))]
    }
    c(edge(1), edge(2))
  } else {
    window + sign(top - mean(window)) * width / 3
  }
  moved <- c(min(moved[1], top - width / 4), max(moved[2], top + width / 4))
  pmin(pmax(moved, bracket$limits[1]), bracket$limits[2])
}

# Cubics in log(lambda) for chi and log(n_mean), and a Poisson regression for the absorptions, over
# the runs in the window. The errors are the jackknife's over runs.
fit_peak <- function(all_runs, window) {
  scaled <- function(x) (x - mean(window)) / (diff(window) / 2)
  inside <- abs(scaled(log(all_runs$lambda))) <= 1.15 & all_runs$chi > 0 & !is.na(all_runs$chi)
  runs <- all_runs[inside, ]
  u <- scaled(log(runs$lambda))
  basis <- function(u) outer(u, 0:3, "^")
  time <- runs$t_average * runs$replicas
  # A run's own error is noisy, and would favour the runs that missed the large fluctuations.
  smooth_weight <- function(se) {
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

  estimate <- function(keep) {
    terms <- cubic(chi, chi_weight, keep)
    top <- cubic_top(terms)
    n_mean <- exp(sum(basis(top) * cubic(log(runs$n_mean), n_weight, keep)))
    c(
      lambda = exp(mean(window) + top * diff(window) / 2), chi = sum(basis(top) * terms),
      rho = n_mean / runs$n_nodes[1], n_mean = n_mean,
      lifespan = lifespan_at(top, u[keep], runs$absorptions[keep], time[keep])
    )
  }
  terms <- cubic(chi, chi_weight, TRUE)
  chi_at <- function(x) drop(basis(scaled(x)) %*% terms)
  left_out <- vapply(seq_along(u), \(i) estimate(-i), numeric(5))
  se <- apply(left_out, 1, stats::sd) * (length(u) - 1) / sqrt(length(u))
  list(
    estimate = replace(estimate(TRUE), is.na(se), NA), se = se, chi_at = chi_at,
    interior = abs(cubic_top(terms)) < 0.9,
    fitted = ifelse(inside, chi_at(log(all_runs$lambda)), NA_real_)
  )
}

# Where a cubic is largest on [-1, 1].
cubic_top <- function(terms) {
  roots <- polyroot(terms[-1] * 1:3)
  candidates <- c(-1, 1, Re(roots)[abs(Im(roots)) < 1e-9 & abs(Re(roots)) < 1])
  candidates[which.max(outer(candidates, 0:3, "^") %*% terms)]
}

# Absorptions come at the rate 1 / lifespan. Runs with none count too, which a fit to their
# lifespans could not do. NA if the rate at the peak would give fewer than 20 in all.
lifespan_at <- function(top, u, absorptions, time) {
  if (sum(absorptions > 0) < 5) {
    return(NA_real_)
  }
  # The fit warns when rates at the far end vanish, as they should.
  fit <- suppressWarnings(stats::glm.fit(
    outer(u - top, 0:3, "^"), absorptions,
    offset = log(time), family = stats::quasipoisson()
  ))
  rate <- exp(fit$coefficients[[1]])
  if (fit$converged && rate * sum(time) >= 20) 1 / rate else NA_real_
}
