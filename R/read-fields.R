# From UTF-8 text to lines, fields and numbers.

new_dialect <- function(sep = " ", comment = "", quote = "\"", skip = 0) {
  list(sep = sep, comment = comment, quote = quote, skip = skip)
}

# All fields end to end, with the `width`, `line` and `start` (the fields before it) of each row.
# With `sample`, at most that many rows and about a megabyte.
split_rows <- function(text, dialect, reading, sample = NULL) {
  budget <- if (is.null(sample)) memory_limit() / 10 else 1e6
  rows <- call_core(core_split_rows(text, dialect, sample %||% Inf, budget), reading$call)
  if (is.null(sample) && !rows$complete) {
    check_memory(10 * budget + length(text), "Reading this file's first part", reading$call)
  }
  rows$start <- cumsum(rows$width) - rows$width
  rows
}

# Field `column` of the rows `which`; NA in those that are too short.
row_field <- function(rows, column, which = seq_along(rows$width)) {
  rows$fields[ifelse(rows$width[which] >= column, rows$start[which] + column, NA_integer_)]
}

row_cells <- function(rows) unname(split(rows$fields, rep(seq_along(rows$width), rows$width)))

# The first `n` lines that are not blank, trimmed, and cut to a length that patterns can bear.
first_lines <- function(text, reading, n, comment = "", skip = 0) {
  rows <- split_rows(text, new_dialect("", comment, quote = "", skip), reading, sample = n)
  list(text = substr(rows$fields, 1, 5000), line = rows$line)
}

number_style <- function(reading, sep = " ", of_times = FALSE) {
  list(
    decimal = reading$decimal %||% "", points_may_group = sep == ";",
    text_is_missing = !of_times && reading$rules$invalid_weights == "drop", of_times = of_times
  )
}

parse_weights <- function(fields, line, reading, sep = " ") {
  call_core(core_parse_numbers(fields, line, number_style(reading, sep)), reading$call)
}

# R's own `as.double()` can be off in the last bit. Text that is no number gives NA.
parse_exactly <- function(fields) {
  style <- list(decimal = ".", points_may_group = FALSE, text_is_missing = TRUE, of_times = FALSE)
  core_parse_numbers(fields, seq_along(fields), style)
}

looks_numeric <- function(fields) grepl("^[-+]?[.,]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?$", fields)

looks_missing <- function(fields) {
  tolower(fields) %in% c(NA, "", "na", "n/a", "#n/a", "nan", "null", "none", "-", "inf", "-inf")
}

looks_whole <- function(fields) grepl("^[0-9]+$", fields)
