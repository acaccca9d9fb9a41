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
