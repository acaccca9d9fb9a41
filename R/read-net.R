#' Read a network from a file
#'
#' @description
#' Reads a network from a text file or an xlsx workbook, which may be gzipped or zipped. The format
#' and layout are worked out from the contents, so `read_net(file)` is usually enough. One message
#' reports each guess and repair. If a file could be read in two ways, the error names the argument
#' that settles it. To keep the times of contacts, use [net_temporal()].
#'
#' The rules of [as_net()] hold for files too: which columns are the ends and the weight, which end
#' is the source, and what becomes of loops and repeated edges.
#'
#' @section Formats:
#' * `"edgelist"`: a row for each edge or contact, as from a spreadsheet, SocioPatterns, Gephi,
#'   SNAP, KONECT, Network Repository, Netzschleuder or NetworkX (with its dictionaries). If a zip
#'   archive or workbook has `nodes` beside its `edges`, the nodes without edges are kept too.
#' * `"adjlist"`: a row for each node, followed by its neighbours: `a b c`, or `a: b, c`.
#' * `"matrix"`: a square adjacency matrix, with or without names. A blank cell is no edge.
#' * `"mtx"`: Matrix Market, coordinate or array, of pattern, integer or real entries.
#' * `"metis"`: the numbers of nodes and edges, and then a row of neighbours for each node. Weights
#'   of edges are read, and those of nodes are not.
#' * `"gml"`, `"graphml"`, `"gexf"` and `"json"`: the labels are the nodes' `name` or `label` if
#'   these are distinct, and otherwise their ids. The weights are the edges' `weight` or `value`.
#'   In GEXF an omitted weight is 1, and times are ignored. A JSON file must have `nodes`, and
#'   `links` or `edges` that refer to them by id or by position from 0.
#' * `"pajek"`: vertices, with edges, arcs, their lists or a matrix. An omitted weight is 1.
#'
#' The first three may also be a sheet of a workbook. Some other formats, such as DOT, GDF and
#' UCINET's DL, are recognised and refused.
#'
#' @section Untidy files:
#' A file need not be cleaned first. It may have a byte-order mark, UTF-16 or Latin-1 text, any kind
#' of line end, blank rows, comments, a title above the header, quoted or padded fields, extra
#' columns and decimal commas.
#'
#' Ids stay as typed: `NA`, `007` and `7` are three nodes, and only a blank id is missing. Escapes
#' are undone, such as `&amp;` in GML and the apostrophe that [write_net()] puts before a
#' spreadsheet formula. Formats that list their nodes keep that order.
#'
#' @section Files that mark edges as undirected:
#' With `directed = TRUE`, these edges go both ways, and the message counts them:
#'
#' | Format | Undirected edges |
#' |---|---|
#' | Edge list | all, under KONECT's `% sym` or `% bip`, or SNAP's `# Undirected graph` |
#' | Matrix Market | all of a `symmetric` file |
#' | METIS | all |
#' | Pajek | those under `*Edges` or `*Edgeslist`, and a two-mode matrix |
#' | GML | all, unless the graph or the edge has `directed 1` |
#' | GraphML | as the edge's `directed` says, or else the graph's `edgedefault` |
#' | GEXF | all, unless the edge's `type`, or else the `defaultedgetype`, is `directed` |
#' | JSON | as the edge's `directed` or `undirected` says, or else the graph's `directed` |
#'
#' So do the edges of an undirected network that [write_net()] wrote as an adjacency list, or as an
#' edge list with spaces.
#'
#' @section KONECT:
#' The file's second comment counts the nodes. The two sides of a bipartite (`bip`) network are
#' labelled `left:1`, `right:1` and so on. The type in the first comment says what the third column
#' means:
#'
#' | Type | The third column |
#' |---|---|
#' | `unweighted` | is ignored |
#' | `positive`, `posweighted`, `multiposweighted` | is the weight |
#' | `signed`, `multisigned` | is the weight; for negative ones, see `invalid_weights` |
#' | `weighted`, `multiweighted` | is a rating, taken as the weight if all ratings are positive |
#' | `dynamic` | adds or removes an edge; every edge that ever existed is kept |
#'
#' @section Limits:
#' * Only local files are read.
#' * The text must be under 2 GB, with fields of at most 100,000 bytes. JSON may be nested 100 deep.
#' * Eight times the size of the text must fit in the memory limit of [metastable-package], or 30
#'   times for XML, JSON and xlsx.
#' * A compressed file may expand to 50 MB or to 100 times its size, whichever is more. Unpack any
#'   other first.
#'
#' These limits and those of [as_net()] are checked before the memory is taken.
#'
#' @param file The path of a local file, as a string.
#' @inheritParams as_net
#' @param layer The layers to keep from a multiplex edge list, as strings or numbers. By default all
#'   are kept. The network has the nodes of every layer.
#' @param format One of the formats below, as a string; `NULL` to detect it.
#' @param header Whether the first row of a table holds names: `TRUE`, `FALSE`, or `NULL` to detect.
#' @param sep The one character between the fields of a table, with `" "` for any run of spaces and
#'   tabs; `NULL` detects spaces, tabs, commas, semicolons and bars.
#' @param decimal The decimal mark, `"."` or `","`; the other may then group thousands. `NULL`
#'   detects it.
#' @param comment A string of the characters that start a comment in a table, or `""` for none.
#'   `NULL` takes `#` and `%`, and is an error where a comment could also be a row.
#' @param skip How many lines at the top of a table to pass over: a whole number.
#' @param encoding The file's encoding, as a string that [iconv()] knows. `NULL` follows a
#'   byte-order mark or XML declaration, and otherwise takes UTF-8, UTF-16 or Latin-1, as fits.
#' @param sheet The name or position of a sheet, for a workbook with several.
#' @param member The name of a file in a zip archive that holds several.
#' @param directed `TRUE` keeps the direction of the edges, and `FALSE` drops it. `NULL` drops it
#'   too, with a message if the input seems to be directed.
#' @return A network: an object of class `metastable_net`.
#' @family ways to get a network
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("Calls in May", "Source;Target;Weight", "Ana;Bo;1,5", "Bo;007;2"), file)
#' edge_table(read_net(file))
#'
#' writeLines(c("work a b 1", "work b c 1", "lunch a c 2"), file)
#' read_net(file, columns = c("layer", "from", "to", "weight"), layer = "work")
#'
#' writeLines(c("20 11 12", "40 11 12", "40 12 13", "60 11 13"), file) # time, node, node
#' edge_table(read_net(file, repeats = "count"))
#'
#' writeLines(c("recipient,sender", "Bo,Ana", "Ana,Bo", "Bo,Ana", "Cy,Bo"), file)
#' edge_table(read_net(file, repeats = "count", directed = TRUE))
#' unlink(file)
#' @export
read_net <- function(file, weights = TRUE, ..., columns = NULL, layer = NULL, coupling = NULL,
                     invalid_weights = "error", format = NULL, header = NULL, sep = NULL,
                     decimal = NULL, comment = NULL, skip = 0, encoding = NULL, sheet = NULL,
                     member = NULL, repeats = "merge", missing_ids = "error", directed = NULL) {
  check_no_dots(...)
  check_string(file)
  weights <- check_flag(weights)
  rules <- new_rules(invalid_weights, missing_ids, repeats, directed)
  if (!is.null(format)) check_choice(format, c(names(file_formats), only_read_formats))
  if (!is.null(layer) && !(is.atomic(layer) && length(layer) > 0 && !anyNA(layer))) {
    refuse("{.arg layer} must hold strings or numbers, not {describe_value(layer)}.")
  }
  coupling <- check_number(coupling, min = 0, null = TRUE)

  reading <- new_reading(
    file, weights && repeats != "count", columns, rules, rlang::current_env(), mget(text_options),
    layer, coupling, format
  )
  text <- decode_text(unpack_file(file, reading), reading)
  switch(format %||% detect_format(text, reading),
    gml = read_gml(text, reading),
    xml = ,
    graphml = ,
    gexf = read_xml_graph(text, reading),
    json = read_json_graph(text, reading),
    metis = read_metis(text, reading),
    pajek = read_pajek(text, reading),
    mtx = read_mtx(text, reading),
    read_table(text, reading)
  )
}

text_options <- c("header", "sep", "decimal", "comment", "skip", "encoding", "sheet", "member")

# What every step of the reading needs, and the notes that they leave for the one message. `options`
# has the `text_options`.
new_reading <- function(file, weights, columns, rules, call, options, layer = NULL, coupling = NULL,
                        format = NULL) {
  options <- do.call(check_text_options, c(options, call = call), quote = TRUE)
  rlang::env(emptyenv(), !!!options,
    name = basename(file), weights = weights, columns = columns, layer = layer, coupling = coupling,
    rules = rules, format = format, notes = character(), call = call
  )
}

check_text_options <- function(header, sep, decimal, comment, skip, encoding, sheet, member, call) {
  check_string(encoding, null = TRUE, call = call)
  if (!rlang::is_string(sheet)) {
    sheet <- check_number(sheet, min = 1, whole = TRUE, null = TRUE, call = call)
  }
  check_string(member, null = TRUE, call = call)
  if (!is.null(header)) header <- check_flag(header, call = call)
  if (!is.null(decimal)) check_choice(decimal, c(".", ","), call = call)
  skip <- check_number(skip, min = 0, max = 1e9, whole = TRUE, call = call)
  check_marks(sep, "^[\t !#-/:-@[-`{-~]\\z", "one space, tab or punctuation mark", call = call)
  check_marks(comment, "^[!#-+/:-~]*\\z", "a string of marks such as \"#\", or \"\"", call = call)
  if (skip == 0) skip <- NULL
  mget(text_options)
}

check_marks <- function(x, pattern, wanted, arg = caller_arg(x), call = caller_env()) {
  if (!is.null(x) && !(rlang::is_string(x) && grepl(pattern, x, perl = TRUE, useBytes = TRUE))) {
    refuse("{.arg {arg}} must be {wanted}, not {describe_value(x)}.", call = call)
  }
}

add_note <- function(reading, ...) reading$notes <- c(reading$notes, paste0(..., recycle0 = TRUE))

given_options <- function(reading, options) options[!vapply(mget(options, reading), is.null, NA)]

# An option that this format cannot use would otherwise be ignored in silence.
check_unused <- function(reading, options, kind) {
  given <- given_options(reading, options)
  if (length(given) > 0) {
    refuse("{.arg {given}} {?does/do} not apply to {kind}.", call = reading$call)
  }
}

table_options <- c("layer", "coupling", "header", "sep", "comment", "skip")

on_lines <- function(line) function(i) paste("line", line[i])

# `numbered` says that the labels are plain numbers, no two of which can look alike.
build_read_net <- function(reading, from, to, weight, labels, n_nodes = length(labels),
                           layer = NULL, numbered = is.null(labels), ...) {
  if (!numbered) add_note(reading, note_twin_labels(labels))
  build_any_net(from, to, weight, labels, n_nodes,
    layer = layer, coupling = reading$coupling, rules = reading$rules, notes = reading$notes,
    weight_note = reading$weight_note, call = reading$call, ...
  )
}

# The message says so if the network turns out to be weighted.
found_weights <- function(reading, source) reading$weight_note <- note_weight(source)
