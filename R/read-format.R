# Which format a file is in, from its name and its first lines.

# The extensions of each format.
file_formats <- list(
  edgelist = c("csv", "tsv", "txt", "edges", "edgelist"), adjlist = "adjlist", matrix = character(),
  mtx = "mtx", gml = "gml", graphml = "graphml", pajek = c("net", "paj")
)

only_read_formats <- c("metis", "gexf", "json")

file_extension <- function(name) {
  name <- sub("[.]gz$", "", basename(name), ignore.case = TRUE)
  if (grepl(".", name, fixed = TRUE)) tolower(sub(".*[.]", "", name)) else ""
}

# Formats that are not read, and that could pass for a table.
foreign_openings <- c(
  GDF = "^nodedef>", "UCINET's DL" = "^dl([\\s,]+(n|nr|nc|nm|format)\\s*[=\\s]\\s*\\w|\\s*\n)",
  DOT = "^(//.*\n|/[*](?s:.*?)[*]/\\s*)*(strict )?(di)?graph\\b[^\n,]*\\s*[{](?!['}])",
  DIMACS = "^(c( .*)?\n)*p\\s+[a-z]+\\s+\\d+\\s+\\d+\\s*(\n|$)", LEDA = "^LEDA[.]GRAPH",
  VNA = "^[*](node|tie) (data|properties)", "Tulip's TLP" = "^[(]tlp\\b", graph6 = "^>>\\w+6<<",
  NWB = "^[*]nodes\\b.*\nid[*]int", "RDF's Turtle" = "^@(prefix|base)\\s.*<",
  "RDF's N-Triples" = "^<\\w+:[^>\\s]*>\\s+<\\w+:[^>\\s]*>\\s.*[.]\\s*(\n|$)"
)

# And those that only their extension tells from one.
foreign_extensions <- c(
  tgf = "TGF", lgl = "LGL", sif = "Cytoscape's SIF", g6 = "graph6", s6 = "sparse6", d6 = "digraph6",
  hgr = "an hMETIS hypergraph", rb = "Rutherford-Boeing", hb = "Harwell-Boeing", yaml = "YAML",
  yml = "YAML", dot = "DOT", gv = "DOT", dl = "UCINET's DL"
)

refuse_foreign <- function(name, reading, hint = NULL) {
  refuse(c(
    "The file looks like {name}, which is not read.",
    i = "Save it as GraphML or CSV, or load it into R and use {.fn as_net}.", i = hint
  ), call = reading$call)
}

# One of the formats that mark themselves, or else "table".
detect_format <- function(text, reading) {
  first <- c(first_lines(text, reading, 1)$text, "")[1]
  start <- paste(first_lines(text, reading, 50, comment = "#%")$text, collapse = "\n")
  marked <- function(pattern, x = start) grepl(pattern, x, ignore.case = TRUE, perl = TRUE)
  extension <- file_extension(reading$name)
  found <- c(
    table = is_own_edgelist(text, reading),
    mtx = marked("^%+\\s*MatrixMarket", first) || is_bare_mtx(start, reading),
    xml = marked("^<([?]xml|!--|!doctype|(\\w+:)?(graphml|gexf)|html|(graph|gxl)\\s+\\w+=)"),
    json = marked("^((\\[\\s*)?[{]\\s*\"|\\[\\s*\\[)"),
    pajek = marked("(?m)^[*]vertices\\s+\\d"),
    gml = marked("(?m)(^|\"\\s+)graph\\s*\\[") || extension == "gml"
  )
  if (any(found)) {
    return(names(which(found))[1])
  }
  foreign <- c(names(Filter(marked, foreign_openings)), foreign_extensions[extension])
  if (!is.na(foreign[1])) {
    refuse_foreign(foreign[[1]], reading, "If it is a plain table after all, give {.arg format}.")
  }
  "table"
}

# Network Repository has files of this extension that lack the banner.
is_bare_mtx <- function(start, reading) {
  file_extension(reading$name) == "mtx" &&
    grepl("^(\\d+)[ \t]+\\1[ \t]+\\d+(\n|$)", start, perl = TRUE)
}

# Whether the file ends as `write_net()` ends an edge list, and no option asks for another reading.
is_own_edgelist <- function(text, reading) {
  mark <- paste0(edgelist_mark, "\n")
  given <- given_options(reading, c(table_options, "columns"))
  length(text) > nchar(mark) && has_bytes(text, mark, length(text) - nchar(mark)) &&
    all(length(given) == 0, reading$format %in% "edgelist") &&
    length(grepRaw(mark, utils::head(text, min(1e4, length(text) - 1)), fixed = TRUE)) == 0
}
