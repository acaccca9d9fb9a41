# The parts that come from the model, and not from the network: strains, the endemic state, and
# nodes that recover slowly.

# Whether some infected stage cannot bring back another, so that a run may lose that one for good.
can_lose_stages <- function(model) {
  stages <- intersect(reachable_stages(model), which(model$infected))
  length(stages) > 1 && !all(begetting(in_reach(model))[stages, stages])
}

# The model without its rare transitions, such as mutations. Strains that only those join take turns
# so seldom that each must be followed.
without_rare_transitions <- function(model) {
  model <- in_reach(model)
  rate <- vapply(seq_along(model$rate), \(i) mean(transition_rate(model, i)), 0)
  rivals <- stats::ave(rate, ifelse(model$by > 0, -model$by, model$from), FUN = max)
  with_transitions(model, rate >= part_rules$rare * rivals)
}

# A strain is like a strong component, whose nodes are stages.
strain_parts <- function(model, rule) {
  strains <- model_strains(without_rare_transitions(model))
  if (length(strains) < 2) {
    strains <- if (rule$history && can_lose_stages(model)) model_strains(in_reach(model))
  }
  begets <- begetting(in_reach(model))
  parts <- new_parts("strain", rep(list(integer()), length(strains)), priority = Inf)
  parts$stages <- as.list(strains)
  parts$isolated <- vapply(strains, \(own) !any(begets[setdiff(unlist(strains), own), own]), NA)
  parts
}

# Where neighbours do more than infect the susceptible, an endemic state may last although a small
# outbreak seldom grows into it. A rule that restarts small then has both as competing states.
endemic_part <- function(model, rule) {
  several <- length(model_strains(without_rare_transitions(model))) > 1
  other <- model$by > 0 & !(model$from == 1 & model$infected[model$to])
  if (!rule$history && !several && any(other)) {
    part <- new_parts("endemic state", list(integer()), priority = Inf)
    replace(part, "stages", list(list(union(model$seeds, which(model$infected)))))
  }
}

# For each stage, the one that an infection of its strain begins in; else the stage itself.
entry_stages <- function(model) {
  entry <- seq_along(model$state)
  for (strain in model_strains(without_rare_transitions(model))) {
    entry[strain] <- c(intersect(model$seeds, strain), strain)[1]
  }
  entry
}

# Each of the slowest nodes, with its neighbours. Below the threshold the activity gathers at one of
# them, however few links it has. `time` is how long each node stays infected.
slow_parts <- function(net, time, lasting = TRUE) {
  slow <- which(lasting & time > part_rules$slow * stats::quantile(time, 0.25, names = FALSE))
  slow <- utils::head(slow[order(-time[slow])], part_rules$most[["slow node"]])
  stars <- star_edges(net, slow)
  nodes <- Map(\(node, star) unique(c(node, net$from[star], net$to[star])), slow, stars)
  new_parts("slow node", nodes, priority = time[slow])
}

# Parts are followed one at a time, but a state may need two at once: a strain on its slowest node,
# say. Where that can be, this gives the flux of absorption from which such a state could compete;
# else Inf. `net` is that of `sis_likeness()`, and `lone` the rate at which a lone node recovers.
unfollowed_flux <- function(net, model, lone) {
  model <- in_reach(model)
  flows <- has_direction(net) && max(call_core(core_strong_component_numbers(net))) > 1
  cures <- any(model$by > 0 & !infecting(model))
  varies <- has_node_rates(model)
  if (flows && cures && !always_returns(model)) {
    return(0)
  }
  compound <- c(
    can_lose_stages(model) & (varies | flows), flows & cures,
    flows & varies & sum(model$infected) > 1
  )
  if (any(compound)) min(lone, model_pace(model)) / part_rules$beyond_lone else Inf
}
