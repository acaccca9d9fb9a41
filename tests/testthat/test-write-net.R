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

edge_keys <- function(net) {
  ends <- list(node_labels(net)[net$from], node_labels(net)[net$to])
  paste(do.call(pmin, ends), do.call(pmax, ends))
}

test_that("writing and then reading is the identity", {
  skip_on_cran()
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
      suppressWarnings(write_net(net, file, format), classes = "metastable_warning_loss")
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

test_that("igraph reads what is written", {
  withr::local_seed(2)
  labels <- c("007", "7", "-1", "Zo\u00eb", "a,b", "#a", "%a", "a\\b", "<a>", "from", "NA")
  weights <- c(1e-5, 0.1, 2, 5e8, 2^31 - 1, 2^31, 3e10, 2^40 + 0.5, 2^52 - 1)
  file <- withr::local_tempfile()
  for (case in 1:8) {
    net <- random_labelled_net(labels, weighted = FALSE)
    if (case > 2) net$weight <- sample(weights, length(net$from), replace = TRUE)
    for (format in c("gml", "graphml", "pajek", "edgelist")) {
      suppressWarnings(write_net(net, file, format), classes = "metastable_warning_loss")
      graph <- igraph::read_graph(file, sub("edgelist", "ncol", format))
      names <- igraph::vertex_attr(graph, "name")
      Encoding(names) <- "UTF-8"
      theirs <- as_net_quietly(igraph::set_vertex_attr(graph, "name", value = names))
      expect_identical(edge_strings(without_weights(theirs)), edge_strings(without_weights(net)))
      expect_equal(theirs$weight[order(edge_keys(theirs))], net$weight[order(edge_keys(net))],
        tolerance = 1e-15
      )
      expect_identical(edge_strings(read_quietly(file)), edge_strings(net))
    }
  }
})

test_that("numbered edge lists and Matrix Market are read by other programs", {
  file <- withr::local_tempfile()
  write_net(data.frame(from = 0:1, to = 1:2), file, "edgelist")
  expect_equal(igraph::as_edgelist(igraph::read_graph(file, "edgelist")), cbind(1:2, 2:3))
  write_net(new_net(4, 1:2, 2:3, c(1e-5, 3e10)), file, "mtx")
  expect_equal(Matrix::readMM(file)[2, ], c(1e-5, 0, 3e10, 0))
})

test_that("what igraph would not get back is written with a warning", {
  file <- withr::local_tempfile()
  lossy <- function(net, format, pattern) {
    expect_warning(write_net(net, file, format), pattern, class = "metastable_warning_loss")
    expect_identical(read_quietly(file), net)
    expect_silent(write_net(net, file, "graphml"))
  }
  lossy(new_net(2, 1L, 2L, labels = c("a b", "c")), "edgelist", "a b")
  lossy(new_net(2, 1L, 2L, labels = c("a\"", "c")), "pajek", "escaped")
  lossy(new_net(2, 1L, 2L, 1e20), "gml", "text")
})

test_that("an edge list is read back though it looks like contacts or has a header's words", {
  tables <- list(
    data.frame(from = 1:9, to = 2:10, weight = 1.6e9 + 20 * 1:9),
    data.frame(from = c(600, 620, 640), to = 11:13, weight = c(12, 13, 11)),
    data.frame(from = c("sender", "a"), to = c("recipient", "b"))
  )
  for (x in tables) {
    file <- withr::local_tempfile(fileext = ".txt")
    write_net(x, file)
    expect_identical(read_quietly(file), as_net(x))
  }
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
