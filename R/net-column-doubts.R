# Signs that the first two columns of a table are not its ends, though no other pair shares ids.

# Ends that share few ids may be two kinds of node, as people and places are. But one may also be a
# time or a row number, or stand in for a column that was passed over.
check_unshared <- function(table, first, likely, untimed, call) {
  check_ends_are_ids(table, first, call)
  for (k in Filter(function(k) k < likely[2] && is_serial(table, k), untimed)) {
    if (k > likely[1] || weigh_pair(c(k, likely[1]), table)$share >= fair_share) {
      readings <- list(sort(c(k, likely[1])), first$at)
      doubt_ends(table, k, "could number the nodes or the rows", readings, call)
    }
  }
}

check_ends_are_ids <- function(table, first, call) {
  stamped <- vapply(table[first$at], is_stamped, NA)
  if (sum(stamped) == 1 && is_sorted(table[[first$at[stamped]]], 3)) {
    refuse(c(
      "{upper_first(describe_columns(table, first$at[stamped]))} could hold times.",
      i = "If it holds nodes, give {.code {ends_code(table, first$at)}}."
    ), call = call)
  }
  measure <- Filter(function(k) table[[k]]$kind == "measure" && table[[k]]$numeric, first$at)
  if (length(measure) > 0 && length(table) > 2) {
    refuse(c(
      "Only {describe_columns(table, measure[1])} is left for an end, and it looks like a measure.",
      i = "Each row needs two nodes. If it holds nodes, name the ends in {.arg columns}."
    ), call = call)
  }
}

could_hold_ids <- function(column) {
  length(column$ids) > 0 && all(column$numbers == round(column$numbers))
}

check_further_column <- function(table, first, further, call) {
  further <- Filter(function(k) could_hold_ids(table[[k]]), further)
  if (any(length(further) == 0, length(first$a$ids) < 2) || is_tidy_list(first)) {
    return(invisible())
  }
  for (k in 1:2) {
    end <- first$at[3 - k]
    if (is_out_of_place(table[[first$at[k]]], table[[end]], table[[further[1]]])) {
      readings <- list(c(end, further[1]), first$at)
      doubt_ends(table, first$at[k], "could hold times or number the rows", readings, call)
    }
  }
  words <- Filter(function(k) table[[k]]$text && length(table[[k]]$ids) > 1, further)
  if (length(words) > 0 && first$share == 0) {
    doubt_ends(table, c(first$at, words[1]), "share no ids, so any two could be the ends",
      list(first$at, c(first$at[2], words[1])), call
    )
  }
}

# Whether `column` runs like a clock, or is the odd one out beside an `end` and a `further` column.
is_out_of_place <- function(column, end, further) {
  alike <- shared_range(end, further)
  odd <- all(length(column$values) > 4, alike > 0.6, shared_range(column, end) < alike / 3)
  runs <- is_counter(column) || (is_clock(column) && is_sorted(column, 20))
  varied <- min(length(end$ids), length(further$ids)) > 1
  (has_tick(column) && is_sorted(column, 3)) || (varied && any(runs, odd))
}

# A table of people by events has numbers in every column but the first, and many are zero.
check_not_matrix <- function(table, call) {
  cells <- utils::head(if (table[[1]]$text) table[-1] else table, most_judged_columns)
  if (length(table) < 3 || length(table[[1]]$values) < 3) {
    return(invisible())
  }
  values <- unlist(lapply(cells, `[[`, "values"))
  zeros <- vapply(cells, function(column) mean(column$values %in% "0"), 0)
  numeric <- vapply(cells, `[[`, NA, "numeric")
  counts <- all(length(cells) > 2, mean(zeros) >= 0.3, zeros > 0, numeric)
  if (counts || all(values %in% c("0", "1", "TRUE", "FALSE"))) {
    refuse(c(
      "The table looks like a matrix, such as one of people by events, and not a list of edges.",
      i = "For such a matrix {.code m} with names on its rows and columns, use
           {.code as_net(as.data.frame(as.table(m)))}.",
      i = "If its rows are edges, give {.arg columns}."
    ), call = call)
  }
}
