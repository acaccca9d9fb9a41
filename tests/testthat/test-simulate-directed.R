from_edges <- function(from, to) {
  metastable::as_net(data.frame(from, to), directed = TRUE) |> suppressMessages()
}

test_that("two groups that infect each other unequally have the law of the chain of their counts", {
  set.seed(1)
  cases <- list(
    list(c(12, 40), c(1, 0.3, 0.02, 0.2), 0.12, c(10.402576, 4.4327019, 2.7250749, 2.0506773)),
    list(c(8, 30), c(0, 1, 0.1, 0), 0.3, c(11.453175, 3.4489408, 2.7382855, 1.7613011))
  )
  for (case in cases) {
    net <- directed_groups(case[[1]], case[[2]])
    found <- simulate_qs(net, case[[3]], precision = 0.02, activity = TRUE)
    exact <- list(n_mean = case[[4]][1], chi = case[[4]][2], p1 = exp(-case[[4]][3]))
    expect_identical(found$verdict, "converged")
    expect_like_exact(found, exact, names(exact))
    first <- qs_activity(found)[seq_len(case[[1]][1]), ]
    expect_within_se(sum(first$rho), sum(first$rho_se), case[[4]][4])
  }
})

test_that("on random directed graphs, each method gives its exact law or says not", {
  skip_on_cran()
  set.seed(2)
  models <- list(model_sis(1.3), model_cp(), model_sirs(0.7))
  for (case in 1:18) {
    weights <- random_directed_matrix(7, runif(1, 0.2, 0.5), weighted = TRUE)
    weights[1, 2] <- weights[2, 1] <- 1
    arguments <- list(
      directed_net(weights), runif(1, 0.5, 2), models[[1 + case %% 3]],
      method = c("sqs", "hub", "sqs", "self")[1 + case %% 4]
    )
    found <- qs_within(arguments, max_events = 3e6)
    expect_like_exact(found, do.call(exact_qs, arguments), c("n_mean", "chi"))
  }
})

test_that("outbreaks and time courses follow the edges' direction", {
  set.seed(3)
  for (model in list("sis", "cp", "sir", model_sirs(0.5))) {
    net <- directed_net(random_directed_matrix(7, 0.3, weighted = TRUE))
    found <- summary(simulate_spread(net, 1.2, model, initial = "random", runs = 2e4))
    expect_like_exact(found, exact_spread(net, 1.2, model, "random"), c("lifetime", "n_mean"))
    found <- simulate_trajectory(net, 1.2, c(1, 3), model, initial = "hub", runs = 2e4)
    expect_like_exact(found, exact_trajectory(net, 1.2, c(1, 3), model, "hub"), "n_mean")
  }
  path <- simulate_spread(from_edges(1:5, 2:6), 1, "sir", initial = "4", runs = 1e4)$reached[[1]]
  expect_identical(path$p[1:4], c(0, 0, 0, 1))
  expect_within_se(path$p[5:6], path$p_se[5:6], c(1 / 2, 1 / 4))
})

test_that("a network whose edges all go both ways gives what the undirected one does", {
  skip_on_cran()
  set.seed(4)
  undirected <- net_power_law(300, 2.5)
  edges <- edge_table(undirected)
  both <- as_net(igraph::as.directed(igraph::as.igraph(undirected)), directed = TRUE)
  expect_length(both$from, 2 * nrow(edges))
  agree <- function(simulate, columns) {
    rows <- rbind(simulate(both), simulate(undirected))
    for (name in columns) {
      expect_within_se(rows[[name]][1], sqrt(sum(rows[[paste0(name, "_se")]]^2)), rows[[name]][2])
    }
  }
  agree(\(net) simulate_qs(net, 0.2, precision = 0.02), c("n_mean", "chi", "p1"))
  agree(\(net) susceptibility_peaks(net, peak = "highest", chi_precision = 0.05), "lambda")
})

test_that("a component that feeds dead ends is not lost to them", {
  skip_on_cran()
  set.seed(5)
  net <- from_edges(c(1, 2, 2, 2, 6, 7, 7, 8), c(2, 1, 5, 7, 8, 5, 8, 5))
  found <- simulate_qs(net, rep(4.2, 8), "cp")
  expect_true(all(found$converged))
  expect_like_exact(found, exact_qs(net, 4.2, "cp"), c("n_mean", "chi", "p1"))
})

test_that("the longer-lived of two strong components takes the law, upstream or downstream", {
  set.seed(6)
  for (within in c(0.6, 1.6)) {
    net <- directed_groups(c(6, 6), c(1, 0.02, 0, within))
    found <- simulate_qs(net, 0.6, precision = 0.02)
    expect_identical(found$verdict, "converged")
    expect_like_exact(found, exact_qs(net, 0.6), c("n_mean", "chi", "p1"))
  }
})

test_that("strong components that tie, and feed unlike nodes, are competing states", {
  skip_on_cran()
  set.seed(7)
  net <- from_edges(c(1, 1, 2, 3, 3, 3, 4, 7, 8, 8), c(2, 3, 4, 1, 4, 5, 5, 8, 7, 9))
  expect_warning(found <- simulate_qs(net, 0.77, max_events = 3e6), "one component at a time")
  expect_identical(found$verdict, "competing states")
  expect_like_exact(found, exact_qs(net, 0.77), c("n_mean", "chi"))
  expect_identical(qs_states(found)$kind[1], "component")
  in_a_row <- from_edges(c(1:6, 2, 4, 1, 3), c(2, 1, 4, 3, 6, 5, 3, 5, 7, 8))
  expect_warning(found <- simulate_qs(in_a_row, 0.3, max_events = 3e6), "States compete")
  expect_like_exact(found, exact_qs(in_a_row, 0.3), c("n_mean", "chi"))
})

test_that("long lifespans of directed graphs are the exact ones", {
  skip_on_cran()
  set.seed(8)
  for (weights in list(c(1, 0.5, 0.05, 0.3), c(1, 0.3, 0, 0.02), c(0.02, 0.3, 0, 1))) {
    net <- directed_groups(c(7, 7), weights)
    expect_lifespan(simulate_lifespan(net, 12), exact_qs(net, 12)$log_lifespan)
  }
  both_last <- directed_groups(c(7, 7), c(1, 0.3, 0, 0.2))
  expect_warning(simulate_lifespan(both_last, 12, max_events = 3e6), "States compete")
})

test_that("an acyclic network has one node left, and no peak", {
  set.seed(9)
  net <- directed_net(upper.tri(diag(30)))
  expect_message(found <- simulate_qs(net, c(0.1, 5)), class = "metastable_message_acyclic")
  expect_equal(found$n_mean, c(1, 1))
  expect_equal(found$lifespan, c(1, 1))
  expect_true(all(found$converged))
  suppressMessages({
    expect_error(simulate_qs(net, 1, activity = TRUE), class = "metastable_error_unsupported")
    expect_equal(simulate_lifespan(net, 5)$lifespan, 1, tolerance = 0.01)
    expect_warning(peaks <- susceptibility_peaks(net), "threshold is infinite")
  })
  expect_identical(nrow(peaks), 0L)
})

test_that("the peak of a directed graph is the exact one", {
  skip_on_cran()
  set.seed(10)
  net <- directed_groups(c(5, 6), c(1, 0.3, 0.05, 0.4))
  top <- optimize(\(lambda) exact_qs(net, lambda)$chi, c(0.1, 2), maximum = TRUE, tol = 1e-3)
  found <- susceptibility_peaks(net)
  expect_identical(found$verdict, "converged")
  expect_like_exact(found, list(lambda = top$maximum, chi = top$objective), c("lambda", "chi"))
})

test_that("a checkpoint tells a directed network from the undirected one with its edges", {
  folder <- withr::local_tempdir()
  net <- from_edges(c(1, 2, 1), c(2, 3, 3))
  simulate_qs(as_net(net, directed = FALSE), 1, precision = 0.1, checkpoint = folder) |>
    suppressMessages()
  expect_error(
    simulate_qs(net, 1, precision = 0.1, checkpoint = folder), "network",
    class = "metastable_error"
  )
})
