# Tables with a row for each node and its neighbours.

read_adjlist <- function(text, dialect, top, reading) {
  check_unused(reading, c("columns", "layer", "coupling"), "an adjacency list")
  over_numbers <- length(top$cells) > 1 && !any(looks_numeric(top$cells[[1]])) &&
    all(looks_whole(unlist(top$cells[-1])))
  if (reading$header %||% (!dialect$adjlist && over_numbers)) {
    if (is.null(reading$header)) add_note(reading, "Took line ", top$line[1], " as the `header`.")
    dialect$skip <- last_line(top, 1)
  }
  if (dialect$adjlist) dialect$skip <- max(dialect$skip, dialect$opening$line)
  rows <- split_rows(text, dialect, reading)
  heads <- row_field(rows, 1)
  if (anyDuplicated(heads)) check_not_metis(text, top, reading)
  if (!all(nzchar(heads))) {
    refuse("Line {rows$line[!nzchar(heads)][1]} must start with a node.", call = reading$call)
  }
  row <- rep(seq_along(heads), rows$width)
  neighbour <- duplicated(row) & nzchar(rows$fields)
  labels <- unique(c(heads, rows$fields[neighbour]))
  check_comments(rows, all(looks_whole(labels)), unique(rows$width), reading)
  from <- match(heads, labels)[row[neighbour]]
  to <- match(rows$fields[neighbour], labels)
  # A list that gives each edge only once is no directed network.
  n <- as.double(length(labels))
  mirrored <- any(from != to & (from * n + to) %in% (to * n + from))
  one_way <- c(FALSE, TRUE)[match(dialect$opening$text[1], adjlist_titles)]
  build_read_net(reading, from, to, NULL, labels, one_way = one_way, adjacency = mirrored)
}

# Whether each row starts with a node of its own, and most of the others start a row too.
could_be_adjlist <- function(cells) {
  heads <- cell_column(cells, 1)
  !anyDuplicated(heads) && isTRUE(mean(unlist(lapply(cells, `[`, -1)) %in% heads) >= 0.25)
}

is_adjlist <- function(cells, reading) {
  heads <- cell_column(cells, 1)
  widths <- lengths(cells)
  if (anyDuplicated(heads) || all(widths == 2) || all(widths == 1)) {
    return(FALSE)
  }
  from <- rep(heads, widths - 1)
  to <- unlist(lapply(cells, `[`, -1))
  both_ways <- setequal(paste(from, to), paste(to, from))
  if (all(both_ways, widths == 3, looks_numeric(to))) {
    refuse(c(
      "The rows could be edges with weights, or nodes with two neighbours each.",
      i = "Set {.code format = \"edgelist\"} or {.code format = \"adjlist\"}."
    ), call = reading$call)
  }
  closed <- all(to %in% heads)
  # Two widths alone may be an edge list in which some rows lack a weight.
  varied <- length(unique(widths)) > 2 & (closed | all(looks_whole(c(heads, to))))
  any(both_ways, varied, closed & widths == 1)
}
