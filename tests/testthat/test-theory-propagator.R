propagator <- function(net, model = "sis", theory = "propagator") {
  found <- epidemic_threshold(net, theory, model)
  testthat::expect_true(all(found$converged))
  found$lambda
}

test_that("the threshold is that of the product of dense exponentials", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:24) {
    steps <- random_steps(directed = case %% 2 == 0, scale = 10^stats::runif(1, -1.5, 0.5))
    net <- steps_net(steps)
    mu <- if (case %% 3 == 0) stats::runif(5, 0.5, 2) else 1
    sends <- if (case %% 4 == 0) stats::runif(5, 0.5, 2) else rep(1, 5)
    receives <- rev(sends)^2
    rates <- function(w) w * outer(sends, receives)
    sis <- \(w, time, lambda) dense_exp((lambda * rates(w) - diag(mu, 5)) * time)
    expect_equal(
      propagator(net, model_sis(mu, susceptibility = receives, infectivity = sends)),
      dense_threshold(steps, sis),
      tolerance = 1e-8
    )
    cp <- \(w, time, lambda) dense_exp((lambda * w / pmax(rowSums(w), 1e-9) - diag(5)) * time)
    expect_equal(propagator(net, "cp"), dense_threshold(steps, cp), tolerance = 1e-8)
    seir <- function(w, time, lambda) {
      dense_exp(time * rbind(cbind(-0.7 * diag(5), 0.7 * diag(5)), cbind(lambda * w, -diag(mu, 5))))
    }
    expect_equal(
      propagator(net, model_seir(0.7, mu)), dense_threshold(steps, seir), tolerance = 1e-8
    )
  }
})

test_that("the discrete form is that of the product of its matrices", {
  set.seed(2)
  for (case in 1:8) {
    steps <- random_steps(steps = 6, directed = case %% 2 == 0)
    steps$durations[] <- 0.5
    steps$weights[2:3] <- steps$weights[2]
    mu <- if (case > 4) stats::runif(5, 0.2, 1.5) else 0.6
    expect_equal(
      propagator(steps_net(steps, 0.5), model_sis(mu), "propagator_discrete"),
      dense_threshold(steps, \(w, time, lambda) diag(1 - mu * time, 5) + lambda * time * w),
      tolerance = 1e-8
    )
  }
  expect_error(propagator(steps_net(steps, 0.5), model_sis(2), "propagator_discrete"), "below 1")
  expect_error(propagator(steps_net(steps), "sis", "propagator_discrete"), "whole steps")
})

test_that("Valdano's test data give their threshold", {
  net <- temporal_quietly(shared_file("inputs", "real", "valdano-test.csv.gz"), step = 1)
  expect_equal(round(propagator(net, model_sis(0.5), "propagator_discrete"), 10), 0.0456174794)
})

test_that("steps that are all alike give the static threshold, for any table", {
  skip_on_cran()
  set.seed(3)
  for (case in 1:30) {
    steps <- random_steps(7, directed = case %% 2 == 0, density = 0.1)
    static <- net_aggregate(steps_net(steps))
    model <- random_model(7, induced = FALSE)
    expect_equal(
      propagator(alike_steps(static, step = 10^stats::runif(1, -2, 1)), model),
      epidemic_threshold(static, "qmf", model)$lambda,
      tolerance = 1e-7
    )
  }
})

test_that("fast switching gives the threshold of the average, which stands beside it", {
  set.seed(4)
  steps <- random_steps(40, density = 0.03, scale = 1e-4)
  found <- epidemic_threshold(steps_net(steps))
  mean <- Reduce(`+`, Map(`*`, steps$weights, steps$durations)) / sum(steps$durations)
  expect_equal(found$theory, c("propagator", "static"))
  expect_equal(as.character(autoplot(found[1, ])$data$name), c("propagator", "static network"))
  expect_equal(
    c(found$lambda, found$lambda_static), rep(1 / eigen(mean)$values[1], 4), tolerance = 1e-7
  )
  expect_equal(
    c(found$converged, found$preferred, found$lower_bound), c(TRUE, TRUE, TRUE, FALSE, TRUE, FALSE)
  )
})

test_that("nothing overflows in 1e5 steps", {
  # The matrices of a ring's two perfect matchings have the uniform vector in common.
  time <- rep(0:99999, each = 2)
  turns <- data.frame(time, from = c(1, 3), to = ifelse(time %% 2 == 0, c(2, 4), c(4, 2)))
  net <- temporal_quietly(turns, 1)
  expect_equal(propagator(net, model_sis(0.5), c("propagator", "propagator_discrete")), c(0.5, 0.5))
  # One pair meets in the first half and one in the second. A node that both have keeps half of the
  # growth of each, and in between the others fall behind by e^25000.
  halves <- data.frame(from = 2, to = c(1, 3), start = c(0, 5e4), end = c(5e4, 1e5))
  expect_equal(
    propagator(temporal_quietly(halves), model_sis(0.5)), 0.5 + 2 * log(2) / 1e5, tolerance = 1e-10
  )
  for (leaves in c(4, 25)) {
    net <- alike_steps(net_star(leaves), 1, 1e5)
    expect_equal(propagator(net, model_seir(2)), 1 / sqrt(leaves))
    steps <- temporal_quietly(transform(edge_table(net), end = end - 1), 1)
    expect_equal(propagator(steps, model_sis(0.5), "propagator_discrete"), 0.5 / sqrt(leaves))
  }
})

test_that("the component with the lowest threshold sets it", {
  set.seed(5)
  parts <- list(random_steps(8, density = 0.05), random_steps(3, density = 1))
  parts[[2]]$durations <- parts[[1]]$durations
  parts[[2]]$weights <- lapply(parts[[2]]$weights, `*`, 1.5)
  both <- parts[[1]]
  both$weights <- Map(
    \(a, b) as.matrix(Matrix::bdiag(a, b)), parts[[1]]$weights, parts[[2]]$weights
  )
  each <- vapply(parts, \(steps) propagator(steps_net(steps)), 0)
  expect_lt(each[2], each[1])
  expect_equal(propagator(steps_net(both)), each[2])
  chain <- temporal_quietly(data.frame(time = 1:2, from = 1:2, to = 2:3), 1, directed = TRUE)
  expect_equal(propagator(chain), Inf)
})

test_that("the order of contacts matters on a directed cycle", {
  cycle <- function(time) {
    temporal_quietly(data.frame(time, from = 1:3, to = c(2, 3, 1)), 1, directed = TRUE)
  }
  expect_lt(propagator(cycle(1:3)), propagator(cycle(3:1)) / 2)
})
