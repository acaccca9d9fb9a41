# Matrix Market: a banner, a line of sizes, and then coordinates or a full array.

read_mtx <- function(text, reading) {
  check_unused(reading, c(table_options, "columns"), "Matrix Market")
  banner <- strsplit(tolower(c(first_lines(text, reading, 1)$text, "")[1]), "\\s+")[[1]]
  if (!any(grepl("matrixmarket", banner))) banner <- character()
  odd <- intersect(banner, c("complex", "hermitian", "skew-symmetric", "vector"))
  if (length(odd) > 0) {
    refuse("The entries of a {odd[1]} file cannot be the weights of edges.", call = reading$call)
  }
  dialect <- new_dialect(comment = "%#")
  top <- split_rows(text, dialect, reading, sample = 2)
  size <- mtx_size(top, dense = "array" %in% banner, reading)
  dialect$skip <- top$line[1]
  read <- if ("array" %in% banner) mtx_array else mtx_coordinates
  edges <- read(text, dialect, size, banner, top$width[2], reading)
  build_read_net(reading, edges$from, edges$to, edges$weight, NULL, size[1],
    place = on_lines(edges$line), adjacency = "general" %in% banner,
    one_way = if ("symmetric" %in% banner) FALSE else NA
  )
}

mtx_size <- function(top, dense, reading) {
  line <- c(top$line, 1)[1]
  if (!isTRUE(top$width[1] == 3 - dense)) {
    refuse(
      "Line {line} must give the numbers of rows, columns and entries. If the file has no such line,
       set {.code format = \"edgelist\"}.",
      call = reading$call
    )
  }
  size <- vapply(top$fields[seq_len(3 - dense)], parse_count, 0, line, reading, USE.NAMES = FALSE)
  if (size[1] != size[2]) {
    refuse("An adjacency matrix must be square, not {size[1]} by {size[2]}.", call = reading$call)
  }
  size
}

check_entry_count <- function(found, claimed, line, reading) {
  if (found != claimed) {
    refuse(c(
      "Line {line} claims {counted(claimed, 'value')}, and the file has {found}. Is it cut short?",
      i = "To read the rows as they are, set {.code format = \"edgelist\", skip = {line}}."
    ), call = reading$call)
  }
}

mtx_coordinates <- function(text, dialect, size, banner, width, reading) {
  valued <- any(c("real", "integer", "double") %in% banner)
  weighted <- reading$weights && (valued || isTRUE(width > 2))
  found_weights(reading, "the third column")
  edges <- scan_edges(text, dialect, list(from = 1, to = 2, weight = if (weighted) 3), reading)
  check_entry_count(length(edges$from), size[3], dialect$skip, reading)
  check_row_widths(edges, NULL, dialect, reading)
  place <- function(i) paste("line", edges$line[match(TRUE, edges$from == i | edges$to == i)])
  index <- parse_indices(edges$labels, size[1], place, reading)
  list(from = index[edges$from], to = index[edges$to], weight = edges$weight, line = edges$line)
}

# Column by column, and only from the diagonal down if the matrix is symmetric.
mtx_array <- function(text, dialect, size, banner, width, reading) {
  n <- size[1]
  symmetric <- "symmetric" %in% banner
  rows <- split_rows(text, dialect, reading)
  n_values <- if (symmetric) n * (n + 1) / 2 else n^2
  check_entry_count(length(rows$fields), n_values, dialect$skip, reading)
  heights <- if (symmetric) rev(seq_len(n)) else rep(n, n)
  dense_edges(
    sequence(heights, n - heights + 1), rep(seq_len(n), heights), rows$fields,
    rep(rows$line, rows$width), reading
  )
}
