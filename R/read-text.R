# From bytes to UTF-8 text, which stays a raw vector.

byte_order_marks <- list(
  "UTF-8" = c(0xef, 0xbb, 0xbf), "UTF-32LE" = c(0xff, 0xfe, 0, 0), "UTF-32BE" = c(0, 0, 0xfe, 0xff),
  "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff)
)

decode_text <- function(bytes, reading) {
  marked <- names(which(vapply(byte_order_marks, has_bytes, NA, bytes = bytes)))[1]
  if (!is.na(marked)) bytes <- utils::tail(bytes, -length(byte_order_marks[[marked]]))
  encoding <- if (is.na(marked)) reading$encoding %||% evident_encoding(bytes) else marked
  if (!is.null(encoding)) bytes <- recode_bytes(bytes, encoding, reading)
  # DOS ends a file with Ctrl-Z.
  if (identical(bytes[length(bytes)], as.raw(0x1a))) bytes <- utils::head(bytes, -1)
  survey <- core_survey_text(bytes)
  if (survey$control_line > 0) {
    refuse(c(
      "Line {survey$control_line} has a control character, so the file is not plain text.",
      i = "Remove it, or give the file's {.arg encoding}."
    ), call = reading$call)
  }
  if (survey$invalid_line == 0) {
    return(bytes)
  }
  # Western languages have accents here and there; whole words of them are another script.
  if (!is.null(encoding) || survey$has_multibyte || survey$longest_invalid_run > 3) {
    refuse(c(
      "Line {survey$invalid_line} is not valid {encoding %||% 'UTF-8, nor plainly Latin-1'}.",
      i = "Give the file's {.arg encoding}, such as {.val latin1}, {.val CP1251} or {.val GBK}."
    ), call = reading$call)
  }
  add_note(
    reading, "Read the text as Latin-1, since line ", survey$invalid_line,
    " is not UTF-8 (`encoding` sets another)."
  )
  recode_bytes(bytes, "CP1252", reading)
}

# UTF-16 has a zero beside each ASCII character, and XML may declare its encoding.
evident_encoding <- function(bytes) {
  start <- bytes[seq_len(min(1000, length(bytes) %/% 2 * 2))]
  zeros <- rowSums(matrix(start == 0, 2))
  if (max(zeros) > max(1, length(start) / 10) && min(zeros) < max(zeros) / 4) {
    return(if (zeros[1] > zeros[2]) "UTF-16BE" else "UTF-16LE")
  }
  ascii <- rawToChar(start[start > 0 & start < 128])
  declaration <- "^<[?]xml[^>]*encoding=[\"']([-A-Za-z0-9_]+).*"
  if (grepl(declaration, ascii)) {
    # Editors save UTF-16 as UTF-8 and leave the declaration.
    sub("^utf-?16.*", "UTF-8", sub(declaration, "\\1", ascii), ignore.case = TRUE)
  }
}

recode_bytes <- function(bytes, encoding, reading) {
  if (toupper(encoding) %in% c("UTF-8", "UTF8")) {
    return(bytes)
  }
  # Bytes that do not convert become a control character, which is then reported with its line.
  recoded <- attempt_reading(
    iconv(list(bytes), encoding, "UTF-8", sub = "\001", toRaw = TRUE)[[1]],
    paste0("cannot be decoded as ", in_quotes(encoding), ": give another `encoding`"), reading
  )
  check_text_size(length(recoded), reading)
  unconverted <- length(grepRaw(as.raw(1), recoded, fixed = TRUE)) > 0
  if (is.null(recoded) || unconverted) {
    refuse(c(
      "Line {core_survey_text(c(recoded, as.raw(1)))$control_line} is not valid {encoding}.",
      i = "Give the file's {.arg encoding}, unless it is damaged or cut short."
    ), call = reading$call)
  }
  recoded
}
