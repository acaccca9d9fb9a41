# What the formats share that declare nodes and edges with attributes: GML, XML and JSON.

# Whether each edge is directed, by its own mark or else by the `default`, of one or of each.
edge_flags <- function(marks, default) {
  own <- look_up_ways(marks, c(word_ways, flag_ways)) == 1
  if (all(is.na(own))) default else ifelse(is.na(own), default, own)
}

on_edges <- function(ends) {
  function(i) paste0("edge ", i, " (", ends[[1]][i], " -- ", ends[[2]][i], ")")
}

markup_weights <- function(values, place, reading) {
  if (reading$rules$invalid_weights == "error") as_weights(values, place, reading$call)
  weight <- parse_exactly(trimws(replace(values, grepl(",", values, fixed = TRUE), NA)))
  # C and Java write exact doubles in hexadecimal.
  hexadecimal <- grepl("^\\s*[-+]?0[xX]", values)
  replace(weight, hexadecimal, suppressWarnings(as.double(values[hexadecimal])))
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
  key <- c(asked, attributes[match_weight(attributes)])[1]
  if (!reading$weights) {
    return(NULL)
  }
  if (is.na(key)) {
    add_note(reading, note_no_weight(attributes))
    return(NULL)
  }
  if (is.null(asked)) found_weights(reading, paste("the edges'", in_quotes(key)))
  key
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
