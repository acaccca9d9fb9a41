dense_radius <- function(a) max(Re(eigen(a, only.values = TRUE)$values))

thresholds <- function(net, ...) {
  found <- epidemic_threshold(net, ...)
  testthat::expect_true(all(found$converged))
  stats::setNames(as.list(found$lambda), found$theory)
}

activities <- function(states) sapply(states$activity, `[[`, "rho")

# The matrices of the theories, in which the row's node infects the column's.
dense_theories <- function(a) {
  degrees <- paste(rowSums(a > 0), colSums(a > 0))
  class <- outer(degrees, degrees, "==") / c(table(degrees)[degrees])
  list(
    qmf = a, hmf = outer(rowSums(a), colSums(a)) / sum(a), hmf_correlated = class %*% a %*% class
  )
}

test_that("thresholds of random directed networks solve their dense eigenproblems", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:24) {
    n <- sample(c(8:30, 150), 1)
    a <- random_directed_matrix(n, stats::runif(1, 1.8, 3) / n, weighted = case %% 2 == 0)
    net <- directed_net(a)
    w <- dense_theories(a)
    sis <- thresholds(net)
    expect_named(sis, c("hmf", "hmf_correlated", "qmf", "non_backtracking"))
    expect_equal(1 / unlist(sis[names(w)]), sapply(w, dense_radius))
    expect_equal(1 / sis$non_backtracking, hashimoto_radius(a))
    expect_equal(thresholds(reversed_net(net)), sis)
    expect_equal(
      2 / unlist(thresholds(net, model = model_cp(2))[names(w)]),
      sapply(w, \(x) dense_radius(x / pmax(rowSums(x), 1e-300)))
    )
    t <- thresholds(net, "non_backtracking", "sir")[[1]] * a
    if (all(is.finite(t))) expect_equal(hashimoto_radius(t / (1 + t)), 1)
  }
})

test_that("an acyclic network has an infinite threshold, and no activity at any rate", {
  set.seed(2)
  a <- random_directed_matrix(60, 0.2, weighted = TRUE)
  for (net in list(directed_net(a * upper.tri(a)), directed_path(rep(1, 5000)))) {
    expect_equal(unlist(thresholds(net)[3:4]), c(qmf = Inf, non_backtracking = Inf))
    expect_equal(thresholds(net, "qmf", "cp")$qmf, Inf)
    expect_identical(mean_field(net, c(0, 2, 1e6))$rho, c(0, 0, 0))
  }
  expect_equal(thresholds(directed_net(matrix(0, 3, 3)))$qmf, Inf)
})

test_that("the threshold of a cycle is set by the geometric mean of its weights", {
  set.seed(3)
  for (n in c(2, 3, 50, 3000)) {
    for (weight in list(rep(2, n), exp(stats::rnorm(n)), sort(stats::runif(n, 0.8, 1.2)))) {
      cycle <- directed_path(weight, closed = TRUE)
      threshold <- thresholds(cycle, "qmf")$qmf
      expect_equal(threshold, exp(-mean(log(weight))), tolerance = 1e-10)
      states <- mean_field(cycle, threshold * c(0.99, 1.01))
      expect_true(all(states$converged))
      expect_identical(states$rho[1], 0)
      # Round a cycle 1 / rho obeys a linear recurrence.
      rho <- activities(states)[, 2]
      expect_equal(1 / rho[c(2:n, 1)] / (1 + 1 / (1.01 * threshold * weight * rho)), rep(1, n))
    }
  }
})

test_that("a drift that defeats dense solvers leaves the threshold exact", {
  n <- 300
  a <- matrix(0, n, n)
  a[cbind(1:(n - 1), 2:n)] <- 4
  a[cbind(2:n, 1:(n - 1))] <- 1
  expect_equal(1 / thresholds(directed_net(a), "qmf")$qmf, 4 * cos(pi / (n + 1)), tolerance = 1e-10)
})

test_that("steady states agree with plain iteration, node by node", {
  skip_on_cran()
  set.seed(4)
  for (case in 1:30) {
    n <- sample(8:60, 1)
    a <- random_directed_matrix(n, stats::runif(1, 1.2, 3) / n, weighted = case %% 2 == 0)
    model <- if (case %% 4 < 2) model_sis(2) else model_cp(2)
    f <- if (case %% 3 == 0) 0.01 else 0
    contacts <- dense_theories(a)
    for (theory in names(contacts)) {
      w <- contacts[[theory]]
      if (model$name == "cp") w <- w / pmax(rowSums(w), 1e-300)
      lambda <- 2 / max(dense_radius(w), 0.1) * c(1.1, 0.7, 4.321)
      found <- mean_field(directed_net(a), lambda, theory, model, f)
      expect_true(all(found$converged))
      expected <- sapply(lambda, \(l) iterate_plainly(l * t(w) / 2, f / 2))
      expect_lt(max(abs(activities(found) - expected)), 1e-9)
    }
  }
})

test_that("activity turns on at the threshold, in proportion to the distance", {
  set.seed(5)
  for (n in c(20, 60, 400)) {
    net <- directed_net(random_directed_matrix(n, 2.5 / n, weighted = TRUE))
    found <- mean_field(net, thresholds(net, "qmf")$qmf * (1 + c(-1e-6, 0, 1e-6, 2e-6)))
    expect_true(all(found$converged))
    expect_identical(found$rho[1:2], c(0, 0))
    expect_equal(found$rho[4] / found$rho[3], 2, tolerance = 1e-3)
  }
})

test_that("a chain that magnifies its input gets exactly what its source gives", {
  chain <- directed_path(c(1, rep(10, 100)))
  chain <- new_net(102, c(2L, chain$from), c(1L, chain$to), c(1, chain$weight), directed = TRUE)
  expect_identical(mean_field(chain, 0.9)$rho, 0)
  # In units of the self-activation node 2 has 10, and each later one 1 plus 9 times the last.
  faint <- mean_field(chain, 0.9, self_activation = 1e-200)
  expect_equal(activities(faint)[102] / 1e-200, (10 + 1 / 8) * 9^100 - 1 / 8)
  expect_equal(activities(mean_field(chain, 2))[c(1, 102)], c(1 / 2, 19 / 20))
})

test_that("a state that hangs on activities too small for a double is not called converged", {
  cycle <- directed_path(rep(c(0.1, 10), each = 400), closed = TRUE)
  expect_warning(state <- mean_field(cycle, 0.99), class = "metastable_warning_unconverged")
  expect_false(state$converged)
})

test_that("time courses follow the direction of the edges", {
  set.seed(6)
  a <- random_directed_matrix(15, 0.2, weighted = TRUE)
  contacts <- dense_theories(a)
  for (theory in names(contacts)) {
    for (model in c("sir", "cp")) {
      w <- contacts[[theory]]
      if (model == "cp") w <- w / pmax(rowSums(w), 1e-300)
      velocity <- function(x) {
        cbind((1 - rowSums(x)) * 1.5 * drop(x[, 1] %*% w) - x[, 1], x[, 1] * (model == "sir"))
      }
      expected <- colSums(integrate_plainly(velocity, cbind(1:15 == 3, 0), 2))
      found <- mean_field_trajectory(directed_net(a), 1.5, 2, theory, model, initial = 3)
      expect_equal(c(found$n_mean, found$n_immune), expected, tolerance = 1e-6)
    }
  }
})

test_that("a symmetric directed network gives what the undirected one does", {
  set.seed(7)
  for (net in list(zachary(), sparse_random_net(150, 3, weighted = TRUE))) {
    both <- directed_net(dense_adjacency(net))
    theory <- c("hmf", "hmf_correlated", "qmf")
    for (model in c("sis", "cp", "sir")) {
      found <- thresholds(both, model = model)
      expect_equal(found, thresholds(net, names(found), model))
      course <- \(x) mean_field_trajectory(x, 1.5, 1:2, theory, model)
      expect_equal(course(both), course(net), tolerance = 1e-6)
      if (model == "sir") next
      expect_equal(mean_field(both, 1.5, theory, model), mean_field(net, 1.5, theory, model))
    }
  }
})

test_that("a directed network without edges has only its self-activation", {
  theory <- c("qmf", "hmf", "hmf_correlated")
  for (n in c(1, 3)) {
    net <- directed_net(matrix(0, n, n))
    expect_identical(eigen_modes(net, n)$eigenvalue, rep(0, n))
    expect_identical(spectral_summary(net)$alpha_1, NA_real_)
    for (model in c("sis", "cp")) {
      expect_equal(mean_field(net, 1, theory, model, self_activation = 1)$rho, rep(1 / 2, 3))
      expect_equal(mean_field_trajectory(net, 1, 1, theory, model)$n_mean, rep(exp(-1), 3))
    }
  }
})

test_that("the scale of directed weights does not matter", {
  for (scale in c(1e-200, 1e200)) {
    net <- directed_path(scale * c(1, 2, 4), closed = TRUE)
    expect_equal(thresholds(net, "qmf")$qmf * scale, 1 / 2)
    expect_equal(eigen_modes(net, 2)$eigenvalue / scale, c(2, -1))
    plain <- mean_field(directed_path(c(1, 2, 4), closed = TRUE), 1, c("qmf", "hmf"))
    expect_equal(mean_field(net, 1 / scale, c("qmf", "hmf"))$rho, plain$rho)
  }
})

test_that("theories without a directed form refuse a directed network by name", {
  net <- directed_path(c(1, 1, 1), closed = TRUE)
  refused <- \(x) expect_error(x, "directed", class = "metastable_error_unsupported")
  refused(epidemic_threshold(net, "pair_qmf"))
  refused(mean_field(net, 1, "pair_qmf"))
  refused(mean_field_trajectory(net, 1, 1, "pair_qmf"))
  refused(mean_field(net, 1, modes = 1))
  refused(spectral_bounds(net))
  refused(top_core(net))
})
