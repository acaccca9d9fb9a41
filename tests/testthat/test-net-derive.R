test_that("the largest component keeps its labels and weights", {
  edges <- data.frame(from = c("x", "a", "b"), to = c("y", "b", "c"), weight = c(9, 2, 3))
  expect_identical(net_largest_component(edges), as_net(edges[-1, ]))
  expect_identical(net_largest_component(net_star(4)), net_star(4))
  expect_identical(net_largest_component(net_configuration(c(0, 0))), net_complete(1))
  set.seed(1)
  net <- net_erdos_renyi(500, 1.5)
  graph <- igraph::as.igraph(net)
  parts <- igraph::components(graph)
  expected <- igraph::induced_subgraph(graph, which(parts$membership == which.max(parts$csize)))
  expect_identical(net_largest_component(net), as_net(expected))
})

test_that("an annealed network keeps degrees and labels, and has no edges to give", {
  edges <- data.frame(from = "hub", to = c("a", "b"), weight = 2)
  expect_message(net <- net_annealed(edges), "weights", class = "metastable_message_repair")
  expect_identical(net, net_annealed(c(hub = 2, a = 1, b = 1)))
  expect_identical(net_annealed(net), net)
  expect_identical(node_table(net)$strength, c(2, 1, 1))
  expect_error(edge_table(net), "annealed", class = "metastable_error_unsupported")
  expect_error(net_annealed(c(0, 0)), "no edges", class = "metastable_error_input")
})

test_that("removing nodes leaves the others' edges, weights and labels", {
  set.seed(1)
  for (case in 1:20) {
    net <- if (case %% 2 == 0) {
      sparse_random_net(15, 4, weighted = case > 10)
    } else {
      directed_net(random_directed_matrix(15, 0.3, weighted = case > 10))
    }
    gone <- sample(15, sample(14, 1), replace = TRUE)
    rest <- net_remove(net, gone)
    edges <- edge_table(net)
    expect_identical(edge_table(rest), edges[!edges$from %in% gone & !edges$to %in% gone, ])
    expect_identical(node_table(rest)$node, as.character(setdiff(1:15, gone)))
    expect_identical(has_direction(rest), has_direction(net))
    expect_identical(net_remove(net_remove(net, gone[1]), setdiff(gone, gone[1])), rest)
  }
})

test_that("nodes are removed by label, and the others keep their data", {
  net <- as_net(data.frame(from = c(10, 20, 1e5), to = c(20, 1e5, 2)))
  expect_identical(node_table(net_remove(net, c(2, 1e5)))$node, c("10", "20"))
  expect_identical(net_remove(net, factor("20")), net_remove(net, 20))
  expect_identical(net_remove(net, character()), net)
  layers <- net_multiplex(list(home = net_star(2), work = net_star(2)), coupling = 0.5)
  columns <- c("node", "layer", "base_node")
  rest <- net_remove(layers, "1@work")
  expect_identical(node_table(rest)[columns], node_table(layers)[-4, columns])

  refused <- function(nodes, message) {
    expect_error(net_remove(net, nodes), message, class = "metastable_error_input")
  }
  refused(1, "lacks")
  refused(c("2", NA), "lacks")
  refused(TRUE, "labels")
  refused(node_table(net), "every node")
  refused(choose_immunized(net, 1, c("degree", "core")), "several methods")
  expect_error(net_remove(net_annealed(net), 2), class = "metastable_error_unsupported")
})
