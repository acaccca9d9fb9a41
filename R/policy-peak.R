# Measures one peak: a window around its top, then passes of independent runs across it.

# The `limits` and the `window` of the peak in log(lambda), the share `drop` by which chi falls
# within it, the scan's runs `near` it and its `summit`; and the lambdas that are still `missing`.
bracket_peak <- function(top, curve, search) {
  rules <- peak_rules
  usual <- rules$drop[["usual"]]
  looseness <- c(search$precision, search$chi_precision) / rules$precision
  # The steep flanks say most about a peak's place, so the window takes in as much of them as the
  # cubic's misfit allows. That of the height grows as the cube of a wide drop and the square of a
  # narrow one, and that of the place as the power 3/2.
  widest <- min(rules$drop[["widest"]], usual * min(looseness[[2]]^c(1 / 3, 1 / 2)))
  bracket <- bracket_drop(curve, top, widest)
  excess <- cubic_misfit(bracket$window, widest)[["lambda"]] / rules$misfit_share / search$precision
  if (length(bracket$missing) > 0 || excess <= 1) {
    return(bracket)
  }
  least <- usual * sqrt(min(1, looseness))
  bracket_drop(curve, top, max(least, min(usual, widest / excess^(2 / 3))))
}

bracket_drop <- function(curve, top, drop) {
  runs <- curve[curve$lambda >= top$valleys[1] & curve$lambda <= top$valleys[2], ]
  x <- log(runs$lambda)
  summit <- which.max(runs$chi - runs$chi_se)
  floors <- runs$chi[c(1, nrow(runs))]
  height <- runs$chi[summit]
  levels <- pmax((1 - drop) * height, floors + peak_rules$above_valley * (height - floors))
  left <- max(1, which(x < x[summit] & runs$chi <= levels[1]))
  right <- min(nrow(runs), which(x > x[summit] & runs$chi <= levels[2]))
  window <- c(level_passed(runs, left, levels[1]), level_passed(runs, right - 1, levels[2]))
  gaps <- left:(right - 1)
  widest <- max(peak_rules$widest_gap * diff(window), peak_rules$narrowest / sqrt(runs$n_nodes[1]))
  list(
    missing = midpoints(runs, gaps[diff(x)[gaps] > widest]), limits = log(top$valleys),
    window = window, drop = drop, near = runs[left:right, ], summit = runs[summit, ]
  )
}

# Where chi passes `level` between run i and the next, in log(lambda).
level_passed <- function(runs, i, level) {
  x <- log(runs$lambda[i + 0:1])
  share <- (level - runs$chi[i]) / (runs$chi[i + 1] - runs$chi[i])
  x[1] + diff(x) * if (is.finite(share)) clamp(share, 0:1) else 0.5
}

# Returns the `requests` of the next pass, or the peak's `fit`, or neither if it has no maximum.
next_pass <- function(bracket, runs, search) {
  runs <- runs[log(runs$lambda) >= bracket$limits[1] & log(runs$lambda) <= bracket$limits[2], ]
  so_far <- list(events = sum(runs$events), passes = length(unique(runs$batch)))
  so_far$spent <- so_far$events > peak_rules$spent * search$max_events ||
    so_far$passes >= peak_rules$most_passes
  if (so_far$passes == 0) {
    return(first_pass(bracket, so_far, search))
  }
  latest <- runs[runs$batch == max(runs$batch), ]
  competing <- stats::ave(runs$verdict == "competing states", runs$batch) > peak_rules$competing
  too_short <- any(competing & runs$batch == latest$batch[1])
  runs <- runs[!competing, ]
  if (too_short || sum(in_window(runs, window_of(latest))) < peak_rules$runs) {
    return(repeat_pass(bracket, latest, too_short, so_far, search))
  }
  refine_peak(bracket, runs, window_of(latest), any(competing) * latest$t_relax[1], so_far, search)
}

window_of <- function(pass) c(pass$low[1], pass$high[1])

# Runs that average for `time` in all.
request_pass <- function(bracket, window, time, count, t_relax, so_far, search) {
  events <- (search$max_events - so_far$events) / count
  t_relax <- max(t_relax, unbiased_time(bracket$summit, search))
  lengths <- pass_lengths(bracket, time / count, events, t_relax)
  lambda <- spread_over(window, count, so_far$passes + 1)
  requests <- new_requests(lambda, "top", NA, lengths[1], lengths[2], window)
  requests$mixed <- parts_mix(lambda, bracket$near, lengths[1], search$landmarks$pace)
  list(requests = requests)
}

# On a temporal network, the relaxation after which a history holds enough periods.
unbiased_time <- function(run, search) {
  allowed <- peak_rules$history_share * search$chi_precision
  (run$t_relax + run$t_average / 3) * max(0, run[["bias"]]) / allowed
}

# If the scan's run could not weigh the states, the shorter ones across the top will not either.
first_pass <- function(bracket, so_far, search) {
  summit <- bracket$summit
  if (!is_settled(summit)) {
    return(list(fit = unmeasured_peak(bracket, 0)))
  }
  # The relative error of chi that all runs together may have, for the height and for the place.
  allowed <- c(search$chi_precision, search$precision * bracket$drop / diff(bracket$window)) /
    peak_rules$cubic_noise
  time <- summit$replicas * summit$t_average * (summit$chi_se / summit$chi / min(allowed))^2
  cheap <- peak_rules$cheap_events[[1 + has_parts(summit)]] / event_rate(summit)
  most <- peak_rules$first_budget * search$max_events / event_rate(summit)
  time <- min(clamp(cheap, time * peak_rules$first_share), most)
  request_pass(bracket, bracket$window, time, 2 * peak_rules$runs, 0, so_far, search)
}

has_parts <- function(run) length(run$parts[[1]]$id) > 0

event_rate <- function(run) run$events / (run$replicas * (run$t_relax + run$t_average))

repeat_pass <- function(bracket, latest, too_short, so_far, search) {
  longer <- if (too_short) peak_rules$longer else 1
  again <- request_pass(
    bracket, window_of(latest), longer * sum(latest$t_average), nrow(latest),
    longer * latest$t_relax[1], so_far, search
  )
  can_grow <- is.null(search$t_average) && again$requests$t_average[1] > latest$t_average[1]
  if (so_far$spent || (too_short && !can_grow)) {
    return(list(fit = unmeasured_peak(bracket, so_far$events)))
  }
  again
}

refine_peak <- function(bracket, runs, window, t_relax, so_far, search) {
  fit <- with_model_errors(fit_peak(runs, window), window, bracket$drop, search)
  errors <- (fit$se / fit$estimate)[c("lambda", "chi")]
  shortfall <- max(errors / c(search$precision, search$chi_precision))^2
  moved <- next_window(fit, window, bracket)
  falls <- falls_surely(fit, moved)
  bounded <- c(window[1] <= bracket$limits[1], window[2] >= bracket$limits[2])
  centred <- all(
    fit$interior, abs(moved - window) < peak_rules$centred * diff(window),
    falls | bounded | shares_outbreaks(fit$runs) & so_far$passes > peak_rules$widenings
  )
  converged <- isTRUE(all(centred, shortfall <= 1, nrow(fit$runs) >= 2 * peak_rules$runs))
  if (all(converged, shares_outbreaks(fit$runs), !all(falls))) {
    return(list())
  }
  if (any(converged, so_far$spent, is_hopeless(shortfall, so_far, search))) {
    more <- list(verdict = verdict_from(converged), events = so_far$events, limits = bracket$limits)
    return(list(fit = if (fit$interior || so_far$passes < peak_rules$most_passes) c(fit, more)))
  }
  if (any(!centred, so_far$passes == 1)) window <- moved
  growth <- clamp(max(0, run_rules$overshoot * shortfall - 1, na.rm = TRUE), peak_rules$growth)
  time <- growth * sum(fit$runs$t_average)
  request_pass(bracket, window, time, peak_rules$runs, t_relax, so_far, search)
}

# A flat top may need many times the default budget. The rest of that would then change little.
is_hopeless <- function(shortfall, so_far, search) {
  spent <- so_far$events / search$max_events
  rules <- peak_rules$hopeless
  isTRUE(all(search$own_budget, spent > rules[["spent"]], spent * shortfall > rules[["needed"]]))
}

# For each end of the `window`, whether chi is lower there by more than the errors of its height.
# If not, a cubic through noise can look like a precise little peak, so the window is widened. Runs
# that share their outbreaks have smooth noise, which may have misled the scan too: if chi still
# does not fall after a few passes, there is no peak.
falls_surely <- function(fit, window) {
  fall <- fit$estimate[["chi"]] - fit$chi_at(window)
  (fall >= scan_rules$errors[["sure"]] * fit$se[["chi"]]) %in% TRUE
}

# Runs relax as long as the scan's did near the peak, and average for `wanted` if `events` allow.
pass_lengths <- function(bracket, wanted, events, t_relax) {
  summit <- bracket$summit
  # The scan found its latter half stationary, but parts may have been moved between states.
  share <- if (has_parts(summit)) 1 else 1 / 2
  t_relax <- max(t_relax, share * c(summit$t_relax, stats::median(bracket$near$t_relax)))
  # A pass takes half of the events that are left at most, relaxation included.
  t_average <- min(max(wanted, 2 * t_relax), max(events, 1) / event_rate(summit) / 4)
  c(clamp(t_relax, t_average * c(run_rules$relax_to_average, 1)), t_average)
}

# Evenly, and shifted by the golden ratio from pass to pass so that no lambda repeats.
spread_over <- function(window, count, pass) {
  exp(window[1] + diff(window) * (seq_len(count) - (pass * (sqrt(5) - 1) / 2) %% 1) / count)
}

# The window in which the fitted curve falls by the share `drop`. It grows by a quarter of its width
# at most on each side, keeps as much on each side of the top, and follows a top at its edge.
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

# A peak whose runs did not settle has only the scan's runs. It may lie at any that could be the
# highest, and up to their neighbours.
unmeasured_peak <- function(bracket, events) {
  near <- bracket$near
  summit <- bracket$summit
  spread <- function(column, se = 0) {
    max(se, abs(near[[column]] - summit[[column]]) / scan_rules$errors[["trend"]], na.rm = TRUE)
  }
  list(
    estimate = unlist(summit[peak_estimates]),
    se = c(
      lambda = spread("lambda"), chi = summit$chi_se, rho = spread("rho", summit$rho_se),
      n_mean = spread("n_mean", summit$n_mean_se),
      lifespan = if (is.na(summit$lifespan)) NA else spread("lifespan", summit$lifespan_se)
    ),
    verdict = if (summit$verdict == "drifting") "drifting" else "competing states",
    events = events, limits = bracket$limits, evidence = near
  )
}
