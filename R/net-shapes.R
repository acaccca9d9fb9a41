#' Stars and complete graphs
#'
#' `net_star()` joins a hub, node 1, to each of its leaves. `net_complete()` joins every pair.
#'
#' @inheritSection as_net Limits
#' @param leaves A whole number: the degree of the hub. The star has one node more.
#' @param n A whole number: the number of nodes.
#' @param ... Must be empty.
#' @return A network.
#' @family network generators
#' @examples
#' net_star(100)
#' net_complete(10)
#' @export
net_star <- function(leaves, ...) {
  check_no_dots(...)
  leaves <- check_number(leaves, min = 1, whole = TRUE)
  check_net_size(leaves + 1, leaves)
  new_net(leaves + 1, rep.int(1L, leaves), seq_len(leaves) + 1L)
}

#' @rdname net_star
#' @export
net_complete <- function(n, ...) {
  check_no_dots(...)
  n <- check_number(n, min = 1, whole = TRUE)
  check_net_size(n, n * (n - 1) / 2)
  node <- seq_len(n - 1)
  new_net(n, rep.int(node, n - node), sequence(n - node, from = node + 1L))
}

#' Lattices
#'
#' A ring, square, cubic or hypercubic lattice, in which each node is joined to its nearest
#' neighbours. Nodes are numbered like the cells of `array(dim = dims)`, so [arrayInd()] gives their
#' coordinates.
#'
#' Results on a lattice have its longest side in the column `linear_size`, with which
#' [fit_collapse()] gives the usual critical exponents. That column is `NA` unless the network has
#' just the nodes and edges that `net_lattice()` makes, whatever their weights. So it is `NA` for a
#' lattice with holes from [net_remove()].
#'
#' @inheritSection as_net Limits
#' @param dims Whole numbers: the length of each side. `c(32, 32)` is a square lattice.
#' @param periodic If `TRUE`, each side closes on itself, so every degree is `2 * length(dims)`. The
#'   graph stays simple, so a side of length 2 adds only 1 to the degree, and one of length 1 none.
#' @param ... Must be empty.
#' @return A network.
#' @family network generators
#' @examples
#' net_lattice(100)
#' net_lattice(c(10, 10, 10))
#' @export
net_lattice <- function(dims, periodic = TRUE, ...) {
  check_no_dots(...)
  check_numbers(dims, min = 1, whole = TRUE)
  if (is.numeric(periodic) && isTRUE(periodic > 1)) {
    refuse("Give all sides in one vector: {.code net_lattice(c({toString(c(dims, periodic))}))}.")
  }
  periodic <- check_flag(periodic)
  sides <- dims[dims > 1]
  check_net_size(prod(sides), lattice_edge_count(sides, periodic))
  edges <- call_core(core_lattice(sides, periodic))
  new_net(prod(sides), edges$from, edges$to)
}

lattice_edge_count <- function(sides, periodic) {
  round(prod(sides) * sum(1 - (!periodic | sides == 2) / sides))
}

# The longest side, if `net` has the nodes and edges of some `net_lattice()`, and else NA. It is
# read from the edges, so it holds for saved lattices and cannot outlive a change to the network.
linear_size <- function(net) {
  if (length(net[["from"]]) == 0 || has_direction(net) || !is.null(net$labels)) {
    return(NA_real_)
  }
  shape <- suggested_lattice(net)
  same <- lattice_edge_count(shape$sides, shape$periodic) == length(net$from) &&
    all(shape$sides %% 1 == 0) &&
    identical(call_core(core_lattice(shape$sides, shape$periodic)), net[c("from", "to")])
  if (same) max(shape$sides) else NA_real_
}

# The only lattice that `net` could be. Node 1 has a neighbour one stride along each side, and if
# the side is closed, another that is that stride short of the next.
suggested_lattice <- function(net) {
  # Fewer than 2^31 nodes leave it fewer than 62 neighbours.
  first <- seq_len(min(length(net$from), 62))
  offsets <- c(net$to[first][net$from[first] == 1] - 1, net$n_nodes)
  strides <- 1
  for (j in seq_len(length(offsets) - 1)[-1]) {
    if (offsets[j + 1] != offsets[j] + max(strides)) strides <- c(strides, offsets[j])
  }
  sides <- c(strides[-1], net$n_nodes) / strides
  list(sides = sides, periodic = length(sides) + 1 < length(offsets))
}

#' Bethe lattices with one or two hubs
#'
#' A tree in which every node has the same degree, but for the hubs at its centre and the leaves at
#' its rim. These are the lattices of Fig. 2 of Goltsev et al., cut off at a finite depth. A single
#' hub is node 1, and all its edges have weight `weight`. Two hubs are nodes 1 and 2, and only the
#' edge that joins them has that weight. [node_table()] gives each node's `shell`, its distance from
#' the nearest hub.
#'
#' @inheritSection as_net Limits
#' @param degree A whole number of at least 2: the degree of ordinary nodes.
#' @param depth A whole number: the distance from the centre to the leaves.
#' @param hub One or two whole numbers: the degree of each hub, counting the edge between two.
#'   `NULL` gives the centre the degree of the others.
#' @param weight A positive number: the weight of a single hub's edges, or of the edge between two.
#' @param ... Must be empty.
#' @return A network.
#' @family network generators
#' @inherit net_static references
#' @examples
#' net_bethe(3, depth = 5, hub = 20)
#' net_bethe(3, depth = 5, hub = c(10, 8), weight = 4)
#' @export
net_bethe <- function(degree, depth, hub = NULL, weight = 1, ...) {
  check_no_dots(...)
  degree <- check_number(degree, min = 2, whole = TRUE)
  depth <- check_number(depth, min = 1, whole = TRUE)
  hub <- hub %||% degree
  check_numbers(hub, min = 1, whole = TRUE)
  if (length(hub) > 2) refuse("{.arg hub} must give one or two degrees, not {length(hub)}.")
  weight <- check_number(weight, above = 0)
  branching <- degree - 1
  first_shell <- sum(hub - (length(hub) - 1))
  per_branch <- if (branching == 1) depth else (branching^depth - 1) / (branching - 1)
  if (first_shell == 0) depth <- per_branch <- 0
  n <- length(hub) + first_shell * per_branch
  check_net_size(n, n - 1, 32 * n)
  shell <- rep.int(0:depth, c(length(hub), first_shell * branching^(seq_len(depth) - 1)))
  # In breadth-first order each node's children follow those of the node before. A second hub is
  # the first child of the first.
  children <- c(hub - c(0, 1)[seq_along(hub)], rep.int(branching, sum(shell > 0 & shell < depth)))
  heavy <- if (length(hub) == 1) hub else 1
  new_net(n, rep.int(seq_along(children), children), seq_len(n - 1) + 1L,
    weight = if (weight != 1) rep.int(c(weight, 1), c(heavy, n - 1 - heavy)),
    node_data = list(shell = shell)
  )
}
