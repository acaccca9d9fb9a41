test_that("exactly the possible sequences are built, as simple graphs with those degrees", {
  skip_on_cran()
  set.seed(1)
  possible <- logical(400)
  for (case in seq_along(possible)) {
    n <- sample(1:14, 1)
    degrees <- sample.int(n, n, replace = TRUE, prob = stats::runif(n)^3) - 1L
    net <- tryCatch(net_configuration(degrees), metastable_error_input = function(error) NULL)
    possible[case] <- igraph::is_graphical(degrees)
    built <- !is.null(net) && is_simple_net(net) && identical(node_degrees(net), degrees)
    expect_identical(built, possible[case], info = toString(degrees))
  }
  expect_gt(min(sum(possible), sum(!possible)), 50)
})

test_that("impossible degrees are refused with their reason", {
  expect_error(net_configuration(c(3, 3, 1, 1)), "2 largest", class = "metastable_error_input")
  expect_error(net_configuration(c(1, 1, 1)), "odd", class = "metastable_error_input")
  expect_error(net_configuration(c(1e12, 2, 2)), "only 2 other", class = "metastable_error_input")
  for (bad in list(c(1, NA), c(-1, 1), c(1.5, 1.5), "2", numeric())) {
    expect_error(net_configuration(bad), "degrees", class = "metastable_error_input")
  }
})

test_that("degrees with a single graph give that graph", {
  expect_identical(net_configuration(c(4, 1, 1, 1, 1)), net_star(4))
  expect_identical(net_configuration(c(3000, rep(1, 3000))), net_star(3000))
  expect_identical(net_regular(60, 59), net_complete(60))
  nested <- which(outer(1:80, 1:80, function(i, j) i < j & i + j <= 70), arr.ind = TRUE)
  nested <- as_net(igraph::make_graph(t(nested), n = 80, directed = FALSE))
  expect_identical(net_configuration(node_degrees(nested)), nested)
})

test_that("sparse, dense and tight sequences keep their degrees", {
  set.seed(2)
  sequences <- list(
    c(rep(c(0L, 5L, 0L, 0L, 9L), 2000), 100L), rep(50L, 100), rep(190L, 200),
    c(1999L, rep(3L, 1999)), rep(c(900L, 10L), c(10, 990)), rep(0L, 5)
  )
  for (degrees in sequences) {
    net <- net_configuration(degrees)
    expect_true(is_simple_net(net))
    expect_identical(node_degrees(net), degrees)
  }
  expect_identical(node_table(net_configuration(c(a = 1, b = 2, c = 1)))$node, c("a", "b", "c"))
})

test_that("every graph with the given degrees is equally likely", {
  set.seed(3)
  pairs <- utils::combn(6, 2)
  for (degrees in list(rep(2L, 6), c(4L, 3L, 2L, 2L, 2L, 1L), c(4L, 4L, 3L, 3L, 2L, 2L))) {
    subsets <- utils::combn(15, sum(degrees) / 2)
    n_graphs <- sum(apply(subsets, 2, function(e) identical(tabulate(pairs[, e], 6), degrees)))
    drawn <- table(replicate(60 * n_graphs, {
      toString(unlist(core_configuration(degrees, integer(), Inf, draw_seed())))
    }))
    expect_length(drawn, n_graphs)
    expect_frequencies(drawn)
  }
})

test_that("large regular graphs have the triangles of a uniform one, mended or switched", {
  set.seed(4)
  for (n in c(500, 4000)) {
    triangles <- replicate(60, sum(igraph::count_triangles(bare_igraph(net_regular(n, 6)))) / 3)
    expect_within_se(mean(triangles), stats::sd(triangles) / sqrt(60), 5^3 / 6)
  }
})

test_that("mending joins hubs as often as a uniform graph does", {
  # Among nodes of degree 1, the graphs in which two hubs of degree k are joined and those in which
  # they are not can be counted: the odds are k^2 / (leaves - 2k + 2).
  set.seed(8)
  degrees <- c(80L, 80L, rep(1L, 6400))
  joined <- replicate(1500, core_configuration(degrees, integer(), Inf, draw_seed())$to[1] == 2)
  expect_within_se(mean(joined), sqrt(0.25 / 1500), stats::plogis(log(80^2 / (6400 - 158))))
})

test_that("heavy tails mix as under a long run of igraph's switches", {
  set.seed(5)
  net <- net_power_law(400, 2.05, k_min = 2, k_max = Inf)
  switched <- replicate(40, {
    graph <- igraph::rewire(bare_igraph(net), igraph::keeping_degseq(niter = 3e4))
    igraph::assortativity_degree(graph)
  })
  ours <- replicate(40, core_degree_assortativity(net_configuration(node_degrees(net))))
  expect_within_se(mean(ours), sqrt((stats::var(ours) + stats::var(switched)) / 40), mean(switched))
})

test_that("a power-law network has the degrees that were drawn, for any cutoff", {
  for (case in 1:40) {
    set.seed(case)
    n <- sample(c(30, 301, 3000), 1)
    k_max <- sample(c(sqrt(n), 2 * sqrt(n), Inf), 1)
    arguments <- list(n, stats::runif(1, 2.01, 3.5), k_min = sample(1:4, 1), k_max = k_max)
    net <- withr::with_seed(case, do.call(net_power_law, arguments))
    drawn <- withr::with_seed(case, do.call(net_power_law, c(arguments, annealed = TRUE)))$degree
    expect_true(is_simple_net(net) && all(drawn >= arguments$k_min & drawn <= k_max))
    if (igraph::is_graphical(drawn)) expect_identical(node_degrees(net), drawn)
  }
})

test_that("degrees follow the power law up to the cutoff", {
  set.seed(6)
  degree <- net_power_law(2e5, 2.3, k_max = 60.9, annealed = TRUE)$degree
  expect_identical(range(degree), c(3L, 60L))
  expect_frequencies(table(degree), (3:60)^-2.3)
  expect_equal(power_law_mean(2.3, 3, 1e5), sum((3:1e5)^-1.3) / sum((3:1e5)^-2.3), tolerance = 1e-3)
  expect_identical(sort(node_degrees(net_power_law(101, 5000))), c(rep(3L, 100), 4L))
})

test_that("the mean neighbour degree is flat under the structural cutoff, and not without it", {
  set.seed(7)
  neighbour_degree <- function(k_max) {
    net <- net_power_law(2e4, 2.3, k_max = k_max)
    k <- node_degrees(net)
    near <- k[c(net$from, net$to)]
    far <- k[c(net$to, net$from)]
    tapply(far, findInterval(near, c(5, 10, 30, 70)), mean) / mean(far)
  }
  # Forbidding repeats lowers it at degree k by the share k (<k^3> / <k^2> - <k^2> / <k>) / (N <k>),
  # which reaches 3% at the cutoff, so flat means within that.
  expect_lt(max(abs(rowMeans(replicate(10, neighbour_degree(sqrt(2e4)))) - 1)), 0.03)
  expect_lt(neighbour_degree(Inf)[5], 0.7)
})

test_that("the hub is node 1, and absorbs an odd sum with a message", {
  expect_identical(node_degrees(net_regular(100, 4, hub = 10.2)), c(10L, rep(4L, 99)))
  expect_message(net <- net_regular(100, 4, hub = 11), "12", class = "metastable_message_repair")
  expect_identical(node_degrees(net), c(12L, rep(4L, 99)))
  expect_identical(node_degrees(suppressMessages(net_regular(10, 2, hub = 9)))[1], 8L)
  expect_error(net_regular(7, 3), "odd", class = "metastable_error_input")
  expect_error(net_regular(10, 4, hub = 10), "hub", class = "metastable_error_input")
  expect_error(net_regular(10, 10), "degree", class = "metastable_error_input")
})

test_that("the seed fixes the network", {
  draw <- function(seed) withr::with_seed(seed, net_power_law(2000, 2.5))
  expect_identical(draw(1), draw(1))
  expect_false(identical(draw(1), draw(2)))
})

test_that("requests that are too large or make no sense are refused", {
  expect_error(net_power_law(1e12, 2.3), class = "metastable_error_limit")
  expect_error(net_power_law(1e300, 2.3), class = "metastable_error_limit")
  expect_error(net_regular(1000000L, 10000L), class = "metastable_error_limit")
  expect_error(net_regular(1e14, 6, implicit = TRUE), class = "metastable_error_limit")
  expect_error(net_power_law(8, 2.3), "k_max", class = "metastable_error_input")
  expect_error(net_power_law(9, 2.3), "odd", class = "metastable_error_input")
  expect_error(net_power_law(100), "gamma", class = "metastable_error_input")
  withr::local_options(metastable.memory_limit = 1e6)
  expect_error(net_power_law(1e5, 2.3), "GB", class = "metastable_error_limit")
  expect_error(net_regular(1000, 100), "memory limit", class = "metastable_error_limit")
})

test_that("exactly the possible in- and out-degrees are built", {
  skip_on_cran()
  set.seed(9)
  possible <- logical(400)
  for (case in seq_along(possible)) {
    n <- sample(1:12, 1)
    stubs <- function(size) tabulate(sample(rep(1:n, n - 1), size, prob = rep(rexp(n)^2, n - 1)), n)
    size <- sample.int(n * (n - 1) + 1, 1) - 1
    k <- if (size == 0) list(integer(n), integer(n)) else list(stubs(size), stubs(size))
    net <- tryCatch(net_configuration(k[[1]], k[[2]]), metastable_error_input = \(error) NULL)
    possible[case] <- igraph::is_graphical(k[[1]], k[[2]])
    expect_identical(overfull_senders(k[[1]], k[[2]]) == 0, possible[case])
    built <- !is.null(net) && is_simple_net(net) &&
      identical(list(node_degrees(net), in_degrees(net)), k)
    expect_identical(built, possible[case], info = toString(k))
  }
  expect_gt(min(sum(possible), sum(!possible)), 50)
})

test_that("the degrees of any directed graph are built again, sparse, dense or tight", {
  set.seed(10)
  nested <- outer(1:60, 1:60, function(i, j) i != j & i + 2 * j <= 70)
  skewed <- matrix(runif(200^2) < outer(runif(200)^3, runif(200)^3), 200) * (1 - diag(200))
  matrices <- lapply(c(0.005, 0.4, 0.9), \(p) random_directed_matrix(if (p < 0.1) 1000 else 50, p))
  for (weights in c(matrices, list(skewed, nested))) {
    net <- net_configuration(rowSums(weights), colSums(weights))
    expect_true(is_simple_net(net) && has_direction(net))
    expect_equal(list(node_degrees(net), in_degrees(net)), list(rowSums(weights), colSums(weights)))
  }
  expect_identical(net, directed_net(nested))
})

test_that("every directed graph with the given degrees is equally likely", {
  skip_on_cran()
  set.seed(11)
  pairs <- which(diag(5) == 0, arr.ind = TRUE)
  # The last two force a triangle that no switch of two edges reverses.
  sequences <- list(
    list(c(2, 2, 1, 1, 0), c(0, 1, 1, 2, 2)), list(c(3, 3, 3, 3, 2), c(4, 3, 3, 2, 2)),
    list(c(1, 1, 1, 0, 0), c(1, 1, 1, 0, 0)), list(c(2, 2, 2, 3, 0), c(2, 2, 2, 0, 3))
  )
  for (k in lapply(sequences, lapply, as.integer)) {
    fits <- function(e) identical(list(tabulate(pairs[e, 1], 5), tabulate(pairs[e, 2], 5)), k)
    targets <- lapply(1:5, \(i) utils::combn(which(pairs[, 1] == i), k[[1]][i], simplify = FALSE))
    choices <- expand.grid(lapply(targets, seq_along))
    n_graphs <- sum(apply(choices, 1, \(choice) fits(unlist(Map(`[[`, targets, choice)))))
    drawn <- table(replicate(max(1000, 100 * n_graphs), {
      toString(unlist(core_configuration(k[[1]], k[[2]], Inf, draw_seed())))
    }))
    expect_length(drawn, n_graphs)
    expect_frequencies(drawn)
  }
})

test_that("mending joins directed hubs as often as a uniform graph does", {
  # One node sends k edges, one takes k, and the rest send one or take one. Counting the graphs
  # gives the odds k^2 / (senders - k + 1) that the two hubs are joined.
  set.seed(12)
  out <- c(60L, 0L, rep(1:0, each = 3600))
  into <- c(0L, 60L, rep(0:1, each = 3600))
  joined <- replicate(1500, core_configuration(out, into, Inf, draw_seed())$to[1] == 2)
  expect_within_se(mean(joined), sqrt(0.25 / 1500), stats::plogis(log(60^2 / (3600 - 59))))
})

test_that("directed heavy tails mix as under a long run of igraph's switches", {
  set.seed(13)
  tail <- pmin(floor(2 / runif(300)), 150)
  net <- net_configuration(tail, sample(tail))
  switched <- replicate(40, {
    graph <- igraph::rewire(bare_igraph(net), igraph::keeping_degseq(niter = 5e4))
    igraph::assortativity_degree(graph)
  })
  ours <- replicate(40, core_degree_assortativity(net_configuration(tail, in_degrees(net))))
  expect_within_se(mean(ours), sqrt((stats::var(ours) + stats::var(switched)) / 40), mean(switched))
})

test_that("in-degrees are matched by name, and refused with their reason", {
  expect_identical(edge_words(net_configuration(c(a = 0, b = 1), c(b = 0, a = 1))), "b-a")
  expect_identical(edge_words(net_configuration(c(0, 1), c(a = 1, b = 0))), "b-a")
  expect_match(refusal_text(net_configuration(c(a = 0, b = 1), c(b = 0, c = 1))), "\"a\"")
  expect_match(refusal_text(net_configuration(c(1, 1), c(1, 0))), "sums equal")
  expect_match(refusal_text(net_configuration(c(1, 1), 2)), "each of 2 nodes")
  expect_match(refusal_text(net_configuration(c(1, 0), c(1, 0))), "largest needs")
  for (bad in list(c(1, NA), c(-1, 3), c(0.5, 1.5), c("1", "1"), c(2, 0))) {
    expect_match(refusal_text(net_configuration(c(1, 1), bad)), "in_degrees")
  }
})
