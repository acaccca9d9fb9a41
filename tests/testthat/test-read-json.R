node_link <- function(nodes, links, key = "links") {
  as.character(jsonlite::toJSON(rlang::set_names(list(nodes, links), c("nodes", key)), digits = NA))
}

test_that("links name nodes by id, by name or by position", {
  withr::local_seed(1)
  for (case in 1:4) {
    graph <- igraph::set_vertex_attr(igraph::sample_gnm(8, 6), "name", value = letters[1:8])
    igraph::E(graph)$weight <- sample(9, 6) / 4
    ends <- igraph::as_edgelist(graph, names = FALSE)
    links <- function(ids) {
      data.frame(source = ids[ends[, 1]], target = ids[ends[, 2]], value = igraph::E(graph)$weight)
    }
    ids <- sample(0:7)
    files <- list(
      node_link(data.frame(id = letters[1:8]), links(letters), "edges"),
      node_link(data.frame(id = letters[1:8]), links(0:7)),
      node_link(data.frame(name = letters[1:8]), links(0:7)),
      node_link(data.frame(name = letters[1:8]), links(letters)),
      node_link(data.frame(id = ids, label = letters[1:8]), links(ids))
    )
    for (file in files) expect_identical(read_content(file), as_net(graph))
  }
})

test_that("long ids, tuples and NaN are read as Python writes them", {
  json <- function(a, b, more = "") {
    sprintf(
      '{"nodes": [{"id": %1$s}, {"id": %2$s}], "links": [{"source": %1$s, "target": %2$s%3$s}]}',
      a, b, more
    )
  }
  expect_edges(json("9007199254740992", "9007199254740993"), "9007199254740992-9007199254740993")
  expect_edges(json("[0, 1]", "[1, 1]"), "0, 1-1, 1")
  expect_edges(json('"NaN \\" [/"', '"\\u00e9"', ', "weight": NaN'), "NaN \" [/-\u00e9")
})

test_that("other and broken JSON is refused", {
  expect_refusal('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}', "edge 1")
  expect_refusal('{"nodes": [{"id": "a"}], "links": [{"a": 1}]}', "missing")
  expect_refusal('{"nodes": [', "well-formed")
  expect_refusal("[[1, 2], [2, 3]]", "nodes")
  expect_refusal(paste(rep(strrep("[", 100), 1e3)), "nested", class = "metastable_error_limit")
})
