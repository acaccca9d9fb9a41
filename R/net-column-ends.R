# Which two columns of a table hold the ends of its edges. `table` has the profile of each column.

# Two columns that have this share of their ids in common may well hold the same nodes.
fair_share <- 0.25

# The positions of `from` and `to`, among those that are `free`.
choose_ends <- function(table, free, call) {
  kind <- vapply(table, `[[`, "", "kind")
  free <- free[kind[free] != "weight"]
  if (length(free) < 2) refuse("The table has no two columns left for the ends.", call = call)
  timed <- kind[free] == "time" | vapply(table[free], `[[`, NA, "dated")
  untimed <- free[!timed]
  if (sum(kind[untimed] != "measure") < 2 && are_alike_times(table, free[1:2])) {
    return(free[1:2])
  }
  if (length(untimed) < 2) {
    refuse(c(
      "{upper_first(describe_columns(table, free[timed][1]))} holds times, which leaves no two
       columns for the ends.",
      i = "Each row needs two nodes. If the times are nodes, name the ends in {.arg columns}."
    ), call = call)
  }
  likely <- likely_ends(table, untimed)
  named_ends(table, untimed, likely, call) %||% ends_by_values(table, likely, untimed, call)
}

# Nodes may be dates, and "start, end" or "s, t" may be places, if nothing else could be the ends.
are_alike_times <- function(table, pair) {
  names <- plain_names(vapply(table[pair], `[[`, "", "name"))
  named <- length(match_pairs(short_end_names, names)) > 0
  named || all(vapply(table[pair], `[[`, NA, "dated"))
}

# The columns that nothing marks as something else, or failing that the least marked.
likely_ends <- function(table, untimed) {
  mark <- vapply(untimed, function(k) {
    column <- table[[k]]
    layer <- squash_names(column$name) == "layer"
    blank <- sum(is.na(column$values)) > length(column$values) / 2
    max(is_serial(table, k), 2 * layer, 3 * (column$kind == "measure"), 4 * blank)
  }, 0)
  untimed[mark <= sort(mark)[2]]
}

# An "id" that comes twice, or a "name" that another column has too, is that of a node.
is_serial <- function(table, k) {
  column <- table[[k]]
  column$kind == "serial" && length(column$ids) == length(column$values) &&
    !(column$text && any(column$ids %in% unlist(lapply(table[-k], `[[`, "ids"))))
}

# NULL if the names do not tell.
named_ends <- function(table, untimed, likely, call) {
  names <- replace(character(length(table)), untimed, vapply(table[untimed], `[[`, "", "name"))
  plain <- plain_names(names)
  strong <- match_pairs(end_names, plain)
  named <- c(
    strong, numbered_pairs(names, paste0(node_words, "+")),
    match_pairs(short_end_names[c(1:2, 6), ], plain)
  )
  if (length(untimed) == 2) {
    return(if (length(named) > 0) named[[1]])
  }
  paired <- Filter(function(pair) all(pair %in% likely), paired_columns(names))
  pairs <- without_intervals(table, disjoint_pairs(c(named, paired)), untimed, call)
  if (length(pairs) == 0) {
    return(NULL)
  }
  if (!any(pairs[[1]] %in% unlist(named))) {
    return(paired_ends(table, pairs, likely, call))
  }
  if (plain[pairs[[1]][1]] %in% c("from", "source") && !is_second_part(table, pairs)) {
    return(pairs[[1]])
  }
  rivals <- Filter(function(pair) all(pair %in% unlist(strong)) || pair[1] < pairs[[1]][1], pairs)
  fixing_pair(table, unique(c(pairs[1], rivals)), call, among = 1)
}

# "from_farm, to_farm" are ends, but "age1, age2" describe ends that are elsewhere.
paired_ends <- function(table, pairs, likely, call) {
  pair <- fixing_pair(table, pairs, call)
  others <- Filter(function(k) !is_counter(table[[k]]), setdiff(likely, unlist(pairs)))
  for (other in sharing_pairs(table, others)) {
    before <- other[2] < max(pair)
    fixes <- fixes_values(table[other], table[pair])
    if (fixes && (before || !fixes_values(table[pair], table[other]))) {
      return(other)
    }
    if (before) doubt_between(table, other, pair, call)
  }
  pair
}

# The pairs of columns that are named alike, in their order.
paired_columns <- function(names) {
  names <- utils::head(names, 1000)
  pairs <- c(numbered_pairs(names), affixed_pairs(names))
  pairs[order(vapply(pairs, min, 0))]
}

disjoint_pairs <- function(pairs) {
  Reduce(function(kept, pair) c(kept, if (!any(pair %in% unlist(kept))) list(pair)), pairs, list())
}

# As `from_id` is in "from_house, from_id, to_house, to_id".
is_second_part <- function(table, pairs) {
  decorated <- !squash_names(table[[pairs[[1]][1]]]$name) %in% end_names
  decorated && any(vapply(pairs, min, 0) < min(pairs[[1]]))
}

# "from" and "to" may be the two times of a contact.
without_intervals <- function(table, pairs, untimed, call) {
  Filter(function(pair) {
    from <- table[[pair[1]]]
    to <- table[[pair[2]]]
    complete <- all(lengths(list(from$numbers, to$numbers)) == length(from$values))
    rising <- complete && all(from$numbers <= to$numbers) && sum(from$numbers < to$numbers) > 1
    if (!rising || !grepl("from|start", squash_names(from$name))) {
      return(TRUE)
    }
    others <- Filter(
      function(other) !fixes_values(table[pair], table[other]),
      sharing_pairs(table, setdiff(untimed, pair))
    )
    others <- Filter(function(other) all(other %in% unlist(pairs)) || other[2] < pair[1], others)
    if (length(others) > 0 && !is_clock(from)) {
      doubt_ends(table, pair, "could be the ends, or two times", list(others[[1]], pair), call)
    }
    length(others) == 0
  }, pairs)
}

# Of pairs that could each be the ends, the one whose ids fix the values of all others, as an id
# fixes a name or a class. With none, a node may be named by two columns together.
fixing_pair <- function(table, pairs, call, among = seq_along(pairs)) {
  for (pair in pairs[among]) {
    if (all(vapply(pairs, function(other) fixes_values(table[pair], table[other]), NA))) {
      return(pair)
    }
  }
  doubt_ends(table, unlist(pairs), "could each hold ends, or a part of their ids", pairs, call,
    hint = "If two columns together name a node, join them first, as with {.fn paste}."
  )
}

# The pairs among the first `columns` that have at least this share of their ids in common, and are
# not copies of each other.
sharing_pairs <- function(table, columns, share = fair_share) {
  columns <- utils::head(columns, 16)
  Filter(function(pair) {
    a <- table[[pair[1]]]
    b <- table[[pair[2]]]
    shared_ids(a, b) >= share && count_loops(a, b) <= length(a$values) / 2
  }, if (length(columns) > 1) utils::combn(columns, 2, simplify = FALSE))
}

# Refuses the table, with a value of `columns` for each of the `readings`.
doubt_ends <- function(table, columns, doubt, readings = list(1:2), call, hint = NULL) {
  readings <- vapply(utils::head(readings, 3), function(ends) {
    ends_code(table, ends, weight = if (identical(third_column(table, ends, 0), "weight")) 3)
  }, "")
  refuse(c(
    "{upper_first(describe_columns(table, columns))} {doubt}.",
    i = hint,
    i = "{if (is.null(hint)) 'Say' else 'Otherwise say'} which are the ends, as in
         {.or {.code {readings}}}."
  ), call = call)
}

doubt_between <- function(table, likelier, other, call) {
  columns <- sort(union(likelier, other))
  doubt_ends(table, columns, "could each hold ends", list(likelier, other), call)
}
