# A plan is what a policy hands to the sampler: the next `stages`, each for some `replicas`, and the
# `low` and `high` marks of the parts. Its `kind` says how the record takes in their sums.

# A stage for the replicas. While they relax, the weighted part may change, and they are moved to
# the states that have the weight.
plan_replicas <- function(kind, length, record, review, goal) {
  averaging <- kind == "averaging"
  budget <- events_for(kind, record, goal) / goal$replicas
  stage <- new_stage(seq_len(goal$replicas), max(length, 0), budget, goal)
  if (averaging) stage[c("segments", "largest_snapshot")] <- goal[c("segments", "largest_snapshot")]
  weighted <- record$weighted
  if (!is.null(review$states) && (!averaging || record$phase != kind)) {
    weighted <- if (can_weight(review, goal)) most_influential(review, weighted)
  }
  if (!is.null(weighted)) {
    stage[c("weighted", "share_on")] <- list(weighted, review$states$weight[weighted])
  }
  history <- if (goal$has_history) plan_history(record, review, goal, stage$length, averaging)
  if (goal$has_history) {
    stage$history_size <- split_history(history$size, stage$share_on)
    stage[c("save_interval", "renewal_size")] <- history[c("interval", "renewal")]
  }
  moved <- if (!averaging) misplaced_parts(review)
  stages <- if (length(moved) > 0) move_replicas(stage, moved, review$states) else list(stage)
  plan <- new_plan(kind, stages, record$level, goal)
  plan[c("weighted", "history")] <- list(weighted, history)
  plan$controls <- is.null(weighted) && wants_controls(record, review, goal, averaging)
  if (length(moved) > 0) plan$moved_at <- record$t_relax + record$t_average
  plan
}

# A rule that pieces a restart together from both states switches a part at a rate that depends on
# the weights themselves, which would bias them. Its time shares need none: the restarts mix them.
can_weight <- function(review, goal) {
  pieces_together <- goal$has_history && !restart_rules[[goal$method]]$from_law
  has_steady_weights(review, goal) && !(pieces_together && absorption_rate(review) > 0)
}

# A stage for each replica, so that the share of them with each of `parts` on is near its weight.
move_replicas <- function(stage, parts, states) {
  rising <- states$weight[parts] > states$share[parts]
  lapply(stage$replicas, function(replica) {
    on <- (replica - 0.5) / length(stage$replicas) < states$weight[parts]
    stage[c("replicas", "switch_on", "switch_off")] <-
      list(replica, parts[on & rising], parts[!on & !rising])
    stage
  })
}

# The fields are those of `Stage` in the core.
new_stage <- function(replicas, length, max_events, goal) {
  list(
    replicas = as.integer(replicas), length = whole_periods(length, blocks_per_stage * goal$period),
    max_events = max(1, max_events), segments = 0,
    largest_snapshot = 0, history_size = c(1, 1), save_interval = 1 / goal$pace,
    inspect_interval = state_rules$inspect_interval / goal$pace, weighted = integer(), share_on = 0,
    renewal_size = 0, confined = FALSE, switch_on = integer(), switch_off = integer()
  )
}

new_plan <- function(kind, stages, level, goal, probes = FALSE) {
  replicas <- unlist(lapply(stages, `[[`, "replicas"))
  c(
    list(kind = kind, stages = stages, replicas = replicas, probes = probes),
    part_marks(as.double(level), goal$parts$isolated)
  )
}
