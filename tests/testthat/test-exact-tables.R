# Each row is "from to rate by".
table_model <- function(rows, infected, ...) {
  table <- utils::read.table(text = rows, col.names = c("from", "to", "rate", "by"), fill = TRUE)
  metastable::model_compartments(table, infected, ...)
}

two_strains <- function(rate, ...) {
  table_model(c("S I 1 I", "I S 1", paste("S J", rate, "J"), "J S 1", ...), c("I", "J"))
}

paw_weights <- rbind(c(0, 1, 1, 0), c(1, 0, 1, 0), c(1, 1, 0, 2), c(0, 0, 2, 0))
paw <- net_of_weights(paw_weights)

test_that("random tables have the dense chain's long-run laws", {
  skip_on_cran()
  withr::local_seed(1)
  for (i in 1:25) expect_lt(qs_error(random_table_case(130, qs = TRUE)), 1e-8)
  for (method in rep(c("rbc", "hub", "self"), 4)) {
    repeat {
      case <- random_table_case(130, strains = FALSE, lasting = FALSE)
      error <- tryCatch(qs_error(case, method), metastable_error_unsupported = \(refusal) NULL)
      if (!is.null(error)) break
    }
    expect_lt(error, 1e-8)
  }
})

test_that("random tables have the dense chain's outbreaks and time courses from every start", {
  withr::local_seed(2)
  for (i in 1:21) {
    case <- random_table_case(130)
    chain <- dense_chain(case)
    start <- exact_starts(case)[[1 + i %% 7]]
    expect_lt(spread_error(case, start, chain), 1e-8)
    expect_lt(trajectory_error(case, start, c(0.7, 200), chain), 1e-8)
  }
})

test_that("a latent period does not change whom an outbreak reaches", {
  net <- igraph::make_graph(~ a - b - c - a, c - d - e - b, e - f)
  sir <- exact_spread(net, 0.8, model_sir(1.3), "random")
  seir <- exact_spread(net, 0.8, model_seir(1:6 / 4, 1.3, stages = c(E = 2)), "random")
  expect_relative(seir$infections, sir$infections, 1e-12)
  expect_relative(seir$reached[[1]]$p, sir$reached[[1]]$p, 1e-12)
  expect_gt(seir$lifetime, sir$lifetime)
})

test_that("a table of two states is lumped, also with a hub of its own", {
  table <- table_model(c("U K 2 K", "K U 3"), "K")
  found <- exact_qs(net_star(5000), 0.3, table)
  expected <- exact_qs(net_star(5000), 0.6, model_sis(3))
  expect_relative(found$log_lifespan, expected$log_lifespan, 1e-12)
  expect_equal(c(found$n_U, found$n_K), c(5001 - found$n_mean, found$n_mean))

  withr::local_seed(3)
  model <- model_sis(c(0.4, 1, 1, 1), c(2, 1, 1, 1), c(0.3, 2, 2, 2))
  weights <- outer(1:4 == 1, 1:4 == 1, xor) * 1
  for (lambda in c(0, 0.8)) {
    case <- exact_case(weights, lambda, model, net_star(3))
    for (method in c("sqs", "rbc", "hub", "self")) expect_lt(qs_error(case, method), 1e-8)
    for (start in exact_starts(case)) {
      expect_lt(spread_error(case, start), 1e-8)
      expect_lt(trajectory_error(case, start, 1.5), 1e-8)
    }
  }
  expect_true(exact_qs(net_star(99), 1, model_sis(c(0.4, rep(1, 99))))$converged)
})

test_that("stages keep the precision of an extreme lifespan", {
  # Two infected states that act alike and turn into each other are SIS.
  rows <- c("S I 1 I", "S I 1 A", "I S 1", "A S 1", "I A 0.3", "A I 2")
  twins <- table_model(rows, c("I", "A"))
  lambda <- c(1e-3, 1, 1e11)
  found <- exact_qs(net_complete(6), lambda, twins)
  expected <- exact_qs(net_complete(6), lambda)
  expect_true(all(found$converged))
  expect_gt(found$lifespan[3], 1e50)
  expect_relative(c(found$lifespan, found$chi), c(expected$lifespan, expected$chi), 1e-9)
  expect_relative(
    exact_spread(net_complete(6), lambda, twins)$infections,
    exact_spread(net_complete(6), lambda)$infections, 1e-9
  )
})

test_that("the longer-lived of two strains has all the weight", {
  for (lambda in c(1e-12, 1, 1e12)) {
    for (rate in c(0.999, 1.001)) {
      found <- exact_qs(paw, lambda, two_strains(rate))
      alone <- exact_qs(paw, lambda * max(rate, 1))
      expect_true(found$converged)
      expect_equal(c(found$n_I, found$n_J), alone$n_mean * c(rate < 1, rate > 1))
      expect_relative(found$lifespan, alone$lifespan, 1e-9)
    }
  }
  expect_lt(qs_error(exact_case(paw_weights, 1, two_strains(0.5, "I J 0.01"), paw)), 1e-8)
  expect_lt(qs_error(exact_case(paw_weights, 1, two_strains(1.2, "I J 0.5 J"), paw)), 1e-8)
})

test_that("strains that tie are not called converged", {
  expect_warning(
    found <- exact_qs(paw, 1, two_strains(1)), "no single",
    class = "metastable_warning_unconverged"
  )
  expect_false(found$converged)
})

test_that("an infected dead end takes over only if it outlasts the epidemic", {
  chronic <- table_model(c("S I 1 I", "I S 1", "I C 0.01", "C S 0.05"), c("I", "C"))
  found <- exact_qs(paw, c(0.5, 20), chronic)
  expect_equal(c(found$n_C[1], found$n_I[1], found$lifespan[1]), c(1, 0, 20))
  expect_gt(found$lifespan[2], 20)
  for (lambda in c(0.5, 20)) {
    expect_lt(qs_error(exact_case(paw_weights, lambda, chronic, paw)), 1e-8)
  }
})

test_that("a susceptible state that is never entered again is left empty", {
  model <- table_model(c("S I 1 I", "I R 1", "R I 0.5 I"), "I")
  for (method in c("sqs", "rbc", "hub")) {
    found <- exact_qs(paw, 2, model, method)
    expect_identical(found$n_S, 0)
    expect_relative(found$lifespan, exact_qs(paw, 1, method = method)$lifespan, 1e-9)
  }
  expect_error(exact_qs(paw, 2, model, "self"), class = "metastable_error_unsupported")
})

test_that("states out of reach neither count towards the limit nor hold the law", {
  model <- table_model(c("S I 1 I", "I S 1", "C S 1e-6"), c("I", "C"))
  found <- exact_qs(net_star(50), 0.2, model)
  expect_equal(c(found$n_C, found$lifespan), c(0, exact_qs(net_star(50), 0.2)$lifespan))
  expect_equal(exact_spread(paw, 1, model, list(C = 1))$lifetime, 1e6)
  expect_error(
    exact_spread(net_star(50), 1, model, list(I = 2, C = 1)), "13",
    class = "metastable_error_limit"
  )
})

test_that("the slowest node or component is left, and one that nothing reaches stays empty", {
  expect_equal(exact_qs(paw, 0, model_sis(c(2, 1 + 1e-10, 1, 3)), activity = TRUE)$ipr, 1)
  pairs <- kronecker(diag(2), 1 - diag(2))
  found <- exact_qs(net_of_weights(pairs), 1, model_sis(c(1, 1, 0.9, 1)), activity = TRUE)
  expect_identical(found$activity[[1]]$rho > 0, c(FALSE, FALSE, TRUE, TRUE))
  shielded <- exact_qs(paw, 3, model_sis(susceptibility = c(1, 1, 1, 0)), activity = TRUE)
  expect_identical(shielded$activity[[1]]$rho[4], 0)
  expect_relative(shielded$lifespan, exact_qs(net_complete(3), 3)$lifespan, 1e-9)
})

test_that("an outbreak that may never end has an infinite lifetime", {
  si <- table_model("S I 1 I", "I")
  pairs <- net_of_weights(kronecker(diag(2), 1 - diag(2)))
  found <- exact_spread(pairs, 2, si, "random")
  expect_equal(c(found$lifetime, found$n_mean, found$infections), c(Inf, 2, 2))
  expect_equal(found$reached[[1]]$p, rep(0.5, 4))
  times <- c(1, 1e30)
  expect_equal(exact_trajectory(pairs, 2, times, si)$n_mean, 2 - exp(-2 * times))

  carriers <- c("S I 1 I", "I S 3", "I C 1")
  expect_equal(exact_spread(paw, 0, table_model(carriers, c("I", "C")))$infections, 1)
  expect_equal(exact_trajectory(paw, 0, 1e30, table_model(carriers, c("I", "C")))$survival, 0.25)
  source <- table_model(c("S I 1 I", "S I 1 C", "I S 1", "S C 0 C"), c("I", "C"))
  expect_identical(exact_spread(paw, 1, source, list(C = 1))$infections, Inf)
})

test_that("nodes go on changing after the end, however late", {
  waning <- 1e-20 * 1:4
  found <- exact_trajectory(paw, 0, 1e20, model_sirs(waning), "all")
  expect_relative(found$n_R, sum(exp(-1:-4)), 1e-9)

  rumour <- table_model(c("S I 1 I", "I R 1", "S R 0.01 R"), "I")
  start <- list(initial = 1, fixed = seeded(1))
  expect_lt(trajectory_error(exact_case(paw_weights, 1, rumour, paw), start, 900), 1e-8)
})

test_that("a time course is not extended past a change too slow to see", {
  # The two cliques last about 1e18 and 1e21, and a fraction keeps them in one chain.
  weights <- kronecker(diag(c(1e6, 1e7)), 1 - diag(4))
  expect_error(
    exact_trajectory(net_of_weights(weights), 1, 1e20, initial = 0.25), "earlier",
    class = "metastable_error_limit"
  )
})

test_that("chains past the limit are refused", {
  ring <- igraph::make_ring(12)
  seirs <- model_seirs(1, 1)
  expect_error(exact_qs(ring, 1, seirs), "takes 11", class = "metastable_error_limit")
  staged <- model_sis(stages = 99)
  expect_error(exact_trajectory(paw, 1, 1, staged), "takes 3", class = "metastable_error_limit")
})
