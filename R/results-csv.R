# Results in `write.csv()` and `write.table()`, which would stop half way at a list-column.

# `write.table()` is no generic, and asks a table's class only once: when it converts the columns
# with `x[] <- `. There, list-columns become text. A class on the columns would do as well, but
# saved results lack it, and would no longer equal new ones.
#' @export
`[<-.metastable` <- function(x, ..., value) {
  if (identical(rlang::frame_fn(parent.frame()), utils::write.table)) {
    nested <- vapply(value, rlang::is_bare_list, NA)
    value[nested] <- lapply(value[nested], describe_cells)
  }
  NextMethod(value = value)
}

# The text is written without quotes, so it has no comma, semicolon or space.
describe_cells <- function(cells) {
  kind <- ifelse(vapply(cells, is.data.frame, NA), "table", "values")
  ifelse(vapply(cells, is.null, NA), NA, sprintf("<%s:%d>", kind, vapply(cells, NROW, 0L)))
}

# Whether a column that was read back from a file is such text.
is_cell_text <- function(column) any(grepl("^<(table|values):[0-9]+>$", unique(column)))

# `x` as a tibble of no kind, which can still be written if it has list-columns.
writable_tibble <- function(x) {
  x <- tibble::as_tibble(x)
  if (any(vapply(x, rlang::is_bare_list, NA))) class(x) <- c("metastable", class(x))
  x
}
