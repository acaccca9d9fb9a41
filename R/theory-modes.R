#' Top eigenvalues and eigenvectors of a network
#'
#' The `k` algebraically largest eigenvalues of the weighted adjacency matrix, each as often as it
#' is repeated, with their eigenvectors and how localized those are. In quenched mean field the
#' first eigenvalue sets the epidemic threshold, and its vector is the pattern of activity there.
#'
#' The method is Lanczos's, from the Spectra library. It stores no matrix, and about `4 * k + 20`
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
#' @section Directed networks:
#' Let \eqn{A_{ij}} be the weight with which node \eqn{i} infects node \eqn{j}. Each eigenvalue has
#' two vectors. The left one of \eqn{A}, `phi`, says who is reached: for the first mode it is the
#' pattern of activity at the threshold. The right one, `phi_spread`, says who spreads: how much an
#' infection at each node adds to that activity.
#'
#' Modes are ranked by the real part of the eigenvalue. The first is real, and later ones may be
#' complex. The eigenvalues are those of the strong components, which are solved one at a time. A
#' node on no cycle adds an eigenvalue of zero, whose vectors and IPRs are `NA`. An acyclic network
#' has no others.
#'
#' The first eigenvalue has `converged` when an upper and a lower bound on it agree to within
#' `tolerance` and rounding. A later one has converged when the matrix and its transpose, solved
#' apart, give it to within about 400 times `tolerance`. An ill-conditioned or defective eigenvalue
#' may fail that test. If a strong component has more than 400 nodes, its later modes come from
#' Arnoldi's method, and `k` can be at most 100.
#'
#' If components that share an eigenvalue lead into one another, `phi` starts from the last of them,
#' and `phi_spread` from the first.
#'
#' @section Repeated eigenvalues:
#' The vectors of a repeated eigenvalue are one orthonormal basis among many, and so their `ipr`
#' and `node` are arbitrary. A warning says when the top eigenvalue is repeated. With `k = 1` only a
#' tie between separate components is detected. A larger `k` also detects a tie within one
#' component, as between two equal hubs far apart, to within `tolerance`.
#'
#' @param net A network, or anything that [as_net()] takes. It may be annealed or directed.
#' @param k A whole number: how many modes.
#' @param tolerance A number from 1e-14 to 1e-3: the residual to reach, as a fraction of the top
#'   eigenvalue. The error of a vector is about its residual over the gap to the next eigenvalue,
#'   and components smaller than that are noise.
#' @param max_iterations A whole number: roughly the most multiplications by the matrix in one
#'   search. Each further copy of a repeated eigenvalue takes another search.
#' @param threads A whole number: how many threads to use. Results do not depend on it.
#' @param ... Must be empty.
#' @return A tibble of class `metastable_modes`, with a row for each mode:
#' * `n_nodes`, `mode`: the size of the network, and the rank of the eigenvalue.
#' * `eigenvalue`: \eqn{\Lambda}.
#' * `ipr`: the inverse participation ratio \eqn{\sum_i f_i^4} of the unit eigenvector \eqn{f}.
#' * `node`, `degree`: the label and degree of the node on which \eqn{|f_i|} is largest.
#' * `residual`: the length of \eqn{A f - \Lambda f}, computed from the returned vector.
#' * `converged`: whether the solver reached `tolerance`.
#' * `eigenvector`: a list of tibbles with `node`, `degree` and the component `phi`, signed so
#'   that the largest is positive.
#'
#' For a directed network, `eigenvalue` is the real part, degrees are out-degrees, and `residual` is
#' the larger of the two vectors'. There are also:
#' * `eigenvalue_imaginary`: the imaginary part.
#' * `ipr_spread`, `node_spread`, `degree_spread`: as above, for the vector of those who spread.
#' * In each `eigenvector`, `phase`, `phi_spread` and `phase_spread`. The vectors are
#'   `phi * exp(1i * phase)` and likewise, and the phases of a real eigenvalue are zero.
#' @references Goltsev, Dorogovtsev, Oliveira and Mendes (2012), Localization and spreading of
#'   diseases in complex networks. *Physical Review Letters* 109, 128702.
#' @family spectral theory
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' modes <- eigen_modes(karate, k = 4)
#' modes
#' modes$eigenvector[[1]]
#'
#' trade <- data.frame(from = c("farm", "a", "b", "b"), to = c("a", "b", "a", "abattoir"))
#' eigen_modes(as_net(trade, directed = TRUE))$eigenvector[[1]]
#' @export
eigen_modes <- function(net, k = 1, tolerance = 1e-12, max_iterations = 20000,
                        threads = getOption("metastable.threads", 2), ...) {
  check_no_dots(...)
  net <- check_net(net, stored_kinds)
  check_mode_count(k, net)
  tolerance <- check_tolerance(tolerance)
  max_iterations <- check_number(max_iterations, min = 1, whole = TRUE)
  threads <- check_threads(threads)

  modes <- find_modes(net, k, threads, tolerance, max_iterations)
  nodes <- list(node = node_labels(net), degree = node_degrees(net))
  leading <- function(vectors) {
    centre <- vapply(vectors, function(phi) which.max(phi)[1], 1L)
    c(list(ipr = vapply(vectors, unit_ipr, 1)), lapply(nodes, `[`, centre))
  }
  columns <- c(
    list(n_nodes = rep(net$n_nodes, k), mode = seq_len(k), eigenvalue = Re(modes$value)),
    leading(modes$vector), modes[c("residual", "converged")]
  )
  vectors <- list(phi = modes$vector)
  if (has_direction(net)) {
    columns$eigenvalue_imaginary <- Im(modes$value)
    columns[c("ipr_spread", "node_spread", "degree_spread")] <- leading(modes$spread)
    vectors[c("phase", "phi_spread", "phase_spread")] <- modes[c("phase", "spread", "phase_spread")]
  }
  columns$eigenvector <- lapply(seq_len(k), function(j) {
    tibble::new_tibble(c(nodes, lapply(vectors, `[[`, j)))
  })
  new_result(columns, "modes")
}

max_dense_nodes <- 5000
max_sparse_modes <- 500

is_dense_problem <- function(net, k) {
  k > 1 && net$n_nodes <= max_dense_nodes && net$n_nodes <= max(10 * k, 50)
}

check_mode_count <- function(k, net, arg = caller_arg(k), call = caller_env()) {
  k <- check_number(k, min = 1, max = net$n_nodes, whole = TRUE, arg = arg, call = call)
  if (k > max_sparse_modes && net$n_nodes > max_dense_nodes) {
    refuse(
      "{.arg {arg}} can be at most {max_sparse_modes} on more than {max_dense_nodes} nodes.",
      "limit",
      call = call
    )
  }
  columns <- if (is_dense_problem(net, k)) 5 * net$n_nodes else 5 * k + 22
  if (has_direction(net)) columns <- 16 * k + if (k == 1) 30 else 70
  check_memory(8 * net$n_nodes * columns + (if (has_direction(net)) 80 else 24) * length(net$from),
    paste("Finding", counted(k, "mode")),
    call = call
  )
}

# The core's list of `value`, `vector`, `residual` and `converged`, after the warnings it calls for.
find_modes <- function(net, k, threads, tolerance = 1e-12, max_iterations = 20000,
                       call = caller_env()) {
  unit_net <- in_weight_units(net)
  modes <- call_core(call = call, if (has_direction(net)) {
    in_polar_form(core_directed_modes(unit_net, k, tolerance, max_iterations, threads), net$n_nodes)
  } else {
    dense <- is_dense_problem(net, k)
    core_eigen_modes(node_contacts(unit_net), k, dense, tolerance, max_iterations, threads)
  })
  modes$value <- modes$value * weight_unit(net)
  modes$residual <- modes$residual * weight_unit(net)
  top <- Re(modes$value[1])
  tied <- k > 1 && abs(top - modes$value[2]) <= 2 * tolerance * top && !anyNA(modes$vector[[1]])
  if (!all(modes$converged)) {
    caution(c(
      "{sum(!modes$converged)} of {k} mode{?s} did not converge in {max_iterations} iteration{?s}.",
      i = "The largest residual is {signif(max(modes$residual), 2)}.",
      i = "In {.fn eigen_modes}, raise {.arg max_iterations} or {.arg tolerance}.",
      i = if (has_direction(net) && k > 1) {
        "On a directed network the later modes can be too ill-conditioned to compute."
      }
    ), "unconverged")
  } else if (tied || modes$components > 1) {
    caution(c(
      "The top mode is degenerate: the eigenvalue {signif(top, 7)} is repeated.",
      i = "Its eigenvector, and so its IPR, is one choice among many.",
      i = "If the network has several components, take them one at a time."
    ), "degenerate")
  }
  modes
}

# Writes each complex vector as phi * exp(1i * phase). That of a real eigenvalue keeps its signs.
in_polar_form <- function(modes, n_nodes) {
  parts <- function(vectors, of_real, of_complex) {
    Map(function(z, value) {
      if (is.null(z)) rep(NA_real_, n_nodes) else if (Im(value) == 0) of_real(z) else of_complex(z)
    }, vectors, modes$value)
  }
  vectors <- modes[c("vector", "spread")]
  modes[c("phase", "phase_spread")] <- lapply(vectors, parts, \(z) double(n_nodes), Arg)
  modes[c("vector", "spread")] <- lapply(vectors, parts, Re, Mod)
  modes
}

# The IPR of a vector of unit length.
unit_ipr <- function(phi) sum((phi * phi)^2)
