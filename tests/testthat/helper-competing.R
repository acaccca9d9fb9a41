# Two groups of alike nodes: weight 1 within the first, `within` in the second, `between` across.
two_groups <- function(n1, n2, between, within) {
  group <- rep(1:2, c(n1, n2))
  weights <- matrix(c(1, between, between, within), 2)[group, group]
  diag(weights) <- 0
  suppressMessages(metastable::as_net(weights))
}

# `simulate_qs()` without its message on lifespans.
quiet_qs <- function(...) {
  suppressMessages(metastable::simulate_qs(...), classes = "metastable_message_lifespan")
}

# A run that may end unconverged, and whose errors must hold all the same.
qs_within <- function(arguments, max_events) {
  suppressWarnings(
    do.call(quiet_qs, c(arguments, precision = 0.02, max_events = max_events)),
    classes = "metastable_warning_unconverged"
  )
}

# A made-up goal and record, as after 8 replicas have averaged for `time` each. The number infected
# has mean 100 and variance 100, and its block means scatter by `noise` and rise by `trend`.
made_up_goal <- function(parts = 0, ...) {
  net <- metastable::net_star(3)
  goal <- metastable:::qs_goal(net, metastable:::check_model("sis", net), ...)
  none <- double(parts)
  columns <- list(size = none + 30, isolated = none > 0, least_off_rate = none)
  c(goal, list(parts = c(columns, list(kind = rep("group", parts)))))
}

made_up_record <- function(time = 1e4, noise = 0.5, trend = 0, events = 1e8, parts = 0) {
  n <- 100 + noise * stats::rnorm(128) + trend * (1:16) / 16
  step <- time / 16
  record <- metastable:::new_record(parts)
  record[c("phase", "t_relax", "t_average")] <- list("averaging", time / 4, time)
  record$events[] <- events * c(0.2, 0.8)
  record$latest <- list(length = time, cut_short = FALSE, event_rate = events / time, nodes = 100)
  sums <- cbind(step, step * n, step * (n^2 + 100), matrix(0, 128, 9))
  colnames(sums) <- rep(metastable:::moment_names, 2)
  record$blocks <- list(sums = sums, replica = rep(1:8, each = 16), segment = rep(1:8, each = 16))
  record
}

# Its one part, of 20 infected nodes, was on all the time and came near switching off. A probe may
# have seen it switch on 50 times, after a mean time `t_on`.
with_steady_part <- function(record, t_on = NULL) {
  total <- colSums(record$blocks$sums)[1:6]
  looks <- total[["time"]] / 4
  record$parts <- rbind(c(
    total,
    switched_on = 0, inspections = looks, count = 20 * looks, count_squared = 416 * looks,
    least_count = 2
  ))
  record[c("level", "least_infected")] <- list(20, 60)
  if (!is.null(t_on)) {
    record$probes$off[1, c("time", "n", "n_squared", "switches", "events", "age")] <-
      c(50 * t_on * c(1, 80, 80^2 + 84), 50, 5e4 * t_on, 75 * t_on)
  }
  record
}
