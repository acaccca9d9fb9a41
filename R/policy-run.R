# The policy of a quasistationary run: from its record and its goal to the next plan, or a verdict.
# Relaxation doubles until its latter half is stationary. Averaging is then extended until the error
# is small enough. Every decision rests on simulated time and events, never on seconds.

next_plan <- function(record, goal) {
  if (record$phase == "new") {
    return(plan_survey(record, goal) %||% first_plan(record, goal))
  }
  plan <- continue_replicas(record, goal) %||% continue_probes(record, goal)
  if (!is.null(plan)) {
    return(plan)
  }
  review <- review_record(record, goal)
  plan_probes(record, review, goal) %||% if (record$phase == "relaxing") {
    after_relaxation(record, review, goal)
  } else {
    after_averaging(record, review, goal)
  }
}

# The replicas' next stage if it needs no review, or else NULL.
continue_replicas <- function(record, goal) {
  if (record$latest$cut_short || !is.null(record$weighted)) {
    return(NULL)
  }
  length <- if (record$phase == "relaxing") {
    if (is_warming(record, goal)) doubling(record, goal)
  } else if (is.null(record$level) && !is.null(goal$t_average)) {
    given_averaging(record, goal)
  }
  if (isTRUE(length > 0)) {
    plan_replicas(record$phase, length, record, list(total = block_totals(record$blocks)), goal)
  }
}

# Whether a review would cost more than all stages so far, or could change nothing. Early reviews
# help to find a part that the survey has lost, so only one run of many can do without them.
is_warming <- function(record, goal) {
  cheap <- record$t_relax < run_rules$longest_warming / goal$pace &&
    sum(record$events) < min(run_rules$warming_events, run_rules$warming_share * goal$budget)
  if (!is.null(record$level)) {
    return(cheap && goal$one_of_many && record$t_relax < goal$t_relax / 8)
  }
  if (is.null(goal$t_relax)) cheap else !ends_relaxation(record$t_relax, goal)
}

shortest_stage <- function(goal) run_rules$shortest_stage / goal$pace

# Whether a slow transition may not have shown yet. Until then a run can look stationary.
is_young <- function(record, goal) run_age(record) < run_rules$memories * goal$memory

# A given relaxation is halved so that doubling ends on it exactly.
first_plan <- function(record, goal) {
  if (is.null(goal$t_relax)) {
    return(plan_replicas("relaxing", max(record$t_relax, shortest_stage(goal)), record, NULL, goal))
  }
  if (record$t_relax >= goal$t_relax) {
    length <- goal$t_average %||% max(goal$t_relax, shortest_stage(goal))
    return(plan_replicas("averaging", length, record, NULL, goal))
  }
  first <- goal$t_relax / 8
  while (first > 2 * shortest_stage(goal)) first <- first / 2
  plan_replicas("relaxing", doubling(record, goal, first), record, NULL, goal)
}

doubling <- function(record, goal, least = 0) {
  min(max(record$t_relax, least), (goal$t_relax %||% Inf) - record$t_relax)
}

ends_relaxation <- function(time, goal) !is.null(goal$t_relax) && time >= goal$t_relax * (1 - 1e-9)

# The events that a phase may still take. Averaging gets what relaxation has left over.
events_for <- function(phase, record, goal) {
  budget <- goal$budget
  relaxing <- record$events[["relaxing"]]
  if (phase == "relaxing") {
    return(budget[["relaxing"]] - sum(record$events))
  }
  over <- if (is.finite(budget[["relaxing"]])) budget[["relaxing"]] - relaxing else 0
  budget[["averaging"]] + over - record$events[["averaging"]]
}

# The time of each replica that those events buy.
affordable_time <- function(record, goal, phase) {
  run_rules$budget_margin * events_for(phase, record, goal) / record$latest$event_rate
}

after_relaxation <- function(record, review, goal) {
  affordable <- affordable_time(record, goal, "averaging")
  needed <- min(
    goal$t_average %||% (shortfall(review, goal, review$se) * record$latest$length), affordable
  )
  over <- record$latest$cut_short || if (is.null(goal$t_relax)) {
    has_relaxed(record, review, goal, needed) ||
      !isTRUE(record$t_relax < affordable_time(record, goal, "relaxing"))
  } else {
    ends_relaxation(record$t_relax, goal)
  }
  if (!over) {
    return(plan_replicas("relaxing", doubling(record, goal), record, review, goal))
  }
  least <- max(record$t_relax, shortest_stage(goal))
  wanted <- min(clamp(needed, least * c(1, run_rules$first_average)), affordable, na.rm = TRUE)
  if (!is.null(goal$t_average)) {
    # On a temporal network each further stage would be rounded up to whole periods.
    at_once <- is.null(record$weighted) && (!goal$controls || goal$period > 0)
    wanted <- goal$t_average * if (at_once) 1 else run_rules$given_start
  }
  plan_replicas("averaging", wanted, record, review, goal)
}

has_relaxed <- function(record, review, goal, needed) {
  time <- record$t_relax
  absorptions <- min(absorption_rate(review), 1 / goal$period) * time
  lifespans <- run_rules$history_lifespans * if (goal$directed) run_rules$directed_history else 1
  young_history <- all(
    goal$has_history, absorptions > 0, absorptions < lifespans / goal$precision,
    record$latest$event_rate * time < run_rules$history_events * goal$cheap_events
  )
  placed <- is.null(record$level) || all(
    !is.null(review$states), length(misplaced_parts(review)) == 0,
    time >= state_rules$settling * record$moved_at
  )
  isTRUE(all(
    is_steady(review, "relaxing"), time >= run_rules$relax_to_average * needed, !young_history,
    placed, !is_young(record, goal)
  ))
}

after_averaging <- function(record, review, goal) {
  verdict <- judge_run(record, review, goal)
  length <- if (record$latest$cut_short) 0 else more_averaging(record, review, goal, verdict)
  if (length == 0) {
    return(final_plan(verdict, record, review, goal))
  }
  time <- record$t_relax + record$t_average
  free <- is.null(goal$t_relax) && is.null(goal$t_average)
  if (free && time < affordable_time(record, goal, "relaxing") && must_relax(record, review)) {
    return(plan_replicas("relaxing", time, record, review, goal))
  }
  plan_replicas("averaging", length, record, review, goal)
}

# More events would not find a state that no part follows, so that doubt comes only at the end. It
# is rough: half of each value, counted from one node. Nor would they move a lone node on.
final_plan <- function(verdict, record, review, goal) {
  if (isTRUE(review$value[["flux"]] >= goal$unfollowed)) {
    verdict <- "competing states"
    review$doubt <- pmax(review$doubt, pmax(review$value - c(1, 0, 1, 0, 0), c(1, 1, 1, 1, 0)) / 2)
    review$error <- sqrt(review$se^2 + review$doubt^2)
  }
  lone <- lone_node_errors(record, review, goal)
  review$error <- sqrt(review$error^2 + lone^2)
  rough <- is.null(goal$t_average) && shortfall(review, goal, lone + 0 * review$se) > 1
  list(verdict = if (verdict == "converged" && rough) "imprecise" else verdict, review = review)
}

# The length of the next stage, or zero if the run is done or its budget spent.
more_averaging <- function(record, review, goal, verdict) {
  if (!is.null(goal$t_average)) {
    return(given_averaging(record, goal))
  }
  relative <- review$error[["chi"]] / review$value[["chi"]]
  aimed <- min((relative / goal$chi_aim)^2, goal$cheap_events / record$events[["averaging"]])
  factor <- max(shortfall(review, goal), review$competing, aimed, na.rm = TRUE)
  affordable <- affordable_time(record, goal, "averaging")
  spent <- !isTRUE(affordable >= run_rules$least_stage * record$t_average)
  if (spent || (verdict == "converged" && factor <= 1)) {
    return(0)
  }
  least <- run_rules$growth[[if (is_steady(review, "averaging")) "least" else "unsteady"]]
  growth <- clamp(run_rules$overshoot * factor, c(least, run_rules$growth[["most"]]))
  min((growth - 1) * record$t_average, affordable)
}

given_averaging <- function(record, goal) {
  rest <- goal$t_average - record$t_average
  if (rest > 1e-9 * goal$t_average) min(rest, record$t_average) else 0
}

# Whether the averaging drifts, or the replicas are in the wrong states and no weights correct that.
must_relax <- function(record, review) {
  misplaced <- misplaced_parts(review)
  corrected <- misplaced %in% record$weighted & abs(review$states$share[misplaced] - 0.5) < 0.49
  review$drift > run_rules$drift[["averaging"]] || !all(corrected)
}

judge_run <- function(record, review, goal) {
  # At extreme rates a whole budget can pass before anyone has recovered.
  steady <- all(
    is_steady(review, "averaging"), !is_young(record, goal),
    record$t_relax + record$t_average >= shortest_stage(goal),
    record$t_average >= (blocks_per_stage - 1) * goal$period
  )
  precise <- if (is.null(goal$t_average)) shortfall(review, goal) <= 1 else !record$latest$cut_short
  # Replicas may also disagree because a part has switched in only some of them.
  parted <- !review$mixed && review$drift <= run_rules$drift[["averaging"]] &&
    !is.null(review$states) && !is.null(most_influential(review))
  if (any(review$competing > 1, parted, lone_node_competes(review, goal))) {
    "competing states"
  } else if (!steady) {
    "drifting"
  } else if (!precise) {
    "imprecise"
  } else {
    "converged"
  }
}

# Whether one node may outlive the state that the run is in: surely, or in a dead end, where it
# would take all the weight from an epidemic that dies out only a little faster.
lone_node_competes <- function(review, goal) {
  if (is.null(goal$lone_rates)) {
    return(FALSE)
  }
  flux <- review$value[["flux"]] + c(-1, 1) * max(state_rules$reaches) * review$error[["flux"]]
  spreads <- review$value[["n_mean"]] > 1 + goal$precision
  isTRUE(flux[1] > goal$lone_rates[["any"]] || spreads && flux[2] > goal$lone_rates[["dead_end"]])
}
