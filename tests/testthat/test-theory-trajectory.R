test_that("a regular graph follows the logistic curve, and keeps its digits as it dies", {
  set.seed(1)
  net <- net_regular(30, 4)
  times <- c(5, 0, 0.5, 100, 5)
  for (theory in c("qmf", "hmf", "hmf_correlated")) {
    found <- mean_field_trajectory(net, c(1, 0.2), times, theory, model_sis(mu = 2), "all")
    growth <- 4 * found$lambda - 2
    logistic <- growth / (4 * found$lambda - 2 * exp(-growth * found$time))
    expect_equal(found$rho / logistic, rep(1, 10), tolerance = 1e-6)
    expect_identical(found$time, rep(times, 2))
  }
  critical <- mean_field_trajectory(net, 0.25, 1e4, initial = "all")
  expect_equal(critical$rho, 1 / (1 + 1e4), tolerance = 1e-6)
})

test_that("every model agrees with plain integration on random networks", {
  set.seed(2)
  models <- list(model_sis(0.7), model_cp(0.7), model_sirs(0.3, 0.7), model_sir(0.7))
  for (model in models) {
    net <- sparse_random_net(15, 4, weighted = TRUE)
    a <- dense_adjacency(net)
    contacts <- list(qmf = a, hmf = tcrossprod(rowSums(a)) / sum(a))
    for (theory in names(contacts)) {
      w <- contacts[[theory]]
      if (model$name == "cp") w <- t(w / pmax(rowSums(w), 1e-300))
      immunity <- model$name %in% c("sirs", "sir")
      waning <- if (model$name == "sirs") model$waning else 0
      velocity <- function(x) {
        infection <- (1 - rowSums(x)) * 0.8 * drop(w %*% x[, 1])
        cbind(infection - 0.7 * x[, 1], immunity * 0.7 * x[, 1] - waning * x[, 2])
      }
      expected <- integrate_plainly(velocity, cbind(1:15 %in% c(3, 7), 0), 2)
      found <- mean_field_trajectory(net, 0.8, 2, theory, model, initial = c(3, 7))
      expect_equal(c(found$n_mean, found$n_immune), colSums(expected), tolerance = 1e-6)
    }
  }
})

test_that("pairs agree with plain integration of the published equations", {
  set.seed(3)
  net <- sparse_random_net(12, 3, weighted = TRUE)
  rate <- 0.5 * dense_adjacency(net)
  expected <- integrate_plainly(pair_velocity(rate, 0.1), pair_state(rep(1 / 12, 12), rate), 2)
  found <- mean_field_trajectory(net, 0.5, 2, "pair_qmf", initial = "random", self_activation = 0.1)
  expect_equal(found$rho, mean(expected[, 1]), tolerance = 1e-6)
})

test_that("pairs are exact on one edge", {
  # The generator on the number infected, 1 or 2, at lambda = 3.
  chain <- eigen(rbind(c(-4, 3), c(2, -2)))
  mean_at <- function(t) (chain$vectors %*% (exp(chain$values * t) * solve(chain$vectors, 1:2)))[1]
  found <- mean_field_trajectory(net_star(1), 3, 0:3, "pair_qmf", initial = "hub")
  expect_equal(found$n_mean, vapply(0:3, mean_at, 1), tolerance = 1e-7)
})

test_that("courses end in the steady state", {
  theory <- c("qmf", "hmf", "hmf_correlated", "pair_qmf")
  for (initial in c("all", "hub")) {
    found <- mean_field_trajectory(zachary(), 0.3, 100, theory, initial = initial)
    expect_equal(found$rho, mean_field(zachary(), 0.3, theory)$rho, tolerance = 1e-7)
  }
  expect_s3_class(found, "metastable_trajectory")
})

test_that("bad arguments are refused", {
  net <- zachary()
  expect_error(mean_field_trajectory(net, 1, -1), "`times`", class = "metastable_error_input")
  expect_error(mean_field_trajectory(net, 1, 1, initial = "nobody"), "`initial`")
  expect_error(mean_field_trajectory(net, 1, 1, "pair_qmf", "sir"), "not defined")
  expect_error(mean_field_trajectory(net, 1e308, 1), class = "metastable_error_limit")
})
