test_that("on random small graphs outbreaks have the exact means and time course", {
  set.seed(1)
  for (name in c("sis", "cp", "sirs", "sir")) {
    for (shape in c("random", "random", "unweighted", "star")) {
      case <- random_exact_case(name, shape)
      start <- sample(list("hub", "random", "all", c(1, 3)), 1)[[1]]
      arguments <- list(case$net, case$lambda, model = case$model, initial = start)
      exact <- do.call(exact_spread, arguments)
      runs <- do.call(simulate_spread, c(arguments, runs = 4000))
      found <- suppressMessages(summary(runs))
      for (column in c("lifetime", "n_mean", "infections")) {
        expect_within_se(found[[column]], found[[paste0(column, "_se")]], exact[[column]])
      }
      if (name == "sir") {
        p <- exact$reached[[1]]$p
        expect_within_se(runs$reached[[1]]$p, sqrt(p * abs(1 - p) / 4000), p)
      }

      arguments$times <- c(1, 0, 0.3, 2)
      exact <- do.call(exact_trajectory, arguments)
      found <- do.call(simulate_trajectory, c(arguments, runs = 4000))
      for (column in c("n_mean", "n_immune", "survival")) {
        # One run more or less is the least that an estimate can be off by.
        error <- found[[paste0(column, "_se")]] + 1 / 4000
        expect_within_se(found[[column]], error, exact[[column]])
      }
    }
  }
})

test_that("an outbreak whose total rate passes 31 bits follows the mean field", {
  set.seed(7)
  net <- net_annealed(rep(c(2, 10, 40), each = 3e5))
  times <- c(0.1, 0.5, 1.5)
  found <- simulate_trajectory(net, 0.085, times, initial = "all", runs = 2)
  expected <- mean_field_trajectory(net, 0.085, times, initial = "all")$n_mean
  # A few times the binomial variance bounds that of nodes that interact this weakly.
  expect_within_se(found$n_mean, sqrt(9e5 / 4), expected)
})

test_that("waiting times are exponential, into the far tail", {
  set.seed(2)
  lifetime <- simulate_spread(net_star(1), 0, model_sis(mu = 2), runs = 3e5)$lifetime
  edges <- c(0, 0.01, 0.05, 1:20 / 5, 5, 6, 7, 7.7, 9, Inf)
  expected <- diff(pexp(edges))
  expect_within_se(tabulate(cut(2 * lifetime, edges), 28), sqrt(3e5 * expected), 3e5 * expected)
})

test_that("the peak of an outbreak follows the gambler's ruin", {
  set.seed(3)
  # With no shortage of susceptible nodes, n steps up with probability R / (1 + R).
  runs <- simulate_spread(net_annealed(rep(4, 1e5)), 0.8, "cp", runs = 1e4)
  reaches <- (1 - 1 / 0.8) / (1 - 0.8^-(2:6))
  expect_within_se(vapply(2:6, \(n) mean(runs$n_peak >= n), 0), sqrt(reaches / 1e4), reaches)
})

test_that("censored runs say so", {
  set.seed(4)
  runs <- simulate_spread(net_star(50), 0.3, t_max = 2)
  expect_identical(runs$censored, runs$lifetime == 2)
  alive <- exact_trajectory(net_star(50), 0.3, 2)$survival
  expect_within_se(mean(runs$censored), sqrt(alive * (1 - alive) / 1000), alive)
  expect_warning(
    endless <- simulate_spread(net_complete(50), 1, initial = "all", runs = 2), "2 outbreaks",
    class = "metastable_warning_censored"
  )
  expect_true(all(endless$censored))
})

test_that("named nodes keep their labels, and threads change nothing", {
  net <- data.frame(from = c("hub", "b", "b", "x"), to = c("a", "c", "d", "y"))
  run <- function(threads) {
    set.seed(5)
    simulate_spread(net, c(1, 5), "sir", I("hub"), runs = 200, threads = threads)
  }
  expect_identical(run(1), run(2))
  reached <- run(1)$reached[[1]]
  expect_setequal(reached$node[reached$p > 0], c("hub", "a"))
  course <- function(threads) {
    set.seed(6)
    simulate_trajectory(net, 1, 0:3, model_sirs(1), runs = 300, threads = threads)
  }
  expect_identical(course(1), course(2))
})

test_that("bad input is refused by name", {
  refused <- function(call, pattern) expect_error(call, pattern, class = "metastable_error")
  refused(simulate_spread(net_star(3), 1, runs = 0), "`runs`")
  refused(simulate_spread(net_star(3), 1, t_max = -1), "`t_max`")
  refused(simulate_spread(net_star(3), 1, initial = "nobody"), "nobody")
  refused(simulate_spread(net_star(3), 1:1e4, runs = 2e9), "needs about")
  refused(simulate_trajectory(net_star(3), 1), "`times` is missing")
  refused(simulate_trajectory(net_star(3), 1, c(1, NA)), "`times`")
})

test_that("final sizes alone come from one outbreak for all lambdas, and have the exact means", {
  set.seed(11)
  net <- net_star(7)
  lambda <- c(2, 0, 0.5, 2)
  start <- list(E = "hub", R = 0.25)
  model <- model_seir(1, mu = 1:8 / 4)
  runs <- simulate_spread(net, lambda, model, start, runs = 5000, final_only = TRUE)
  sizes <- matrix(runs$infections, ncol = 4)
  expect_identical(sizes[, 1], sizes[, 4])
  expect_true(all(sizes[, 2] == 1 & sizes[, 3] <= sizes[, 1]))
  expect_within_se(
    colMeans(sizes[, c(1, 3)]), apply(sizes[, c(1, 3)], 2, sd) / sqrt(5000),
    exact_spread(net, c(2, 0.5), model, start)$infections
  )
  expect_true(all(is.na(runs$lifetime)))

  sir <- simulate_spread(net_regular(2000, 6), c(0.1, 0.5), "sir", runs = 200, final_only = TRUE)
  expect_identical(summary(sir)$separation, c("minor only", "separated"))
  expect_s3_class(ggplot2::ggplot_build(autoplot(sir))$plot, "ggplot")
  expect_false(anyNA(simulate_spread(net, 0.1, runs = 10, final_only = TRUE)$lifetime))
  expect_error(simulate_spread(net, 1, "sir", t_max = 1, final_only = TRUE), "whole outbreaks",
    class = "metastable_error"
  )
})

test_that("a summary does not pass over a cut that has no name", {
  set.seed(1)
  runs <- simulate_spread(net_star(5), 1, runs = 5)
  expect_warning(summary(runs, 0.05), "cut", class = "metastable_warning_arguments")
})
