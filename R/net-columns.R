# Tables of edges: which column plays which role.

column_roles <- c("from", "to", "weight", "layer")

# Pairs of names, in lower case, that mark the two ends.
end_names <- list(
  c("from", "to"), c("source", "target"), c("src", "dst"), c("node1", "node2"),
  c("ego", "alter"), c("sender", "receiver"), c("origin", "destination"), c("i", "j"), c("u", "v")
)

# `header` has each column's name, or "" where it has none; `numeric` says which hold numbers.
# Returns the positions `from`, `to`, `weight` and `layer` (NA if absent) and `notes`.
choose_columns <- function(header, numeric, columns = NULL, weights = TRUE, call = caller_env()) {
  if (length(header) < 2) {
    refuse("A table of edges needs two columns, and this has {length(header)}.", call = call)
  }
  chosen <- rlang::rep_named(column_roles, NA_integer_)
  given <- locate_columns(columns, header, call)
  chosen[names(given)] <- given
  name <- tolower(trimws(header))
  free <- function() setdiff(seq_along(header), chosen)
  named_weight <- c(which(name == "weight"), which(name == "value"), which(name == "weights"))
  if (is.na(chosen["from"])) {
    ends <- guess_ends(name, free(), named_weight)
    if (anyNA(ends)) refuse("{.arg columns} leaves no two columns for the ends.", call = call)
    chosen[c("from", "to")] <- ends
  }
  if (is.na(chosen["weight"])) chosen["weight"] <- intersect(named_weight, free())[1]
  if (!weights) chosen["weight"] <- NA
  if (weights && is.null(columns)) {
    return(guess_weight(chosen, header, numeric))
  }
  c(as.list(chosen), list(notes = character()))
}

guess_ends <- function(name, free, named_weight) {
  for (pair in end_names) {
    found <- free[match(pair, name[free])]
    if (!anyNA(found)) {
      return(found)
    }
  }
  setdiff(free, named_weight)[1:2]
}

# With no column named as the weight, takes numbers that follow the two ends, unless their name
# says that they are something else.
guess_weight <- function(chosen, header, numeric) {
  other <- c("id", "key", "layer", "type", "label", "time", "timestamp", "date", "year")
  third <- isTRUE(numeric[3]) && !3 %in% chosen && !tolower(trimws(header[3])) %in% other
  notes <- character()
  if (is.na(chosen["weight"]) && third) {
    chosen["weight"] <- 3L
    called <- if (nzchar(header[3])) paste0(", ", encodeString(header[3], quote = "\""), ",")
    notes <- paste0("Took the third column", called, " as the weight (see `weights`).")
  }
  c(as.list(chosen), list(notes = notes))
}

# The positions that `columns` gives, named by role.
locate_columns <- function(columns, header, call) {
  if (is.null(columns)) {
    return(integer())
  }
  if (is.character(columns) && is.null(names(columns))) {
    columns <- roles_in_order(columns, header)
  }
  roles <- rlang::names2(columns)
  if (!is.vector(columns) || !are_sound_roles(roles)) {
    refuse(c(
      "{.arg columns} must give both ends or neither, and no role but {.or {.val {column_roles}}}.",
      i = "Write {.code c(from = \"a\", to = \"b\", weight = \"w\")} with names or positions, or
           list the roles in order: {.code c(\"layer\", \"from\", \"to\", \"weight\")}."
    ), call = call)
  }
  found <- vapply(columns, locate_column, integer(1), header = header, call = call)
  if (anyDuplicated(found)) refuse("{.arg columns} gives one column two roles.", call = call)
  found
}

are_sound_roles <- function(roles) {
  one_end <- sum(c("from", "to") %in% roles) == 1
  length(roles) > 0 && all(roles %in% column_roles) && !anyDuplicated(roles) && !one_end
}

# Unnamed strings are the roles of the columns in order, or else the names of ends and weight.
roles_in_order <- function(columns, header) {
  used <- which(!columns %in% c(NA, "", "skip"))
  if (all(columns[used] %in% column_roles) || !all(columns %in% header) || length(columns) > 3) {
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
