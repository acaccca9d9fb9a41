# How each format quotes or escapes labels, so that they are read back as they were.

# igraph keeps quotes as part of a label, so only a label that would be split or lost gets them.
edgelist_labels <- function(labels) {
  labels <- guard_formulas(labels)
  unsafe <- "\\s|\u00a0|\ufeff|^\"|^```|^[-=+|:,;]*(---|===)[-=+|:,;]*$"
  quote_fields(labels, grepl(unsafe, labels, perl = TRUE))
}

# igraph decodes no entity in Pajek and few in GML, so only what cannot stand as it is becomes one.
entity_start <- "&(?=#?\\w+;)"

pajek_written_labels <- function(labels) {
  encode_entities(labels, paste0(entity_start, "|[\"\r\n]|\\\\\\z"))
}

gml_labels <- function(labels) encode_entities(labels, paste0(entity_start, "|[\"\r\n]"))

sheet_labels <- function(net) quote_fields(guard_formulas(node_labels(net)))

# Quotes go round a label that would be split or trimmed, or whose line would not be read as a row.
spaced_labels <- function(labels) {
  split <- "[\\s\",;|]|\u00a0|\ufeff"
  no_row <- "^[-=#%'{<*[]|---|^```|^//$|^sep=$"
  quote_fields(labels, grepl(paste0(split, "|", no_row), labels, perl = TRUE))
}

quote_fields <- function(text, needed = TRUE) {
  replace(text, needed, paste0("\"", gsub("\"", "\"\"", text[needed], fixed = TRUE), "\""))
}

# Spreadsheets run "=..." even in quotes, and "+", "-" or "@" before a call or a link; "-1" and
# "@ana" are safe. A label with apostrophes in front gets one more, so that the guard can be undone.
formula_start <- "'*\\s*(=|[-+@].*[(|!])"

guard_formulas <- function(labels) {
  sub(paste0("(?s)^(?=", formula_start, ")"), "'", labels, perl = TRUE)
}

unguard_formulas <- function(labels) {
  plain <- sub(paste0("(?s)^'(?=", formula_start, ")"), "", labels, perl = TRUE)
  if (identical(plain, labels) || anyDuplicated(plain)) labels else plain
}

encode_entities <- function(text, pattern) {
  coded <- grep(pattern, text, perl = TRUE)
  found <- gregexpr(pattern, text[coded], perl = TRUE)
  regmatches(text[coded], found) <- lapply(regmatches(text[coded], found), function(characters) {
    points <- utf8ToInt(paste(characters, collapse = ""))
    ifelse(points == 38, "&amp;", ifelse(points == 34, "&quot;", sprintf("&#%d;", points)))
  })
  text
}
