test_that("every small graph of the reference is matched, under its model and method", {
  skip_on_cran()
  set.seed(1)
  cases <- reference_table("small_graphs")
  for (row in split(cases, seq_len(nrow(cases)))) {
    found <- simulate_qs(
      reference_net(row$edges), row$lambda, reference_model(row), row$method,
      precision = 0.005, activity = TRUE
    )
    expect_true(found$converged)
    expect_lte(found$rho_se, 0.005 * found$rho)
    expect_like_exact(found, row, c("rho", "chi", "p1", "ipr"))
  }
})

test_that("stars with short lifespans are matched, and absorptions come once a lifespan", {
  skip_on_cran()
  set.seed(2)
  cases <- reference_table("star")
  cases <- cases[cases$lifespan < 100, ]
  for (row in split(cases, seq_len(nrow(cases)))) {
    found <- simulate_qs(net_star(row$leaves), row$lambda)
    expect_like_exact(found, row, c("n_mean", "chi", "lifespan"))
    between <- found$t_average * found$replicas / found$absorptions
    expect_within_se(between, found$lifespan_se + between / sqrt(found$absorptions), found$lifespan)
    # Under the true QS law the lifetimes are exponential.
    times <- qs_lifetimes(found)$lifetime
    expect_within_se(mean(times), found$lifespan_se + sd(times) / sqrt(length(times)), row$lifespan)
    expect_within_se(mean(times > 2 * mean(times)), sqrt(0.12 / length(times)), exp(-2))
  }
})

test_that("on random small graphs each model and method gives the exact law and activity", {
  skip_on_cran()
  set.seed(3)
  for (name in c("sis", "cp", "sirs")) {
    for (method in c("sqs", "rbc", "hub", "self")) {
      for (shape in c("random", "unweighted")) {
        repeat {
          case <- random_exact_case(name, shape)
          if (net_summary(case$net)$n_components == 1) break
        }
        arguments <- list(case$net, case$lambda, case$model, method, activity = TRUE)
        exact <- do.call(exact_qs, arguments)
        found <- do.call(simulate_qs, c(arguments, t_relax = 2e3, t_average = 5e3, replicas = 24))
        expect_like_exact(found, exact, c("rho", "chi", "p1", "ipr"))
        law <- merge(qs_distribution(found), qs_distribution(exact), by = "n")
        law <- law[law$p.y > 1e-3, ]
        expect_within_se(law$p.x, law$p_se.x, law$p.y, limit = 5)
        nodes <- qs_activity(found)
        expect_within_se(nodes$rho, nodes$rho_se, qs_activity(exact)$rho, limit = 5)
        expect_equal(sum(nodes$rho), found$n_mean)
      }
    }
  }
})

test_that("no replica is trapped on an annealed network's node of degree 0", {
  set.seed(4)
  net <- net_annealed(c(2, 2, 1, 1, 0, 0, 0, 0))
  found <- simulate_qs(net, rep(0.5, 5), precision = 0.03, max_events = 1e6)
  expect_true(all(found$converged))
  expect_like_exact(found, exact_qs(net, 0.5), "n_mean")
})

test_that("annealed networks give their exact law, and the mean field well above threshold", {
  set.seed(4)
  small <- net_annealed(c(5, 3, 2, 2, 1, 1, 0))
  large <- net_power_law(2e4, 2.7, annealed = TRUE)
  for (model in c("sis", "cp")) {
    rate <- if (model == "sis") 0.5 else 2
    expect_like_exact(simulate_qs(small, rate, model), exact_qs(small, rate, model))
    found <- quiet_qs(large, rate, model, t_relax = 30, t_average = 30)
    # The mean field is off by a share of order 1 / N.
    expect_within_se(found$rho, found$rho_se + 1 / 2e4, mean_field(large, rate, "hmf", model)$rho)
  }
})

test_that("RAT agrees with the baseline program, and not with the exact law", {
  skip_on_cran()
  set.seed(5)
  found <- simulate_qs(net_star(100), 0.191, method = "rat", precision = 0.002)
  expect_gt(abs(found$p1 - 1 / 11.075732105), 5 * found$p1_se)

  program <- withr::local_tempfile()
  source_file <- shQuote(shared_file("baseline", "plain_sis.cpp"))
  system2("c++", c("-O2", "-std=c++17", source_file, "-o", program))
  edges <- withr::local_tempfile(lines = paste(1, 2:101))
  plain <- do.call(rbind, lapply(1:10, function(seed) {
    read.csv(text = system2(program, c(edges, "rat", 0.191, 2e4, 5e4, seed), stdout = TRUE))
  }))
  for (name in c("n_mean", "chi", "p1")) {
    error <- sqrt(found[[paste0(name, "_se")]]^2 + var(plain[[name]]) / 10)
    expect_within_se(found[[name]], error, mean(plain[[name]]))
  }
})

test_that("two standard errors cover the exact values at least nine times in ten", {
  skip_on_cran()
  set.seed(6)
  found <- simulate_qs(net_star(100), rep(0.191, 200), precision = 0.03)
  expect_gte(mean(abs(found$n_mean - 10.806732225) < 2 * found$n_mean_se), 0.9)
  expect_gte(mean(abs(found$chi - 3.5077316355) < 2 * found$chi_se), 0.9)
  expect_lt(mean(found$n_mean_se), 2 * sd(found$n_mean))
})

test_that("errors hold where a lone node seldom passes the activity on", {
  set.seed(1)
  for (case in list(list(net_star(8), 0.01, 8), list(net_complete(3), 1e-4, 1))) {
    found <- suppressWarnings(
      simulate_qs(case[[1]], rep(case[[2]], 10), replicas = case[[3]], max_events = 1e5),
      classes = "metastable_warning_unconverged"
    )
    expect_like_exact(found, exact_qs(case[[1]], case[[2]]), c("n_mean", "chi"))
  }
})

test_that("the all-infected start is forgotten", {
  set.seed(7)
  net <- net_annealed(rep(10, 1e5))
  expect_like_exact(simulate_qs(net, 0.07), exact_qs(net, 0.07), c("n_mean", "chi"))
})

test_that("a weight scales lambda, and a long weighted run does not drift", {
  set.seed(8)
  edge <- data.frame(from = 1, to = 2, weight = 2.5)
  expect_like_exact(simulate_qs(edge, 0.4), exact_qs(net_star(1), 1))

  skip_on_cran()
  star <- data.frame(from = 0, to = 1:100, weight = 0.3)
  found <- simulate_qs(star, 0.191 / 0.3, t_relax = 1e4, t_average = 6e5)
  expect_gt(found$events, 1e8)
  expect_like_exact(found, exact_qs(net_star(100), 0.191))
})

test_that("weights that span twelve decades keep their rates", {
  set.seed(9)
  path <- data.frame(from = 1:5, to = 2:6, weight = c(50, 1, 1e-2, 1e-10, 3))
  found <- simulate_qs(path, 1, method = "self")
  expect_like_exact(found, exact_qs(path, 1, method = "self"))
})

test_that("results do not depend on threads, nor on the other lambdas", {
  net <- net_power_law(500, 2.5)
  run <- function(lambda, ...) {
    set.seed(10)
    quiet_qs(net, lambda, precision = 0.05, activity = TRUE, ...)
  }
  both <- run(c(0.1, 0.2), threads = 2)
  expect_identical(run(c(0.1, 0.2), threads = 1), both)
  expect_identical(run(0.2), both[2, ])
  expect_false(identical(both$rho, quiet_qs(net, c(0.1, 0.2), precision = 0.05)$rho))
})

test_that("without infection one node is infected, for 1 / mu", {
  set.seed(11)
  for (method in c("sqs", "rat", "rbc", "hub")) {
    found <- simulate_qs(net_star(20), 0, model_sis(mu = 4), method)
    expect_equal(c(found$n_mean, found$chi, found$lifespan), c(1, 0, 0.25))
    expect_true(found$converged)
  }
})

test_that("isolated nodes work, and the longest-lived component takes the law", {
  set.seed(12)
  expect_equal(simulate_qs(matrix(0, 5, 5), 1)$lifespan, 1, tolerance = 0.01)
  pieces <- igraph::make_full_graph(4) + igraph::make_star(6, "undirected") +
    igraph::make_full_graph(2) + igraph::make_empty_graph(3, directed = FALSE)
  found <- simulate_qs(pieces, 1)
  expect_true(found$converged)
  expect_like_exact(found, exact_qs(pieces, 1))
})

test_that("given lengths and histories are used as they are", {
  set.seed(13)
  found <- simulate_qs(net_star(30), 0.3,
    t_relax = 300, t_average = 1234.5, replicas = 3, history_size = 77, save_interval = 2.5
  )
  expect_equal(
    unlist(found[c("t_relax", "t_average", "replicas", "history_size", "save_interval")]),
    c(t_relax = 300, t_average = 1234.5, replicas = 3, history_size = 77, save_interval = 2.5)
  )
  expect_equal(sum(qs_distribution(found)$p), 1)
})

test_that("a run that cannot converge ends within its budget, with one warning", {
  set.seed(14)
  warnings <- capture_warnings(
    found <- quiet_qs(net_regular(2000, 6), c(0.2, 0.205), precision = 1e-4, max_events = 1e6)
  )
  expect_length(warnings, 1)
  expect_match(warnings, "did not converge at lambda = 0.2 and 0.205")
  expect_false(any(found$converged))
  expect_true(all(found$events <= 1.01e6))
  expect_warning(quiet_qs(net_star(5), 1e9, max_events = 1e5), class = "metastable_warning")
  expect_warning(
    quiet_qs(net_regular(2e4, 6), 0.2, t_relax = 1, t_average = 5), "still drift",
    class = "metastable_warning_unconverged"
  )
})

test_that("a lifespan that was never seen is NA", {
  set.seed(15)
  found <- quiet_qs(net_star(1000), 0.5, precision = 0.05)
  expect_identical(c(found$lifespan, found$lifespan_se), c(NA_real_, NA_real_))
  expect_within_se(found$n_mean, found$n_mean_se, 332.97764082)
})

test_that("the IPR of a short run is free of the bias from noise", {
  set.seed(16)
  found <- suppressWarnings(
    quiet_qs(net_regular(2000, 6), 0.25, t_relax = 50, t_average = 10, activity = TRUE),
    classes = "metastable_warning_unconverged"
  )
  rho <- qs_activity(found)$rho
  # The plain formula would fail the test below.
  expect_gt(sum(rho^4) / sum(rho^2)^2, 1 / 2000 + 4 * found$ipr_se)
  expect_within_se(found$ipr, found$ipr_se, 1 / 2000)
})

test_that("bad input is refused by name", {
  star <- net_star(5)
  refused <- function(call, pattern) expect_error(call, pattern, class = "metastable_error")
  refused(simulate_qs(star, -1), "`lambda`.*element 1 is -1")
  refused(simulate_qs(star, c(1, NA)), "`lambda`.*element 2 is NA")
  refused(simulate_qs(star, "1"), "`lambda`")
  refused(simulate_qs(star), "`lambda` is missing")
  refused(simulate_qs(star, 1e300), "too extreme")
  refused(simulate_qs("star", 1), "`net`")
  refused(simulate_qs(igraph::make_empty_graph(0), 1), "no nodes|empty")
  refused(simulate_qs(star, 1, "sir"), "no quasistationary state")
  refused(simulate_qs(star, 1, method = "fast"), "`method`")
  refused(simulate_qs(star, 1, precision = 0), "`precision`")
  refused(simulate_qs(star, 1, replicas = 1.5), "`replicas`")
  refused(simulate_qs(star, 1, self_activation = 0.1), "needs")
  refused(simulate_qs(star, 1, method = "rbc", history_size = 10), "no history")
  refused(simulate_qs(star, 1, histry_size = 10), "histry_size")
  refused(simulate_qs(star, 1, initial = 99), "lacks")
  refused(qs_activity(simulate_qs(star, 1, precision = 0.1)), "activity = TRUE")
  withr::local_options(metastable.memory_limit = 1e4)
  refused(simulate_qs(star, 1, t_relax = 10, t_average = 1e5, history_size = 1e5), "history_size")
})
