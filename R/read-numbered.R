# What the formats share whose header counts the nodes, which then go by number.

# The entries of a full matrix that are not zero. One that is missing on the diagonal is zero.
dense_edges <- function(from, to, fields, line, reading) {
  weight <- parse_weights(fields, line, reading)
  found_weights(reading, "each entry")
  weight[is.na(weight) & from == to] <- 0
  missing <- is.na(weight)
  check_missing_entries(missing, on_lines(line), reading$rules, reading$call)
  # As in `matrix_net()`, a dropped entry stays as an invalid weight, if weights are kept.
  weight[missing] <- if (reading$weights) -1 else 0
  edge <- weight != 0
  if (!reading$weights) {
    add_note(reading, dropped(sum(missing), "edge", " whose entry is missing"))
    weight <- NULL
  }
  list(from = from[edge], to = to[edge], weight = weight[edge], line = line[edge])
}

# Node numbers from 1 to `n_nodes`, as Pajek and Matrix Market have them.
parse_indices <- function(fields, n_nodes, place, reading) {
  index <- as.double(replace(fields, !looks_whole(fields), NA))
  bad <- match(TRUE, is.na(index) | index < 1 | index > n_nodes)
  if (!is.na(bad)) {
    found <- if (is.na(fields[bad])) "nothing" else in_quotes(fields[bad])
    refuse(
      paste("Expected a node from 1 to", sprintf("%.0f", n_nodes), "at {place(bad)}, not {found}."),
      envir = rlang::env(found = found), call = reading$call
    )
  }
  as.integer(index)
}

# The count of nodes or entries that a header claims.
parse_count <- function(field, line, reading) {
  if (!grepl("^[0-9]+([eE][+]?[0-9]+)?$", field)) {
    refuse("Line {line} must give the size of the network, in whole numbers.", call = reading$call)
  }
  if (as.double(field) > .Machine$integer.max) {
    refuse(
      "Line {line} claims a size of {format(as.double(field))}, and the limit is 2,147,483,647.",
      "limit",
      call = reading$call
    )
  }
  as.double(field)
}
