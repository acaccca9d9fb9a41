test_that("random listings follow the rules of input, as worked out on a dense matrix", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:200) {
    n <- sample(c(2:6, 700), 1, prob = c(rep(10, 5), 1))
    size <- sample(3 * n, 1)
    from <- sample(n, size, replace = TRUE)
    to <- sample(n, size, replace = TRUE)
    weight <- if (case %% 2 == 0) sample(0:3, size, replace = TRUE)
    if (case %% 3 == 0) {
      from <- c(from, to)
      to <- c(to, from[seq_len(size)])
      weight <- rep(weight, 2)
    }
    listed <- as.matrix(Matrix::sparseMatrix(from, to, x = weight %||% 1, dims = c(n, n)))
    expected <- if (isSymmetric(listed)) listed else listed + t(listed)
    if (is.null(weight)) expected <- sign(expected)
    net <- suppressMessages(build_net(from, to, weight, n_nodes = n))
    built <- matrix(0, n, n)
    built[cbind(net$from, net$to)] <- edge_weights(net)
    expect_true(is_simple_net(net) && all(built == expected * upper.tri(expected)))
  }
})

test_that("long lists are sorted with their weights, however their nodes are spread", {
  set.seed(2)
  for (n in c(300, 3e6)) {
    from <- sample(c(1:20, n - 1), 5e4, replace = TRUE)
    to <- from + ceiling(stats::runif(5e4) * (n - from))
    weight <- stats::runif(5e4)
    net <- suppressMessages(build_net(to, from, weight, n_nodes = n))
    expect_identical(net$from * n + net$to, sort(unique(from * n + to)))
    expect_equal(net$weight, as.vector(rowsum(weight, from * n + to)))
  }
})

test_that("one message reports all repairs, and clean input has none", {
  edges <- data.frame(a = c(1, 2, 3, 3, 4, 1), b = c(2, 1, 3, 4, 5, 5), n = c(1, 2, 1, 0, NA, 1))
  names(edges)[3] <- "{n}"
  messages <- capture_messages(net <- as_net(edges, invalid_weights = "drop"))
  expect_length(messages, 1)
  for (part in c("\"{n}\"", "1 repeated edge", "1 loop", "weight zero", "missing")) {
    expect_match(messages, part, fixed = TRUE)
  }
  expect_identical(edge_words(net), c("1-2:3", "1-5:1"))
  expect_identical(net$n_nodes, 5)
  expect_silent(as_net(data.frame(from = 1:2, to = 2:3, weight = 2:3)))
})

test_that("a dropped listing does not double the weights of a mirrored list", {
  edges <- data.frame(from = c(1, 2, 2, 3), to = c(2, 1, 3, 2), weight = c(5, 5, 7, NA))
  expect_message(net <- as_net(edges, invalid_weights = "drop"), "both ways")
  expect_identical(edge_words(net), c("1-2:5", "2-3:7"))
})

test_that("a bad weight names its place and the way out", {
  for (bad in c(-1, NA, NaN, Inf)) {
    edges <- data.frame(from = 1:3, to = 2:4, weight = c(1, bad, 2))
    expect_error(as_net(edges), "row 2.*weights = FALSE", class = "metastable_error_input")
    expect_identical(as_net(edges, weights = FALSE), net_lattice(4, periodic = FALSE))
  }
  huge <- data.frame(from = 1, to = 2, weight = c(1e308, 1e308))
  expect_error(as_net(huge), "infinity", class = "metastable_error_input")
})

test_that("counting repeats gives the multiplicities that igraph finds", {
  skip_on_cran()
  withr::local_seed(3)
  for (case in 1:20) {
    rows <- data.frame(from = sample(letters[1:5], 12, TRUE), to = sample(letters[1:5], 12, TRUE))
    if (case %% 2 == 0) rows <- rbind(rows, data.frame(from = rows$to, to = rows$from))
    graph <- igraph::graph_from_data_frame(rows, directed = FALSE)
    counted <- igraph::simplify(igraph::set_edge_attr(graph, "weight", value = 1))
    rows$weight <- 7
    expected <- edge_strings(as_net(counted))
    for (x in list(rows, graph)) {
      expect_identical(edge_strings(as_net_quietly(x, repeats = "count")), expected)
    }
    expect_edges(paste(rows$from, rows$to), expected, repeats = "count", weights = FALSE)
  }
  expect_edges(c("a: b, b, c", "b: a, a", "c: a"), c("a-b:2", "a-c:1"), repeats = "count")
  expect_error(as_net(diag(2), repeats = "count"), "repeats", class = "metastable_error_input")
  expect_error(as_net(rows, repeats = "sum"), "repeats", class = "metastable_error_input")
})
