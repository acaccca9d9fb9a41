implicit <- function(...) suppressMessages(net_regular(..., implicit = TRUE))
explicit <- function(net) suppressMessages(net_explicit(net))
stub_count <- function(net) net$hub_degree + (net$n_nodes - 1) * net$regular_degree

test_that("the pairing is an involution without fixed points, and gives the right degrees", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:150) {
    n <- ceiling(2^runif(1, 1, 11))
    net <- implicit(n, sample(min(n - 1, 12), 1), hub = sample(n - 1, 1))
    stubs <- seq_len(stub_count(net))
    ends <- core_implicit_stubs(net, stubs)
    expect_true(all(ends$partner[ends$partner] == stubs & ends$partner != stubs))
    degrees <- c(net$hub_degree, rep(net$regular_degree, n - 1))
    expect_true(all(tabulate(ends$owner[ends$partner], n) == degrees))
  }
})

test_that("it is an involution at the largest sizes too, and spreads partners evenly", {
  set.seed(2)
  for (n in c(2^31, 1e9, 1e12, 1e13)) {
    net <- implicit(n, 6, hub = 100)
    stubs <- c(1:5000, stub_count(net) - 0:4999)
    ends <- core_implicit_stubs(net, stubs)
    expect_identical(core_implicit_stubs(net, ends$partner)$partner, stubs)
    expect_identical(ends$owner[c(100, 101, 5001)], c(1, 2, n))
    expect_frequencies(tabulate(ceiling(20 * ends$partner / stub_count(net)), 20))
    expect_frequencies(tabulate(1 + ends$partner %% 16, 16))
  }
})

test_that("loops and double edges are as many as in the configuration model", {
  set.seed(3)
  counts <- replicate(1500, {
    edges <- implicit_edges(new_implicit_net(1024, 4, NULL), 4096)
    loop <- edges$from == edges$to
    c(sum(loop), sum(duplicated((edges$from * 1024 + edges$to)[!loop])))
  })
  expected <- 3^(1:2) / c(2, 4)
  expect_lt(max(abs(rowMeans(counts) - expected) / sqrt(expected / 1500)), 4)
})

test_that("triangles, squares and the second eigenvalue are those of a random regular graph", {
  set.seed(4)
  graphs <- replicate(30, igraph::as.igraph(explicit(implicit(2000, 6))), simplify = FALSE)
  counts <- vapply(graphs, function(graph) {
    a <- igraph::as_adjacency_matrix(graph)
    k <- igraph::degree(graph)
    c(sum(igraph::count_triangles(graph)) / 3, (sum((a %*% a)^2) - sum(2 * k^2 - k)) / 8)
  }, double(2))
  expected <- 5^(3:4) / c(6, 8)
  expect_lt(max(abs(rowMeans(counts) - expected) / sqrt(expected / 30)), 4)

  second <- function(net) eigen_modes(net, 2)$eigenvalue[2]
  ours <- vapply(graphs[1:10], second, 0)
  stored <- replicate(10, second(net_regular(2000, 6)))
  expect_lt(abs(stats::t.test(ours, stored)$statistic), 4)
})

test_that("net_explicit() keeps the pairing's edges, and reports what it drops", {
  set.seed(5)
  net <- implicit(500, 12, hub = 40)
  edges <- implicit_edges(net, stub_count(net), batch = 1000)
  graph <- igraph::make_graph(c(rbind(edges$from, edges$to)), directed = FALSE)
  loops <- sum(igraph::which_loop(graph))
  simple <- igraph::simplify(graph)
  repeats <- igraph::ecount(graph) - loops - igraph::ecount(simple)
  expect_message(
    found <- net_explicit(net), paste0("Merged ", repeats, " repeated.*Dropped ", loops, " loop"),
    class = "metastable_message_repair"
  )
  expect_true(is_simple_net(found))
  expect_identical(edge_words(found), edge_words(as_net(simple)))
  expect_identical(expect_silent(net_explicit(found)), found)
  expect_identical(explicit(unserialize(serialize(net, NULL))), found)
  expect_false(identical(explicit(implicit(500, 12, hub = 40)), found))
  expect_equal(net_summary(net_explicit(implicit(3, 0)))$n_edges, 0)
})

test_that("a tiny implicit network has the exact state of its multigraph", {
  set.seed(6)
  net <- implicit(10, 4, hub = 8)
  edges <- data.frame(implicit_edges(net, stub_count(net)), weight = 1)
  exact <- exact_qs(suppressMessages(as_net(edges)), 0.4)
  found <- simulate_qs(net, 0.4, precision = 0.004, threads = 1)
  expect_lt(abs(found$n_mean - exact$n_mean), 4 * found$n_mean_se)
  expect_lt(abs(found$p1 - exact$p1), 4 * found$p1_se)
})

test_that("made explicit, the same graph has the same quasistationary state", {
  skip_on_cran()
  set.seed(7)
  net <- implicit(5000, 6, hub = 40)
  stored <- explicit(net)
  for (method in names(restart_rules)) {
    both <- do.call(rbind, lapply(list(net, stored), function(x) {
      simulate_qs(x, 0.16, method = method, t_relax = 1e4, t_average = 2e4, threads = 1)
    }))
    for (name in c("n_mean", "chi", "p1")) {
      expect_lt(abs(diff(both[[name]])), 4 * sqrt(sum(both[[paste0(name, "_se")]]^2)))
    }
  }
})

test_that("an outbreak that outgrows its memory limit stops with an error", {
  set.seed(8)
  withr::local_options(metastable.outbreak_limit = 1e6, metastable.threads = 1)
  net <- implicit(1e12, 6, hub = 100)
  outgrown <- function(run) expect_error(run, "outbreak_limit", class = "metastable_error_limit")
  outgrown(simulate_qs(net, 0.5))
  outgrown(simulate_spread(net, 0.5))
  outgrown(simulate_spread(net, 1, "sir"))
  outgrown(simulate_trajectory(net, 0.5, times = 100))
  expect_false(any(simulate_spread(net, 0.15, runs = 100)$censored))
  withr::local_options(metastable.outbreak_limit = "much")
  expect_error(simulate_spread(net, 0.1), "outbreak_limit", class = "metastable_error_input")
})

test_that("what needs every node or edge refuses an implicit network", {
  net <- implicit(1e9, 6, hub = 100)
  needy <- list(
    node_table, edge_table, net_annealed, net_largest_component, igraph::as.igraph, eigen_modes,
    spectral_summary, \(x) mean_field(x, 0.1), \(x) exact_qs(x, 0.1), \(x) exact_spread(x, 0.1),
    \(x) write_net(x, tempfile(fileext = ".csv")), \(x) simulate_qs(x, 0.1, activity = TRUE),
    \(x) simulate_spread(x, 0.1, initial = "all")
  )
  for (needs in needy) expect_error(needs(net), "implicit", class = "metastable_error_unsupported")
  expect_error(net_explicit(net), "too large", class = "metastable_error_limit")
  expect_error(net_explicit(net_annealed(c(2, 2, 2))), class = "metastable_error_unsupported")
  withr::local_options(metastable.memory_limit = 1e6)
  expect_error(net_explicit(implicit(1e5, 6)), class = "metastable_error_limit")
})
