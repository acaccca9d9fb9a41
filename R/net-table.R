# Networks from data frames with a row for each edge or contact.

table_net <- function(x, weights, columns, rules, coupling, call) {
  chosen <- choose_columns(profile_frame(x), columns, weights, rules, call)
  chosen <- direct_columns(chosen, rlang::names2(x), columns, rules)
  if (is.null(columns)) check_no_header_row(x, call)
  place <- function(i) paste("row", i)
  ids <- function(role) check_ids(x[[chosen[[role]]]], names(x)[chosen[[role]]], call)
  nodes <- index_nodes(ids("from"), ids("to"))
  layer <- if (!is.na(chosen$layer)) ids("layer")
  if (!is.null(layer)) layer[is_blank(as_labels(layer))] <- NA
  for (role in if (rules$missing_ids == "error") c("from", "to", "layer")) {
    found <- if (role == "layer") layer else nodes[[role]]
    if (!anyNA(found)) next
    name <- in_quotes(rlang::names2(x)[chosen[[role]]])
    row <- match(TRUE, is.na(found))
    refuse_missing_id(paste0("Column ", name, " has no id at ", place(row), "."), call)
  }
  if (anyNA(layer)) nodes$from[is.na(layer)] <- NA
  weight <- if (!is.na(chosen$weight)) as_weights(x[[chosen$weight]], place, call)
  marks <- function() as_labels(x[[chosen$ways$column]])
  nodes <- follow_ways(nodes, chosen$ways, marks, rules, place, call)
  twins <- if (!nodes$numbered) note_twin_labels(nodes$labels)
  notes <- c(chosen$notes, chosen$direction_note, twins)
  build_any_net(nodes$from, nodes$to, weight, nodes$labels, length(nodes$labels),
    layer = layer, coupling = coupling, times = lapply(chosen$times, \(column) x[[column]]),
    rules = rules, place = place, notes = notes, call = call,
    one_way = nodes$one_way, pointed = chosen$pointed,
    weight_note = note_unless_obvious(chosen$weight_name)
  )
}

# Whoever has called a column or an attribute "weight" in R knows that it is one.
note_unless_obvious <- function(name) {
  if (!is.null(name) && name != "weight") note_weight(in_quotes(name))
}

profile_frame <- function(x) {
  rows <- sample_rows(nrow(x))
  values <- lapply(utils::head(unclass(x), most_judged_columns), function(column) {
    plain <- (is.atomic(column) || inherits(column, "POSIXlt")) && NCOL(column) == 1
    text <- if (plain) as_labels(column[rows]) else rep(NA_character_, length(rows))
    iconv(text, "UTF-8", "UTF-8", sub = "byte")
  })
  times <- c("Date", "POSIXt", "hms", "ITime", "times", "yearmon", "yearqtr")
  profile_columns(rlang::names2(x), values, length(rows) == nrow(x),
    numeric = vapply(x, is.numeric, NA), dated = vapply(x, inherits, NA, times)
  )
}

# `read.table()` takes a header for a row unless it is told.
check_no_header_row <- function(x, call) {
  if (nrow(x) < 2 || any(nzchar(given_names(names(x))))) {
    return(invisible())
  }
  text <- Filter(function(column) is.character(column) || is.factor(column), x)
  first <- vapply(text, function(column) as.character(column[1]), "")
  if (names_ends(first) && all(vapply(text, function(column) !column[1] %in% column[-1], NA))) {
    refuse(c(
      "The first row, {.val {unname(first)}}, looks like the names of the columns.",
      i = "Read the table with {.code header = TRUE}, or give {.arg columns} if it is an edge."
    ), call = call)
  }
}

check_ids <- function(ids, column, call) {
  if (!is.atomic(ids) || NCOL(ids) != 1) {
    refuse("Column {.field {column}} must hold ids, not {describe_value(ids)}.", call = call)
  }
  ids
}

# Numbers are often stored as text or as factors.
as_weights <- function(values, place, call) {
  if (is.factor(values)) values <- as.character(values)
  if (!typeof(values) %in% c("double", "integer", "logical", "character") || NCOL(values) != 1) {
    refuse("Weights must be numbers, not {describe_value(values)}.", call = call)
  }
  weight <- suppressWarnings(as.double(values))
  if (is.character(values) && anyNA(weight)) {
    text <- which(is.na(weight) & !trimws(values) %in% c(NA, "", "NA", "NaN", "nan"))
    if (length(text) > 0) {
      refuse(c(
        "The weight at {place(text[1])} is {.val {values[text[1]]}}, which is not a number.",
        i = "Mend it, or ignore all weights with {.code weights = FALSE}."
      ), call = call)
    }
  }
  weight
}
