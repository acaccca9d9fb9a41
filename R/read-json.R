# Node-link JSON, as NetworkX, D3 and their like write it.

read_json_graph <- function(text, reading) {
  check_unused(reading, c(table_options, "decimal"), "JSON")
  check_text_size(length(text), reading, growth = 30)
  graph <- parse_json_text(rawToChar(text), reading)
  if (!is.null(graph[["elements"]])) refuse_foreign("Cytoscape's JSON", reading)
  if (!is.null(graph[["adjacency"]])) refuse_foreign("NetworkX's adjacency JSON", reading)
  if (is.list(graph[["graph"]]) && is.null(graph[["nodes"]])) graph <- graph[["graph"]]
  nodes <- graph[["nodes"]]
  links <- graph[["links"]] %||% graph[["edges"]]
  if (!is_json_records(nodes) || !is_json_records(links)) {
    refuse(c(
      "A JSON file must have an array of objects in {.field nodes}, and one in {.field links} or
       {.field edges}.",
      i = "Load any other with {.fn jsonlite::read_json}, and give its edges to {.fn as_net}."
    ), call = reading$call)
  }
  keys <- unique(as.character(unlist(lapply(links, rlang::names2))))
  end_keys <- keys[c(match_pairs(end_names, keys), list(c(NA_integer_, NA)))[[1]]]
  named <- lapply(end_keys, json_field, records = links)
  ids <- json_ids(nodes, named)
  place <- on_edges(named)
  ends <- match_declared(ids, named, function(i) paste("node", i), place, reading)
  reserved <- c(end_keys, "key", "id", "directed", "undirected")
  key <- weight_attribute(setdiff(keys, reserved), reading)
  weight <- if (!is.null(key)) markup_weights(json_field(links, key), place, reading)
  names <- lapply(c("name", "label", "id"), function(key) as.vector(json_field(nodes, key)))
  labels <- choose_labels(ids, names, reading)
  build_read_net(reading, ends[[1]], ends[[2]], weight, labels,
    one_way = json_direction(graph, links, keys), place = place
  )
}

# Graphology has the graph's `type` among its `options`, and marks each `undirected` edge.
json_direction <- function(graph, links, keys) {
  options <- Filter(is.list, graph["options"])
  default <- edge_flags(c(json_field(options, "type"), NA)[1], NA)
  default <- edge_flags(as.vector(json_field(list(graph), "directed")), default)
  own <- function(key) if (key %in% keys) as.vector(json_field(links, key)) else NA
  edge_flags(own("directed"), !edge_flags(own("undirected"), !default))
}

parse_json_text <- function(text, reading) {
  Encoding(text) <- "UTF-8"
  string <- "\"(?:[^\"\\\\]++|\\\\.)*+\""
  attempt <- function(expr) attempt_reading(expr, "is not well-formed JSON", reading)
  # The parser recurses, so deep nesting would overflow its stack. It also passes over comments, in
  # which a quote could hide the nesting, and JSON has none.
  bare <- charToRaw(attempt(gsub(string, "", text, perl = TRUE, useBytes = TRUE)))
  steps <- (bare == 0x5b | bare == 0x7b) - (bare == 0x5d | bare == 0x7d)
  if (any(bare == 0x2f)) refuse("JSON has no comments. Remove them.", call = reading$call)
  if (max(0, cumsum(steps)) > 100) {
    refuse("The JSON is nested over 100 deep, which is the limit.", "limit", call = reading$call)
  }
  # Python writes these words, and a double would round a long id.
  unquoted <- paste0(string, "(*SKIP)(*F)|(?<![-+.\\w])(NaN|-?Infinity|-?[0-9]{16,})(?![.\\w])")
  text <- attempt(gsub(unquoted, "\"\\1\"", text, perl = TRUE, useBytes = TRUE))
  Encoding(text) <- "UTF-8"
  graph <- attempt(jsonlite::parse_json(text))
  if (is.list(graph) && !is.null(names(graph))) graph
}

is_json_records <- function(x) {
  is.list(x) && is.null(names(x)) && all(vapply(x, is.list, NA))
}

# One field of each record as text, or NA. The attribute `numeric` says if all were numbers.
json_field <- function(records, key) {
  values <- lapply(records, function(record) if (!is.na(key)) record[[key]])
  text <- rep(NA_character_, length(values))
  number <- vapply(values, is.numeric, NA)
  text[number] <- as_labels(as.double(unlist(values[number])))
  # NetworkX writes a node that is a tuple as an array.
  other <- !number & lengths(values) > 0
  text[other] <- vapply(values[other], function(value) paste(unlist(value), collapse = ", "), "")
  text[!validUTF8(text)] <- NA
  structure(text, numeric = all(number))
}

# Links name nodes by one of their fields, or else by their positions from 0.
json_ids <- function(nodes, ends) {
  numeric <- attr(ends[[1]], "numeric")
  for (key in c("id", "key", "name", "label")) {
    ids <- json_field(nodes, key)
    usable <- !all(is.na(ids)) && (length(ends[[1]]) == 0 || !numeric || attr(ids, "numeric"))
    if (usable) {
      return(as.vector(ids))
    }
  }
  ids <- as.vector(json_field(nodes, "id"))
  if (all(unlist(ends) %in% ids)) ids else as.character(seq_along(nodes) - 1L)
}
