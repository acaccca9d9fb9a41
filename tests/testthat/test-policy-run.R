test_that("each record gets its verdict, once the budget is spent", {
  set.seed(1)
  verdict <- function(record, ...) {
    next_plan(record, made_up_goal(length(record$level), max_events = 1e8, ...))$verdict
  }
  expect_identical(verdict(made_up_record()), "converged")
  expect_identical(verdict(made_up_record(), precision = 1e-4), "imprecise")
  expect_identical(verdict(made_up_record(trend = 5)), "drifting")
  expect_identical(verdict(with_steady_part(made_up_record(parts = 1), 2)), "converged")
  slow <- with_steady_part(made_up_record(parts = 1), 1e4)
  expect_identical(verdict(slow), "competing states")
  expect_identical(verdict(slow, t_average = 1e4), "competing states")
})

test_that("with events left, a run goes on in the way that its fault needs", {
  set.seed(2)
  plan <- function(record, ...) next_plan(record, made_up_goal(length(record$level), ...))
  longer <- plan(made_up_record(), precision = 3e-4)
  expect_identical(longer$kind, "averaging")
  expect_gt(longer$stages[[1]]$length, 1e4)
  expect_identical(plan(made_up_record(trend = 5))$kind, "relaxing")
  expect_identical(plan(with_steady_part(made_up_record(parts = 1), 500))$kind, "averaging")

  probe <- plan(with_steady_part(made_up_record(parts = 1)))
  expect_identical(probe$kind, "probing")
  expect_equal(probe$stages[[1]][c("switch_off", "share_on", "confined")], list(1, 0, TRUE),
    ignore_attr = TRUE
  )
})

test_that("for any record a plan stays within the budget, and is a function of the record", {
  set.seed(3)
  for (case in 1:40) {
    record <- made_up_record(10^runif(1, 2, 5), 10^runif(1, -1, 1), sample(c(0, 5), 1), parts = 1)
    record <- with_steady_part(record, if (case %% 2 == 0) 10^runif(1, 0, 3))
    budget <- 1e8 * runif(1, 1, 5)
    goal <- made_up_goal(1, precision = 10^runif(1, -4, -1), max_events = budget)
    plan <- next_plan(record, goal)
    planned <- vapply(plan$stages, \(stage) length(stage$replicas) * stage$max_events, 0)
    expect_lte(sum(record$events, planned), budget + 100)
    expect_equal(next_plan(record, goal)$stages, plan$stages)
  }
})

test_that("a history's bias falls faster than the error, and its memory is bounded", {
  goal <- list(pace = 1, period = 0, phases = 1, lull = 0)
  lifespans <- vapply(10^(4:8), \(end) size_history(end, 0.1, 10, 8, goal)$span * 0.1, 0)
  expect_true(all(1 / lifespans < 0.5 / sqrt(8 * 0.1 * 10^(4:8))))
  expect_lte(size_history(1e6, 0.1, 1e5, 8, goal)$size, 32)
})

test_that("splitting plans equal numbers at each level, and averages rates, not logarithms", {
  split <- list(arrivals = rep(1000, 30), passed = rep(1000 * exp(-0.5), 30), first_cost = 0.1)
  expect_equal(planned_weights(split), -0.5 * (30:0))
  split$arrivals[11:30] <- split$passed[11:30] <- 0
  expect_equal(range(diff(planned_weights(split))), c(0, 0.5))

  stage <- function(absorbed, log_unit) {
    cbind(
      time = c(1, 1), absorbed, absorbed_squared = absorbed, abandoned = 0, events = 1,
      excursions = 1, log_unit
    )
  }
  estimate <- splitting_estimate(list(stage(100, -1000), stage(100, -1000 + log(3))))
  expect_equal(estimate$log_lifespan, 1000 - log(200))
  expect_equal(estimate$se, sqrt(200 * (1 + 9)) / 800)
})
