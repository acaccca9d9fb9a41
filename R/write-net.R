#' Write a network to a file
#'
#' Writes UTF-8 text that [read_net()] reads back as the same network, with weights exact to the
#' last bit. Where the format cannot hold all of the network, one warning, of class
#' `metastable_warning_loss`, says what is left out. The file is replaced only once the new one is
#' complete, so a failure leaves an existing file as it was.
#'
#' @section Formats:
#' | `format` | Extensions | Labels | Weights | Isolated nodes |
#' |---|---|---|---|---|
#' | `"graphml"` | `.graphml` | yes | yes | yes |
#' | `"gml"` | `.gml` | yes | yes | yes |
#' | `"pajek"` | `.net`, `.paj` | yes | yes | yes |
#' | `"matrix"` | | yes | yes | yes |
#' | `"edgelist"` | `.csv`, `.tsv`, `.txt`, `.edges`, `.edgelist` | yes | yes | no |
#' | `"adjlist"` | `.adjlist` | yes | no | yes |
#' | `"mtx"` | `.mtx` | no | yes | yes |
#'
#' Add `.gz` to compress the file. An edge list does not keep the order of the nodes. In a `.csv` or
#' `.tsv` file it has a header and quoted labels. In any other it is separated by spaces and has no
#' header, like igraph's format `"ncol"`. A matrix is separated by commas, or by tabs in a `.tsv`.
#'
#' @section Direction:
#' Every format holds a directed network, which `read_net(file, directed = TRUE)` reads back.
#' Without that argument, a message says that the direction is lost. In a list the source comes
#' first, and in a matrix it is the row. A `.csv` or `.tsv` edge list gains a column `directed`.
#' GraphML, GML, Pajek and Matrix Market files tell other programs that they are directed. For the
#' other formats, tell the program that reads them.
#'
#' @section Other programs:
#' igraph 1.3 and 2 read the GraphML, GML and Pajek files, and edge lists with spaces. The warning
#' also says if igraph would misread a label: one with a space in an edge list, or one with a quote
#' or a line end in GML or Pajek. GraphML has no such limit.
#'
#' GML is written in UTF-8, which NetworkX reads only if the labels are ASCII. igraph 1.3 misreads
#' whole numbers from 2^31 on in GML, so such a weight is moved by its last bit, and the key `exact`
#' keeps it for [read_net()]. If one reaches 2^52, all weights are written as text.
#'
#' @section Labels:
#' Labels are quoted or escaped so that they stay text. In an edge list or a matrix, one that a
#' spreadsheet would run as a formula, such as `=1+1`, gets an apostrophe in front, which
#' [read_net()] takes off. A label that is blank, is over 10,000 bytes, or has a control character
#' other than a tab or a line end, is refused.
#'
#' @param net A static network with stored edges, or anything that [as_net()] takes.
#' @param file The path to write, as a string. Its folder must exist.
#' @param format One of the formats below, as a string; `NULL` takes it from the extension.
#' @param ... Must be empty.
#' @return `net`, as a network, invisibly.
#' @family ways to get a network
#' @examples
#' file <- tempfile(fileext = ".graphml")
#' write_net(data.frame(from = c("Ana", "Bo"), to = c("Bo", "007"), weight = c(0.1, 2)), file)
#' edge_table(read_net(file))
#' unlink(file)
#' @export
write_net <- function(net, file, format = NULL, ...) {
  check_no_dots(...)
  net <- check_net(net, c("explicit", "directed"))
  check_string(file)
  if (!is.null(format)) check_choice(format, names(file_formats))
  call <- rlang::current_env()
  extension <- file_extension(file)
  format <- check_output_format(format, extension, call)
  path <- check_output_path(file, call)
  check_memory(output_bytes(net, format), "Writing this file")
  if (format != "mtx") net$labels <- check_writable_labels(net$labels, call)

  lines <- switch(format,
    edgelist = edgelist_lines(net, extension),
    adjlist = adjlist_lines(net),
    matrix = matrix_lines(net, extension),
    mtx = mtx_lines(net),
    gml = gml_lines(net),
    graphml = graphml_lines(net),
    pajek = pajek_lines(net)
  )
  warn_of_loss(net, format, extension)
  replace_file(lines, path, compress = grepl("[.]gz$", file, ignore.case = TRUE), call)
  invisible(net)
}

check_output_format <- function(format, extension, call) {
  if (extension %in% c("xlsx", "xls", "zip", "bz2", "xz")) {
    refuse(
      "{.file .{extension}} files are not written. Use {.file .csv} or {.file .csv.gz}.",
      "unsupported",
      call = call
    )
  }
  format <- format %||% names(Filter(function(known) extension %in% known, file_formats))
  if (length(format) == 0) {
    refuse(c(
      "The extension of {.arg file} names no format.",
      i = "Give {.arg format}, or use one of {.or {.val {unlist(file_formats)}}}."
    ), call = call)
  }
  format
}

# The path with links followed, so that a link is written through and not replaced.
check_output_path <- function(file, call) {
  if (!dir.exists(dirname(file))) {
    refuse("There is no folder {.file {dirname(file)}} to write in.", call = call)
  }
  if (dir.exists(file)) refuse("{.file {file}} is a folder, not a file.", call = call)
  if (file.exists(file) && file.access(file, 2) != 0) {
    refuse("{.file {file}} is read-only.", call = call)
  }
  normalizePath(file.path(normalizePath(dirname(file)), basename(file)), mustWork = FALSE)
}

# Each line is an R string, with its parts.
output_bytes <- function(net, format) {
  per_node <- if (format == "mtx") 0 else if (format == "matrix") 200 + 4 * net$n_nodes else 200
  250 * length(net$from) + per_node * net$n_nodes
}

check_writable_labels <- function(labels, call) {
  if (is.null(labels)) {
    return(NULL)
  }
  # In the C locale, R would spell out the bytes of UTF-8 text that is not marked as such.
  unmarked <- Encoding(labels) == "unknown" & validUTF8(labels) & !l10n_info()[["Latin-1"]]
  if (any(unmarked)) Encoding(labels)[unmarked] <- "UTF-8"
  invalid <- !validEnc(labels) | Encoding(labels) == "bytes"
  labels <- enc2utf8(labels)
  control <- grepl("[\001-\010\013\014\016-\037]", labels, useBytes = TRUE)
  bad <- match(TRUE, invalid | control | is_blank(labels) | nchar(labels, "bytes") > 1e4)
  if (!is.na(bad)) {
    refuse(
      "The label of node {bad} is blank, over 10,000 bytes, or not plain text. Rename the node.",
      call = call
    )
  }
  labels
}

warn_of_loss <- function(net, format, extension) {
  isolated <- if (format == "edgelist") sum(node_degrees(net) + in_degrees(net) == 0) else 0
  lost <- c(
    if (isolated > 0) counted(isolated, "isolated node"),
    if (format == "adjlist" && !is.null(net$weight)) "weights",
    if (format == "mtx" && !is.null(net$labels)) "labels"
  )
  escaped <- escaped_labels(net$labels, format, extension)
  faults <- c(
    if (length(lost) > 0) "The format {.val {format}} cannot hold the network's {lost}.",
    if (length(escaped) > 0) {
      "Labels such as {.val {escaped[1]}} are escaped in a way that igraph may not undo."
    },
    if (all(format == "gml", any(net$weight >= 2^52))) {
      "The weights are written as text, as igraph 1.3 misreads such large numbers in GML."
    }
  )
  if (length(faults) > 0) {
    caution(c(faults, i = "GraphML keeps all labels, weights and isolated nodes."), "loss")
  }
}

escaped_labels <- function(labels, format, extension) {
  escape <- switch(format,
    edgelist = if (!extension %in% c("csv", "tsv")) edgelist_labels,
    gml = gml_labels,
    pajek = pajek_written_labels
  )
  if (!is.null(escape) && !is.null(labels)) labels[escape(labels) != labels]
}

# Writes beside the target and then renames, which either happens whole or not at all. A target of
# no size has nothing to lose and may be a pipe or a device, so it is written into, not replaced.
replace_file <- function(lines, path, compress, call) {
  empty <- isTRUE(file.size(path) == 0)
  draft <- tempfile(".metastable", if (empty) tempdir() else dirname(path))
  on.exit(unlink(draft, expand = FALSE))
  failure <- tryCatch(
    {
      write_draft(lines, draft, compress)
      if (file.exists(path)) Sys.chmod(draft, file.mode(path), use_umask = FALSE)
      done <- if (empty) file.append(path, draft) else file.rename(draft, path)
      if (!done) "It cannot be replaced."
    },
    warning = conditionMessage,
    error = conditionMessage
  )
  if (!is.null(failure)) refuse(c("Could not write {.file {path}}.", x = "{failure}"), call = call)
}

write_draft <- function(lines, draft, compress) {
  connection <- if (compress) gzfile(draft, "wb") else file(draft, "wb")
  tryCatch(writeLines(lines, connection, useBytes = TRUE), finally = close(connection))
  # A full disk can lose the last buffer in silence. A gzip file ends with the size of its text.
  size <- sum(nchar(lines, "bytes") + 1)
  written <- file.size(draft)
  if (compress) written <- gzip_trailer(readBin(draft, "raw", written))[["size"]]
  if (!isTRUE((written - size) %% 2^32 == 0)) stop("Only part of it reached the disk.")
}
