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

# The glances that are due, an empty list if they have shown that the scan may end, or NULL if it
# must go on.
next_glances <- function(curve, glances, marks) {
  shoulder <- curve[nrow(curve), ]
  glances <- glances[glances$low == max(-Inf, glances$low), ]
  own <- isTRUE(glances$low[1] == log(shoulder$lambda))
  irregular <- NROW(glances) > 0 && !falls_smoothly(glances, marks$pace)
  if (!is_shoulder(curve) || (irregular && max(glances$lambda) > shoulder$lambda)) {
    return(NULL)
  }
  if (!own) {
    return(glance_requests(shoulder, shoulder$chi, shoulder, marks, first = TRUE))
  }
  last <- glances[nrow(glances), ]
  if (last$rho > marks$full || last$lambda >= marks$highest) {
    return(list())
  }
  steps <- diff(log(glances$lambda))
  slope <- utils::tail(diff(log(glances$n_mean)) / steps, 1)
  glance_requests(last, slope / (1 + slope * utils::tail(steps, 1) / 2), shoulder, marks)
}

# A few more, from the run `last`, at which the curve has this `slope`. Past a lone transition, one
# over the slope grows as log(lambda) does, or faster.
glance_requests <- function(last, slope, shoulder, marks, first = FALSE) {
  rules <- glance_rules
  lambda <- last$lambda
  n <- last$n_mean
  planned <- NULL
  while (NROW(planned) < rules$at_once && lambda < marks$highest) {
    widest <- log(scan_rules$step) / if (slope > scan_rules$tail[["until"]]) 2 else 1
    step <- min(widest, rules$steepest / slope)
    rise <- log1p(slope * step)
    if (!first || !is.null(planned)) {
      lambda <- min(lambda * exp(step), marks$highest)
      n <- min(n * exp(rise), last$n_nodes)
      slope <- slope * exp(-rise)
    }
    noise <- rules$noise * rise * max(1, rise / rules$loose_rise)
    memory <- max(slope, rules$least_memory)
    averaging <- max(
      memory * max(rules$least_averaging, 2 * slope / n / noise^2), rules$least_node_time / n
    )
    planned <- rbind(planned, c(lambda, c(rules$relaxation * memory, averaging) / marks$pace))
    if (n > marks$full * last$n_nodes) break
  }
  new_requests(planned[, 1], "glance", NA, planned[, 2], planned[, 3], rep(log(shoulder$lambda), 2))
}

# So short a run knows little of its own error, which the slope gives instead.
falls_smoothly <- function(glances, pace) {
  slope <- diff(log(glances$n_mean)) / diff(log(glances$lambda))
  chi <- abs(c(slope[1], slope))
  memory <- pmax(chi, glance_rules$least_memory)
  glances$n_mean_se <- sqrt(2 * chi * memory * glances$n_mean / glances$t_average / pace)
  isTRUE(all(slope > 0, diff(slope) < 0)) &&
    length(kinks(glances, setdiff(seq_along(slope), c(1, length(slope))))) == 0
}

# Short runs from all nodes infected serve only where the prevalence relaxes as fast as its slope
# says, and layers are likely to have peaks of their own. A small budget could not pay for them.
can_glance <- function(net, model, search) {
  given <- !vapply(search[c("t_relax", "t_average", "initial", "self_activation")], is.null, NA)
  all(
    is_two_state(model), !has_node_rates(model), !net$kind %in% c("implicit", "temporal"), !given,
    is.null(net$node_data$layer),
    scan_rules$budget * search$max_events >= sum(glance_rules$most_events * c(1, net$n_nodes))
  )
}
