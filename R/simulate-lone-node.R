# With no new infections, at lambda = 0 or at a dead end, an outbreak that lasts is down to one
# node, in the states that it is slowest to leave. A run starts there, since it would take for ever
# to forget other states that are as slow.

# The sets of infected stages among which a node goes back and forth on its own; most are single.
# A set comes after all that lead to it.
holding_stages <- function(model) {
  alone <- model$by == 0 & model$infected[model$from] & model$infected[model$to]
  reach <- stage_reach(model, model$from[alone], model$to[alone]) | diag(length(model$state)) == 1
  stages <- intersect(reachable_stages(model), which(model$infected))
  unique(lapply(stages[order(-rowSums(reach)[stages])], \(s) which(reach[s, ] & reach[, s])))
}

# For each node, or for all, about the longest that it stays in one of these `sets`.
holding_time <- function(model, sets = holding_stages(model)) {
  Reduce(pmax, lapply(sets, function(stages) {
    Reduce(pmax, expected_gain(model, 1, seq_along(model$state) %in% stages)[stages])
  }))
}

# The rate at which a node leaves a set of stages, in the long run.
leaving_rate_of <- function(stages, model, node) {
  generator <- spontaneous_generator(model, \(by_node) by_node[node])
  -max(Re(eigen(generator[stages, stages, drop = FALSE], only.values = TRUE)$values))
}

# The goal of such a run. `nodes` are those that it may be at, or none if it may be at any.
lone_node_goal <- function(goal, model, nodes) {
  time <- holding_time(model)
  if (length(nodes) == 0 && length(time) > 1) nodes <- seq_along(time)
  node <- if (length(time) > 1) nodes[which.max(time[nodes])] else utils::head(nodes, 1)
  sets <- holding_stages(model)
  rates <- vapply(sets, leaving_rate_of, 0, model, node)
  stage <- sets[[max(which(rates <= min(rates) * (1 + 1e-12)))]][1]
  start <- new_start(node, stage, drawn = 1 - length(node), drawn_stages = stage)
  goal$entry_stages[model$infected] <- stage
  replace(goal, c("starts", "parts"), list(list(start), pick_rows(goal$parts, integer())))
}

# No outbreak dies out faster than its slowest node does alone. Returns that rate for `any` set of
# stages, and for a `dead_end`, which belongs to no strain. A set that a neighbour can end has none.
lone_rates <- function(model, nodes) {
  strains <- unlist(model_strains(in_reach(model)))
  sets <- Filter(\(stages) !any(model$from[model$by > 0] %in% stages), holding_stages(model))
  rates <- vapply(sets, function(stages) {
    time <- holding_time(model, list(stages))
    if (length(nodes) == 0 || length(time) == 1) nodes <- seq_along(time)
    leaving_rate_of(stages, model, nodes[which.max(time[nodes])])
  }, 0)
  c(any = min(Inf, rates), dead_end = min(Inf, rates[!vapply(sets, `[`, 0L, 1) %in% strains]))
}
