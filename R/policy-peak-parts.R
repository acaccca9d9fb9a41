# Where the short runs across a peak need not follow any part.
#
# Each of those runs would probe every part anew, which costs far more than its own events. But the
# scan's runs around the peak have counted the switches. If every part goes on and off again and
# again, as the hubs of a power law do, plain averages have the weights right, and the scatter
# between runs has their error.
#
# That one state is much the shorter-lived would not do: if it seldom switches, a history can be
# trapped in it all the same.

# For each part of a finished run, the least rate at which switches in both directions mix its
# states.
mixing_rates <- function(review) {
  if (!is.null(review$states)) {
    low <- counted_rates(review$evidence, -state_rules$slack)
    2 * sqrt(low[, 1] * low[, 2])
  }
}

# For each `lambda`, whether the parts mix in the runs of `near` on both sides of it.
parts_mix <- function(lambda, near, t_relax, pace) {
  rules <- peak_rules$mixing
  flux <- near$absorptions / near$t_average / near$replicas
  quick <- pmin(rules[["flux"]] * flux, rules[["lag"]] * pace / state_rules$label_lag)
  slowest <- vapply(near$parts, \(parts) min(parts[["mixing"]] %||% 0), 0)
  mixed <- is_settled(near) & slowest >= pmax(quick, rules[["relaxations"]] / t_relax)
  (c(FALSE, mixed) & c(mixed, FALSE))[findInterval(lambda, near$lambda) + 1] %in% TRUE
}
