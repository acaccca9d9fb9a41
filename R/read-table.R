# What a table holds, judged from its first rows: titles, a header, and edges, lists or a matrix.

read_table <- function(text, reading) {
  if (is_own_edgelist(text, reading)) {
    return(read_own_edgelist(text, reading))
  }
  dialect <- sniff_dialect(text, reading)
  format <- reading$format %||% declared_table_format(dialect, reading)
  top <- sample_table(text, dialect, reading)
  if (identical(format, "adjlist")) {
    return(read_adjlist(text, dialect, top, reading))
  }
  if (is.null(format) && is_metis(text, top, reading)) {
    add_note(reading, "Read the file as METIS, with a row for each node (see `format`).")
    return(read_metis(text, reading))
  }
  read_below_titles(text, dialect, top, format, reading)
}

read_below_titles <- function(text, dialect, top, format, reading) {
  header_row <- if (!identical(format, "matrix")) find_header(top$cells, dialect, reading)
  titles <- if (is.null(header_row)) count_titles(top$cells, dialect) else header_row - 1
  # A header that the user vouches for is no title, if only numbers follow it.
  if (isTRUE(reading$header) && all(looks_numeric(top$cells[[titles + 1]]))) titles <- titles - 1
  if (titles > 0) {
    add_note(
      reading, "Skipped ", counted(titles, "line"), " above the table, starting with ",
      in_quotes(paste(top$cells[[1]], collapse = " ")), "."
    )
    dialect$skip <- last_line(top, titles)
    top <- sample_table(text, dialect, reading)
  }
  top$named <- !is.null(header_row)
  switch(format %||% guess_table_format(top, dialect, reading),
    edgelist = read_edgelist(text, dialect, top, reading),
    adjlist = read_adjlist(text, dialect, top, reading),
    matrix = read_matrix(text, dialect, top, reading)
  )
}

declared_table_format <- function(dialect, reading) {
  if (!is.null(reading$columns) || !is.null(reading$layer) || !is.null(konect_header(dialect))) {
    return("edgelist")
  }
  named <- file_extension(reading$name) %in% file_formats$adjlist
  if (named || dialect$adjlist || dialect$sep == after_colon) "adjlist"
}

sample_table <- function(text, dialect, reading) {
  rows <- split_rows(text, dialect, reading, sample = 500)
  if (length(rows$line) == 0) refuse_no_rows("no rows of data", reading)
  list(cells = row_cells(rows), line = rows$line)
}

# The line on which row `k` ends, since a quoted field may hold line ends.
last_line <- function(top, k) top$line[k] + sum(unlist(gregexpr("\r\n?|\n", top$cells[[k]])) > 0)

# Field `column` of each row; NA in those that are too short.
cell_column <- function(cells, column) vapply(cells, `[`, "", column)

usual_width <- function(cells) {
  widths <- rev(lengths(cells))
  unique(widths)[which.max(tabulate(match(widths, unique(widths))))]
}

guess_table_format <- function(top, dialect, reading) {
  layout <- matrix_layout(top$cells)
  if (!is.null(layout) && (!top$named || all(layout))) {
    if (!all(layout)) add_note(reading, "Read the table as an adjacency matrix (see `format`).")
    return("matrix")
  }
  if (top$named || isTRUE(reading$header) || !is_adjlist(top$cells, reading)) {
    return("edgelist")
  }
  add_note(reading, "Read each row as a node and its neighbours (see `format`).")
  "adjlist"
}
