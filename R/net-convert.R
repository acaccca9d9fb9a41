#' Convert an object to a network
#'
#' Makes a network from an igraph or statnet graph, a table of edges, or an adjacency matrix. Every
#' function that takes a network does this for you, so call `as_net()` only to set its options, or
#' to convert a large object once. For a file use [read_net()], and to keep the times of contacts
#' use [net_temporal()].
#'
#' A network has no loops or repeated edges, and may have weights and a direction. It is plain R
#' data, which can be saved or sent to other processes.
#'
#' @section Tables:
#' The two ends of each edge, and its weight, are found as follows. Where the evidence is weak, an
#' error gives the value of `columns` for each possible reading. In a script, give `columns`: small
#' whole numbers without a name could be ids, times or weights, and do not always show which.
#'
#' **The ends.**
#' 1. Columns of times or dates are set aside. They are known by their class, their form, or a name
#'    such as `time`, `t`, `day` or `onset`. Row names and the edges' own ids are set aside too.
#' 2. A pair of names marks the ends, in upper or lower case: `from` and `to`, `source` and
#'    `target`, `sender` and `recipient`, `id1` and `id2`, `from_farm` and `to_farm`, and the like.
#' 3. Without such names, the first two columns are the ends, unless another pair has far more ids
#'    in common, as in `time node node`.
#'
#' **The weight** is the column called `weight`, `weights` or `value`. If there is none, and you
#' give no `columns`, a numeric third column is the weight. It is not if its name marks it as a
#' time, an id or a category, if it holds years or Unix times, or if it rises while pairs repeat.
#'
#' **Ids** are labels, not positions: the edges `10, 20` and `20, 5000000000` make three nodes.
#' Nodes are sorted by id if all ids are whole numbers, or both columns of a data frame are numeric.
#' Otherwise they are in order of appearance.
#'
#' A long table is judged by about 5,000 rows, taken from all its parts.
#'
#' @section Direction:
#' Edges are undirected unless you set `directed = TRUE`. Infection then passes only from an edge's
#' source to its target.
#' * In a table, the source is the column with a name such as `from`, `source`, `sender`, `caller`,
#'   `origin`, `infector`, `seller`, `citing`, `follower` or `tail`, and otherwise the first of the
#'   two ends. `columns` overrules this, so it can reverse all edges.
#' * In a matrix, the row's node infects the column's. It is the other way round if the dimensions
#'   are named so, as by `table(to, from)` or by `to/from` in the corner of a file.
#' * In an adjacency list, the first node of a row infects the rest.
#' * An edge that is marked as undirected becomes two, one each way, with the same weight. This
#'   holds for every edge of an undirected graph, and for rows that have `Undirected` in a column
#'   (as Gephi writes it), `FALSE` in a column `directed`, or `--` between their ends.
#'
#' A plain list that gives each undirected edge once has no such mark, so each edge would go one way
#' only. Such lists tend to form no cycle, and the message points that out.
#'
#' A function either respects a network's direction or refuses the network. In a directed network,
#' "degree" means out-degree.
#'
#' @section Repairs:
#' One message, of class `metastable_message_repair`, reports these repairs:
#' * Loops are dropped.
#' * If every pair is listed both ways with equal weights, each pair becomes one edge of that
#'   weight. Otherwise the rows of one pair are merged and their weights added: see `repeats`. In a
#'   directed network, only rows that point the same way are merged.
#' * An edge of weight zero is dropped, though its nodes stay. If every weight is missing, the
#'   network is unweighted, as it is if every weight is 1.
#' * Labels that differ only in spaces, in case, or in how a number is written (`1e+05` and
#'   `100000`) stay separate nodes, and are pointed out.
#'
#' The message also names the columns that were left out. It says where the weights came from,
#' unless that is an R object's column or attribute called `weight`.
#'
#' @section Limits:
#' A network may have up to 2,147,483,647 nodes and as many edges, within the memory limit of
#' [metastable-package]. It takes 8 bytes an edge, or 16 with weights.
#'
#' @param x One of:
#' * an igraph graph, with labels from the vertex attribute `name`, and weights from the edge
#'   attribute `weight` or `value`;
#' * a `network` object of statnet, likewise, or one of its edge lists, whose attribute `n` counts
#'   the nodes;
#' * a data frame with a row for each edge;
#' * a square adjacency matrix, from base R or of any class of the Matrix package, with labels from
#'   its row or column names, or a data frame whose rows and columns are named alike;
#' * a matrix with a row for each edge, which holds text, has two columns, or names its ends;
#' * a network, which is returned as it is unless `weights` or `directed` changes it.
#' @param weights `TRUE` to use weights where there are any, or `FALSE` to ignore them.
#' @param ... Must be empty: the arguments that follow need their names.
#' @param columns Which columns of a table hold `from`, `to`, `weight` and `layer`. Give their names
#'   or positions, as in `c(from = "caller", to = "called", weight = "minutes")`. Or list the roles
#'   in the order of the columns, with `NA` for one to skip: `c("layer", "from", "to", "weight")`.
#'   Where edges have attributes, as in a graph or a GML file, `c(weight = "minutes")` names the one
#'   that is the weight.
#' @param invalid_weights What to do about a negative, missing or infinite weight: `"error"`, or
#'   `"drop"` to leave out the edge. To keep such edges, set `weights = FALSE`.
#' @param coupling For a table whose `columns` name a `layer`. `NULL` merges the layers into one
#'   network. A number keeps them apart, and is the weight that joins a node's copies in different
#'   layers: see [net_multiplex()].
#' @param repeats What becomes of a pair that is listed more than once. `"merge"` makes it one edge.
#'   `"count"` does too, and takes the number of its rows as its weight, ignoring any other weights:
#'   use it for a list of contacts. In a directed network, each direction has its own count.
#' @param missing_ids What to do about an id that is `NA` or blank: `"error"`, or `"drop"` to leave
#'   out the edge. Its other end stays as a node.
#' @param directed `TRUE` keeps the direction of the edges, and `FALSE` drops it. `NULL` drops it
#'   too, with a message if `x` seems to be directed. If `x` is already a network of this package,
#'   `NULL` leaves it as it is.
#' @return A network: an object of class `metastable_net`.
#' @family ways to get a network
#' @examples
#' as_net(igraph::make_ring(10))
#'
#' calls <- data.frame(minutes = c(5, 2, 9), a = c("Ana", "Bo", "Bo"), b = c("Bo", "Cy", "Ana"))
#' as_net(calls, columns = c(from = "a", to = "b", weight = "minutes"))
#'
#' contacts <- data.frame(time = c(20, 40, 60), id1 = c(1, 1, 2), id2 = c(2, 2, 3))
#' edge_table(as_net(contacts, repeats = "count"))
#'
#' moves <- data.frame(to = c("B", "C", "A"), from = c("A", "B", "B"), weight = c(10, 4, 1))
#' edge_table(as_net(moves, directed = TRUE))
#' @export
as_net <- function(x, weights = TRUE, ..., columns = NULL, invalid_weights = "error",
                   coupling = NULL, repeats = "merge", missing_ids = "error", directed = NULL) {
  check_no_dots(...)
  check_given(x)
  weights <- check_flag(weights)
  coupling <- check_number(coupling, min = 0, null = TRUE)
  rules <- new_rules(invalid_weights, missing_ids, repeats, directed)
  convert_net(x, weights && repeats != "count", columns, rules, coupling,
    arg = "x", call = rlang::current_env()
  )
}

convert_net <- function(x, weights = TRUE, columns = NULL, rules = new_rules(), coupling = NULL,
                        arg, call) {
  # A result is a data frame too, and its first two columns would pass for edges.
  if (inherits(x, "metastable")) {
    refuse("{.arg {arg}} must be a network, but is a result: {describe_value(x)}.", call = call)
  }
  convert <- graph_converter(x)
  if (is.null(convert)) x <- by_content(x, columns, call)
  if (all(is.null(convert), is.data.frame(x))) {
    return(table_net(x, weights, columns, rules, coupling, call))
  }
  if (!is.null(coupling)) refuse("{.arg coupling} applies only to a table of edges.", call = call)
  if (!is.null(convert)) {
    return(convert(x, weights, columns, rules, call))
  }
  listing <- c("columns", "repeats")[c(!is.null(columns), rules$repeats == "count")]
  if (length(listing) > 0) {
    refuse("{.arg {listing[1]}} applies only to a table of edges or a graph.", call = call)
  }
  convert_net_or_matrix(x, weights, rules, arg, call)
}

# What lists no edges must be a network already, or a matrix.
convert_net_or_matrix <- function(x, weights, rules, arg, call) {
  if (inherits(x, "metastable_net")) {
    x <- check_net_fields(x, arg, call)
    if (is_temporal(x)) {
      return(changed_temporal(x, weights, rules$directed, call))
    }
    return(with_direction(if (weights) x else without_weights(x), rules$directed, arg, call))
  }
  if (is_any_matrix(x)) {
    return(matrix_net(x, weights, rules, call = call))
  }
  refuse(c(
    "{.arg {arg}} must be a network, a graph of igraph or statnet, a data frame of edges or an
     adjacency matrix, not {describe_value(x)}.",
    i = if (rlang::is_string(x)) "To read a file, use {.fn read_net}."
  ), call = call)
}

# A network with its direction dropped, or with each edge both ways. NULL leaves it as it is.
with_direction <- function(net, directed, arg, call) {
  if (is.null(directed) || directed == has_direction(net)) {
    return(net)
  }
  if (net$kind != "explicit") {
    refuse(c(
      "Only stored edges can have a direction, and {.arg {arg}} is an {net$kind} network.",
      i = if (net$kind == "implicit") "Make a small one explicit with {.fn net_explicit}."
    ), "unsupported", call = call)
  }
  edges <- if (directed) both_ways(net) else net
  changed <- build_net(edges$from, edges$to, edges$weight, net$labels, net$n_nodes,
    one_way = TRUE, rules = new_rules(directed = directed), call = call, adjacency = TRUE
  )
  changed$node_data <- net$node_data
  changed
}

# The ends and weights of a network's edges, with each undirected one listed both ways.
both_ways <- function(net) {
  if (has_direction(net)) {
    return(net[c("from", "to", "weight")])
  }
  list(from = c(net$from, net$to), to = c(net$to, net$from), weight = rep(net$weight, 2))
}

# The function that converts the graphs of another package, if `x` is one.
graph_converter <- function(x) {
  if (inherits(x, "igraph")) {
    igraph_net
  } else if (inherits(x, "network")) {
    statnet_net
  } else if (is_statnet_edgelist(x)) {
    statnet_edgelist_net
  }
}
