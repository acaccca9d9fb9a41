arcs <- function(x, ...) edge_strings(as_net_quietly(x, ..., directed = TRUE))

test_that("tables, matrices and graphs give the directed network that they hold", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:20) {
    weights <- random_directed_matrix(sample(4:15, 1), 0.4, weighted = case %% 2 == 0)
    net <- directed_net(weights)
    graph <- igraph::graph_from_adjacency_matrix(weights, weighted = if (case %% 2 == 0) TRUE)
    sparse <- Matrix::Matrix(weights, sparse = TRUE)
    for (x in list(weights, sparse, graph, igraph::as.igraph(net))) {
      expect_identical(as_net_quietly(x, directed = TRUE), net)
    }
    expect_identical(arcs(edge_table(net)[sample(length(net$from)), 3:1]), edge_strings(net))
    expect_identical(as_net(net), net)
    expect_identical(as_net_quietly(net, directed = FALSE), as_net_quietly(graph))
  }
})

test_that("repeated rows merge or count as igraph has it, each way by itself", {
  set.seed(2)
  rows <- data.frame(from = sample(8, 90, TRUE), to = sample(8, 90, TRUE), weight = sample(90))
  summed <- function(rows) {
    arcs(igraph::simplify(igraph::graph_from_data_frame(rows), edge.attr.comb = "sum"))
  }
  expect_identical(arcs(rows), summed(rows))
  expect_identical(arcs(rows, repeats = "count"), summed(replace(rows, "weight", 1)))
  calls <- data.frame(from = c("a", "b"), to = c("b", "a"))
  expect_identical(arcs(calls, repeats = "count"), c("a>b", "b>a"))
})

test_that("the names of the columns say which end is the source, wherever it stands", {
  skip_on_cran()
  sides <- list(
    c("from", "to"), c("Source", "Target"), c("sender", "recipient"), c("caller", "callee"),
    c("tail", "head"), c("citing", "cited"), c("from_farm", "to_farm"), c("start", "end"),
    c("FromNodeId", "ToNodeId"), c("Origin Airport", "Destination"), c("infector", "case"),
    c("infected_by", "infected"), c("employee", "reports_to"), c("source", "person"),
    c("seller_id", "buyer_id"), c("senders", "receivers"), c("city_origin", "city_dest")
  )
  for (names in sides) {
    rows <- rlang::set_names(data.frame(c(1, 1, 2, 3), c(2, 3, 3, 4)), names)
    # Beside a day, "start" and "end" are times.
    dated <- if (names[1] != "start") list(cbind(day = 5, rows[2:1]))
    for (x in c(list(rows, rows[2:1], cbind(rows[2:1], note = "x")), dated)) {
      expect_identical(arcs(x), c("1>2", "1>3", "2>3", "3>4"), info = toString(names(x)))
      lines <- c(paste(names(x), collapse = ","), do.call(paste, c(unname(x), sep = ",")))
      expect_edges(lines, arcs(rows), directed = TRUE)
      expect_edges(c(paste("#", lines[1]), lines[-1]), arcs(rows), directed = TRUE)
    }
  }
})

test_that("prose in a comment does not turn edges round", {
  expect_edges(c("# data source", "1 2", "2 3"), c("1>2", "2>3"), directed = TRUE)
  expect_edges(c("# Smith, from a survey", "1,2", "2,3"), c("1>2", "2>3"), directed = TRUE)
})

test_that("`columns` overrules the names, and the advice on it keeps the direction", {
  withr::local_options(cli.condition_width = Inf)
  rows <- data.frame(head = c("a", "b"), tail = c("b", "c"), weight = 2:3)
  expect_message(as_net(rows, directed = TRUE), "c(from = 1, to = 2, weight = 3)", fixed = TRUE)
  expect_identical(arcs(rows, columns = c(from = 1, to = 2, weight = 3)), c("a>b:2", "b>c:3"))
  expect_identical(arcs(rows, columns = c("from", "to")), c("a>b:2", "b>c:3"))
  expect_identical(arcs(rows, columns = c(weight = 3)), c("b>a:2", "c>b:3"))
  doubtful <- data.frame(to_farm = 2:4, from_farm = 1:3, x = c(510, 520, 530))
  net <- follow_advice(\(x, ...) as_net(x, ..., directed = TRUE), doubtful, "columns")
  expect_identical(edge_strings(net), c("1>2:510", "2>3:520", "3>4:530"))
})

test_that("a matrix follows the names of its columns and of its dimensions", {
  rows <- data.frame(from = factor(c("a", "a", "b"), letters[1:3]), to = c("b", "c", "c"))
  rows$to <- factor(rows$to, letters[3:1])
  expect_identical(arcs(table(rows)), c("a>b", "a>c", "b>c"))
  expect_identical(arcs(table(rows[2:1])), c("a>b", "a>c", "b>c"))
  expect_identical(arcs(cbind(to = 2:4, from = 1:3)), c("1>2", "2>3", "3>4"))
})

test_that("undirected edges go both ways, and back", {
  set.seed(3)
  net <- net_bethe(3, 2, weight = 2.5)
  both <- expect_silent(as_net(net, directed = TRUE))
  weights <- as.matrix(igraph::as_adjacency_matrix(igraph::as.igraph(net), attr = "weight"))
  expect_identical(edge_strings(both), edge_strings(directed_net(unname(weights))))
  expect_identical(expect_silent(as_net(both, directed = FALSE)), net)
  expect_message(graph <- as_net(igraph::as.igraph(net), directed = TRUE), "9 edges as undirected")
  expect_identical(edge_strings(graph), edge_strings(both))
  uneven <- directed_net(matrix(c(0, 1, 2, 0), 2))
  expect_message(merged <- as_net(uneven, directed = FALSE), "adding their weights[.]")
  expect_identical(merged$weight, 3)
  expect_null(as_net(uneven, weights = FALSE, directed = FALSE)$weight)
})

test_that("a column says which rows are undirected", {
  rows <- data.frame(
    Source = c("a", NA, "b", "c"), Target = c("b", "a", "c", "d"), Weight = 1:4,
    Type = c("Directed", "Directed", "Undirected", NA)
  )
  expected <- c("a>b:1", "b>c:3", "c>b:3", "c>d:4")
  expect_identical(arcs(rows, missing_ids = "drop"), expected)
  flagged <- cbind(rows[1:3], directed = c(TRUE, TRUE, FALSE, TRUE))
  expect_identical(arcs(flagged, missing_ids = "drop"), expected)
  rows$Type[4] <- "Sideways"
  expect_match(refusal_text(arcs(rows[-2, ])), "row 3 .*Sideways")
})

test_that("statnet's networks and edge lists keep their direction", {
  skip_if_not_installed("network")
  for (directed in c(TRUE, FALSE)) {
    x <- network::network.initialize(4, directed = directed)
    x <- network::add.edges(x, c(3, 1), c(1, 2))
    expected <- if (directed) c("1>2", "3>1") else c("1>2", "1>3", "2>1", "3>1")
    expect_identical(arcs(x), expected)
    expect_identical(arcs(network::as.edgelist(x)), expected)
  }
})

test_that("the default drops direction, and names the argument that keeps it", {
  withr::local_options(cli.condition_width = Inf)
  ring <- igraph::make_ring(3, directed = TRUE)
  two_ways <- data.frame(a = c(1, 2, 2), b = c(2, 1, 3))
  mail <- data.frame(sender = 1:2, recipient = 2:3)
  for (x in list(ring, igraph::as_adjacency_matrix(ring), two_ways, mail)) {
    expect_message(net <- as_net(x), "`directed = TRUE`", class = "metastable_message_repair")
    expect_identical(net$format, 1L)
    said <- testthat::capture_messages(expect_identical(as_net(x, directed = FALSE), net))
    expect_false(any(grepl("directed", said)))
  }
  expect_silent(as_net(data.frame(from = 1:2, to = 2:3)))
  expect_message(summary <- net_summary(ring), "`directed = TRUE` in `as_net")
  expect_false(summary$directed)
})

test_that("what has no directed form is refused by name, with advice that works", {
  net <- directed_net(matrix(c(0, 1, 0, 0), 2))
  for (call in list(net_annealed, \(net) net_summary(net, modularity = TRUE))) {
    expect_error(call(net), "directed = FALSE", class = "metastable_error_unsupported")
    expect_no_error(call(as_net_quietly(net, directed = FALSE)))
  }
  annealed <- net_annealed(c(1, 1))
  expect_error(
    as_net(annealed, directed = TRUE), "annealed",
    class = "metastable_error_unsupported"
  )
  expect_identical(as_net(annealed, directed = FALSE), annealed)
  expect_identical(net_explicit(net), net)
  expect_error(as_net(net, directed = NA), "directed", class = "metastable_error_input")
})

test_that("a multiplex is directed if a layer is, and its copies are joined both ways", {
  layers <- list(x = directed_net(matrix(c(0, 1, 0, 0), 2)), y = net_complete(2))
  expected <- c(
    "1@x>1@y:0.5", "1@y>1@x:0.5", "1@y>2@y:1", "2@x>1@x:1", "2@x>2@y:0.5", "2@y>1@y:1",
    "2@y>2@x:0.5"
  )
  expect_identical(edge_strings(expect_silent(net_multiplex(layers, 0.5))), expected)
  rows <- data.frame(layer = c("x", "y", "y"), to = c(1, 1, 2), from = c(2, 2, 1))
  expect_identical(arcs(rows, columns = c(layer = 1), coupling = 0.5), expected)
})
