test_that("graphs are simple and have exactly the edges asked for, at any density", {
  set.seed(1)
  for (case in 1:100) {
    n <- sample(1:80, 1)
    mean_degree <- (n - 1) * sample(c(0, 1, stats::runif(4)^2), 1)
    net <- net_static(n, sample(c(2, 2.5, 4, Inf), 1), mean_degree)
    expect_true(is_simple_net(net) && length(net$from) == round(n * mean_degree / 2))
  }
})

test_that("pairs are drawn without replacement by fitness, by both methods", {
  set.seed(2)
  for (n in c(4, 6)) {
    pairs <- utils::combn(n, 2)
    p <- proportions((pairs[1, ] * pairs[2, ])^(-1 / 1.5))
    second <- p * (sum(p / (1 - p)) - p / (1 - p))
    drawn <- replicate(4000, do.call(paste, core_static(n, 2.5, 2, draw_seed())))
    share <- as.vector(table(factor(drawn, paste(pairs[1, ], pairs[2, ])))) / 4000
    expect_within_se(share, sqrt(share * (1 - share) / 4000), p + second)
  }
})

test_that("Erdos-Renyi degrees are Poisson", {
  set.seed(3)
  degree <- node_degrees(net_erdos_renyi(5e4, 4))
  expect_frequencies(table(pmin(degree, 12)), c(stats::dpois(0:11, 4), 1 - stats::ppois(11, 4)))
})

test_that("the static model's hubs have their expected degrees", {
  set.seed(4)
  expected <- 10 * 1e5 * proportions((1:1e5)^(-1 / 3))[1:20]
  expect_within_se(node_degrees(net_static(1e5, 4, 10))[1:20], sqrt(expected), expected)
})

test_that("bad arguments are refused", {
  expect_error(net_static(100, 1.5, 4), "gamma", class = "metastable_error_input")
  expect_error(net_erdos_renyi(10, 10), "mean_degree", class = "metastable_error_input")
  expect_error(net_erdos_renyi(10), "mean_degree", class = "metastable_error_input")
  expect_error(net_erdos_renyi(1e9, 100), class = "metastable_error_limit")
})
