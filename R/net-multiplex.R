#' Multiplex networks
#'
#' Stacks networks as the layers of one weighted network. Nodes are matched across layers by their
#' labels. Each gets a copy in every layer, also where it has no edges, and every two of its copies
#' are joined with weight `coupling`. Infection thus crosses layers at rate
#' \eqn{\eta = \lambda \times}{eta = lambda *} `coupling`, and all that works on a weighted network
#' works on the result. If any layer is directed, so is the result: the edges of the other layers,
#' and those between copies, then go both ways.
#'
#' The copy of node `a` in layer `work` is labelled `a@@work`. [node_table()] gives each copy's
#' `layer` and `base_node`; its degree counts the edges to its other copies. For a table of edges
#' with a column of layers, see `columns` and `coupling` in [as_net()].
#'
#' @inheritSection as_net Limits
#' @param layers A list of networks, or of anything that [as_net()] takes. Its names name the
#'   layers, which are otherwise numbered.
#' @param coupling A number of at least 0: the weight between copies of a node. With 0 the layers
#'   are not joined.
#' @param ... Must be empty.
#' @return A network with a node for each node and layer, ordered by layer.
#' @family derived networks
#' @references Costa and Ferreira (2021). Simple quasistationary method for simulations of epidemic
#'   processes with localized states.
#' @examples
#' set.seed(1)
#' layers <- lapply(c(2.3, 2.6, 2.9), \(gamma) net_power_law(1000, gamma))
#' net <- net_multiplex(layers, coupling = 0.002)
#' node_table(net)
#' @export
net_multiplex <- function(layers, coupling, ...) {
  check_no_dots(...)
  call <- rlang::current_env()
  check_given(layers)
  if (!rlang::is_bare_list(layers) || length(layers) == 0) {
    refuse("{.arg layers} must be a list of networks, not {describe_value(layers)}.")
  }
  coupling <- check_number(coupling, min = 0)
  name <- ifelse(nzchar(rlang::names2(layers)), rlang::names2(layers), seq_along(layers))
  if (anyDuplicated(name)) {
    refuse("Two {.arg layers} are named {.val {name[anyDuplicated(name)]}}. Rename one.")
  }
  layers <- lapply(seq_along(layers), function(i) {
    check_net(layers[[i]], c("explicit", "directed"), call, arg = paste0("layers[[", i, "]]"))
  })
  directed <- any(vapply(layers, has_direction, NA))
  layers <- lapply(layers, with_direction, directed, "layers", call)
  gather <- function(column) unlist(lapply(layers, column))
  labels <- unique(gather(node_labels))
  sizes <- gather(function(layer) length(layer$from))
  build_multiplex(
    gather(function(layer) match(node_labels(layer), labels)[layer$from]),
    gather(function(layer) match(node_labels(layer), labels)[layer$to]),
    gather(edge_weights), labels, length(labels),
    layer = factor(name, levels = name)[rep.int(seq_along(name), sizes)], coupling = coupling,
    rules = new_rules(directed = directed), one_way = directed, call = call
  )
}

# `build_net()` for edges that may each have a `layer`: an id, or a factor whose levels are the
# layers. They are merged if `coupling` is NULL. `from` and `to` index the nodes of one layer.
build_multiplex <- function(from, to, weight = NULL, labels = NULL, n_nodes, layer, coupling = NULL,
                            notes = character(), ..., call) {
  if (is.null(layer) && !is.null(coupling)) {
    refuse("{.arg coupling} needs a {.field layer} among {.arg columns}.", call = call)
  }
  if (is.null(coupling)) {
    count <- length(unique(layer))
    merged <- if (count > 1) paste("Merged", count, "layers; give `coupling` to keep them apart.")
    return(build_net(from, to, weight, labels, n_nodes, notes = c(notes, merged), ..., call = call))
  }
  if (!is.factor(layer)) {
    index <- index_nodes(layer, layer[0])
    layer <- structure(index$from, levels = index$labels, class = "factor")
  }
  n_copies <- as.double(n_nodes) * nlevels(layer)
  n_edges <- length(from) + (coupling > 0) * n_copies * (nlevels(layer) - 1) / 2
  check_net_size(n_copies, n_edges, 100 * n_copies + 64 * n_edges, call)
  offset <- (as.integer(layer) - 1L) * as.integer(n_nodes)
  stacked <- build_net(from + offset, to + offset, weight, NULL, n_copies,
    notes = notes, ..., call = call
  )
  couple_layers(stacked, labels %||% as.character(seq_len(n_nodes)), levels(layer), coupling, call)
}

# Joins and labels the copies of each node in a network of layers that lie side by side.
couple_layers <- function(stacked, labels, layers, coupling, call) {
  n <- length(labels)
  directed <- has_direction(stacked)
  pairs <- net_complete(if (coupling > 0) length(layers) else 1)
  if (directed) pairs <- both_ways(pairs)
  copies <- function(layer) rep((layer - 1L) * n, each = n) + seq_len(n)
  node_data <- list(
    layer = factor(layers, levels = layers)[rep(seq_along(layers), each = n)],
    base_node = rep(labels, length(layers))
  )
  net <- build_net(
    c(stacked$from, copies(pairs$from)), c(stacked$to, copies(pairs$to)),
    c(edge_weights(stacked), rep(coupling, n * length(pairs$from))),
    paste0(node_data$base_node, "@", node_data$layer), stacked$n_nodes,
    rules = new_rules(directed = directed), one_way = directed, call = call
  )
  net$node_data <- node_data
  net
}
