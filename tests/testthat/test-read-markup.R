gml <- function(...) {
  c("graph [", "node [ id 1 label \"a\" ]", "node [ id 2 label \"b\" ]", ..., "]")
}

graphml <- function(..., keys = NULL) {
  nodes <- "<node id='a'/><node id='b'/><node id='c'/>"
  c("<graphml>", keys, "<graph>", nodes, ..., "</graph></graphml>")
}

test_that("GML gives labels, weights and isolated nodes", {
  net <- read_content(gml(
    "# a comment with ] in it",
    "node [ id 5000000000 label \"Zo&#235; &amp; &Eacute; ]\" graphics [ id 1 Line [ x 1 ] ] ]",
    "edge [ source 2 target 1 Value 2.5 ]"
  ))
  expect_identical(net$labels, c("a", "b", "Zo\u00eb & \u00c9 ]"))
  expect_identical(edge_strings(net), "a-b:2.5")
  expect_edges(gml("edge [ source 1 target 2 km 3 ]"), "a-b:3", columns = c(weight = "km"))
  expect_note(gml("directed 1 edge [ source 1 target 2 ]"), "undirected")
  expect_note(gml("node [ id 3 label \"a\" ]"), "by their ids")
  expect_identical(read_content(gml(strrep("a [ ", 1e5), strrep("] ", 1e5)))$n_nodes, 2)
})

test_that("broken GML is an error at its line", {
  expect_refusal(gml("edge [ source 1 target 3 ]"), "line 4 is \"3\"")
  expect_refusal(gml("edge [ source 1 ]"), "line 4 is missing")
  expect_refusal(gml("node [ id 2 ]"), "line 4 is missing or taken")
  expect_refusal(gml("edge [ source 1 target 2 weight -1 ]"), "line 4 is -1")
  expect_refusal(gml("edge [ source 1 target 2 weight 2 ]", "edge [ source 1 target 2 ]"), "line 5")
  expect_refusal(utils::head(gml(), -1), "cut short")
  expect_refusal(c(gml(), gml()), "second graph")
})

test_that("GraphML gives weights from keys, defaults and any encoding", {
  keys <- c(
    "<key id='d0' for='edge' attr.name='Weight'><default>7</default></key>",
    "<key id='d1' for='edge' attr.name='Weight'/>"
  )
  edges <- c(
    "<edge source='a' target='b'><data key='d0'>2</data></edge>", "<edge source='b' target='c'/>",
    "<edge source='a' target='c'><data key='d1'> 0.5 </data></edge>"
  )
  expect_edges(graphml(edges, keys = keys), c("a-b:2", "b-c:7", "a-c:0.5"))
  for (encoding in c("ISO-8859-2", "UTF-16")) {
    declaration <- sprintf("<?xml version='1.0' encoding='%s'?>", encoding)
    lines <- c(declaration, graphml("<node id='\u0141'/>"))
    expect_identical(read_content(as_file_bytes(lines, encoding = encoding))$labels[4], "\u0141")
  }
})

test_that("GraphML that is broken, or holds more than a network, is refused", {
  expect_refusal(graphml("<edge source='a' target='z'/>"), "edge 1")
  expect_refusal(graphml("<hyperedge/>"), "hyperedges")
  expect_refusal(graphml("</graph><graph>"), "one graph")
  expect_refusal(graphml("<edge"), "well-formed")
  expect_refusal(c("<!DOCTYPE graphml [<!ENTITY a 'b'>]>", graphml()), "entities")
})

test_that("what igraph writes is read", {
  graph <- igraph::make_graph(c("a b", "007", "007", "c"), isolates = "d", directed = FALSE)
  graph <- igraph::set_edge_attr(graph, "weight", value = c(0.5, 2))
  for (format in c("gml", "graphml")) {
    file <- withr::local_tempfile()
    # Some versions of igraph cannot number the nodes of a GML file themselves.
    do.call(igraph::write_graph, c(list(graph, file, format), if (format == "gml") list(id = 1:4)))
    expect_identical(read_quietly(file), as_net(graph))
  }
})

test_that("GraphML's weights may be declared for nodes, or be hexadecimal", {
  key <- "<key id='w' for='node' attr.name='weight'/>"
  edge <- "<edge source='a' target='b'><data key='w'>0x1.8p+0</data></edge>"
  expect_edges(graphml(edge, keys = key), "a-b:1.5")
  expect_edges(graphml("<edge source='a' target='b'/>", keys = key), "a-b")
})

test_that("the advice for weights that are partly missing keeps every edge", {
  file <- local_net_file(gml(
    "node [ id 3 ]", "edge [ source 1 target 2 weight 2 ]", "edge [ source 2 target 3 ]"
  ))
  expect_identical(edge_strings(follow_advice(read_quietly, file)), c("3-b", "a-b"))
})

test_that("GEXF gives labels, isolated nodes, and weights from the edge or its attributes", {
  gexf <- function(...) {
    c(
      "<gexf xmlns='http://gexf.net/1.3'><graph><attributes class='edge'>",
      "<attribute id='0' title='km'><default>9</default></attribute>",
      "<attribute id='weight' title='weight'/></attributes>",
      "<nodes><node id='1' label='a'/><node id='2' label='b'/><node id='3'/><node id='4'/></nodes>",
      "<edges><edge source='2' target='3'/><edge source='1' target='2' weight='2'><attvalues>", ...,
      "</attvalues></edge></edges></graph></gexf>"
    )
  }
  expect_identical(read_content(gexf())$labels, c("a", "b", "3", "4"))
  expect_edges(gexf(), c("a-b:2", "3-b:1"))
  far <- gexf("<attvalue for='0' value='5'/>")
  expect_edges(far, c("a-b:5", "3-b:9"), columns = c(weight = "km"))
  spells <- sprintf("<attvalue for='weight' value='%1$d' start='%1$d'/>", 1:2)
  changing <- local_net_file(gexf(spells))
  expect_identical(edge_strings(follow_advice(read_quietly, changing)), c("3-b", "a-b"))
  expect_refusal(sub("target='3'", "target='7'", gexf()), "edge 1")
})
