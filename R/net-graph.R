# The graphs of other packages: numbered nodes, and edges with attributes.

# `ends` is a matrix with a row for each edge, and `attributes` a named list of vectors. `one_way`
# is as in `build_net()`.
graph_net <- function(ends, names, n_nodes, attributes, one_way, weights, columns, rules, call,
                      notes = NULL) {
  if (!is.null(columns) && !identical(names(columns), "weight")) {
    refuse("For a graph, {.arg columns} can name only the {.field weight}.", call = call)
  }
  place <- function(i) {
    labels <- if (is.null(names)) ends[i, ] else as_labels(names[ends[i, ]])
    paste0("edge ", i, " (", paste(labels, collapse = " -- "), ")")
  }
  known <- rlang::names2(attributes)
  key <- known[match_weight(known)]
  if (!is.null(columns)) {
    header <- c("from", "to", known)
    key <- header[locate_columns(columns, header, column_roles, call)]
  }
  used <- weights && !is.na(key)
  weight <- if (used) as_weights(attributes[[key]], place, call)
  if (weights && !used) notes <- c(notes, note_no_weight(names(Filter(is.numeric, attributes))))
  build_named_net(ends[, 1], ends[, 2], weight, names, n_nodes, rules, notes,
    one_way = one_way, place = place, call = call,
    weight_note = if (used && is.null(columns)) note_unless_obvious(key)
  )
}

note_no_weight <- function(attributes) {
  if (length(attributes) > 0) {
    paste0(
      "Took no weight from the edges' ", toString(in_quotes(attributes), width = 80),
      " (`columns = c(weight = ...)` picks one)."
    )
  }
}
