test_that("a network survives igraph, its table of edges and a file", {
  net <- as_net(data.frame(from = c("a", "a", "c"), to = c("b", "c", "d"), weight = c(2, 0.5, 1)))
  expect_identical(as_net(igraph::as.igraph(net)), net)
  expect_identical(as_net(edge_table(net)), net)
  expect_identical(as_net(unserialize(serialize(net, NULL))), net)
  expect_identical(edge_words(as_net(net, weights = FALSE)), c("a-b", "a-c", "c-d"))
  for (degrees in list(c(0, 1, 1, 0), 0)) {
    isolated <- net_configuration(degrees)
    expect_identical(as_net(igraph::as.igraph(isolated)), isolated)
  }
})

test_that("igraph's directions, names and attributes are read", {
  graph <- igraph::make_graph(c(1, 2, 2, 1, 3, 2), n = 4)
  graph <- igraph::set_vertex_attr(graph, "name", value = c(1e5, 2, 3, 4))
  graph <- igraph::set_edge_attr(graph, "Value", value = c(1, 2, 4))
  graph <- igraph::set_edge_attr(graph, "cost", value = c(1, 1, -1))
  expect_message(net <- as_net(graph), "undirected", class = "metastable_message_repair")
  expect_identical(edge_words(net), c("100000-2:3", "2-3:4"))
  expect_error(as_net(graph, columns = c(weight = "cost")), "edge 3 (3 -- 2)", fixed = TRUE)
  graph <- igraph::set_vertex_attr(graph, "name", value = c("a", "b", "a", "c"))
  expect_error(as_net(graph), "Two nodes", class = "metastable_error_input")
})

test_that("statnet's objects keep their isolated nodes, labels and weights", {
  skip_if_not_installed("network")
  x <- network::network.initialize(5, directed = FALSE)
  x <- network::add.edges(x, c(1, 1, 2, 3), c(2, 3, 3, 4))
  x <- network::set.edge.attribute(x, "weight", c(2, 9, 3, 4))
  x <- network::set.vertex.attribute(x, "vertex.names", letters[1:5])
  x <- network::delete.edges(x, 2)
  expected <- new_net(5, 1:3, 2:4, c(2, 3, 4), letters[1:5])
  expect_identical(as_net(x), expected)
  expect_identical(as_net(network::as.edgelist(x, "weight")), expected)
  expect_identical(as_net(network::as.edgelist(x, "weight", output = "tibble")), expected)
  expect_identical(as_net(as.matrix(x, matrix.type = "edgelist")), without_weights(expected))
  x <- network::set.edge.attribute(x, "na", TRUE, e = 1)
  expect_message(expect_identical(edge_words(as_net(x)), c("b-c:3", "c-d:4")), "as missing")
  expect_identical(as_net(network::network.initialize(3, directed = FALSE))$n_nodes, 3)
  hyper <- network::network.initialize(3, hyper = TRUE)
  expect_error(as_net(hyper), "hyperedges", class = "metastable_error_input")
  expect_error(as_net(structure(cbind(1, 7), n = 3)), "counts 3", class = "metastable_error_input")
  expect_error(as_net(structure(cbind(1, 2), n = 1e12)), class = "metastable_error_limit")
})

test_that("what is no network is refused", {
  empty <- list(igraph::make_empty_graph(0), data.frame(from = 1, to = 2)[0, ], matrix(0, 0, 0))
  for (x in empty) expect_error(as_net(x), "empty", class = "metastable_error_input")
  for (x in list(NULL, 1:3, list(1, 2), sum)) {
    expect_error(net_summary(x), "`net` must be", class = "metastable_error_input")
  }
  expect_error(as_net("edges.csv"), "read_net", class = "metastable_error_input")
  expect_error(as_net(net_star(3), loops = TRUE), "loops", class = "metastable_error_input")
  expect_error(net_summary(), "missing", class = "metastable_error_input")
})

test_that("a newer or damaged network is refused", {
  edited <- function(...) utils::modifyList(net_star(3), list(...))
  expect_error(as_net(edited(format = 4L)), "newer", class = "metastable_error_input")
  damaged <- list(
    edited(n_nodes = 2), edited(to = 2:3), edited(labels = "a"), edited(kind = NULL),
    edited(weight = c(1, -1, 1)), structure(1, class = "metastable_net")
  )
  for (net in damaged) expect_error(node_table(net), "damaged", class = "metastable_error_input")
})

test_that("a result is not taken for a table of edges", {
  curve <- exact_qs(net_star(5), 1:3 / 4)
  expect_error(susceptibility_peaks(curve), "`net`.*a result", class = "metastable_error_input")
})
