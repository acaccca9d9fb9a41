# A file of these lines, or of these bytes, that lasts as long as the test.
local_net_file <- function(content, extension = ".txt", envir = parent.frame()) {
  path <- withr::local_tempfile(fileext = extension, .local_envir = envir)
  writeBin(if (is.raw(content)) content else as_file_bytes(content), path)
  # `make fuzz` starts from these files.
  seeds <- Sys.getenv("METASTABLE_SEEDS")
  if (nzchar(seeds) && file.size(path) < 1e4) file.copy(path, file.path(seeds, tools::md5sum(path)))
  path
}

as_file_bytes <- function(lines, end = "\n", encoding = "UTF-8") {
  iconv(enc2utf8(paste0(lines, end, collapse = "")), "UTF-8", encoding, toRaw = TRUE)[[1]]
}

read_quietly <- function(...) suppressMessages(metastable::read_net(...))

as_net_quietly <- function(...) suppressMessages(metastable::as_net(...))

refusal_text <- function(expr) {
  withr::local_options(cli.condition_width = Inf)
  conditionMessage(testthat::expect_error(expr, class = "metastable_error_input"))
}

# Calls `read(x)`, which must refuse, and then again with the first `argument` that it advises.
follow_advice <- function(read, x, argument = "[a-z_]+") {
  text <- refusal_text(read(x))
  advice <- regmatches(text, regexpr(paste0("(?<=`)", argument, " = [^`]+"), text, perl = TRUE))
  eval(str2lang(paste0("read(x, ", advice, ")")))
}

read_content <- function(content, ..., extension = ".txt") {
  read_quietly(local_net_file(content, extension), ...)
}

# The edges as "a-b" or "a-b:weight", in an order that does not depend on that of the nodes.
# Directed ones are "a>b".
edge_strings <- function(net) {
  labels <- node_labels(net)
  rank <- order(order(labels, method = "radix"))
  swap <- !has_direction(net) & rank[net$from] > rank[net$to]
  weight <- if (!is.null(net$weight)) sprintf(":%.17g", net$weight)
  ends <- list(labels[ifelse(swap, net$to, net$from)], labels[ifelse(swap, net$from, net$to)])
  sort(paste0(ends[[1]], if (has_direction(net)) ">" else "-", ends[[2]], weight), method = "radix")
}

expect_edges <- function(content, edges, ...) {
  net <- read_content(content, ...)
  testthat::expect_identical(edge_strings(net), sort(edges, method = "radix"))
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
    listed <- sprintf(link, seq_along(targets), schema, type, targets)
    c("<Relationships>", listed, "</Relationships>")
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
    .graph = as_file_bytes(c("% a path", "4 2 1", "2 3", "1 3 3 5", "2 5", "")),
    .konect = as_file_bytes(c("% asym dynamic", "% 3 4 4", "1 2 +1 10", "2 3 +1 20", "1 2 -1 30")),
    .tij = as_file_bytes(c("20 1 2 A B", "40 2 3 B A", "40 1 3 A A", "60 1 2 A B", "80 3 4 A B")),
    .json = as_file_bytes(c(
      '{"nodes": [{"id": "a"}, {"id": 2}],', '"links": [{"source": "a", "target": 2, "value": 3}]}'
    )),
    .gexf = as_file_bytes(c(
      "<gexf><graph><nodes><node id='a' label='A'/><node id='b'/></nodes>",
      "<edges><edge source='a' target='b' weight='2'/></edges></graph></gexf>"
    )),
    .zip = zip_bytes(list(
      edges.csv = written(".csv"), nodes.csv = as_file_bytes(c("id", net$labels, "e"))
    )),
    .xlsx = zip_bytes(workbook_parts(list(one = list(list("a", "b", 2), list("b", "c", 1)))))
  ))
}

# "network" or "refusal", or else the message of whatever other condition the file raised.
reading_outcome <- function(bytes, extension, ...) {
  tryCatch(
    if (inherits(read_content(bytes, ..., extension = extension), "metastable_net")) "network",
    metastable_error = function(error) "refusal",
    error = conditionMessage,
    warning = conditionMessage
  )
}

# The ways in which people save the table `x`, each as lines or bytes.
rewritings <- function(x) {
  rows <- function(sep, table = x) do.call(paste, c(unname(table), sep = sep))
  headed <- function(sep, table = x) c(paste(names(table), collapse = sep), rows(sep, table))
  csv <- headed(",")
  commas <- x
  if (ncol(x) == 3) commas$weight <- chartr(".", ",", x$weight)
  list(
    spaces = rows(" "), tabs = rows("\t"), commas = rows(","), semicolons = rows(";"),
    bars = headed("|"), header = headed(" "), upper_header = c(toupper(csv[1]), csv[-1]),
    commented_header = c(paste("#", csv[1]), csv[-1]),
    bom = c(as.raw(c(0xef, 0xbb, 0xbf)), as_file_bytes(csv)),
    utf16le = c(as.raw(c(0xff, 0xfe)), as_file_bytes(headed("\t"), "\r\n", "UTF-16LE")),
    utf16be = c(as.raw(c(0xfe, 0xff)), as_file_bytes(csv, "\n", "UTF-16BE")),
    utf16_unmarked = as_file_bytes(csv, "\n", "UTF-16LE"),
    latin1 = as_file_bytes(csv, "\n", "latin1"),
    cr = as_file_bytes(csv, "\r"), crlf = as_file_bytes(rows(" "), "\r\n"),
    no_final_newline = utils::head(as_file_bytes(csv), -1),
    blank_rows = c("", rbind(csv, c("", ",,", "  ")[seq_along(csv) %% 3 + 1])),
    comments = c("# a, b", "% c", append(rows(" "), "# half way", 3)),
    end_comments = paste(rows(" "), "# seen"),
    title = c("Calls from May to June, by person", "", csv),
    spaced_title = c("Calls from May to June", headed(" ")),
    fenced = c("```", rows(" "), "```"),
    markdown = paste0("|", append(headed(" | "), "---|---", 1), "|"),
    title_alone = c("Contacts", rows(",")),
    excel_title = c("sep=;", "Contacts;;", "Saved;2020-01-01;", headed(";")),
    quoted = gsub("([^,]+)", "\"\\1\"", csv), quoted_spaces = gsub("([^ ]+)", "\"\\1\"", rows(" ")),
    padded = paste0("  ", headed(" ,\t"), " "), aligned = paste0(" ", rows(" \t  "), "\t"),
    final_separator = paste0(rows(","), ","),
    extra_columns = headed(",", cbind(id = seq_len(nrow(x)), x, note = "as seen")),
    extra_unnamed = rows("\t", cbind(x, "seen")),
    reordered = headed(",", x[c(seq_along(x)[-(1:2)], 1, 2)]),
    row_names = c(paste0("\"\",", csv[1]), paste0(seq_len(nrow(x)), ",", csv[-1])),
    unnamed_row_names = c(headed(" ")[1], paste(seq_len(nrow(x)), rows(" "))),
    decimal_semicolons = rows(";", commas), decimal_tabs = headed("\t", commas),
    decimal_spaces = rows(" ", commas),
    decimal_quoted = gsub("([^\t]+)\t?", "\"\\1\",", headed("\t", commas)),
    gzip = gzip_bytes(as_file_bytes(csv)), zip = zip_bytes(list(a.csv = as_file_bytes(csv)))
  )
}

# The edges that igraph makes of a table.
igraph_edges <- function(ends) {
  graph <- igraph::graph_from_data_frame(ends, directed = FALSE)
  edge_strings(metastable::as_net(igraph::simplify(graph, edge.attr.comb = "sum")))
}
