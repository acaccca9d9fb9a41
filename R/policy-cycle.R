# What the period of a temporal network changes in a run.
#
# The quasistationary law is periodic. So blocks span whole periods, parts are inspected at the
# start of one, and there is a history for each of several phases, which gains one configuration in
# a period at most.

# The fields of a goal. A `period` of 0 is that of a static network.
cycle_goal <- function(net, model, method, call) {
  pace <- model_pace(model)
  if (!is_temporal(net)) {
    return(list(pace = pace, period = 0, phases = 1, cycle_bins = 0))
  }
  lives <- net$period * pace
  if (keeps_history(method) && lives > cycle_rules$most_phases) {
    refuse(c(
      "The period is {format_count(lives)} times as long as an infection, and this method takes
       {format_count(cycle_rules$most_phases)} at most.",
      i = "Are the model's rates per unit of the network's time? If so, use a part of the contacts."
    ), "limit", call = call)
  }
  inspections <- state_rules$inspect_interval
  list(
    pace = inspections / whole_periods(inspections / pace, net$period), period = net$period,
    phases = if (keeps_history(method)) ceiling(lives) else 1, cycle_bins = 0
  )
}

whole_periods <- function(time, period) {
  if (period > 0) period * ceiling(time / period * (1 - 1e-9)) else time
}

# For the variance at a given phase; see the core's `CycleMean`.
cycle_bins <- function(net, model) {
  bins <- cycle_rules$bins_per_life * (net[["period"]] %||% 0) * model_pace(model)
  if (bins > 0) ceiling(clamp(bins, cycle_rules$bins)) else 0
}

# The longest time, such as a night, that has no more contact than an infection lasts for on
# average. Nothing is forgotten in it.
longest_lull <- function(net, model) {
  if (!is_temporal(net) || length(net$from) == 0) {
    return(0)
  }
  lives <- net$period * model_pace(model)
  count <- ceiling(min(4 * lives, cycle_rules$bins[2]))
  amount <- cummax(contact_time(net, net$period * (0:count) / count))
  total <- amount[count + 1]
  reached <- findInterval(amount + total / max(lives, 1), c(amount, total + amount[-1]))
  min(net$period, max(reached - seq_along(amount)) * net$period / count)
}

# The largest share of a run that its history may span. Each restart sets a configuration back by
# half of that, and what it knows must get through a lull while the run's length doubles.
lull_share <- function(rate, lull) 1 / (1 + rate * lull)

# The relative bias from a history that holds few periods, when outbreaks die out within a few.
history_bias <- function(record, review, goal) {
  history <- record$latest$history
  if (goal$period == 0 || is.null(history)) {
    return(0)
  }
  rate <- absorption_rate(review)
  share <- min(history_rules$span[["relaxing"]], lull_share(rate, goal$lull))
  periods <- share * (record$t_relax + record$t_average / 3) / goal$period
  cycle_rules$bias * min(1, rate * goal$period) / max(1, min(history$size, periods))
}

# The weights of a part's states change within a period if many outbreaks end in one.
has_steady_weights <- function(review, goal) absorption_rate(review) * goal$period < goal$precision
