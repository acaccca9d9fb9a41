expect_arcs <- function(content, arcs, ...) expect_edges(content, arcs, ..., directed = TRUE)

mixed <- c("1>2", "2>3", "3>2")
symmetric <- c("1>2", "2>1", "2>3", "3>2")

test_that("lists and matrices point from the first node or the row", {
  expect_arcs(c("2 1", "2 3"), c("2>1", "2>3"))
  expect_arcs(c("b: a, c", "c: b"), c("b>a", "b>c", "c>b"))
  expect_arcs(c(",a,b,c", "a,0,2,0", "b,3,0,0", "c,4,0,0"), c("a>b:2", "b>a:3", "c>a:4"))
  arrows <- c("a -> b", "a <- c", "c <-> d", "d -- e")
  expect_arcs(arrows, c("a>b", "c>a", "c>d", "d>c", "d>e", "e>d"))
  expect_arcs(c("2 1 {'km': 4}", "2 3 {'km': 1}"), c("2>1:4", "2>3:1"), columns = c(weight = "km"))
  sheet <- list(list("Target", "Source"), list("a", "b"), list("c", "b"))
  expect_arcs(zip_bytes(workbook_parts(list(one = sheet))), c("b>a", "b>c"), extension = ".xlsx")
  archive <- zip_bytes(list(
    edges.csv = as_file_bytes(c("# source, target", "1,0", "1,2")),
    nodes.csv = as_file_bytes(c("# index, name", "0,a", "1,b", "2,c", "3,d"))
  ))
  expect_arcs(archive, c("1>0", "1>2"), extension = ".zip")
})

test_that("the corner of a matrix may say that its rows are the targets", {
  rows <- c(",a,b,c", "a,0,1,0", "b,0,0,1", "c,0,0,0")
  cornered <- function(corner) replace(rows, 1, paste0(corner, rows[1]))
  for (corner in c("recipient", "to/from", "Target \\ Source")) {
    expect_arcs(cornered(corner), c("b>a", "c>b"))
    expect_note(cornered(corner), "column's node", directed = TRUE)
  }
  for (corner in c("sender", "from/to", "name")) expect_arcs(cornered(corner), c("a>b", "b>c"))
  frame <- utils::read.csv(text = cornered("recipient"))
  expect_identical(edge_strings(as_net_quietly(frame, directed = TRUE)), c("b>a", "c>b"))
})

test_that("no way of saving a table changes its direction", {
  x <- data.frame(from = c("b", "b", "c", "d", "a"), to = c("a", "c", "b", "a", "d"))
  x$weight <- c(1.5, 2, 3, 4, 0.5)
  for (content in rewritings(x)) {
    expect_arcs(content, c("b>a:1.5", "b>c:2", "c>b:3", "d>a:4", "a>d:0.5"))
  }
})

test_that("Gephi's types are followed to the last row", {
  rows <- c("Source,Target,Type", paste0(1:600, ",", 2:601, ",Directed"), "0,1,Undirected", "9,7,")
  expect_arcs(rows, c(paste0(1:600, ">", 2:601), "0>1", "1>0", "9>7"))
  expect_refusal(c(rows, "5,1,Up"), "line 604", directed = TRUE)
  expect_note(rows, "`directed = TRUE`")
})

test_that("KONECT and SNAP say whether they are directed", {
  expect_arcs(c("% asym unweighted", "1 2", "2 3", "3 2"), mixed)
  expect_arcs(c("% sym unweighted", "1 2", "3 2"), symmetric)
  expect_arcs(c("% sym posweighted", "1 2 5", "2 1 5"), c("1>2:5", "2>1:5"))
  expect_arcs(c("% sym positive", "1 2", "2 1", "1 2"), c("1>2:3", "2>1:3"), repeats = "count")
  expect_arcs(c("% bip unweighted", "1 1"), c("left:1>right:1", "right:1>left:1"))
  expect_arcs(c("% asym dynamic", "1 2 1", "1 2 -1", "2 1 -1"), c("1>2", "2>1"))
  expect_arcs(c("# Undirected graph: a.txt", "# FromNodeId\tToNodeId", "1\t2", "2\t3"), symmetric)
  expect_note(c("# Directed graph: a.txt", "1\t2", "2\t3"), "`directed = TRUE`")
  file <- withr::local_tempfile(lines = c("# Directed graph: a.txt", "1\t2", "2\t1"))
  said <- testthat::capture_messages(read_net(file))
  expect_false(any(grepl("directed", said)))
})

test_that("Matrix Market, METIS and Pajek say which edges are undirected", {
  banner <- function(...) paste("%%MatrixMarket matrix", ...)
  expect_arcs(c(banner("coordinate pattern general"), "3 3 3", "1 2", "2 3", "3 2"), mixed)
  expect_arcs(c(banner("coordinate pattern symmetric"), "3 3 2", "2 1", "3 2"), symmetric)
  expect_arcs(c(banner("array real general"), "2 2", 0, 5, 0, 0), "2>1:5")
  expect_arcs(c(banner("array real symmetric"), "2 2", 0, 5, 0), c("1>2:5", "2>1:5"))
  expect_arcs(c("2 1 1", "2 7", "1 7"), c("1>2:7", "2>1:7"), format = "metis")
  expect_arcs(c("*Vertices 3", "*Edges", "2 3", "*Arcs", "1 2"), mixed)
  expect_arcs(c("*Vertices 3", "*Arcslist", "1 2", "*Edgeslist", "3 2"), mixed)
  expect_arcs(c("*Vertices 3", "*Matrix", "0 1 0", "0 0 1", "0 1 0"), mixed)
  expect_arcs(c("*Vertices 3 2", "*Matrix", "0", "1"), c("2>3", "3>2"))
  expect_arcs(c("*Vertices 2", "*Arcs", "1 2 3", "*Edges", "1 2 4"), c("1>2:7", "2>1:4"))
  expect_note(c("*Vertices 3", "*Edges", "2 3", "*Arcs", "1 2"), "1 edge as undir", directed = TRUE)
})

test_that("in markup an edge's own mark goes before the graph's", {
  formats <- list(
    gml = list(
      "graph [ %s node [ id 1 ] node [ id 2 ] node [ id 3 ]
       edge [ source 1 target 2 %s ] edge [ target 3 source 2 %s ] ]",
      graph = c("directed 1", "directed 0"), edge = c("directed 1", "directed 0"),
      unsaid = symmetric
    ),
    graphml = list(
      "<graphml><graph %s><node id='1'/><node id='2'/><node id='3'/>
       <edge source='1' target='2' %s/><edge target='3' source='2' %s/></graph></graphml>",
      graph = c("edgedefault='directed'", "edgedefault='undirected'"),
      edge = c("directed='true'", "directed='0'"), unsaid = c("1>2", "2>3")
    ),
    gexf = list(
      "<gexf><graph %s><nodes><node id='1'/><node id='2'/><node id='3'/></nodes><edges>
       <edge source='1' target='2' %s/><edge target='3' source='2' %s/></edges></graph></gexf>",
      graph = c("defaultedgetype='directed'", "defaultedgetype='undirected'"),
      edge = c("type='directed'", "type='mutual'"), unsaid = symmetric
    ),
    json = list(
      '{%s "nodes": [{"id": 1}, {"id": 2}, {"id": 3}],
       "links": [{"source": 1, "target": 2 %s}, {"target": 3, "source": 2 %s}]}',
      graph = c('"directed": true,', '"directed": false,'),
      edge = c(', "directed": true', ', "undirected": true'), unsaid = c("1>2", "2>3")
    )
  )
  for (format in formats) {
    text <- function(graph, first = "", second = "") sprintf(format[[1]], graph, first, second)
    expect_arcs(text(format$graph[1]), c("1>2", "2>3"))
    expect_arcs(text(format$graph[2]), symmetric)
    expect_arcs(text(format$graph[1], second = format$edge[2]), mixed)
    expect_arcs(text(format$graph[2], first = format$edge[1]), mixed)
    expect_arcs(text(""), format$unsaid)
    expect_note(text(format$graph[2]), "2 edges as undirected", directed = TRUE)
    expect_note(text(format$graph[2], first = format$edge[1]), "`directed = TRUE`")
  }
  expect_arcs(c(
    "<graphml><graph edgedefault='directed'><node id='1'/><edge source='1' target='2'/>",
    "<node id='0'><graph edgedefault='undirected'><node id='2'/><node id='3'/>",
    "<edge source='2' target='3'/></graph></node></graph></graphml>"
  ), mixed)
})

test_that("every format keeps direction through a round trip, and igraph reads it", {
  skip_on_cran()
  set.seed(1)
  igraph_formats <- c(.gml = "gml", .graphml = "graphml", .net = "pajek", .txt = "ncol")
  for (extension in c(names(igraph_formats), ".csv", ".tsv", ".adjlist", ".mtx", ".matrix")) {
    file <- withr::local_tempfile(fileext = extension)
    for (case in 1:6) {
      weighted <- case %% 2 == 0 && extension != ".adjlist"
      weights <- random_directed_matrix(sample(3:9, 1), 0.3, weighted)
      # The last node has edges only towards it, and is not isolated.
      weights[, ncol(weights)] <- 1
      weights[nrow(weights), ] <- 0
      net <- directed_net(weights)
      expect_silent(write_net(net, file, format = if (extension == ".matrix") "matrix"))
      expect_identical(read_quietly(file, directed = TRUE), net)
      expect_identical(read_quietly(file), as_net_quietly(net, directed = FALSE))
      if (!extension %in% names(igraph_formats)) next
      options <- if (extension == ".txt") list(directed = TRUE)
      graph <- do.call(igraph::read_graph, c(list(file, igraph_formats[[extension]]), options))
      expect_identical(edge_strings(as_net_quietly(graph, directed = TRUE)), edge_strings(net))
    }
    # A path has no pair that is joined both ways, to give its direction away.
    path <- as_net(data.frame(from = c("c", "b"), to = c("b", "a")), directed = TRUE)
    suppressWarnings(write_net(path, file, format = if (extension == ".matrix") "matrix"))
    expect_message(read_net(file), "`directed", class = "metastable_message_repair")
    expect_silent(read_net(file, directed = TRUE))
    if (extension %in% c(".csv", ".tsv")) next
    write_net(net_star(3), file, format = if (extension == ".matrix") "matrix")
    expect_identical(read_quietly(file, directed = TRUE), as_net(net_star(3), directed = TRUE))
  }
})

test_that("an undirected list that is read as directed is pointed out", {
  file <- withr::local_tempfile(fileext = ".csv")
  write_net(net_lattice(c(4, 4)), file)
  expect_message(net <- read_net(file, directed = TRUE), "no cycle")
  write_net(net, file)
  expect_silent(read_net(file, directed = TRUE))
  expect_message(as_net(1 * upper.tri(diag(6)), directed = TRUE), "no cycle")
  expect_silent(as_net(data.frame(from = 1:12, to = c(2:12, 1)), directed = TRUE))
  expect_silent(as_net(data.frame(citing = 2:13, cited = 1:12), directed = TRUE))
  expect_silent(net_multiplex(list(net, net), coupling = 0))
})

test_that("damaged files give a directed network or a refusal", {
  skip_on_cran()
  set.seed(2)
  files <- sample_files()
  for (extension in rep(names(files), 4)) {
    outcome <- reading_outcome(mutate_bytes(files[[extension]]), extension, directed = TRUE)
    expect_true(outcome %in% c("network", "refusal"), info = paste(extension, outcome))
  }
})

test_that("the food web of Florida Bay is the graph that igraph makes of its rows", {
  file <- shared_file("networks", "foodweb-baydry.konect")
  rows <- utils::read.table(file, comment.char = "%", colClasses = "character")
  graph <- igraph::graph_from_data_frame(rows[1:2], vertices = data.frame(1:128))
  net <- read_quietly(file, directed = TRUE)
  expect_equal(
    igraph::as_adjacency_matrix(igraph::as.igraph(net), attr = "weight"),
    igraph::as_adjacency_matrix(
      igraph::set_edge_attr(graph, "weight", value = as.double(rows[[3]])),
      attr = "weight"
    )
  )
  expect_equal(net_summary(net)$n_largest_strong, max(igraph::components(graph, "strong")$csize))
})
