# The ends of a table whose names do not tell. By custom they are the `first` two likely columns,
# unless a rival pair has a better claim.

ends_by_values <- function(table, likely, untimed, call) {
  check_not_matrix(table, call)
  first <- weigh_pair(likely[1:2], table)
  rivals <- lapply(sharing_pairs(table, likely, max(0.4 * first$share, 1e-9)), weigh_pair, table)
  rivals <- Filter(function(rival) is_rival(rival, first), rivals)
  better <- Filter(function(rival) outclasses(rival, first), rivals)
  if (length(better) > 0) {
    return(best_rival(table, better, first, call))
  }
  for (rival in rivals) {
    verdict <- close_call(rival, first)
    if (verdict == "doubt") doubt_between(table, rival$at, first$at, call)
    if (verdict == "rival") {
      return(rival$at)
    }
  }
  if (first$share < fair_share) check_unshared(table, first, likely, untimed, call)
  if (first$share < fair_share || is_counter(first$a)) {
    check_further_column(table, first, likely[-(1:2)], call)
  }
  first$at
}

# The evidence on the two columns `at`: their shared ids, their loops, and those due to chance.
weigh_pair <- function(at, table) {
  a <- table[[at[1]]]
  b <- table[[at[2]]]
  list(
    at = at, a = a, b = b, text = a$text && b$text, share = shared_ids(a, b),
    loops = count_loops(a, b), chance = chance_loops(a, b)
  )
}

# The column of the `first` two that would be no end if the `rival` won.
displaced <- function(rival, first) if (first$at[1] %in% rival$at) first$b else first$a

# Two columns of numbers after two of names are measures of the edge. And a weight makes loops with
# an end as often as chance has it.
is_rival <- function(rival, first) {
  star <- length(first$a$ids) == 1 && length(first$b$ids) == length(first$b$values)
  end_and_weight <- (star || skips_unordered(rival, first)) &&
    rival$loops >= max(1, rival$chance / 2)
  !any(identical(rival$at, first$at), first$text & !rival$text, end_and_weight)
}

# Numbers between two numbered ends are seldom anything but sorted times.
skips_unordered <- function(rival, first) {
  rival$at[1] == first$at[1] && !rival$text && !is_sorted(first$b, 20) && !is_stamped(first$b)
}

# Whether the rival shares far more ids than the first two, and too many for chance.
outclasses <- function(rival, first) {
  if (rival$share <= 3 * first$share) {
    return(FALSE)
  }
  column <- displaced(rival, first)
  fair <- rival$share >= fair_share
  (fair && sum(rival$a$ids %in% rival$b$ids) >= 3) ||
    (lies_apart(column, rival) && any(fair, rival$text, is_clock(column)))
}

# Whether a column's values could not be of one series with the ids of a pair.
lies_apart <- function(column, pair) {
  ids <- c(pair$a$numbers, pair$b$numbers)
  if (length(ids) == 0 || length(column$numbers) == 0) {
    return(column$text != pair$text)
  }
  margin <- diff(range(ids)) + 1
  any(column$numbers > max(ids) + margin, column$numbers < min(ids) - margin, has_tick(column))
}

best_rival <- function(table, rivals, first, call) {
  each <- function(rivals, field) vapply(rivals, `[[`, 0, field)
  overlapping <- function(at) Filter(function(other) any(other$at %in% at), rivals)
  rivals <- Filter(function(x) x$share >= 0.6 * max(each(overlapping(x$at), "share")), rivals)
  pairs <- lapply(rivals[order(each(rivals, "loops") > 0)], `[[`, "at")
  best <- weigh_pair(fixing_pair(table, disjoint_pairs(pairs), call), table)

  # Classes share their few values sooner than the nodes that have them.
  for (pair in sharing_pairs(table, seq_len(best$at[1] - 1), 1e-9)) {
    fixed <- c(fixes_values(table[pair], table[best$at]), fixes_values(table[best$at], table[pair]))
    if (identical(fixed, c(TRUE, FALSE))) doubt_between(table, pair, best$at, call)
  }
  if (could_be_layered(table, best, first)) {
    doubt_ends(table, first$at[1], "could be a layer or a time", list(best$at), call,
      hint = "For a multiplex, give {.code columns = c(\"layer\", \"from\", \"to\", \"weight\")}."
    )
  }
  tied <- sum(each(overlapping(best$at), "loops") <= best$loops) > 1
  if (tied || could_hold_weight(best, first)) doubt_between(table, best$at, first$at, call)
  best$at
}

# As in "layer node node weight".
could_be_layered <- function(table, rival, first) {
  layer <- first$a
  all(
    rival$at == first$at[2] + 0:1, length(table) == rival$at[2] + 1, table[[length(table)]]$numeric,
    !nzchar(layer$name), !is_clock(layer), length(layer$ids) < length(layer$values)
  )
}

# Whether the rival's second column could after all be a weight that has the range of the ids. A
# sorted list of edges with a few hubs in front looks much like a sorted list of contacts.
could_hold_weight <- function(rival, first) {
  column <- displaced(rival, first)
  loopy <- rival$loops > rival$chance / 2 && !is_clock(column)
  hubs <- all(!lies_apart(column, rival), rival$chance < 3) &&
    (length(column$ids) < 3 || is_tidy_list(first))
  !rival$text && any(loopy, hubs, skips_unordered(rival, first))
}

# Where times or weights have the range of the ids, all three columns share. Ends then show
# themselves by making no loops, and a time by being sorted. Gives "first", "rival" or "doubt".
close_call <- function(rival, first) {
  column <- displaced(rival, first)
  if (!any(rival$at %in% first$at)) {
    interval <- is_clock(first$a) && is_sorted(first$b, 3) &&
      !fixes_values(first[c("a", "b")], rival[c("a", "b")])
    return(if (interval) "doubt" else "first")
  }
  if (all(first$loops >= 3, rival$loops == 0, rival$chance >= 3, is_sorted(column))) {
    return("rival")
  }
  margin <- if (is_counter(column)) 1 else 2
  richer <- rival$share > margin * first$share & length(column$values) > 4
  suspect <- any(column$text, is_sorted(column, 20), first$loops > rival$loops + 1)
  # Real data may have a few loops.
  plausible <- rival$loops <= 2 * first$loops
  if (plausible && any(richer, suspect & !is_tidy_list(first))) "doubt" else "first"
}

# Whether each pair comes once and without loops, all in one direction or all in both, as programs
# list the edges of a simple graph. The last edge may close a ring.
is_tidy_list <- function(pair) {
  a <- pair$a
  b <- pair$b
  codes <- row_codes(c(a$values, b$values), c(b$values, a$values))
  forward <- utils::head(codes, length(a$values))
  ordered <- length(a$numbers) == length(b$numbers) &&
    length(unique(utils::head(a$numbers < b$numbers, -1))) == 1
  all(pair$share > 0, pair$loops == 0, !anyDuplicated(forward), ordered | all(codes %in% forward))
}
