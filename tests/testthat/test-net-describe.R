test_that("the karate club has its reference summary", {
  expected <- reference_table("spectra")[1, ]
  set.seed(1)
  summary <- net_summary(igraph::make_graph("Zachary"), modularity = TRUE)
  columns <- c("n_nodes", "n_edges", "k_max", "k_mean", "k2_mean", "assortativity")
  expect_equal(as.list(summary[columns]), as.list(expected[columns]), tolerance = 1e-4)
  # The best partition has modularity 0.4198, and the split into two factions 0.37.
  expect_true(summary$modularity > 0.37 && summary$modularity < 0.4199)
})

test_that("cores, strengths, components and assortativity agree with igraph", {
  set.seed(2)
  for (case in 1:30) {
    net <- net_static(sample(20:200, 1), 2.2, stats::runif(1, 1, 8))
    net$weight <- stats::runif(length(net$from))
    graph <- igraph::as.igraph(net)
    nodes <- node_table(net)
    parts <- igraph::components(graph)
    expect_equal(nodes$core, unname(igraph::coreness(graph)))
    expect_equal(nodes$strength, unname(igraph::strength(graph)))
    expect_equal(tabulate(nodes$component)[nodes$component], parts$csize[parts$membership])
    expect_equal(tabulate(nodes$component), sort(parts$csize, decreasing = TRUE))
    expect_equal(net_summary(net)$assortativity, igraph::assortativity_degree(graph))
  }
})

test_that("all kinds of network give the same moments", {
  explicit <- net_regular(1000, 6, hub = 50)
  moments <- c("n_nodes", "n_edges", "k_max", "k_mean", "k2_mean", "k_min")
  implicit <- net_regular(1000, 6, hub = 50, implicit = TRUE)
  expect_identical(net_summary(implicit)[moments], summary(explicit)[moments])
  expect_identical(net_summary(net_annealed(explicit))[moments], summary(explicit)[moments])
  expect_identical(net_summary(net_annealed(explicit))$assortativity, 0)
  expect_identical(net_summary(net_regular(1e13, 6, implicit = TRUE))$n_edges, 3e13)
  expect_error(node_table(implicit), "implicit", class = "metastable_error_unsupported")
})

test_that("networks with no edges or equal degrees have no assortativity", {
  expect_identical(net_summary(net_lattice(c(5, 5)))$assortativity, NA_real_)
  lone <- net_summary(net_complete(1), modularity = TRUE)
  expect_identical(c(lone$n_edges, lone$assortativity, lone$modularity), c(0, NA, NA))
  expect_identical(dim(edge_table(net_complete(1))), c(0L, 3L))
})

test_that("a network prints in a few lines", {
  printed <- function(net) utils::capture.output(print(net))
  expect_identical(
    printed(net_star(1999)), c("<network> 2,000 nodes, 1,999 edges", "Degree: 1 to 1,999, mean 2")
  )
  expect_identical(
    printed(net_regular(1e9, 6, implicit = TRUE)),
    c("<implicit network> 1,000,000,000 nodes, 3,000,000,000 edges", "Degree: 6")
  )
  expect_identical(
    printed(as_net(data.frame(from = "a", to = "b", weight = 2.5))),
    c("<weighted network> 2 nodes, 1 edge", "Degree: 1", "Weight: 2.5", "Labels: \"a\", \"b\"")
  )
})

test_that("the methods for networks are found from outside the package", {
  outside <- function(call) eval(call, list(net = net_star(3)), baseenv())
  expect_s3_class(outside(quote(igraph::as.igraph(net))), "igraph")
  expect_no_error(ggplot2::ggplot_build(outside(quote(ggplot2::autoplot(net)))))
  expect_identical(outside(quote(summary(net)$k_max)), 3)
})

test_that("the largest component of GR-QC has the row of Costa's Table I", {
  net <- net_largest_component(suppressMessages(read_net(shared_file("networks", "ca-GrQc.txt"))))
  set.seed(1)
  summary <- net_summary(net, modularity = TRUE)
  expect_identical(summary$n_nodes, 4158)
  expect_equal(
    round(c(summary$k_mean, summary$k2_mean, summary$assortativity), c(2, 1, 3)),
    c(6.46, 116.1, 0.639)
  )
  expect_equal(summary$modularity, 0.848, tolerance = 0.01)
})

test_that("the measures of a directed network agree with igraph", {
  skip_on_cran()
  set.seed(3)
  for (case in 1:30) {
    n <- sample(20:80, 1)
    weights <- random_directed_matrix(n, stats::runif(1, 1, 6) / n, weighted = TRUE)
    graph <- igraph::graph_from_adjacency_matrix(weights, weighted = TRUE)
    net <- directed_net(weights)
    nodes <- node_table(net)
    summary <- net_summary(net)
    k_in <- colSums(weights > 0)
    k_out <- rowSums(weights > 0)
    expect_equal(
      as.list(nodes[c("degree", "out_degree", "in_degree", "out_strength", "in_strength", "core")]),
      list(k_out, k_out, k_in, rowSums(weights), colSums(weights), igraph::coreness(graph, "out")),
      ignore_attr = TRUE
    )
    expected <- list(
      n_edges = sum(k_in), k_max = max(k_out), k_mean = mean(k_in), k2_mean = mean(k_out^2),
      k_in_max = max(k_in), k_in_min = min(k_in), k2_in_mean = mean(k_in^2),
      k_in_out_mean = mean(k_in * k_out), assortativity = igraph::assortativity_degree(graph)
    )
    expect_equal(as.list(summary[names(expected)]), expected)
    found <- list(
      weak = list(nodes$component, summary$n_components, summary$n_largest),
      strong = list(nodes$strong_component, summary$n_strong_components, summary$n_largest_strong)
    )
    for (mode in names(found)) {
      parts <- igraph::components(graph, mode)
      own <- found[[mode]][[1]]
      expect_identical(match(own, own), match(parts$membership, parts$membership))
      expect_equal(found[[mode]][-1], list(parts$no, max(parts$csize)))
      first <- which.max(parts$csize[parts$membership])
      kept <- parts$membership == parts$membership[first]
      part <- net_largest_component(net, mode)
      expect_identical(node_labels(part), as.character(which(kept)))
      edges <- c("from", "to", "weight", "directed")
      expect_identical(part[edges], directed_net(weights[kept, kept, drop = FALSE])[edges])
    }
  }
})

test_that("a symmetric directed network is described as the undirected one, and their rows bind", {
  set.seed(4)
  net <- net_static(200, 2.5, 3)
  both <- as_net(net, directed = TRUE)
  rows <- rbind(net_summary(net), net_summary(both), net_summary(net_annealed(net)))
  same <- setdiff(names(rows), c("n_edges", "directed"))
  expect_equal(rows[2, same], rows[1, same])
  expect_identical(rows$n_edges, c(300, 600, 300))
  expect_identical(rows$directed, c(FALSE, TRUE, FALSE))
  expect_identical(node_table(both)[names(node_table(net))], node_table(net))
})

test_that("a directed network prints both degrees and both kinds of component", {
  net <- as_net(data.frame(from = c(1, 2, 2, 2), to = c(2, 1, 3, 4)), directed = TRUE)
  expect_identical(utils::capture.output(print(net)), c(
    "<directed network> 4 nodes, 4 edges", "Out-degree: 0 to 3, mean 1", "In-degree: 1",
    "Components: 1 weak, 3 strong, the largest of 2 nodes"
  ))
  expect_identical(net_summary(net)$assortativity, NA_real_)
  expect_identical(net_summary(directed_net(matrix(0)))$n_strong_components, 1L)
})
