# Pajek: a section of vertices, and then sections of edges, arcs, their lists or a matrix.

read_pajek <- function(text, reading) {
  check_unused(reading, c(table_options, "columns"), "Pajek")
  rows <- split_rows(text, new_dialect(comment = "%#"), reading)
  sections <- pajek_sections(rows, reading)
  opening <- sections[[1]]
  line <- rows$line[opening$row]
  n_nodes <- parse_count(row_field(rows, 2, opening$row), line, reading)
  labels <- pajek_labels(rows, opening$rows, n_nodes, reading)
  # A second count is that of the first side of a two-mode network.
  side <- row_field(rows, 3, opening$row)
  side <- if (looks_whole(side)) min(parse_count(side, line, reading), n_nodes) else 0
  parts <- lapply(sections[-1], pajek_edges, rows, n_nodes, side, reading)
  relations <- unique(rows$fields[grepl("^([0-9]+:|:[0-9]+)$", rows$fields) &
    rep(seq_along(rows$width) > max(opening$row, opening$rows), rows$width)])
  if (length(relations) > 1) add_note(reading, "Merged ", length(relations), " relations.")
  joined <- function(field) unlist(lapply(parts, `[[`, field))
  weight <- if (reading$weights && any(joined("weighted"))) joined("weight")
  kinds <- vapply(Filter(function(section) length(section$rows) > 0, sections), `[[`, "", "kind")
  # A matrix shows by its entries whether it is directed, unless it joins two kinds of node.
  one_way <- vapply(sections[-1], function(section) {
    if (section$kind == "matrix" && side == 0) NA else startsWith(section$kind, "arcs")
  }, NA)
  build_read_net(reading, as.integer(joined("from")), as.integer(joined("to")),
    weight, labels, n_nodes,
    one_way = rep(one_way, lengths(lapply(parts, `[[`, "from"))),
    place = on_lines(joined("line")), adjacency = "matrix" %in% kinds && side == 0
  )
}

# The `kind`, heading `row` and further `rows` of each section of the network, vertices first.
pajek_sections <- function(rows, reading) {
  first <- row_field(rows, 1)
  starts <- which(startsWith(first, "*"))
  kinds <- tolower(sub("^[*]([[:alpha:]]*).*", "\\1", first[starts]))
  sections <- Map(function(kind, row, end) {
    list(kind = kind, row = row, rows = row + seq_len(end - row - 1))
  }, kinds, starts, c(starts, length(first) + 1)[-1])
  # A project file goes on to data about the nodes, each part with a `*Vertices` of its own.
  data <- kinds %in% c("partition", "vector", "permutation", "cluster", "hierarchy")
  own <- !data & kinds != "network" & !(kinds == "vertices" & c(FALSE, data)[seq_along(data)])
  if (!identical(which(kinds[own] == "vertices"), 1L)) {
    refuse("A Pajek file must hold one network, opened by {.code *Vertices}.", call = reading$call)
  }
  unname(sections[own])
}

pajek_labels <- function(rows, listed, n_nodes, reading) {
  if (length(listed) == 0) {
    return(NULL)
  }
  check_memory(100 * n_nodes, "Naming these nodes", reading$call)
  place <- on_lines(rows$line[listed])
  index <- parse_indices(row_field(rows, 1, listed), n_nodes, place, reading)
  if (anyDuplicated(index)) {
    refuse("The vertex at {place(anyDuplicated(index))} is listed twice.", call = reading$call)
  }
  names <- replace(character(n_nodes), index, decode_entities(row_field(rows, 2, listed)))
  choose_labels(as.character(seq_len(n_nodes)), list(names), reading)
}

pajek_edges <- function(section, rows, n_nodes, side, reading) {
  listed <- section$rows
  widths <- rows$width[listed]
  line <- rows$line[listed]
  nodes <- function(fields, line) parse_indices(fields, n_nodes, on_lines(line), reading)
  if (section$kind %in% c("edges", "arcs")) {
    # The weight may be left out, also before a word that sets a colour or the like.
    # A row may open with the number of its relation, as in "2: 1 3".
    related <- grepl("^[0-9]+:$", row_field(rows, 1, listed))
    rows$start[listed] <- rows$start[listed] + related
    rows$width[listed] <- widths <- widths - related
    found_weights(reading, "the third number of each edge")
    third <- row_field(rows, 3, listed)
    given <- !is.na(third) & !(widths > 3 & grepl("^[[:alpha:]]{1,2}[12]?$", third) & third != "NA")
    weight <- if (reading$weights) parse_weights(replace(third, !given, "1"), line, reading)
    return(list(
      from = nodes(row_field(rows, 1, listed), line), to = nodes(row_field(rows, 2, listed), line),
      weight = weight, weighted = any(given), line = line
    ))
  }
  if (section$kind %in% c("edgeslist", "arcslist")) {
    from <- rep(nodes(row_field(rows, 1, listed), line), widths - 1)
    line <- rep(line, widths - 1)
    to <- nodes(rows$fields[sequence(widths - 1, rows$start[listed] + 2)], line)
    return(list(from = from, to = to, weight = rep(1, length(to)), line = line))
  }
  shape <- if (side > 0) c(side, n_nodes - side) else c(n_nodes, n_nodes)
  if (section$kind != "matrix" || sum(widths) != prod(shape)) {
    refuse(
      "Line {rows$line[section$row]} must open edges, arcs, their lists, or a matrix of
       {shape[1]} by {shape[2]}.",
      call = reading$call
    )
  }
  edges <- dense_edges(
    rep(seq_len(shape[1]), each = shape[2]), rep(side + seq_len(shape[2]), shape[1]),
    rows$fields[sequence(widths, rows$start[listed] + 1)], rep(line, widths), reading
  )
  c(edges, weighted = !all(edges$weight %in% 1))
}
