# A file of these lines, or of these bytes, that lasts as long as the test.
local_net_file <- function(content, extension = ".txt", envir = parent.frame()) {
  path <- withr::local_tempfile(fileext = extension, .local_envir = envir)
  writeBin(if (is.raw(content)) content else as_file_bytes(content), path)
  path
}

as_file_bytes <- function(lines, end = "\n", encoding = "UTF-8") {
  iconv(enc2utf8(paste0(lines, end, collapse = "")), "UTF-8", encoding, toRaw = TRUE)[[1]]
}

read_quietly <- function(...) suppressMessages(metastable::read_net(...))

read_content <- function(content, ..., extension = ".txt") {
  read_quietly(local_net_file(content, extension), ...)
}

# The edges as "a-b" or "a-b:weight", in an order that does not depend on that of the nodes.
edge_strings <- function(net) {
  labels <- node_labels(net)
  rank <- order(order(labels, method = "radix"))
  swap <- rank[net$from] > rank[net$to]
  weight <- if (!is.null(net$weight)) sprintf(":%.17g", net$weight)
  ends <- list(labels[ifelse(swap, net$to, net$from)], labels[ifelse(swap, net$from, net$to)])
  sort(paste0(ends[[1]], "-", ends[[2]], weight), method = "radix")
}

expect_edges <- function(content, edges, ...) {
  testthat::expect_identical(edge_strings(read_content(content, ...)), sort(edges, method = "radix"))
}

expect_refusal <- function(content, pattern, ..., class = "metastable_error_input") {
  withr::local_options(cli.condition_width = Inf)
  testthat::expect_error(read_content(content, ...), pattern, class = class)
}

expect_note <- function(content, pattern, ...) {
  withr::local_options(cli.condition_width = Inf)
  file <- local_net_file(content)
  testthat::expect_message(read_net(file, ...), pattern, class = "metastable_message_repair")
}

gzip_bytes <- function(bytes) {
  path <- withr::local_tempfile()
  connection <- gzfile(path, "wb")
  writeBin(bytes, connection)
  close(connection)
  readBin(path, "raw", file.size(path))
}

# A zip archive of named raw vectors. Each member's stream and checksum are cut out of a gzip file.
zip_bytes <- function(members) {
  word <- function(x, size) as.raw(x %/% 256^(seq_len(size) - 1) %% 256)
  entries <- directory <- raw()
  for (name in names(members)) {
    gzip <- gzip_bytes(members[[name]])
    stream <- gzip[11:(length(gzip) - 8)]
    trailer <- utils::tail(gzip, 8)
    about <- c(
      word(20, 4), word(8, 2), word(33 * 2^16, 4), trailer[1:4], word(length(stream), 4),
      trailer[5:8], word(nchar(name), 4)
    )
    directory <- c(
      directory, charToRaw("PK\001\002"), word(20, 2), about, raw(10), word(length(entries), 4),
      charToRaw(name)
    )
    entries <- c(entries, charToRaw("PK\003\004"), about, charToRaw(name), stream)
  }
  c(
    entries, directory, charToRaw("PK\005\006"), raw(4), rep(word(length(members), 2), 2),
    word(length(directory), 4), word(length(entries), 4), raw(2)
  )
}

# The parts of a workbook. Each sheet is a list of rows, and each row a list of cells.
workbook_parts <- function(sheets) {
  cell <- function(value, column, row) {
    form <- if (is.numeric(value)) "><v>%s</v>" else " t='inlineStr'><is><t>%s</t></is>"
    sprintf(paste0("<c r='%s%d'", form, "</c>"), LETTERS[column], row, value)
  }
  sheet <- function(rows) {
    xml <- lapply(seq_along(rows), function(r) {
      c(sprintf("<row r='%d'>", r), unlist(Map(cell, rows[[r]], seq_along(rows[[r]]), r)), "</row>")
    })
    c("<worksheet><sheetData>", unlist(xml), "</sheetData></worksheet>")
  }
  schema <- "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
  links <- function(type, targets) {
    link <- "<Relationship Id='r%d' Type='%s/%s' Target='%s'/>"
    c("<Relationships>", sprintf(link, seq_along(targets), schema, type, targets), "</Relationships>")
  }
  k <- seq_along(sheets)
  files <- sprintf("worksheets/sheet%d.xml", k)
  parts <- list(
    "_rels/.rels" = links("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels" = links("worksheet", files),
    "xl/workbook.xml" = c(
      sprintf("<workbook xmlns:r='%s'><sheets>", schema),
      sprintf("<sheet name='%s' sheetId='%d' r:id='r%d'/>", names(sheets), k, k),
      "</sheets></workbook>"
    )
  )
  parts[paste0("xl/", files)] <- lapply(sheets, sheet)
  lapply(parts, as_file_bytes)
}

# Cuts the bytes short, or overwrites, inserts, deletes or repeats a few.
mutate_bytes <- function(bytes) {
  at <- sample.int(length(bytes), 1)
  span <- at:min(length(bytes), at + sample.int(12, 1))
  marks <- charToRaw("\"'[]{}<>&#%*,;:|.-\t\r\n  0019e")
  switch(sample.int(7, 1),
    bytes[seq_len(at)],
    replace(bytes, at, as.raw(sample(0:255, 1))),
    replace(bytes, sample.int(length(bytes), 2, TRUE), sample(marks, 2)),
    append(bytes, sample(marks, sample.int(3, 1)), at),
    append(bytes, charToRaw(sample(c("999999999999", "NA", "-1", "1e999", "\u00e9"), 1)), at),
    c(bytes[-span], as.raw(10)),
    append(bytes, bytes[span], at)
  )
}

# One small file of each kind, as bytes, named by extension.
sample_files <- function() {
  net <- metastable::as_net(data.frame(
    from = c("a", "b", "c d", "a"), to = c("b", "c d", "7", "7"), weight = c(1, 0.5, 2, 3)
  ))
  written <- function(extension, ...) {
    path <- withr::local_tempfile(fileext = extension)
    suppressWarnings(metastable::write_net(net, path, ...))
    readBin(path, "raw", file.size(path))
  }
  extensions <- c(".csv", ".txt", ".adjlist", ".mtx", ".gml", ".graphml", ".net", ".csv.gz")
  c(lapply(rlang::set_names(extensions), written), list(
    .tsv = written(".tsv", format = "matrix"),
    .edges = as_file_bytes(c("% bip weighted", "% 3 2 2", "1 2 1,5", "2 1 3", "1 1 2")),
    .edgelist = as_file_bytes(c("0 1 {'weight': 4}", "1 2 {'weight': 1}"), "\r\n", "UTF-16LE"),
    .dat = as_file_bytes(c("0 1 1", "1 0 0", "1 0 0")),
    .paj = as_file_bytes(c("*Vertices 2", "*Arcslist", "1 2", "*Matrix", "0 1", "1 0")),
    .zip = zip_bytes(list(edges.csv = written(".csv"))),
    .xlsx = zip_bytes(workbook_parts(list(one = list(list("a", "b", 2), list("b", "c", 1)))))
  ))
}

# "network" or "refusal", or else the message of whatever other condition the file raised.
reading_outcome <- function(bytes, extension) {
  tryCatch(
    if (inherits(read_content(bytes, extension = extension), "metastable_net")) "network",
    metastable_error = function(error) "refusal",
    error = conditionMessage,
    warning = conditionMessage
  )
}
