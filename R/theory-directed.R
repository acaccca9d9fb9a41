# The contacts of a directed network, in the forms of R/theory-contacts.R. Each entry is the rate,
# over lambda, at which one row's nodes, if all are infected, infect one node of another row.

directed_contacts <- function(net, theory, model) {
  if (theory == "qmf") {
    nodes <- list(size = rep(1, net$n_nodes), row = seq_len(net$n_nodes))
    return(c(list(net = if (model$shared) shared_attempts(net) else net), nodes))
  }
  if (theory == "hmf") directed_strength_classes(net, model) else directed_mixing(net, model)
}

# In the contact process a node shares one attempt among the edges that leave it.
shared_attempts <- function(net) {
  with_weights(net, edge_weights(net) / node_strengths(net)[net$from])
}

# Numbers the distinct pairs of `a` and `b` from 1, in sorted order.
pair_classes <- function(a, b) {
  sorted <- order(a, b)
  replace(integer(length(a)), sorted, cumsum(c(TRUE, diff(a[sorted]) != 0 | diff(b[sorted]) != 0)))
}

directed_strength_classes <- function(net, model) {
  sent <- node_strengths(net)
  received <- node_strengths(reversed_net(net))
  row <- pair_classes(sent, received)
  size <- as.double(tabulate(row))
  first <- match(seq_along(size), row)
  attempts <- if (model$shared) sent[first] > 0 else sent[first]
  list(
    sends = size * attempts, receives = received[first] / max(sum(received), .Machine$double.xmin),
    size = size, row = row
  )
}

# A network of the classes of out- and in-degree.
directed_mixing <- function(net, model) {
  row <- pair_classes(node_degrees(net), in_degrees(net))
  size <- as.double(tabulate(row))
  cell <- pair_classes(row[net$from], row[net$to])
  first <- which(!duplicated(cell))
  from <- row[net$from[first]]
  to <- row[net$to[first]]
  weight <- c(rowsum(edge_weights(net), cell, reorder = FALSE))
  if (model$shared) weight <- weight * size[from] / stats::ave(weight, from, FUN = sum)
  classes <- with_weights(new_net(length(size), from, to, directed = TRUE), weight / size[to])
  list(net = classes, loops = TRUE, size = size, row = row)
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
