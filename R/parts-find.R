# The parts of a network that might hold the activity on their own: hubs with their neighbours,
# dense groups, regions behind a narrow cut, and lesser components. Runs find out which of them do.
#
# A table of parts is a list of columns:
#   kind, nodes, size   `nodes` are places in the user's order
#   stages              of a strain or the endemic state, which have no nodes of their own
#   eigenvalue          lambda times this is the part's own mean-field rate of growth, plus mu
#   rival               whether it may outlive the rest of the network even below its threshold
#   isolated            whether nothing can ever infect it from outside
#   priority            which of a kind are followed, where there are too many
#   attempts, piece     the mean strength and the size of its largest connected piece

# `like` is from `sis_likeness()`. The activity can arise only from the `sources`, if there are any.
# Where it cannot last on all nodes, the attribute "reachable" has those on which it can, by falling
# strength. "mu" is that of `like`, and "exponential" says whether that is each node's own.
# `shared` says whether a node shares one rate of attempts among its links.
find_parts <- function(like, model, rule, sources = NULL, call = caller_env()) {
  strains <- strain_parts(model, rule)
  if (length(strains$size) > part_rules$most[["strain"]]) {
    refuse("A quasistationary run can follow {part_rules$most[['strain']]} strains at most.",
      "limit",
      call = call
    )
  }
  time <- holding_time(model)
  found <- if (like$net$kind == "implicit") {
    list(parts = implicit_parts(like$net, like$shared))
  } else if (like$net$kind == "annealed") {
    annealed_parts(like$net, time, rule, sources)
  } else {
    explicit_parts(like$net, like$shared, time, rule, sources)
  }
  structure(stack_rows(found$parts, strains, endemic_part(model, rule)),
    reachable = found$reachable, acyclic = isTRUE(found$acyclic), mu = like$mu,
    exponential = sum(model$infected) == 1 && !has_node_rates(model)
  )
}

# A node of degree 0 outlives no other that recovers as fast, but a history that is left with only
# such a node never finds the rest again.
annealed_parts <- function(net, time, rule, sources) {
  linked <- sum(net$degree > 0)
  free <- all(rule$history, is.null(sources), length(time) == 1, linked > 0)
  reachable <- if (free && linked < net$n_nodes) order(-net$degree)[seq_len(linked)]
  list(parts = slow_parts(net, time), reachable = reachable)
}

explicit_parts <- function(net, shared, time, rule, sources) {
  if (length(net$from) == 0 && length(time) == 1) {
    return(list(parts = new_parts("hub", list())))
  }
  unit <- weight_unit(net)
  net <- in_weight_units(net)
  directed <- has_direction(net)
  flow <- if (directed) flow_structure(net, rule, sources, time) else mutual_flow(net, sources)
  strength <- return_strengths(flow$cyclic) * flow$lasting
  parts <- NULL
  if (any(strength > 0)) {
    parts <- holding_candidates(net, flow, strength, shared, rule)
    scaled <- c("eigenvalue", "attempts")
    if (!shared) parts[scaled] <- lapply(parts[scaled], `*`, unit)
  } else if (length(flow$lone) > 0) {
    parts <- strong_parts(net, flow, strength, strength, rule)
  }
  list(
    parts = stack_rows(parts, slow_parts(net, time, flow$lasting)),
    reachable = if (!all(flow$lasting)) which(flow$lasting)[order(-strength[flow$lasting])],
    acyclic = directed && all(strength == 0) && length(flow$lone) == 0
  )
}

holding_candidates <- function(net, flow, strength, shared, rule) {
  hubs <- which(strength > part_rules$hub * sum(strength) / sum(strength > 0))
  hubs <- utils::head(hubs[order(-strength[hubs])], part_rules$most[["hub"]])
  component <- flow$component
  main <- which.max(rowsum(strength, component))
  if (rule$at_hub && !has_direction(net)) main <- component[hub_node(net)]

  # A cluster is cut off if little enters it, or in the contact process if few attempts leave it.
  volume <- strength
  if (has_direction(net)) volume <- node_strengths(if (shared) net else reversed_net(flow$cyclic))
  clusters <- cluster_parts(flow$cyclic, strength, volume)
  parts <- stack_rows(if (!shared) hub_parts(flow$cyclic, hubs, clusters), clusters)
  parts <- mark_components(parts, component, main)
  if (has_direction(net)) {
    parts <- stack_rows(
      pick_rows(parts, parts$kind != "component"),
      strong_parts(net, flow, strength, node_strengths(flow$cyclic), rule)
    )
  } else {
    parts <- with_lesser_components(parts, flow, main, strength)
    parts$isolated <- parts$kind == "component" & !rule$spontaneous
  }
  # The strength of a typical neighbour is the top eigenvalue of an uncorrelated bulk.
  bulk <- replace(strength, hubs, 0)
  bulk <- sum(bulk^2) / sum(bulk)
  if (shared) {
    parts[c("eigenvalue", "attempts")] <- list(1 - parts$leak, rep(1, length(parts$leak)))
    bulk <- 1
  }
  # With direction, the eigenvalues of hubs and components are too rough to rule anything out.
  rough <- has_direction(net) & parts$kind %in% c("hub", "component")
  strong <- parts$eigenvalue >= part_rules$rival * max(bulk, parts$eigenvalue[!rough])
  # Activity that has left a component never returns, so those that stand for all are followed.
  always <- parts$kind == "component" & parts$priority == Inf & !rule$spontaneous
  parts$rival <- always | parts$kind != "region" & strong
  parts
}

new_parts <- function(kind, nodes, eigenvalue = 0, leak = 0, priority = eigenvalue, attempts = 0,
                      piece = lengths(nodes)) {
  columns <- list(
    kind = kind, size = lengths(nodes), eigenvalue = eigenvalue, leak = leak, priority = priority,
    attempts = attempts, piece = piece, rival = TRUE, isolated = FALSE, stages = list(integer())
  )
  c(list(nodes = nodes), lapply(columns, rep_len, length(nodes)))
}

implicit_parts <- function(net, shared) {
  if (net$hub_degree <= net$regular_degree || shared) {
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
  firsts <- seq(1, by = batch, length.out = ceiling(length(net$from) / batch))
  unlist(lapply(firsts, function(first) {
    edges <- first:min(first + batch - 1, length(net$from))
    edges[keep(net$from[edges], net$to[edges])]
  }))
}

# A hub is left out if a cluster is much the same set of nodes, as in a clique.
hub_parts <- function(net, hubs, clusters) {
  if (length(hubs) == 0) {
    return(NULL)
  }
  stars <- star_edges(net, hubs)
  parts <- new_parts("hub", lapply(stars, \(star) unique(c(net$from[star], net$to[star]))),
    eigenvalue = unlist(Map(star_eigenvalue, list(net), hubs, stars))
  )
  repeated <- vapply(parts$nodes, function(star) {
    similar <- clusters$nodes[abs(log(clusters$size / length(star))) < -log(part_rules$same)]
    any(vapply(similar, \(nodes) mean(star %in% nodes) > part_rules$same, NA))
  }, NA)
  pick_rows(parts, !repeated)
}

star_edges <- function(net, hubs) {
  is_hub <- replace(logical(net$n_nodes), hubs, TRUE)
  edges <- if (length(hubs) > 0) edges_where(net, \(from, to) is_hub[from] | is_hub[to])
  lapply(hubs, \(hub) edges[net$from[edges] == hub | net$to[edges] == hub])
}

# With direction this is a bound, which holds if every edge has a twin the other way.
star_eigenvalue <- function(net, hub, edges) {
  squares <- (net$weight[edges] %||% (edges > 0))^2
  if (!has_direction(net)) {
    return(sqrt(sum(squares)))
  }
  leaves <- net$from[edges] == hub
  sqrt(sqrt(sum(squares[leaves]) * sum(squares[!leaves])))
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
  weight <- net$weight[edges]
  list(
    net = new_net(length(nodes), ends$from, ends$to, weight, directed = has_direction(net)),
    nodes = nodes
  )
}

cluster_parts <- function(net, strength, volume = strength) {
  densest <- densest_subnet(net, strength)
  if (is.null(densest)) {
    return(new_parts("group", list()))
  }
  linked <- strength[strength > 0]
  found <- call_core(core_clusters(
    densest$net, volume[densest$nodes], part_rules$max_leak, part_rules$dense * mean(linked)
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
  uniform <- max(linked) == stats::median(linked)
  # A cluster with most of the links, to which most of the others lead, is the bulk itself.
  rest <- sum(volume) - found$volume
  bulk <- found$volume > rest & found$cut > rest / 2
  pick_rows(parts, leak < part_rules$dense_leak & !bulk & (!uniform | found$cut < found$seam))
}

# The parts to follow at one lambda, with whether each is `above` its mean-field threshold, and
# `least_off_rate`: an isolated part dies out, alone or with the rest, at least if all of its nodes
# recover before their next attempts.
parts_at <- function(parts, lambda) {
  mu <- attr(parts, "mu")
  exponential <- attr(parts, "exponential")
  parts$id <- seq_along(parts$size)
  parts$above <- lambda * parts$eigenvalue > mu
  able <- which(lambda > 0 & (parts$rival | parts$above))
  able <- able[order(-parts$rival[able] * parts$eigenvalue[able], -parts$priority[able])]
  first <- parts$priority == Inf & (parts$kind == "component" | parts$size == 0)
  able <- able[order(!first[able])]
  rank <- stats::ave(seq_along(able), parts$kind[able], FUN = seq_along)
  able <- able[rank <= part_rules$most[parts$kind[able]]]
  parts <- pick_rows(parts, utils::head(able, part_rules$most_in_all))
  quiet <- exp(-parts$piece * log1p(lambda * parts$attempts / mu))
  parts$least_off_rate <- parts$isolated * exponential * mu * pmin(quiet, state_rules$fastest_floor)
  parts
}
