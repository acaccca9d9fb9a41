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
  if (all(width == 3, cell_column(body, 2) %in% c("-", "--", "->", "-->", "<->"))) {
    reading$columns <- reading$columns %||% c(from = 1, to = 3)
  }
  chosen <- dictionary_columns(text, body, reading) %||%
    edgelist_columns(header$names, body, width, reading)
  edges <- scan_edges(text, dialect, chosen, reading)
  check_row_widths(edges, header$names, dialect, reading)
  check_comments(edges, edges$numbered, unique(lengths(body)), reading)
  konect <- konect_kind(dialect)
  if (is.null(header$names) && is.na(konect)) check_headless(edges, body, dialect, reading)
  if (header$in_rows) check_repeated_header(edges, header$names[c(chosen$from, chosen$to)], reading)
  if (!edges$numbered) edges$labels <- unguard_formulas(edges$labels)
  if (!edges$numbered) note_odd_labels(edges, reading)
  if (!is.na(konect)) edges <- apply_konect(edges, konect, dialect, reading)
  edges <- select_layers(edges, reading)
  build_read_net(reading, edges$from, edges$to, edges$weight, edges$labels,
    layer = edges$layer, directed = identical(konect, "asym"), place = on_lines(edges$line)
  )
}

# `chosen` has the columns of `choose_columns()`, and may have the `key` of a dictionary's weight.
scan_edges <- function(text, dialect, chosen, reading) {
  columns <- vapply(column_roles, function(role) as.integer(chosen[[role]] %||% NA), 0L)
  edges <- call_core(core_scan_edges(
    text, dialect, replace(columns, is.na(columns), 0L), chosen$key %||% "",
    number_style(reading, dialect$sep)
  ), reading$call)
  if (is.na(columns["weight"])) edges["weight"] <- list(NULL)
  edges
}

edgelist_columns <- function(names, body, width, reading) {
  header <- c(names, character(width - length(names)))
  # Unnamed columns in front are row names or margins.
  filled <- vapply(seq_len(min(width, 50)), function(k) any(nzchar(cell_column(body, k))), NA)
  margin <- match(TRUE, if (is.null(names)) filled else nzchar(header), nomatch = 1) - 1
  if (!is.null(reading$columns) || width - margin < 2) margin <- 0
  kept <- seq(margin + 1, width)
  known <- if (is.null(reading$columns) && names_ends(header, weak = TRUE)) {
    ifelse(plain_names(header) %in% unlist(end_names), plain_names(header), header)
  }
  chosen <- choose_columns(
    (known %||% header)[kept], numeric_columns(body, width)[kept], reading$columns, reading$weights,
    reading$call
  )
  add_note(reading, chosen$notes)
  chosen <- lapply(chosen[column_roles], `+`, margin)
  if (is.null(reading$columns)) note_column_guess(chosen, header, kept, !is.null(known), reading)
  chosen
}

note_column_guess <- function(chosen, header, kept, ends_named, reading) {
  unused <- setdiff(kept, unlist(chosen))
  sure <- ends_named && (!is.na(chosen$weight) || !reading$weights)
  if (length(unused) == 0 || sure || (!reading$weights && length(kept) == 3)) {
    return(invisible())
  }
  called <- function(k) toString(ifelse(nzchar(header[k]), in_quotes(header[k]), k), width = 80)
  add_note(
    reading, "Took the ends from columns ", called(c(chosen$from, chosen$to)), " and ignored ",
    called(unused), " (`columns` picks others)."
  )
}

# NULL unless the rows end in NetworkX's dictionaries.
dictionary_columns <- function(text, body, reading) {
  dictionaries <- cell_column(body, 3)
  if (!all(grepl("^[{].*[}]$", dictionaries))) {
    return(NULL)
  }
  keys <- unlist(regmatches(dictionaries, gregexpr("[^'\"]+(?=['\"]:)", dictionaries, perl = TRUE)))
  # The first weight may lie below the rows at hand.
  if (length(grepRaw("'weight':", text, fixed = TRUE)) > 0) keys <- c(keys, "weight")
  key <- weight_attribute(unique(keys), reading)
  list(from = 1, to = 2, weight = if (!is.null(key)) 3, key = key)
}

# KONECT opens with "% sym", "% asym" or "% bip", and then perhaps "% edges nodes nodes".
konect_kind <- function(dialect) {
  first <- dialect$opening$text[1]
  if (grepl("^% *(sym|asym|bip)( |$)", first)) sub("^% *([a-z]+).*", "\\1", first) else NA
}

apply_konect <- function(edges, kind, dialect, reading) {
  counts <- dialect$opening$text[2]
  claimed <- if (grepl("^% *[0-9]+ [0-9]+ [0-9]+$", counts)) sub("^% *([0-9]+).*", "\\1", counts)
  if (!is.null(claimed) && as.double(claimed) != length(edges$from)) {
    add_note(reading, "The header claims ", claimed, " edges, but found ", length(edges$from), ".")
  }
  if (kind != "bip") {
    return(edges)
  }
  add_note(reading, "Labelled the two sides apart, as \"left:1\", \"right:1\" and so on.")
  left <- sort(unique(edges$from))
  right <- sort(unique(edges$to))
  edges$labels <- c(paste0("left:", edges$labels[left]), paste0("right:", edges$labels[right]))
  edges$from <- match(edges$from, left)
  edges$to <- match(edges$to, right) + length(left)
  edges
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
    kept <- edges$layer %in% match(wanted, edges$layers)
    each <- c("from", "to", "weight", "layer", "line")
    edges[each] <- lapply(edges[each], `[`, kept)
  }
  layers <- index_nodes(wanted, character())$labels
  edges["layer"] <- list(if (length(layers) > 0) factor(edges$layers, layers)[edges$layer])
  edges
}
