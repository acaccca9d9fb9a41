awkward_labels <- c(
  "NA", "007", "7", "1e3", "-1", "Zo\u00eb", "\u6771\u4eac", "\U0001f600", "a b", " a", "a ", "a,b",
  "a;b", "a|b", "a\tb", "a\nb", "a\r\nb", "\"", "\"a\"", "'a'", "#a", "a # b", "%a", "*Edges", "]",
  "<a>", "&amp;", "&#10;", "a\\", "{a}", "=1+1", "'=1+1", "@a", "---", "a:", "weight", "from",
  "graph [", "\u00a0a", "0", "1", "TRUE"
)

random_labelled_net <- function(labels, weighted) {
  n <- sample(2:9, 1)
  pairs <- t(utils::combn(n, 2))
  pairs <- pairs[sort(sample(nrow(pairs), sample(nrow(pairs), 1))), , drop = FALSE]
  weight <- if (weighted) sample(c(stats::rexp(40) * 10^(-20:19), 1.234, 2, 1e-310), nrow(pairs))
  new_net(n, pairs[, 1], pairs[, 2], weight, if (!is.null(labels)) sample(labels, n))
}

test_that("writing and then reading is the identity", {
  withr::local_seed(1)
  for (case in 1:16) {
    net <- random_labelled_net(if (case %% 4 > 0) awkward_labels, weighted = case %% 3 > 0)
    round_trip <- function(extension, ...) {
      file <- withr::local_tempfile(fileext = extension)
      suppressWarnings(write_net(net, file, ...), classes = "metastable_warning_loss")
      read_quietly(file)
    }
    for (extension in c(".gml", ".graphml", ".net", ".GML.gz")) {
      expect_identical(round_trip(extension), net)
    }
    expect_identical(round_trip(".csv", format = "matrix"), net)
    expect_identical(round_trip(".tsv", format = "matrix"), net)
    expect_identical(round_trip(".adjlist"), as_net(net, weights = FALSE))
    expect_identical(round_trip(".mtx"), new_net(net$n_nodes, net$from, net$to, net$weight))
    for (extension in c(".csv", ".tsv", ".txt")) {
      expect_identical(edge_strings(round_trip(extension)), edge_strings(net))
    }
  }
})

test_that("a label is not lost for looking like a comment, a rule or a code fence", {
  for (label in c("//", "+---", "```", "sep=")) {
    linked <- new_net(3, 1:2, 2:3, labels = c(label, "+", "a"))
    isolated <- new_net(3, 2L, 3L, labels = linked$labels)
    round_trip <- function(net, format) {
      file <- withr::local_tempfile()
      write_net(net, file, format)
      read_quietly(file)
    }
    expect_identical(round_trip(linked, "edgelist"), linked)
    expect_identical(round_trip(linked, "adjlist"), linked)
    expect_identical(round_trip(isolated, "adjlist"), isolated)
  }
})

test_that("a network without edges is written", {
  net <- new_net(2, integer(), integer(), labels = c("a", "b"))
  for (format in c("gml", "graphml", "pajek", "adjlist", "matrix")) {
    file <- withr::local_tempfile()
    write_net(net, file, format)
    expect_identical(read_quietly(file), net)
  }
})

test_that("other programs read what is written", {
  net <- new_net(4, 1:2, 2:3, c(1e-5, 5e8), c("007", "a b", "c", "d"))
  file <- withr::local_tempfile()
  for (format in c("gml", "graphml", "pajek")) {
    write_net(net, file, format)
    graph <- igraph::read_graph(file, format)
    expect_equal(igraph::as_edgelist(graph, names = FALSE), cbind(1:2, 2:3))
    expect_equal(igraph::edge_attr(graph, "weight"), net$weight)
    expect_true(any(vapply(igraph::vertex_attr(graph), identical, NA, net$labels)))
  }
  suppressWarnings(write_net(net, file, "mtx"))
  expect_equal(Matrix::readMM(file)[2, ], c(1e-5, 0, 5e8, 0))
})

test_that("a formula is written as text", {
  file <- withr::local_tempfile(fileext = ".csv")
  write_net(data.frame(from = c("=1+1", "-1"), to = c("@SUM(A1)", "@ana")), file)
  expect_identical(readLines(file), c("from,to", "\"'=1+1\",\"'@SUM(A1)\"", "\"-1\",\"@ana\""))
})

test_that("a format says what it cannot hold", {
  net <- new_net(3, 1L, 2L, 2, c("a", "b", "c"))
  file <- withr::local_tempfile()
  lost <- c(edgelist = "1 isolated node", adjlist = "weights", mtx = "labels")
  for (format in names(lost)) {
    expect_warning(write_net(net, file, format), lost[[format]], class = "metastable_warning_loss")
  }
  expect_silent(write_net(net, file, "gml"))
})

test_that("a failure leaves the existing file, and nothing else", {
  folder <- withr::local_tempdir()
  file <- file.path(folder, "net.gml")
  writeLines("before", file)
  expect_error(write_net(new_net(2, 1L, 2L, labels = c("a", "\001")), file), "node 2")
  expect_error(replace_file(list(sum), file, FALSE, NULL), "Could not", class = "metastable_error")
  expect_identical(readLines(file), "before")
  expect_identical(list.files(folder, all.files = TRUE, no.. = TRUE), "net.gml")
})

test_that("an existing file is replaced, whether or not it is empty", {
  for (before in list(raw(), "before")) {
    file <- local_net_file(before, ".gml")
    write_net(net_star(3), file)
    expect_identical(edge_table(read_net(file)), edge_table(net_star(3)))
  }
})

test_that("a path that cannot be written is refused", {
  net <- net_star(3)
  expect_error(write_net(net, tempfile()), "format", class = "metastable_error")
  expect_error(write_net(net, tempfile(fileext = ".xlsx")), class = "metastable_error_unsupported")
  expect_error(write_net(net, file.path(tempfile(), "a.csv")), "folder", class = "metastable_error")
  expect_error(write_net(net, tempdir(), "gml"), "folder", class = "metastable_error")
})
