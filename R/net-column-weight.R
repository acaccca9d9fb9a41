# Whether a column of numbers that no name marks as the weight is the weight all the same.

# By custom that is the third, not counting a `margin` of row names. Gives "weight", "time", "doubt"
# (it could be either), or "" if it is neither.
third_column <- function(table, ends, margin) {
  k <- margin + 3
  if (k > length(table) || k %in% ends || !table[[k]]$numeric) {
    return("")
  }
  column <- table[[k]]
  describes_end <- k %in% unlist(paired_columns(vapply(table, `[[`, "", "name")))
  coded <- grepl("[a-z]I[Dd]$|[_. ](?i)(id|code)$", column$name, perl = TRUE, useBytes = TRUE)
  if (any(column$dated, describes_end, coded, !column$kind %in% c("", "measure"))) {
    return("")
  }
  if (column$kind == "measure") "weight" else weight_or_time(column, table[ends])
}

# A list of contacts names a pair again and again, each time later. A list of edges names it once.
weight_or_time <- function(column, ends) {
  if (is_stamped(column)) {
    return("time")
  }
  pairs <- row_codes(ends[[1]]$values, ends[[2]]$values)
  repeats <- sum(duplicated(pairs))
  if (repeats > 0 && sortedness(column$numbers) >= log(100)) {
    return("time")
  }
  copies <- sum(duplicated(row_codes(pairs, column$values)))
  revisited <- repeats >= max(3, length(pairs) / 10) && copies <= repeats / 5
  # Edges are often ranked by falling weight, so that order alone casts no doubt.
  ordered <- sortedness(column$numbers) >= log(100) || (repeats > 0 && is_sorted(column, 20))
  if (any(revisited, ordered, are_moments(column$numbers, repeats))) "doubt" else "weight"
}

# Whole numbers that are all different, as weights seldom are, and that have one more mark of times:
# even steps, a size that is large beside their range, or `repeats` of a pair.
are_moments <- function(numbers, repeats) {
  if (length(numbers) < 3 || anyDuplicated(numbers) || any(numbers != round(numbers))) {
    return(FALSE)
  }
  late <- min(numbers) >= max(100, 2 * diff(range(numbers)))
  even <- length(unique(diff(sort(numbers)))) == 1
  late || (length(numbers) >= 8 && (even || repeats > 0))
}

# The position of the weight in `columns`, if there is one, with `notes` on the choice.
guess_weight <- function(table, ends, margin, call) {
  k <- margin + 3L
  verdict <- third_column(table, ends, margin)
  if (verdict == "") {
    return(NULL)
  }
  called <- describe_columns(table, k)
  as_weight <- ends_code(table, ends, weight = k)
  if (verdict == "doubt") {
    refuse(c(
      "{upper_first(called)} could hold weights, or the times or numbers of the rows.",
      i = "If it holds no weights, set {.code weights = FALSE}, or {.code repeats = \"count\"} to
           weight each pair by its number of rows.",
      i = "If it does, give {.code {as_weight}}."
    ), call = call)
  }
  if (verdict == "time") {
    note <- paste0("Took ", called, " for times (`", as_weight, "` makes it the weight).")
    return(list(notes = note))
  }
  name <- if (nzchar(table[[k]]$name)) paste0(", ", in_quotes(table[[k]]$name), ",")
  list(columns = c(weight = k), notes = note_weight(paste0("the third column", name)))
}

note_weight <- function(source) {
  paste0("Took ", source, " as the weight (`weights = FALSE` ignores it).")
}
