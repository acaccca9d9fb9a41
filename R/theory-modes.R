#' Top eigenvalues and eigenvectors of a network
#'
#' The `k` algebraically largest eigenvalues of the weighted adjacency matrix, each as often as it
#' is repeated, with their eigenvectors and how localized those are. In quenched mean field the
#' first eigenvalue sets the epidemic threshold, and its vector is the pattern of activity there.
#'
#' The method is Lanczos's, with thick restarts. It stores no matrix, and about `3 * k + 17`
#' numbers for each node. It uses none of R's random numbers. It converges slowly where the top
#' eigenvalues crowd together, as on a long path or a large lattice; a mode that has not converged
#' is returned as it stands, with `converged = FALSE` and a warning.
#'
#' Any `k` works on up to 5,000 nodes, and `k` up to 500 beyond that. Where `k` is a tenth of the
#' nodes or more, the whole spectrum is found, at a cost that grows as the cube of the nodes.
#'
#' An annealed network has the matrix \eqn{k_i k_j / (N \langle k \rangle)}{k_i k_j / (N <k>)},
#' whose only nonzero eigenvalue is \eqn{\langle k^2 \rangle / \langle k \rangle}{<k^2> / <k>}.
#'
#' @section Repeated eigenvalues:
#' The vectors of a repeated eigenvalue are one orthonormal basis among many, and so their `ipr`
#' and `node` are arbitrary. A warning says when the top eigenvalue is repeated. With `k = 1` it
#' detects separate components that tie; with more it also detects a tie, to within `tolerance`,
#' inside one component, such as that of two equal hubs far apart.
#'
#' @param net A network, or anything that [as_net()] takes. It may be annealed.
#' @param k A whole number: how many modes.
#' @param tolerance A number from 1e-14 to 1e-3: the residual to reach, as a fraction of the top
#'   eigenvalue. The error of a vector is about its residual over the gap to the next eigenvalue,
#'   and components smaller than that are noise.
#' @param max_iterations A whole number: the most products with the matrix in one search. Each
#'   further copy of a repeated eigenvalue takes another search.
#' @param threads A whole number: how many threads to use. Results do not depend on it.
#' @return A tibble of class `metastable_modes`, with a row for each mode:
#' * `n_nodes`, `mode`: the size of the network, and the rank of the eigenvalue.
#' * `eigenvalue`: \eqn{\Lambda}.
#' * `ipr`: the inverse participation ratio \eqn{\sum_i f_i^4} of the unit eigenvector \eqn{f}.
#' * `node`, `degree`: the label and degree of the node on which \eqn{|f_i|} is largest.
#' * `residual`: the length of \eqn{A f - \Lambda f}, computed from the returned vector.
#' * `converged`: whether the solver reached `tolerance`.
#' * `eigenvector`: a list of tibbles with `node`, `degree` and the component `phi`, signed so
#'   that the largest is positive.
#' @references Goltsev, Dorogovtsev, Oliveira and Mendes (2012), Localization and spreading of
#'   diseases in complex networks. *Physical Review Letters* 109, 128702.
#' @family spectral theory
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' modes <- eigen_modes(karate, k = 4)
#' modes
#' modes$eigenvector[[1]]
#' @export
eigen_modes <- function(net, k = 1, tolerance = 1e-12, max_iterations = 20000,
                        threads = getOption("metastable.threads", 2)) {
  net <- check_net(net, c("explicit", "annealed"))
  check_mode_count(k, net)
  check_tolerance(tolerance)
  check_number(max_iterations, min = 1, whole = TRUE)
  check_threads(threads)

  modes <- find_modes(net, k, threads, tolerance, max_iterations)
  nodes <- list(node = node_labels(net), degree = node_degrees(net))
  centre <- vapply(modes$vector, which.max, 1L)
  new_result(list(
    n_nodes = rep(net$n_nodes, k), mode = seq_len(k), eigenvalue = modes$value,
    ipr = vapply(modes$vector, unit_ipr, 1), node = nodes$node[centre],
    degree = nodes$degree[centre], residual = modes$residual, converged = modes$converged,
    eigenvector = lapply(modes$vector, function(phi) tibble::new_tibble(c(nodes, list(phi = phi))))
  ), "modes")
}

max_dense_nodes <- 5000
max_sparse_modes <- 500

is_dense_problem <- function(net, k) {
  k > 1 && net$n_nodes <= max_dense_nodes && net$n_nodes <= max(10 * k, 50)
}

check_mode_count <- function(k, net, arg = caller_arg(k), call = caller_env()) {
  check_number(k, min = 1, max = net$n_nodes, whole = TRUE, arg = arg, call = call)
  if (k > max_sparse_modes && net$n_nodes > max_dense_nodes) {
    refuse(
      "{.arg {arg}} can be at most {max_sparse_modes} on more than {max_dense_nodes} nodes.",
      "limit",
      call = call
    )
  }
  columns <- if (is_dense_problem(net, k)) 5 * net$n_nodes else 3 * k + 20
  check_memory(8 * net$n_nodes * columns + 24 * length(net$from),
    paste("Finding", counted(k, "mode")),
    call = call
  )
}

# The core's list of `value`, `vector`, `residual` and `converged`, after the warnings it calls for.
find_modes <- function(net, k, threads, tolerance = 1e-12, max_iterations = 20000,
                       call = caller_env()) {
  contacts <- node_contacts(in_weight_units(net))
  modes <- call_core(
    core_eigen_modes(contacts, k, is_dense_problem(net, k), tolerance, max_iterations, threads),
    call
  )
  modes$value <- modes$value * weight_unit(net)
  modes$residual <- modes$residual * weight_unit(net)
  tied <- k > 1 && modes$value[1] - modes$value[2] <= 2 * tolerance * modes$value[1]
  if (!all(modes$converged)) {
    caution(c(
      "{sum(!modes$converged)} of {k} mode{?s} did not converge in {max_iterations} iteration{?s}.",
      i = "The largest residual is {signif(max(modes$residual), 2)}.",
      i = "In {.fn eigen_modes}, raise {.arg max_iterations} or {.arg tolerance}."
    ), "unconverged")
  } else if (tied || modes$components > 1) {
    caution(c(
      "The top mode is degenerate: the eigenvalue {signif(modes$value[1], 7)} is repeated.",
      i = "Its eigenvector, and so its IPR, is one choice among many.",
      i = "If the network has several components, take them one at a time."
    ), "degenerate")
  }
  modes
}

# The IPR of a vector of unit length.
unit_ipr <- function(phi) sum((phi * phi)^2)
