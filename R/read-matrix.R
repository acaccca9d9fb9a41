# Adjacency matrices, with names above, beside, both or neither.

# Whether the first rows, if they are of a matrix, have a `header` and `row_names`; else NULL.
matrix_layout <- function(cells) {
  first <- cells[[1]]
  body <- cells[-1]
  values <- lapply(body, `[`, -1)
  if (has_matrix_names(first, cell_column(body, 1), values)) {
    return(c(header = TRUE, row_names = TRUE))
  }
  headed <- any(length(body) == length(first), !all_entries(first), is_counting(first))
  if (all(headed, lengths(body) == length(first)) && is_square_block(body)) {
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

# `heads` and `values` are the first and the other fields of the rows below `first`.
has_matrix_names <- function(first, heads, values) {
  if (length(heads) == 0 || anyDuplicated(heads)) {
    return(FALSE)
  }
  entries <- unlist(values)
  wordy <- !any(looks_numeric(heads))
  if (!nzchar(first[1])) {
    # An edge list with row names has a blank corner too.
    same <- all(heads %in% first, wordy | length(heads) == length(first) - 1)
    numbers <- length(entries) == 0 | all_entries(entries)
    unlike_edges <- !names_ends(first) & (wordy | length(first) > 4)
    return((same & wordy) | (numbers & (same | unlike_edges)))
  }
  cornered <- max(lengths(values)) < length(first)
  names <- if (cornered) first[-1] else first
  named <- length(heads) > 1 & (all(heads %in% names) | all(make.names(heads) %in% names))
  # Any symmetric matrix repeats its first row down its first column.
  numbered <- all(length(heads) > 2, is_counting(heads), entries %in% c("0", "1"))
  plain <- all(cornered, all_entries(first), !numbered)
  all(named, !plain, all_entries(entries))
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
    return(n > 20 | (n > 3 & mean(zero) >= 0.5))
  }
  hollow <- all(diag(zero) | looks_missing(diag(entries)))
  if (n == 2) {
    return(hollow & !all(looks_whole(entries)))
  }
  any(hollow, n > 4, all(zero | entries == "1"), all(n == 4, entries == t(entries)))
}

read_matrix <- function(text, dialect, top, reading) {
  check_unused(reading, c("columns", "layer", "coupling"), "an adjacency matrix")
  if (reading$rules$repeats == "count") {
    refuse("{.arg repeats} does not apply to an adjacency matrix.", call = reading$call)
  }
  first <- top$cells[[1]]
  layout <- matrix_layout(top$cells) %||% c(
    header = !all(looks_numeric(first[-1])) | !nzchar(first[1]),
    row_names = !nzchar(first[1]) | !all(looks_numeric(cell_column(top$cells[-1], 1)))
  )
  header <- reading$header %||% layout[["header"]]
  if (header) dialect$skip <- last_line(top, 1)
  rows <- split_rows(text, dialect, reading)
  n <- length(rows$line)
  if (isTRUE(reading$header) && all(rows$width == n + 1)) layout[["row_names"]] <- TRUE
  widths <- rows$width - layout[["row_names"]]
  cornered <- length(first) > max(n, widths) | !nzchar(first[1])
  cornered <- cornered & layout[["row_names"]]
  if (cornered) first <- first[-1]
  check_square(rows, widths, if (header) length(first), reading)
  entries <- matrix_cells(rows, widths, dialect, reading)
  dimnames(entries) <- list(
    if (layout[["row_names"]]) unguard_formulas(row_field(rows, 1)),
    if (header) unguard_formulas(first)
  )
  if (all(header, cornered)) names(dimnames(entries)) <- corner_names(top$cells[[1]][1])
  if (reading$weights && any(entries != 0 & entries != 1, na.rm = TRUE)) {
    add_note(reading, note_weight("each entry"))
  }
  matrix_net(entries, reading$weights, reading$rules, reading$notes, reading$call)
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
