drawn <- function(figure) ggplot2::ggplot_build(figure)$data

test_that("figures take bare names of columns", {
  rows <- rbind(exact_qs(net_star(4), 1:3), exact_qs(net_star(4), 1:3, "cp"))
  quoted <- drawn(autoplot(rows, "rho", "n_mean", by = c("model", "mu")))
  expect_identical(drawn(autoplot(rows, rho, n_mean, by = c(model, mu))), quoted)
  withr::local_pdf(NULL)
  expect_identical(drawn(plot(rows, rho, n_mean, by = c(model, "mu"))), quoted)
  expect_identical(drawn(plot_estimates(rows, rho)), drawn(plot_estimates(rows, "rho")))
  expect_error(autoplot(rows, rhoo), "rhoo", class = "metastable_error_input")
})

test_that("a network's nodes are coloured by a bare name, unless a variable has their values", {
  net <- net_star(3)
  wanted <- drawn(autoplot(net, colour = "degree"))
  expect_identical(drawn(autoplot(net, colour = degree)), wanted)
  expect_identical(drawn(autoplot(net, color = degree)), wanted)
  activity <- qs_activity(exact_qs(net, 1, activity = TRUE))
  expect_identical(
    drawn(autoplot(net, colour = rho, data = activity)),
    drawn(autoplot(net, colour = "rho", data = activity))
  )
  degree <- c(4, 2, 3, 1)
  expect_identical(drawn(autoplot(net, colour = degree)), drawn(autoplot(net, colour = degree + 0)))
})

test_that("a variable that names columns comes before a column of its name, and no other does", {
  rows <- exact_qs(net_star(4), 1:3)
  rho <- "chi"
  chi <- 1:3
  lambda <- c(2, 4)
  wanted <- drawn(autoplot(rows, "chi"))
  expect_identical(drawn(autoplot(rows, rho)), wanted)
  expect_identical(drawn(autoplot(rows, chi, lambda)), wanted)
  model <- "sis"
  expect_identical(drawn(autoplot(rows, by = model)), drawn(autoplot(rows, by = "model")))
  expect_identical(drawn((function(name) autoplot(rows, name))("chi")), wanted)
  embracing <- function(column) autoplot(rows, {{ column }})
  expect_identical(drawn(embracing(chi)), wanted)
  expect_identical(drawn((function(...) autoplot(rows, ..1))("chi")), wanted)
})

test_that("fits take bare names, and their data from a pipe", {
  set.seed(1)
  rows <- expand.grid(x = 2^(3:8), kind = c("a", "b"))
  rows$error <- 0.01 * rows$x
  rows$y <- sqrt(rows$x) + rows$error * stats::rnorm(12)
  wanted <- tidy(fit_scaling(y ~ x, rows, by = "kind", se = "error"))
  expect_identical(tidy(fit_scaling(y ~ x, rows, by = kind, se = error)), wanted)
  expect_identical(tidy(rows |> fit_scaling(y ~ x, by = kind, se = error)), wanted)
  expect_error(rows |> fit_scaling(), "`formula` is missing", class = "metastable_error_input")

  curves <- expand.grid(rate = seq(0.9, 1.1, 0.02), side = c(50, 100, 200))
  curves$ratio <- 2 - tanh((curves$rate - 1) * sqrt(curves$side)) + stats::rnorm(33, sd = 0.001)
  curves$error <- 0.001
  for (fit in list(fit_crossing, fit_collapse)) {
    bare <- withr::with_seed(1, fit(curves, ratio, rate, side, error))
    quoted <- withr::with_seed(1, fit(curves, "ratio", "rate", "side", "error"))
    expect_identical(coef(bare), coef(quoted))
  }
})
