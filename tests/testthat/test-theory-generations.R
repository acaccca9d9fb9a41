test_that("at the threshold of any table, one infection causes one other", {
  skip_on_cran()
  withr::local_seed(1)
  finite <- 0
  for (case in 1:30) {
    contacts <- random_contacts(6)
    model <- random_model(6, most_stages = 7)
    staged <- check_model(model, contacts$net)
    if (length(ambient_rows(staged)$uninfected) > 0) next
    found <- epidemic_threshold(contacts$net, node_theories, model)
    expect_true(all(found$converged))
    for (i in 1:3) {
      weights <- theory_weights(contacts$weights, found$theory[i], contacts$directed)
      growth <- dense_reproduction(staged, weights, min(found$lambda[i], 100))
      if (found$lambda[i] < Inf) expect_equal(growth, 1, tolerance = 1e-8) else expect_lt(growth, 1)
    }
    finite <- finite + sum(found$lambda < Inf)
  }
  expect_gt(finite, 60)
})

test_that("the contact process takes rates by node", {
  withr::local_seed(2)
  for (case in 1:6) {
    contacts <- random_contacts(7)
    model <- model_cp(runif(7, 0.5, 2), runif(7), runif(7), stages = 2)
    found <- epidemic_threshold(contacts$net, model = model)
    expect_equal(found$theory, c("hmf", "hmf_correlated", "qmf"))
    for (i in 1:3) {
      weights <- theory_weights(contacts$weights, found$theory[i], contacts$directed)
      growth <- dense_reproduction(check_model(model, contacts$net), weights, found$lambda[i])
      expect_equal(growth, 1, tolerance = 1e-8)
    }
  }
})

test_that("rates by node are exact on an annealed network", {
  degree <- c(1, 1, 2, 2, 2, 6)
  mu <- c(1, 2, 0.5, 3, 1, 0.7)
  found <- epidemic_threshold(net_annealed(degree), model = model_seir(0.3, mu, 1:6, 6:1))
  expect_equal(found$lambda, rep(sum(degree) / sum(degree^2 * 1:6 * 6:1 / mu), 3))
})

test_that("tables have their closed forms on a regular graph", {
  withr::local_seed(3)
  net <- net_regular(40, 5)
  threshold <- function(model, theory = "qmf") epidemic_threshold(net, theory, model)$lambda
  strains <- table_model(c("S I 1 I", "I S 1 -", "S J 3 J", "J S 2 -"), c("I", "J"))
  expect_equal(threshold(strains, c("qmf", "non_backtracking")), 2 / 3 / c(5, 4))
  vaccine <- table_model(c("S I 1 I", "I S 1 -", "S V 3 -", "V S 1 -", "V I 0.2 I"), "I")
  expect_equal(threshold(vaccine), 1 / (5 * (0.25 + 0.75 * 0.2)))
  expect_equal(threshold(table_model(c("S I 1 I", "I S 1 -", "S V 3 -"), "I")), Inf)
  two_fates <- table_model(c("S I 1 I", "I S 1 -", "S V 3 -", "S W 1 -", "W I 1 I"), "I")
  expect_equal(threshold(two_fates), 4 / 5)
  expect_equal(threshold(table_model("S I 1 I", "I"), NULL), rep(0, 4))
  healed <- function(rate) table_model(c("S I 1 I", "I S 1 -", paste("I S", rate, "S")), "I")
  expect_equal(threshold(healed(0.75), node_theories), rep(4 / 5, 3))
  expect_equal(threshold(healed(2)), Inf)
  expect_equal(threshold(table_model(c("S I 1 I", "I S 0.5 S"), "I")), 0)
  expect_equal(threshold(model_sis(susceptibility = 0), node_theories), rep(Inf, 3))

  as_table <- table_model(c("A B 2 B", "B A 3 -"), "B")
  expect_equal(threshold(as_table, NULL), 1.5 * threshold("sis", NULL))

  percolation <- function(model) threshold(model, "non_backtracking")
  expect_equal(percolation(model_seir(0.2, mu = 2)), 2 / 3)
  expect_equal(percolation(model_sir(stages = 4)), 4 * ((4 / 3)^(1 / 4) - 1))
  aborted <- function(rate) {
    table_model(c("S E 1 I", "E I 1 -", paste("E R", rate, "-"), "I R 1 -"), c("E", "I"))
  }
  expect_equal(percolation(aborted(1)), 1)
  expect_equal(percolation(aborted(4)), Inf)
  # A tenth of the infections last for ever, and pass along every edge.
  chronic <- c("S I 0.9 I", "S C 0.1 I", "S I 0.9 C", "S C 0.1 C", "I R 1 -")
  expect_equal(percolation(table_model(chronic, c("I", "C"))), 0.2)
})

test_that("the non-backtracking theory takes rates by node", {
  withr::local_seed(4)
  for (case in 1:6) {
    contacts <- random_contacts(9)
    mu <- runif(9, 0.5, 2)
    takes <- c(0, runif(8))
    gives <- runif(9)
    rates <- t(t(contacts$weights * gives) * takes)
    threshold <- function(model) epidemic_threshold(contacts$net, "non_backtracking", model)$lambda
    lambda <- threshold(model_seir(runif(9), mu, takes, gives, stages = 2))
    expect_equal(hashimoto_radius(1 - (1 + lambda * rates / (2 * mu))^-2), 1, tolerance = 1e-8)
    expect_equal(threshold(model_sis(mu, takes, gives)), 1 / hashimoto_radius(rates / mu))
  }
})

test_that("the next-generation contacts have the threshold's eigenvalue", {
  withr::local_seed(5)
  for (case in 1:15) {
    contacts <- random_contacts(6)
    model <- random_model(6, induced = FALSE, lasting = FALSE, most_stages = 7)
    net <- generation_net(contacts$net, check_model(model, contacts$net))
    weights <- matrix(0, net$n_nodes, net$n_nodes)
    weights[cbind(net$from, net$to)] <- net$weight
    if (!has_direction(net)) weights <- weights + t(weights)
    expect_equal(
      max(Mod(eigen(weights)$values)), 1 / epidemic_threshold(contacts$net, "qmf", model)$lambda
    )
  }
  model <- check_model(model_seir(1, 1:34, 34:1), zachary())
  expect_false(has_direction(generation_net(zachary(), model)))
})

test_that("theories refuse the tables that they have no meaning for", {
  refused <- function(model, theory, text) {
    expect_error(epidemic_threshold(zachary(), theory, model), text,
      class = "metastable_error_unsupported"
    )
  }
  refused(model_sis(stages = 2), "pair_qmf", "without stages")
  refused(model_sis(mu = 1:34), "pair_qmf", "rates by node")
  vaccine <- c("S I 1 I", "I S 1 -", "S V 3 -", "V S 1 -")
  refused(table_model(vaccine, "I"), "non_backtracking", "stay susceptible")
  refused(table_model(c(vaccine, "S V 1 V"), "I"), "qmf", "disease-free state")
})
