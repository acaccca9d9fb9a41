test_that("a result read back from a file draws as it did", {
  set.seed(1)
  rows <- rbind(
    simulate_qs(net_star(10), c(0.3, 0.6), precision = 0.1),
    simulate_qs(net_star(10), c(0.3, 0.6), method = "rbc", precision = 0.1)
  )
  file <- withr::local_tempfile()
  write.csv(Filter(is.atomic, rows), file)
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
