outbreaks <- function(sizes, lambda = 0.18, ...) {
  do.call(rbind, lapply(sizes, function(n) {
    simulate_spread(net_regular(n, 6, hub = 50, implicit = TRUE), lambda, threads = 1, ...)
  }))
}

test_that("loops matter in a small network, and not in a large one", {
  set.seed(1)
  x <- outbreaks(c(1e9, 200, 1e7), c(0.02, 0.18), runs = 1e4)
  found <- hub_loops(x, tolerance = 0.1)
  expect_equal(found$n_nodes, rep(c(200, 1e7, 1e9), 2))
  expect_equal(found$negligible, c(TRUE, TRUE, TRUE, FALSE, TRUE, TRUE))
  lifetime <- with(x[x$lambda == 0.18, ], tapply(lifetime, n_nodes, mean))
  expect_equal(found$excess[4:6], c(lifetime[1:2] / lifetime[[3]] - 1, NA), ignore_attr = TRUE)
  expect_lt(abs(found$excess[5]), 4 * found$excess_se[5])
  expect_equal(10^ggplot2::layer_data(autoplot(found))$y, found$lifetime)
})

test_that("too few runs, censored runs and a largest size that may be too small decide nothing", {
  set.seed(2)
  expect_equal(hub_loops(outbreaks(c(1e7, 1e9), runs = 100), 0.1)$negligible, c(NA, NA))
  expect_equal(hub_loops(outbreaks(c(200, 1e9), runs = 5000))$negligible, c(FALSE, NA))
  censored <- outbreaks(c(1e7, 1e9), t_max = 0.1)
  expect_warning(found <- hub_loops(censored), class = "metastable_warning_censored")
  expect_equal(found$negligible, c(NA, NA))
})

test_that("bad input is refused", {
  one <- outbreaks(1e6, runs = 10)
  expect_error(hub_loops(one), "only one size", class = "metastable_error_input")
  expect_error(hub_loops(one, tolerance = 0), "tolerance", class = "metastable_error_input")
  expect_error(hub_loops(one[0, ]), class = "metastable_error_input")
  expect_error(hub_loops(exact_qs(net_star(5), 1)), "lacks", class = "metastable_error_input")
})
