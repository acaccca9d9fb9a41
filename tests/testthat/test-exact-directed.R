directed_from <- function(n, from, to, weight = 1) {
  replace(matrix(0, n, n), cbind(from, to), weight)
}

# nolint start: object_usage_linter. It cannot see the helpers.
random_directed_case <- function(model_name, p, weighted = TRUE) {
  case <- random_exact_case(model_name, "star")
  weights <- random_directed_matrix(case$net$n_nodes, p, weighted)
  exact_case(weights, case$lambda, case$model, directed_net(weights))
}

expect_dense_limit <- function(weights, lambda, model = model_sis(), method = "sqs") {
  case <- exact_case(weights, lambda, model, directed_net(weights))
  testthat::expect_lt(qs_error(case, method), 1e-8)
}
# nolint end

test_that("on random directed graphs, restarts at the hub and self-activation have the dense law", {
  set.seed(1)
  for (model in c("sis", "cp", "sirs")) {
    for (p in c(0.15, 0.3, 0.6)) {
      case <- random_directed_case(model, p)
      for (method in c("hub", "self")) expect_lt(qs_error(case, method), 1e-8)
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
  expect_dense_limit(weights, 0.7, method = "rbc")
  weights[6, ] <- 0
  for (solve in list(exact_qs, simulate_qs)) {
    expect_error(
      solve(directed_net(weights), 0.7, method = "rbc"), "trap",
      class = "metastable_error_unsupported"
    )
  }
})

test_that("outbreaks and time courses on random directed graphs are those of the dense chain", {
  skip_on_cran()
  set.seed(4)
  for (model in rep(c("sis", "cp", "sirs", "sir"), 2)) {
    case <- random_directed_case(model, 0.3)
    chain <- dense_chain(case)
    for (start in exact_starts(case)[c(2, 4, 6)]) {
      expect_lt(spread_error(case, start, chain), 1e-8)
      expect_lt(trajectory_error(case, start, 2, chain), 1e-8)
    }
  }
})

test_that("a star is solved as one only if its edges go both ways", {
  weights <- directed_from(60, 1, 2:60)
  expect_equal(exact_qs(directed_net(weights + t(weights)), 0.3), exact_qs(net_star(59), 0.3))
  expect_error(exact_qs(directed_net(weights), 0.3), class = "metastable_error_limit")
})
