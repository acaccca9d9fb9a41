test_that("METIS gives the graph that it was made from, with every kind of weight", {
  withr::local_seed(1)
  for (case in 1:24) {
    graph <- if (case > 4) igraph::sample_gnm(9, sample(12, 1)) else igraph::make_ring(5)
    code <- c("", "001", "10 2", "111")[case %% 4 + 1]
    weighted <- endsWith(code, "1")
    if (weighted) igraph::E(graph)$weight <- sample(2:20, igraph::ecount(graph), replace = TRUE)
    rows <- apply(as.matrix(graph[]), 1, function(row) {
      listed <- rbind(which(row > 0), if (weighted) row[row > 0])
      paste(c(if (case %% 4 > 1) sample(5, 2), listed), collapse = " ")
    })
    header <- paste(length(rows), igraph::ecount(graph), code)
    lines <- c("% a graph", header, append(rows, "% c", 2))
    expect_identical(read_content(lines), as_net(graph))
  }
})

test_that("damaged METIS is refused, and never sent to be read as an adjacency list", {
  lines <- c("5 4", "2 3", "1 3", "1 2 4", "3", "")
  expect_refusal(lines[1:4], "METIS.*claims 4 edges")
  expect_refusal(replace(lines, 5, "2"), "Line 4 lists \"4\"")
  expect_refusal(c(lines, "1"), "Line 7", format = "metis")
  file <- local_net_file(lines)
  net <- follow_advice(function(x, format = "adjlist") read_quietly(x, format = format), file)
  expect_identical(net, new_net(5, c(1L, 1:3), c(2L, 3L, 3:4)))
})

test_that("an adjacency list is advised only where it could be one", {
  file <- local_net_file(c("a b c", "b c", "c d"))
  expect_identical(edge_strings(follow_advice(read_quietly, file)), c("a-b", "a-c", "b-c", "c-d"))
  expect_false(grepl("adjlist", refusal_text(read_content(c("Oslo Rome", "Oslo New York")))))
})
