# METIS: a header "nodes edges", and then a row of neighbours for each node, blank if it has none.

read_metis <- function(text, reading) {
  check_unused(reading, c(table_options, "columns"), "METIS")
  graph <- scan_metis(text, reading)
  if (!is.null(graph$fault)) {
    refuse(c(
      "The file is not sound METIS.",
      x = "{graph$fault}", i = "If it is whole and of another format, give {.arg format}."
    ), call = reading$call)
  }
  weight <- if (reading$weights && !is.null(graph$weight)) {
    parse_weights(graph$weight, graph$line, reading)
  }
  found_weights(reading, "the number after each neighbour")
  build_read_net(reading, graph$from, graph$to, weight, NULL, graph$n_nodes,
    place = on_lines(graph$line), one_way = FALSE, adjacency = TRUE
  )
}

# Nothing marks the format, but its counts and its symmetry hardly come about by chance. A damaged
# file passes too if it could be nothing else, so that it is not read as another kind of list.
is_metis <- function(text, top, reading) {
  header <- metis_header(top$cells[[1]])
  given <- given_options(reading, table_options)
  if (is.null(header) || length(given) > 0 || !all(looks_numeric(unlist(top$cells)))) {
    return(FALSE)
  }
  rows <- top$cells[-1]
  sound <- function() is.null(scan_metis(text, reading)$fault)
  degrees <- (lengths(rows) - header$leading) / header$stride
  if (all(degrees == degrees[1], lengths(rows) > 1)) {
    # The counts must fit, which spares a long edge list a second reading.
    fits <- any(length(text) < 1e5, isTRUE(degrees[1] * header$n_nodes == 2 * header$n_edges))
    return(fits && sound())
  }
  named <- file_extension(reading$name) %in% c("graph", "metis")
  # In an adjacency list, no two rows start alike.
  named || (fits_metis(rows, header) && (anyDuplicated(cell_column(rows, 1)) > 0 || sound()))
}

# Whether the first `rows` name no more nodes than the header counts.
fits_metis <- function(rows, header) {
  place <- sequence(lengths(rows)) - header$leading - 1
  neighbours <- unlist(rows)[place >= 0 & place %% header$stride == 0]
  all(looks_whole(neighbours)) && max(length(rows), as.double(neighbours)) <= header$n_nodes
}

check_not_metis <- function(text, top, reading) {
  if (is_metis(text, top, reading) && is.null(scan_metis(text, reading)$fault)) {
    refuse("This is a METIS file. Set {.code format = \"metis\"}.", call = reading$call)
  }
}

# The third field has a digit each for sizes of nodes, weights of nodes and weights of edges, and
# the fourth counts the weights of a node. NULL if the fields are no header.
metis_header <- function(fields) {
  code <- c(fields[-(1:2)], "0")[1]
  if (!length(fields) %in% 2:4 || !all(looks_whole(fields)) || !grepl("^[01]{1,3}$", code)) {
    return(NULL)
  }
  flags <- as.double(code) %/% c(100, 10, 1) %% 10
  counts <- as.double(c(fields, 1, 1))
  list(
    n_nodes = counts[1], n_edges = counts[2], stride = 1 + flags[3],
    leading = flags[1] + flags[2] * max(1, counts[4])
  )
}

# The edges, with weights as text, or else the `fault` that makes this no METIS file.
scan_metis <- function(text, reading) {
  # Comments are read as rows, to tell them from the blank lines that stand for nodes.
  rows <- split_rows(text, new_dialect(quote = ""), reading)
  comment <- startsWith(row_field(rows, 1), "%")
  listed <- which(!comment)
  header <- if (length(listed) > 0) {
    metis_header(rows$fields[rows$start[listed[1]] + seq_len(rows$width[listed[1]])])
  }
  if (is.null(header)) {
    return(list(fault = "The first line must give the numbers of nodes and edges."))
  }
  node <- (rows$line - cumsum(comment))[listed]
  node <- node[-1] - node[1]
  listed <- listed[-1]
  degrees <- (rows$width[listed] - header$leading) / header$stride
  odd <- match(TRUE, degrees < 0 | degrees != round(degrees) | node > header$n_nodes)
  if (!is.na(odd)) {
    return(list(fault = paste("Line", rows$line[listed[odd]], "does not fit the header.")))
  }
  if (sum(degrees) != 2 * header$n_edges) {
    return(list(fault = paste0(
      "The header claims ", counted(header$n_edges, "edge"), ", and the rows list ",
      counted(sum(degrees), "end"), "."
    )))
  }
  at <- sequence(degrees, rows$start[listed] + header$leading + 1, header$stride)
  from <- rep(node, degrees)
  to <- match(rows$fields[at], node)
  line <- rep(rows$line[listed], degrees)
  keys <- row_codes(c(from, node[to]), c(node[to], from))
  lone <- match(FALSE, keys[-seq_along(from)] %in% keys[seq_along(from)] & !is.na(to))
  if (!is.na(lone)) {
    return(list(fault = paste0(
      "Line ", line[lone], " lists ", in_quotes(rows$fields[at[lone]]), ", which does not list it."
    )))
  }
  list(
    from = from, to = node[to], weight = if (header$stride == 2) rows$fields[at + 1], line = line,
    n_nodes = header$n_nodes
  )
}
