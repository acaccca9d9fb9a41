# A history can keep the activity away from a hub or a dense cluster for a very long time, even if
# outbreaks live longest there. So replicas take sides in turn: one is left to itself, and each
# other fills its first history from outbreaks at one such trap.

# The `hub`, the `nodes` that may be traps, and the time in which a roaming outbreak meets the hub
# ten times.
find_traps <- function(net) {
  hub <- hub_node(net)
  if (net$kind == "implicit") {
    return(list(hub = hub, nodes = hub[net$hub_degree > net$regular_degree], time_to_hub = 0))
  }
  degree <- as.double(node_degrees(net))
  # A hub has more than twice the degree of a typical neighbour.
  if (degree[hub] * sum(degree) <= 2 * sum(degree^2)) {
    return(list(hub = hub, nodes = NULL, time_to_hub = 0))
  }
  nodes <- unique(c(hub, cluster_centre(net)))
  list(hub = hub, nodes = nodes, time_to_hub = 10 * sum(degree) / degree[hub])
}

# Where the top eigenvector sits, if it is localized and cheap to find. A rough one will do.
cluster_centre <- function(net) {
  if (net$kind == "explicit" && length(net$from) <= 2e6) {
    phi <- suppressWarnings(find_modes(net, 1, 1, 1e-3, 200), "metastable_warning")$vector[[1]]
    if (unit_ipr(phi) > 0.01) which.max(phi)
  }
}

starting_sides <- function(initial, net, traps, method, precision, call) {
  # Only among very many nodes does the activity never find a hub again once it has lost it.
  vast <- net$kind == "implicit" && net$n_nodes > 1e6
  seedings <- keeps_history(method) * if (vast) 2000 else max(10, round(0.5 / precision))
  side <- function(initial, trap = NULL) {
    new_side(check_start(initial, net, call), trap %||% traps$hub, seedings * length(trap))
  }
  hub <- if (length(traps$nodes) > 0) traps$hub
  if (!is.null(initial)) {
    return(list(side(initial, if (identical(initial, "hub")) hub)))
  }
  if (net$kind == "implicit") {
    return(c(list(side("hub", hub)), if (!is.null(hub)) list(side("random"))))
  }
  many <- list(kind = "many", nodes = double())
  c(list(new_side(many)), lapply(traps$nodes, new_side, start = many, seedings = seedings))
}

new_side <- function(start, trap = 1, seedings = 0) {
  list(start = start, trap = trap, seedings = seedings)
}
