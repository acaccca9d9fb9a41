# Tables with a row for each node: adjacency lists and adjacency matrices.

read_adjlist <- function(text, dialect, top, reading) {
  check_unused(reading, c("columns", "layer", "coupling"), "an adjacency list")
  first <- top$cells[[1]]
  over_numbers <- length(top$cells) > 1 && !any(looks_numeric(first)) &&
    all(looks_whole(unlist(top$cells[-1])))
  if (reading$header %||% (!dialect$adjlist && over_numbers)) {
    if (is.null(reading$header)) add_note(reading, "Took line ", top$line[1], " as the `header`.")
    dialect$skip <- top$line[1]
  }
  if (dialect$adjlist) dialect$skip <- max(dialect$skip, dialect$opening$line)
  rows <- split_rows(text, dialect, reading)
  heads <- row_field(rows, 1)
  if (!all(nzchar(heads))) {
    refuse("Line {rows$line[!nzchar(heads)][1]} must start with a node.", call = reading$call)
  }
  row <- rep(seq_along(heads), rows$width)
  neighbour <- duplicated(row) & nzchar(rows$fields)
  labels <- unique(c(heads, rows$fields[neighbour]))
  check_comments(rows, all(looks_whole(labels)), unique(rows$width), reading)
  build_read_net(reading, match(heads, labels)[row[neighbour]], match(rows$fields[neighbour], labels),
    weight = NULL, labels = labels, adjacency = lists_both_ways(heads, row[neighbour], rows$fields[neighbour])
  )
}

# A list that gives each edge once is no directed network, and needs no note.
lists_both_ways <- function(heads, row, neighbours) {
  other <- match(neighbours, heads)
  !anyNA(other) && any(other > row) && any(other < row)
}

# Whether the first rows, if they are of a matrix, have a `header` and `row_names`; else NULL.
matrix_layout <- function(cells) {
  first <- cells[[1]]
  body <- cells[-1]
  values <- lapply(body, `[`, -1)
  if (has_matrix_names(first, cell_column(body, 1), values)) {
    return(c(header = TRUE, row_names = TRUE))
  }
  headed <- length(body) == length(first) || !all_entries(first) || is_counting(first)
  if (headed && is_square_block(body) && length(first) == length(body[[1]])) {
    return(c(header = TRUE, row_names = FALSE))
  }
  if (is_square_block(cells)) {
    return(c(header = FALSE, row_names = FALSE))
  }
  if (is_square_block(lapply(cells, `[`, -1)) && !any(looks_numeric(cell_column(cells, 1)))) {
    c(header = FALSE, row_names = TRUE)
  }
}

# Whether the fields count up from 0 or from 1.
is_counting <- function(fields) {
  counts <- as.character(0:length(fields))
  identical(fields, counts[-1]) || identical(fields, counts[seq_along(fields)])
}

all_entries <- function(fields) {
  fields <- unique(fields)
  truth <- fields %in% c("TRUE", "FALSE")
  any(looks_numeric(fields) | truth) && all(looks_numeric(fields) | truth | looks_missing(fields))
}

has_matrix_names <- function(first, heads, values) {
  if (length(heads) == 0 || anyDuplicated(heads)) {
    return(FALSE)
  }
  if (!nzchar(first[1])) {
    # An edge list with row names has a blank corner too.
    same <- all(heads %in% first) && length(heads) == length(first) - 1
    unlike_edges <- length(first) > 4 || !any(looks_numeric(heads))
    return(same || (unlike_edges && all_entries(unlist(values)) && !names_ends(first)))
  }
  cornered <- max(lengths(values)) < length(first)
  names <- if (cornered) first[-1] else first
  named <- length(heads) > 1 && (all(heads %in% names) || all(make.names(heads) %in% names))
  # Any symmetric matrix repeats its first row down its first column.
  numbered <- length(heads) > 2 && is_counting(heads) && all(unlist(values) %in% c("0", "1"))
  plain <- cornered && all_entries(first) && !numbered
  named && !plain && all_entries(unlist(values))
}

# Whether rows of numbers are a matrix, or the start of one, rather than a few edges.
is_square_block <- function(cells) {
  n <- unique(lengths(cells))
  if (length(n) != 1 || n < 2 || !all_entries(unlist(cells))) {
    return(FALSE)
  }
  entries <- matrix(unlist(cells), ncol = n, byrow = TRUE)
  zero <- array(grepl("^(0*[.,]?0*([eE][-+]?0+)?|FALSE)$", entries), dim(entries))
  if (nrow(entries) != n) {
    return(n > 20 || (n > 3 && mean(zero) >= 0.5))
  }
  hollow <- all(diag(zero) | looks_missing(diag(entries)))
  if (n == 2) {
    return(hollow && !all(looks_whole(entries)))
  }
  hollow || n > 4 || all(zero | entries == "1") || (n == 4 && identical(entries, t(entries)))
}

read_matrix <- function(text, dialect, top, reading) {
  check_unused(reading, c("columns", "layer", "coupling"), "an adjacency matrix")
  first <- top$cells[[1]]
  layout <- matrix_layout(top$cells) %||% c(
    header = !all(looks_numeric(first[-1])) || !nzchar(first[1]),
    row_names = !nzchar(first[1]) || !all(looks_numeric(cell_column(top$cells[-1], 1)))
  )
  header <- reading$header %||% layout[["header"]]
  if (header) dialect$skip <- c(top$line[-1] - 1, .Machine$integer.max - 1)[1]
  rows <- split_rows(text, dialect, reading)
  n <- length(rows$line)
  if (isTRUE(reading$header) && all(rows$width == n + 1)) layout[["row_names"]] <- TRUE
  widths <- rows$width - layout[["row_names"]]
  if (header && layout[["row_names"]] && (length(first) > max(n, widths) || !nzchar(first[1]))) {
    first <- first[-1]
  }
  check_square(rows, widths, if (header) length(first), reading)
  entries <- matrix_cells(rows, widths, dialect, reading)
  dimnames(entries) <- list(
    if (layout[["row_names"]]) unguard_formulas(row_field(rows, 1)),
    if (header) unguard_formulas(first)
  )
  matrix_net(entries, reading$weights, reading$invalid_weights,
    notes = reading$notes, call = reading$call
  )
}

check_square <- function(rows, widths, n_names, reading) {
  n <- length(widths)
  n_columns <- if (any(widths > n)) max(widths) else n_names %||% max(0, widths)
  if (n_columns != n) {
    refuse(c(
      "An adjacency matrix must be square, and this has {n} row{?s} and {n_columns} column{?s}.",
      i = "If it is no matrix, give its {.arg format}. If labels start with # or %, set
           {.code comment = \"\"}."
    ), call = reading$call)
  }
  if (!is.null(n_names) && n_names != n) {
    refuse("The matrix has {n} row{?s}, but {n_names} name{?s} above them.", call = reading$call)
  }
  check_memory(24 * as.double(n)^2, "This matrix", reading$call)
}

# The last `widths` fields of each row, as a square matrix of numbers.
matrix_cells <- function(rows, widths, dialect, reading) {
  n <- length(widths)
  fields <- rows$fields[sequence(widths, rows$start + rows$width - widths + 1)]
  at <- cbind(rep(seq_len(n), widths), sequence(widths))
  blanks <- as.double(n) * (n - 1) - sum(nzchar(fields) & at[, 1] != at[, 2])
  if (blanks > 0) add_note(reading, "Took ", counted(blanks, "blank cell"), " as no edge.")
  used <- which(!fields %in% c("", "0", "FALSE"))
  used <- used[at[used, 1] != at[used, 2] | !looks_missing(fields[used])]
  entries <- matrix(0, n, n)
  entries[at[used, , drop = FALSE]] <- parse_weights(
    sub("^TRUE$", "1", fields[used]), rows$line[at[used, 1]], reading, dialect$sep
  )
  entries
}
