# From a path to the bytes of one uncompressed file.

# Archives in archives are followed only so far, since one can hold itself.
unpack_file <- function(path, reading, depth = 0, limit = NULL) {
  path <- check_local_file(path, reading$call)
  size <- file.size(path)
  check_text_size(size, reading)
  connection <- attempt_reading(file(path, "rb"), "cannot be opened", reading)
  on.exit(close(connection))
  bytes <- readBin(connection, "raw", size)
  packing <- detect_packing(bytes, reading)
  if (packing == "none") {
    if (!isTRUE(reading$zipped)) check_unused(reading, "member", "a file that is no zip archive")
    check_unused(reading, "sheet", "a file that is no workbook")
    return(bytes)
  }
  if (depth == 3) refuse("The file has archives within archives. Unpack it.", call = reading$call)
  limit <- limit %||% max(50e6, 100 * size)
  if (packing == "gzip") {
    bytes <- gunzip(path, bytes, limit, reading)
  } else {
    archive <- open_zip(path, bytes, limit, reading)
    if ("xl/workbook.xml" %in% archive$names) {
      return(sheet_as_text(archive, reading))
    }
    if ("content.xml" %in% archive$names) refuse_foreign("an OpenDocument sheet", reading)
    if (all(endsWith(archive$names, ".npy"))) refuse_foreign("NumPy's npz", reading)
    reading$zipped <- TRUE
    reading$name <- choose_member(archive$names, reading)
    bytes <- unzip_member(archive, reading$name, reading)
    listing <- node_list_beside(reading$name, archive$names)
    if (!is.na(listing)) {
      reading$node_list <- list(name = listing, bytes = unzip_member(archive, listing, reading))
    }
  }
  if (detect_packing(bytes, reading) == "none") {
    check_unused(reading, c("sheet", if (is.null(reading$zipped)) "member"), "this file")
    return(bytes)
  }
  inner <- tempfile()
  on.exit(unlink(inner, expand = FALSE), add = TRUE)
  writeBin(bytes, inner)
  unpack_file(inner, reading, depth + 1, limit)
}

# The full path, which `file()` cannot take for a URL, "stdin" or the clipboard.
check_local_file <- function(path, call) {
  if (grepl("^[[:alpha:]][[:alnum:]+.-]+://", path, useBytes = TRUE)) {
    refuse("{.arg file} must be a local path, not a URL. Download the file first.", call = call)
  }
  if (!file.exists(path)) refuse("There is no file {.file {path}}.", call = call)
  if (dir.exists(path)) refuse("{.file {path}} is a folder, not a file.", call = call)
  # Pipes and devices, which might never end, have no size either.
  if (file.size(path) == 0) refuse("{.file {path}} is empty.", call = call)
  normalizePath(path)
}

check_text_size <- function(size, reading, growth = 8) {
  if (size >= 2e9) {
    refuse("The file holds {gigabytes(size)}, and the limit is 2 GB.", "limit", call = reading$call)
  }
  check_memory(growth * size, "Reading this file", reading$call)
}

# R's connections and other readers fail by warnings and by errors of their own.
attempt_reading <- function(expr, fault, reading) {
  result <- tryCatch(expr, warning = identity, error = identity)
  if (inherits(result, "condition")) {
    reason <- iconv(conditionMessage(result), "UTF-8", "UTF-8", sub = "?")
    refuse(c("The file {fault}.", x = "{reason}")[c(TRUE, nzchar(reason))], call = reading$call)
  }
  result
}

has_bytes <- function(bytes, mark, offset = 0) {
  mark <- if (is.character(mark)) charToRaw(mark) else as.raw(mark)
  length(bytes) >= offset + length(mark) && identical(bytes[offset + seq_along(mark)], mark)
}

# The first bytes of binary formats that may hold a network.
binary_marks <- list(
  "a file of saveRDS()" = c(0x58, 0x0a, 0, 0), "a file of save()" = "RDX3\n",
  "a file of save()" = "RDX2\n", "a MATLAB file" = "MATLAB 5.0", "a MATLAB file" = "MATLAB 7.3",
  HDF5 = c(0x89, 0x48, 0x44, 0x46), "NumPy's npy" = c(0x93, 0x4e, 0x55, 0x4d),
  Parquet = c(0x50, 0x41, 0x52, 0x31, 0x15), Arrow = c(0x41, 0x52, 0x52, 0x4f, 0x57, 0x31, 0),
  "graph-tool's gt" = c(0xe2, 0x9b, 0xbe, 0x20, 0x67, 0x74), SQLite = "SQLite format 3",
  "a Python pickle" = c(0x80, 2), "a Python pickle" = c(0x80, 3), "a Python pickle" = c(0x80, 4),
  "a Python pickle" = c(0x80, 5), "a Stata file" = "<stata_dta>", "an SPSS file" = "$FL2@",
  PDF = "%PDF-"
)

detect_packing <- function(bytes, reading) {
  binary <- names(Filter(function(mark) has_bytes(bytes, mark), binary_marks))
  if (length(binary) > 0) refuse_foreign(binary[1], reading)
  foreign <- c(
    "a bzip2 file" = has_bytes(bytes, "BZh") && has_bytes(bytes, "1AY&SY", 4),
    "an xz file" = has_bytes(bytes, c(0xfd, 0x37, 0x7a, 0x58)),
    "a zstd file" = has_bytes(bytes, c(0x28, 0xb5, 0x2f, 0xfd)),
    "a tar archive" = has_bytes(bytes, "ustar", 257) && bytes[257] == 0,
    "an xls or encrypted workbook" = has_bytes(bytes, c(0xd0, 0xcf, 0x11, 0xe0))
  )
  if (any(foreign)) {
    refuse(
      "This is {names(which(foreign))[1]}. Unpack it, or save it as text, gzip, zip or xlsx.",
      call = reading$call
    )
  }
  zip <- has_bytes(bytes, c(0x50, 0x4b, 3, 4)) || has_bytes(bytes, c(0x50, 0x4b, 5, 6))
  if (zip) "zip" else if (has_bytes(bytes, c(0x1f, 0x8b))) "gzip" else "none"
}

check_expansion <- function(size, limit, reading, doubt = "") {
  if (size > limit) {
    refuse(c(
      "The file {doubt}expands to over 50 MB and over 100 times its size, which is the limit.",
      i = "If you trust it, unpack it and read the result."
    ), "limit", call = reading$call)
  }
  check_text_size(size, reading)
}

refuse_damaged <- function(reading) {
  refuse("The compressed file is damaged or cut short. Get it again.", call = reading$call)
}

# These describe the last of the streams that the file joins.
gzip_trailer <- function(bytes) {
  words <- matrix(as.integer(utils::tail(bytes, 8)), 4, 2)
  rlang::set_names(colSums(words * 256^(0:3)), c("checksum", "size"))
}

# R returns what it can of a damaged gzip file in silence, so the trailer is checked here.
gunzip <- function(path, bytes, limit, reading) {
  if (length(bytes) < 18) refuse_damaged(reading)
  trailer <- gzip_trailer(bytes)
  # Deflate cannot shrink anything more than 1032 times.
  if (trailer[["size"]] > 1032 * length(bytes)) refuse_damaged(reading)
  check_expansion(trailer[["size"]], limit, reading, doubt = "is cut short, or ")
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  pieces <- list(raw())
  repeat {
    piece <- attempt_reading(readBin(connection, "raw", 2^23), "is damaged or cut short", reading)
    if (length(piece) == 0) break
    pieces <- c(pieces, list(piece))
    check_expansion(sum(lengths(pieces)), limit, reading)
  }
  text <- do.call(c, pieces)
  before <- length(text) - trailer[["size"]]
  if (before < 0 || core_crc32(text, before) != trailer[["checksum"]]) refuse_damaged(reading)
  text
}

open_zip <- function(path, bytes, limit, reading) {
  listing <- attempt_reading(
    utils::unzip(path, list = TRUE, unzip = "internal"), "is a damaged or empty archive", reading
  )
  names <- iconv(listing$Name, "UTF-8", "UTF-8", sub = "?")
  list(
    path = path, bytes = bytes, limit = limit, names = names, stored_names = listing$Name,
    sizes = listing$Length
  )
}

choose_member <- function(names, reading) {
  files <- names[!grepl("/$|(^|/)(__MACOSX/|[.][^./])", names)]
  if (!is.null(reading$member)) {
    found <- files[files == reading$member | sub(".*/", "", files) == reading$member]
  } else {
    found <- without_readme(files)
    if (length(found) > 1) found <- only_edges(found, sub(".*/", "", found))
  }
  if (length(found) != 1) {
    refuse(c(
      "{.arg member} must name one file of the archive.",
      i = "It holds {length(files)} file{?s}{if (length(files) > 0) ': '}{.file {files}}."
    ), call = reading$call)
  }
  if (length(files) > 1 && is.null(reading$member)) {
    add_note(reading, "Read ", in_quotes(found), " from the archive (`member` picks another file).")
  }
  found
}

without_readme <- function(parts) {
  parts[!grepl("(^|/)(read ?me|licen[cs]e|notes)[^/]*$", parts, ignore.case = TRUE)]
}

# Of several files or sheets, the one that says it holds the edges.
only_edges <- function(parts, names = parts) parts[grepl("edge|links", names, ignore.case = TRUE)]

# R checks no checksum of a zip file, nor tells it. That of a sound member is in the directory.
unzip_member <- function(archive, name, reading) {
  index <- match(name, archive$names)
  check_expansion(archive$sizes[index], archive$limit, reading)
  connection <- unz(archive$path, archive$stored_names[index])
  on.exit(close(connection))
  attempt_reading(open(connection, "rb"), "is a damaged archive", reading)
  bytes <- attempt_reading(
    readBin(connection, "raw", archive$sizes[index]), "is a damaged or encrypted archive", reading
  )
  checksum <- as.raw(core_crc32(bytes, 0) %/% 256^(0:3) %% 256)
  listed <- length(grepRaw(checksum, archive$bytes, fixed = TRUE)) > 0
  if (length(bytes) != archive$sizes[index] || !listed) refuse_damaged(reading)
  bytes
}
