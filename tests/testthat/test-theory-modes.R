test_that("stars, paths and cliques have their closed forms", {
  for (k in 1:3) {
    top <- eigen_modes(net_star(9), k)[1, ]
    expect_equal(c(top$eigenvalue, top$ipr, top$degree), c(3, 5 / 18, 9), tolerance = 1e-12)
  }
  path <- eigen_modes(igraph::make_ring(400, circular = FALSE))
  expect_digits(path$eigenvalue, 1.9999386226, 11)
  expect_equal(path$ipr, 3 / 802, tolerance = 1e-8)

  apart <- igraph::disjoint_union(igraph::make_full_graph(4), igraph::make_star(5, "undirected"))
  top <- expect_no_warning(eigen_modes(apart))
  expect_equal(c(top$eigenvalue, top$ipr), c(3, 1 / 4), tolerance = 1e-12)
  expect_identical(top$eigenvector[[1]]$phi[5:9], rep(0, 5))
})

test_that("a repeated top eigenvalue warns", {
  small <- igraph::disjoint_union(igraph::make_ring(3), igraph::make_ring(4))
  large <- igraph::disjoint_union(igraph::make_star(101, "undirected"), igraph::make_full_graph(11))
  for (graph in list(small, large)) {
    for (k in 1:3) expect_warning(eigen_modes(graph, k), class = "metastable_warning_degenerate")
  }
  expect_warning(spectral_summary(small), "degenerate")
})

test_that("the smallest networks work", {
  edge <- data.frame(from = "a", to = "b", weight = 2.5)
  expect_equal(eigen_modes(edge)$eigenvalue, 2.5)
  expect_equal(eigen_modes(edge, 2)$eigenvalue, c(2.5, -2.5))
  expect_equal(eigen_modes(edge, 2)$ipr, c(0.5, 0.5))
  expect_equal(eigen_modes(igraph::make_empty_graph(1, FALSE))$eigenvalue, 0)
  expect_warning(none <- eigen_modes(igraph::make_empty_graph(80, FALSE), 3), "degenerate")
  expect_equal(none$eigenvalue, c(0, 0, 0))
})

test_that("modes of random networks agree with a dense solver", {
  set.seed(1)
  for (case in 1:40) {
    n <- sample(c(5:30, 100:200), 1)
    net <- sparse_random_net(n, weighted = case %% 2 == 0)
    k <- if (case %% 5 == 0) n else sample(min(n, 10), 1)
    a <- dense_adjacency(net)
    modes <- suppressWarnings(eigen_modes(net, k), classes = "metastable_warning_degenerate")
    f <- vapply(modes$eigenvector, function(table) table$phi, double(n))
    expect_equal(modes$eigenvalue, eigen(a, only.values = TRUE)$values[1:k], tolerance = 1e-10)
    expect_equal(crossprod(f), diag(k), tolerance = 1e-9)
    residual <- sqrt(colSums((a %*% f - f * rep(modes$eigenvalue, each = n))^2))
    expect_lt(max(residual, modes$residual), 1e-10)
    expect_equal(abs(f[cbind(as.integer(modes$node), 1:k)]), apply(abs(f), 2, max))
  }
})

test_that("every copy of a repeated eigenvalue is found", {
  waves <- 2 * cos(2 * pi * (1:20) / 20)
  torus <- eigen_modes(net_lattice(c(20, 20)), 14)
  expect_equal(torus$eigenvalue, sort(outer(waves, waves, "+"), decreasing = TRUE)[1:14])
  all_waves <- eigen_modes(net_lattice(c(20, 20)), 400)
  expect_equal(all_waves$eigenvalue, sort(outer(waves, waves, "+"), decreasing = TRUE))
  expect_equal(crossprod(sapply(all_waves$eigenvector, `[[`, "phi")), diag(400))
  expect_equal(eigen_modes(net_star(400), 5)$eigenvalue, c(20, 0, 0, 0, 0))
  expect_equal(eigen_modes(net_complete(80), 4)$eigenvalue, c(79, -1, -1, -1))
})

test_that("graphs whose Krylov spaces close early have every mode", {
  graphs <- list(
    igraph::make_star(130, "undirected"), igraph::make_full_bipartite_graph(3, 18),
    igraph::make_tree(60, 4, "undirected"), igraph::make_full_graph(25)
  )
  for (graph in graphs) {
    net <- as_net(igraph::disjoint_union(graph, graph, igraph::make_ring(5)))
    for (k in c(1, 4, net$n_nodes)) {
      expect_warning(modes <- eigen_modes(net, k), class = "metastable_warning_degenerate")
      expect_equal(modes$eigenvalue, eigen(dense_adjacency(net))$values[1:k], tolerance = 1e-11)
      expect_equal(crossprod(sapply(modes$eigenvector, `[[`, "phi")), diag(k))
    }
  }
})

test_that("a search that is cut short says so, and returns its best", {
  path <- igraph::make_ring(400, circular = FALSE)
  for (k in c(1, 3)) {
    expect_warning(
      modes <- eigen_modes(path, k, max_iterations = 30),
      class = "metastable_warning_unconverged"
    )
    expect_false(any(modes$converged))
    expect_true(all(modes$eigenvalue > 1.8 & modes$eigenvalue < 2 & modes$residual > 1e-6))
    expect_equal(sum(modes$eigenvector[[k]]$phi^2), 1)
  }
})

test_that("the scale of the weights does not matter", {
  for (weight in c(1e-200, 1e200)) {
    top <- eigen_modes(data.frame(from = 0, to = 1:9, weight = weight))
    expect_equal(c(top$eigenvalue / weight, top$ipr), c(3, 5 / 18))
  }
})

test_that("an annealed network has one mode, in proportion to degree", {
  k <- rep(c(2, 3, 10), c(50, 40, 10))
  modes <- eigen_modes(net_annealed(k), 2)
  expect_equal(modes$eigenvalue, c(sum(k^2) / sum(k), 0))
  expect_equal(modes$ipr[1], sum(k^4) / sum(k^2)^2)
})

test_that("results depend on neither the threads nor the seed", {
  set.seed(2)
  net <- net_power_law(7e4, 2.3)
  seed <- .Random.seed
  expect_identical(eigen_modes(net, threads = 1), eigen_modes(net, threads = 2))
  expect_identical(mean_field(net, 0.1, threads = 1), mean_field(net, 0.1, threads = 2))
  expect_identical(.Random.seed, seed)
})

test_that("bad arguments are refused", {
  expect_error(eigen_modes(zachary(), 35), "`k`", class = "metastable_error_input")
  expect_error(eigen_modes(zachary(), tolerance = 0), "`tolerance`")
  expect_error(eigen_modes(net_star(6000), 501), class = "metastable_error_limit")
})
