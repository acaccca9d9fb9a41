#' Convert an object to a network
#'
#' Every function that takes a network calls `as_net()` on it, so you need it only to set its
#' options, or to convert a large object once. A network is undirected and simple, may have
#' weights, and is plain R data that can be saved or sent to other processes.
#'
#' @section Repairs:
#' One message, of class `metastable_message_repair`, reports all of these.
#' * Directed edges become undirected, and loops are dropped.
#' * If every pair is listed both ways with equal weights, a pair is one edge of that weight.
#'   Otherwise repeated pairs add their weights, or merge if there are none.
#' * A weight of zero means no edge, though its nodes stay. If every weight is 1, the network is
#'   unweighted.
#'
#' @section Tables:
#' The ends are the columns called `from` and `to`, or `source` and `target`, or a like pair, in any
#' case; otherwise the first two. The weight is the column called `weight` or `value`, in any case.
#' Failing that, and unless `columns` is given, a numeric third column is the weight, provided it is
#' not called `id`, `key`, `layer`, `type`, `label`, `time`, `timestamp`, `date` or `year`.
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
#' * a data frame with a row for each edge;
#' * a square adjacency matrix, from base R or of any class of the Matrix package, with labels from
#'   its row or column names, or a data frame whose rows and columns are named alike;
#' * a character matrix, or a numeric one of two columns that is not square, with a row for each
#'   edge;
#' * a network, which is returned as it is.
#' @param weights `TRUE` to use weights where there are any, or `FALSE` to ignore them.
#' @param ... Must be empty: the arguments that follow need their names.
#' @param columns For a table, which columns hold `from`, `to`, `weight` and `layer`. Give names or
#'   positions, as in `c(from = "caller", to = "called", weight = "minutes")`, or the roles in the
#'   order of the columns, with `NA` for one to skip: `c("layer", "from", "to", "weight")`. For an
#'   igraph graph, `c(weight = "minutes")` names the edge attribute.
#' @param invalid_weights What to do about a negative, missing or infinite weight: `"error"`, or
#'   `"drop"` to leave out the edge.
#' @param coupling For a table whose `columns` name a `layer`: `NULL` merges the layers into one
#'   network, and a number keeps them apart and joins them with that weight, as [net_multiplex()]
#'   does.
#' @return A network: an object of class `metastable_net`.
#' @family ways to get a network
#' @examples
#' as_net(igraph::make_ring(10))
#'
#' calls <- data.frame(minutes = c(5, 2, 9), a = c("Ana", "Bo", "Bo"), b = c("Bo", "Cy", "Ana"))
#' as_net(calls, columns = c(from = "a", to = "b", weight = "minutes"))
#' @export
as_net <- function(x, weights = TRUE, ..., columns = NULL, invalid_weights = "error",
                   coupling = NULL) {
  check_given(x)
  check_flag(weights)
  check_no_dots(...)
  check_choice(invalid_weights, c("error", "drop"))
  check_number(coupling, min = 0, null = TRUE)
  convert_net(x, weights, columns, invalid_weights,
    coupling = coupling, arg = "x", call = rlang::current_env()
  )
}

# Its `...` go to `build_net()`.
convert_net <- function(x, weights = TRUE, columns = NULL, invalid_weights = "error", ...,
                        coupling = NULL, arg, call) {
  # A result is a data frame too, and its first two columns would pass for edges.
  if (inherits(x, "metastable")) {
    refuse("{.arg {arg}} must be a network, but is a result: {describe_value(x)}.", call = call)
  }
  x <- by_content(x, columns, call)
  if (is.data.frame(x)) {
    return(table_net(x, weights, columns, invalid_weights, ..., coupling = coupling, call = call))
  }
  if (!is.null(coupling)) refuse("{.arg coupling} applies only to a table of edges.", call = call)
  if (inherits(x, "igraph")) {
    return(igraph_net(x, weights, columns, invalid_weights, ..., call = call))
  }
  if (!is.null(columns)) {
    refuse("{.arg columns} applies only to a table of edges or an igraph graph.", call = call)
  }
  if (inherits(x, "metastable_net")) {
    x <- check_net_fields(x, arg, call)
    return(if (weights) x else without_weights(x))
  }
  if (is_any_matrix(x)) {
    return(matrix_net(x, weights, invalid_weights, ..., call = call))
  }
  refuse(c(
    "{.arg {arg}} must be a network, an igraph graph, a data frame of edges or an adjacency matrix,
     not {describe_value(x)}.",
    i = if (rlang::is_string(x)) "To read a file, use {.fn read_net}."
  ), call = call)
}

table_net <- function(x, weights = TRUE, columns = NULL, invalid_weights = "error",
                      place = function(i) paste("row", i), notes = character(), ...,
                      coupling = NULL, call) {
  chosen <- choose_columns(rlang::names2(x), vapply(x, is.numeric, NA), columns, weights, call)
  ids <- function(role) check_ids(x[[chosen[[role]]]], names(x)[chosen[[role]]], place, call)
  nodes <- index_nodes(ids("from"), ids("to"))
  weight <- if (!is.na(chosen$weight)) as_weights(x[[chosen$weight]], place, call)
  build_multiplex(nodes$from, nodes$to, weight, nodes$labels, length(nodes$labels),
    layer = if (!is.na(chosen$layer)) ids("layer"), coupling = coupling,
    invalid_weights = invalid_weights, place = place, notes = c(notes, chosen$notes), ...,
    call = call
  )
}

check_ids <- function(ids, column, place, call) {
  if (!is.atomic(ids) || NCOL(ids) != 1) {
    refuse("Column {.field {column}} must hold ids, not {describe_value(ids)}.", call = call)
  }
  if (anyNA(ids)) {
    refuse(
      "Column {.field {column}} has no id at {place(which(is.na(ids))[1])}. Fill it in or drop it.",
      call = call
    )
  }
  ids
}

# Numbers are often stored as text or as factors.
as_weights <- function(values, place, call) {
  if (is.factor(values)) values <- as.character(values)
  if (!typeof(values) %in% c("double", "integer", "logical", "character") || NCOL(values) != 1) {
    refuse("Weights must be numbers, not {describe_value(values)}.", call = call)
  }
  weight <- suppressWarnings(as.double(values))
  if (is.character(values) && anyNA(weight)) {
    text <- which(is.na(weight) & !trimws(values) %in% c(NA, "", "NA", "NaN", "nan"))
    if (length(text) > 0) {
      refuse(c(
        "The weight at {place(text[1])} is {.val {values[text[1]]}}, which is not a number.",
        i = "Mend it, or ignore all weights with {.code weights = FALSE}."
      ), call = call)
    }
  }
  weight
}
