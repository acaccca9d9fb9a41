# Which format a file is in, from its name and its first lines.

# The extensions of each format.
file_formats <- list(
  edgelist = c("csv", "tsv", "txt", "edges", "edgelist"), adjlist = "adjlist", matrix = character(),
  mtx = "mtx", gml = "gml", graphml = "graphml", pajek = c("net", "paj")
)

file_extension <- function(name) {
  name <- sub("[.]gz$", "", basename(name), ignore.case = TRUE)
  if (grepl(".", name, fixed = TRUE)) tolower(sub(".*[.]", "", name)) else ""
}

# Formats that are not read, and that could pass for a table.
foreign_openings <- c(
  JSON = "^((\\[\\s*)?[{]\\s*\"|\\[\\s*\\[)", GDF = "^nodedef>", DL = "^dl\\s+n\\s*=",
  DOT = "^(strict )?(di)?graph\\b[^\n,]*\\s*[{](?!['}])"
)

# One of the formats that mark themselves, or else "table".
detect_format <- function(text, reading) {
  first <- c(first_lines(text, reading, 1)$text, "")[1]
  start <- paste(first_lines(text, reading, 50, comment = "#%")$text, collapse = "\n")
  marked <- function(pattern, x = start) grepl(pattern, x, ignore.case = TRUE, perl = TRUE)
  if (marked("^%+\\s*MatrixMarket", first) || is_bare_mtx(start, reading)) {
    return("mtx")
  }
  if (marked("^<([?]xml|!--|!doctype|(\\w+:)?graphml|gexf|html)")) {
    return("graphml")
  }
  if (marked("(?m)^[*]vertices\\s+\\d")) {
    return("pajek")
  }
  if (marked("(?m)(^|\"\\s+)graph\\s*\\[") || file_extension(reading$name) == "gml") {
    return("gml")
  }
  foreign <- names(Filter(marked, foreign_openings))
  if (length(foreign) > 0) {
    refuse(c(
      "The file looks like {foreign[1]}, which is not read.",
      i = "Save it as GraphML or CSV. If it is a table after all, give {.arg format}."
    ), call = reading$call)
  }
  "table"
}

# Network Repository has files of this extension that lack the banner.
is_bare_mtx <- function(start, reading) {
  file_extension(reading$name) == "mtx" &&
    grepl("^(\\d+)[ \t]+\\1[ \t]+\\d+(\n|$)", start, perl = TRUE)
}
