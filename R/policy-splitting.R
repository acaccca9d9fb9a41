# The policy of a lifespan. A quasistationary run comes first, and goes on by itself if it sees
# absorptions. Otherwise its replicas go on to splitting: one stage finds the usual score, trial
# stages learn how unlikely each lower level is, and the rest measure.
#
# `record$splitting` has
#   qs                 the verdict of the quasistationary run, and its n_mean
#   home, launch       as in the core's `SplittingPlan`; NULL before the first stage
#   arrivals, passed   for each level, the copies that reached the level above, and their number
#                      times the share of their weight that went on to this one
#   stage_events       of each replica, in the next trial stage
#   stages             the sums of the measuring stages, each with the `log_unit` of its weights

next_lifespan_plan <- function(record, goal) {
  if (record$phase == "splitting") {
    return(next_splitting_plan(record, goal))
  }
  plan <- next_plan(record, goal)
  if (is.null(plan$verdict) || counts_lifespans(plan$review, goal)) {
    return(plan)
  }
  rules <- splitting_rules
  event_rate <- record$latest$event_rate / goal$replicas
  events <- max(rules$first_events, event_rate * rules$survey / goal$pace)
  events <- min(events, events_left(record, goal) / goal$replicas / 4)
  survey <- splitting_plan(list(home = 0, launch = 0), c(0, 0), events, 0, goal)
  c(survey, list(qs = list(verdict = plan$verdict, n_mean = plan$review$value[["n_mean"]])))
}

events_left <- function(record, goal) goal$max_events - sum(record$events)

splitting_plan <- function(levels, log_weight, events, max_tree_events, goal, measuring = FALSE) {
  list(
    kind = "splitting", replicas = seq_len(goal$replicas), measuring = measuring,
    splitting = list(
      home = levels$home, launch = levels$launch, log_weight = log_weight, events = max(1, events),
      max_tree_events = max_tree_events
    )
  )
}

next_splitting_plan <- function(record, goal) {
  rules <- splitting_rules
  split <- record$splitting
  left <- events_left(record, goal)
  spent <- left < (1 - run_rules$budget_margin) * goal$max_events
  if (length(split$stages) > 0 || spent) {
    estimate <- splitting_estimate(split$stages)
    factor <- (estimate$se / min(goal$lifespan_precision, rules$loosest))^2
    memory <- max(goal$memory, goal$period * rules$period_share / goal$lifespan_precision)
    if (memory > 0) factor <- max(factor, rules$memories * memory / estimate$time)
    if (spent || isTRUE(factor <= 1) || estimate$abandoned > 0) {
      return(list(verdict = judge_splitting(split, estimate, factor), estimate = estimate))
    }
    growth <- if (is.na(factor)) Inf else run_rules$overshoot * factor
    growth <- clamp(growth, run_rules$growth[c("least", "most")])
    events <- (growth - 1) * estimate$events / goal$replicas
  } else {
    events <- split$stage_events
  }
  events <- min(events, run_rules$budget_margin * left / goal$replicas)
  measuring <- known_levels(split) == length(split$arrivals)
  most <- min(left / goal$replicas, if (!measuring) rules$tree_events * events)
  splitting_plan(split, planned_weights(split), events, most, goal, measuring)
}

# An excursion that outlasts a budget has come to rest in another long-lived state.
judge_splitting <- function(split, estimate, factor) {
  if (split$qs$verdict %in% c("competing states", "drifting")) {
    split$qs$verdict
  } else if (estimate$abandoned > 0) {
    "competing states"
  } else if (isTRUE(factor <= 1)) {
    "converged"
  } else {
    "imprecise"
  }
}

# Levels count downwards from the launch here, and upwards from extinction in the core.
known_levels <- function(split) sum(cumprod(split$arrivals >= splitting_rules$known_arrivals))

# For each level, minus the logarithm of the probability of going on to it from the one above. The
# unknown levels take the cost of the last known ones, for a few e-folds, and are flat beyond.
level_costs <- function(split) {
  known <- seq_len(known_levels(split))
  passed <- pmax.int(split$passed, state_rules$unseen_count)
  cost <- pmax.int(0, log(split$arrivals / passed))[known]
  # Scores are lumpy, so that a level may hold two values or none.
  if (length(cost) > 2) {
    cost <- (c(cost[1], cost[-length(cost)]) + cost + c(cost[-1], cost[length(cost)])) / 3
  }
  ahead <- splitting_rules$ahead[[1]] + splitting_rules$ahead[[2]] * sum(cost)
  last <- utils::tail(cost, max(3, length(cost) %/% 4))
  usual <- max(split$first_cost, if (length(last) > 0) mean(last))
  unknown <- seq_len(length(split$arrivals) - length(cost))
  c(cost, usual * (unknown <= max(1, ahead / usual)))
}

# Copies with these weights are about equally many at every level.
planned_weights <- function(split) rev(c(0, -cumsum(level_costs(split))))

add_splitting <- function(record, plan, sums) {
  record$phase <- "splitting"
  events <- sum(record$events["splitting"], sums$replicas[, "events"], na.rm = TRUE)
  record$events[["splitting"]] <- events
  if (!is.null(plan$qs)) {
    record$splitting <- place_levels(colSums(sums$replicas), plan$qs)
    record$splitting$stage_events <- plan$splitting$events
    return(record)
  }
  split <- record$splitting
  known <- known_levels(split)
  planned <- max(0, which(level_costs(split) > 0))
  log_reached <- rev(log(sums$reached) + plan$splitting$log_weight)
  arrivals <- utils::head(rev(sums$arrivals), -1)
  used <- which(arrivals > 0)
  split$arrivals[used] <- split$arrivals[used] + arrivals[used]
  split$passed[used] <- split$passed[used] + (arrivals * exp(diff(log_reached)))[used]
  if (plan$measuring) {
    stage <- cbind(sums$replicas, log_unit = plan$splitting$log_weight[1])
    split$stages <- c(split$stages, list(stage))
  } else if (known_levels(split) < known + (planned - known) / 2) {
    split$stage_events <- 2 * split$stage_events
  }
  record$splitting <- split
  record
}

# From the integrals of the score. A level is as wide as an infected node's mean score, or wider.
place_levels <- function(sums, qs) {
  home <- sums[["score"]] / sums[["time"]]
  node <- home / qs$n_mean
  spread <- max(sqrt(max(0, sums[["score_squared"]] / sums[["time"]] - home^2)), node / 2)
  launch <- max(home - splitting_rules$launch * spread, home / 2)
  levels <- clamp(floor(launch / node), c(1, splitting_rules$most_levels))
  list(
    qs = qs, home = home, launch = launch, arrivals = double(levels), passed = double(levels),
    # The slope of a normal law at the launch, but no more than the score itself says.
    first_cost = min(1, splitting_rules$launch / spread) * launch / levels
  )
}

# The logarithm of the lifespan is that of the mean rate, not a mean of logarithms. Its error is the
# larger of those from the scatter between excursions and between replicas.
splitting_estimate <- function(stages) {
  if (length(stages) == 0) {
    return(list(log_lifespan = NA_real_, se = NA_real_, abandoned = 0, events = 0, time = 0))
  }
  rows <- do.call(rbind, stages)
  unit <- max(rows[, "log_unit"])
  scale <- exp(rows[, "log_unit"] - unit)
  replica <- rep_len(seq_len(nrow(stages[[1]])), nrow(rows))
  sums <- rowsum(cbind(rows[, "absorbed"] * scale, rows[, "time"]), replica)
  total <- colSums(sums)
  seen <- total[[1]] > 0
  se <- sqrt(sum(rows[, "absorbed_squared"] * scale^2)) / total[[1]]
  if (seen && nrow(sums) > 1) {
    left_out <- (total[[1]] - sums[, 1]) / (total[[2]] - sums[, 2]) * total[[2]] / total[[1]]
    se <- max(se, jackknife_se(cbind(left_out)) * student_factor(nrow(sums)))
  }
  list(
    log_lifespan = if (seen) log(total[[2]] / total[[1]]) - unit else NA_real_,
    se = if (seen) se else NA_real_, abandoned = sum(rows[, "abandoned"]),
    events = sum(rows[, "events"]), time = total[[2]] / nrow(sums)
  )
}
