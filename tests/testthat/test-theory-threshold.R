test_that("the karate club has its four thresholds", {
  theory <- c("hmf", "qmf", "pair_qmf", "non_backtracking")
  found <- epidemic_threshold(zachary(), theory)
  expect_identical(found$theory, theory)
  expect_digits(found$lambda, c(0.12871287, 0.14868346, 0.18074210, 0.18893660), 8)
  expect_equal(epidemic_threshold(zachary(), theory, model_sis(mu = 3))$lambda, 3 * found$lambda)
})

test_that("regular graphs and stars have their closed forms", {
  set.seed(1)
  regular <- net_regular(200, 6)
  expect_equal(epidemic_threshold(regular)$lambda, 1 / c(6, 6, 6, 5, 5))
  expect_equal(epidemic_threshold(regular, model = "sir")$lambda, 1 / c(6, 6, 6, 4))
  expect_equal(epidemic_threshold(regular, model = model_cp(2))$lambda, c(2, 2, 2))
  expect_equal(
    epidemic_threshold(net_star(25))$lambda,
    c(2 / 26, 1 / 5, 1 / 5, (1 + sqrt(2 * 25 - 1)) / 24, Inf)
  )
})

test_that("a network that cannot sustain an epidemic has an infinite threshold", {
  expect_equal(epidemic_threshold(net_bethe(3, 6), "non_backtracking")$lambda, Inf)
  expect_equal(epidemic_threshold(net_star(1), "pair_qmf")$lambda, Inf)
  expect_equal(epidemic_threshold(igraph::make_empty_graph(3, FALSE))$lambda, rep(Inf, 5))
  ring <- igraph::make_ring(50)
  expect_equal(epidemic_threshold(ring, "non_backtracking")$lambda, 1)
  expect_equal(epidemic_threshold(ring, "non_backtracking", "sir")$lambda, Inf)
})

test_that("thresholds of random networks solve their dense eigenproblems", {
  skip_on_cran()
  set.seed(2)
  for (case in 1:24) {
    net <- sparse_random_net(sample(8:30, 1), stats::runif(1, 2.3, 4), weighted = case %% 2 == 0)
    a <- dense_adjacency(net)
    found <- epidemic_threshold(net)
    lambda <- stats::setNames(as.list(found$lambda), found$theory)
    expect_true(all(found$converged))
    expect_equal(lambda$hmf, sum(a) / sum(rowSums(a)^2))
    expect_equal(lambda$qmf, 1 / eigen(a)$values[1])
    expect_equal(lambda$non_backtracking, 1 / hashimoto_radius(a))

    k <- rowSums(a > 0)
    between <- rowsum(t(rowsum(a, k)), k) / c(table(k))
    expect_equal(lambda$hmf_correlated, 1 / max(Re(eigen(between)$values)))

    t <- lambda$pair_qmf * a
    pair <- t * (2 + t) / (2 * t + 2) - diag(1 + rowSums(t^2 / (2 * t + 2)))
    expect_lt(abs(eigen(pair)$values[1]), 1e-9)

    t <- epidemic_threshold(net, "non_backtracking", "sir")$lambda * a
    expect_equal(hashimoto_radius(t / (1 + t)), 1)
  }
})

test_that("the non-backtracking threshold of a ring is exact when weights span decades", {
  set.seed(3)
  for (n in c(10, 20, 40, 80)) {
    ring <- data.frame(from = 1:n, to = c(2:n, 1), weight = exp(4 * stats::rnorm(n)))
    found <- epidemic_threshold(ring, "non_backtracking")
    expect_true(found$converged)
    expect_equal(found$lambda, exp(-mean(log(ring$weight))), tolerance = 1e-7)
  }
})

test_that("annealed networks have the theories that need no edges", {
  annealed <- net_annealed(zachary())
  expect_digits(epidemic_threshold(annealed)$lambda, rep(0.12871287, 3), 8)
  expect_error(epidemic_threshold(annealed, "pair_qmf"), "annealed",
    class = "metastable_error_unsupported"
  )
})

test_that("theories are refused where they are not defined", {
  expect_error(epidemic_threshold(zachary(), "pair_qmf", "cp"), "not defined",
    class = "metastable_error_unsupported"
  )
  expect_error(epidemic_threshold(zachary(), "mf"), "`theory`", class = "metastable_error_input")
})
