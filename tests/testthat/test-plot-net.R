test_that("the degree distribution shows each degree's share, and bins keep the density", {
  expect_equal(autoplot(net_star(4), "degree")$data$p, c(0.8, 0.2))
  binned <- autoplot(net_annealed(c(rep(1, 9000), 1:1000)))$data
  expect_true(nrow(binned) > 10 && nrow(binned) < 30)
  expect_equal(binned$p, c(0.9001, rep(1e-4, nrow(binned) - 1)))
})

test_that("nodes are coloured by their own columns, by vectors and by matched data", {
  net <- as_net(data.frame(from = c("a", "a", "b", "c"), to = c("b", "c", "c", "d")))
  colours <- function(...) with(autoplot(net, ...)$data, colour[order(index)])
  expect_identical(colours(colour = "core"), c(2L, 2L, 2L, 1L))
  expect_identical(colours(color = c(d = 4, c = 3, b = 2, a = 1)), c(1, 2, 3, 4))
  activity <- data.frame(node = c("d", "a"), rho = c(0.4, 0.1))
  expect_identical(colours(colour = "rho", data = activity), c(0.1, NA, NA, 0.4))
  curve <- rbind(cbind(activity, lambda = 1), cbind(activity, lambda = 2))
  expect_identical(nlevels(ggplot2::layer_data(autoplot(net, "graph", "rho", curve), 2)$PANEL), 2L)
  expect_error(colours(colour = "rho", data = curve[-3]), class = "metastable_error_input")
  expect_error(colours(colour = "size"), "core", class = "metastable_error_input")
  expect_error(colours(colour = 1:3), "4 nodes", class = "metastable_error_input")
})

test_that("the default layout is the same every time, and leaves the seed alone", {
  set.seed(1)
  net <- net_erdos_renyi(60, 1.5)
  seed <- .Random.seed
  expect_identical(autoplot(net)$data, autoplot(net)$data)
  expect_identical(.Random.seed, seed)
  expect_false(anyDuplicated(autoplot(net)$data[c("x", "y")]) > 0)
  expect_error(autoplot(net_star(5000), "graph"), "layout", class = "metastable_error_limit")
  expect_error(autoplot(net, layout = diag(2)), "layout", class = "metastable_error_input")
})

test_that("every kind of network draws without complaint", {
  withr::local_pdf(NULL)
  set.seed(2)
  nets <- list(
    net_complete(1), net_erdos_renyi(300, 0), net_static(2000, 2.5, 3),
    net_regular(1e9, 6, hub = 100, implicit = TRUE)
  )
  for (net in nets) expect_silent(plot(net))
  expect_silent(plot(net_multiplex(list(net_star(4), net_complete(5)), 0.1), colour = "layer"))
})

test_that("a directed network shows both distributions, and arrows that point to the target", {
  net <- as_net(data.frame(from = 3, to = c(1, 2, 4)), directed = TRUE)
  shares <- autoplot(net, "degree")$data
  expect_identical(shares$way, rep(c("In-degree", "Out-degree"), each = 2))
  expect_equal(c(shares$degree, shares$p), c(0, 1, 0, 3, 0.25, 0.75, 0.75, 0.25))
  arrows <- ggplot2::layer_data(autoplot(net, layout = cbind(1:4, 0)), 2)
  expect_identical(sign(arrows$xend - arrows$x), c(-1, -1, 1))
  withr::local_pdf(NULL)
  set.seed(3)
  tail <- pmin(floor(1 / stats::runif(500)), 100)
  broad <- net_configuration(tail, tabulate(sample(500, sum(tail), TRUE), 500))
  for (one in list(net, broad, directed_net(diag(0, 2)))) expect_silent(plot(one))
  expect_silent(plot(net, colour = "strong_component"))
})
