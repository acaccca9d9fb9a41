# The matrices of contacts that the theories work on. The core takes a list with one of
#   net     an explicit network, whose edges may be loops if the list has `loops`
#   stubs   a vector s, for the annealed matrix s_i s_j / sum(s)
#   sends   a vector s, with a vector `receives` r, for the directed annealed matrix r_i s_j
#   mixing  a full symmetric matrix
# With `group` too, row i of the matrix is a copy of that one's row `group[i]`, and so are columns.

node_contacts <- function(net) {
  if (net$kind == "annealed") list(stubs = as.double(net$degree)) else list(net = net)
}

# Adds `size`, the number of nodes that each row stands for, `row`, each node's row, and `pairs`.
theory_contacts <- function(net, theory, model, call = caller_env()) {
  contacts <- if (has_direction(net)) {
    directed_contacts(net, theory, model)
  } else if (theory == "hmf" || net$kind == "annealed") {
    # An annealed network has no correlations, and its nodes differ only in degree.
    strength_classes(net)
  } else if (theory == "hmf_correlated") {
    degree_mixing(net, call)
  } else {
    list(net = net, size = rep(1, net$n_nodes), row = seq_len(net$n_nodes))
  }
  c(contacts, pairs = theory == "pair_qmf")
}

# Directed contacts come with the sizes of their rows, and any sharing of attempts, already in them.
is_symmetric <- function(contacts) is.null(contacts$sends) && !has_direction(contacts$net)

# What else multiplies the contacts of each row's nodes when they act on others.
attempt_shares <- function(contacts, shared) {
  if (!shared || !is_symmetric(contacts)) {
    return(1)
  }
  total <- contacts$stubs %||%
    if (is.null(contacts$net)) rowSums(contacts$mixing) else node_strengths(contacts$net)
  ifelse(total > 0, contacts$size / total, 1)
}

# `x` is one number, or one for each node.
row_means <- function(x, contacts) {
  if (length(x) == 1) {
    return(x)
  }
  if (length(x) == length(contacts$size)) {
    return(replace(x, contacts$row, x))
  }
  c(rowsum(x, contacts$row)) / contacts$size
}

# A full matrix of contacts in the form of directed ones.
mixing_net <- function(contacts) {
  cells <- which(contacts$mixing > 0, arr.ind = TRUE)
  weight <- contacts$mixing[cells] / contacts$size[cells[, 1]]
  new_net(length(contacts$size), cells[, 2], cells[, 1], weight, directed = TRUE)
}

# The force on each node, over lambda, from neighbours that act on it with the chances `x`.
contact_force <- function(x, contacts, model) {
  sent <- row_means(x * (model$infectivity %||% 1), contacts)
  sent <- rep_len(sent * attempt_shares(contacts, model$shared), length(contacts$size))
  force <- core_contact_product(contacts, sent) / if (is_symmetric(contacts)) contacts$size else 1
  force[contacts$row] * (model$susceptibility %||% 1)
}

node_strengths <- function(net) {
  if (is.null(net$weight)) as.double(node_degrees(net)) else call_core(core_node_strengths(net))
}

# Numbers the distinct pairs of `a` and `b` from 1, in sorted order.
pair_classes <- function(a, b) {
  sorted <- order(a, b)
  replace(integer(length(a)), sorted, cumsum(c(TRUE, diff(a[sorted]) != 0 | diff(b[sorted]) != 0)))
}

strength_classes <- function(net) {
  strength <- node_strengths(net)
  levels <- unique(strength)
  row <- match(strength, levels)
  size <- as.double(tabulate(row))
  list(stubs = size * levels, size = size, row = row)
}

# The total weight of the links from each class of degree to each other.
degree_mixing <- function(net, call) {
  degree <- node_degrees(net)
  row <- match(degree, unique(degree))
  size <- as.double(tabulate(row))
  check_memory(24 * length(size)^2, "The table of degree correlations", call = call)
  cell <- row[net$from] + length(size) * (row[net$to] - 1)
  one_way <- matrix(0, length(size), length(size))
  one_way[unique(cell)] <- rowsum(net$weight %||% rep(1, length(cell)), cell, reorder = FALSE)
  list(mixing = one_way + t(one_way), size = size, row = row)
}

# Eigensolvers square their entries, so they are given weights in this unit. A power of two
# changes no digit.
weight_unit <- function(net) if (length(net$weight) == 0) 1 else 2^floor(log2(max(net$weight)))

in_weight_units <- function(net) {
  if (is.null(net$weight)) net else with_weights(net, net$weight / weight_unit(net))
}

with_weights <- function(net, weight) {
  net["weight"] <- list(if (!is.null(weight)) pmax(weight, .Machine$double.xmin))
  net
}

with_edges <- function(net, kept) {
  net[c("from", "to", "weight")] <- lapply(net[c("from", "to", "weight")], `[`, kept)
  net
}
