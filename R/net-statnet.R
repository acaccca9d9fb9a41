# From statnet's `network` objects and edge lists.

statnet_net <- function(x, weights, columns, rules, call) {
  if (!requireNamespace("network", quietly = TRUE)) {
    refuse("Install the package {.pkg network} to convert its objects.", "unsupported", call = call)
  }
  parts <- tryCatch(statnet_parts(x), error = function(error) {
    refuse(c("The {.cls network} object cannot be converted.", x = "{conditionMessage(error)}"),
      call = call
    )
  })
  graph_net(parts$ends, parts$names, parts$n_nodes, parts$attributes, parts$directed,
    weights, columns, rules, call,
    notes = dropped(parts$unobserved, "edge", " that the object marks as missing")
  )
}

statnet_parts <- function(x) {
  if (network::is.hyper(x)) stop("It has hyperedges. Replace each with edges between pairs.")
  ends <- network::as.matrix.network.edgelist(x, na.rm = FALSE)
  attributes <- lapply(rlang::set_names(network::list.edge.attributes(x)), function(name) {
    values <- network::get.edge.attribute(x, name,
      unlist = FALSE, na.omit = FALSE, null.na = TRUE, deleted.edges.omit = TRUE
    )
    if (all(lengths(values) == 1)) unlist(values) else values
  })
  observed <- !(attributes[["na"]] %||% logical(nrow(ends))) %in% TRUE
  list(
    ends = ends[observed, 1:2, drop = FALSE], attributes = lapply(attributes, `[`, observed),
    names = network::network.vertex.names(x), n_nodes = network::network.size(x),
    directed = network::is.directed(x), unobserved = sum(!observed)
  )
}

# A table of numbered ends, and perhaps weights, whose attribute `n` counts the nodes.
is_statnet_edgelist <- function(x) {
  if (!(is.matrix(x) || is.data.frame(x)) || is.null(attr(x, "n", exact = TRUE))) {
    return(FALSE)
  }
  marked <- any(inherits(x, "edgelist"), !is.null(attr(x, "vnames", exact = TRUE)))
  ncol(x) >= 2 && any(marked, is.numeric(x) & ncol(x) <= 3)
}

statnet_edgelist_net <- function(x, weights, columns, rules, call) {
  n_nodes <- attr(x, "n", exact = TRUE)
  n_nodes <- check_number(n_nodes, min = 0, whole = TRUE, arg = "attr(x, \"n\")", call = call)
  check_net_size(n_nodes, nrow(x), call = call)
  values <- as.list(as.data.frame(if (is.matrix(x)) matrix(x, ncol = ncol(x)) else x))
  if (is.matrix(x) && ncol(x) == 3) {
    names(values)[3] <- "weight"
    # Weights that are text make the whole matrix text.
    if (is.character(x)) values[1:2] <- lapply(values[1:2], parse_exactly)
  }
  names <- attr(x, "vnames", exact = TRUE)
  ends <- c(values[[1]], values[[2]])
  numbered <- is.numeric(ends) && !anyNA(ends) && all(ends >= 1, ends <= n_nodes, ends %% 1 == 0)
  if (!(numbered || nrow(x) == 0) || !length(names) %in% c(0, n_nodes)) {
    refuse(c(
      "The edge list does not fit its attribute {.field n}, which counts {n_nodes} node{?s}.",
      i = "To read the rows as they are, remove it: {.code attr(x, \"n\") <- NULL}."
    ), call = call)
  }
  one_way <- Find(rlang::is_bool, attributes(x)["directed"], nomatch = NA)
  graph_net(
    matrix(as.integer(ends), ncol = 2), names, n_nodes, values[-(1:2)],
    one_way, weights, columns, rules, call
  )
}
