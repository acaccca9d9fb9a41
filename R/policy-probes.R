# A probe is a further replica that is held in one state of one part: whenever it leaves, it goes
# back to an earlier configuration. It measures how long that state lasts, however rare it is.
# Probes add to the rates of the states, and never to the averages.

# Before anything else, all parts are infected once, to see at what level each holds the activity.
# A hub that may outlive the rest, or any part that should hold the activity by mean field, may have
# lost it at once by chance, and is tried again.
plan_survey <- function(record, goal) {
  n_parts <- length(goal$parts$size)
  due <- seq_len(n_parts)
  able <- goal$parts$above | goal$parts$rival & goal$parts$kind == "hub"
  if (!is.null(record$level)) due <- which(able & record$level < state_rules$lost_level)
  if (length(due) == 0 || isTRUE(record[["surveys"]] >= state_rules$most_surveys)) {
    return(NULL)
  }
  stage <- new_stage(
    goal$replicas + 1, state_rules$survey / goal$pace, goal$budget[["relaxing"]] / goal$replicas,
    goal
  )
  stage$switch_on <- due
  new_plan("survey", list(stage), rep(1, n_parts), goal, probes = TRUE)
}

# The next stage of the probes that are due and affordable, or NULL.
plan_probes <- function(record, review, goal) {
  if (is.null(review$states)) {
    return(NULL)
  }
  due <- rbind(probe_needs(record, review, goal, "off"), probe_needs(record, review, goal, "on"))
  affordable_probes(due[order(-due[, "need"]), , drop = FALSE], record, goal)
}

# The probes that have just run go on for as long as that is cheaper than asking whether to.
continue_probes <- function(record, goal) {
  if (length(record[["probed"]]) > 0) {
    stages <- rbind(probe_costs(record, goal, "off"), probe_costs(record, goal, "on"))
    stages <- stages[record$probed, , drop = FALSE]
    cheap <- which(stages[, "cost"] < state_rules$unreviewed_events &
      stages[, "length"] < run_rules$longest_warming / goal$pace)
    affordable_probes(stages[cheap, , drop = FALSE], record, goal)
  }
}

# The plan for as many of the rows of `probe_costs()` as there are events for, or NULL.
affordable_probes <- function(due, record, goal) {
  early <- record$phase == "relaxing" && block_totals(record$blocks)[["absorptions"]] == 0
  share <- if (early) state_rules$early_probes else 1
  spare <- min(
    state_rules$probe_events + share * sum(record$events) - (1 + share) * record$probe_events,
    events_for(record$phase, record, goal)
  )
  due <- due[due[, "cost"] <= spare, , drop = FALSE]
  due <- due[cumsum(due[, "cost"]) <= spare, , drop = FALSE]
  if (nrow(due) == 0) {
    return(NULL)
  }
  stages <- lapply(seq_len(nrow(due)), function(i) {
    probe_stage(due[i, ], spare * due[i, "cost"] / sum(due[, "cost"]), record, goal)
  })
  new_plan("probing", stages, record$level, goal, probes = TRUE)
}

# A row for each part whose `state` should be probed: the replicas seldom visit it, and the counts
# of its exits leave a notable error, also beside that of the count of its entries.
probe_needs <- function(record, review, goal, state) {
  states <- review$states
  on <- state == "on"
  errors <- states$by_rate[if (on) c(2, 4, 1) else c(1, 3, 2)]
  units <- pmin(review$tolerance, review$se[1:2], na.rm = TRUE)
  need <- in_units(sqrt(errors[[1]]^2 + errors[[2]]^2), units)
  worthwhile <- need > state_rules$notable * pmax.int(1, in_units(errors[[3]], units))
  # Where outbreaks die out, a longer-lived state would take all the weight, whatever its size.
  unknown <- review$evidence[[state]][, "time"] == 0 & absorption_counts(goal) &
    review$total[["absorptions"]] > 0
  rare <- abs(states$share - !on) < state_rules$probe_share
  # A region in doubt may yet prove to be out of reach.
  untried <- on & review$evidence$untried & in_units(errors[[3]], units) > state_rules$notable
  due <- rare & review$evidence$match$wanted[, 1 + on] & (worthwhile | unknown | untried)
  cbind(probe_costs(record, goal, state), need)[which(due), , drop = FALSE]
}

# For each part, the `length` of the next stage of its probe of `state`, and the `cost` in events.
probe_costs <- function(record, goal, state) {
  on <- state == "on"
  probes <- record$probes[[state]]
  first <- probes[, "age"] == 0
  grown <- (state_rules$probe_growth - 1) * probes[, "age"]
  length <- pmax.int(state_rules$probe_first / goal$pace, grown)
  event_rate <- ifelse(
    first, record$latest$event_rate / goal$replicas, probes[, "events"] / probes[, "time"]
  )
  cbind(
    part = seq_along(first), on, length,
    cost = 1 + event_rate * length + first * on * goal$parts$size
  )
}

probe_stage <- function(need, budget, record, goal) {
  part <- need[["part"]]
  on <- need[["on"]]
  before <- record$probes[[1 + on]][part, ]
  stage <- new_stage(goal$replicas + 2 * part + on, need[["length"]], budget, goal)
  stage[c("weighted", "share_on", "confined")] <- list(part, on, TRUE)
  first <- before[["age"]] == 0
  if (first) stage[[if (on) "switch_on" else "switch_off"]] <- part
  history <- size_history(
    end = before[["age"]] + stage$length, replicas = 1, goal = goal,
    rate = if (first) 0 else (before[["absorptions"]] + before[["switches"]]) / before[["time"]],
    nodes = if (first) record$latest$nodes else 1 + before[["n"]] / before[["time"]]
  )
  stage$history_size[] <- history$size
  stage[c("save_interval", "renewal_size")] <- history[c("interval", "renewal")]
  stage
}
