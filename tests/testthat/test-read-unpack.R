path_bytes <- as_file_bytes(c("1 2", "2 3"))

test_that("joined and nested archives are read", {
  expect_edges(c(gzip_bytes(path_bytes), gzip_bytes(as_file_bytes("3 4"))), c("1-2", "2-3", "3-4"))
  expect_edges(zip_bytes(list(a.gz = gzip_bytes(path_bytes))), c("1-2", "2-3"))
  expect_refusal(Reduce(function(x, i) gzip_bytes(x), 1:4, path_bytes), "within archives")
})

test_that("an archive's one network is found, and among several `member` picks", {
  other <- as_file_bytes("7 8")
  clutter <- list("readme.html" = other, "__MACOSX/._a" = other, "d/a" = path_bytes)
  expect_edges(zip_bytes(clutter), c("1-2", "2-3"))
  expect_note(zip_bytes(list(nodes.csv = other, edges.csv = path_bytes)), "edges.csv")
  both <- zip_bytes(list(a = path_bytes, b = other))
  expect_refusal(both, "`member`")
  expect_edges(both, "7-8", member = "b")
})

test_that("a damaged archive is never read in part", {
  text <- as_file_bytes(paste(1:500, 2:501))
  for (bytes in list(gzip_bytes(text), zip_bytes(list(a = text)))) {
    for (at in round(seq(0.1, 0.9, 0.2) * length(bytes))) {
      expect_refusal(bytes[seq_len(at)], "damaged|cut short", class = "metastable_error")
      expect_refusal(replace(bytes, at, xor(bytes[at], as.raw(4))), "damaged")
    }
  }
})

test_that("a file that expands too far is refused, whatever its last stream claims", {
  piece <- gzip_bytes(rep(as.raw(10), 1e7))
  expect_refusal(rep(piece, 10), "expands", class = "metastable_error_limit")
  expect_refusal(zip_bytes(list(a = raw(5.1e7))), "expands", class = "metastable_error_limit")
})

test_that("a sheet is read as any other table", {
  edges <- list(
    list("Contacts"), list(), list("Source", "Target", "Weight"), list("007", 5e9, 0.1),
    list(5e9, "NA", "2")
  )
  expected <- c("007-5000000000:0.10000000000000001", "5000000000-NA:2")
  workbook <- function(...) zip_bytes(workbook_parts(list(...)))
  expect_edges(workbook(empty = list(), data = edges), expected)
  both <- workbook(a = list(list(1, 2)), b = edges)
  expect_refusal(both, "`sheet`")
  expect_edges(both, expected, sheet = "b")
  expect_edges(both, "1-2", sheet = 1)
  expect_refusal(workbook(a = c(edges, list(list("a", "b", -1)))), "line 6")
})

test_that("a stray cell in the far corner is refused", {
  parts <- workbook_parts(list(a = list(list(1, 2))))
  parts[[4]] <- charToRaw(sub("B1", "XFD1048576", rawToChar(parts[[4]])))
  expect_refusal(zip_bytes(parts), "stray", class = "metastable_error_limit")
})

test_that("cells that would crash readxl, and an empty sheet, are refused", {
  parts <- workbook_parts(list(a = list(list(1, 2))))
  sheet <- rawToChar(parts[[4]])
  for (cell in c("<c r='a0'/>", "<c r='C1' t='s'><f/></c>", "<c t='inlineStr'><v/></c>")) {
    parts[[4]] <- charToRaw(sub("</row>", paste0(cell, "</row>"), sheet))
    expect_refusal(zip_bytes(parts), "damaged cell")
  }
  expect_refusal(zip_bytes(workbook_parts(list(a = list()))), "empty")
})

test_that("the nodes that an archive or a workbook lists are kept", {
  zipped <- function(edges, nodes) {
    read_content(zip_bytes(lapply(list(edges.csv = edges, nodes.csv = nodes), as_file_bytes)))
  }
  net <- zipped(c("# source, target", "1,3"), c("# index, name", paste0(0:3, ",\"n, m\"")))
  expect_identical(list(net$labels, edge_strings(net)), list(as.character(0:3), "1-3"))
  gephi <- zipped(c("Source,Target", "b,c"), c("Label,Id", "x,a", "x,b", "y,c"))
  expect_identical(list(gephi$labels, edge_strings(gephi)), list(c("b", "c", "a"), "b-c"))
  expect_identical(zipped("1,2", c("3", "2", "1"))$n_nodes, 3)
  expect_identical(zipped("1,2", c("id", "1", "7"))$n_nodes, 2)
  sheets <- list(Nodes = list(list("id"), list(1), list(2), list(3)), Edges = list(list(1, 2)))
  expect_identical(read_content(zip_bytes(workbook_parts(sheets)))$n_nodes, 3)
})
