# How the user's ids become nodes and their labels.

# Ids as text. Whole numbers are written out in full, and others with the digits they need.
as_labels <- function(ids) {
  if (!is.double(ids) || is.object(ids)) {
    return(enc2utf8(as.character(ids)))
  }
  labels <- sprintf("%.0f", ids + 0)
  fraction <- which(ids != round(ids))
  labels[fraction] <- formatC(ids[fraction], digits = 15, format = "fg", width = 1)
  blurred <- fraction[as.double(labels[fraction]) != ids[fraction]]
  labels[blurred] <- formatC(ids[blurred], digits = 17, format = "fg", width = 1)
  replace(labels, is.na(ids), NA)
}

# Empty, or only spaces of any kind.
is_blank <- function(text) {
  is.na(text) | grepl("^(?:\\s|\\xc2\\xa0)*$", text, perl = TRUE, useBytes = TRUE)
}

# Numbers the nodes: by value if every id is a plain whole number, else by first appearance. A
# missing or blank id gets NA.
index_nodes <- function(from, to) {
  plain <- function(ids) is.numeric(ids) && !is.object(ids)
  numbered <- plain(from) && plain(to)
  if (numbered) {
    if (are_compact(from, to)) {
      return(index_compact_nodes(from, to))
    }
    ids <- sort(unique(c(unique(from), unique(to))))
  } else {
    from <- as_labels(from)
    to <- as_labels(to)
    ids <- unique(c(rbind(from, to)))
    ids <- ids[!is_blank(ids)]
    numbered <- all(grepl("^(0|-?[1-9][0-9]{0,14})$", ids, useBytes = TRUE))
    if (numbered) ids <- ids[order(as.double(ids))]
  }
  list(from = match(from, ids), to = match(to, ids), labels = as_labels(ids), numbered = numbered)
}

# Whether ids are whole numbers small enough to index a table, which is far quicker than hashing.
are_compact <- function(from, to) {
  whole <- function(ids) is.integer(ids) || all(ids == trunc(ids))
  limit <- min(8 * length(from), 1e9)
  limit > 0 && isTRUE(min(from, to) >= 0 && max(from, to) < limit) && whole(from) && whole(to)
}

index_compact_nodes <- function(from, to) {
  from <- as.integer(from) + 1L
  to <- as.integer(to) + 1L
  used <- logical(max(from, to))
  used[from] <- used[to] <- TRUE
  number <- cumsum(used)
  labels <- as.character(which(used) - 1L)
  list(from = number[from], to = number[to], labels = labels, numbered = TRUE)
}

# Labels stay as typed, but two that differ only in spaces, in case, in how an accent is stored or
# in how a number is written are probably one node.
note_twin_labels <- function(labels) {
  labels <- labels[validUTF8(labels)]
  unspaced <- gsub("[\\h\\v\u200b\ufeff]", "", labels, perl = TRUE)
  # East Asian keyboards have a wide form of each ASCII character.
  wide <- grepl("[\uff01-\uff5e]", unspaced, perl = TRUE)
  alike <- unspaced
  alike[wide] <- vapply(lapply(alike[wide], utf8ToInt), function(points) {
    intToUtf8(points - 0xfee0 * (points >= 0xff01 & points <= 0xff5e))
  }, "")
  alike <- sub("[.]$", "", tolower(alike))
  number <- grepl("^[-+]?[.]?[0-9][0-9.]*(e[-+]?[0-9]+)?$", alike, perl = TRUE)
  # Digits alone are compared as text, since a double holds only sixteen.
  digits <- number & grepl("^[0-9]+$", alike, perl = TRUE)
  alike[digits] <- sub("^0+(?=.)", "", alike[digits], perl = TRUE)
  value <- suppressWarnings(as.double(alike[number & !digits]))
  alike[number & !digits][is.finite(value)] <- as_labels(value[is.finite(value)])
  # macOS stores an accent apart from its letter.
  if (any(grepl("[\u0300-\u036f]", labels, perl = TRUE))) {
    alike <- gsub(".[\u0300-\u036f]+|[\u00c0-\u024f]", "?", alike, perl = TRUE)
  }
  twin <- anyDuplicated(alike)
  if (twin == 0) {
    return(NULL)
  }
  twins <- c(match(alike[twin], alike), twin)
  spaced <- anyDuplicated(unspaced[twins]) > 0
  why <- if (spaced) "differ only in their spaces" else if (number[twin]) "are one number"
  pair <- gsub("\u00a0", "\\u00a0", in_quotes(labels[twins]), fixed = TRUE)
  paste0(
    "Kept apart labels that look alike, such as ", pair[1], " and ", pair[2],
    if (!is.null(why)) ", which ", why, "."
  )
}

# Labels that only count the nodes are not stored.
check_labels <- function(labels, n_nodes, call) {
  default <- is.null(labels) || (identical(labels[n_nodes], sprintf("%d", as.integer(n_nodes))) &&
    identical(labels, as.character(seq_len(n_nodes))))
  if (default) {
    return(NULL)
  }
  twice <- anyDuplicated(labels)
  if (twice > 0) {
    refuse("Two nodes are named {.val {labels[twice]}}. Give each its own name.", call = call)
  }
  labels
}
