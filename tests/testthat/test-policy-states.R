test_that("the weight of a state is that of the slowest mode, for any rates", {
  set.seed(1)
  rates <- matrix(10^runif(800, -5, 0), ncol = 4)
  slowest <- apply(rates, 1, function(r) {
    modes <- eigen(matrix(c(-r[1] - r[3], r[1], r[2], -r[2] - r[4]), 2))
    mode <- modes$vectors[, which.max(modes$values)]
    mode[2] / sum(mode)
  })
  expect_equal(weight_on(rates, NA), slowest, tolerance = 1e-7)
  expect_equal(weight_on(rates * 1e-200, NA), slowest, tolerance = 1e-7)
})

test_that("separate states give all the weight to the longer-lived, or leave it open", {
  rates <- rbind(c(0, 0, 2, 1), c(0, 0, 1, 2), c(0, 0, 1, 1), c(0, 0, 0, 0), c(1e-30, 1, 0, 0))
  expect_equal(weight_on(rates, 0.3), c(1, 0, 0.3, 0.3, 1e-30))
})

test_that("the limits of a count are Poisson's, also at zero", {
  counts <- c(0, 1, 5, 100)
  expect_equal(poisson_limit(counts, 2), qgamma(pnorm(2), counts + 1), tolerance = 0.01)
  expect_equal(poisson_limit(counts, -2), qgamma(pnorm(-2), counts), tolerance = 0.01)
})

test_that("silence bounds the time that a part is quiet by a few times t_on / T", {
  set.seed(2)
  for (t_on in c(10, 100)) {
    record <- with_steady_part(made_up_record(parts = 1), t_on)
    review <- review_record(record, made_up_goal(1))
    quiet <- (1 - review$states$low) / (t_on / 8e4)
    expect_gt(quiet, 3)
    expect_lt(quiet, 5)
    expect_gt(2 * review$doubt[["n_mean"]], 3 * 20 * t_on / 8e4)
  }
})

test_that("a part that never comes near switching off leaves no doubt", {
  set.seed(3)
  record <- with_steady_part(made_up_record(parts = 1), t_on = 1e4)
  expect_gt(review_record(record, made_up_goal(1))$competing, 1)
  record$parts[, c("count_squared", "least_count")] <- c(401 * 2e4, 17)
  expect_lt(review_record(record, made_up_goal(1))$competing, 0.01)
})

test_that("a probe counts where entries are few, or where it found a deeper state", {
  state <- function(time, switches) rbind(c(time, 0, 0, 0, 0, switches))
  probes <- list(off = state(0, 0), on = state(1e5, 20))
  pooled <- function(entries, stay) {
    own <- list(off = state(1e6, entries), on = state(entries * stay, entries))
    match <- match_probes(own, probes, 1)
    c(wanted = match$wanted[2], entries = pooled_exits(own, probes, match)$counts[1])
  }
  expect_equal(pooled(4, 5000), c(wanted = 1, entries = 4))
  expect_equal(pooled(40, 5000), c(wanted = 0, entries = 40))
  expect_equal(pooled(40, 16), c(wanted = 1, entries = 0))
})

test_that("a short probe's transient does not count against a long stay of the replicas", {
  state <- function(time, switches) rbind(c(time, 0, 0, 0, 0, switches))
  pooled <- function(time) {
    own <- list(off = state(time, 0), on = state(0, 0))
    match_probes(own, list(off = state(32, 8), on = state(3000, 20)), 1)$pooled[1]
  }
  expect_true(pooled(100))
  expect_false(pooled(1e5))
})

test_that("a region is out of reach only if it is soon lost, and was never entered", {
  reach <- function(kind, stay, entries = 0) {
    record <- new_record(1)
    record$parts <- cbind(switched_on = entries)
    record$probes$on[, c("time", "switches")] <- c(20 * stay, 20)
    is_out_of_reach(record, list(parts = list(kind = kind), pace = 1))
  }
  expect_true(reach("region", 10))
  expect_false(any(reach("region", 40), reach("region", 10, 1), reach("group", 10)))
})

test_that("a long probe corrects the level of a survey, unless it has lost the part", {
  level <- function(count, inspections = 500) {
    record <- new_record(1)
    record$surveyed <- cbind(switched_on = 0, inspections = 4, count = 2000, count_squared = 1e6)
    record$parts <- 0 * record$surveyed
    record$probes$on[, count_names] <- inspections * c(0, 1, count, count^2)
    updated_levels(c(record, level = 500))
  }
  expect_equal(level(30), 30)
  expect_gt(level(30, inspections = 10), 400)
  expect_gt(level(1), 400)
})
