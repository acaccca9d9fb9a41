#' Summarise a network
#'
#' One row of size, degree moments and mixing, with the columns of Table I of Costa and Ferreira.
#' Weights enter only `modularity`. `summary(net)` gives the same.
#'
#' In a directed network, "degree" means out-degree, and "component" means weak component, which
#' ignores direction. An undirected network has the same columns, so that rows bind: its in-degrees
#' are its degrees, and its strong components are its components.
#'
#' @param net A network of any kind, or anything that [as_net()] takes.
#' @param modularity If `TRUE`, also look for communities with [igraph::cluster_louvain()]. That is
#'   much slower, and random: use [set.seed()] to repeat it. It needs stored, undirected edges.
#' @param ... Must be empty.
#' @return A tibble of one row:
#' * `n_nodes`, `n_edges`: the numbers of nodes and edges. An annealed network has half the sum of
#'   its degrees as edges.
#' * `k_max`, `k_mean`, `k2_mean`: the largest degree, the mean degree and the mean squared degree.
#' * `assortativity`: Pearson's correlation of the degrees at the two ends of an edge. In a directed
#'   network these are the source's out-degree and the target's in-degree. It is 0 for an annealed
#'   network, and `NA` for an implicit one or where the degrees do not vary.
#' * `k_min`: the smallest degree.
#' * `n_components`, `n_largest`: the number of connected components, and of nodes in the largest;
#'   `NA` where no edges are stored.
#' * `weighted`: whether the edges have weights.
#' * `kind`: `"explicit"`, `"annealed"`, `"implicit"` or `"temporal"`.
#' * `directed`: whether the edges have a direction. A pair joined both ways is then two edges.
#' * `k_in_max`, `k_in_min`, `k2_in_mean`: the largest, the smallest and the mean squared in-degree.
#'   Its mean is `k_mean`.
#' * `k_in_out_mean`: the mean product of a node's in-degree and out-degree.
#' * `n_strong_components`, `n_largest_strong`: the number of strong components, in which all nodes
#'   can reach each other, and of nodes in the largest.
#' * `modularity`, on request: that of the communities found, a lower bound on the best.
#'
#' The edges of a temporal network are the pairs that ever meet. It has these columns too:
#' * `n_contacts`, `duration_mean`: the number of contacts and their mean length. Rows of one pair
#'   that follow one another without a break, and with the same weight, are one contact.
#' * `k_present`: the mean degree at a given moment.
#' * `period`, `step`, `unit`: see [net_temporal()]. `step` is `NA` unless times are whole steps.
#' @family descriptions of a network
#' @inherit net_multiplex references
#' @examples
#' net_summary(igraph::make_graph("Zachary"), modularity = TRUE)
#' @export
net_summary <- function(net, modularity = FALSE, ...) {
  check_no_dots(...)
  modularity <- check_flag(modularity)
  given <- check_net(net, setdiff(all_kinds, if (modularity) c("annealed", "implicit")))
  net <- averaged_net(given)
  directed <- has_direction(net)
  if (modularity && directed) {
    refuse(c(
      "{.arg modularity} is found for undirected networks only, and {.arg net} is directed.",
      i = "Drop its direction with {.code as_net(net, directed = FALSE)}."
    ), "unsupported")
  }
  counts <- degree_counts(net)
  inward <- if (directed) degree_counts(reversed_net(net)) else counts
  total <- function(power, of = counts) sum(of$count * of$degree^power)
  products <- if (directed) sum(as.double(node_degrees(net)) * in_degrees(net)) else total(2)
  sizes <- if (net$kind == "explicit") tabulate(node_components(net))
  strong <- if (directed) tabulate(node_components(net, strong = TRUE)) else sizes
  how_many <- function(sizes) if (is.null(sizes)) NA_integer_ else length(sizes)
  summary <- tibble::tibble(
    n_nodes = net$n_nodes, n_edges = total(1) / if (directed) 1 else 2, k_max = max(counts$degree),
    k_mean = total(1) / net$n_nodes, k2_mean = total(2) / net$n_nodes,
    assortativity = degree_assortativity(net, counts), k_min = min(counts$degree),
    n_components = how_many(sizes), n_largest = sizes[1] %||% NA_integer_,
    weighted = !is.null(net$weight), kind = given$kind, directed = directed,
    k_in_max = max(inward$degree), k_in_min = min(inward$degree),
    k2_in_mean = total(2, inward) / net$n_nodes, k_in_out_mean = products / net$n_nodes,
    n_strong_components = how_many(strong), n_largest_strong = strong[1] %||% NA_integer_
  )
  if (modularity) summary$modularity <- louvain_modularity(net)
  if (is_temporal(given)) summary <- with_contact_summary(summary, given)
  summary
}

with_contact_summary <- function(summary, net) {
  lengths <- net$contacts$end - net$contacts$start
  summary$weighted <- !is.null(net$contacts$weight)
  tibble::tibble(summary,
    n_contacts = as.double(length(lengths)), duration_mean = mean(lengths),
    k_present = sum(lengths) / net$period / net$n_nodes * if (has_direction(net)) 1 else 2,
    period = net$period, step = net[["step"]] %||% NA_real_, unit = net$unit %||% NA_character_
  )
}

#' @export
summary.metastable_net <- function(object, ...) net_summary(object, ...)

#' Tables of nodes and edges
#'
#' A network's nodes or edges as a tibble, under their own labels. `as_net(edge_table(net))` has the
#' same edges, but lacks any isolated nodes. A directed network needs `directed = TRUE` there.
#'
#' @param net A network, or anything that [as_net()] takes. It may not be implicit, and for
#'   `edge_table()` it may not be annealed.
#' @param ... Must be empty.
#' @return `node_table()` has a row for each node, in the network's order:
#' * `node`: its label, as text.
#' * `degree`, `strength`: the number of its edges, and the sum of their weights.
#' * `core`: the largest \eqn{k} for which it is in the \eqn{k}-core, ignoring weights.
#' * `component`: its connected component, numbered from the largest. Like `core`, it is `NA` in an
#'   annealed network.
#' * `layer` and `base_node` for [net_multiplex()], and `shell` for [net_bethe()].
#'
#' In a directed network `degree`, `strength` and `core` count the edges that leave a node, and
#' `component` is the weak one, which ignores direction. It has these columns too:
#' * `in_degree`, `out_degree`, `in_strength`, `out_strength`: the numbers and the summed weights of
#'   the edges that enter and that leave the node.
#' * `strong_component`: the set of nodes that it can both reach and be reached from, numbered from
#'   the largest.
#'
#' `edge_table()` has a row for each edge:
#' * `from`, `to`: the labels of its ends, the earlier node first, or the source if it is directed.
#' * `weight`: its weight, which is 1 in an unweighted network.
#'
#' For a temporal network it has a row for each contact instead, with its `start` and `end` in the
#' network's unit, counted from the start of the period. `node_table()` is then that of
#' [net_aggregate()].
#' @family descriptions of a network
#' @examples
#' net <- as_net(data.frame(from = c("a", "a", "b", "c"), to = c("b", "c", "c", "d"), weight = 1:4))
#' node_table(net)
#' edge_table(net)
#' @export
node_table <- function(net, ...) {
  check_no_dots(...)
  net <- averaged_net(check_net(net, stored_or_temporal_kinds))
  columns <- list(strength = as.double(net$degree), core = NA_integer_, component = NA_integer_)
  if (net$kind == "explicit") {
    check_memory(48 * net$n_nodes + 8 * length(net$from), "The table of nodes")
    columns <- list(
      strength = call_core(core_node_strengths(net)), core = call_core(core_core_numbers(net)),
      component = node_components(net)
    )
  }
  degree <- node_degrees(net)
  if (has_direction(net)) {
    columns <- c(columns, list(
      in_degree = in_degrees(net), out_degree = degree,
      in_strength = call_core(core_node_strengths(reversed_net(net))),
      out_strength = columns$strength, strong_component = node_components(net, strong = TRUE)
    ))
  }
  tibble::as_tibble(c(list(node = node_labels(net), degree = degree), columns, net$node_data))
}

#' @rdname node_table
#' @export
edge_table <- function(net, ...) {
  check_no_dots(...)
  net <- check_net(net, edge_kinds)
  bytes <- 64 * net$n_nodes + 24 * length(net$from) + 100 * length(net$contacts$edge)
  check_memory(bytes, "The table of edges")
  rows <- list(from = net$from, to = net$to, weight = edge_weights(net))
  if (is_temporal(net)) rows <- pick_rows(weighted_rows(net), order(net$contacts$start))
  rows[1:2] <- lapply(rows[1:2], \(node) net$labels[node] %||% as.character(node))
  tibble::new_tibble(rows, nrow = length(rows$from))
}

degree_assortativity <- function(net, counts, call = caller_env()) {
  if (net$kind == "explicit") {
    return(call_core(core_degree_assortativity(net), call))
  }
  if (net$kind == "annealed" && sum(counts$degree > 0) > 1) 0 else NA_real_
}

louvain_modularity <- function(net, call = caller_env()) {
  if (length(net$from) == 0) {
    return(NA_real_)
  }
  graph <- bare_igraph(net, call)
  communities <- igraph::cluster_louvain(graph, weights = net$weight)
  igraph::modularity(graph, igraph::membership(communities), weights = net$weight)
}
