# What the period of a temporal network changes in a run.
#
# The quasistationary law is periodic. So blocks span whole periods, parts are inspected at the
# start of one, and there is a history for each of several phases, which gains one configuration in
# a period at most.

# The fields of a goal. A `period` of 0 is that of a static network. A long one slows the `pace` of
# the policy below that of the model.
cycle_goal <- function(net, model, method, call) {
  pace <- model_pace(model)
  lag <- state_rules$label_lag / state_rules$inspect_interval - 1
  if (!is_temporal(net)) {
    return(list(
      pace = pace, model_pace = pace, period = 0, cycle_bins = 0, label_lag = lag, phases = 1
    ))
  }
  lives <- net$period * pace
  if (keeps_history(method) && lives > cycle_rules$most_phases) {
    refuse(c(
      "The period is {format_count(lives)} times as long as an infection, and this method takes
       {format_count(cycle_rules$most_phases)} at most.",
      i = "Are the model's rates per unit of the network's time? If so, use a part of the contacts."
    ), "limit", call = call)
  }
  usual <- state_rules$inspect_interval / pace
  slower <- whole_periods(usual, net$period) / usual
  list(
    pace = pace / slower, model_pace = pace, period = net$period, cycle_bins = 0,
    label_lag = max(0, round((lag + 1) / slower) - 1),
    phases = if (keeps_history(method)) ceiling(lives) else 1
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

# Nor do constant rates then give the weights. That cannot matter for a part whose rarer state ends
# about as soon as its label can, and gains little by outliving the other meanwhile: the history
# draws it anew in every period. So its time shares stand, without doubt.
with_forgetful_parts <- function(states, review, goal) {
  if (goal$phases == 1 || has_steady_weights(review, goal)) {
    return(states)
  }
  low <- counted_rates(review$evidence, -state_rules$slack)
  high <- counted_rates(review$evidence, state_rules$slack)
  stay <- 1 / (low[, 1] + low[, 2])
  shortest <- (goal$label_lag + 1) * state_rules$inspect_interval / goal$pace
  gain <- stay * either(states$share < 0.5, high[, 3] - low[, 4], high[, 4] - low[, 3])
  forgetful <- which(stay <= cycle_rules$brief_stay * shortest & gain <= cycle_rules$small_gain)
  cleared <- function(errors) errors * !seq_len(nrow(errors)) %in% forgetful
  states$weight[forgetful] <- states$share[forgetful]
  states$by_rate <- lapply(states$by_rate, cleared)
  errors <- c("unseen", "imbalance", "sure")
  replace(states, errors, lapply(states[errors], cleared))
}
