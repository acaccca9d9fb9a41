# The rows above the data of a table: titles, and the names of the columns.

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
  asked <- if (is.vector(columns)) as.character(columns)
  asked <- asked[!looks_whole(asked)]
  weight <- match(TRUE, tolower(row) %in% c("weight", "value"))
  over_numbers <- !is.na(weight) && all(
    length(row) > 2, !looks_numeric(row), any(looks_numeric(cell_column(below, weight))),
    !row[weight] %in% cell_column(below, 1)
  )
  any(heads_ends(row, below), over_numbers, all(length(asked) > 0, asked %in% row))
}

# In a network of words, "head tail" is an edge, and its nodes come again in other rows.
heads_ends <- function(row, below) {
  if (!names_ends(row)) {
    return(FALSE)
  }
  usual <- length(match_pairs(end_names[1:2, ], plain_names(row))) > 0
  usual || names_ends(setdiff(row, unlist(Filter(function(other) !identical(other, row), below))))
}

# With no header to mark the start, a title is a row of words that has not the table's shape.
count_titles <- function(cells, dialect) {
  body <- utils::tail(cells, max(1, length(cells) %/% 2))
  width <- usual_width(body)
  widths <- lengths(cells)
  first <- cell_column(cells, 1)
  dated <- looks_dated(first) & widths > 1
  wordy <- grepl("[^-+.,0-9]", first) & !dated & !first %in% unlist(lapply(cells, `[`, -1))
  numbered <- all(looks_numeric(unlist(lapply(body, utils::head, 2))))
  title <- wordy & width > 1 & widths == 1
  if (numbered) {
    # A matrix's names, or a header over row names, may be one short.
    title <- title | (wordy & widths != width & (widths != width - 1 | dialect$sep == " "))
  }
  max(match(FALSE, title, nomatch = 1) - 1, count_over_names(cells, body, wordy))
}

# The rows above the last one that has only words, where a column of numbers has yet to start.
count_over_names <- function(cells, body, wordy) {
  width <- usual_width(body)
  column <- utils::tail(which(numeric_columns(body, width, share = 1)), 1)
  if (length(column) == 0) {
    return(0)
  }
  values <- cell_column(cells, column)
  started <- (looks_numeric(values) | looks_dated(values)) & lengths(cells) == width
  last <- match(TRUE, started, 1) - 1
  names <- unlist(cells[last])
  named <- all(length(names) == width, !looks_numeric(names), !looks_missing(names))
  if (named && all(wordy[seq_len(last)])) last - 1 else 0
}

# The `names` of the columns, if any, and whether they are `in_rows` or on the `line` of a comment.
edgelist_header <- function(top, dialect, reading) {
  first <- top$cells[[1]]
  below <- top$cells[-1]
  commented <- commented_header(dialect, top$cells, reading)
  if (!top$named && !isTRUE(reading$header)) {
    if (!is.null(commented) || isFALSE(reading$header) || !looks_like_names(first, below)) {
      return(commented %||% list(in_rows = FALSE, line = 0))
    }
    add_note(
      reading, "Took line ", top$line[1], ", ", in_quotes(paste(first, collapse = " ")),
      ", as the header (`header = FALSE` reads it as an edge)."
    )
  }
  if (has_row_names(first, below)) first <- c("", first)
  list(names = first, in_rows = TRUE)
}

# `write.table()` gives the column of row names no name. A header may also omit that of the last.
has_row_names <- function(header, body) {
  first <- cell_column(body, 1)
  if (length(body) == 0 || any(lengths(body) != length(header) + 1) || anyDuplicated(first)) {
    return(FALSE)
  }
  columns <- lapply(1:3, function(k) profile_values(cell_column(body, k), whole_table = TRUE))
  identical(first, as.character(seq_along(body))) ||
    shared_ids(columns[[2]], columns[[3]]) > shared_ids(columns[[1]], columns[[2]])
}

commented_header <- function(dialect, cells, reading) {
  last <- length(dialect$opening$text)
  if (last == 0 || isFALSE(reading$header)) {
    return(NULL)
  }
  words <- trimws(sub("^[#%]+", "", dialect$opening$text[last]))
  names <- if (dialect$sep == " ") strsplit(words, "\\s+") else strsplit(words, dialect$sep, TRUE)
  names <- trimws(names[[1]])
  if (length(names) != max(lengths(cells))) {
    return(NULL)
  }
  pointing <- isTRUE(reading$rules$directed) && names_sides(names, dialect$sep)
  if (pointing || names_ends(names, weak = TRUE)) {
    list(names = names, in_rows = FALSE, line = dialect$opening$line[last])
  }
}

# Unknown names show themselves as words over numbers, or by a blank over row names.
looks_like_names <- function(row, below) {
  ends <- utils::head(row, 2)
  labels <- unlist(lapply(below, utils::head, 2))
  if (length(below) == 0 || (any(ends %in% labels) && nzchar(row[1]))) {
    return(FALSE)
  }
  words <- !looks_numeric(row) & !looks_missing(row) & !looks_dated(row)
  over_numbers <- words & numeric_columns(below, length(row), share = 1)
  blank_corner <- all(!nzchar(row[1]), length(row) > 2, nzchar(cell_column(below, 1)))
  # "node1 node2" is an edge if there is also a "node3", and so is "u v" beside "w".
  paired <- names_ends(row, weak = TRUE) ||
    grepl("^(.*)(1\n\\1[2]|a\n\\1b)$", tolower(paste(ends, collapse = "\n")))
  any(
    blank_corner, all(!looks_numeric(row), !looks_dated(row), any(over_numbers)),
    all(paired, !label_shape(ends) %in% label_shape(labels))
  )
}

# What the labels of one series have in common: "P12" with "P7", and "Site A" with "Site B".
label_shape <- function(labels) {
  sub("(^|[ _.-])[[:alpha:]]$", "\\1?", gsub("[0-9]+", "0", labels))
}

# Whether each column has numbers or dates in at least this share of the cells that are not missing.
numeric_columns <- function(cells, width, share = 0.5) {
  numeric <- vapply(seq_len(min(width, 50)), function(column) {
    values <- cell_column(cells, column)
    values <- values[!looks_missing(values)]
    isTRUE(mean(looks_numeric(values) | looks_dated(values)) >= share)
  }, NA)
  c(numeric, logical(width - length(numeric)))
}
