# The formats in XML: GraphML and GEXF.

read_xml_graph <- function(text, reading) {
  check_unused(reading, c(table_options, "decimal"), "GraphML or GEXF")
  check_text_size(length(text), reading, growth = 30)
  document <- parse_xml(text, reading)
  root <- xml2::xml_name(document)
  foreign <- c(graph = "XGMML", gxl = "GXL", html = "a web page", RDF = "RDF", svg = "SVG")[root]
  if (!is.na(foreign)) refuse_foreign(foreign[[1]], reading)
  graphs <- find_elements(document, "/*/*[local-name() = 'graph']")
  if (!root %in% c("graphml", "gexf") || length(graphs) != 1) {
    refuse(
      "The file must be GraphML or GEXF with one graph, and is {.val {root}} with
       {length(graphs)}.",
      call = reading$call
    )
  }
  read <- if (root == "gexf") read_gexf else read_graphml
  read(document, graphs, reading)
}

read_graphml <- function(document, graphs, reading) {
  if (length(find_elements(document, graph_elements("hyperedge"))) > 0) {
    refuse("The file has hyperedges. Replace each with edges between pairs.", call = reading$call)
  }
  nodes <- graphml_elements(document, "node")
  edges <- graphml_elements(document, "edge")
  ids <- xml2::xml_attr(nodes$elements, "id")
  named <- lapply(c("source", "target"), xml2::xml_attr, x = edges$elements)
  place <- on_edges(named)
  ends <- match_declared(ids, named, function(i) paste("node", i), place, reading)
  key <- weight_attribute(edges$names, reading)
  weight <- if (!is.null(key)) markup_weights(graphml_data(edges, key), place, reading)
  labels <- choose_labels(ids, lapply(c("name", "label"), graphml_data, group = nodes), reading)
  build_read_net(reading, ends[[1]], ends[[2]], weight, labels,
    one_way = graphml_direction(document, graphs, edges$elements), place = place
  )
}

# A graph inside a node has a default of its own.
graphml_direction <- function(document, graph, edges) {
  default <- edge_flags(xml2::xml_attr(graph, "edgedefault"), NA)
  if (length(find_elements(document, "/descendant::*[local-name() = 'graph']")) > 1) {
    nearest <- "string(ancestor::*[@edgedefault][1]/@edgedefault)"
    default <- edge_flags(xml2::xml_find_chr(edges, nearest, ns = character()), default)
  }
  edge_flags(xml2::xml_attr(edges, "directed"), default)
}

read_gexf <- function(document, graph, reading) {
  find <- function(...) {
    steps <- paste0("*[local-name() = '", c(...), "']", collapse = "/")
    find_elements(document, paste0("/descendant::", steps))
  }
  nodes <- find("nodes", "node")
  edges <- find("edges", "edge")
  ids <- xml2::xml_attr(nodes, "id")
  named <- lapply(c("source", "target"), xml2::xml_attr, x = edges)
  place <- on_edges(named)
  ends <- match_declared(ids, named, function(i) paste("node", i), place, reading)
  declared <- find("attributes", "attribute")
  declared <- declared[xml2::xml_find_lgl(declared, "../@class = 'edge'", ns = character())]
  weight <- gexf_weights(edges, declared, place, reading)
  if (xml2::xml_attr(graph, "mode") %in% "dynamic") add_note(reading, "Ignored the graph's times.")
  default <- edge_flags(xml2::xml_attr(graph, "defaultedgetype"), FALSE)
  build_read_net(reading, ends[[1]], ends[[2]], weight,
    choose_labels(ids, list(xml2::xml_attr(nodes, "label")), reading),
    one_way = edge_flags(xml2::xml_attr(edges, "type"), default), place = place
  )
}

# A weight is the edge's own, which is 1 if omitted, or one of the `declared` attributes.
gexf_weights <- function(edges, declared, place, reading) {
  own <- xml2::xml_attr(edges, "weight")
  titles <- xml2::xml_attr(declared, "title", default = "")
  key <- weight_attribute(unique(c(if (!all(is.na(own))) "weight", titles)), reading)
  if (is.null(key)) {
    return(NULL)
  }
  values <- if (key == "weight") own else rep(NA_character_, length(edges))
  attribute <- declared[titles == key & (key == "weight" | !duplicated(titles))]
  if (length(attribute) > 0) {
    id <- gsub("'", "", xml2::xml_attr(attribute, "id")[1], fixed = TRUE)
    path <- sprintf("*/*[local-name() = 'attvalue'][@for = '%1$s' or @id = '%1$s']", id)
    varying <- match(TRUE, xml2::xml_find_num(edges, sprintf("count(%s)", path), character()) > 1)
    if (!is.na(varying)) {
      refuse("The weight of {place(varying)} changes with time. Set {.code weights = FALSE}.",
        call = reading$call
      )
    }
    given <- xml2::xml_attr(xml2::xml_find_first(edges, path, ns = character()), "value")
    default <- xml2::xml_text(find_elements(attribute, "*[local-name() = 'default']"))
    values <- ifelse(is.na(given), replace(values, is.na(values), default[1]), given)
  }
  markup_weights(replace(values, is.na(values) & key == "weight", "1"), place, reading)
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
  own <- xml2::xml_attr(keys, "for", default = "all") %in% c(kind, "all")
  # Some programs declare the weight for nodes, and then give it to edges.
  ids <- xml2::xml_attr(keys, "id")
  stray <- !own & !ids %in% ids[own]
  if (kind == "edge" && any(stray)) {
    used <- find_elements(document, paste0(graph_elements(kind), "/*[local-name() = 'data']/@key"))
    own <- own | (stray & ids %in% xml2::xml_text(used))
  }
  keys <- keys[own]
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
