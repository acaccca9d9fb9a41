# Signs, in a scanned edge list, that the file means something other than what was read.

# A row with more fields than the rest may have a separator inside a label or a number.
check_row_widths <- function(edges, names, dialect, reading, body = list()) {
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
    listed <- all(is.null(names), could_be_adjlist(body))
    refuse(c(
      fault,
      i = "Quote any field that holds the separator, or give {.arg sep}.",
      i = "Give {.arg skip} to pass over a title, or {.arg columns} to ignore extra fields.",
      i = if (listed) "If each row is a node and all its neighbours, set
                       {.code format = \"adjlist\"}."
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
check_headless <- function(edges, body, chosen, dialect, reading) {
  opened <- grepl("^[[(][^])]*$", cell_column(body, 1))
  if (all(opened) && all(grepl("[])]$", vapply(body, toString, "")))) {
    refuse("The rows are in brackets, as Python prints pairs. Remove them.", call = reading$call)
  }
  if (is.null(reading$header) && length(edges$from) > 1 && !anyNA(c(edges$from[1], edges$to[1]))) {
    others <- body[[1]][-c(chosen$from, chosen$to)]
    if (edges$numbered) check_size_row(edges, reading) else check_first_row(edges, others, reading)
  }
  guessed <- is.null(reading$columns) && isTRUE(chosen$weight == 3)
  if (guessed) check_split_weight(body, dialect, reading)
}

check_split_weight <- function(body, dialect, reading) {
  split_number <- all(
    dialect$sep == ",", lengths(body) == 4, looks_whole(cell_column(body, 3)),
    grepl("^[0-9]{1,6}$", cell_column(body, 4))
  )
  if (split_number) {
    refuse(c(
      "Columns 3 and 4 could be two numbers, or one weight with a decimal comma.",
      i = "Quote such weights, or set {.code weights = FALSE}. If column 3 is the weight, give
           {.code columns = c(from = 1, to = 2, weight = 3)}."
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
# `others` are the first row's fields beside its ends.
check_first_row <- function(edges, others, reading) {
  degree <- tabulate(edges$from, length(edges$labels)) + tabulate(edges$to, length(edges$labels))
  ends <- c(edges$from[1], edges$to[1])
  # pandas numbers the columns that have no names.
  valued <- !identical(edges$labels[ends], c("0", "1")) &&
    any(looks_numeric(others) | looks_dated(others))
  shapes <- label_shape(utils::head(edges$labels[-ends], 1000))
  if (any(degree[ends] > 1, valued, all(label_shape(edges$labels[ends]) %in% shapes))) {
    return(invisible())
  }
  row <- paste0("ine ", edges$line[1], ", ", in_quotes(paste(edges$labels[ends], collapse = " ")))
  if (mean(degree[edges$from[-1]] %in% 1 & degree[edges$to[-1]] %in% 1) < 0.1) {
    refuse(c(
      "L{row}, could be a header, or an edge whose nodes appear nowhere else.",
      i = "Set {.code header = TRUE} or {.code header = FALSE}."
    ), call = reading$call)
  }
  add_note(reading, "Took l", row, ", as an edge (`header = TRUE` passes over it).")
}

# Labels stay as typed, but a stray word among numbers or a sign for "missing" is worth a note.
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
  } else {
    unknown <- intersect(c("NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "?"), labels)
    if (length(unknown) > 0) {
      add_note(reading, "Kept ", in_quotes(unknown[1]), " as a node. If it marks a missing id, ",
        "leave it blank and set `missing_ids = \"drop\"`."
      )
    }
  }
}
