# The blocks of a run of given length, with their controls and with no part followed.
controlled_blocks <- function(net, lambda, model = "sis", method = "sqs", time = 2000) {
  model <- check_model(model, net)
  goal <- qs_goal(net, model, method, t_relax = 200, t_average = time)
  goal[c("controls", "one_of_many", "follows_parts")] <- list(TRUE, TRUE, FALSE)
  job <- new_job(net, model, goal, list(seed = draw_seed()), 2,
    result = \(run, job) run$record$blocks
  )
  drive_tasks(job, new_tasks(job, lambda, goal))[[1]]
}

test_that("luck has the mean zero on every kind of stored network", {
  set.seed(1)
  uneven <- net_power_law(300, 2.2)
  edges <- edge_table(uneven)[1:2]
  weighted <- cbind(edges, weight = stats::rlnorm(nrow(edges)))
  one_way <- rbind(weighted, data.frame(from = edges$to, to = edges$from, weight = 1)[1:400, ])
  cases <- list(
    list(uneven, 0.2), list(uneven, 1.5, model_cp(mu = 0.7)), list(uneven, 0.2, "sis", "rbc"),
    list(as_net(weighted), 0.15), list(as_net(weighted), 2, "cp"),
    list(as_net(one_way, directed = TRUE), 0.3), list(net_lattice(c(8, 8)), 0.5),
    list(net_annealed(c(0, 20, 9, rep(2:3, 10))), 0.3),
    list(uneven, 0.2, model_sis(susceptibility = stats::runif(300)))
  )
  for (case in cases) {
    luck <- do.call(controlled_blocks, case)$controls[, paste0("luck_", 0:4)]
    expect_within_se(colSums(luck), sqrt(colSums(luck^2)), 0)
  }
})

test_that("models and networks whose luck is unknown have no controls", {
  set.seed(2)
  expect_null(controlled_blocks(net_star(9), 1, model_sirs(1), time = 50)$controls)
  expect_null(controlled_blocks(net_star(9), 1, method = "self", time = 50)$controls)
  expect_null(controlled_blocks(net_star(9), 0, time = 50)$controls)
  expect_null(controlled_blocks(net_regular(99, 4, implicit = TRUE), 0.3, time = 50)$controls)
})

test_that("corrected averages are exact within errors far below the plain ones", {
  set.seed(3)
  net <- net_annealed(rep(10, 1000))
  for (case in list(list(0.08, "sqs"), list(0.105, "sqs"), list(0.105, "rbc"), list(0.13, "sqs"))) {
    blocks <- controlled_blocks(net, case[[1]], method = case[[2]], time = 4000)
    plain <- summarise_blocks(blocks)
    goal <- list(method = case[[2]], one_of_many = FALSE)
    found <- corrected_estimates(correct_run(blocks, goal), plain$value)
    exact <- exact_qs(net, case[[1]], method = case[[2]])
    expect_within_se(found$value[1:2], found$se[1:2], c(exact$n_mean, exact$chi))
    expect_lt(found$se[["n_mean"]], 0.6 * plain$se[["n_mean"]])
  }
})

test_that("controls that say nothing leave a run as it is", {
  set.seed(4)
  blocks <- controlled_blocks(net_complete(50), 0.03)
  goal <- list(method = "rbc", one_of_many = FALSE)
  for (case in 1:10) {
    blocks$controls[] <- stats::rnorm(length(blocks$controls))
    expect_null(correct_run(blocks, goal))
  }
  blocks$controls[] <- 0
  expect_null(correct_run(blocks, goal))
})

test_that("a corrected run's distribution has its averages, and is the exact one", {
  set.seed(5)
  for (net in list(net_complete(40), net_star(2), net_lattice(3))) {
    found <- simulate_qs(net, 1.2 / largest_degree(net), precision = 0.02)
    law <- qs_distribution(found)
    expect_equal(
      c(sum(law$p), law$p[1], sum(law$n * law$p), sum(law$n^2 * law$p)),
      c(1, found$p1, found$n_mean, found$moment_ratio * found$n_mean^2)
    )
    exact <- qs_distribution(exact_qs(net, found$lambda))
    common <- law$p > 0.01
    expect_within_se(law$p[common], law$p_se[common], exact$p[law$n[common]])
  }
})

test_that("errors hold where the number infected takes few values", {
  skip_on_cran()
  set.seed(6)
  for (size in c(3, 8)) {
    net <- net_complete(size)
    found <- quiet_qs(net, rep(20, 30), precision = 0.05)
    z <- (found$chi - exact_qs(net, 20)$chi) / found$chi_se
    expect_within_se(mean(z), 1 / sqrt(30), 0)
  }
})
