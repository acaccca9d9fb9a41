# A directed network from a matrix in which the row's node infects the column's.
directed_net <- function(weights) {
  ends <- which(t(weights) > 0, arr.ind = TRUE)[, 2:1, drop = FALSE]
  new_net(
    nrow(weights), unname(ends[, 1]), unname(ends[, 2]), unless_all_one(as.double(weights[ends])),
    directed = TRUE
  )
}

# Each ordered pair of `n` nodes is an edge with probability `p`.
random_directed_matrix <- function(n, p, weighted = FALSE) {
  weights <- if (weighted) stats::runif(n^2, 0.2, 2) else 1
  matrix((stats::runif(n^2) < p) * weights, n) * (1 - diag(n))
}

# Two groups of alike nodes; `weights` are from 1 to 1, from 1 to 2, from 2 to 1, and from 2 to 2.
directed_groups <- function(sizes, weights) {
  group <- rep(1:2, sizes)
  directed_net(matrix(weights, 2, byrow = TRUE)[group, group] * (1 - diag(sum(sizes))))
}
