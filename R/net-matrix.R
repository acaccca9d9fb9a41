# Networks from adjacency matrices.

is_any_matrix <- function(x) is.matrix(x) || (isS4(x) && methods::is(x, "Matrix"))

# Gives a table of edges as a data frame and an adjacency matrix as a matrix, however each came.
by_content <- function(x, columns, call) {
  if (is.data.frame(x) && is.null(columns)) {
    return(frame_as_adjacency(x, call) %||% x)
  }
  if (is_edge_matrix(x)) as.data.frame(x) else x
}

is_edge_matrix <- function(x) {
  two_columns <- is.numeric(x) && NCOL(x) == 2 && NROW(x) != 2
  is.matrix(x) && !is.table(x) && (is.character(x) || two_columns)
}

# The adjacency matrix that a data frame holds, perhaps after a column of labels; NULL if none.
frame_as_adjacency <- function(x, call) {
  n <- nrow(x)
  if (n < 2 || !(ncol(x) - n) %in% 0:1) {
    return(NULL)
  }
  cells <- utils::tail(as.list(x), n)
  if (!all(vapply(cells, is.numeric, NA) & lengths(cells) == n)) {
    return(NULL)
  }
  labels <- as_labels(if (ncol(x) > n) x[[1]] else rownames(x))
  entries <- matrix(unlist(cells, use.names = FALSE), n)
  if (identical(labels, names(cells)) || identical(make.names(labels), names(cells))) {
    return(structure(entries, dimnames = list(labels, labels)))
  }
  if (n >= 3 && isTRUE(all(diag(entries) == 0 & entries == t(entries)))) {
    refuse(c(
      "The data frame could be an adjacency matrix or a list of edges.",
      i = "Convert a matrix with {.fn as.matrix}, or give {.arg columns} for a list of edges."
    ), call = call)
  }
  NULL
}

matrix_net <- function(x, weights = TRUE, invalid_weights = "error", ..., call) {
  if (nrow(x) != ncol(x)) {
    refuse(c(
      "An adjacency matrix must be square, not {nrow(x)} by {ncol(x)}.",
      i = "If its rows are edges, convert it with {.fn as.data.frame}."
    ), call = call)
  }
  entries <- matrix_entries(x, call)
  place <- function(i) paste0("row ", entries$i[i], ", column ", entries$j[i])
  # Even without weights, a missing entry does not say whether the edge is there.
  weight <- if (weights) entries$x else ifelse(is.na(entries$x), NA, 1)
  binary <- all(weight == 1, na.rm = TRUE)
  if (binary && !anyNA(weight)) weight <- NULL
  to <- match_matrix_names(rownames(x), colnames(x), call)[entries$j] %||% entries$j
  labels <- rownames(x) %||% colnames(x)
  net <- build_net(entries$i, to, weight, if (!is.null(labels)) as_labels(labels), nrow(x),
    invalid_weights = invalid_weights, place = place, ..., call = call, adjacency = TRUE
  )
  if (binary) without_weights(net) else net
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
