sums <- function(lambda, h_sum, relative = 0) {
  data.frame(lambda, h_sum, h_sum_se = relative * h_sum, determined = TRUE)
}
falling <- function(lambda) 1e6 * exp(-100 * (lambda - 0.183))

test_that("the crossover of decomposed distributions is where sum(H) = N", {
  known <- lapply(c(0.2, 0.15, 0.17, 0.19), \(lambda) known_hub(falling(lambda), 10^(6:7), lambda))
  bound <- function(part) do.call(rbind, lapply(known, `[[`, part))
  found <- hub_crossover(hub_decomposition(bound("x"), bound("reference")))
  expect_equal(found$lambda, 0.183 - c(0, log(10) / 100), tolerance = 1e-8)
  expect_equal(found$lambda_below, c(0.17, 0.15))
  expect_equal(found$k_max, c(100, 100))
})

test_that("its error matches the scatter, on coarse and on fine grids", {
  set.seed(1)
  for (lambda in list(c(0.17, 0.19), seq(0.17, 0.2, by = 0.001))) {
    scores <- replicate(100, {
      h_sum <- falling(lambda) * exp(rnorm(length(lambda), sd = 0.1))
      with(hub_crossover(sums(lambda, h_sum, 0.1), 1e6), (lambda - 0.183) / lambda_se)
    })
    # The root mean square of 100 draws has an error of 0.07.
    expect_lt(abs(sqrt(mean(scores^2)) - 1), 4 * 0.07)
  }
})

test_that("its error covers the bend of a curve", {
  lambda <- c(0.17, 0.18, 0.19)
  found <- hub_crossover(sums(lambda, 1e6 * (0.024 / (lambda - 0.15))^2), 1e6)
  expect_gt(abs(found$lambda - 0.174), 1e-4)
  expect_lt(abs(found$lambda - 0.174), 2 * found$lambda_se)
})

test_that("it neither extrapolates nor uses what is not determined", {
  x <- sums(c(0.17, 0.19), falling(c(0.17, 0.19)))
  expect_warning(found <- hub_crossover(x, c(1e6, 1e9)), class = "metastable_warning_undetermined")
  expect_equal(found$lambda, c(0.183, NA))
  x$determined <- FALSE
  expect_warning(expect_true(is.na(hub_crossover(x, 1e6)$lambda)), "does not clearly cross")
  expect_error(hub_crossover(x), "n_nodes", class = "metastable_error_input")
  expect_error(hub_crossover(x, -1), "n_nodes", class = "metastable_error_input")
})

test_that("it says that runs converged only if its input does", {
  x <- sums(c(0.17, 0.19), falling(c(0.17, 0.19)))
  converged <- function(...) hub_crossover(data.frame(x, ...), 1e6)$converged
  expect_identical(converged(), NA)
  expect_true(converged(converged = TRUE))
  expect_false(converged(converged = c(TRUE, FALSE)))
})
