test_that("short lifespans are counted and long ones split, and both are exact", {
  skip_on_cran()
  set.seed(1)
  lambda <- c(0, 0.15, 0.5, 0.8)
  found <- simulate_lifespan(net_star(100), lambda)
  expect_identical(found$route, c("plain", "plain", "splitting", "splitting"))
  expect_lte(max(found$log_lifespan_se), 0.1)
  expect_lifespan(found, exact_qs(net_star(100), lambda)$log_lifespan)
  expect_equal(found$lifespan, exp(found$log_lifespan))
  expect_lifespan(simulate_lifespan(net_complete(200), 0.01, precision = 0.15), 37.61352917)
})

test_that("random small graphs give their exact lifespans under every model", {
  set.seed(2)
  for (model in list(model_sis(2), model_cp(0.5), model_sirs(20))) {
    for (case in 1:3) {
      graph <- igraph::sample_gnm(8, 20)
      igraph::E(graph)$weight <- runif(20, 0.5, 2)
      lambda <- model$mu * runif(1, 3, 6) * if (model$name == "cp") 6 else 1
      found <- simulate_lifespan(graph, lambda, model, precision = 0.15)
      expect_lifespan(found, exact_qs(graph, lambda, model)$log_lifespan)
    }
  }
})

test_that("annealed and implicit networks work too", {
  skip_on_cran()
  set.seed(3)
  mixed <- net_annealed(rep(10, 300))
  expect_lifespan(simulate_lifespan(mixed, 0.14), exact_qs(mixed, 0.14)$log_lifespan)
  repeat {
    implicit <- net_regular(14, 3, hub = 5, implicit = TRUE)
    explicit <- suppressMessages(net_explicit(implicit))
    if (length(explicit$from) == 22) break
  }
  expect_lifespan(simulate_lifespan(implicit, 4), exact_qs(explicit, 4)$log_lifespan)
})

test_that("two errors cover the exact lifespan, and its mean is unbiased", {
  skip_on_cran()
  set.seed(4)
  found <- simulate_lifespan(net_complete(25), rep(0.14, 60), precision = 0.15)
  z <- (found$log_lifespan - exact_qs(net_complete(25), 0.14)$log_lifespan) / found$log_lifespan_se
  expect_gte(mean(abs(z) < 2), 0.85)
  expect_within_se(mean(z), 1 / sqrt(60), 0)
})

test_that("results do not depend on threads, and a broken run resumes", {
  withr::local_options(metastable.checkpoint_seconds = 0)
  run <- function(...) {
    set.seed(5)
    simulate_lifespan(net_complete(20), 0.2, precision = 0.18, ...)
  }
  whole <- run(threads = 1)
  expect_identical(whole$route, "splitting")
  folder <- withr::local_tempdir()
  found <- NULL
  while (is.null(found)) found <- break_after(2, run(checkpoint = folder))
  expect_identical(found, whole)
})

test_that("too few events, competing states and bad input are said", {
  set.seed(6)
  expect_warning(
    short <- simulate_lifespan(net_complete(200), 0.017, max_events = 2e6), "events ran out",
    class = "metastable_warning_unconverged"
  )
  expect_identical(short$verdict, "imprecise")
  expect_lte(short$events, 2.2e6)
  expect_warning(
    both <- simulate_lifespan(two_groups(40, 200, 1e-9, 0.11), 0.07, max_events = 2e7), "compete"
  )
  expect_identical(both$log_lifespan_se, NA_real_)

  refused <- function(call, pattern) expect_error(call, pattern, class = "metastable_error")
  refused(simulate_lifespan(net_star(5), -1), "`lambda`")
  refused(simulate_lifespan(net_star(5), 1, "sir"), "no quasistationary state")
  refused(simulate_lifespan(net_star(5), 1, precision = 0), "`precision`")
})

test_that("lifespans that other functions cannot see are pointed here", {
  set.seed(7)
  pointer <- "simulate_lifespan"
  expect_message(found <- simulate_qs(net_complete(30), 0.3), pointer, class = "metastable_message")
  expect_identical(found$p1, 0)
  expect_gt(found$p1_se, 1 / (found$replicas * found$t_average))
  outbreaks <- simulate_spread(net_complete(30), 0.3, runs = 10, t_max = 5)
  expect_message(summary(outbreaks), pointer, class = "metastable_message_censored")
})

test_that("the figure has the errors, and the exact line", {
  set.seed(8)
  found <- simulate_lifespan(net_complete(10), c(0.1, 0.2))
  exact <- exact_qs(net_complete(10), 1:3 / 10)
  layers <- ggplot2::ggplot_build(autoplot(found, reference = exact))$data
  expect_equal(layers[[1]]$y, exact$log_lifespan)
  expect_equal(layers[[2]]$ymax, found$log_lifespan + found$log_lifespan_se)
})
