quiet_modes <- function(...) {
  suppressWarnings(eigen_modes(...), classes = "metastable_warning_degenerate")
}

eigenvalues <- function(modes) complex(real = modes$eigenvalue, imag = modes$eigenvalue_imaginary)

from_the_right <- function(z) z[order(-round(Re(z), 9), -Im(z))]

# Passes if `phi` is a unit left vector of `a`, and `phi_spread` a unit right one.
expect_eigenvectors <- function(modes, a) {
  errors <- Map(function(value, table) {
    reached <- table$phi * exp(1i * table$phase)
    spread <- table$phi_spread * exp(1i * table$phase_spread)
    c(
      reached %*% a - value * reached, a %*% spread - value * spread,
      sum(Mod(reached)^2) - 1, sum(Mod(spread)^2) - 1
    )
  }, eigenvalues(modes), modes$eigenvector)
  testthat::expect_lt(max(Mod(unlist(errors))), 1e-9)
}

test_that("modes of random directed networks agree with a dense solver", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:30) {
    n <- if (case > 28) 480 else sample(20:70, 1)
    a <- random_directed_matrix(n, stats::runif(1, 3, 5) / n, weighted = case %% 2 == 0)
    k <- sample(5, 1)
    modes <- eigen_modes(directed_net(a), k)
    expect_true(all(modes$converged))
    expected <- from_the_right(eigen(a, only.values = TRUE)$values)[1:k]
    expect_equal(eigenvalues(modes), expected, tolerance = 1e-9)
    expect_eigenvectors(modes, a)
    top_ipr <- \(a) with(eigen(a), sum(Mod(vectors[, which.max(Re(values))])^4))
    expect_equal(c(modes$ipr[1], modes$ipr_spread[1]), c(top_ipr(t(a)), top_ipr(a)))
  }
})

test_that("a cycle has the roots of unity, times the geometric mean of its weights", {
  set.seed(2)
  for (n in c(2, 3, 12, 150)) {
    for (weight in list(rep(1, n), exp(stats::rnorm(n)))) {
      modes <- eigen_modes(directed_path(weight, closed = TRUE), n)
      expect_true(all(modes$converged))
      roots <- from_the_right(exp(2i * pi * (1:n) / n))
      expect_equal(eigenvalues(modes), exp(mean(log(weight))) * roots, tolerance = 1e-10)
      expect_equal(modes$ipr, rep(modes$ipr[1], n))
    }
  }
  expect_equal(eigen_modes(directed_path(rep(1, 1e4), closed = TRUE))$ipr, 1e-4)
})

test_that("those upstream of a cycle spread, and those downstream are reached", {
  a <- matrix(0, 5, 5)
  a[cbind(c(1, 2, 3, 3), c(2, 3, 2, 4))] <- c(3, 1, 1, 2)
  top <- eigen_modes(directed_net(a))
  expect_equal(top$eigenvector[[1]]$phi, c(0, 1, 1, 2, 0) / sqrt(6))
  expect_equal(top$eigenvector[[1]]$phi_spread, c(3, 1, 1, 0, 0) / sqrt(11))
  expect_equal(c(top$ipr, top$ipr_spread), c(18 / 36, 83 / 121))
  expect_identical(c(top$node, top$node_spread), c("4", "1"))
})

test_that("an acyclic network has only zeros, and no vectors", {
  for (n in c(2, 3000)) {
    modes <- expect_silent(eigen_modes(directed_path(rep(2, n - 1)), 2))
    expect_identical(eigenvalues(modes), c(0i, 0i))
    expect_true(all(modes$converged, is.na(modes$ipr), is.na(modes$eigenvector[[1]]$phi)))
  }
  expect_error(autoplot(modes), "no mode", class = "metastable_error_input")
})

test_that("equal cycles in a row, which are defective, keep every digit and warn", {
  a <- kronecker(diag(8), rbind(c(0, 1, 0), c(0, 0, 1), c(1, 0, 0)))
  a[cbind(3 * (1:7), 3 * (1:7) + 1)] <- 1
  expect_warning(top <- eigen_modes(directed_net(a)), class = "metastable_warning_degenerate")
  expect_equal(top$eigenvector[[1]]$phi^2, rep(c(0, 1 / 3), c(21, 3)))
  expect_equal(top$eigenvector[[1]]$phi_spread^2, rep(c(1 / 3, 0), c(3, 21)))
  modes <- quiet_modes(directed_net(a), 24)
  expect_true(all(modes$converged))
  expect_equal(eigenvalues(modes)^3, rep(1 + 0i, 24), tolerance = 1e-12)
  expect_eigenvectors(modes, a)
})

test_that("a vector is carried through large components, and along chains past any double", {
  set.seed(3)
  a <- matrix(0, 460, 460)
  a[1:10, 1:10] <- 12 * diag(10)[, c(2:10, 1)]
  a[11:460, 11:460] <- random_directed_matrix(450, 5 / 450)
  a[1, 11:12] <- 1
  modes <- eigen_modes(directed_net(a), 3)
  expect_equal(eigenvalues(modes), 12 * exp(2i * pi * c(0, 1, -1) / 10))
  expect_eigenvectors(modes, a)

  chain <- directed_path(c(1, rep(0.1, 400), rep(10, 900)))
  chain <- new_net(1302, c(2L, chain$from), c(1L, chain$to), c(1, chain$weight), directed = TRUE)
  expect_equal(eigen_modes(chain)$eigenvector[[1]]$phi[1301:1302], c(0.1, 1) * sqrt(0.99))
})

test_that("an eigenvalue that rounding blurs is not called converged", {
  # Cycles of 12 and 13 that share a node have the characteristic polynomial z^11 (z^13 - z - 1).
  a <- matrix(0, 24, 24)
  a[cbind(c(1:11, 12, 1, 13:23, 24), c(2:12, 1, 13, 14:24, 1))] <- 1
  expect_warning(modes <- eigen_modes(directed_net(a), 24), "ill-conditioned")
  z <- eigenvalues(modes)[modes$converged]
  expect_gte(length(z), 5)
  expect_lt(max(pmin(Mod(z), Mod(z^13 - z - 1))), 1e-9)
})

test_that("a search that is cut short says so", {
  set.seed(4)
  net <- directed_net(random_directed_matrix(60, 0.1))
  expect_warning(top <- eigen_modes(net, max_iterations = 2), "did not converge")
  expect_false(top$converged)
  expect_error(
    eigen_modes(directed_path(rep(1, 500), closed = TRUE), 101), "at most 100",
    class = "metastable_error_limit"
  )
})

test_that("a symmetric directed network has the modes and the summary of the undirected one", {
  for (net in list(zachary(), net_lattice(c(21, 21)))) {
    plain <- eigen_modes(net, 6)
    both <- eigen_modes(directed_net(dense_adjacency(net)), 6)
    expect_true(all(both$converged))
    expect_equal(eigenvalues(both), plain$eigenvalue + 0i)
    expect_equal(both$eigenvector[[1]][1:3], plain$eigenvector[[1]])
    expect_equal(both$eigenvector[[1]]$phi_spread, plain$eigenvector[[1]]$phi)
  }
  shared <- c("k_max", "k_mean", "eigenvalue", "eigenvalue_2", "ipr", "alpha_1", "converged")
  both <- spectral_summary(directed_net(dense_adjacency(zachary())))
  expect_equal(both[shared], spectral_summary(zachary())[shared])
})

test_that("the top mode is the pattern and the slope of the activity at the threshold", {
  set.seed(5)
  net <- directed_net(random_directed_matrix(50, 0.05, weighted = TRUE))
  summary <- spectral_summary(net)
  state <- mean_field(net, (1 + 1e-7) / summary$eigenvalue)
  expect_equal(state$rho / 1e-7, summary$alpha_1, tolerance = 1e-4)
  pair <- compare_activity(eigen_modes(net), state)
  expect_equal(pair$phi_x, pair$phi_y, tolerance = 1e-4)
})

test_that("localization measures and figures take either side of a mode", {
  set.seed(6)
  net <- directed_net(random_directed_matrix(40, 0.1))
  modes <- eigen_modes(net, 4)
  expect_identical(ipr(modes)$ipr, modes$ipr)
  expect_identical(ipr(modes, side = "spread")$ipr, modes$ipr_spread)
  turned <- eigen_modes(reversed_net(net), 4)
  expect_equal(fractional_averages(modes, side = "spread"), fractional_averages(turned))
  expect_equal(nav_distribution(modes, side = "spread"), nav_distribution(turned))
  expect_error(ipr(mean_field(net, 1), side = "spread"), "`side`", class = "metastable_error_input")

  expect_equal(10^ggplot2::layer_data(autoplot(modes), 2)$y, c(modes$ipr, modes$ipr_spread))
  expect_length(unique(ggplot2::layer_data(autoplot(ipr(modes)), 2)$colour), 1)
})

test_that("directed results do not depend on the threads", {
  set.seed(7)
  ends <- unique(sample(7e4, 4e5, TRUE) * 1e5 + sample(7e4, 4e5, TRUE))
  ends <- sort(ends[ends %/% 1e5 != ends %% 1e5])
  net <- new_net(7e4, as.integer(ends %/% 1e5), as.integer(ends %% 1e5), directed = TRUE)
  expect_identical(eigen_modes(net, threads = 1), eigen_modes(net, threads = 2))
  expect_identical(mean_field(net, 0.5, threads = 1), mean_field(net, 0.5, threads = 2))
})
