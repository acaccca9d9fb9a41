# GML: nested lists of keys and values.

read_gml <- function(text, reading) {
  check_unused(reading, table_options, "GML")
  candidates <- unique(c(asked_weight(reading), "weight", "value"))
  keys <- c("source", "target", candidates, "directed", "exact")
  graph <- call_core(core_scan_gml(text, c("id", "name", "label"), keys), reading$call)
  nodes <- graph$nodes$values
  edges <- graph$edges$values
  values <- rlang::set_names(edges[2 + seq_along(candidates)], candidates)
  key <- weight_attribute(candidates[!vapply(values, function(x) all(is.na(x)), NA)], reading)
  weight <- if (!is.null(key)) parse_weights(values[[key]], graph$edges$line, reading)
  if (identical(key, "weight")) weight <- restore_exact(weight, edges[[length(edges)]])
  place <- on_lines(graph$edges$line)
  ends <- match_declared(nodes[[1]], edges[1:2], on_lines(graph$nodes$line), place, reading)
  labels <- choose_labels(nodes[[1]], lapply(nodes[-1], decode_entities), reading)
  build_read_net(reading, ends[[1]], ends[[2]], weight, labels,
    one_way = edge_flags(edges[[length(edges) - 1]], graph$directed), place = place
  )
}

# See `gml_weights()`. A weight that has been edited since is left as it is.
restore_exact <- function(weight, exact) {
  exact <- parse_exactly(exact)
  moved <- which(weight == next_double(exact))
  replace(weight, moved, exact[moved])
}
