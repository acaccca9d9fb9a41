all_methods <- c("spectral", "degree", "core", "random")

# Of a matrix with no negative entry. Rounding would blur the zeros of an acyclic one.
perron_root <- function(a) {
  graph <- igraph::graph_from_adjacency_matrix(1 * (a > 0))
  parts <- split(seq_len(nrow(a)), igraph::components(graph, "strong")$membership)
  max(vapply(parts, \(i) max(Re(eigen(a[i, i, drop = FALSE], only.values = TRUE)$values)), 0))
}

without <- function(a, nodes) {
  a[nodes, ] <- a[, nodes] <- 0
  a
}

# Checks each threshold, and that each spectral choice has the largest share in a simple mode.
expect_brute_force <- function(chosen, a) {
  for (rows in split(chosen, chosen$method)) {
    nodes <- as.integer(rows$node)
    testthat::expect_false(anyDuplicated(nodes) > 0)
    left <- lapply(c(0, rows$removed), \(k) without(a, nodes[seq_len(k)]))
    radii <- 1 / c(rows$lambda_intact[1], rows$lambda)
    testthat::expect_equal(radii, vapply(left, perron_root, 0), tolerance = 1e-9)
    testthat::expect_true(all(rows$converged))
    if (rows$method[1] != "spectral") next
    ratios <- unlist(Map(left[rows$removed], nodes, f = function(a, node) {
      modes <- list(eigen(a), eigen(t(a)))
      values <- sort(Re(modes[[1]]$values), decreasing = TRUE)
      vectors <- lapply(modes, \(mode) Mod(mode$vectors[, which.max(Re(mode$values))]))
      share <- vectors[[1]] * vectors[[2]]
      if (values[2] < 0.999 * values[1]) share[node] / max(share) else 1
    }))
    testthat::expect_gt(min(ratios), 1 - 1e-5)
  }
}

test_that("choices and thresholds match dense eigenvectors on random networks", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:12) {
    weighted <- case %% 2 == 0
    net <- sparse_random_net(sample(10:40, 1), stats::runif(1, 2, 5), weighted)
    expect_brute_force(choose_immunized(net, 8, all_methods), dense_adjacency(net))
    a <- random_directed_matrix(sample(10:20, 1), 0.25, weighted)
    expect_brute_force(choose_immunized(directed_net(a), 6, all_methods), a)
  }
})

test_that("rates by node decide who goes first", {
  set.seed(2)
  net <- zachary()
  mu <- replace(stats::runif(34, 1, 2), 17, 0.01)
  exposed <- replace(stats::runif(34), 17, 1)
  chosen <- choose_immunized(net, 6, model = model_seir(0.5, mu, susceptibility = exposed))
  expect_identical(chosen$node[1], "17")
  expect_brute_force(chosen, dense_adjacency(net) * outer(1 / mu, exposed))
})

test_that("each threshold is that of the network without those nodes, for random models", {
  set.seed(3)
  by_label <- function(x) if (length(x) > 1) stats::setNames(x, seq_along(x)) else x
  for (case in 1:16) {
    net <- if (case %% 2 == 0) {
      sparse_random_net(12, 4, weighted = TRUE)
    } else {
      directed_net(random_directed_matrix(12, 0.4))
    }
    model <- random_model(12, induced = FALSE, strains = case > 8, by_node = case > 4)
    model$transitions$rate <- lapply(model$transitions$rate, by_label)
    for (name in c("susceptibility", "infectivity")) model[[name]] <- by_label(model[[name]])
    chosen <- choose_immunized(net, 3, model = model)
    thresholds <- vapply(c(0, chosen$removed), function(k) {
      epidemic_threshold(net_remove(net, chosen[seq_len(k), ]), "qmf", model)$lambda
    }, 0)
    expect_equal(c(chosen$lambda_intact[1], chosen$lambda), thresholds, tolerance = 1e-9)
  }
})

test_that("the next mode is found where the last one was zero, or all but", {
  stars <- data.frame(from = rep(c("a", "b", "c"), c(49, 36, 25)), to = paste0("leaf", 1:110))
  path <- c("leaf1", paste0("step", 1:40), "leaf50")
  net <- as_net(rbind(stars, data.frame(from = path[-42], to = path[-1])))
  chosen <- choose_immunized(net, 3)
  expect_identical(chosen$node, c("a", "b", "c"))
  expect_equal(1 / chosen$lambda, c(6, 5, 2), tolerance = 0.005)
})

test_that("modes on hubs are taken in order, even where a search sees one of two that tie", {
  set.seed(5)
  for (copies in 1:2) {
    leaves <- 12:6
    hubs <- igraph::sample_gnm(30, 40) + igraph::make_empty_graph(sum(leaves), directed = FALSE)
    ends <- rbind(rep(seq_along(leaves), leaves), 30 + seq_len(sum(leaves)))
    hubs <- igraph::add_edges(hubs, ends)
    net <- as_net(igraph::disjoint_union(rep(list(hubs), copies)))
    expect_brute_force(choose_immunized(net, 7, c("spectral", "degree")), dense_adjacency(net))
  }
})

test_that("parts that tie each lose a node, and a method stops when no epidemic is left", {
  triangles <- data.frame(from = 1:6, to = c(2, 3, 1, 5, 6, 4))
  chosen <- choose_immunized(triangles, 100)
  expect_identical(chosen$node, c("1", "4", "2", "5"))
  expect_equal(chosen$lambda, c(0.5, 1, 1, Inf))
  joined <- as_net(rbind(c(7, 1), triangles, c(3, 4)), directed = TRUE)
  chosen <- choose_immunized(joined)
  expect_setequal(chosen$node, c("1", "4"))
  expect_equal(chosen$lambda, c(1, Inf))
  expect_message(none <- choose_immunized(net_remove(joined, chosen)), "already infinite")
  expect_named(none, names(chosen))
  expect_identical(nrow(none), 0L)
  expect_message(choose_immunized(net_remove(net_star(3), 1), 2, all_methods), "already infinite")
})

test_that("light edges count once the heavy ones are gone", {
  edges <- data.frame(from = c(1, 3, 3), to = c(2, 4, 5), weight = c(1e100, 3e-100, 4e-100))
  for (net in list(as_net(edges), as_net(as_net(edges), directed = TRUE))) {
    expect_equal(choose_immunized(net)$lambda, c(2e99, Inf))
  }
})

test_that("degree and core follow the table of nodes, and random follows the seed", {
  nodes <- node_table(zachary())
  draw <- function(seed) withr::with_seed(seed, choose_immunized(zachary(), 12, all_methods))
  chosen <- split(draw(1)$node, draw(1)$method)
  expect_identical(chosen$degree, nodes$node[order(-nodes$degree)][1:12])
  expect_identical(chosen$core, nodes$node[order(-nodes$core, -nodes$degree)][1:12])
  expect_identical(draw(1), draw(1))
  expect_false(identical(draw(1)$node, draw(2)$node))
})

test_that("a search that restarts is right, and one that is cut short says so", {
  path <- as_net(data.frame(from = 1:200, to = 2:201))
  search <- \(most) core_removal_radii(path, integer(), 1, 30, 1e-8, most, 1, identity)
  expect_equal(search(2e4), list(
    node = 101L, radius = 2 * cos(pi / c(202, 101)), converged = c(TRUE, TRUE)
  ), tolerance = 1e-11)
  expect_false(search(30)$converged[1])
})

test_that("weights follow their edges in a large network of many components", {
  set.seed(6)
  graph <- igraph::sample_gnm(5000, 4000)
  net <- as_net(igraph::set_edge_attr(graph, "weight", value = stats::rexp(4000)))
  chosen <- choose_immunized(net, 3)
  threshold <- \(k) epidemic_threshold(net_remove(net, chosen[1:k, ]), "qmf")$lambda
  expect_equal(chosen$lambda, vapply(1:3, threshold, 0), tolerance = 1e-9)
})

test_that("choices do not depend on the number of threads", {
  set.seed(4)
  net <- net_power_law(7e4, 2.3)
  expect_identical(choose_immunized(net, 2, threads = 1), choose_immunized(net, 2, threads = 2))
})

test_that("20 nodes raise the threshold of a network of coauthors by two fifths", {
  net <- suppressMessages(read_net(shared_file("networks", "ca-GrQc.txt")))
  chosen <- choose_immunized(net, 20)
  expect_equal(round(c(chosen$lambda_intact[1], chosen$lambda[20]), 4), c(0.0219, 0.0307))
  expect_equal(chosen$lambda[20], epidemic_threshold(net_remove(net, chosen), "qmf")$lambda)
})

test_that("what has no meaning is refused by name", {
  star <- net_star(5)
  unsupported <- "metastable_error_unsupported"
  expect_error(choose_immunized(star, model = "cp"), "contact process", class = unsupported)
  expect_error(choose_immunized(net_annealed(star)), "annealed", class = unsupported)
  si <- model_compartments(data.frame(from = "S", to = "I", rate = 1, by = "I"), "I")
  expect_error(choose_immunized(star, model = si), "for ever", class = unsupported)
  expect_error(choose_immunized(star, 0), "`n`", class = "metastable_error_input")
  expect_error(choose_immunized(star, 2, "best"), "`method`", class = "metastable_error_input")
  withr::local_options(metastable.memory_limit = 1e4)
  expect_error(choose_immunized(star), class = "metastable_error_limit")
})

test_that("the figure starts each method from the whole network", {
  chosen <- choose_immunized(zachary(), 3, c("spectral", "core"))
  points <- ggplot2::layer_data(autoplot(chosen), 3)
  expect_equal(points$x, c(0, 0, 1:3, 1:3))
  expect_equal(points$y, c(chosen$lambda_intact[1:2], chosen$lambda))
  expect_length(unique(points$colour), 2)
  figure <- autoplot(choose_immunized(net_complete(4)))
  expect_equal(ggplot2::layer_data(figure, length(figure$layers))[c("x", "y")],
    data.frame(x = 3, y = Inf)
  )
})
