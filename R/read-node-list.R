# The nodes that an edge list declares elsewhere, which may have no edges.

# Of an archive's files or a workbook's sheets, the "nodes" that goes with the "edges"; NA if none.
node_list_beside <- function(name, names) {
  twins <- vapply(c("node\\2", "vertices"), function(word) {
    sub("(edge|link)(s?)(?=[^/]*$)", word, tolower(name), perl = TRUE)
  }, "")
  names[names != name & tolower(names) %in% twins][1]
}

add_listed_nodes <- function(edges, dialect, reading) {
  note_claimed_nodes(edges, dialect, reading)
  listing <- reading$node_list
  if (is.null(listing) || !is.null(edges$n_nodes)) {
    return(edges)
  }
  ids <- tryCatch(listed_ids(listing$bytes, edges$labels, dialect, reading),
    metastable_error_input = function(error) NULL
  )
  if (is.null(ids)) {
    add_note(reading, "Ignored ", in_quotes(listing$name), ", in which no column lists every end.")
    return(edges)
  }
  added <- setdiff(ids, edges$labels)
  if (length(added) == 0) {
    return(edges)
  }
  add_note(
    reading, "Kept ", counted(length(added), "node"), " without edges from ",
    in_quotes(listing$name), "."
  )
  nodes <- index_nodes(c(edges$labels, added), character())
  edges[c("from", "to")] <- list(nodes$from[edges$from], nodes$from[edges$to])
  replace(edges, c("labels", "numbered"), nodes[c("labels", "numbered")])
}

# The first column that has every one of the `labels`, and no id twice; NULL if none.
listed_ids <- function(bytes, labels, dialect, reading) {
  own <- rlang::env_clone(reading)
  own$skip <- NULL
  text <- decode_text(bytes, own)
  dialect <- new_dialect(dialect$sep, dialect$comment, dialect$quote)
  rows <- split_rows(text, dialect, own)
  first <- row_field(rows, 1)[1]
  opening <- first_lines(text, own, 1)
  commented <- isTRUE(opening$line < rows$line[1]) && grepl(dialect$sep, opening$text, fixed = TRUE)
  for (column in seq_len(min(most_judged_columns, max(0, rows$width)))) {
    ids <- unguard_formulas(row_field(rows, column))
    if (!ids[1] %in% labels && heads_ids(ids, first, commented)) ids <- ids[-1]
    ids <- ids[!is_blank(ids)]
    if (all(labels %in% ids) && !anyDuplicated(ids)) {
      return(ids)
    }
  }
}

# Whether the first of `ids` is the name of their column. A node there would be like the others.
heads_ids <- function(ids, corner, commented) {
  named <- grepl(paste0("^(", node_words, "|index|key)+s?$"), squash_names(c(ids[1], corner)))
  any(named) || !(commented || label_shape(ids[1]) %in% label_shape(utils::head(ids[-1], 1000)))
}

# SNAP opens with "# Nodes: 5242 Edges: 28980", but does not say which they are.
note_claimed_nodes <- function(edges, dialect, reading) {
  pattern <- "^# Nodes: ([0-9]+).*"
  claimed <- sub(pattern, "\\1", grep(pattern, dialect$opening$text, value = TRUE))[1]
  if (isTRUE(as.double(claimed) > length(edges$labels))) {
    add_note(
      reading, "The header claims ", claimed, " nodes, but the edges name only ",
      length(edges$labels), "."
    )
  }
}
