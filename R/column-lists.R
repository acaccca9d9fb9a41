# Tables that are plain lists of columns, which cost far less than data frames.

pick_rows <- function(columns, rows) lapply(columns, `[`, rows)

# The tables must have their columns in the same order. Any may be NULL.
stack_rows <- function(...) do.call(Map, c(c, Filter(Negate(is.null), list(...))))
