# Networks from adjacency matrices.

is_any_matrix <- function(x) is.matrix(x) || (isS4(x) && methods::is(x, "Matrix"))

# Gives a table of edges as a data frame and an adjacency matrix as a matrix, however each came.
by_content <- function(x, columns, call) {
  plain_matrix <- is.matrix(x) && !is.table(x)
  if (!is.null(columns)) {
    return(if (plain_matrix) as.data.frame(x) else x)
  }
  if (!plain_matrix) {
    return(if (is.data.frame(x)) frame_as_adjacency(x, call) %||% x else x)
  }
  if (is_text_adjacency(x)) {
    return(array(parse_exactly(trimws(x)), dim(x), dimnames(x)))
  }
  if (is_edge_matrix(x, call)) as.data.frame(x) else x
}

# As `as.matrix()` leaves a table of numbers that were read as text.
is_text_adjacency <- function(x) {
  square <- is.character(x) && nrow(x) == ncol(x) && nrow(x) > 1
  if (!square || !all(looks_numeric(trimws(x)) | is.na(x))) {
    return(FALSE)
  }
  named <- !is.null(rownames(x)) && setequal(rownames(x), colnames(x))
  named || (nrow(x) > 2 && all(trimws(diag(x)) %in% c("0", NA)))
}

is_edge_matrix <- function(x, call) {
  if (!is.numeric(x)) {
    return(is.character(x))
  }
  if (is.null(rownames(x)) && ncol(x) < 10 && names_ends(colnames(x) %||% "", weak = TRUE)) {
    return(TRUE)
  }
  if (nrow(x) == ncol(x) && could_be_few_edges(x)) {
    refuse(c(
      "The matrix could be an adjacency matrix with loops, or a list of {nrow(x)} edges.",
      i = "For edges, convert it with {.fn as.data.frame}. For an adjacency matrix, set its diagonal
           to zero."
    ), call = call)
  }
  ncol(x) == 2 && nrow(x) != 2
}

# Two edges, or three with weights, make a square too.
could_be_few_edges <- function(x) {
  if (!nrow(x) %in% 2:3 || !is.null(rownames(x)) || anyNA(x)) {
    return(FALSE)
  }
  ends <- x[, 1:2]
  all(ends == round(ends), ends[, 1] != ends[, 2], max(ends) > 1, any(diag(x) != 0)) &&
    (nrow(x) == 2 || all(any(x != t(x)), x[, 3] > 0, any(x[, 1] %in% x[, 2])))
}

# The adjacency matrix that a data frame holds, perhaps after a column of labels; NULL if none.
frame_as_adjacency <- function(x, call) {
  n <- nrow(x)
  if (any(n < 2, !(ncol(x) - n) %in% 0:1)) {
    return(NULL)
  }
  cells <- lapply(utils::tail(as.list(x), n), function(column) {
    if (is.character(column) && all(looks_numeric(column))) parse_exactly(column) else column
  })
  if (!all(vapply(cells, is.numeric, NA) & lengths(cells) == n)) {
    return(NULL)
  }
  labels <- as_labels(if (ncol(x) > n) x[[1]] else rownames(x))
  entries <- matrix(unlist(cells, use.names = FALSE), n)
  if (any(identical(labels, names(cells)), identical(make.names(labels), names(cells)))) {
    dimensions <- if (ncol(x) > n) corner_names(names(x)[1])
    return(structure(entries, dimnames = rlang::set_names(list(labels, labels), dimensions)))
  }
  if (n >= 3 && isTRUE(all(diag(entries) == 0 & entries == t(entries)))) {
    refuse(c(
      "The data frame could be an adjacency matrix or a list of edges.",
      i = "Convert a matrix with {.fn as.matrix}, or give {.arg columns} for a list of edges."
    ), call = call)
  }
  NULL
}

matrix_net <- function(x, weights = TRUE, rules = new_rules(), notes = NULL, call) {
  if (nrow(x) != ncol(x)) {
    refuse(c(
      "An adjacency matrix must be square, not {nrow(x)} by {ncol(x)}.",
      i = "If its rows are edges, convert it with {.fn as.data.frame}.",
      i = "If its rows and columns name two kinds of node, use {.code as.data.frame(as.table(x))}."
    ), call = call)
  }
  entries <- matrix_entries(x, call)
  place <- function(i) paste0("row ", entries$i[i], ", column ", entries$j[i])
  missing <- is.na(entries$x)
  check_missing_entries(missing, place, rules, call)
  binary <- !weights || all(entries$x == 1, na.rm = TRUE)
  weight <- if (!binary) entries$x else if (any(missing)) rep(1, length(missing))
  # A dropped entry may have been the mirror image of another, so it stays as an invalid one.
  if (any(missing)) weight[missing] <- -1
  to <- match_matrix_names(rownames(x), colnames(x), call)[entries$j] %||% entries$j
  ends <- list(entries$i, to)
  if (isTRUE(rules$directed) && source_first(1:2, c(names(dimnames(x)), "", ""))[1] == 2) {
    ends <- rev(ends)
    notes <- c(notes, "Took the column's node to infect the row's, as the dimensions are named.")
  }
  labels <- rownames(x) %||% colnames(x)
  net <- build_named_net(ends[[1]], ends[[2]], weight, labels, nrow(x), rules, notes,
    place = place, call = call, adjacency = TRUE
  )
  if (binary) without_weights(net) else net
}

# Even without weights, a missing entry does not say whether the edge is there.
check_missing_entries <- function(missing, place, rules, call) {
  if (any(missing) && rules$invalid_weights == "error") {
    refuse(c(
      "The entry at {place(which(missing)[1])} is missing.",
      i = "Fill it in. If missing entries are no edges, set {.code invalid_weights = \"drop\"}."
    ), call = call)
  }
}

# The rows `i`, columns `j` and values `x` of the entries that are not zero.
matrix_entries <- function(x, call) {
  if (is.matrix(x)) {
    if (!is.numeric(x) && !is.logical(x)) {
      refuse("An adjacency matrix must hold numbers, not {typeof(x)} values.", call = call)
    }
    cells <- which(is.na(x) | x != 0)
    at <- arrayInd(cells, dim(x))
    return(list(i = at[, 1], j = at[, 2], x = as.double(x[cells])))
  }
  x <- methods::as(methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix"), "dMatrix")
  x <- Matrix::drop0(x)
  list(i = x@i + 1L, j = rep.int(seq_len(ncol(x)), diff(x@p)), x = x@x)
}

# For each column the row of its name, or NULL where they correspond by position.
match_matrix_names <- function(rows, columns, call) {
  if (is.null(rows) || is.null(columns) || identical(rows, columns)) {
    return(NULL)
  }
  if (setequal(rows, columns)) {
    return(match(columns, rows))
  }
  # R's readers mangle the names of columns, or make some up.
  if (identical(make.names(rows), columns) || identical(paste0("V", seq_along(rows)), columns)) {
    return(NULL)
  }
  refuse(c(
    "The rows and columns of the adjacency matrix name different nodes.",
    i = "Give them the same names, or remove the column names to match them by position."
  ), call = call)
}
