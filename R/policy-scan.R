# The coarse curve of the susceptibility: where it needs more runs, and which maxima are peaks.

# The most precise run of the scan at each lambda, in order.
scan_curve <- function(runs) {
  if (is.null(runs)) {
    return(NULL)
  }
  runs <- runs[runs$role == "scan", ]
  runs <- runs[order(runs$lambda, runs$asked), ]
  runs[!duplicated(runs$lambda), ]
}

scan_requests <- function(lambda, asked) new_requests(unique(lambda), "scan", asked)

usual_precision <- function(search) {
  scan_rules$chi_precision[[if (search$peak == "highest") "rough" else "usual"]]
}

# The first of these needs that the curve has, or NULL if it has none.
next_scan <- function(curve, search, glances = NULL) {
  usual <- usual_precision(search)
  wider <- extend_scan(curve, search, glances) %||% scan_requests(jump_gaps(curve), usual)
  if (!is.null(wider)) {
    return(wider)
  }
  curve <- curve[which(curve$chi > 0), ]
  scan_requests(top_gaps(curve, search), scan_rules$chi_precision[["top"]]) %||%
    scan_requests(tail_gaps(curve, search), scan_rules$chi_precision[["tail"]]) %||%
    scan_requests(switch_gaps(curve, search), usual) %||% settle_doubts(curve, search)
}

# Where runs grow costly, the scan first finds the peaks that it has passed, and then glances ahead.
extend_scan <- function(curve, search, glances) {
  usual <- usual_precision(search)
  if (!is.null(search$range)) {
    return(scan_requests(scan_range(curve, search), usual))
  }
  further <- scan_outward(curve, search)
  costly <- isTRUE(all(
    search$landmarks$glances, length(further) == 1, further > max(0, curve$lambda),
    max(0, curve$n_mean) > glance_rules$fewest_infected
  ))
  if (!costly) {
    return(scan_requests(further, usual))
  }
  glances <- latest_glances(glances)
  jumps <- jump_gaps(curve)
  if (length(jumps) > 0) {
    scan_requests(jumps, usual)
  } else if (glances_suffice(curve, glances, search$landmarks$pace)) {
    next_glances(curve[nrow(curve), ], glances, search$landmarks)
  } else {
    scan_requests(min(further, steep_step(curve)), usual)
  }
}

# Where the prevalence rises steeply, a whole step would be the dearest run of all, and would leave
# a jump to be halved. This lambda about doubles it.
steep_step <- function(curve) {
  last <- utils::tail(curve, 2)
  slope <- diff(log(last$n_mean)) / diff(log(last$lambda))
  last$lambda[nrow(last)] * exp(glance_rules$steepest / max(slope, 0, na.rm = TRUE))
}

# The middles of those `gaps` that are wider than the rule for their `kind` allows.
halve <- function(curve, gaps, kind) {
  gaps <- gaps[diff(log(curve$lambda))[gaps] > scan_rules$gaps[[kind]] * log(scan_rules$step)]
  midpoints(curve, gaps)
}

midpoints <- function(curve, gaps) sqrt(curve$lambda[gaps] * curve$lambda[gaps + 1])

# From a guess at the threshold, down to where outbreaks are tiny and up to where all is active.
scan_outward <- function(curve, search) {
  landmarks <- search$landmarks
  last <- NROW(curve)
  if (last == 0) {
    return(first_lambda(search))
  }
  lowest <- scan_rules$lowest * landmarks$guess
  if (isTRUE(curve$n_mean[1] > landmarks$tiny) && curve$lambda[1] > lowest) {
    return(curve$lambda[1] / scan_rules$step^(1:2))
  }
  past <- curve$chi[last] < scan_rules$fallen * max(0, curve$chi, na.rm = TRUE) &
    curve$rho[last] > landmarks$full
  if (!isTRUE(past) && !is_enough(curve, search) && curve$lambda[last] < landmarks$highest) {
    min(curve$lambda[last] * scan_rules$step, landmarks$highest)
  }
}

# The first peak lies no higher than that of the densest part, so its search starts on the lowest
# step that is not below that.
first_lambda <- function(search) {
  guess <- search$landmarks$guess
  above <- if (search$peak == "first") log(guess / min(guess, search$landmarks$densest)) else 0
  min(guess / scan_rules$step^floor(above / log(scan_rules$step)), search$landmarks$highest)
}

range_grid <- function(range) {
  steps <- max(scan_rules$fewest_steps, ceiling(diff(log(range)) / log(scan_rules$step)))
  exp(seq(log(range[1]), log(range[2]), length.out = steps + 1))
}

# Two at a time, from the lower end.
scan_range <- function(curve, search) {
  if (NROW(curve) == 0 || search$peak != "first" || !passed_a_peak(curve)) {
    utils::head(setdiff(range_grid(search$range), curve$lambda), 2)
  }
}

is_enough <- function(curve, search) {
  switch(search$peak,
    first = passed_a_peak(curve),
    highest = none_higher(curve),
    FALSE
  )
}

# Whether a peak stands out, and chi has since fallen well below it or begun to rise again.
passed_a_peak <- function(curve) {
  curve <- curve[which(curve$chi > 0), ]
  tops <- peak_points(curve)
  last <- nrow(curve)
  length(tops) > 0 && (curve$chi[last] < scan_rules$passed * curve$chi[tops[1]] ||
    curve$chi[last] > curve$chi[last - 1] + scan_rules$errors[["trend"]] * curve$chi_se[last])
}

# Where a part of the network turns active, the variance of n is of the order of its size.
none_higher <- function(curve) {
  last <- nrow(curve)
  top <- max(0, curve$chi, na.rm = TRUE)
  isTRUE(curve$chi[last] < scan_rules$none_higher[1] * top &&
    top * curve$rho[last] > scan_rules$none_higher[2])
}

jump_gaps <- function(curve) {
  jump <- scan_rules$jump[[if (identical(curve[["method"]][1], "outbreaks")) "outbreaks" else "qs"]]
  halve(curve, which(abs(diff(log(curve$n_mean))) > log(jump)), "jump")
}

# A peak in the first or last step of a range has no point on its outer slope, and does not stand
# out until the steps beside the highest point are halved.
top_gaps <- function(curve, search) {
  if (!is.null(search$range) && nrow(curve) > 1 && length(peak_points(curve)) == 0) {
    gaps <- intersect(which.max(curve$chi) - 1:0, seq_len(nrow(curve) - 1))
    step <- diff(log(range_grid(search$range)[1:2]))
    midpoints(curve, gaps[diff(log(curve$lambda))[gaps] > scan_rules$gaps[["top"]] * step])
  }
}

# A layer or a community that turns active after the highest peak gives a low and narrow one, which
# coarse steps miss, so those of the tail are halved. A step that then lands on it shows a bump in
# chi, and one that passes over it a kink in the prevalence. Either has them halved again. Where
# chi is low, only the steps at a kink are halved.
tail_gaps <- function(curve, search) {
  if (!search$peak %in% c("all", "last")) {
    return(NULL)
  }
  gaps <- seq_len(max(0, nrow(curve) - 1))
  fallen <- gaps > which.max(curve$chi) & curve$chi[gaps] < scan_rules$tail[[1]] * max(0, curve$chi)
  tail <- gaps[cumsum(fallen) > 0]
  gaps <- tail[tail <= max(0, which(curve$chi > scan_rules$tail[[2]]))]
  coarse <- halve(curve, gaps, "tail")
  if (length(coarse) > 0) {
    return(coarse)
  }
  bump <- any(vapply(gaps, \(i) stands_out(curve, i, "likely"), NA))
  if (!any(search$landmarks$layered, bump, length(kinks(curve, gaps)) > 0)) gaps <- NULL
  low <- kinks(curve, setdiff(tail, gaps))
  halve(curve, sort(unique(c(gaps, low - 1, low))), "bump")
}

# Past a lone transition, the logarithm of the slope d log(n) / d log(lambda) is convex. At a kink
# it lies above the chord of the steps on either side. Returns those of the `gaps`.
kinks <- function(curve, gaps) {
  step <- diff(log(curve$lambda))
  rise <- pmax(diff(log(curve$n_mean)), 1e-9)
  noise <- curve$n_mean_se / curve$n_mean
  error <- sqrt(noise[-1]^2 + noise[-nrow(curve)]^2) / rise
  gaps[vapply(gaps, function(i) {
    three <- i + -1:1
    share <- sum(step[three[1:2]]) / sum(step[three] * c(1, 2, 1))
    weights <- c(share - 1, 1, -share)
    bend <- sum(weights * log(rise / step)[three])
    noise <- sqrt(sum((weights * error[three])^2))
    isTRUE(bend > scan_rules$kink + scan_rules$errors[["trend"]] * noise)
  }, NA)]
}

# Where a part is off at one lambda and on at the next, it is on for half of the time in between,
# and then adds a quarter of its level's square to the variance.
switch_gaps <- function(curve, search) {
  gaps <- seq_len(max(0, nrow(curve) - 1))
  if (search$peak == "first") gaps <- gaps[gaps < min(Inf, peak_points(curve))]
  hides <- vapply(gaps, function(i) {
    before <- curve$parts[[i]]
    after <- curve$parts[[i + 1]]
    switched <- after$share > 1 - scan_rules$switched &
      !after$id %in% before$id[before$share > scan_rules$switched]
    level <- min(max(0, after$level[switched]), diff(curve$n_mean[i + 0:1]))
    beside <- if (search$peak == "highest") curve$chi else curve$chi[i + 0:1]
    level > 0 && level^2 / 4 / mean(curve$n_mean[i + 0:1]) > scan_rules$hidden * max(beside)
  }, NA)
  halve(curve, gaps[hides], "switch")
}

peak_points <- function(curve) {
  chi <- curve$chi
  summits <- which(chi >= c(Inf, chi[-length(chi)]) & chi >= c(chi[-1], Inf))
  Filter(\(i) stands_out(curve, i), summits)
}

stands_out <- function(curve, i, how = "sure") all(falls_away(curve, i, how))

# For each side of point i, whether chi falls there by enough. The doubts of the lower runs do not
# count, or a state that may lurk beside a peak would hide it. The runs across its top have theirs.
falls_away <- function(curve, i, how = "sure") {
  seen <- pmax.int(curve$chi_se^2 - pmax.int(curve[["chi_doubt"]] %||% 0, 0, na.rm = TRUE)^2, 0)
  variance <- (curve$chi_se[i] / curve$chi[i])^2 + seen / curve$chi^2
  drop <- log(curve$chi[i] / curve$chi) - scan_rules$errors[[how]] * sqrt(variance)
  vapply(slopes_of(curve, i), \(side) isTRUE(any(drop[side] > scan_rules$fall)), NA)
}

# The points on each side of point i, as far as chi stays below its value there.
slopes_of <- function(curve, i) {
  index <- seq_along(curve$chi)
  lapply(list(rev(index[index < i]), index[index > i]), function(side) {
    side[cumsum(curve$chi[side] > curve$chi[i]) == 0]
  })
}

# Runs again, more precisely, the maxima that may or may not be peaks, and the minima in doubt. A
# run that has spent its budget would do no better.
settle_doubts <- function(curve, search) {
  likely <- Filter(\(i) stands_out(curve, i, "likely"), seq_len(nrow(curve)))
  if (search$peak == "first") likely <- likely[likely < min(Inf, peak_points(curve))]
  if (search$peak == "last") likely <- likely[likely > max(0, peak_points(curve))]
  again <- unique(unlist(lapply(Filter(\(i) !stands_out(curve, i), likely), function(i) {
    sides <- slopes_of(curve, i)[!falls_away(curve, i)]
    c(i, vapply(sides, \(side) side[which.min(curve$chi[side])], 0L))
  })))
  for (asked in scan_rules$doubt_precision) {
    rough <- curve$asked > asked & curve$chi_se > asked * curve$chi & curve$verdict == "converged"
    if (any(rough[again])) {
      return(scan_requests(curve$lambda[again[rough[again]]], asked))
    }
  }
  NULL
}
