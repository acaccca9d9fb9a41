test_that("every model and start agrees with the matrix exponential on random graphs", {
  skip_on_cran()
  withr::local_seed(3)
  times <- c(0.3, 0, 8)
  for (model in c("sis", "cp", "sirs", "sir")) {
    for (shape in exact_shapes) {
      case <- random_exact_case(model, shape)
      chain <- dense_chain(case)
      for (start in sample(exact_starts(case), 2)) {
        expect_lt(trajectory_error(case, start, times, chain), 1e-8)
      }
    }
  }
})

test_that("late times follow the matrix exponential after the law has settled", {
  weights <- rbind(c(0, 1, 2), c(1, 0, 0), c(2, 0, 0))
  times <- c(30, 60, 100, 150, 300)
  for (model in list(model_sirs(3), model_sirs(0.4), model_sir())) {
    chain <- dense_chain(exact_case(weights, 2, model, net_of_weights(weights)))
    laws <- sapply(times, dense_law_at, chain = chain, start = dense_start(chain, seeded(1)))
    found <- exact_trajectory(net_of_weights(weights), 2, times, model)
    expect_relative(found$n_mean, drop(chain$n %*% laws), 1e-8)
    expect_relative(found$n_immune, drop(chain$counts[, "R"] %*% laws), 1e-8)
  }
})

test_that("survival decays over one lifespan, however long that is", {
  for (net in list(net_star(60), igraph::make_ring(8))) {
    qs <- exact_qs(net, 50)
    found <- exact_trajectory(net, 50, c(1, 3) * qs$lifespan, initial = "all")
    expect_relative(found$survival, exp(-c(1, 3)), 1e-7)
    expect_relative(found$n_mean / found$survival, rep(qs$n_mean, 2), 1e-7)
    expect_lt(exact_trajectory(net, 50, 1e300)$survival, 1e-20)
  }
})

test_that("without transmission the nodes recover independently", {
  times <- c(0, 1, 7, 12)
  found <- exact_trajectory(net_star(999), 0, times, initial = "all")
  expect_relative(found$rho, exp(-times), 1e-8)
  expect_relative(found$survival, 1 - (1 - exp(-times))^1000, 1e-8)
})

test_that("rows follow lambda and then the given times", {
  found <- exact_trajectory(net_star(3), c(2, 1), c(1, 0, 1))
  expect_s3_class(found, "metastable_trajectory")
  expect_identical(found$lambda, rep(c(2, 1), each = 3))
  expect_identical(found$time, rep(c(1, 0, 1), 2))
  expect_equal(found$n_mean[4:6], exact_trajectory(net_star(3), 1, 0:1)$n_mean[c(2, 1, 2)])
  expect_true(all(found[endsWith(names(found), "_se")] == 0))
})

test_that("bad times are refused", {
  for (times in list(-1, Inf, NA, "1", numeric())) {
    expect_error(exact_trajectory(net_star(3), 1, times), "times", class = "metastable_error_input")
  }
  expect_error(exact_trajectory(net_star(3), 1), "times", class = "metastable_error_input")
})
