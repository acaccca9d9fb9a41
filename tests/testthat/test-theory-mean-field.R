test_that("the karate club has its reference states", {
  reference <- reference_table("karate_mean_field")
  for (i in seq_len(nrow(reference))) {
    row <- reference[i, ]
    found <- mean_field(zachary(), row$lambda, row$theory, row$model, row$self_activation)
    expect_digits(c(found$rho, found$ipr), c(row$rho, row$ipr), 8)
    expect_identical(found$source, row$theory)
  }
})

test_that("random networks agree with plain iteration, node by node", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:40) {
    net <- sparse_random_net(sample(5:60, 1), weighted = case %% 2 == 0)
    a <- dense_adjacency(net)
    class <- outer(rowSums(a > 0), rowSums(a > 0), "==")
    class <- class / rowSums(class)
    contacts <- list(
      qmf = a, hmf = tcrossprod(rowSums(a)) / sum(a), hmf_correlated = class %*% a %*% class
    )
    model <- if (case %% 4 < 2) model_sis(2) else model_cp(2)
    f <- if (case %% 3 == 0) 0.01 else 0
    for (theory in names(contacts)) {
      w <- contacts[[theory]]
      if (model$name == "cp") w <- t(w / pmax(rowSums(w), 1e-300))
      lambda <- epidemic_threshold(net, theory, model)$lambda * c(1.1, 0.7, stats::runif(1, 2, 6))
      found <- mean_field(net, lambda, theory, model, f)
      expected <- lapply(lambda, function(l) iterate_plainly(l * w / 2, f / 2))
      expect_lt(max(abs(sapply(found$activity, `[[`, "rho") - do.call(cbind, expected))), 1e-9)
    }
  }
})

test_that("pair steady states are at rest in the published equations", {
  skip_on_cran()
  set.seed(2)
  for (case in 1:6) {
    net <- sparse_random_net(10, 3, weighted = case %% 2 == 0)
    f <- if (case %% 3 == 0) 0.05 else 0
    lambda <- 2 * epidemic_threshold(net, "pair_qmf")$lambda
    rate <- lambda * dense_adjacency(net)
    settled <- integrate_plainly(pair_velocity(rate, f), pair_state(rep(0.5, 10), rate), 60, 0.04)
    found <- mean_field(net, lambda, "pair_qmf", self_activation = f)
    expect_equal(found$activity[[1]]$rho, settled[, 1], tolerance = 1e-6)
  }
})

test_that("every theory turns on at its own threshold, in proportion to the distance", {
  skip_on_cran()
  set.seed(3)
  for (case in 1:12) {
    net <- sparse_random_net(sample(20:300, 1), weighted = case %% 2 == 0)
    for (theory in c("qmf", "hmf", "hmf_correlated", "pair_qmf")) {
      threshold <- epidemic_threshold(net, theory)$lambda
      found <- mean_field(net, threshold * (1 + c(-1e-6, 0, 1e-6, 2e-6)), theory)
      expect_true(all(found$converged))
      expect_identical(found$rho[1:2], c(0, 0))
      expect_identical(found$ipr[1], NA_real_)
      expect_equal(found$rho[4] / found$rho[3], 2, tolerance = 0.01)
    }
  }
})

test_that("pairs find the stable state when weights span many decades", {
  set.seed(5)
  for (case in 1:25) {
    net <- sparse_random_net(sample(10:80, 1), weighted = TRUE)
    net$weight <- net$weight^3
    lambda <- epidemic_threshold(net, "pair_qmf")$lambda * c(0.99, 1.01, 3, 30)
    curve <- mean_field(net, lambda, "pair_qmf")
    expect_true(all(curve$converged) && curve$rho[1] == 0 && all(diff(curve$rho) > 0))
    expect_equal(mean_field(net, lambda[2], "pair_qmf")$rho, curve$rho[2], tolerance = 1e-7)
  }
})

test_that("a barely active component is not lost beside a very active one", {
  set.seed(6)
  graph <- igraph::disjoint_union(igraph::make_ring(3), igraph::sample_gnm(2000, 8000))
  tau <- 1e-5
  on_triangle <- function(state) state$activity[[1]]$rho[1] / tau
  expect_equal(on_triangle(mean_field(graph, (1 + tau) / 2)), 1 / (1 + tau), tolerance = 1e-4)
  expect_equal(on_triangle(mean_field(graph, 1 + tau, "pair_qmf")), 2, tolerance = 1e-4)
})

test_that("rho tends to alpha_1 times the distance to the threshold", {
  summary <- spectral_summary(zachary())
  tau <- 10^-(2:7)
  rho <- mean_field(zachary(), (1 + tau) / summary$eigenvalue)$rho
  expect_true(all(abs(rho / (summary$alpha_1 * tau) - 1) < tau))
})

test_that("the modal expansion runs from one mode to the full solution", {
  net <- zachary()
  lambda <- c(0.1, 0.16, 0.3, 1)
  for (f in c(0, 0.01)) {
    all_modes <- mean_field(net, lambda, self_activation = f, modes = 34)
    expect_equal(all_modes$activity, mean_field(net, lambda, self_activation = f)$activity)
  }
  top <- eigen_modes(net)
  v <- top$eigenvector[[1]]$phi
  gain <- 0.3 * top$eigenvalue
  eq_4 <- function(c) gain * sum(v^2 / (1 + gain * c * v)) - 1
  one <- mean_field(net, 0.3, modes = 1)
  expect_equal(one$activity[[1]]$rho, stats::uniroot(eq_4, c(0, 10), tol = 1e-13)$root * v)
  expect_identical(one$source, "qmf_1_modes")
})

test_that("regular graphs have their closed forms at any rate", {
  set.seed(4)
  net <- net_regular(50, 4)
  lambda <- c(0.5, 3, 1e6, 1e20)
  expect_equal(mean_field(net, lambda)$rho, 1 - 1 / (4 * lambda))
  expect_equal(mean_field(net, lambda, "pair_qmf")$rho, 1 - 3 / (12 * lambda - 1))
  for (theory in c("qmf", "pair_qmf")) {
    expect_equal(mean_field(net, 0, theory, self_activation = 1)$rho, 1 / 2)
    expect_equal(mean_field(net, 0, theory)$rho, 0)
  }
  expect_equal(mean_field(net, 0.125, self_activation = 1e-30)$rho / 1e-30, 2)
})

test_that("an annealed network follows heterogeneous mean field", {
  found <- mean_field(net_annealed(zachary()), 0.2, c("qmf", "hmf", "hmf_correlated"))
  expect_digits(found$rho, rep(0.17839264, 3), 8)
})

test_that("rows keep the order of lambda, and nodes their labels", {
  net <- as_net(data.frame(from = c("leaf", "x", "y"), to = "hub"))
  found <- mean_field(net, c(1, 2, 1))
  expect_s3_class(found, "metastable_qs")
  expect_equal(found$rho[1], found$rho[3])
  expect_gt(found$rho[2], found$rho[1])
  expect_identical(with(found$activity[[1]], node[which.max(rho)]), "hub")
})

test_that("bad arguments are refused, and failure is reported", {
  net <- zachary()
  expect_error(mean_field(net, -1), "`lambda`", class = "metastable_error_input")
  expect_error(mean_field(net, 1, modes = 35), "`modes`", class = "metastable_error_input")
  expect_error(mean_field(net, 1, model = "sir"), class = "metastable_error_unsupported")
  expect_error(mean_field(net, 1, "hmf", modes = 2), class = "metastable_error_unsupported")
  expect_error(mean_field(net, 1, "pair_qmf", "cp"), class = "metastable_error_unsupported")
  expect_warning(failed <- mean_field(net, 1e308), class = "metastable_warning_unconverged")
  expect_false(failed$converged)
})

test_that("several numbers of modes give the rows of separate calls", {
  solved <- \(modes) mean_field(zachary(), c(0.2, 0.3), modes = modes)
  expect_equal(solved(c(3, Inf, 1)), rbind(solved(3), solved(NULL), solved(1)), tolerance = 1e-8)
  for (modes in list(c(1, NA), c(1, 35), -Inf, 1.5, "1", numeric())) {
    expect_error(solved(modes), "`modes`", class = "metastable_error")
  }
})
