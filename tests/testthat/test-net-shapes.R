test_that("stars and complete graphs are igraph's", {
  expect_identical(net_star(7), as_net(igraph::make_star(8, "undirected")))
  for (n in c(1, 2, 9)) expect_identical(net_complete(n), as_net(igraph::make_full_graph(n)))
})

test_that("a lattice joins the cells that are one step apart", {
  for (dims in list(1, 2, 7, c(3, 4), c(2, 5), c(4, 1, 3), c(3, 2, 4, 3))) {
    cell <- arrayInd(seq_len(prod(dims)), dims)
    for (periodic in c(TRUE, FALSE)) {
      distance <- Reduce(`+`, lapply(seq_along(dims), function(axis) {
        gap <- abs(outer(cell[, axis], cell[, axis], "-"))
        if (periodic) pmin(gap, dims[axis] - gap) else gap
      }))
      expect_identical(net_lattice(dims, periodic), as_net(distance == 1))
    }
  }
})

test_that("a Bethe lattice is a tree with the stated degrees and shells", {
  for (hub in list(NULL, 7, c(6, 4), c(1, 3), c(1, 1))) {
    for (degree in 2:4) {
      net <- net_bethe(degree, depth = 3, hub)
      nodes <- node_table(net)
      graph <- igraph::as.igraph(net)
      expect_true(is_simple_net(net) && igraph::is_connected(graph))
      expect_length(net$from, net$n_nodes - 1)
      hubs <- which(nodes$shell == 0)
      expect_equal(nodes$shell, unname(apply(igraph::distances(graph, hubs), 2, min)))
      expect_equal(nodes$degree, c(hub %||% degree, ifelse(nodes$shell[-hubs] < 3, degree, 1)))
    }
  }
})

test_that("weighted hubs give the eigenvalues of Goltsev's Eqs. 10 and 14", {
  top <- function(net) {
    weights <- matrix(0, net$n_nodes, net$n_nodes)
    weights[cbind(net$to, net$from)] <- net$weight
    eigen(weights, symmetric = TRUE, only.values = TRUE)$values[1]
  }
  expect_equal(top(net_bethe(3, 5, hub = 8, weight = 2)), 32 / sqrt(32 - 2), tolerance = 1e-5)
  a <- sqrt((7 + 5 + 16) / 2 + sqrt((7 + 5 + 16)^2 - 4 * 7 * 5) / 2)
  expect_equal(top(net_bethe(3, 4, hub = c(10, 8), weight = 4)), a + 2 / a, tolerance = 1e-5)
})

test_that("sizes past the limits and bad shapes are refused", {
  expect_error(net_complete(1e5), "2,147,483,647", class = "metastable_error_limit")
  expect_error(net_star(1e12), class = "metastable_error_limit")
  expect_error(net_lattice(rep(10, 400)), class = "metastable_error_limit")
  expect_error(net_bethe(3, 5000), class = "metastable_error_limit")
  expect_error(net_lattice(c(3, 0)), "dims", class = "metastable_error_input")
  expect_error(net_bethe(3, 2, hub = 4:6), "hub", class = "metastable_error_input")
  expect_error(net_star(0), "leaves", class = "metastable_error_input")
})
