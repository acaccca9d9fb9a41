# A network as a model sees it.

# Each edge's weight times the `sends` of its first node and the `receives` of its second, which are
# one number or one for each node. The result is directed, and lacks the edges that carry nothing.
scaled_contacts <- function(net, sends, receives) {
  edges <- both_ways(net)
  weight <- (edges$weight %||% 1) * rep_len(sends, net$n_nodes)[edges$from] *
    rep_len(receives, net$n_nodes)[edges$to]
  kept <- which(weight > 0)
  if (!has_direction(net)) kept <- kept[order(edges$from[kept], edges$to[kept], method = "radix")]
  contacts <- new_net(net$n_nodes, edges$from[kept], edges$to[kept], weight[kept], directed = TRUE)
  replace(contacts, "labels", list(net$labels))
}

# What multiplies the weights of each node's edges when it acts on its neighbours.
sending_factors <- function(net, model) {
  strength <- if (model$shared) node_strengths(net) else 1
  (model$infectivity %||% 1) / replace(strength, strength == 0, 1)
}

# The explicit network on which an induced transition has the rate `rate * lambda * w` and no more.
contact_net <- function(net, model) {
  scaled_contacts(net, sending_factors(net, model), model$susceptibility %||% 1)
}
