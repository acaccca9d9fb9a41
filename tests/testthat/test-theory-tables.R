state_counts <- function(result) unname(as.matrix(result[state_columns(names(result))]))

dense_counts <- function(state, model) c(rowsum(colSums(state), model$state))

all_infected <- function(model, n) {
  outer(rep(1, n), tabulate(model$seeds, length(model$state)) / length(model$seeds))
}

test_that("time courses of any table match a plain integration", {
  skip_on_cran()
  withr::local_seed(1)
  for (case in 1:15) {
    contacts <- random_contacts(6)
    model <- random_model(6, most_stages = 7)
    staged <- check_model(model, contacts$net)
    outside <- sample(c(0, 0.1), 1)
    last <- match(length(staged$states), staged$state)
    initial <- stats::setNames(list(2, 0.3), staged$states[staged$state[c(staged$seeds[1], last)]])
    if (anyDuplicated(names(initial))) initial <- initial[1]
    start <- matrix(0, 6, length(staged$state))
    start[2, staged$seeds[1]] <- 1
    if (length(initial) == 2) start[-2, last] <- 2 / 5
    start[, 1] <- 1 - rowSums(start)
    for (theory in node_theories) {
      weights <- theory_weights(contacts$weights, theory, contacts$directed)
      state <- integrate_plainly(table_velocity(staged, weights, 0.7, outside), start, 1.5)
      found <- mean_field_trajectory(contacts$net, 0.7, 1.5, theory, model, initial, outside)
      expect_equal(c(state_counts(found)), dense_counts(state, staged), tolerance = 1e-6)
      expect_equal(found$n_mean, sum(state[, staged$infected]), tolerance = 1e-6)
      expect_equal(found$n_immune, 6 - found$n_mean - found$n_S)
    }
  }
})

test_that("every start places its nodes", {
  strains <- table_model(c("S I 1 I", "I R 1 -", "S J 1 J", "J R 2 -"), c("I", "J"))
  start <- function(initial, theory = "hmf") {
    found <- mean_field_trajectory(net_star(9), 1, 0, theory, strains, initial)
    c(found$n_S, found$n_I, found$n_J, found$n_R)
  }
  expect_equal(start("hub"), c(9, 1, 0, 0))
  expect_equal(start("random"), c(9, 1, 0, 0))
  expect_equal(start("all"), c(0, 5, 5, 0))
  expect_equal(start(0.5), c(5, 3, 2, 0))
  expect_equal(start(c(2, 3, 5), "qmf"), c(7, 2, 1, 0))
  expect_equal(start(list(J = "hub", S = 0.2, I = 0.3, R = "all")), c(2, 3, 1, 4))
})

test_that("SEIR has the final size of SIR", {
  model <- model_seir(0.4, stages = 3)
  course <- mean_field_trajectory(net_lattice(c(5, 5)), 0.5, 150, model = model, initial = 0.2)
  left <- uniroot(\(s) s - 0.8 * exp(-2 * (1 - s)), c(0, 0.5), tol = 1e-12)$root
  expect_equal(course$n_S, 25 * left, tolerance = 1e-7)
})

test_that("steady states of any table are those that a plain integration reaches", {
  skip_on_cran()
  withr::local_seed(2)
  compared <- 0
  for (case in 1:18) {
    contacts <- random_contacts(5)
    model <- random_model(5, qs = TRUE, lasting = FALSE, most_stages = 6)
    staged <- check_model(model, contacts$net)
    theory <- node_theories[case %% 3 + 1]
    outside <- sample(c(0, 0, 0.1), 1)
    weights <- theory_weights(contacts$weights, theory, contacts$directed)
    velocity <- table_velocity(staged, weights, 1.5, outside)
    state <- integrate_plainly(velocity, all_infected(staged, 5), 80, step = 0.05)
    found <- mean_field(contacts$net, 1.5, theory, model, outside)
    expect_true(found$converged)
    if (max(abs(velocity(state))) > 1e-8) next
    compared <- compared + 1
    expect_lt(max(abs(state_counts(found) - dense_counts(state, staged))), 1e-6)
    rho <- rowSums(state[, staged$infected, drop = FALSE])
    expect_lt(max(abs(found$activity[[1]]$rho - rho)), 1e-6)
  }
  expect_gte(compared, 10)
})

test_that("cycles with rates by node are solved as their courses settle", {
  skip_on_cran()
  withr::local_seed(3)
  for (case in 1:12) {
    net <- random_contacts(8)$net
    rates <- function() sample(c(0.5, 1, 2), 8, replace = TRUE)
    takes <- replace(rates(), 3, 0)
    gives <- replace(rates(), 4, 0)
    model <- switch(case %% 3 + 1,
      model_seirs(rates(), rates(), rates(), takes, gives),
      model_cp(rates(), takes, gives, stages = 3),
      model_sirs(0.5, 1, NULL, gives)
    )
    expect_false(is.null(stable_cycle(check_model(model, net))))
    outside <- case %% 2 / 100
    found <- mean_field(net, 4, node_theories, model, outside)
    course <- mean_field_trajectory(net, 4, 1000, node_theories, model, "all", outside, 1e-10)
    expect_equal(state_counts(found), state_counts(course), tolerance = 1e-7)
  }
})

test_that("steady states have their closed forms on a regular graph", {
  net <- net_lattice(c(3, 3))
  solved <- function(lambda, model, ...) {
    found <- mean_field(net, lambda, model = model, ...)
    expect_true(all(found$converged))
    found
  }
  near <- solved((1 + 1e-7) / 4, model_seirs(0.5, 0.1, stages = 2))
  expect_equal(near$n_I / 9 / (1 - 1 / (1 + 1e-7)), 1 / 13, tolerance = 1e-6)
  as_table <- table_model(c("A B 2 B", "B A 3 -"), "B")
  both <- c("qmf", "pair_qmf")
  expect_equal(solved(1.5, as_table, both)$rho, solved(1, "sis", both)$rho)
  expect_equal(solved(1.5, as_table, modes = 1)$n_A, 9 / 4)
  expect_equal(
    mean_field_trajectory(net, 1.5, 1, "pair_qmf", as_table)$rho,
    mean_field_trajectory(net, 1, 3, "pair_qmf")$rho
  )

  # The strain that spreads faster at first is not the one that wins.
  strains <- table_model(c("S I 10 I", "I S 10 -", "S J 0.11 J", "J S 0.1 -"), c("I", "J"))
  expect_equal(c(state_counts(solved(0.5, strains))), 9 * c(1, 0, 1.2) / 2.2)

  # Reinfection is easier than infection, so an epidemic lasts below the threshold of 1 / 4.
  bistable <- table_model(c("S I 1 I", "I R 1 -", "R I 5 I", "R S 0.1 -"), "I")
  balance <- function(i) 0.8 * (1 - i - i / (4 * i + 0.1)) + 4 * i / (4 * i + 0.1) - 1
  upper <- uniroot(balance, c(0.2, 1), tol = 1e-12)$root
  expect_equal(solved(c(0.2, 0.02), bistable)$rho, c(upper, 0))

  # After the first wave, infections fall below the smallest double before they return.
  slow <- table_model(c("S I 1 I", "I R 1 -", "R S 2e-4 -", "R I 1e-9 I"), "I")
  expect_equal(solved(0.5, slow)$n_S, 4.5, tolerance = 1e-6)
})

test_that("a steady state that is not stable has not converged", {
  net <- net_lattice(c(3, 3))
  model <- model_sirs(0.1, stages = c(R = 30))
  late <- mean_field_trajectory(net, 1, 500:530, model = model, initial = "all")
  expect_gt(max(late$rho), 2 * min(late$rho))
  expect_warning(found <- mean_field(net, c(1, 0.1), model = model), "oscillate",
    class = "metastable_warning_unconverged"
  )
  expect_equal(found$converged, c(FALSE, TRUE))
})

test_that("the cycles that pass as stable are so", {
  skip_on_cran()
  withr::local_seed(4)
  cases <- replicate(25, {
    stages <- c(E = sample(6, 1), I = sample(6, 1), R = sample(c(1, 2, 25), 1))
    model <- check_model(model_seirs(rlnorm(1), rlnorm(1, -1.5), stages = stages), net_star(1))
    cycle <- model_cycle(model)
    growth <- vapply(c(1.5, 3, 6, 20), function(lambda) {
      state <- double(length(model$state))
      state[c(1, cycle$stages)] <- c(1, (lambda - 1) * unlist(cycle$stay) / cycle$period) / lambda
      equations <- table_velocity(model, matrix(1), lambda)
      velocity <- \(x) equations(t(x))[-1]
      swings <- rbind(-1, diag(length(state) - 1))
      slope <- apply(swings, 2, \(swing) velocity(state + swing) - velocity(state - swing))
      max(Re(eigen(slope, only.values = TRUE)$values))
    }, 0)
    c(passed = is_stable_cycle(cycle), stable = all(growth < 0))
  })
  expect_true(all(cases["stable", cases["passed", ]]))
  expect_gt(sum(cases["passed", ]), 5)
  expect_gt(sum(!cases["stable", ]), 0)
})

test_that("a long directed chain does not make an epidemic out of nothing", {
  model <- table_model(c("S I 1 I", "I S 1 -", "S J 0.5 J", "J S 1 -"), c("I", "J"))
  expect_equal(mean_field(directed_path(rep(1, 20)), 10, model = model)$rho, 0)
  expect_warning(mean_field(directed_path(rep(1, 280)), 10, model = model),
    class = "metastable_warning_unconverged"
  )
})

test_that("models without a lasting epidemic have no steady state", {
  for (model in list(model_seir(1), table_model("S I 1 I", "I"))) {
    expect_error(mean_field(zachary(), 1, model = model), class = "metastable_error_unsupported")
  }
  expect_error(mean_field(zachary(), 1, model = model_sis(1:34), modes = 1), "rates by node")
})
