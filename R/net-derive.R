#' The annealed version of a network
#'
#' An annealed network is rewired much faster than anything spreads on it, so it keeps only its
#' degrees. Nodes \eqn{i} and \eqn{j} are joined with weight \eqn{k_i k_j / (N \langle k
#' \rangle)}{k_i k_j / (N <k>)}: each attempt at infection picks its target in proportion to degree.
#' No edges are stored, so functions that need them refuse it. Edge weights are dropped, with a
#' message. Directed, temporal and implicit networks are refused.
#'
#' @param net A network or anything that [as_net()] takes, or a vector of whole numbers: the degree
#'   of each node.
#' @param ... Must be empty.
#' @return An annealed network with the same nodes and degrees.
#' @family derived networks
#' @examples
#' net_annealed(net_star(100))
#' net_annealed(rep(c(3, 30), c(990, 10)))
#' @export
net_annealed <- function(net, ...) {
  check_no_dots(...)
  check_given(net)
  if (is.numeric(net) && is.vector(net)) {
    check_numbers(net, min = 0, max = .Machine$integer.max, whole = TRUE)
    labels <- check_labels(names(net), length(net), rlang::current_env())
    net <- new_net(length(net), labels = labels, kind = "annealed", degree = as.integer(net))
  }
  net <- check_net(net, c("explicit", "annealed"))
  degree <- node_degrees(net)
  if (max(degree) == 0) refuse("{.arg net} has no edges, and an annealed network needs some.")
  if (!is.null(net$weight)) report("Dropped the weights: only degrees are annealed.", "repair")
  annealed <- new_net(net$n_nodes, labels = net$labels, kind = "annealed", degree = degree)
  annealed$node_data <- net$node_data
  annealed
}

#' The largest connected component
#'
#' Keeps the largest set of nodes that can all reach each other, with their labels, order and
#' weights. Of components equally large, it keeps the one with the earliest node.
#'
#' @param net A network, or anything that [as_net()] takes.
#' @param mode For a directed network: `"strong"` if the nodes must reach each other along the
#'   direction of the edges, or `"weak"` if edges may be followed either way. Activity can last only
#'   in a strong component, but it also reaches the nodes downstream.
#' @param ... Must be empty.
#' @return A network.
#' @family derived networks
#' @examples
#' set.seed(1)
#' net_largest_component(net_erdos_renyi(1000, mean_degree = 2))
#' @export
net_largest_component <- function(net, mode = "strong", ...) {
  check_no_dots(...)
  check_choice(mode, c("strong", "weak"))
  net <- check_net(net, edge_kinds)
  kept <- node_components(net, strong = mode == "strong") == 1L
  subnetwork(net, kept)
}

#' Remove nodes from a network
#'
#' Takes out the nodes and all their edges, as immunizing them for good would. The others keep their
#' labels, order, node data and weights, even if no edge is left to them. Where the nodes had only
#' numbers, those become their labels.
#'
#' A model with rates by node fits the smaller network too if the rates are named by label.
#'
#' @param net A network, or anything that [as_net()] takes. It may be directed or temporal.
#' @param nodes The labels of nodes, as strings or numbers; or rows of [choose_immunized()], all of
#'   one `method`. At least one node must remain.
#' @param ... Must be empty.
#' @return A network.
#' @family derived networks
#' @examples
#' karate <- as_net(igraph::make_graph("Zachary"))
#' net_remove(karate, c(1, 34))
#' epidemic_threshold(net_remove(karate, choose_immunized(karate, 5)), "qmf")
#' @export
net_remove <- function(net, nodes, ...) {
  check_no_dots(...)
  net <- check_net(net, edge_kinds)
  check_given(nodes)
  if (is.data.frame(nodes)) {
    check_columns(nodes, "node")
    methods <- unique(as.character(nodes[["method"]]))
    if (length(methods) > 1) {
      refuse(c(
        "{.arg nodes} holds the choices of several methods: {.val {methods}}.",
        i = 'Keep one, as in {.code subset(nodes, method == "{methods[1]}")}.'
      ))
    }
    nodes <- nodes$node
  }
  if (is.factor(nodes)) nodes <- as.character(nodes)
  if (!is.character(nodes) && !is.numeric(nodes)) {
    refuse("{.arg nodes} must hold the labels of nodes, not {describe_value(nodes)}.")
  }
  places <- match_nodes(as.vector(nodes), net)
  if (anyNA(places)) {
    refuse("{.arg nodes} names {.val {nodes[is.na(places)]}}, which the network lacks.")
  }
  kept <- replace(rep(TRUE, net$n_nodes), places, FALSE)
  if (!any(kept)) refuse("{.arg nodes} names every node, and a network needs at least one.")
  subnetwork(net, kept)
}

# `kept` has TRUE or FALSE for each node.
subnetwork <- function(net, kept) {
  if (all(kept)) {
    return(net)
  }
  nodes <- which(kept)
  number <- cumsum(kept)
  edges <- kept[net$from] & kept[net$to]
  labels <- net$labels[nodes] %||% if (!all(kept[seq_along(nodes)])) as.character(nodes)
  part <- new_net(
    length(nodes), number[net$from[edges]], number[net$to[edges]],
    unless_all_one(net$weight[edges]), labels,
    directed = has_direction(net)
  )
  if (!is.null(net$node_data)) part$node_data <- lapply(net$node_data, `[`, nodes)
  if (!is_temporal(net)) {
    return(part)
  }
  contacts <- pick_rows(net$contacts, edges[net$contacts$edge])
  contacts$edge <- cumsum(edges)[contacts$edge]
  fields <- c("n_nodes", "from", "to", "weight", "labels")
  replace(net, c(fields, "contacts"), c(part[fields], list(contacts)))
}

# Each node's component, numbered from the largest, and among equals by their earliest nodes.
node_components <- function(net, call = caller_env(), strong = FALSE) {
  if (strong && has_direction(net)) {
    check_memory(48 * net$n_nodes + 4 * length(net$from), "Finding the strong components", call)
    component <- call_core(core_strong_component_numbers(net), call)
    component <- match(component, unique(component))
  } else {
    component <- call_core(core_component_numbers(net), call)
  }
  order(order(-tabulate(component)))[component]
}
