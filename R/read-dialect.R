# How a table is punctuated: its separator, its quotes, and what its opening comments say.

sniff_dialect <- function(text, reading) {
  skip <- reading$skip %||% 0
  comment <- reading$comment %||% paste(setdiff(c("#", "%"), reading$sep), collapse = "")
  lines <- first_lines(text, reading, 500, comment, skip)
  if (length(lines$text) == 0) refuse_no_rows("no rows of data", reading)
  opening <- first_lines(text, reading, 500, skip = skip)
  opening <- lapply(opening, `[`, opening$line < lines$line[1])
  dialect <- new_dialect(reading$sep, comment, skip = skip)
  dialect$opening <- opening
  # NetworkX stamps its adjacency lists with the time, and `write_net()` with their name.
  dialect$adjlist <- any(grepl("^# GMT \\w{3} ", opening$text), opening$text %in% adjlist_titles)
  if (all(grepl("^'[^']*'([ \t,;]|$)", lines$text))) dialect$quote <- "'"
  # Excel takes the separator from a first line like "sep=;".
  if (grepl("^sep=[,;|]?$", lines$text[1])) {
    dialect$skip <- lines$line[1]
    if (nchar(lines$text[1]) == 5) dialect$sep <- dialect$sep %||% substring(lines$text[1], 5)
  }
  # Version 0.1 opened its edge lists with this comment.
  if (dialect$adjlist || any(grepl("^# from to( weight)?$", opening$text))) {
    dialect$sep <- dialect$sep %||% " "
  }
  dialect$sep <- dialect$sep %||% sniff_separator(mask_quoted(lines$text, dialect$quote), reading)
  dialect
}

refuse_no_rows <- function(found, reading) {
  refuse(c(
    "The file has {found}.",
    i = "If its labels start with # or %, set {.code comment = \"\"}."
  ), call = reading$call)
}

# Keeps quoted words, which may be a header's, and hides all else in quotes and all comments.
mask_quoted <- function(lines, quote) {
  text <- paste(lines, collapse = "\n")
  in_field <- function(pattern) gsub("Q", quote, paste0("(?<![^\n\t ,;|])", pattern), fixed = TRUE)
  text <- gsub(in_field("Q(?:(\\w*+)Q(?!Q)|(?:[^Q]++|QQ)*+Q)"), "_\\1", text, perl = TRUE)
  sub("\\s#\\s.*", "", strsplit(text, "\n", fixed = TRUE)[[1]])
}

# The separator of `a: b, c`, which only adjacency lists use.
after_colon <- " :,;"

sniff_separator <- function(lines, reading) {
  # Titles are at the top, so the lower rows speak for the table.
  body <- utils::tail(lines, max(1, length(lines) - 20, ceiling(length(lines) / 2)))
  most <- function(pattern) mean(grepl(pattern, body, perl = TRUE)) >= 0.5
  if (all(grepl("^[^\\s:,;]+:(\\s|$)", body, perl = TRUE))) {
    return(after_colon)
  }
  patterns <- c("\t" = "(?<![,;\\s])\\s*\t(?!\\s*[,;])", ";" = ";", "," = ",", "|" = "[|]")
  found <- names(patterns)[vapply(patterns, most, NA)]
  headed <- Filter(function(sep) has_named_ends(utils::head(lines, 20), sep), found)
  if (length(headed) > 0) {
    return(headed[1])
  }
  if (grepl("^_?[,;]", lines[1])) found <- intersect(found, sub("^_?(.).*", "\\1", lines[1]))
  if (length(found) == 0 || is_spaced(lines, body, found)) {
    return(rare_separator(lines, found))
  }
  # Commas beside semicolons are plainly part of a field in "1,5" and in "Doe, Jane".
  bare_commas <- most("(?<![0-9]),(?! )|,(?![0-9 ])|^[0-9]+,[0-9]+,")
  if (all(found[1] == ";", "," %in% found, bare_commas)) {
    refuse("Semicolons or commas could separate the fields. Give {.arg sep}.", call = reading$call)
  }
  found[1]
}

has_named_ends <- function(lines, sep) {
  any(vapply(strsplit(lines, sep, fixed = TRUE), names_ends, NA))
}

# Whether spaces part the fields, although most rows also hold one of the marks `found`.
is_spaced <- function(lines, body, found) {
  every <- function(pattern) all(grepl(pattern, body, perl = TRUE))
  if (found[1] == "\t") {
    mixed <- !every("\t") && length(unique(lengths(strsplit(body, "\\s+")))) == 1
    return(mixed || (every("^[-+0-9.,eE\\s]+$") && any(grepl("[0-9] +[0-9]", body))))
  }
  word <- "[^\\s,;|]+\\s+"
  has_named_ends(sub("^(\\S+)\\s+(\\S+).*", "\\1 \\2", lines[1]), " ") ||
    every(paste0("^", word, word, "([{].*[}]$|[-+]?[0-9]+(,[0-9]+([eE][-+]?[0-9]+)?)?(\\s|$))")) ||
    every("^[0-9]+\\s+[0-9]+\\s+[^\\s,;|]") || every("^([0-9]+(,[0-9]+)?(\\s+|$)){3,}$")
}

# Spaces, unless no row has one: most rows of an adjacency list may be lone nodes.
rare_separator <- function(lines, found) {
  if (length(found) > 0 || any(grepl("\\s", lines))) {
    return(" ")
  }
  c(Filter(function(sep) any(grepl(sep, lines, fixed = TRUE)), c(";", ",")), " ")[1]
}

# What the scan of the rows found out about comments. `widths` are those that a row could have.
check_comments <- function(scan, numbered, widths, reading) {
  if (!is.null(reading$comment)) {
    return(invisible())
  }
  doubtful <- scan$doubtful_comment_lines[pmin(widths, length(scan$doubtful_comment_lines))]
  doubtful <- sort(doubtful[doubtful > 0])
  if (numbered && length(doubtful) > 0) {
    add_note(reading, "Took rows like line ", doubtful[1], " as comments (see `comment`).")
  } else if (length(doubtful) > 0) {
    refuse(c(
      "Line {doubtful[1]} could be a comment, or a label that starts with # or %.",
      i = "Set {.code comment = \"#%\"} to pass over such lines, or {.code comment = \"\"} to read
           them."
    ), call = reading$call)
  }
  if (!numbered && scan$inline_comment_line > 0) {
    add_note(
      reading, "Ignored comments at the end of rows, first on line ", scan$inline_comment_line,
      " (`comment = \"\"` keeps them)."
    )
  }
}
