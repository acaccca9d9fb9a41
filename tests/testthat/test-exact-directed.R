directed_from <- function(n, from, to, weight = 1) {
  replace(matrix(0, n, n), cbind(from, to), weight)
}

# nolint start: object_usage_linter. It cannot see the helpers.
random_directed_case <- function(model_name, p, weighted = TRUE) {
  case <- random_exact_case(model_name, "star")
  weights <- random_directed_matrix(case$net$n_nodes, p, weighted)
  list(
    net = directed_net(weights), lambda = case$lambda, model = case$model,
    rates = dense_rates(weights, case$lambda, case$model), hub = which.max(rowSums(weights > 0))
  )
}

# The dense law given survival. Where components tie, it nears its limit as 1 / t only, so that term
# is taken off.
dense_limit <- function(chain) {
  live <- chain$n > 0
  step <- diag(sum(live)) + chain$q[live, live] / (2 * max(abs(chain$q)))
  law <- function() step[which.max(chain$n[live]), ] / sum(step[which.max(chain$n[live]), ])
  for (i in 1:24) {
    before <- law()
    step <- step %*% step
    step <- step / max(step)
  }
  replace(0 * chain$n, live, 2 * law() - before)
}

expect_dense_limit <- function(weights, lambda, model = model_sis()) {
  chain <- dense_chain(dense_rates(weights, lambda, model), model)
  p <- dense_limit(chain)
  found <- metastable::exact_qs(directed_net(weights), lambda, model, activity = TRUE)
  testthat::expect_true(found$converged)
  testthat::expect_equal(found$activity[[1]]$rho, drop(p %*% (chain$states == 1)), tolerance = 1e-6)
  testthat::expect_equal(found$p1, sum(p[chain$n == 1]), tolerance = 1e-6)
}
# nolint end

test_that("on random directed graphs, restarts at the hub and self-activation have the dense law", {
  set.seed(1)
  for (model in c("sis", "cp", "sirs")) {
    for (p in c(0.15, 0.3, 0.6)) {
      case <- random_directed_case(model, p)
      for (method in c("hub", "self")) {
        expect_dense_qs(case$net, case$lambda, case$model, method, case$rates, case$hub)
      }
    }
  }
})

test_that("on random directed graphs, the QS law is the dense chain's limit", {
  set.seed(2)
  for (case in 1:30) {
    model <- list(model_sis(1.3), model_cp(), model_sirs(0.7))[[1 + case %% 3]]
    n <- if (model$name == "sirs") 4 else 6
    weights <- random_directed_matrix(n, runif(1, 0.2, 0.5), weighted = case > 15)
    weights[1, 2] <- 1
    expect_dense_limit(weights, runif(1, 0.3, 2), model)
  }
})

test_that("components that tie share the law as the dense chain has it", {
  pairs <- directed_from(7, 1:6, c(2, 1, 4, 3, 6, 5))
  expect_dense_limit(pairs + directed_from(7, 2, 7), 0.8)
  expect_dense_limit(pairs + directed_from(7, 7, 1), 0.8)
  expect_dense_limit(pairs + directed_from(7, c(2, 4), c(3, 7)), 0.8)
  expect_dense_limit(pairs + directed_from(7, c(2, 2, 6), c(3, 5, 7), c(1, 0.2, 1)), 0.8)
  expect_dense_limit(directed_from(6, c(1, 2, 2, 1, 5), c(2, 3, 4, 5, 4), 1:5), 0.5)
})

test_that("an acyclic network ends up with one node, which lives as long as any", {
  found <- exact_qs(directed_net(upper.tri(diag(12))), c(0, 0.1, 5), model_sis(2))
  expect_equal(found$n_mean, c(1, 1, 1))
  expect_equal(found$lifespan, c(0.5, 0.5, 0.5))
})

test_that("reflection is exact on a strong component, and refused where it would be a trap", {
  set.seed(3)
  weights <- random_directed_matrix(6, 0.3, weighted = TRUE) + directed_from(6, 1:6, c(2:6, 1))
  expect_dense_qs(directed_net(weights), 0.7, model_sis(), "rbc", 0.7 * weights, 1)
  weights[6, ] <- 0
  for (solve in list(exact_qs, simulate_qs)) {
    expect_error(
      solve(directed_net(weights), 0.7, method = "rbc"), "trap",
      class = "metastable_error_unsupported"
    )
  }
})

test_that("outbreaks and time courses on random directed graphs are those of the dense chain", {
  set.seed(4)
  for (model in rep(c("sis", "cp", "sirs", "sir"), 2)) {
    case <- random_directed_case(model, 0.3)
    chain <- dense_chain(case$rates, case$model)
    for (initial in list("random", 2, c(1, 3))) {
      start <- dense_start(chain, initial)
      time <- dense_occupation(chain, start)
      found <- exact_spread(case$net, case$lambda, case$model, initial)
      expect_relative(found$lifetime, sum(time), 1e-8)
      expect_relative(found$n_mean, sum(time * chain$n) / sum(time), 1e-8)
      p <- dense_law_at(chain, start, 2)
      found <- exact_trajectory(case$net, case$lambda, 2, case$model, initial)
      expect_relative(c(found$n_mean, found$survival), c(p %*% cbind(chain$n, chain$n > 0)), 1e-8)
    }
  }
})

test_that("a star is solved as one only if its edges go both ways", {
  weights <- directed_from(60, 1, 2:60)
  expect_equal(exact_qs(directed_net(weights + t(weights)), 0.3), exact_qs(net_star(59), 0.3))
  expect_error(exact_qs(directed_net(weights), 0.3), class = "metastable_error_limit")
})
