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

# Numbers the nodes: by value if every id is a plain whole number, else by first appearance.
index_nodes <- function(from, to) {
  plain <- function(ids) is.numeric(ids) && !is.object(ids)
  if (plain(from) && plain(to)) {
    if (are_compact(from, to)) {
      return(index_compact_nodes(from, to))
    }
    ids <- sort(unique(c(unique(from), unique(to))))
  } else {
    from <- as_labels(from)
    to <- as_labels(to)
    ids <- unique(c(rbind(from, to)))
    if (all(grepl("^(0|-?[1-9][0-9]{0,14})$", ids, useBytes = TRUE))) {
      ids <- ids[order(as.double(ids))]
    }
  }
  list(from = match(from, ids), to = match(to, ids), labels = as_labels(ids))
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
  list(from = number[from], to = number[to], labels = as.character(which(used) - 1L))
}

# Labels that only count the nodes are not stored.
check_labels <- function(labels, n_nodes, call) {
  counting <- is.null(labels) || (identical(labels[n_nodes], sprintf("%d", as.integer(n_nodes))) &&
    identical(labels, as.character(seq_len(n_nodes))))
  if (counting) {
    return(NULL)
  }
  if (anyNA(labels)) {
    refuse("Node {which(is.na(labels))[1]} has a missing name. Name every node.", call = call)
  }
  twice <- anyDuplicated(labels)
  if (twice > 0) {
    refuse("Two nodes are named {.val {labels[twice]}}. Give each its own name.", call = call)
  }
  labels
}
