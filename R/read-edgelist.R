# Tables with a row for each edge.

read_edgelist <- function(text, dialect, top, reading) {
  header <- edgelist_header(top, dialect, reading)
  body <- if (header$in_rows) top$cells[-1] else top$cells
  if (length(body) == 0) refuse_no_rows("a header, but no edges", reading)
  dialect$skip <- if (header$in_rows) last_line(top, 1) else max(dialect$skip, header$line)
  width <- max(lengths(body), length(header$names))
  if (width < 2) {
    refuse(c(
      "Line {top$line[1]} has one field, {in_quotes(top$cells[[1]][1])}, and an edge needs two.",
      i = "Give the separator in {.arg sep}, or the {.arg format}."
    ), call = reading$call)
  }
  if (all(width == 3, is.null(reading$rules$timing), cell_column(body, 2) %in% names(arrow_ways))) {
    reading$columns <- reading$columns %||% c(from = 1, to = 3)
  }
  konect <- konect_header(dialect)
  chosen <- dictionary_columns(text, body, reading) %||% konect_columns(konect, width, reading) %||%
    edgelist_columns(text, dialect, header$names, body, width, reading)
  chosen <- direct_columns(chosen, header$names, reading$columns, reading$rules)
  add_note(reading, chosen$direction_note)
  edges <- scan_edges(text, dialect, chosen, reading)
  check_row_widths(edges, header$names, dialect, reading, body)
  check_comments(edges, edges$numbered, unique(lengths(body)), reading)
  if (is.null(header$names) && is.null(konect)) {
    check_headless(edges, body, chosen, dialect, reading)
  }
  if (header$in_rows) check_repeated_header(edges, header$names[c(chosen$from, chosen$to)], reading)
  if (!edges$numbered) {
    edges$labels <- unguard_formulas(edges$labels)
    note_odd_labels(edges, reading)
  }
  if (!is.null(konect)) edges <- apply_konect(edges, konect, reading)
  edges <- select_layers(add_listed_nodes(edges, dialect, reading), reading)
  snap <- snap_direction(dialect)
  if (isFALSE(snap)) edges$one_way <- FALSE
  place <- on_lines(edges$line)
  scan <- function(column, ...) scan_column(text, dialect, chosen, column, edges$line, reading, ...)
  marks <- function() as.character(scan(chosen$ways$column))
  edges <- follow_ways(edges, chosen$ways, marks, reading$rules, place, reading$call)
  build_read_net(reading, edges$from, edges$to, edges$weight, edges$labels,
    edges$n_nodes %||% length(edges$labels), edges$layer, edges$numbered,
    one_way = edges$one_way, pointed = any(chosen$pointed, isTRUE(snap)), place = place,
    times = lapply(chosen$times, \(column) scan(column, numbers = !column %in% chosen$texts))
  )
}

# Whether SNAP's opening comment calls the network directed; NA if there is none. TRUE is only a
# hint, since SNAP says so of undirected networks that list each edge both ways.
snap_direction <- function(dialect) {
  pattern <- "^#\\s*(un)?directed graph\\s*([:(]|$)"
  said <- grep(pattern, dialect$opening$text, ignore.case = TRUE, value = TRUE)
  if (length(said) == 0) NA else !grepl("^#\\s*un", said[1], ignore.case = TRUE)
}

# What a further column has on each of these lines: a factor, scanned as layers are, or times that
# are `numbers`, scanned as weights are.
scan_column <- function(text, dialect, chosen, column, line, reading, numbers = FALSE) {
  reading <- rlang::env_clone(reading)
  reading$rules$missing_ids <- "drop"
  columns <- replace(chosen[c("from", "to")], if (numbers) "weight" else "layer", column)
  scan <- scan_edges(text, dialect, columns, reading, of_times = TRUE)
  values <- scan$weight %||% structure(scan$layer, levels = scan$layers, class = "factor")
  if (identical(line, scan$line)) values else values[match(line, scan$line)]
}

# What `write_net()` wrote leaves nothing to guess.
read_own_edgelist <- function(text, reading) {
  dialect <- new_dialect()
  weighted <- reading$weights && split_rows(text, dialect, reading, sample = 1)$width > 2
  edges <- scan_edges(text, dialect, list(from = 1, to = 2, weight = if (weighted) 3), reading)
  check_row_widths(edges, NULL, dialect, reading)
  found_weights(reading, "the third column")
  labels <- if (edges$numbered) edges$labels else unguard_formulas(edges$labels)
  mark <- paste0(directed_edgelist_mark, "\n")
  build_read_net(reading, edges$from, edges$to, edges$weight, labels,
    numbered = edges$numbered, place = on_lines(edges$line),
    one_way = has_bytes(text, mark, max(0, length(text) - nchar(mark)))
  )
}

# `chosen` has the columns of `choose_columns()`, and may have the `key` of a dictionary's weight.
scan_edges <- function(text, dialect, chosen, reading, of_times = FALSE) {
  columns <- vapply(column_roles, function(role) as.integer(chosen[[role]] %||% NA), 0L)
  edges <- call_core(core_scan_edges(
    text, dialect, replace(columns, is.na(columns), 0L), chosen$key %||% "",
    reading$rules$missing_ids == "drop", number_style(reading, dialect$sep, of_times)
  ), reading$call)
  if (is.na(columns["weight"])) edges["weight"] <- list(NULL)
  if (anyNA(edges$layer)) edges$from[is.na(edges$layer)] <- NA
  edges
}

edgelist_columns <- function(text, dialect, names, body, width, reading) {
  header <- c(names, character(width - length(names)))
  judged <- min(width, most_judged_columns)
  # Rows of many lengths have no columns to judge, and `check_row_widths()` will say so.
  widths <- unique(lengths(body))
  if (all(is.null(names), dialect$sep == " ", min(widths) < 3, length(widths) > 2)) judged <- 2
  settled <- width == 2 || all(width == 3, names_ends(header), !is.na(match_weight(header)))
  values <- if (settled) {
    lapply(seq_len(judged), cell_column, cells = body)
  } else {
    core_sample_columns(text, dialect, judged)
  }
  table <- profile_columns(header, values, whole_table = length(values[[1]]) < 5000)
  chosen <- choose_columns(table, reading$columns, reading$weights, reading$rules, reading$call)
  chosen$texts <- which(vapply(table, function(column) {
    any(column$dated, !column$numeric, grepl("^0\\d{3}(\\d\\d)?$", column$ids, useBytes = TRUE))
  }, NA))
  add_note(reading, chosen$notes)
  if (!is.null(chosen$weight_name)) found_weights(reading, in_quotes(chosen$weight_name))
  chosen
}

# NULL unless the rows end in NetworkX's dictionaries.
dictionary_columns <- function(text, body, reading) {
  dictionaries <- cell_column(body, 3)
  if (!all(grepl("^[{].*[}]$", dictionaries)) || !is.null(reading$rules$timing)) {
    return(NULL)
  }
  keys <- unlist(regmatches(dictionaries, gregexpr("[^'\"]+(?=['\"]:)", dictionaries, perl = TRUE)))
  # The first weight may lie below the rows at hand.
  if (length(grepRaw("'weight':", text, fixed = TRUE)) > 0) keys <- c(keys, "weight")
  key <- weight_attribute(unique(keys), reading)
  list(from = 1, to = 2, weight = if (!is.null(key)) 3, key = key)
}

select_layers <- function(edges, reading) {
  if (length(edges$layers) == 0 && !is.null(reading$layer)) {
    refuse("To pick a {.arg layer}, give its column in {.arg columns}.", call = reading$call)
  }
  wanted <- if (is.null(reading$layer)) edges$layers else unique(as_labels(reading$layer))
  absent <- setdiff(wanted, edges$layers)
  if (length(absent) > 0) {
    refuse(
      "There is no {.arg layer} {.val {absent[1]}}. The file has {.val {edges$layers}}.",
      call = reading$call
    )
  }
  if (length(wanted) < length(edges$layers)) {
    edges <- keep_rows(edges, edges$layer %in% match(wanted, edges$layers))
  }
  layers <- index_nodes(wanted, character())$labels
  edges["layer"] <- list(if (length(layers) > 0) factor(edges$layers, layers)[edges$layer])
  edges
}

keep_rows <- function(edges, kept) {
  each <- c("from", "to", "weight", "layer", "line")
  edges[each] <- lapply(edges[each], function(values) if (length(values) > 0) values[kept])
  edges
}
