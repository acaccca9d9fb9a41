#' Spectral summary of a network
#'
#' One row of Table I of Goltsev et al.: the moments of the degrees beside the top of the spectrum.
#'
#' `k_localized` solves \eqn{q / \sqrt{q - B} = \Lambda_1}{q / sqrt(q - B) = eigenvalue} (their
#' Eq. 15), with the branching number \eqn{B} = `k2_mean / k_mean - 1`. A hub of larger degree
#' would carry a mode above the present top one. If the top mode already sits on a hub, it comes
#' out near that hub's degree.
#'
#' On a directed network \eqn{f} says who is reached, and `ipr_spread` is added for the vector
#' \eqn{g} that says who spreads (see [eigen_modes()]). `eigenvalue_2` is a real part, `alpha_1` is
#' \eqn{\sum_i f_i \sum_i g_i f_i / (N \sum_i g_i f_i^2)}, and `lower_bound` and `k_localized` are
#' `NA`.
#'
#' @inheritParams eigen_modes
#' @param ... Must be empty.
#' @return A tibble with one row:
#' * `weighted`, `n_nodes`, `n_edges`, `k_max`, `k_mean`, `k2_mean`, `assortativity`: as in
#'   [net_summary()]. Degrees count edges, whatever their weights.
#' * `eigenvalue`, `eigenvalue_2`: the two largest eigenvalues.
#' * `ipr`: the inverse participation ratio of the top eigenvector \eqn{f}.
#' * `alpha_1`: \eqn{\sum_i f_i / (N \sum_i f_i^3)} (Eq. 5). Just above the threshold of quenched
#'   mean field, `rho` is `alpha_1 * (lambda * eigenvalue - 1)`.
#' * `lower_bound`: the bound on `eigenvalue` from the degrees and their correlation (Eq. 9). `NA`
#'   on a weighted network, for which [spectral_bounds()] gives bounds.
#' * `k_localized`: the degree at which a hub would localize the top mode. `NA` on a weighted
#'   network, and where Eq. 15 has no solution.
#' * `converged`: whether both eigenvalues converged.
#' @inherit eigen_modes references
#' @family spectral theory
#' @examples
#' spectral_summary(igraph::make_graph("Zachary"))
#' @export
spectral_summary <- function(net, threads = getOption("metastable.threads", 2), ...) {
  check_no_dots(...)
  net <- check_net(net, stored_kinds)
  threads <- check_threads(threads)
  k <- min(2, net$n_nodes)
  check_mode_count(k, net)

  modes <- find_modes(net, k, threads)
  top <- modes$vector[[1]]
  weighted <- !is.null(net$weight)
  degrees <- net_summary(net)[
    c("n_nodes", "n_edges", "k_max", "k_mean", "k2_mean", "assortativity")
  ]
  plain <- !weighted && !has_direction(net)
  bounds <- if (plain) call_core(core_spectral_bounds(node_contacts(net), 1, threads))
  branching <- degrees$k2_mean / degrees$k_mean - 1
  spread <- modes$spread[[1]] %||% top
  overlap <- sum(spread * top)
  value <- Re(modes$value)
  tibble::tibble(
    weighted = weighted, degrees, eigenvalue = value[1], eigenvalue_2 = value[2],
    ipr = unit_ipr(top), ipr_spread = if (has_direction(net)) unit_ipr(spread),
    alpha_1 = if (isTRUE(overlap > 0)) mean(top) * overlap / sum(spread * top^2) else NA_real_,
    lower_bound = if (plain) bounds$bound[2] else NA_real_,
    k_localized = if (plain) localizing_degree(value[1], branching) else NA_real_,
    converged = all(modes$converged)
  )
}

# The root of q / sqrt(q - branching) = eigenvalue whose mode decays away from the hub.
localizing_degree <- function(eigenvalue, branching) {
  discriminant <- eigenvalue^2 - 4 * branching
  if (isTRUE(discriminant >= 0)) eigenvalue * (eigenvalue + sqrt(discriminant)) / 2 else NA_real_
}

#' Iterated lower bounds on the top eigenvalue
#'
#' Multiplies a uniform vector by the weighted adjacency matrix again and again, and gives the
#' Rayleigh quotient and the inverse participation ratio of each iterate (Goltsev et al., Eqs. 7
#' and 8). Iteration 0 gives the mean strength, and iteration 1 the bound of Eq. 9. A delocalized
#' top mode is reached in a few iterations, and a localized one in many.
#'
#' On a bipartite network, such as a tree, the iterates alternate between two vectors: the bounds
#' hold, but need not tend to the eigenvalue.
#'
#' @inheritParams eigen_modes
#' @param net An undirected network, or anything that [as_net()] takes. It may be annealed.
#' @param iterations A whole number up to 1e6: how many times to multiply.
#' @param ... Must be empty.
#' @return A tibble of class `metastable_bounds`, with a row for each `iteration` from 0, and
#'   `n_nodes`, the `lower_bound` on the top eigenvalue and the `ipr` of the iterate.
#' @inherit eigen_modes references
#' @family spectral theory
#' @examples
#' spectral_bounds(igraph::make_graph("Zachary"), iterations = 5)
#' @export
spectral_bounds <- function(net, iterations = 20, threads = getOption("metastable.threads", 2),
                            ...) {
  check_no_dots(...)
  net <- check_net(net, c("explicit", "annealed"))
  iterations <- check_number(iterations, min = 0, max = 1e6, whole = TRUE)
  threads <- check_threads(threads)

  found <- call_core(core_spectral_bounds(node_contacts(in_weight_units(net)), iterations, threads))
  new_result(list(
    n_nodes = rep(net$n_nodes, iterations + 1), iteration = 0:iterations,
    lower_bound = found$bound * weight_unit(net), ipr = found$ipr
  ), "bounds")
}
