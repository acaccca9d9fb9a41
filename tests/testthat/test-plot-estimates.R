test_that("a result read back from a file draws as it did", {
  set.seed(1)
  rows <- rbind(
    simulate_qs(net_star(10), c(0.3, 0.6), precision = 0.1),
    simulate_qs(net_star(10), c(0.3, 0.6), method = "rbc", precision = 0.1)
  )
  file <- withr::local_tempfile()
  write.csv(rows, file)
  drawn <- function(figure) ggplot2::ggplot_build(figure)$data
  expect_equal(drawn(plot_estimates(read.csv(file), "chi")), drawn(autoplot(rows)))
})

test_that("other columns can colour and facet", {
  table <- expand.grid(n_nodes = c(10, 100), gamma = 2:3, kind = c("a", "b"))
  table$rho <- 1 / table$n_nodes
  figure <- plot_estimates(table, "rho", "n_nodes", by = "gamma") + ggplot2::facet_wrap("kind")
  points <- ggplot2::layer_data(figure, 3)
  expect_identical(nrow(unique(points[c("colour", "PANEL")])), 4L)
})

test_that("bad input is refused by name", {
  refused <- function(call, pattern) expect_error(call, pattern, class = "metastable_error")
  table <- data.frame(lambda = 1, chi = 1)
  refused(plot_estimates(1, "chi"), "`data`")
  refused(plot_estimates(table), "`y`")
  refused(plot_estimates(table, "rho"), "`y`")
  refused(plot_estimates(table, "chi", joined = NA), "`joined`")
})

test_that("runs that did not converge are hollow", {
  table <- data.frame(lambda = 1:3, chi = 1, converged = c(TRUE, FALSE, TRUE))
  layers <- ggplot2::ggplot_build(plot_estimates(table, "chi"))$data
  hollow <- Filter(\(layer) identical(layer$fill[1], "white"), layers)
  expect_equal(hollow[[1]]$x, 2)
})

legend_of <- function(figure) {
  scale <- ggplot2::ggplot_build(figure)$plot$scales$get_scales("colour")
  unname(vapply(scale$get_labels(), deparse, ""))
}

test_that("the numbers of a legend share one notation", {
  legend <- function(values) {
    legend_of(plot_estimates(data.frame(lambda = 1, chi = 1, key = values), "chi", by = "key"))
  }
  expect_equal(legend(c(1e6, 3e4, 1e5)), c("list(3 %*% 10^4)", "list(10^5)", "list(10^6)"))
  expect_equal(legend(c(0, 1e-6)), c("list(0)", "list(10^-6)"))
  expect_equal(legend(c(4941, 1e6)), c('list("4941")', 'list("1000000")'))
  expect_equal(legend(c(1e-4, 0.25)), c('list("0.0001")', 'list("0.25")'))
  expect_equal(legend(c("it's", "x + (")), c('list("it\'s")', 'list("x + (")'))

  sizes <- expand.grid(x = 1:3, n_nodes = c(1e5, 1e4))
  sizes$y <- sizes$x * c(1, 1.01, 1)
  fit <- suppressWarnings(fit_scaling(y ~ x, sizes, by = "n_nodes"))
  expect_equal(legend_of(autoplot(fit)), c("list(10^4)", "list(10^5)"))
})

test_that("a method that is a factor keeps its names in the legend", {
  table <- data.frame(lambda = 1, chi = 1:2, method = factor(c("sqs", "rat")))
  expect_equal(legend_of(plot_estimates(table, "chi")), c('list("rat")', 'list("sqs")'))
})
