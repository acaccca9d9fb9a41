# Tables of edges: which column plays which role.

column_roles <- c("from", "to", "weight", "layer")

roles_under <- function(rules) {
  if (is.null(rules$timing)) column_roles else c(column_roles[1:3], "start", time_roles)
}

# The one rule for files and data frames. `table` has the profile of each column. Returns the
# positions `from`, `to`, `weight` and `layer` (NA if absent), the `ways` of `find_ways()`, and
# `notes`. For a temporal network, `times` has the positions of the `time_roles` that are present.
choose_columns <- function(table, columns, weights, rules, call) {
  if (length(table) < 2) {
    refuse("A table of edges needs two columns, and this has {length(table)}.", call = call)
  }
  header <- vapply(table, `[[`, "", "header")
  chosen <- rlang::rep_named(c(column_roles, time_roles), NA_integer_)
  given <- locate_columns(columns, header, roles_under(rules), call)
  chosen[names(given)] <- given
  margin <- if (is.null(columns)) count_margin(table) else 0L
  free <- function() setdiff(seq_along(table), c(seq_len(margin), chosen))
  if (is.na(chosen["from"])) chosen[c("from", "to")] <- choose_ends(table, free(), call)
  ends <- chosen[c("from", "to")]
  if (!1 %in% ends) check_no_total(table[[1]], call)

  undated <- Filter(function(k) !table[[k]]$dated, free())
  named <- if (is.na(chosen["weight"])) undated[match_weight(header[undated])] else NA
  if (!is.na(named)) chosen["weight"] <- named
  guess <- if (!is.null(rules$timing)) {
    choose_times(table, free(), chosen, rules$timing, call)
  } else if (all(is.na(named), weights, is.null(columns))) {
    guess_weight(table, ends, margin, call)
  }
  chosen[names(guess$columns)] <- guess$columns
  ways <- find_ways(table, free(), ends)
  unused <- setdiff(free(), if (any(rules$directed, ways$one_way)) ways$column)
  notes <- c(if (!"from" %in% names(given)) note_left_out(table, ends, unused), guess$notes)
  if (!weights) chosen["weight"] <- NA
  weight_name <- if (!is.na(named)) header[named]
  c(as.list(chosen[column_roles]), list(
    times = as.list(stats::na.omit(chosen[time_roles])), ways = ways, notes = notes,
    weight_name = weight_name
  ))
}

# The position of the name that marks a weight, or NA.
match_weight <- function(names) {
  c(stats::na.omit(match(c("weight", "value", "weights"), squash_names(names))), NA_integer_)[1]
}

# The columns in front that are empty, or hold the row names of R or pandas.
count_margin <- function(table) {
  headed <- any(nzchar(vapply(table, `[[`, "", "header")))
  unnamed <- c("", "X", "...1", "Unnamed: 0", "Unnamed..0")
  in_margin <- vapply(utils::head(table, -2), function(column) {
    numbering <- length(column$numbers) > 0 && length(column$ids) == length(column$values)
    if (!headed) length(column$ids) == 0 else column$header %in% unnamed[c(TRUE, rep(numbering, 4))]
  }, NA)
  match(FALSE, c(in_margin, FALSE)) - 1L
}

# The sums of numbered ends would pass for one more edge.
check_no_total <- function(column, call) {
  totals <- grep("^(grand )?(totals?|sum):?$", column$values, ignore.case = TRUE)
  if (length(column$values) > 2 && identical(totals, length(column$values))) {
    refuse("The last row holds totals, not an edge. Remove it.", call = call)
  }
}

note_left_out <- function(table, ends, unused) {
  unused <- Filter(function(k) nzchar(table[[k]]$header) || length(table[[k]]$ids) > 0, unused)
  if (length(unused) > 0) {
    paste0(
      "Took the ends from ", describe_columns(table, ends), ", and left out ",
      describe_columns(table, unused), " (`columns` picks others)."
    )
  }
}

describe_columns <- function(table, columns) {
  header <- vapply(table[columns], `[[`, "", "header")
  called <- ifelse(nzchar(header), in_quotes(header), columns)
  if (length(called) > 12) called <- c(called[1:10], paste(length(called) - 10, "more"))
  last <- length(called)
  opening <- if (last == 1) "column" else paste("columns", toString(called[-last]), "and")
  paste(opening, called[last])
}

upper_first <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))

columns_code <- function(positions) {
  paste0("columns = c(", toString(paste(names(positions), "=", positions)), ")")
}

# The advice that names these `ends`, in the order that a directed network needs.
ends_code <- function(table, ends, weight = NULL) {
  ends <- source_first(unname(ends), vapply(table, `[[`, "", "header"))
  columns_code(c(from = ends[1], to = ends[2], weight = weight))
}

# The positions that `columns` gives, named by role.
locate_columns <- function(columns, header, known, call) {
  if (is.null(columns)) {
    return(integer())
  }
  columns <- with_roles(columns, header, known)
  roles <- rlang::names2(columns)
  if ("start" %in% known) roles[roles == "start"] <- "time"
  if (!is.vector(columns) || !are_sound_roles(roles, known)) {
    example <- c(intersect(c("layer", "time"), known), "from", "to", "weight")
    refuse(c(
      "{.arg columns} must give both ends or neither, and no role but {.or {.val {known}}}.",
      i = paste0(
        "Write {.code c(from = \"a\", to = \"b\", weight = \"w\")} with names or positions, or ",
        "list the roles in order: {.code ", deparse(example), "}."
      )
    ), call = call)
  }
  names(columns) <- roles
  found <- vapply(columns, locate_column, integer(1), header = header, call = call)
  if (anyDuplicated(found)) refuse("{.arg columns} gives one column two roles.", call = call)
  found
}

are_sound_roles <- function(roles, known) {
  one_end <- sum(c("from", "to") %in% roles) == 1
  length(roles) > 0 && all(roles %in% known) && !anyDuplicated(roles) && !one_end
}

# Unnamed strings are the roles of the columns in order, or else the names of ends and weight.
with_roles <- function(columns, header, known) {
  if (!is.character(columns) || !is.null(names(columns))) {
    return(columns)
  }
  used <- which(!columns %in% c(NA, "", "skip"))
  if (all(columns[used] %in% known) || !all(columns %in% header) || length(columns) > 3) {
    return(rlang::set_names(used, columns[used]))
  }
  rlang::set_names(columns, column_roles[seq_along(columns)])
}

locate_column <- function(column, header, call) {
  position <- NA_integer_
  if (rlang::is_string(column) && nzchar(column)) position <- match(column, header)
  if (is.na(position) && is.atomic(column) && length(column) == 1) {
    position <- match(as.character(column), seq_along(header))
  }
  if (is.na(position)) {
    refuse(c(
      "{.arg columns} asks for column {describe_value(column)}, which is not there.",
      i = if (any(nzchar(header))) "The columns are {.val {header}}.",
      i = if (!any(nzchar(header))) "There are {length(header)} columns, with no names."
    ), call = call)
  }
  position
}
