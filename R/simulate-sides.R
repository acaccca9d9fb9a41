# A history can keep the activity away from a hub or a dense cluster for a very long time, even if
# outbreaks live longest there. So replicas take sides in turn: one is left to itself, and each
# other fills its first history from outbreaks at one such trap.

# The `hub`, the `nodes` that may be traps, and the time in which a roaming outbreak meets the hub
# ten times. With `sift = FALSE`, a hub counts even if the bulk plainly outlives it.
find_traps <- function(net, sift = TRUE) {
  if (net$kind == "implicit") {
    return(list(hub = 1, nodes = if (net$hub_degree > net$regular_degree) 1, time_to_hub = 0))
  }
  degree <- as.double(node_degrees(net))
  hub <- which.max(degree)
  # The degree of a typical neighbour, which is the top eigenvalue of an uncorrelated bulk.
  bulk <- sum(degree^2) / max(sum(degree), 1)
  if (degree[hub] <= 2 * bulk) {
    return(list(hub = hub, nodes = NULL, time_to_hub = 0))
  }
  mode <- rough_top_mode(net)
  centre <- if (!is.null(mode) && unit_ipr(mode$vector[[1]]) > 0.01) which.max(mode$vector[[1]])
  harmless <- sift && is.null(centre) && bulk_prevails(net, mode, degree[hub], bulk)
  list(
    hub = hub, nodes = if (!harmless) unique(c(hub, centre)),
    time_to_hub = 10 * sum(degree) / degree[hub]
  )
}

# NULL where it would be costly.
rough_top_mode <- function(net) {
  if (net$kind == "explicit" && length(net$from) <= 2e6) {
    suppressWarnings(find_modes(net, 1, 1, 1e-3, 200), "metastable_warning")
  }
}

# Whether the hub's own eigenvalue lies well below the bulk's, and nothing else lies well above.
bulk_prevails <- function(net, mode, hub_degree, bulk) {
  !is.null(mode) && is.null(net$weight) && sqrt(hub_degree) < 0.6 * bulk && mode$value < 1.2 * bulk
}

starting_sides <- function(initial, net, traps, method, precision, call) {
  # Only among very many nodes does the activity never find a hub again once it has lost it.
  vast <- net$kind == "implicit" && net$n_nodes > 1e6
  seedings <- keeps_history(method) * if (vast) 2000 else max(10, round(0.5 / precision))
  side <- function(start, trap = NULL) new_side(start, trap %||% traps$hub, seedings * length(trap))
  hub <- if (length(traps$nodes) > 0) traps$hub
  if (!is.null(initial)) {
    return(list(side(check_start(initial, net, call), if (identical(initial, "hub")) hub)))
  }
  if (net$kind == "implicit") {
    from_hub <- side(new_start("nodes", traps$hub), hub)
    return(c(list(from_hub), if (!is.null(hub)) list(side(new_start("random")))))
  }
  lapply(c(list(NULL), traps$nodes), side, start = new_start("many"))
}

# Without infection one node is all there can be; a larger start would only have to be forgotten.
sides_at <- function(lambda, sides) {
  crowded <- sides[[1]]$start$kind %in% c("all", "many")
  if (lambda == 0 && crowded) list(new_side(new_start("random"))) else sides
}

new_side <- function(start, trap = 1, seedings = 0) {
  list(start = start, trap = trap, seedings = seedings)
}
