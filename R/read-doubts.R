# Signs, in a scanned edge list, that the file means something other than what was read.

# A row with more fields than the rest may have a separator inside a label or a number.
check_row_widths <- function(edges, names, dialect, reading) {
  widest <- edges$widest
  narrowest <- edges$narrowest
  if (widest["fields"] <= max(length(names), if (is.null(names)) narrowest["fields"])) {
    return(invisible())
  }
  other <- if (is.null(names)) paste("line", narrowest["line"]) else "the header"
  fault <- paste0(
    "Line ", widest["line"], " has ", widest["fields"], " fields, and ", other, " has ",
    if (is.null(names)) narrowest["fields"] else length(names), "."
  )
  # Numbers hold no separator but a comma, so beside them the extra fields can do no harm.
  harmless <- edges$numbered && dialect$sep != "," && (!is.null(names) || narrowest["fields"] > 2)
  if (is.null(reading$columns) && !harmless) {
    refuse(c(
      fault,
      i = "Quote any field that holds the separator, or give {.arg sep}.",
      i = "Give {.arg columns} to ignore extra fields, {.arg skip} to pass over a title, or
           {.code format = \"adjlist\"} if a row lists all of a node's neighbours."
    ), call = reading$call)
  }
  add_note(reading, fault, " Ignored the extra fields.")
}

check_repeated_header <- function(edges, names, reading) {
  nodes <- match(names, edges$labels)
  again <- if (!anyNA(nodes)) match(TRUE, edges$from == nodes[1] & edges$to == nodes[2]) else NA
  if (!is.na(again) && is.null(reading$header)) {
    refuse(
      "Line {edges$line[again]} repeats the header. Remove it, or set {.code header = TRUE} if it is
       an edge.",
      call = reading$call
    )
  }
}

# Without a header, nothing but the contents vouches for the first row and the order of columns.
check_headless <- function(edges, body, dialect, reading) {
  opened <- grepl("^[[(][^])]*$", cell_column(body, 1))
  if (all(opened) && all(grepl("[])]$", vapply(body, toString, "")))) {
    refuse("The rows are in brackets, as Python prints pairs. Remove them.", call = reading$call)
  }
  if (is.null(reading$header) && length(edges$from) > 1) {
    if (edges$numbered) check_size_row(edges, reading) else check_first_row(edges, reading)
  }
  if (is.null(reading$columns) && max(lengths(body)) > 2) check_order(edges, body, dialect, reading)
}

check_order <- function(edges, body, dialect, reading) {
  if (third_holds_nodes(edges, body)) {
    refuse(c(
      "The third column looks like nodes, so the ends may not be the first two columns.",
      i = "Say what the columns are: {.code columns = c(\"layer\", \"from\", \"to\", \"weight\")}
           for a multiplex, or {.code columns = c(\"from\", \"to\")} for the first two."
    ), call = reading$call)
  }
  split_number <- all(
    dialect$sep == ",", lengths(body) == 4, looks_whole(cell_column(body, 3)),
    grepl("^[0-9]{1,6}$", cell_column(body, 4))
  )
  if (reading$weights && split_number) {
    refuse(c(
      "Columns 3 and 4 could be two numbers, or one weight with a decimal comma.",
      i = "Quote such weights, or give {.arg columns}: {.code c(\"from\", \"to\", \"weight\")}."
    ), call = reading$call)
  }
}

# Some programs open with a row "nodes edges".
check_size_row <- function(edges, reading) {
  first <- as.double(edges$labels[c(edges$from[1], edges$to[1])])
  if (first[2] != length(edges$from) - 1 || first[2] < 5) {
    return(invisible())
  }
  others <- unique(c(edges$from[-1], edges$to[-1]))
  if (length(others) == first[1] && length(others) < length(edges$labels)) {
    refuse(c(
      "Line {edges$line[1]} could be an edge, or the numbers of nodes and edges.",
      i = "Set {.code header = FALSE} for an edge, or {.code header = TRUE} to pass over it."
    ), call = reading$call)
  }
}

# A header of unknown names reads as an edge that touches no other, which is rare in most networks.
check_first_row <- function(edges, reading) {
  degree <- tabulate(edges$from, length(edges$labels)) + tabulate(edges$to, length(edges$labels))
  ends <- c(edges$from[1], edges$to[1])
  # pandas numbers the columns that have no names.
  weighted <- isTRUE(edges$weight[1] >= 0) && !identical(edges$labels[ends], c("0", "1"))
  shapes <- label_shape(utils::head(edges$labels[-ends], 1000))
  if (any(degree[ends] > 1, weighted, all(label_shape(edges$labels[ends]) %in% shapes))) {
    return(invisible())
  }
  row <- paste0("ine ", edges$line[1], ", ", in_quotes(paste(edges$labels[ends], collapse = " ")))
  if (mean(degree[edges$from[-1]] == 1 & degree[edges$to[-1]] == 1) < 0.1) {
    refuse(c(
      "L{row}, could be a header, or an edge whose nodes appear nowhere else.",
      i = "Set {.code header = TRUE} or {.code header = FALSE}."
    ), call = reading$call)
  }
  add_note(reading, "Took l", row, ", as an edge (`header = TRUE` passes over it).")
}

# As in "layer node node", "time node node" and "node relation node".
third_holds_nodes <- function(edges, body) {
  third <- cell_column(body, 3)
  if (!any(looks_numeric(third))) {
    return(mean(third %in% edges$labels) > 0.5)
  }
  if (!all(looks_whole(third))) {
    return(FALSE)
  }
  present <- function(nodes) edges$labels[tabulate(nodes, length(edges$labels)) > 0]
  first <- present(edges$from)
  second <- present(edges$to)
  third <- if (is.null(edges$weight)) unique(third) else as_labels(unique(edges$weight))
  overlap <- function(a, b) sum(a %in% b) / length(union(a, b))
  if (length(third) < 2 || overlap(second, third) < 1 / 3) {
    return(FALSE)
  }
  layered <- max(lengths(body)) > 3 && length(first) <= length(third)
  layered || (length(third) >= 5 && overlap(first, second) < overlap(second, third) / 2)
}

# Labels stay as typed, but a stray word among numbers or two spellings of one are worth a note.
note_odd_labels <- function(edges, reading) {
  labels <- edges$labels
  whole <- looks_whole(labels)
  words <- which(!whole)
  if (length(words) > 0 && length(words) <= min(10, sum(whole) - 1)) {
    line <- edges$line[match(TRUE, edges$from == words[1] | edges$to == words[1])]
    add_note(
      reading, "Most labels are numbers, but kept ", toString(in_quotes(labels[words])),
      " as typed (first on line ", line, ")."
    )
  }
  alike <- sub("^ *(?:0*([0-9]+)(?:[.]0*)?|(.*?)[.]?) *$", "\\1\\2", tolower(labels), perl = TRUE)
  # macOS stores an accent apart from its letter.
  if (any(grepl("[\u0300-\u036f]", labels, perl = TRUE))) {
    alike <- gsub(".[\u0300-\u036f]+|[\u00c0-\u024f]", "?", alike, perl = TRUE)
  }
  twin <- anyDuplicated(alike)
  if (twin > 0) {
    pair <- in_quotes(labels[c(match(alike[twin], alike), twin)])
    add_note(reading, "Kept apart labels that look alike, such as ", pair[1], " and ", pair[2], ".")
  }
}
