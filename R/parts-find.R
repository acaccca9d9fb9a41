# The parts of a network that might hold the activity on their own: hubs with their neighbours,
# dense groups, regions behind a narrow cut, and lesser components. Runs find out which of them do.
#
# A table of parts is a list of columns:
#   kind, nodes, size   `nodes` are places in the user's order
#   eigenvalue          lambda times this is the part's own mean-field rate of growth, plus mu
#   rival               whether it may outlive the rest of the network even below its threshold
#   isolated            whether nothing can ever infect it from outside
#   priority            which of a kind are followed, where there are too many
#   attempts, piece     the mean strength and the size of its largest connected piece

# If the activity can arise only from the `sources`, other components are left out, and the
# attribute "reachable" has the remaining nodes, by falling strength.
find_parts <- function(net, model, rule, sources = NULL) {
  if (net$kind == "implicit") {
    return(implicit_parts(net, model))
  }
  if (net$kind == "annealed" || length(net$from) == 0) {
    return(new_parts("hub", list()))
  }
  unit <- weight_unit(net)
  net <- in_weight_units(net)
  strength <- node_strengths(net)
  component <- call_core(core_component_numbers(net))
  reachable <- if (!is.null(sources)) component %in% component[sources] else TRUE
  strength[!reachable] <- 0
  if (all(strength == 0)) {
    return(new_parts("hub", list()))
  }
  hubs <- which(strength > part_rules$hub * sum(strength) / sum(strength > 0))
  hubs <- utils::head(hubs[order(-strength[hubs])], part_rules$most[["hub"]])
  main <- if (rule$at_hub) component[hub_node(net)] else which.max(rowsum(strength, component))

  clusters <- cluster_parts(net, strength)
  parts <- bind_parts(if (!spreads_evenly(model)) hub_parts(net, hubs, clusters), clusters)
  parts <- mark_components(parts, component, main, strength, reachable)
  parts$isolated <- parts$kind == "component" & !rule$spontaneous
  # The strength of a typical neighbour is the top eigenvalue of an uncorrelated bulk.
  bulk <- replace(strength, hubs, 0)
  bulk <- sum(bulk^2) / sum(bulk)
  if (spreads_evenly(model)) {
    parts[c("eigenvalue", "attempts")] <- list(1 - parts$leak, rep(1, length(parts$leak)))
    bulk <- unit <- 1
  }
  # Activity that has left the main component never returns, so the others are always followed.
  parts$rival <- parts$isolated & parts$priority == Inf |
    parts$kind != "region" & parts$eigenvalue >= part_rules$rival * max(bulk, parts$eigenvalue)
  parts[c("eigenvalue", "attempts")] <- lapply(parts[c("eigenvalue", "attempts")], `*`, unit)
  if (!all(reachable)) attr(parts, "reachable") <- which(reachable)[order(-strength[reachable])]
  parts
}

# In the contact process every node makes as many attempts, so a hub holds no more than another.
spreads_evenly <- function(model) model$name == "cp"

new_parts <- function(kind, nodes, eigenvalue = 0, leak = 0, priority = eigenvalue, attempts = 0,
                      piece = lengths(nodes)) {
  columns <- list(
    kind = kind, size = lengths(nodes), eigenvalue = eigenvalue, leak = leak, priority = priority,
    attempts = attempts, piece = piece, rival = TRUE, isolated = FALSE
  )
  c(list(nodes = nodes), lapply(columns, rep_len, length(nodes)))
}

bind_parts <- function(...) do.call(Map, c(c, Filter(Negate(is.null), list(...))))

pick_parts <- function(parts, rows) lapply(parts, `[`, rows)

implicit_parts <- function(net, model) {
  if (net$hub_degree <= net$regular_degree || spreads_evenly(model)) {
    return(new_parts("hub", list()))
  }
  star <- unique(c(1, hub_neighbours(net)))
  new_parts("hub", if (length(star) < net$n_nodes) list(star) else list(), sqrt(net$hub_degree))
}

hub_neighbours <- function(net) {
  partners <- call_core(core_implicit_stubs(net, as.double(seq_len(net$hub_degree))))$partner
  call_core(core_implicit_stubs(net, partners))$owner
}

# The edges for which `keep(from, to)` holds. Batches bound the memory that the test takes.
edges_where <- function(net, keep, batch = 2^20) {
  unlist(lapply(seq(1, length(net$from), by = batch), function(first) {
    edges <- first:min(first + batch - 1, length(net$from))
    edges[keep(net$from[edges], net$to[edges])]
  }))
}

# A hub is left out if a cluster is much the same set of nodes, as in a clique.
hub_parts <- function(net, hubs, clusters) {
  if (length(hubs) == 0) {
    return(NULL)
  }
  is_hub <- replace(logical(net$n_nodes), hubs, TRUE)
  edges <- edges_where(net, \(from, to) is_hub[from] | is_hub[to])
  stars <- lapply(hubs, \(hub) edges[net$from[edges] == hub | net$to[edges] == hub])
  parts <- new_parts("hub", lapply(stars, \(star) unique(c(net$from[star], net$to[star]))),
    eigenvalue = vapply(stars, \(star) sqrt(sum((net$weight[star] %||% (star > 0))^2)), 0)
  )
  repeated <- vapply(parts$nodes, function(star) {
    similar <- clusters$nodes[abs(log(clusters$size / length(star))) < -log(part_rules$same)]
    any(vapply(similar, \(nodes) mean(star %in% nodes) > part_rules$same, NA))
  }, NA)
  pick_parts(parts, !repeated)
}

# The nodes of largest strength, as many as have about `most_edges` among them, and those edges.
densest_subnet <- function(net, strength) {
  share <- part_rules$most_edges / length(net$from)
  least <- 0
  if (share < 1) {
    sample <- round(seq(1, length(net$from), length.out = part_rules$most_edges))
    weaker <- pmin(strength[net$from[sample]], strength[net$to[sample]])
    least <- stats::quantile(weaker, 1 - share, type = 1, names = FALSE)
  }
  kept <- strength > least
  edges <- if (any(kept)) edges_where(net, \(from, to) kept[from] & kept[to])
  if (length(edges) == 0) {
    return(NULL)
  }
  nodes <- sort(unique(c(net$from[edges], net$to[edges])))
  ends <- lapply(net[c("from", "to")], \(end) match(end[edges], nodes))
  list(net = new_net(length(nodes), ends$from, ends$to, net$weight[edges]), nodes = nodes)
}

cluster_parts <- function(net, strength) {
  densest <- densest_subnet(net, strength)
  if (is.null(densest)) {
    return(new_parts("group", list()))
  }
  linked <- strength[strength > 0]
  found <- call_core(core_clusters(
    densest$net, strength[densest$nodes], part_rules$max_leak, part_rules$dense * mean(linked)
  ))
  leak <- found$cut / found$volume
  size <- lengths(found$nodes)
  group <- found$eigenvalue > part_rules$new_peak * found$inner_eigenvalue
  parts <- new_parts(
    ifelse(group, "group", "region"), lapply(found$nodes, \(i) densest$nodes[i]), found$eigenvalue,
    leak, ifelse(group, size^2 / found$cut, 1 / leak), found$volume / size
  )
  # On a lattice every patch has a narrow cut, but no place is denser than another. There only a
  # neck parts the network: a cut that is weaker than those within the cluster.
  level <- max(linked) == stats::median(linked)
  pick_parts(parts, leak < part_rules$dense_leak & (!level | found$cut < found$seam))
}

# A part that fills a lesser component becomes that component, and one more has them all.
mark_components <- function(parts, component, main, strength, reachable) {
  sizes <- tabulate(component)
  home <- component[vapply(parts$nodes, `[`, 0, 1)]
  whole <- parts$size == sizes[home]
  parts$kind[whole] <- "component"
  parts$priority[whole] <- parts$eigenvalue[whole]
  searched <- home == main | sizes[home] >= part_rules$large_component * length(component)
  parts <- pick_parts(parts, ifelse(whole, home != main, searched))
  lesser <- which(component != main & reachable)
  all_lesser <- parts$kind == "component" & parts$size == length(lesser)
  parts$priority[all_lesser] <- Inf
  if (length(lesser) == 0 || any(all_lesser)) {
    return(parts)
  }
  sums <- rowsum(cbind(1, strength[lesser], strength[lesser]^2), component[lesser])
  eigenvalue <- max(0, sums[, 3] / sums[, 2], na.rm = TRUE)
  bind_parts(parts, new_parts("component", list(lesser), eigenvalue,
    priority = Inf, attempts = max(sums[, 2] / sums[, 1]), piece = max(sums[, 1])
  ))
}

# The parts to follow at one lambda, with `least_off_rate`: an isolated part dies out, alone or with
# the rest, at least if all of its nodes recover before their next attempts.
parts_at <- function(parts, lambda, mu) {
  parts$id <- seq_along(parts$size)
  able <- which(lambda > 0 & (parts$rival | lambda * parts$eigenvalue > mu))
  able <- able[order(-parts$rival[able] * parts$eigenvalue[able], -parts$priority[able])]
  able <- able[order(parts$priority[able] < Inf | parts$kind[able] != "component")]
  rank <- stats::ave(seq_along(able), parts$kind[able], FUN = seq_along)
  parts <- pick_parts(parts, able[rank <= part_rules$most[parts$kind[able]]])
  quiet <- exp(-parts$piece * log1p(lambda * parts$attempts / mu))
  parts$least_off_rate <- parts$isolated * mu * pmin(quiet, state_rules$fastest_floor)
  parts
}
