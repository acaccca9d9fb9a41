mtx <- function(kind, ...) c(paste("%%MatrixMarket matrix", kind), "% a comment", ...)

test_that("Matrix Market keeps isolated nodes and weights", {
  net <- read_content(mtx("coordinate real general", "5 5 2", "1 3 0.5", "3 1 0.5"))
  expect_identical(list(net$n_nodes, edge_strings(net)), list(5, "1-3:0.5"))
  expect_edges(mtx("array real symmetric", "3 3", 0, 2, 0, 0, 3, 0), c("1-2:2", "2-3:3"))
  expect_edges(mtx("array real general", "2 2", 0, 2, 2, 0), "1-2:2")
  expect_edges(c("3 3 1", "1 2"), "1-2", extension = ".mtx")
})

test_that("Matrix Market that disagrees with its header is refused", {
  pattern <- "coordinate pattern general"
  expect_refusal(mtx(pattern, "3 3 2", "1 2"), "cut short")
  expect_refusal(mtx(pattern, "3 3 1", "0 2"), "from 1 to 3 at line 4")
  expect_refusal(mtx(pattern, "3 4 1", "1 2"), "square")
  expect_refusal(mtx("coordinate complex general", "2 2 1", "1 2 1 1"), "complex")
})

test_that("Pajek's sections are all read", {
  vertices <- c("*Network x", "*Vertices 4", "2 \"b b\" 0.1 0.2", "1 a")
  expect_identical(read_content(vertices)$labels, c("a", "b b", "3", "4"))
  expect_edges(c(vertices, "*Edges", "1 2 2 c Red", "1 3 c Blue", "*Arcs :2", "3 4"),
    c("a-b b:2", "3-a:1", "3-4:1")
  )
  expect_edges(c("*Vertices 4", "*Arcs", "1: 1 2 5", "2: 3 4"), c("1-2:5", "3-4:1"))
  expect_edges(c("*vertices 3", "*edgeslist", "1 2 3", "2"), c("1-2", "1-3"))
  expect_edges(c("*Vertices 2", "*Matrix", "0 3", "3 0"), "1-2:3")
  expect_edges(c("*Vertices 3 1", "*Matrix", "1 1"), c("1-2", "1-3"))
  expect_edges(c("*Vertices 2", "*Edges", "1 2", "*Partition p", "*Vertices 2", "1", "1"), "1-2")
})

test_that("broken Pajek is an error at its line", {
  expect_refusal(c("*Vertices 2", "*Edges", "1 3"), "from 1 to 2 at line 3")
  expect_refusal(c("*Vertices 2", "*Edges", "1"), "line 3, not nothing")
  expect_refusal(c("*Vertices 2", "*Matrix", "0 1"), "Line 2")
  expect_refusal(c("*Vertices 2", "*Edges", "*Vertices 2"), "one network")
})

test_that("a missing entry of a full matrix never becomes an edge", {
  files <- list(
    c("%%MatrixMarket matrix array real symmetric", "3 3", "0", "2", "NaN", "0", "0", "0"),
    c("*Vertices 3", "*Matrix", "0 2 NA", "2 0 0", "NA 0 0")
  )
  for (lines in files) {
    expect_refusal(lines, "entry at line [35] is missing")
    expect_refusal(lines, "entry at line [35] is missing", weights = FALSE)
    expect_edges(lines, "1-2:2", invalid_weights = "drop")
    expect_edges(lines, "1-2", invalid_weights = "drop", weights = FALSE)
  }
  unknown <- read_content(c("*Vertices 2", "*Matrix", "0 NA", "NA 0"), invalid_weights = "drop")
  expect_identical(nrow(edge_table(unknown)), 0L)
  expect_edges(c("*Vertices 2", "*Matrix", "NA 2", "2 NA"), "1-2", weights = FALSE)
})
