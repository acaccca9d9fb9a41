#' Stars and complete graphs
#'
#' `net_star()` joins a hub, node 1, to each of its leaves. `net_complete()` joins every pair.
#'
#' @inheritSection as_net Limits
#' @param leaves A whole number: the degree of the hub. The star has one node more.
#' @param n A whole number: the number of nodes.
#' @return A network.
#' @family network generators
#' @examples
#' net_star(100)
#' net_complete(10)
#' @export
net_star <- function(leaves) {
  check_number(leaves, min = 1, whole = TRUE)
  check_net_size(leaves + 1, leaves)
  new_net(leaves + 1, rep.int(1L, leaves), seq_len(leaves) + 1L)
}

#' @rdname net_star
#' @export
net_complete <- function(n) {
  check_number(n, min = 1, whole = TRUE)
  check_net_size(n, n * (n - 1) / 2)
  node <- seq_len(n - 1)
  new_net(n, rep.int(node, n - node), sequence(n - node, from = node + 1L))
}
