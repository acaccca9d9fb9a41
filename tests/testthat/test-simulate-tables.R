counts_of <- function(rows) c("n_mean", state_columns(names(rows)))

two_strains <- function(rate, mu) {
  model_compartments(infected = c("A", "B"), data.frame(
    from = c("S", "S", "A", "B"), to = c("A", "B", "S", "S"), rate = c(rate, mu),
    by = c("A", "B", NA, NA)
  ))
}

# Of the 400 or so comparisons in each of the first two tests, one in fifty seeds fails at 4 errors,
# and one in four hundred at 4.5.
test_that("for random tables, graphs and starts, time courses and outbreaks are the exact ones", {
  skip_on_cran()
  set.seed(1)
  for (i in 1:25) {
    case <- random_table_case(700)
    initial <- sample(exact_starts(case), 1)[[1]]$initial
    arguments <- list(case$net, case$lambda, model = case$model, initial = initial)
    exact <- do.call(exact_trajectory, c(arguments, list(times = c(0.4, 1.5))))
    found <- do.call(simulate_trajectory, c(arguments, list(times = c(0.4, 1.5), runs = 4000)))
    for (name in c(counts_of(exact), "n_immune", "survival")) {
      # What happens once in 4,000 runs may not be seen at all.
      expect_within_se(found[[name]], pmax(found[[paste0(name, "_se")]], 1e-3), exact[[name]], 4.5)
    }
    exact <- do.call(exact_spread, arguments)
    if (exact$lifetime > 50) next
    found <- summary(do.call(simulate_spread, c(arguments, runs = 2000)))
    for (name in c("lifetime", "infections")) {
      expect_within_se(found[[name]], pmax(found[[paste0(name, "_se")]], 1e-3), exact[[name]], 4.5)
    }
  }
})

test_that("for random tables and graphs, quasistationary runs have the exact law", {
  skip_on_cran()
  set.seed(2)
  converged <- replicate(25, {
    case <- random_table_case(700, qs = TRUE, lasting = FALSE)
    arguments <- list(case$net, case$lambda, case$model)
    exact <- suppressWarnings(suppressMessages(do.call(exact_qs, arguments)))
    found <- suppressMessages(qs_within(arguments, 5e5))
    columns <- c(counts_of(exact), "chi", if (!is.na(found$lifespan)) "lifespan")
    for (name in columns[exact$converged && found$converged]) {
      expect_within_se(found[[name]], found[[paste0(name, "_se")]] + 1e-7, exact[[name]], 4.5)
    }
    found$converged
  })
  expect_gt(mean(converged), 0.7)
})

test_that("every method and substrate takes a latent period and factors by node", {
  set.seed(3)
  model <- model_seirs(2, 1, c(1, 2, 0.5, 1), susceptibility = 4:1 / 2, infectivity = c(1, 3, 1, 2))
  annealed <- net_annealed(c(3, 2, 2, 1))
  for (method in c("sqs", "rbc", "hub", "self")) {
    for (net in list(net_star(3), annealed)) {
      exact <- exact_qs(net, 1, model, method)
      found <- simulate_qs(net, 1, model, method, precision = 0.02)
      expect_like_exact(found, exact, c(counts_of(exact), "lifespan"))
    }
  }
  partial <- model_compartments(infected = "I", data.frame(
    from = c("S", "I", "R", "R"), to = c("I", "R", "I", "S"), rate = c(1, 1, 0.5, 0.2),
    by = c("I", NA, "I", NA)
  ))
  implicit <- net_regular(2000, 4, implicit = TRUE)
  courses <- lapply(list(implicit, suppressMessages(net_explicit(implicit))), function(net) {
    simulate_trajectory(net, 1, 8, partial, initial = 0.2, runs = 100)
  })
  expect_within_se(courses[[1]]$n_R, sqrt(2) * courses[[1]]$n_R_se, courses[[2]]$n_R)
})

test_that("SEIR has the final size of SIR", {
  set.seed(4)
  net <- net_regular(300, 4)
  sizes <- lapply(list("sir", model_seir(0.3, stages = c(E = 2))), function(model) {
    summary(simulate_spread(net, 0.8, model, runs = 4000))
  })
  expect_within_se(sizes[[2]]$infections, sqrt(2) * sizes[[2]]$infections_se, sizes[[1]]$infections)
})

test_that("groups that recover at different rates have their exact values", {
  skip_on_cran()
  set.seed(5)
  complete <- function(n) as_net(igraph::make_full_graph(n))
  found <- simulate_qs(complete(60), 0.03, model_sis(rep(c(0.5, 2), c(15, 45))))
  exact <- list(n_mean = 14.15201728, chi = 2.49331089, lifespan = exp(4.802125825))
  expect_like_exact(found, exact, names(exact))
  found <- simulate_lifespan(complete(200), 0.008, model_sis(rep(c(0.7, 1.3), each = 100)))
  expect_lifespan(found, 24.58189698)
})

test_that("the longest-lived strain or node has the weight, whichever wins at first", {
  set.seed(6)
  net <- igraph::make_full_graph(6)
  model <- two_strains(c(6, 1), c(5, 1))
  found <- simulate_qs(net, 0.5, model, precision = 0.02)
  expect_like_exact(found, exact_qs(net, 0.5, model), c("n_A", "n_B", "lifespan"))
  alone <- simulate_qs(net, 0.5, model, precision = 0.02, initial = list(A = "all"))
  expect_like_exact(alone, exact_qs(net, 3, model_sis(5)), c("n_mean", "lifespan"))

  ring <- igraph::make_ring(12)
  model <- model_sis(replace(rep(1, 12), c(1, 7), c(0.06, 0.05)))
  expect_like_exact(simulate_qs(ring, 0.1, model), exact_qs(ring, 0.1, model), "lifespan")
})

test_that("with no new infections, the slowest state sets the lifespan", {
  set.seed(7)
  path <- directed_net(rbind(c(0, 1, 0), c(0, 0, 1), 0))
  models <- list(model_seirs(0.5, 1), model_seirs(2, 1), model_sis(stages = 4), model_sis(3:1 / 2))
  for (i in seq_along(models)) {
    found <- rbind(
      simulate_qs(net_star(2), 0, models[[i]]), suppressMessages(simulate_qs(path, 1, models[[i]]))
    )
    expect_within_se(found$lifespan, found$lifespan_se, c(2, 1, 0.25, 2)[i])
  }
})

test_that("a start places what it names, and refuses what it cannot", {
  start <- function(initial) {
    first <- simulate_trajectory(net_star(99), 1, 0, model_seir(1), initial, runs = 3)
    unlist(first[c("n_S", "n_E", "n_I", "n_R")], use.names = FALSE)
  }
  expect_equal(start(0.1), c(90, 10, 0, 0))
  expect_equal(start(list(R = 0.3, I = "hub", E = 2:4)), c(66, 3, 1, 30))
  expect_equal(start(list(S = 0.25, I = "all")), c(25, 0, 75, 0))
  expect_equal(start(list(R = 0.335, I = 0.335, E = 0.33))[1], 0)
  expect_error(start(list(R = 0.3)), "infects no node", class = "metastable_error")
  expect_error(start(list(R = 0.6, I = 0.6)), "more nodes", class = "metastable_error")
  expect_error(start(list(R = 1, I = "hub")), "two states", class = "metastable_error")
  expect_equal(start(list(I = 0.1, R = 0)), c(90, 0, 10, 0))
  expect_error(start(c(I = 1, R = 10)), "list", class = "metastable_error")
  expect_error(start(list(X = 1)), "states", class = "metastable_error")
  expect_error(start(I(0.1)), "lacks", class = "metastable_error")
})

test_that("what has no quasistationary meaning is refused by name", {
  refused <- function(cause, ...) {
    expect_error(simulate_qs(net_star(3), 1, ...), cause, class = "metastable_error_unsupported")
  }
  rows <- data.frame(from = c("S", "I"), to = c("I", "S"), rate = 1, by = c("I", NA))
  refused("using up", model_seir(1))
  refused("for ever", model_compartments(rows[1, ], "I"))
  refused("one strain", two_strains(1:2, 1:2), "hub")
  refused("trap", two_strains(1:2, 1:2), "rbc")
  guarded <- model_compartments(rbind(rows, list("V", "S", 0, NA)), "I")
  refused("never forget", guarded, initial = list(I = 1, V = 2))
  si <- model_compartments(rows[1, ], "I")
  expect_error(simulate_spread(net_star(3), 1, si), "t_max", class = "metastable_error")
  expect_true(simulate_spread(net_star(3), 0, si, runs = 1, max_events = 100)$censored)
})

test_that("a checkpoint tells models apart, and a study draws rates for each network", {
  skip_on_cran()
  folder <- withr::local_tempdir()
  run <- function(model) simulate_qs(net_star(5), 1, model, precision = 0.1, checkpoint = folder)
  run("sis")
  expect_error(run(model_sis(stages = 2)), "stages", class = "metastable_error_checkpoint")

  study <- function(model) {
    set.seed(8)
    scaling_study(net_star, c(20, 40), 1, model, precision = 0.04, chi_precision = 0.1)
  }
  plain <- study("sis")
  doubled <- study(model_sis(\(net) 2 + 1e-3 * stats::runif(net$n_nodes)))
  se <- sqrt(doubled$lambda_se^2 + 4 * plain$lambda_se^2)
  expect_within_se(doubled$lambda, se, 2 * plain$lambda)
  expect_length(unique(doubled$parameters), 1)
})

test_that("a run outlasts the slowest transition, or says that it has not", {
  set.seed(9)
  rows <- data.frame(
    from = c("S", "I", "I", "R"), to = c("I", "S", "R", "S"), rate = c(1, 1, 2e-3, 2e-3),
    by = c("I", NA, NA, NA)
  )
  model <- model_compartments(rows, "I")
  found <- quiet_qs(net_complete(6), 5, model, precision = 0.03)
  expect_like_exact(found, exact_qs(net_complete(6), 5, model), c("n_mean", "n_R"))
  rows$rate[3:4] <- 1e-6
  expect_warning(
    quiet_qs(net_complete(6), 5, model_compartments(rows, "I"), max_events = 1e6), "drift"
  )
  # Restarts set the immunity back, so it ages far more slowly than the clock.
  expect_warning(simulate_qs(net_star(5), 1, model_sirs(1e-3), max_events = 1e6), "drift")
})

test_that("an epidemic is not lost to a chronic state, nor that to an epidemic", {
  set.seed(10)
  chronic <- function(rate) {
    model_compartments(infected = c("I", "C"), tibble::tibble(
      from = c("S", "I", "I", "C"), to = c("I", "S", "C", "S"), rate = list(1, 1, 0.6, rate),
      by = c("I", NA, NA, NA)
    ))
  }
  net <- directed_net(rbind(c(0, 1, 0, 1), c(0, 0, 1, 1), c(1, 0, 0, 0), 0))
  for (model in list(chronic(1.2), chronic(c(1.2, 1.2, 1.2, 0.5)))) {
    found <- qs_within(list(net, 3, model), 1e6)
    expect_identical(found$verdict, "competing states")
    expect_like_exact(found, exact_qs(net, 3, model), c("n_mean", "lifespan"))
  }
  complete <- net_complete(5)
  for (model in list(chronic(1.2), chronic(0.1))) {
    found <- simulate_qs(complete, 0.7, model, precision = 0.02)
    expect_like_exact(found, exact_qs(complete, 0.7, model), c("n_mean", "lifespan"))
  }
})
