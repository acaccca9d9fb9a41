test_that("ids are labels", {
  nodes <- function(from, to) node_table(as_net_quietly(data.frame(from, to)))$node
  expect_identical(nodes(c(20, 10), c(5e9, 1e5)), c("10", "20", "100000", "5000000000"))
  expect_identical(nodes(c("007", "NA"), c("7", "\u00e9")), c("007", "7", "NA", "\u00e9"))
  expect_identical(nodes(c(1e5, 0.25), c("a", "100000")), c("100000", "a", "0.25"))
  expect_identical(nodes(factor(c("b", "c")), factor(c("a", "b"))), c("b", "a", "c"))
  expect_identical(nodes(c("10", "9"), c("0", "0")), c("0", "9", "10"))
  expect_identical(edge_words(as_net(data.frame(c(7, 0), c(3, 7)))), c("0-7", "3-7"))
  expect_length(nodes(0.3, 0.1 + 0.2), 2)
  expect_error(nodes(c(1, NA), 2:3), "row 2", class = "metastable_error_input")
})

test_that("a blank id is a missing one, in a table, a graph or a matrix", {
  rows <- data.frame(from = c("a", "c", "d", "b"), to = c("b", "", "", "c"))
  graph <- igraph::graph_from_data_frame(rows, directed = FALSE)
  forms <- list(
    rows, as.data.frame(lapply(rows, factor)), replace(rows, rows == "", NA),
    replace(rows, rows == "", " "), graph, as.matrix(igraph::as_adjacency_matrix(graph))
  )
  for (x in forms) {
    expect_error(as_net(x), "missing_ids", class = "metastable_error_input")
    net <- as_net_quietly(x, missing_ids = "drop")
    expect_identical(list(net$n_nodes, edge_strings(net)), list(4, c("a-b", "b-c")))
  }
  numbers <- as_net_quietly(data.frame(c(1, NA, 2), c(2, 5, 3)), missing_ids = "drop")
  expect_identical(numbers$labels, c("1", "2", "3", "5"))
})

test_that("labels that are probably one node are pointed out", {
  twins <- list(
    spaces = c("a b", "a\u00a0b"), spaces = c("a b", "a  b"), spaces = c("ab", "ab "),
    number = c("100000", "1e+05"), number = c("7", "7.0"), number = c("0.5", ".50"),
    number = c("3", "+3"), number = c("12", "\uff11\uff12")
  )
  for (k in seq_along(twins)) {
    rows <- data.frame(from = twins[[k]], to = "z")
    lines <- c("from,to", paste0("\"", twins[[k]], "\",z"))
    expect_note(lines, paste("look alike.*", names(twins)[k]))
    expect_message(as_net(rows), "alike")
    expect_message(as_net(igraph::graph_from_data_frame(rows, directed = FALSE)), "alike")
  }
  expect_silent(as_net(data.frame(from = c("9007199254740992", "9007199254740993"), to = "z")))
})
