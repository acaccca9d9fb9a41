# Formats that declare nodes and edges with attributes: GML and GraphML.

read_gml <- function(text, reading) {
  check_unused(reading, table_options, "GML")
  candidates <- unique(c(asked_weight(reading), "weight", "value"))
  graph <- call_core(
    core_scan_gml(text, c("id", "name", "label"), c("source", "target", candidates)), reading$call
  )
  nodes <- graph$nodes$values
  edges <- graph$edges$values
  values <- rlang::set_names(edges[-(1:2)], candidates)
  key <- weight_attribute(candidates[!vapply(values, function(x) all(is.na(x)), NA)], reading)
  weight <- if (!is.null(key)) parse_weights(values[[key]], graph$edges$line, reading)
  place <- on_lines(graph$edges$line)
  ends <- match_declared(nodes[[1]], edges[1:2], on_lines(graph$nodes$line), place, reading)
  labels <- choose_labels(nodes[[1]], lapply(nodes[-1], decode_entities), reading)
  build_read_net(reading, ends[[1]], ends[[2]], weight, labels,
    directed = graph$directed, place = place
  )
}

read_graphml <- function(text, reading) {
  check_unused(reading, c(table_options, "decimal"), "GraphML")
  check_text_size(length(text), reading, growth = 30)
  document <- parse_xml(text, reading)
  root <- xml2::xml_name(document)
  graphs <- find_elements(document, "/*/*[local-name() = 'graph']")
  if (root != "graphml" || length(graphs) != 1) {
    refuse(
      "The file must be GraphML with one graph, and is {.val {root}} with {length(graphs)}.",
      call = reading$call
    )
  }
  if (length(find_elements(document, graph_elements("hyperedge"))) > 0) {
    refuse("The file has hyperedges. Replace each with edges between pairs.", call = reading$call)
  }
  nodes <- graphml_elements(document, "node")
  edges <- graphml_elements(document, "edge")
  ids <- xml2::xml_attr(nodes$elements, "id")
  named <- lapply(c("source", "target"), xml2::xml_attr, x = edges$elements)
  place <- function(i) paste0("edge ", i, " (", named[[1]][i], " -- ", named[[2]][i], ")")
  ends <- match_declared(ids, named, function(i) paste("node", i), place, reading)
  key <- weight_attribute(edges$names, reading)
  weight <- if (!is.null(key)) graphml_weights(graphml_data(edges, key), place, reading)
  labels <- choose_labels(ids, lapply(c("name", "label"), graphml_data, group = nodes), reading)
  directed <- xml2::xml_attr(graphs, "edgedefault") %in% "directed" ||
    length(find_elements(document, paste0(graph_elements("edge"), "[@directed = 'true']"))) > 0
  build_read_net(reading, ends[[1]], ends[[2]], weight, labels, directed = directed, place = place)
}

# Entities can expand without bound or name other files, and no network needs its own.
parse_xml <- function(text, reading) {
  if (length(grepRaw("<!ENTITY", text, fixed = TRUE)) > 0) {
    refuse("The file declares XML entities, which are not read. Remove them.", call = reading$call)
  }
  start <- grepRaw("[^ \t\r\n]", utils::head(text, 1000))
  if (isTRUE(start > 1)) text <- utils::tail(text, 1 - start)
  # The text is UTF-8 by now, whatever it declares. Warnings are about namespaces.
  attempt_reading(
    suppressWarnings(xml2::read_xml(text, encoding = "UTF-8", options = c("NONET", "IGNORE_ENC"))),
    "is not well-formed XML", reading
  )
}

find_elements <- function(document, path) xml2::xml_find_all(document, path, ns = character())

# Names are matched without their namespace, which files give in every way.
graph_elements <- function(kind) {
  sprintf("/descendant::*[local-name() = '%s'][local-name(..) = 'graph']", kind)
}

# All nodes or all edges, with the `keys` that they may have and the `names` of those.
graphml_elements <- function(document, kind) {
  keys <- find_elements(document, "/*/*[local-name() = 'key']")
  keys <- keys[xml2::xml_attr(keys, "for", default = "all") %in% c(kind, "all")]
  names <- xml2::xml_attr(keys, "attr.name")
  names[is.na(names)] <- xml2::xml_attr(keys, "id", default = "")[is.na(names)]
  elements <- find_elements(document, graph_elements(kind))
  list(document = document, kind = kind, elements = elements, keys = keys, names = names)
}

# Each element's value of an attribute, or NA. NetworkX gives one attribute a key for each type.
graphml_data <- function(group, name) {
  keys <- group$keys[tolower(group$names) == tolower(name)]
  if (length(keys) == 0) {
    return(rep(NA_character_, length(group$elements)))
  }
  ids <- gsub("'", "", xml2::xml_attr(keys, "id"), fixed = TRUE)
  any_key <- paste0("@key = '", ids, "'", collapse = " or ")
  data <- sprintf("*[local-name() = 'data'][%s][1]", any_key)
  # One query of the whole document is far quicker than one for each element.
  found <- find_elements(group$document, paste0(graph_elements(group$kind), "/", data))
  if (length(found) != length(group$elements)) {
    found <- xml2::xml_find_first(group$elements, data, ns = character())
  }
  values <- xml2::xml_text(found)
  default <- xml2::xml_text(find_elements(keys, "*[local-name() = 'default']"))
  replace(values, is.na(values), default[1])
}

graphml_weights <- function(values, place, reading) {
  if (reading$invalid_weights == "error") as_weights(values, place, reading$call)
  parse_exactly(trimws(replace(values, grepl(",", values, fixed = TRUE), NA)))
}

asked_weight <- function(reading) {
  asked <- reading$columns
  if (!is.null(asked) && !(identical(names(asked), "weight") && rlang::is_string(asked[[1]]))) {
    refuse(
      "For this file, {.arg columns} can only name an attribute: {.code c(weight = \"minutes\")}.",
      call = reading$call
    )
  }
  asked[[1]]
}

# Which of the edges' attributes is the weight; NULL if none.
weight_attribute <- function(attributes, reading) {
  asked <- asked_weight(reading)
  if (!is.null(asked) && !asked %in% attributes) {
    refuse("{.arg columns} asks for {.val {asked}}, which no edge has.", call = reading$call)
  }
  found <- c(asked, attributes[stats::na.omit(match(c("weight", "value"), tolower(attributes)))])
  if (reading$weights && length(found) == 0 && length(attributes) > 0) {
    add_note(
      reading, "Took no weight from the edges' ", toString(in_quotes(attributes), width = 80),
      " (`columns = c(weight = ...)` picks one)."
    )
  }
  if (reading$weights && length(found) > 0) found[1]
}

# The positions in `ids` of the two `ends`.
match_declared <- function(ids, ends, node_place, edge_place, reading) {
  bad <- match(TRUE, is.na(ids) | duplicated(ids))
  if (!is.na(bad)) {
    refuse("The id at {node_place(bad)} is missing or taken. Give each node its own.",
      call = reading$call
    )
  }
  lapply(ends, function(end) {
    index <- match(end, ids)
    bad <- match(NA, index)
    if (!is.na(bad)) {
      fault <- if (is.na(end[bad])) "missing" else paste0(in_quotes(end[bad]), ", which is no node")
      refuse(c("An end of the edge at {edge_place(bad)} is {fault}.", i = "Mend it or declare it."),
        envir = rlang::env(fault = fault), call = reading$call
      )
    }
    index
  })
}

# The first set of names that tells the nodes apart, with ids for the nodes that it omits.
choose_labels <- function(ids, candidates, reading) {
  twice <- NULL
  for (labels in candidates) {
    absent <- is.na(labels) | !nzchar(labels)
    if (all(absent)) next
    labels[absent] <- ids[absent]
    if (!anyDuplicated(labels)) {
      return(labels)
    }
    twice <- labels[anyDuplicated(labels)]
  }
  if (!is.null(twice)) {
    add_note(reading, "Labelled the nodes by their ids, as two are named ", in_quotes(twice), ".")
  }
  ids
}

# GML and Pajek write awkward characters as "&quot;" or "&#233;".
decode_entities <- function(text) {
  coded <- which(grepl("&", text, fixed = TRUE))
  found <- gregexpr("&(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[a-zA-Z]{2,6}[0-9]{0,2});", text[coded])
  regmatches(text[coded], found) <- lapply(regmatches(text[coded], found), function(entities) {
    name <- substr(entities, 2, nchar(entities) - 1)
    point <- named_entities()[name]
    numbered <- startsWith(name, "#")
    point[numbered] <- as.double(chartr("#", "0", name[numbered]))
    point[point %in% 0 | point > 0x10ffff] <- NA
    decoded <- intToUtf8(point, multiple = TRUE)
    ifelse(is.na(decoded), entities, decoded)
  })
  text
}

# Those of XML, and the letters of Latin-1 in the order of their codes.
named_entities <- function() {
  upper <- c(
    "Agrave", "Aacute", "Acirc", "Atilde", "Auml", "Aring", "AElig", "Ccedil", "Egrave", "Eacute",
    "Ecirc", "Euml", "Igrave", "Iacute", "Icirc", "Iuml", "ETH", "Ntilde", "Ograve", "Oacute",
    "Ocirc", "Otilde", "Ouml", "times", "Oslash", "Ugrave", "Uacute", "Ucirc", "Uuml", "Yacute",
    "THORN", "szlig"
  )
  lower <- replace(tolower(upper), c(24, 32), c("divide", "yuml"))
  c(quot = 34, amp = 38, apos = 39, lt = 60, gt = 62, rlang::set_names(192:255, c(upper, lower)))
}
