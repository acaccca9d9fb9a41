test_that("every public file gives its counts", {
  skip_on_cran()
  index <- utils::read.csv(shared_file("networks", "index.csv"))
  needs <- list(
    "cond-mat-2005.gml.gz" = list(invalid_weights = "drop"),
    "CS-Aarhus_multiplex.edges" = list(columns = c("layer", "from", "to", "weight"))
  )
  for (k in seq_len(nrow(index))) {
    file <- shared_file("networks", index$file[k])
    net <- do.call(read_quietly, c(list(file), needs[[index$file[k]]]))
    counts <- c(index$n_nodes[k], index$n_edges[k])
    expect_equal(c(net$n_nodes, length(net$from)), counts, info = file)
    if (index$file[k] %in% names(needs)) {
      expect_error(read_net(file), names(needs[[index$file[k]]]), class = "metastable_error")
    }
  }
})

test_that("every real list of contacts, and the other real inputs, give their counts", {
  index <- utils::read.csv(shared_file("inputs", "real", "index.csv"))
  for (k in seq_len(nrow(index))) {
    net <- read_quietly(shared_file("inputs", "real", index$file[k]))
    counts <- c(index$n_nodes[k], index$n_edges[k])
    expect_equal(c(net$n_nodes, length(net$from)), counts, info = index$file[k])
    expect_identical(is.null(net$weight), !grepl("^(valdano|miserables)", index$file[k]))
  }
})

test_that("every awkward input gives its listed result, or a refusal where that is allowed", {
  skip_if_not_installed("network")
  cases <- utils::read.csv(shared_file("inputs", "expected.csv"))
  for (k in seq_len(nrow(cases))) {
    run <- function() eval(str2lang(cases$call[k]), list(f = shared_file("inputs", cases$file[k])))
    expected <- unname(unlist(cases[k, c("n_nodes", "n_edges", "weight_sum")]))
    net <- tryCatch(suppressMessages(run()), metastable_error_input = function(error) NULL)
    if (is.null(net)) {
      expect_true(cases$may_refuse[k], info = cases$file[k])
    } else if (all(is.na(expected))) {
      expect_message(run(), "alike")
    } else {
      found <- c(net$n_nodes, length(net$from), sum(edge_weights(net)))
      expect_equal(found[!is.na(expected)], expected[!is.na(expected)], info = cases$file[k])
    }
  }
})

test_that("known formats that are not read are refused by name", {
  openings <- list(
    DL = c("DL, N=6, FORMAT = edgelist1", "DATA:", "1 2 1"), DL = c("dl", "n = 3", "data:", "1 2"),
    DOT = c("// made by hand", "digraph G {", "a -> b", "}"), GDF = c("nodedef>name", "a"),
    DIMACS = c("c a path", "p edge 3 2", "e 1 2", "e 2 3"), LEDA = c("LEDA.GRAPH", "void", "2"),
    VNA = c("*Node data", "ID", "a"), TLP = "(tlp \"2.3\" (nodes 0..1))",
    XGMML = "<graph label='a'><node id='1'/></graph>", Cytoscape = "{\"elements\": {}}",
    saveRDS = gzip_bytes(serialize(1:3, NULL)), OpenDocument = zip_bytes(list(content.xml = raw(1)))
  )
  for (k in seq_along(openings)) {
    expect_refusal(openings[[k]], paste0(names(openings)[k], ".*not read"))
  }
  expect_refusal(c("1 a", "2 b", "#", "1 2"), "TGF", extension = ".tgf")
  expect_edges("a b", "a-b", extension = ".tgf", format = "edgelist")
})

test_that("public files have the edges and weights that igraph finds", {
  formats <- c(lesmiserables.gml = "gml", USAir97.net = "pajek", airlines.graphml = "graphml")
  for (name in names(formats)) {
    file <- shared_file("networks", name)
    expected <- suppressMessages(as_net(igraph::read_graph(file, formats[[name]])))
    expect_equal(read_quietly(file)[c("from", "to", "weight")], expected[c("from", "to", "weight")])
  }
})

test_that("only a local file with something in it is read", {
  expect_error(read_net("https://network.invalid/a.csv"), "local path", class = "metastable_error")
  expect_error(read_net(tempfile()), "no file", class = "metastable_error")
  expect_error(read_net(tempdir()), "folder", class = "metastable_error")
  expect_error(read_net(), "missing", class = "metastable_error")
  expect_refusal(raw(), "empty")
  expect_refusal(c("# nothing", ""), "no rows")
  expect_refusal("from,to", "no edges")
  expect_refusal("{\"nodes\": [1, 2]}", "JSON")
})

test_that("wrong options, and those the format cannot use, are refused by name", {
  wrong <- list(
    weights = NA, format = "dot", header = "yes", sep = "ab", decimal = ";", comment = 1, skip = -1,
    encoding = "no such", sheet = 1, member = "a", layer = list(), invalid_weights = "keep",
    columns = c(from = 1, to = 9), seperator = ",", coupling = -1, repeats = TRUE,
    missing_ids = "keep"
  )
  for (name in names(wrong)) {
    rlang::inject(expect_refusal(c("1 2", "2 3"), name, !!!wrong[name]))
  }
  expect_refusal(c("1,2", "2,3"), "`sep` must be", sep = ",\n")
  expect_refusal(c("1,2", "2,3"), "`comment` must be", comment = "#\n")
  expect_refusal("graph [ node [ id 1 ] ]", "`sep` does not apply to GML", sep = ",")
})

test_that("headers that claim too much are refused", {
  claims <- list(
    "*Vertices 1000000000000", "*Vertices 1e12", c("% sym unweighted", "% 1 3000000000 3", "1 2"),
    c("%%MatrixMarket matrix coordinate pattern general", "1000000000000 1000000000000 1", "1 2")
  )
  for (claim in claims) expect_refusal(claim, "limit", class = "metastable_error_limit")
  withr::local_options(metastable.memory_limit = 1e6)
  expect_refusal(c("*Vertices 2000000000", "1 a"), "limit", class = "metastable_error_limit")
  for (kind in c("% sym", "% bip")) {
    lines <- c(kind, "% 1 2000000000 2000000000", "1 2")
    expect_refusal(lines, "limit", class = "metastable_error_limit")
  }
  expect_refusal(c("2000000000 1", "2", "1"), "limit", class = "metastable_error_limit")
  expect_refusal(rep("1 2", 1e5), "limit", class = "metastable_error_limit")
})

test_that("mutated and truncated files give a network or a classed error", {
  skip_on_cran()
  withr::local_seed(1)
  # A longer search, as under a sanitizer, sets a larger number for each kind of file.
  times <- as.integer(Sys.getenv("METASTABLE_MUTATIONS", 8))
  files <- sample_files()
  outcomes <- unlist(lapply(names(files), function(extension) {
    expect_identical(reading_outcome(files[[extension]], extension), "network")
    replicate(times, reading_outcome(mutate_bytes(files[[extension]]), extension))
  }))
  # A checksum stops most damage to a workbook before its parts are read.
  parts <- workbook_parts(list(one = list(list("a", "b", 2), list("b", "c", 1))))
  inside <- vapply(rep_len(seq_along(parts), 2 * times), function(k) {
    reading_outcome(zip_bytes(replace(parts, k, list(mutate_bytes(parts[[k]])))), ".xlsx")
  }, "")
  expect_setequal(c(outcomes, inside), c("network", "refusal"))
})

test_that("a file need not open with any ASCII", {
  expect_refusal("", "no rows")
  expect_refusal(gzip_bytes(raw()), "no rows")
  long <- strrep("\u00e9", 500)
  expect_edges(paste(long, "a"), paste0("a-", long))
})
