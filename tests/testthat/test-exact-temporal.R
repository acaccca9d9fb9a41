test_that("the quasistationary law is that of the product of dense exponentials", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:8) {
    steps <- random_steps(directed = case %% 2 == 0, scale = c(0.01, 1, 2)[case %% 3 + 1])
    lambda <- stats::runif(1, 0.3, 1.5)
    immune <- case > 6
    found <- exact_qs(
      steps_net(steps), lambda, if (immune) model_sirs(0.5) else "sis", activity = TRUE
    )
    dense <- dense_periodic_qs(dense_cycle(steps, lambda, if (immune) c(1, 0.5) else 1), 100)
    expect_true(found$converged)
    columns <- c("n_mean", "chi", "lifespan")
    expect_equal(unlist(found[columns]), unlist(dense[columns]), tolerance = 1e-6)
    expect_equal(qs_distribution(found)$p, dense$p, tolerance = 1e-6)
    expect_equal(qs_activity(found)$rho, dense$activity, tolerance = 1e-6)
  }
})

test_that("time courses and outbreaks are those of dense exponentials", {
  set.seed(2)
  steps <- random_steps(3, 3, directed = TRUE)
  net <- steps_net(steps)
  chain <- dense_cycle(steps, 1.2, c(2, 1, 0.5), infectious = 2)
  times <- c(7.3, 0, 0.4, 31)
  laws <- vapply(times, dense_timed_law, double(64), chain = chain, start = 2)
  found <- exact_trajectory(net, 1.2, times, model_seirs(2, waning = 0.5), initial = 1)
  expect_equal(found$n_mean, drop(rowSums(chain$infected) %*% laws))
  expect_equal(found$survival, drop((rowSums(chain$infected) > 0) %*% laws))

  fine <- seq(0, 30, by = 0.05)
  course <- exact_trajectory(net, 0.5, fine, initial = 1)
  area <- function(y) 0.05 * (sum(y) - y[1] / 2)
  outbreak <- exact_spread(net, 0.5, initial = 1)
  expect_equal(outbreak$lifetime, area(course$survival), tolerance = 1e-3)
  # Every infection ends in one recovery.
  expect_equal(outbreak$infections, area(course$n_mean), tolerance = 1e-3)
})

test_that("steps that are all alike give the static results, for any table and method", {
  skip_on_cran()
  set.seed(3)
  columns <- c("n_mean", "chi", "p1", "log_lifespan", "converged")
  for (case in 1:15) {
    static <- net_aggregate(steps_net(random_steps(3, 3, directed = case %% 2 == 0)))
    net <- alike_steps(static, 2, 0.3)
    model <- random_model(
      3, qs = TRUE, most_stages = 4, strains = FALSE, chronic = FALSE, zeros = FALSE,
      lasting = FALSE
    )
    method <- c("sqs", "rbc", "hub", "self")[case %% 4 + 1]
    expect_equal(
      exact_qs(net, 1.5, model, method)[columns], exact_qs(static, 1.5, model, method)[columns],
      tolerance = 1e-7
    )
    expect_equal(
      exact_spread(net, 1.5, model, "random"), exact_spread(static, 1.5, model, "random"),
      tolerance = 1e-7
    )
  }
  complete <- net_complete(6)
  expect_equal(
    exact_qs(alike_steps(complete, 1, 0.01), 300)$log_lifespan, exact_qs(complete, 300)$log_lifespan
  )
  expect_equal(
    exact_spread(alike_steps(complete), 1, "sir")$reached, exact_spread(complete, 1, "sir")$reached
  )
})

test_that("fast switching gives the results of the average", {
  set.seed(4)
  net <- steps_net(random_steps(scale = 1e-4))
  columns <- c("n_mean", "chi", "lifespan")
  expect_equal(
    exact_qs(net, 1)[columns], exact_qs(net_aggregate(net), 1)[columns], tolerance = 1e-6
  )
})

test_that("what the chain cannot reach is refused, or says so", {
  expect_error(exact_qs(alike_steps(net_star(10)), 1), "takes 10", class = "metastable_error_limit")
  expect_error(exact_qs(alike_steps(net_star(3)), 1e7), class = "metastable_error_limit")
  expect_warning(
    found <- exact_spread(alike_steps(net_complete(6), 1, 0.01), 300), "did not converge"
  )
  expect_true(is.na(found$lifetime))
})
