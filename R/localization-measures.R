#' Inverse participation ratio
#'
#' How few nodes carry the activity. With \eqn{\phi} the vector of activities scaled to unit length
#' (the normalized activity vector, or NAV), the inverse participation ratio is
#' \eqn{\sum_i \phi_i^4}. It is \eqn{1 / m} if \eqn{m} nodes share the activity equally.
#'
#' Noise inflates the ratio of a finite simulation. [simulate_qs()] corrects for that, and `ipr()`
#' returns its corrected value and error.
#'
#' @param x The activities of nodes, as one of:
#' * rows from [mean_field()], [eigen_modes()] or `simulate_qs(activity = TRUE)`, each a case;
#' * a numeric vector, named by node if you wish, on any scale;
#' * a data frame with a row for each `node`, and its `phi` or `rho`.
#'
#' Signs are ignored.
#' @param side `"reached"` or `"spread"`: which vector to measure, if `x` holds the [eigen_modes()]
#'   of a directed network.
#' @param ... Must be empty.
#' @return A tibble of class `metastable_ipr`, with a row for each case. After the columns of `x`
#'   that describe the case, such as `n_nodes`, `lambda` and `source`, come:
#' * `ipr`, `ipr_se`: the ratio, `NA` if no node is active, and its standard error, which is `NA`
#'   for activities of your own.
#' * `n_effective`: `1 / ipr`, the number of nodes that take part.
#' @references Silva and Ferreira (2021), Dissecting localization phenomena of dynamical processes
#'   on networks. *Journal of Physics: Complexity*.
#' @family localization measures
#' @examples
#' ipr(c(1, 1, 0, 0))
#'
#' star <- mean_field(net_star(100), lambda = c(0.05, 0.1, 0.2), self_activation = 0.01)
#' ipr(star)
#' @export
ipr <- function(x, side = "reached", ...) {
  check_no_dots(...)
  cases <- activity_cases(x, side)
  given <- if (is.data.frame(x) && nrow(x) == length(cases$nodes)) x
  value <- (if (side == "reached") given[["ipr"]]) %||% vapply(cases$nodes, function(nodes) {
    if (has_activity(nodes)) unit_ipr(nodes$phi) else NA_real_
  }, 1)
  exact <- "eigenvector" %in% names(given)
  se <- given[["ipr_se"]] %||% rep(if (exact) 0 else NA_real_, length(value))
  keys <- cases$keys[setdiff(names(cases$keys), "n_effective")]
  new_result(c(keys, list(ipr = value, ipr_se = se, n_effective = 1 / value)), "ipr")
}

#' Distribution of the activities of nodes
#'
#' The density and the tail of the components of the normalized activity vector \eqn{\phi} (see
#' [ipr()]). Where the inverse participation ratio says how strong localization is, these say where
#' it is: each shell around a hub makes a peak in the density, and a plateau in the tail.
#'
#' With `nodes`, only those are counted, but \eqn{\phi} is still scaled over the whole network, and
#' fractions are still of all its nodes. So the curve of a subset meets the full curve wherever the
#' subset accounts for it. Nodes with no activity fall in no bin, and cases with none are left out.
#'
#' @inheritParams ipr
#' @param nodes The labels of the nodes to count, such as those from [top_core()], or `NULL` for
#'   all.
#' @param bins A whole number: how many bins, of equal width in \eqn{\log \phi}, span each case.
#' @param width `NULL`, or a positive number for bins of that width in \eqn{\phi} instead. Silva
#'   and Ferreira use `1 / n_nodes`.
#' @param ... Must be empty.
#' @return A tibble of class `metastable_nav`, with a row for each case and occupied bin. After the
#'   columns that describe the case come:
#' * `n_selected`: the number of nodes counted.
#' * `phi`, `count`: the mean component in the bin, and the number of nodes in it.
#' * `phi_min`, `phi_max`: the edges of the bin, which includes the lower one.
#' * `density`: `count / n_nodes` over the width of the bin.
#' * `tail`: the fraction of nodes whose component is at least `phi_min`.
#' @inherit ipr references
#' @family localization measures
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' state <- mean_field(karate, lambda = 0.2)
#' nav_distribution(state, bins = 5)
#' nav_distribution(state, nodes = top_core(karate), bins = 5)
#' @export
nav_distribution <- function(x, nodes = NULL, bins = 100, width = NULL, side = "reached", ...) {
  check_no_dots(...)
  cases <- activity_cases(x, side)
  bins <- check_number(bins, min = 1, max = 1e9, whole = TRUE)
  width <- check_number(width, min = 1e-12, null = TRUE)

  call <- rlang::current_env()
  measure_cases(cases, kind = "nav", function(table) {
    phi <- sorted_components(table, nodes, call)
    binned <- bin_components(phi[phi > 0], bins, width)
    c(list(n_selected = rep(length(phi), length(binned$count))), binned, list(
      density = binned$count / nrow(table) / (binned$phi_max - binned$phi_min),
      tail = rev(cumsum(rev(binned$count))) / nrow(table)
    ))
  })
}

# The occupied bins of a rising, positive `phi`.
bin_components <- function(phi, bins, width) {
  if (is.null(width)) {
    # The margin keeps the extremes inside, and gives equal components a bin of some width.
    ends <- log(phi[c(1, max(length(phi), 1))]) + c(-1e-3, 1e-3)
    step <- diff(ends) / bins
    index <- floor((log(phi) - ends[1]) / step)
    edge <- function(index) exp(ends[1] + index * step)
  } else {
    index <- floor(phi / width)
    edge <- function(index) index * width
  }
  runs <- rle(index)
  sums <- rowsum(phi, rep(seq_along(runs$lengths), runs$lengths))
  list(
    phi = c(sums) / runs$lengths, count = runs$lengths, phi_min = edge(runs$values),
    phi_max = edge(runs$values + 1)
  )
}

#' Fractional averages of activity
#'
#' The shares of the prevalence and of the inverse participation ratio that come from nodes whose
#' component of the normalized activity vector is at most \eqn{\phi} (Silva and Ferreira, Eq. 28).
#' If the share of the prevalence is near 1 while that of the ratio is still near 0, then a few
#' nodes make the activity look localized, and all the others carry the prevalence.
#'
#' @inheritParams nav_distribution
#' @param ... Must be empty.
#' @return A tibble of class `metastable_fractions`, with a row for each case and distinct
#'   component. Cases with no activity are left out. After the columns that describe the case come:
#' * `n_selected`: the number of nodes counted.
#' * `phi`: the component, rising.
#' * `zeta_nodes`, `zeta_rho`, `zeta_ipr`: the shares of the nodes, of the prevalence and of the
#'   ratio. They are shares of the whole network's, so with `nodes` they end below 1.
#' @inherit ipr references
#' @family localization measures
#' @examples
#' fractional_averages(eigen_modes(net_star(9)))
#' @export
fractional_averages <- function(x, nodes = NULL, side = "reached", ...) {
  check_no_dots(...)
  call <- rlang::current_env()
  measure_cases(activity_cases(x, side), kind = "fractions", function(table) {
    phi <- sorted_components(table, nodes, call)
    # Components that differ only by rounding, as those of a star's leaves may, count as one.
    last <- which(c(diff(phi) > 1e-12 * phi[-1], TRUE))
    list(
      n_selected = rep(length(phi), length(last)), phi = phi[last], zeta_nodes = last / nrow(table),
      zeta_rho = cumsum(phi)[last] / sum(abs(table$phi)),
      zeta_ipr = cumsum((phi * phi)^2)[last] / unit_ipr(table$phi)
    )
  })
}

#' Compare two patterns of activity node by node
#'
#' Sets the normalized activity vectors (see [ipr()]) of two cases side by side, such as a theory's
#' and a simulation's. Its [autoplot()] is the binned scatter plot of Silva and Ferreira's Fig. 9.
#'
#' @param x,y One case each, in any form that [ipr()] takes. Nodes are matched by label, or by
#'   position if either is a vector without names.
#' @param ... Must be empty.
#' @return A tibble of class `metastable_comparison`, with a row for each `node`: its `degree`, if
#'   known, the magnitudes `phi_x` and `phi_y` of its components, and their `ratio`,
#'   `phi_y / phi_x`.
#' @inherit ipr references
#' @family localization measures
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' compare_activity(eigen_modes(karate), mean_field(karate, lambda = 0.3))
#' @export
compare_activity <- function(x, y, ...) {
  check_no_dots(...)
  first <- check_one_case(activity_cases(x), "x")
  second <- check_one_case(activity_cases(y), "y")
  a <- first$nodes[[1]]
  b <- second$nodes[[1]]
  if (nrow(a) != nrow(b)) {
    refuse("{.arg x} and {.arg y} must have the same nodes, but have {nrow(a)} and {nrow(b)}.")
  }
  if (first$unnamed) a$node <- b$node
  if (!second$unnamed && !identical(a$node, b$node)) {
    at <- match(a$node, b$node)
    if (anyNA(at)) {
      refuse("{.arg x} has the node {.val {a$node[is.na(at)][1]}}, which {.arg y} lacks.")
    }
    b <- b[at, ]
  }
  new_result(list(
    node = a$node, degree = if (anyNA(a$degree)) b$degree else a$degree, phi_x = abs(a$phi),
    phi_y = abs(b$phi), ratio = abs(b$phi / a$phi)
  ), "comparison")
}

check_one_case <- function(cases, arg, call = caller_env()) {
  if (length(cases$nodes) != 1) {
    refuse("{.arg {arg}} must be one case, not {length(cases$nodes)}: choose one of its rows.",
      call = call
    )
  }
  if (!has_activity(cases$nodes[[1]])) refuse("{.arg {arg}} has no active node.", call = call)
  cases
}

#' The innermost core of a network
#'
#' The nodes of the highest \eqn{k}-core: what is left last when nodes of ever larger degree are
#' peeled away. On power-law networks with an exponent below 5/2, these nodes and their neighbours
#' make the tail of the [nav_distribution()] of SIS at its threshold. Weights play no part.
#'
#' @param net An undirected network, or anything that [as_net()] takes.
#' @param neighbours `TRUE` or `FALSE`: whether to add the nodes that have an edge into the core.
#' @param ... Must be empty.
#' @return The labels of the nodes, as a character vector in the network's order.
#' @family localization measures
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' top_core(karate)
#' top_core(karate, neighbours = TRUE)
#' @export
top_core <- function(net, neighbours = FALSE, ...) {
  check_no_dots(...)
  net <- check_net(net)
  neighbours <- check_flag(neighbours)

  core <- node_table(net)$core
  chosen <- core == max(core)
  if (neighbours) chosen[c(net$to[chosen[net$from]], net$from[chosen[net$to]])] <- TRUE
  node_labels(net)[chosen]
}
