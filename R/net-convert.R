#' Convert an object to a network
#'
#' Every function that takes a network calls `as_net()` on it, so you need it only to set its
#' options, or to convert a large object once. A network is simple, may have weights and a
#' direction, and is plain R data that can be saved or sent to other processes. To keep the times of
#' contacts, use [net_temporal()].
#'
#' @section Repairs:
#' One message, of class `metastable_message_repair`, reports all of these. It also names the
#' columns that were left out, and says where weights were found, unless that is a column or an
#' attribute called `weight` in an R object.
#' * Directed edges become undirected, unless `directed = TRUE`. Loops are dropped.
#' * If every pair is listed both ways with equal weights, a pair is one edge of that weight.
#'   Otherwise repeated pairs add their weights, or merge if there are none. See `repeats`. In a
#'   directed network the two ways are two edges, and only rows that point the same way are repeats.
#' * A weight of zero means no edge, though its nodes stay. If every weight is 1, or every weight is
#'   missing, the network is unweighted.
#' * Labels that differ only in spaces, in case or in how a number is written, as `1e+05` and
#'   `100000` do, stay apart and are pointed out.
#'
#' @section Direction:
#' With `directed = TRUE`, infection passes along an edge only from its source to its target.
#' * In a table the names tell which end is the source, wherever it stands: `from`, `source`,
#'   `sender`, `caller`, `origin`, `infector`, `seller`, `citing`, `follower`, `tail` and their
#'   like. Otherwise it is the first. `columns` overrules both, so it can turn all edges round.
#' * In a matrix the row's node infects the column's, unless the two dimensions are named the other
#'   way, as by `table(to, from)` or by `to/from` in the corner of a file. In an adjacency list the
#'   first node of a row infects the rest.
#' * An edge that the input marks as undirected becomes two, one each way, with the same weight. So
#'   do those of an undirected graph or network, and the rows of a table that have `Undirected` in a
#'   column, as Gephi writes it, `FALSE` in a column `directed`, or `--` between their ends.
#' * A plain list that gives each undirected edge once has no such mark, and is taken as it stands.
#'   The message points out ten or more such edges that form no cycle, as is usual for these lists.
#'
#' A directed network stays directed in every function, or is refused by one that is defined only
#' for undirected networks. Its plain `degree` is the out-degree.
#'
#' @section Tables:
#' Unless `columns` says which they are, the two ends are chosen on evidence:
#' 1. Times and dates are set aside, known by their class, their form or a name such as `time`, `t`,
#'    `day` or `onset`. So are row names and the edges' own ids.
#' 2. Names decide, in any case: `from` and `to`, `source` and `target`, `sender` and `recipient`,
#'    `caller` and `callee`, `tail` and `head`, `id1` and `id2`, `from_farm` and `to_farm`, and
#'    their like.
#' 3. Otherwise the first two columns are the ends, unless another pair shares far more of its ids,
#'    as in `time node node`.
#'
#' The weight is the column called `weight` or `value`, in any case. Failing that, and unless
#' `columns` is given, a numeric third column is the weight. It is left out if its name marks it as
#' a time, an id or a category, if it holds years or Unix times, or if it rises while pairs repeat.
#'
#' Where the evidence is weak, the error gives the `columns` for each reading. A long table is
#' judged by about 5,000 rows from all its parts. Small whole numbers without names may be times as
#' well as ids or weights, and do not always show which: in a script, give `columns`.
#'
#' Ids are labels, kept as text: the edges `10, 20` and `20, 5000000000` make three nodes. Nodes are
#' in numerical order if every id is a whole number, and otherwise in order of appearance.
#'
#' @section Limits:
#' At most 2,147,483,647 nodes and as many edges, within the memory limit of [metastable-package].
#' A network takes 8 bytes an edge, or 16 with weights.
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
#' @param columns For a table, which columns hold `from`, `to`, `weight` and `layer`. Give names or
#'   positions, as in `c(from = "caller", to = "called", weight = "minutes")`, or the roles in the
#'   order of the columns, with `NA` for one to skip: `c("layer", "from", "to", "weight")`. For a
#'   graph, `c(weight = "minutes")` names the edge attribute.
#' @param invalid_weights What to do about a negative, missing or infinite weight: `"error"`, or
#'   `"drop"` to leave out the edge. To keep such edges, set `weights = FALSE`.
#' @param coupling For a table whose `columns` name a `layer`: `NULL` merges the layers into one
#'   network, and a number keeps them apart and joins them with that weight, as [net_multiplex()]
#'   does.
#' @param repeats What a pair that is listed more than once becomes: `"merge"` makes it one edge,
#'   and `"count"` also makes the number of its rows, in either direction, the weight, in place of
#'   any other. In a directed network each way has its own count. Use `"count"` for a list of
#'   contacts.
#' @param missing_ids What to do about an id that is `NA` or blank: `"error"`, or `"drop"` to leave
#'   out the edge. Its other end stays as a node.
#' @param directed `TRUE` keeps the direction of the edges, and `FALSE` drops it. `NULL` drops it
#'   too, with a message if `x` shows signs of one, but leaves a network of this package as it is.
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
