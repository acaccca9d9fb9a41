# The far side of the last peak, where a measurement of chi costs most and tells least.
#
# There chi is about the slope of log(n_mean) in log(lambda), as it is exactly for a chain of births
# and deaths that never dies out. A glance is a short run that measures n_mean alone. Glances go
# from a shoulder of the scan up to saturation, and if their slope falls smoothly all the way, no
# peak is left and the scan ends at that shoulder. If not, it goes on past the irregular place.
#
# The `low` of a glance is the log(lambda) of its shoulder.

# Whether the scan's last run is a shoulder: large, well past the latest peak, the lowest since, and
# with no part that could give a peak by switching on, which might be on in every glance.
is_shoulder <- function(curve) {
  last <- curve[nrow(curve), ]
  curve <- curve[which(curve$chi > 0), ]
  since <- curve$chi[seq_along(curve$chi) >= max(0, peak_points(curve))]
  parts <- last$parts[[1]]
  waiting <- parts$share < 1 - scan_rules$switched & !(parts$isolated %||% FALSE)
  isTRUE(all(
    last$verdict == "converged", last$n_mean > glance_rules$n_over_chi * last$chi,
    length(since) < nrow(curve), last$chi < scan_rules$tail[["from"]] * since[1], last$chi <= since,
    parts$level[waiting]^2 < scan_rules$hidden * last$chi * last$n_mean
  ))
}

# Those that began at the latest shoulder.
latest_glances <- function(glances) glances[glances$low == max(-Inf, glances$low), ]

# Whether glances can take the scan's place: it is at a shoulder, and past any irregular ones.
glances_suffice <- function(curve, glances, pace) {
  irregular <- NROW(glances) > 0 && !falls_smoothly(glances, pace)
  is_shoulder(curve) && !(irregular && max(glances$lambda) > curve$lambda[nrow(curve)])
}

# The glances that are due, or NULL once they have reached saturation.
next_glances <- function(shoulder, glances, landmarks) {
  if (!isTRUE(glances$low[1] == log(shoulder$lambda))) {
    return(glance_requests(shoulder, shoulder$chi, shoulder, landmarks, first = TRUE))
  }
  last <- glances[nrow(glances), ]
  if (last$rho > landmarks$full || last$lambda >= landmarks$highest) {
    return(NULL)
  }
  steps <- diff(log(glances$lambda))
  slope <- utils::tail(diff(log(glances$n_mean)) / steps, 1)
  glance_requests(last, slope / (1 + slope * utils::tail(steps, 1) / 2), shoulder, landmarks)
}

# Where the curve has this `slope`, `n` relaxes in about the time `memory`, and its average over so
# long has this relative `variance`.
glance_noise <- function(slope, n) {
  list(memory = pmax(slope, glance_rules$least_memory), variance = 2 * slope / n)
}

# A few more, from the run `last`, at which the curve has this `slope`. Past a lone transition, one
# over the slope grows as log(lambda) does, or faster.
glance_requests <- function(last, slope, shoulder, landmarks, first = FALSE) {
  rules <- glance_rules
  lambda <- last$lambda
  n <- last$n_mean
  planned <- NULL
  while (NROW(planned) < rules$at_once && lambda < landmarks$highest) {
    widest <- log(scan_rules$step) / if (slope > scan_rules$tail[["until"]]) 2 else 1
    step <- min(widest, rules$steepest / slope)
    rise <- log1p(slope * step)
    if (!first || !is.null(planned)) {
      lambda <- min(lambda * exp(step), landmarks$highest)
      n <- min(n * exp(rise), last$n_nodes)
      slope <- slope * exp(-rise)
    }
    allowed <- rules$noise * rise * max(1, rise / rules$loose_rise)
    noise <- glance_noise(slope, n)
    memories <- max(rules$least_averaging, noise$variance / allowed^2)
    averaging <- max(noise$memory * memories, rules$least_node_time / n)
    times <- c(rules$relaxation * noise$memory, averaging) / landmarks$pace
    planned <- rbind(planned, c(lambda, times))
    if (n > landmarks$full * last$n_nodes) break
  }
  new_requests(planned[, 1], "glance", NA, planned[, 2], planned[, 3], rep(log(shoulder$lambda), 2))
}

# So short a run knows little of its own error, which the slope gives instead.
falls_smoothly <- function(glances, pace) {
  slope <- diff(log(glances$n_mean)) / diff(log(glances$lambda))
  noise <- glance_noise(abs(c(slope[1], slope)), glances$n_mean)
  memories <- glances$t_average * pace / noise$memory
  glances$n_mean_se <- glances$n_mean * sqrt(noise$variance / memories)
  isTRUE(all(slope > 0, diff(slope) < 0)) &&
    length(kinks(glances, setdiff(seq_along(slope), c(1, length(slope))))) == 0
}
