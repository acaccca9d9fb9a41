# The lines of a network in each format.

# igraph takes any header or comment of an edge list for an edge. So the last row ends in this white
# space, which other programs pass over, and which tells `read_net()` that it need guess nothing.
edgelist_mark <- "\t \t"
directed_edgelist_mark <- paste0(" ", edgelist_mark)

adjlist_titles <- c(undirected = "# Adjacency list", directed = "# Directed adjacency list")

direction_word <- function(net) if (has_direction(net)) "directed" else "undirected"

edgelist_lines <- function(net, extension) {
  if (extension %in% c("csv", "tsv")) {
    sep <- sheet_separator(extension)
    labels <- sheet_labels(net)
    header <- c("from", "to", "weight"[!is.null(net$weight)], "directed"[has_direction(net)])
    rows <- edge_rows(labels[net$from], labels[net$to], net$weight, sep)
    if (has_direction(net)) rows <- paste(rows, "TRUE", sep = sep, recycle0 = TRUE)
    return(c(paste(header, collapse = sep), rows))
  }
  labels <- edgelist_labels(node_labels(net))
  rows <- edge_rows(labels[net$from], labels[net$to], net$weight)
  mark <- if (has_direction(net)) directed_edgelist_mark else edgelist_mark
  replace(rows, length(rows), paste0(rows[length(rows)], mark))
}

adjlist_lines <- function(net) {
  labels <- spaced_labels(node_labels(net))
  neighbours <- split(labels[net$to], factor(net$from, seq_along(labels)))
  listed <- vapply(neighbours, paste, "", collapse = " ", USE.NAMES = FALSE)
  c(adjlist_titles[[direction_word(net)]], paste0(labels, ifelse(nzchar(listed), " ", ""), listed))
}

matrix_lines <- function(net, extension) {
  sep <- sheet_separator(extension)
  labels <- sheet_labels(net)
  links <- both_ways(net)
  values <- format_exactly(edge_weights(links))
  by_node <- split(seq_along(links$to), factor(links$from, seq_along(labels)))
  zeros <- rep("0", length(labels))
  rows <- vapply(by_node, \(k) paste(replace(zeros, links$to[k], values[k]), collapse = sep), "")
  c(paste(c("\"\"", labels), collapse = sep), paste(labels, rows, sep = sep))
}

mtx_lines <- function(net) {
  field <- if (is.null(net$weight)) "pattern" else "real"
  directed <- has_direction(net)
  # A symmetric file holds the lower triangle.
  ends <- net[if (directed) c("from", "to") else c("to", "from")]
  c(
    paste("%%MatrixMarket matrix coordinate", field, if (directed) "general" else "symmetric"),
    sprintf("%.0f %.0f %d", net$n_nodes, net$n_nodes, length(net$from)),
    edge_rows(ends[[1]], ends[[2]], net$weight)
  )
}

pajek_lines <- function(net) {
  labels <- pajek_written_labels(node_labels(net))
  c(
    sprintf("*Vertices %.0f", net$n_nodes),
    sprintf("%d \"%s\"", seq_along(labels), labels),
    if (has_direction(net)) "*Arcs" else "*Edges",
    edge_rows(net$from, net$to, net$weight, format = format_real)
  )
}

gml_lines <- function(net) {
  labels <- gml_labels(node_labels(net))
  c(
    "graph [", sprintf("  directed %d", has_direction(net)),
    sprintf("  node [ id %1$d label \"%2$s\" name \"%2$s\" ]", seq_along(labels), labels),
    sprintf("  edge [ source %d target %d%s ]", net$from, net$to, gml_weights(net$weight)),
    "]"
  )
}

# igraph 1.3 keeps every whole number of a GML file in 32 bits, however it is written. So a larger
# one moves by its last bit, and the key `exact` keeps it. From 2^52 on, all doubles are whole, and
# only text gets through.
gml_weights <- function(weight) {
  if (is.null(weight)) {
    return("")
  }
  if (max(weight) >= 2^52) {
    return(sprintf(" weight \"%s\"", format_exactly(weight)))
  }
  text <- paste(" weight", format_real(weight))
  large <- which(weight >= 2^31 & weight == round(weight))
  exact <- weight[large]
  replace(text, large, sprintf(" weight %.17g exact \"%.0f\"", next_double(exact), exact))
}

next_double <- function(x) x + abs(x) * 2^-53 * (1 + 2^-52)

graphml_lines <- function(net) {
  labels <- encode_entities(node_labels(net), "[&<>\t\r\n]")
  key <- "  <key id=\"%1$s\" for=\"%2$s\" attr.name=\"%1$s\" attr.type=\"%3$s\"/>"
  data <- "><data key=\"%s\">%s</data></%s>"
  weighted <- !is.null(net$weight)
  c(
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>",
    "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">",
    sprintf(key, "name", "node", "string"),
    if (weighted) sprintf(key, "weight", "edge", "double"),
    sprintf("  <graph edgedefault=\"%s\">", direction_word(net)),
    sprintf("    <node id=\"n%d\"%s", seq_along(labels), sprintf(data, "name", labels, "node")),
    sprintf(
      "    <edge source=\"n%d\" target=\"n%d\"%s", net$from, net$to,
      if (weighted) sprintf(data, "weight", format_exactly(net$weight), "edge") else "/>"
    ),
    "  </graph>", "</graphml>"
  )
}

edge_rows <- function(from, to, weight, sep = " ", format = format_exactly) {
  if (is.null(weight)) paste(from, to, sep = sep) else paste(from, to, format(weight), sep = sep)
}

# Fifteen digits where they give the number back, and otherwise the seventeen that always do.
format_exactly <- function(x) {
  text <- sprintf("%.15g", x)
  inexact <- which(parse_exactly(text) != x)
  replace(text, inexact, sprintf("%.17g", x[inexact]))
}

# Other readers of GML and Pajek take a number without a point for an integer of 32 bits.
format_real <- function(x) sub("^([0-9]+)(e|$)", "\\1.0\\2", format_exactly(x))

sheet_separator <- function(extension) if (extension == "tsv") "\t" else ","
