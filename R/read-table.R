# What a table holds, judged from its first rows: titles, a header, and edges, lists or a matrix.

read_table <- function(text, reading) {
  dialect <- sniff_dialect(text, reading)
  format <- reading$format %||% declared_table_format(dialect, reading)
  top <- sample_table(text, dialect, reading)
  if (identical(format, "adjlist")) {
    return(read_adjlist(text, dialect, top, reading))
  }
  header_row <- if (!identical(format, "matrix")) find_header(top$cells, dialect, reading)
  titles <- if (is.null(header_row)) count_titles(top$cells, dialect) else header_row - 1
  if (titles > 0 && (!isTRUE(reading$header) || !is.null(header_row))) {
    add_note(
      reading, "Skipped ", counted(titles, "line"), " above the table, starting with ",
      in_quotes(paste(top$cells[[1]], collapse = " ")), "."
    )
    dialect$skip <- top$line[titles + 1] - 1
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
  if (!is.null(reading$columns) || !is.null(reading$layer) || !is.na(konect_kind(dialect))) {
    return("edgelist")
  }
  named <- file_extension(reading$name) %in% file_formats$adjlist
  if (named || dialect$adjlist || dialect$sep == after_colon) "adjlist"
}

sample_table <- function(text, dialect, reading) {
  rows <- split_rows(text, dialect, reading, sample = 500)
  if (length(rows$line) == 0) refuse("The file has no rows of data.", call = reading$call)
  list(cells = row_cells(rows), line = rows$line)
}

# Field `column` of each row; NA in those that are too short.
cell_column <- function(cells, column) vapply(cells, `[`, "", column)

usual_width <- function(cells) {
  widths <- rev(lengths(cells))
  unique(widths)[which.max(tabulate(match(widths, unique(widths))))]
}

# Names as `choose_columns()` knows them: "Source Node ID" is "source", and "Node_1" is "node1".
plain_names <- function(header) {
  names <- gsub("[^[:alnum:]]", "", tolower(header))
  sub("^(?:node)?(from|to|source|target|src|dst)(?:node|vertex|id|name|label)*$", "\\1", names,
    perl = TRUE
  )
}

# Short and numbered names, such as "u v" or "node1 node2", are as likely to be labels.
names_ends <- function(row, weak = FALSE) {
  names <- plain_names(row[nchar(row) < 40])
  pairs <- Filter(function(pair) weak || grepl("^[a-z]{2,}$", pair[1]), end_names)
  any(vapply(pairs, function(pair) all(pair %in% names), NA))
}

# The number of the row whose names mark it as the header, if there is one.
find_header <- function(cells, dialect, reading) {
  if (isFALSE(reading$header)) {
    return(NULL)
  }
  for (k in seq_len(min(20, length(cells)))) {
    if (is_header(cells[[k]], cells[-seq_len(k)], dialect, reading$columns)) {
      above <- cell_column(cells[seq_len(k - 1)], 1)
      return(if (!any(above[nzchar(above)] %in% unlist(cells[-seq_len(k)]))) k)
    }
    if (length(cells[[k]]) > 1 && all(looks_numeric(cells[[k]]))) break
  }
  NULL
}

is_header <- function(row, below, dialect, columns) {
  # A sentence may have "from" and "to" among its words.
  if (dialect$sep == " " && length(below) > 0 && length(row) > max(lengths(below))) {
    return(names_ends(row[1:2]))
  }
  asked <- if (is.character(columns) || is.list(columns)) unlist(columns)
  asked <- asked[!looks_whole(asked)]
  weight <- match(TRUE, tolower(row) %in% c("weight", "value"))
  over_numbers <- length(row) > 2 && !is.na(weight) && !any(looks_numeric(row)) &&
    any(looks_numeric(cell_column(below, weight))) && !row[weight] %in% cell_column(below, 1)
  names_ends(row) || over_numbers || (length(asked) > 0 && all(asked %in% row))
}

# With no header to mark the start, a title is a row of words that has not the table's shape.
count_titles <- function(cells, dialect) {
  body <- utils::tail(cells, ceiling(length(cells) / 2))
  width <- usual_width(body)
  widths <- lengths(cells)
  first <- cell_column(cells, 1)
  wordy <- grepl("[^-+.,0-9]", first) & !first %in% unlist(lapply(cells, `[`, -1))
  numbered <- all(looks_numeric(unlist(lapply(body, utils::head, 2))))
  title <- wordy & width > 1 & widths == 1
  if (numbered) {
    # A matrix's names, or a header over row names, may be one short.
    title <- title | (wordy & widths != width & (widths != width - 1 | dialect$sep == " "))
  }
  match(FALSE, title, nomatch = 1) - 1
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

is_adjlist <- function(cells, reading) {
  heads <- cell_column(cells, 1)
  widths <- lengths(cells)
  if (anyDuplicated(heads) || all(widths == 2) || all(widths == 1)) {
    return(FALSE)
  }
  from <- rep(heads, widths - 1)
  to <- unlist(lapply(cells, `[`, -1))
  both_ways <- setequal(paste(from, to), paste(to, from))
  if (both_ways && all(widths == 3) && all(looks_numeric(to))) {
    refuse(c(
      "The rows could be edges with weights, or nodes with two neighbours each.",
      i = "Set {.code format = \"edgelist\"} or {.code format = \"adjlist\"}."
    ), call = reading$call)
  }
  # Two widths alone may be an edge list in which some rows lack a weight.
  varied <- length(unique(widths)) > 2 && (all(to %in% heads) || all(looks_whole(c(heads, to))))
  both_ways || varied || (any(widths == 1) && all(to %in% heads))
}
