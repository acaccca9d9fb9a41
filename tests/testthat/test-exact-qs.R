# Nudges one weight, so that a star or complete graph takes the full generator.
without_symmetry <- function(net) {
  net$weight <- c(1 + 1e-13, rep(1, length(net$from) - 1))
  net
}

test_that("the reference graphs are reproduced", {
  table <- reference_table("small_graphs")
  columns <- c("rho", "chi", "p1", "ipr")
  for (row in split(table, seq_len(nrow(table)))) {
    found <- exact_qs(reference_net(row$edges), row$lambda, reference_model(row), row$method, TRUE)
    expect_relative(unlist(found[columns]), unlist(row[columns]), 1e-7)
  }
})

test_that("the reference stars are reproduced", {
  table <- reference_table("star")
  columns <- c("n_mean", "chi", "lifespan")
  for (row in split(table, seq_len(nrow(table)))) {
    found <- exact_qs(net_star(row$leaves), row$lambda)
    expect_relative(unlist(found[columns]), unlist(row[columns]), 1e-9)
  }
})

test_that("every model and method agrees with the dense generator on random graphs", {
  skip_on_cran()
  withr::local_seed(1)
  for (model in c("sis", "cp", "sirs")) {
    for (method in c("sqs", "rbc", "hub", "self")) {
      for (shape in exact_shapes) {
        expect_lt(qs_error(random_exact_case(model, shape), method), 1e-8)
      }
    }
  }
})

test_that("annealed networks agree with the dense generator", {
  for (k in list(c(1L, 4L, 2L, 3L), c(3L, 3L, 3L, 3L), c(2L, 2L, 3L, 2L), c(2L, 0L, 1L, 3L))) {
    net <- new_net(4, kind = "annealed", degree = k)
    for (model in list(model_sis(), model_cp(), model_sirs(0.5))) {
      weights <- outer(if (model$name == "cp") k > 0 else k, k) / sum(k) * (1 - diag(4))
      case <- exact_case(weights, 0.9, model, net, which.max(k))
      for (method in c("sqs", "hub")) expect_lt(qs_error(case, method), 1e-8)
    }
  }
})

test_that("a disconnected network gives the limit from the all-infected start", {
  weights <- matrix(0, 7, 7)
  weights[rbind(c(1, 2), c(3, 4), c(5, 6))] <- c(0.5, 2, 2)
  weights <- weights + t(weights)
  net <- net_of_weights(weights)
  for (method in c("sqs", "rbc", "hub", "self")) {
    expect_lt(qs_error(exact_case(weights, 1, model_sis(), net), method), 1e-8)
  }
  faint <- exact_qs(net, 1e-20, activity = TRUE)
  expect_equal(faint$activity[[1]]$rho, c(0, 0, 0.25, 0.25, 0.25, 0.25, 0))
})

test_that("without transmission one node is infected, for a time 1 / mu", {
  for (net in list(net_star(4), reference_net("1-2 2-3 3-4 4-5"), net_complete(1))) {
    for (model in list(model_sis(4), model_cp(4), model_sirs(1, 4))) {
      for (method in c("sqs", "rbc", "hub")) {
        found <- exact_qs(net, 0, model, method, activity = TRUE)
        expect_equal(c(found$n_mean, found$chi, found$lifespan), c(1, 0, 0.25))
        expect_equal(found$ipr, if (method == "hub") 1 else 1 / net$n_nodes)
      }
    }
  }
  free <- exact_qs(net_star(49), 0, method = "self")
  expect_equal(free$distribution[[1]]$p, stats::dbinom(0:50, 50, 1 / 51))
})

test_that("as lambda vanishes the activity tends to the principal eigenvector", {
  kite <- igraph::make_graph("Krackhardt kite")
  # To first order, a lone infected node is replaced by a pair, which leaves one node at each end.
  mode <- abs(eigen(igraph::as_adjacency_matrix(kite, sparse = FALSE))$vectors[, 1])
  for (found in exact_qs(kite, c(1e-10, 1e-40), activity = TRUE)$activity) {
    expect_relative(found$phi, mode, 1e-7)
  }
})

test_that("the full generator keeps its precision at extreme lifespans", {
  lambda <- c(1e-30, 1e-6, 0.3, 5, 1e4, 1e80)
  for (net in list(net_star(10), net_complete(10))) {
    for (method in c("sqs", "rbc", "hub", "self")) {
      lumped <- exact_qs(net, lambda, method = method)
      full <- exact_qs(without_symmetry(net), lambda, method = method)
      expect_true(all(full$converged, lumped$converged))
      expect_lt(max(abs(full$log_lifespan - lumped$log_lifespan)), 1e-9)
      expect_relative(full$chi, lumped$chi, 1e-9)
      expect_gt(full$log_lifespan[6], log(.Machine$double.xmax))
    }
  }
})

test_that("two long-lived cliques with a faint link are solved", {
  weights <- matrix(0, 12, 12)
  weights[1:6, 1:6] <- 1
  weights[7:12, 7:12] <- 0.9
  weights[1, 7] <- weights[7, 1] <- 1e-40
  diag(weights) <- 0
  found <- exact_qs(net_of_weights(weights), 200)
  expect_true(found$converged)
  expect_relative(found$lifespan, exact_qs(net_complete(6), 200)$lifespan, 1e-8)
})

test_that("an answer that rounding would decide is not called converged", {
  weights <- kronecker(diag(2), 1 - diag(4))
  weights[1, 5] <- weights[5, 1] <- 1e-40
  expect_warning(
    found <- exact_qs(net_of_weights(weights), 2),
    "lambda = 2",
    class = "metastable_warning_unconverged"
  )
  expect_false(found$converged)
})

test_that("a complete graph of 1e5 nodes matches its birth-death product", {
  n <- 1e5
  net <- net_annealed(net_regular(n, 4))
  k <- seq_len(n - 1)
  log_weight <- c(0, cumsum(log(2 * k * (n - k) / n / (k + 1))))
  top <- max(log_weight)
  expected <- top + log(sum(exp(log_weight - top)))
  expect_lt(abs(exact_qs(net, 0.5, method = "rbc")$log_lifespan - expected), 1e-7)
  # Half of the single infections die out at once, and the QS law does not count their time.
  found <- exact_qs(net, 0.5)
  expect_lt(abs(found$log_lifespan - expected - log(2)), 1e-4)
  expect_identical(found$lifespan, Inf)
})

test_that("rows have the shared columns and no error", {
  found <- exact_qs(data.frame(from = c("a", "b"), to = c("b", "c")), c(2, 1), activity = TRUE)
  expect_s3_class(found, "metastable_qs")
  expect_identical(found$lambda, c(2, 1))
  expect_identical(found$source, c("exact", "exact"))
  expect_true(all(found[endsWith(names(found), "_se")] == 0))
  expect_identical(found$activity[[1]]$node[which.max(found$activity[[1]]$rho)], "b")
  expect_false("ipr" %in% names(exact_qs(net_star(2), 1)))
})

test_that("what cannot be solved is refused", {
  star <- net_star(3)
  expect_error(exact_qs(star, -1), "lambda", class = "metastable_error_input")
  expect_error(exact_qs(star, 1, activity = NA), "activity", class = "metastable_error_input")
  expect_error(exact_qs(star, 1, method = "rat"), "chain", class = "metastable_error_unsupported")
  expect_error(exact_qs(star, 1, "sir"), "no quasi", class = "metastable_error_unsupported")
  expect_error(exact_qs(star, 1e200), "Rescale", class = "metastable_error_limit")
  expect_error(exact_qs(igraph::make_ring(23), 1), "22", class = "metastable_error_limit")
  expect_error(exact_qs(net_star(13), 1, model_sirs(1)), "13", class = "metastable_error_limit")
  star$to[1] <- 9L
  expect_error(exact_qs(star, 1), "damaged", class = "metastable_error_input")
  withr::local_options(metastable.memory_limit = 1e6)
  expect_error(exact_qs(igraph::make_ring(20), 1), "GB", class = "metastable_error_limit")
})
