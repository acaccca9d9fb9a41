#' Random networks with a given mean degree
#'
#' Both place exactly `round(n * mean_degree / 2)` edges. `net_erdos_renyi()` chooses them uniformly
#' among all pairs: this is \eqn{G(n, m)}, whose degrees are close to Poisson. `net_static()` is the
#' static model of Goh, Kahng and Kim. It draws each end with probability proportional to
#' \eqn{i^{-1/(\gamma - 1)}}{i^(-1 / (gamma - 1))} for node \eqn{i}, and discards loops and repeats,
#' so the first nodes are the hubs and the degrees have a power-law tail of exponent `gamma`. Some
#' nodes may be left isolated: see [net_largest_component()].
#'
#' @section Limits:
#' Those of [as_net()] hold. Drawing takes about 24 bytes an edge and 32 a node.
#'
#' @param n A whole number: the number of nodes.
#' @param gamma A number of at least 2: the exponent of the degree distribution.
#' @param mean_degree A number from 0 to `n - 1`.
#' @param ... Must be empty.
#' @return A network.
#' @family network generators
#' @references Goltsev, Dorogovtsev, Oliveira and Mendes (2012). Localization and spreading of
#'   diseases in complex networks. *Physical Review Letters* 109, 128702.
#' @examples
#' set.seed(1)
#' net_static(1e4, gamma = 4, mean_degree = 10)
#' net_erdos_renyi(1e4, mean_degree = 10)
#' @export
net_static <- function(n, gamma, mean_degree, ...) {
  check_no_dots(...)
  gamma <- check_number(gamma, min = 2, infinite = TRUE)
  static_net(n, gamma, mean_degree)
}

#' @rdname net_static
#' @export
net_erdos_renyi <- function(n, mean_degree, ...) {
  check_no_dots(...)
  static_net(n, Inf, mean_degree)
}

static_net <- function(n, gamma, mean_degree, call = caller_env()) {
  n <- check_number(n, min = 1, whole = TRUE, call = call)
  mean_degree <- check_number(mean_degree, min = 0, max = n - 1, call = call)
  n_edges <- round(as.double(n) * mean_degree / 2)
  check_net_size(n, n_edges, 32 * n + 24 * n_edges, call)
  edges <- call_core(core_static(n, gamma, n_edges, draw_seed()), call)
  new_net(n, edges$from, edges$to)
}
