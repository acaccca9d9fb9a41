# To and from igraph's graphs.

#' Convert a network to an igraph graph
#'
#' @param x A static network with stored edges.
#' @param ... Must be empty.
#' @return An igraph graph, which is directed if the network is. Labels are its vertex attribute
#'   `name`, and weights, if any, its edge attribute `weight`. The `layer`, `base_node` and `shell`
#'   of [node_table()] become vertex attributes too.
#' @family descriptions of a network
#' @examples
#' igraph::diameter(igraph::as.igraph(net_lattice(c(10, 10))))
#' @method as.igraph metastable_net
#' @rawNamespace S3method(igraph::as.igraph, metastable_net)
as.igraph.metastable_net <- function(x, ...) { # nolint: object_name_linter. A method of igraph's.
  check_no_dots(...)
  x <- check_net(x, c("explicit", "directed"), arg = "x")
  graph <- bare_igraph(x)
  igraph::vertex_attr(graph) <- c(list(name = node_labels(x)), lapply(x$node_data, as.vector))
  if (is.null(x$weight)) graph else igraph::set_edge_attr(graph, "weight", value = x$weight)
}

bare_igraph <- function(net, call = caller_env()) {
  check_memory(80 * net$n_nodes + 100 * length(net$from), "An igraph graph of this size", call)
  igraph::make_graph(c(rbind(net$from, net$to)), n = net$n_nodes, directed = has_direction(net))
}

igraph_net <- function(x, weights, columns, rules, call) {
  graph_net(
    igraph::as_edgelist(x, names = FALSE), igraph::vertex_attr(x, "name"), igraph::vcount(x),
    igraph::edge_attr(x), igraph::is_directed(x), weights, columns, rules, call
  )
}
