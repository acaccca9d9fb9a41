test_that("a multiplex has the supra-adjacency matrix of its layers", {
  set.seed(1)
  dense <- function(net) {
    upper <- matrix(0, net$n_nodes, net$n_nodes)
    upper[cbind(net$from, net$to)] <- edge_weights(net)
    upper + t(upper)
  }
  layers <- list(net_erdos_renyi(10, 3), net_bethe(3, 2, weight = 2), net_erdos_renyi(10, 0))
  for (coupling in c(0, 0.002)) {
    expected <- as.matrix(Matrix::bdiag(lapply(layers, dense))) +
      kronecker(coupling * (1 - diag(3)), diag(10))
    net <- net_multiplex(layers, coupling)
    expect_true(is_simple_net(net))
    expect_equal(dense(net), expected, ignore_attr = TRUE)
  }
})

test_that("layers are matched by label, from a list or from a table", {
  edges <- data.frame(kind = c("work", "home"), a = c("x", "z"), b = c("y", "x"))
  net <- net_multiplex(list(work = edges[1, -1], home = edges[2, -1]), coupling = 0.5)
  expect_setequal(edge_words(net), c(
    "x@work-y@work:1", "x@home-z@home:1", "x@work-x@home:0.5", "y@work-y@home:0.5",
    "z@work-z@home:0.5"
  ))
  expect_identical(node_table(net)$layer, factor(rep(edges$kind, each = 3), edges$kind))
  expect_identical(node_table(net)$base_node, rep(c("x", "y", "z"), 2))
  roles <- c("layer", "from", "to")
  expect_identical(as_net(edges, columns = roles, coupling = 0.5), net)
  expect_message(merged <- as_net(edges, columns = roles), "2 layers")
  expect_identical(edge_words(merged), c("x-y", "x-z"))
  apart <- net_largest_component(as_net(edges, columns = roles, coupling = 0))
  expect_identical(node_table(apart)$base_node, c("x", "y"))
})

test_that("bad layers and couplings are refused", {
  star <- net_star(3)
  expect_error(net_multiplex(star, 1), "list", class = "metastable_error_input")
  expect_error(net_multiplex(list(star, 7), 1), "layers[[2]]", fixed = TRUE)
  expect_error(net_multiplex(list(a = star, a = star), 1), class = "metastable_error_input")
  expect_error(net_multiplex(list(star, star), -1), "coupling", class = "metastable_error_input")
  expect_error(as_net(edge_table(star), coupling = 1), "layer", class = "metastable_error_input")
})
