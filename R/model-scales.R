# The scales of a model. They guide runs and searches, and so need only be about right.

# One over the mean time for which a node stays infected, from the stage in which that is longest.
model_pace <- function(model) {
  known <- recovery_rate(model)
  if (is.na(known)) 1 / max(vapply(expected_gain(in_reach(model), 1), finite_mean, 0)) else known
}

# The rates of the spontaneous transitions between stages, with minus their sums on the diagonal.
# `factor(by_node)` makes one number of those that differ by node.
spontaneous_generator <- function(model, factor) {
  generator <- matrix(0, length(model$state), length(model$state))
  for (i in which(model$by == 0)) {
    ends <- c(model$from[i], model$to[i])
    rate <- model$rate[i] * if (is.null(model$by_node[[i]])) 1 else factor(model$by_node[[i]])
    generator[ends[1], ends] <- generator[ends[1], ends] + c(-rate, rate)
  }
  generator
}

# The longest time for which a node remembers its state, such as its immunity; 0 if that is no
# longer than an infection. Nodes count by the time that they spend in a state.
model_memory <- function(model) {
  generator <- spontaneous_generator(in_reach(model), \(x) mean(1 / x) / mean(1 / x^2))
  rates <- sort(-Re(eigen(generator, only.values = TRUE)$values))
  # Each closed set of stages has an eigenvalue of zero, which rounding blurs.
  reach <- stage_reach(model, row(generator)[generator > 0], col(generator)[generator > 0])
  diag(reach) <- TRUE
  closed <- nrow(unique(reach[in_closed_set(reach), , drop = FALSE]))
  memory <- 1 / max(rates[closed + 1], 1e-300)
  if (memory * model_pace(model) > 1 + 1e-9) memory else 0
}

finite_mean <- function(x) if (all(is.finite(x))) mean(x) else 0

# For each node, or for all, the largest over the seeds of what `expected_gain()` gives.
gain_of_infection <- function(model, gain, ...) {
  do.call(pmax, expected_gain(model, gain, ...)[model$seeds])
}

# The transitions by which nodes are infected again and again, or in a model without a
# quasistationary state, at all.
reinfecting <- function(model) {
  infecting(model) & (!has_qs_state(model) | diag(stage_reach(model))[model$from])
}

# The infections that one causes along an edge of unit weight, over a small lambda.
infection_yield <- function(model) {
  rows <- reinfecting(model)
  stages <- seq_along(model$state)
  cells <- list(factor(model$by[rows], stages), factor(model$from[rows], stages))
  gain_of_infection(model, apply(tapply(model$rate[rows], cells, sum, default = 0), 1, max))
}

# The share of its time that a node is infected, if that happens as soon as it can. Outbreaks,
# which count cases and not time, can reach all nodes.
highest_prevalence <- function(model) {
  if (!has_qs_state(model)) {
    return(1)
  }
  waiting <- !seq_along(model$state) %in% model$from[reinfecting(model)]
  mean(gain_of_infection(model, as.double(model$infected), waiting) /
    gain_of_infection(model, 1, waiting))
}

# A network `net` and a rate of recovery `mu` with which SIS, or if `shared` the contact process,
# grows as the model does. Scaling a matrix's rows and columns moves its eigenvalues only through
# their products, so the network stays undirected, unless some node cannot act or be acted on.
# A temporal network is like its average.
sis_likeness <- function(net, model) {
  net <- averaged_net(net)
  yield <- infection_yield(model)
  unit <- if (mean(yield) > 0) mean(yield) else 1 / model_pace(model)
  like <- list(net = net, mu = 1 / unit, shared = model$shared)
  factors <- list(model$infectivity %||% 1, model$susceptibility %||% 1)
  both <- factors[[1]] * factors[[2]] * yield / unit
  if (length(both) == 1) {
    return(like)
  }
  if (net$kind == "annealed") {
    return(replace(like, "mu", like$mu / max(mean(both), 1e-6)))
  }
  like$net <- if (has_direction(net) || model$shared || any(both == 0)) {
    scaled_contacts(net, sending_factors(net, model) * yield / unit, factors[[2]])
  } else {
    with_weights(net, edge_weights(net) * sqrt(both[net$from]) * sqrt(both[net$to]))
  }
  replace(like, "shared", FALSE)
}

# The mean-field threshold of the bulk or of the hub, whichever is lower, from `sis_likeness()`.
threshold_guess <- function(like) {
  net <- like$net
  if (net$kind == "implicit") {
    degree <- max(net$regular_degree, 2)
    return(like$mu * (1 / max(degree, sqrt(net$hub_degree))) * if (like$shared) degree else 1)
  }
  strength <- linked_strengths(like)
  hub <- if (like$shared) 1 else max(strength) / sqrt(max(node_degrees(net), 1))
  like$mu / max(sum(strength^2) / sum(strength), hub)
}

# Those of the nodes that have any, or 1 if all are alike by the model's own rule.
linked_strengths <- function(like) {
  strength <- return_strengths(like$net)
  if (like$shared || all(strength == 0)) 1 else strength[strength > 0]
}
