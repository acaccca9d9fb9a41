# The threshold of the theory in which no node infects the one that infected it.

# Whether what happens across an edge depends on its first node's infection alone.
spreads_by_edges <- function(model) {
  model <- in_reach(model)
  if (model$shared || !only_infects_susceptibles(model)) {
    return(FALSE)
  }
  transfer <- infection_transfer(model)$transfer
  !any(is_positive(transfer[row(transfer) != col(transfer)]))
}

non_backtracking_threshold <- function(net, model, radius, call) {
  model <- in_reach(model)
  channels <- infection_transfer(model)
  factor <- (model$susceptibility %||% 1) * (model$infectivity %||% 1)
  min(Inf, vapply(seq_len(nrow(channels$transfer)), function(strain) {
    transfer <- channels$transfer[[strain, strain]]
    endless <- max(transfer) == Inf
    attempts <- if (endless) factor else factor * transfer
    top <- if (length(attempts) == 1) {
      attempts * hashimoto_top(net, radius, call)(net$weight)
    } else {
      scaled <- layered_net(net, list(matrix(list(attempts))), call)
      hashimoto_top(scaled, radius, call)(scaled$weight)
    }
    if (top == 0) {
      Inf
    } else if (infects_once(model)) {
      percolation_threshold(net, model, channels, strain, 1 / top, radius, call)
    } else {
      if (endless) 0 else 1 / top
    }
  }, 0))
}

# Returns the top eigenvalue of Hashimoto's matrix, as a function of the edges' weights.
hashimoto_top <- function(net, radius, call) {
  if (!has_direction(net)) {
    return(\(weight) net_radius(with_weights(net, weight), radius, non_backtracking = TRUE))
  }
  links <- non_backtracking_links(net, call)
  function(weight) {
    kept <- if (any(weight == 0)) weight[links$edge] > 0 else seq_along(links$edge)
    net_radius(new_net(
      links$n_nodes, links$from[kept], links$to[kept], weight[links$edge[kept]],
      directed = TRUE
    ), radius)
  }
}

# A directed network with the nonzero eigenvalues of Hashimoto's matrix, once each of its links has
# the weight of its `edge`. Only an edge that has a reverse needs a row of its own: the others that
# reach a node can all go on by the same edges, and share the node's row.
non_backtracking_links <- function(net, call) {
  pair <- pair_classes(pmin(net$from, net$to), pmax(net$from, net$to))
  mutual <- which(tabulate(pair)[pair] == 2)
  mutual <- mutual[order(net$to[mutual])]
  arriving <- tabulate(net$to[mutual], net$n_nodes)
  n_links <- sum(arriving[net$from] + 1)
  check_net_size(net$n_nodes + length(mutual), n_links, 120 * n_links, call = call)

  row <- replace(net$to, mutual, as.integer(net$n_nodes) + seq_along(mutual))
  edge <- rep(seq_along(row), arriving[net$from])
  before <- mutual[sequence(arriving[net$from], (cumsum(arriving) - arriving + 1L)[net$from])]
  onward <- net$from[before] != net$to[edge]
  edge <- c(seq_along(row), edge[onward])
  from <- c(net$from, row[before[onward]])
  new_net(net$n_nodes + length(mutual), from, row[edge], edge = edge, directed = TRUE)
}

# Where the edges' chances of transmission reach the threshold of percolation. A chance is below the
# mean number of attempts, whose threshold `near` is therefore a lower bound, if infections end.
percolation_threshold <- function(net, model, channels, strain, near, radius, call) {
  if (has_node_rates(model)) {
    net <- contact_net(net, model)
    model$by_node <- lapply(model$by_node, `[`, net$from)
  }
  top <- hashimoto_top(net, radius, call)
  # Without a component that has two cycles, even certain transmission only breaks even.
  certain <- top(NULL)
  steps <- which(channels$channel == strain)
  rate <- sum(channels$rate[steps])
  growth <- function(lambda) {
    attempts <- lapply(lambda * rate * channels$profile[strain, ], function(x) {
      if (x > 0) x * (net$weight %||% 1) else 0
    })
    passed <- expected_gain(model, attempts, loss = attempts)[channels$to[steps]]
    chance <- Reduce(`+`, Map(`*`, passed, channels$rate[steps] / rate))
    if (length(chance) == 1) chance * certain else top(chance)
  }
  # Some infections may end before they are infectious.
  if (certain < 1 + 1e-10 || growth(near * 1e100) < 1 + 1e-10) {
    return(Inf)
  }
  if (max(channels$transfer[[strain, strain]]) < Inf) {
    return(unit_growth(growth, near))
  }
  first_unit_growth(growth, c(near, near * 1e85), step = 2)
}
