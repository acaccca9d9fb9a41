parts_of <- function(net, model = "sis") {
  net <- check_net(net)
  model <- check_model(model, net)
  find_parts(sis_likeness(net, model), model, restart_rules$sqs)
}

holds <- function(parts, nodes, extra = 0) {
  any(vapply(parts$nodes, \(part) all(nodes %in% part), NA) & parts$size <= length(nodes) + extra)
}

test_that("networks that are alike everywhere have no parts", {
  set.seed(1)
  nets <- list(
    net_regular(2000, 6), net_regular(500, 3), net_lattice(c(20, 20)), net_lattice(100),
    net_lattice(c(20, 20), periodic = FALSE), net_complete(30), net_star(50)
  )
  for (net in nets) expect_length(parts_of(net)$nodes, 0)
})

test_that("a clique is found on any path from any bulk, with its eigenvalue", {
  set.seed(2)
  for (case in 1:15) {
    size <- sample(8:30, 1)
    path <- sample(0:6, 1)
    bulk <- igraph::sample_gnm(n <- sample(300:3000, 1), 4 * n)
    graph <- igraph::add_vertices(igraph::make_full_graph(size) + bulk, path)
    parts <- parts_of(graph + igraph::path(1, size + n + seq_len(path), size + 1))
    expect_true(holds(parts, seq_len(size), extra = path + 1))
    whole <- vapply(parts$nodes, \(part) all(1:size %in% part), NA)
    clique <- which.min(ifelse(whole, parts$size, Inf))
    expect_equal(parts$eigenvalue[clique], size - 1, tolerance = 0.01)
  }
})

test_that("two alike halves on one edge, hubs and lesser components are parts", {
  set.seed(3)
  half <- function() igraph::sample_k_regular(400, 6)
  halves <- parts_of(half() + half() + igraph::edge(1, 401))
  expect_true(any(vapply(halves$nodes, \(part) sum(part <= 400) > 390 && sum(part > 400) < 10, NA)))

  hub <- parts_of(net_regular(5000, 6, hub = 70))
  expect_equal(list(hub$kind, hub$size, hub$eigenvalue), list("hub", 71, sqrt(70)))
  expect_length(parts_of(net_regular(5000, 6, hub = 70), model_cp())$nodes, 0)

  pieces <- parts_of(half() + igraph::make_full_graph(9) + igraph::make_ring(5))
  expect_true(holds(pick_rows(pieces, pieces$isolated), 401:409))
  expect_true(holds(pick_rows(pieces, pieces$isolated), 401:414))
})

test_that("a dense group is found in a network too large to search whole", {
  set.seed(4)
  clique <- setNames(as.data.frame(t(combn(paste0("c", 1:20), 2))), c("from", "to"))
  edges <- rbind(clique, data.frame(from = "c1", to = "1"), edge_table(net_regular(1e5, 6))[1:2])
  net <- as_net(edges)
  expect_true(holds(parts_of(net), which(startsWith(net$labels, "c")), extra = 1))
})

test_that("no more parts are followed than the core can, and none without infection", {
  cliques <- Reduce(`+`, lapply(rep(5:9, 20), igraph::make_full_graph))
  parts <- parts_of(cliques + igraph::path(seq(1, 700, by = 9)))
  expect_gt(length(parts$nodes), 64)
  expect_lte(length(parts_at(parts, 1)$nodes), 64)
  expect_length(parts_at(parts, 0)$nodes, 0)
})

test_that("the bulk of a random power law is no part of it", {
  set.seed(1)
  expect_setequal(parts_of(net_power_law(1e5, 2.3))$kind, "hub")
})
