# KONECT's edge lists, whose opening comments give the meaning of the columns and count the nodes.

konect_ratings <- c("weighted", "multiweighted")

# From "% sym unweighted" and "% edges nodes nodes": the `kind`, the `type` of weight and the
# `counts`. NULL if the file is not KONECT's.
konect_header <- function(dialect) {
  opening <- c(dialect$opening$text, "", "")[1:2]
  words <- strsplit(sub("^%\\s*", "", opening), "\\s+")
  if (!grepl("^%\\s*(sym|asym|bip)(\\s|$)", opening[1])) {
    return(NULL)
  }
  has_counts <- length(words[[2]]) %in% 2:3 && all(looks_whole(words[[2]]))
  list(
    kind = words[[1]][1], type = c(words[[1]][-1], "")[1], line = dialect$opening$line[2],
    counts = if (has_counts) words[[2]]
  )
}

# The third column is a filler in an unweighted file, a number of edges in a "positive" one, and +1
# or -1 for an edge that comes or goes in a "dynamic" one. The fourth is the time.
konect_columns <- function(konect, width, reading) {
  if (is.null(konect) || !is.null(reading$columns)) {
    return(NULL)
  }
  used <- width > 2 && switch(konect$type,
    unweighted = FALSE,
    dynamic = TRUE,
    positive = reading$weights || reading$rules$repeats == "count",
    reading$weights
  )
  if (width > 2 && konect$type == "unweighted") {
    add_note(reading, "Left out the third column, as the header says \"unweighted\".")
  }
  times <- konect_times(konect, width, reading)
  rated <- konect$type %in% konect_ratings
  found_weights(reading, paste0(if (rated) "the ratings in ", "the third column"))
  list(from = 1, to = 2, weight = if (used) 3, times = times)
}

konect_times <- function(konect, width, reading) {
  if (is.null(reading$rules$timing)) {
    if (width > 3) add_note(reading, "Left out the times in the fourth column.")
    return(NULL)
  }
  if (width < 4 || konect$type == "dynamic") {
    refuse(c(
      "This KONECT file lists {if (width < 4) 'no times' else 'changes of edges, not contacts'}.",
      i = "{.fn read_net} reads it as a static network."
    ), "unsupported", call = reading$call)
  }
  list(time = 4)
}

apply_konect <- function(edges, konect, reading) {
  counts <- vapply(konect$counts, parse_count, 0, konect$line, reading, USE.NAMES = FALSE)
  if (length(counts) > 0 && counts[1] != length(edges$from)) {
    add_note(
      reading, "The header claims ", konect$counts[1], " edges, but found ", length(edges$from), "."
    )
  }
  if (is.null(reading$columns)) edges <- konect_weights(edges, konect, reading)
  edges$one_way <- konect$kind == "asym"
  if (konect$kind != "bip") {
    index <- konect_numbers(edges, c(edges$from, edges$to), counts[2], reading)
    if (is.null(index)) {
      return(edges)
    }
    return(utils::modifyList(edges, list(
      from = index[edges$from], to = index[edges$to], n_nodes = counts[2], labels = NULL
    )))
  }
  add_note(reading, "Labelled the two sides apart, as \"left:1\", \"right:1\" and so on.")
  left <- konect_side(edges, edges$from, counts[2], reading)
  right <- konect_side(edges, edges$to, counts[3], reading)
  edges$labels <- c(paste0("left:", left$labels), paste0("right:", right$labels))
  edges$from <- left$ends
  edges$to <- right$ends + length(left$labels)
  edges
}

konect_weights <- function(edges, konect, reading) {
  type <- konect$type
  if (type == "dynamic" && !is.null(edges$weight)) {
    pairs <- if (konect$kind == "asym" && isTRUE(reading$rules$directed)) {
      row_codes(edges$from, edges$to)
    } else {
      row_codes(pmin(edges$from, edges$to), pmax(edges$from, edges$to))
    }
    removal <- edges$weight < 0 & !is.na(edges$weight)
    removals <- counted(sum(removal), "removal")
    add_note(reading, "Kept every edge that ever existed, and ignored ", removals, ".")
    edges["weight"] <- list(NULL)
    return(keep_rows(edges, !(removal & pairs %in% pairs[!removal])))
  }
  # A rating is on a scale of its own, where zero or less is an edge like any other.
  low <- match(TRUE, edges$weight <= 0)
  if (type %in% konect_ratings && !is.na(low) && reading$rules$invalid_weights == "error") {
    refuse(c(
      "Line {edges$line[low]} has the rating {edges$weight[low]}, which cannot be a weight.",
      i = "Keep every edge without weights: {.code weights = FALSE}."
    ), call = reading$call)
  }
  edges
}

# Each label's number, if the `ends` are among the `n_nodes` that the header counts; else NULL.
konect_numbers <- function(edges, ends, n_nodes, reading) {
  if (is.na(n_nodes)) {
    return(NULL)
  }
  index <- if (edges$numbered) as.double(edges$labels) else numeric(length(edges$labels))
  used <- index[tabulate(ends, length(index)) > 0]
  if (any(used < 1 | used > n_nodes)) {
    add_note(reading, "The header claims nodes 1 to ", format_count(n_nodes), ", but found others.")
    return(NULL)
  }
  as.integer(pmin(index, n_nodes))
}

konect_side <- function(edges, ends, n_nodes, reading) {
  index <- konect_numbers(edges, ends, n_nodes, reading)
  if (is.null(index)) {
    present <- sort(unique(ends))
    return(list(ends = match(ends, present), labels = edges$labels[present]))
  }
  check_memory(200 * n_nodes, "Naming these nodes", reading$call)
  list(ends = index[ends], labels = seq_len(n_nodes))
}
