test_that("the quasistationary state is that of the product of dense exponentials", {
  skip_on_cran()
  set.seed(1)
  cases <- list(
    random_steps(scale = 0.01), random_steps(directed = TRUE),
    with_night(random_steps(scale = 2), 5)
  )
  for (steps in cases) {
    found <- quiet_qs(steps_net(steps), 1, activity = TRUE)
    dense <- dense_periodic_qs(dense_cycle(steps, 1))
    expect_true(found$converged)
    for (name in c("n_mean", "chi", "lifespan")) {
      expect_within_se(found[[name]], found[[paste0(name, "_se")]], dense[[name]])
    }
    expect_lt(max(abs(qs_distribution(found)$p - dense$p)), 0.015)
    expect_lt(max(abs(qs_activity(found)$rho - dense$activity)), 0.015)
  }
  # A restart that lost its phase would give the law of the average, which is far off.
  expect_gt(abs(exact_qs(net_aggregate(steps_net(steps)), 1)$n_mean / dense$n_mean - 1), 0.1)
})

test_that("every method and table follows its exact chain", {
  skip_on_cran()
  set.seed(2)
  for (case in 1:12) {
    net <- steps_net(random_steps(4, directed = case %% 3 == 0, scale = 0.5))
    model <- if (case <= 2) {
      "cp"
    } else {
      random_model(
        4, qs = TRUE, most_stages = 4, strains = FALSE, chronic = FALSE, zeros = FALSE,
        lasting = FALSE
      )
    }
    method <- c("sqs", "rbc", "hub", "self")[case %% 4 + 1]
    found <- quiet_qs(net, 2, model, method, precision = 0.02)
    expect_like_exact(found, exact_qs(net, 2, model, method), c("n_mean", "chi"))
  }
})

test_that("outbreaks and time courses follow their exact chains, for any table", {
  skip_on_cran()
  set.seed(3)
  for (case in 1:15) {
    net <- steps_net(random_steps(4, directed = case %% 2 == 0))
    model <- if (case == 1) "cp" else random_model(4, most_stages = 4)
    found <- simulate_trajectory(net, 1.5, c(0.7, 4), model, "random", runs = 4000)
    expect_like_exact(
      found, exact_trajectory(net, 1.5, c(0.7, 4), model, "random"), c("n_mean", "n_S")
    )
  }
  net <- steps_net(random_steps(6, density = 0.1))
  runs <- simulate_spread(net, 2, "sir", runs = 2e4, final_only = TRUE)
  exact <- exact_spread(net, 2, "sir")
  expect_like_exact(suppressMessages(summary(runs)), exact, c("infections", "lifetime"))
  expect_within_se(runs$reached[[1]]$p, runs$reached[[1]]$p_se + 1e-9, exact$reached[[1]]$p)
})

test_that("long contacts that overlap give each partner its share", {
  set.seed(4)
  rows <- data.frame(from = 0, to = 1:60, start = stats::runif(60, 0, 5), weight = stats::rexp(60))
  rows$end <- rows$start + stats::rexp(60, 1 / 3)
  # The hub stays infectious for far longer than one period, in which all else happens.
  net <- temporal_quietly(rows, period = 1e3, directed = TRUE)
  runs <- simulate_spread(net, 0.2, model_sir(1e-9), runs = 4000, t_max = 999)
  chance <- 1 - exp(-0.2 * rows$weight * (rows$end - rows$start))
  expect_within_se(runs$reached[[1]]$p[-1], sqrt(chance * (1 - chance) / 4000), chance, 4.5)
})

test_that("an outbreak can begin at any time", {
  set.seed(5)
  net <- temporal_quietly(data.frame(from = 1, to = 2, start = 0, end = 25), period = 100)
  reached <- function(...) mean(simulate_spread(net, 1, "sir", runs = 2e4, ...)$infections) - 1
  expect_within_se(reached(), 0.0036, 0.5)
  # Half of the outbreaks within the contact, less 1/4 at its end, and 1/2 just before its start.
  expect_within_se(reached(random_time = TRUE), 0.0024, (12.5 - 0.25 + 0.5) / 100)
})

test_that("steps that are all alike, and fast switching, give the static results", {
  set.seed(6)
  static <- net_star(100)
  expect_like_exact(quiet_qs(alike_steps(static), 0.2, precision = 0.03), exact_qs(static, 0.2))
  flicker <- data.frame(time = rep(0:3, 25) * 1e-3, from = 0, to = 1:100)
  expect_like_exact(
    quiet_qs(temporal_quietly(flicker), 0.8, precision = 0.03), exact_qs(static, 0.2)
  )
})

test_that("a long lifespan is that of the product of dense exponentials", {
  set.seed(7)
  steps <- random_steps(density = 0.5)
  found <- simulate_lifespan(steps_net(steps), 25)
  expect_identical(c(found$route, found$verdict), c("splitting", "converged"))
  exact <- dense_periodic_qs(dense_cycle(steps, 25), 2)$lifespan
  expect_within_se(found$log_lifespan, found$log_lifespan_se, log(exact))
})

test_that("a peak is that of the variance at a given phase", {
  set.seed(8)
  complete <- 1 - diag(6)
  steps <- list(weights = list(complete, complete / 20), durations = c(1, 1), directed = FALSE)
  law <- function(lambda) dense_periodic_qs(dense_cycle(steps, lambda), 20)
  top <- stats::optimize(\(lambda) law(lambda)$chi_at_phase, c(0.2, 2), maximum = TRUE, tol = 1e-3)
  found <- susceptibility_peaks(steps_net(steps), precision = 0.02)
  expect_identical(found$verdict, "converged")
  expect_within_se(found$lambda, found$lambda_se, top$maximum)
  expect_within_se(found$chi, found$chi_se, top$objective)
  expect_gt(law(top$maximum)$chi - top$objective, 8 * found$chi_se)
  figure <- autoplot(found, reference = epidemic_threshold(steps_net(steps)))
  expect_gt(length(ggplot2::ggplot_build(figure)$data), 3)
})

test_that("SIR has a peak, and a long pause is pointed out", {
  set.seed(9)
  static <- net_complete(30)
  found <- susceptibility_peaks(alike_steps(static), model = "sir", precision = 0.03)
  expect_like_exact(found, susceptibility_peaks(static, model = "sir", precision = 0.03), "lambda")
  nightly <- steps_net(with_night(random_steps(), 6))
  sis <- check_model("sis", nightly)
  first_warning <- function(search) rlang::catch_cnd(search, "warning")
  expect_s3_class(first_warning(susceptibility_peaks(nightly)), "metastable_warning_lull")
  expect_s3_class(first_warning(scaling_study(\(n) nightly, 1, 1)), "metastable_warning_lull")
  steady <- alike_steps(static, 50)
  expect_silent(warn_of_lull(longest_lull(steady, sis), steady, sis))
})

test_that("a run that cannot cover its periods does not converge", {
  set.seed(10)
  net <- steps_net(with_night(random_steps(scale = 100), 100))
  expect_warning(found <- quiet_qs(net, 3, precision = 0.5, max_events = 1e4), "drift")
  expect_false(found$converged)
  expect_error(simulate_qs(net, 1, model_sis(1e3)), "per unit", class = "metastable_error_limit")
  expect_error(simulate_qs(net, 1, model_sis(1e-18)), "average", class = "metastable_error_limit")
})

test_that("results depend on neither threads nor a break", {
  skip_on_cran()
  set.seed(11)
  net <- steps_net(random_steps(scale = 2))
  withr::local_options(metastable.checkpoint_seconds = 0)
  calls <- list(
    \(...) quiet_qs(net, 1, precision = 0.05, ...), \(...) simulate_lifespan(net, 20, ...),
    \(...) susceptibility_peaks(
      net, c(0.2, 2), precision = 0.2, chi_precision = 0.1, peak = "highest", ...
    )
  )
  for (call in calls) {
    folder <- withr::local_tempdir()
    whole <- withr::with_seed(1, call(threads = 1))
    for (rounds in c(4, 5)) withr::with_seed(1, break_after(rounds, call(checkpoint = folder)))
    expect_identical(call(checkpoint = folder), whole)
  }
  expect_error(call(checkpoint = folder, model = "cp"), class = "metastable_error_checkpoint")
  net <- net_shuffle_times(net)
  expect_error(call(checkpoint = folder), "network", class = "metastable_error_checkpoint")
})
