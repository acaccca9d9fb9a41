# Which columns of a table of contacts hold their times. `table` has the profile of each column.

time_roles <- c("time", "end", "duration", "date")

start_words <- c("start", "begin", "onset", "from", "since", "first", "in", "t0")
end_words <- c("end", "stop", "terminus", "to", "until", "last", "out", "finish")
duration_names <- c("duration", "dur", "durations")

# The positions of the `time_roles` among the `free` columns, with a note if only values tell. Those
# that are `chosen` stay, and if the time is one of them, only its date is looked for.
choose_times <- function(table, free, chosen, timing, call) {
  found <- chosen[time_roles]
  lasting <- Filter(\(k) squash_names(table[[k]]$name) %in% duration_names, free)
  free <- setdiff(free, lasting)
  timed <- Filter(\(k) any(table[[k]]$dated, table[[k]]$kind == "time"), free)
  if (!is.na(found[["time"]])) {
    dated <- with_date(table, check_time_roles(found, call), timed, call)
    if (length(lasting) > 0 && all(is.na(found[c("end", "duration")]))) {
      unused <- paste0("Did not take durations from ", describe_columns(table, lasting), ".")
      dated$notes <- c(dated$notes, unused)
    }
    return(dated)
  }
  usable <- union(timed, Filter(\(k) table[[k]]$numeric, free))
  named <- function(words) Filter(\(k) has_word(table[[k]]$name, words), usable)
  interval <- c(time = named(start_words), end = named(end_words))
  if (!identical(names(interval), c("time", "end"))) interval <- NULL
  unnamed <- length(c(timed, interval)) == 0
  others <- if (unnamed) plain_numbers(table, usable) else setdiff(timed, interval)
  roles <- arrange_times(table, interval, others)
  if (is.null(roles)) doubt_times(table, others, interval, chosen, call)
  found[names(roles)] <- roles
  if (all(is.na(found[c("end", "duration")]), is.null(timing$step))) {
    found[["duration"]] <- c(lasting, NA)[1]
  }
  notes <- if (any(unnamed, length(roles) > 1)) note_times(table, roles)
  list(columns = check_time_roles(found, call), notes = notes)
}

is_time_of_day <- function(column) length(column$ids) > 0 && all(grepl("^\\s*\\d+:", column$ids))

is_day <- function(column) {
  numbered <- column$numeric && squash_names(column$name) == "day"
  any(column$dated, is_stamped(column), numbered) && !any(grepl(":", column$ids, fixed = TRUE))
}

# Times of day without their date would fold all days into one. `timed` are the columns left over.
with_date <- function(table, found, timed, call) {
  days <- Filter(\(k) !is_time_of_day(table[[k]]), timed)
  if (length(days) == 0 || !is.na(found[["date"]]) || !is_time_of_day(table[[found[["time"]]]])) {
    left_out <- if (length(timed) > 0) paste0("Left out ", describe_columns(table, timed), ".")
    return(list(columns = found, notes = left_out))
  }
  if (length(days) > 1 || !is_day(table[[days]])) refuse_days(table, days, call)
  list(columns = replace(found, "date", days), notes = note_times(table, c(date = days)))
}

refuse_days <- function(table, days, call) {
  refuse(c(
    "The times are times of day, and {describe_columns(table, days)} may say of which days.",
    i = "Join each date with its time of day, as with {.fn paste}, or drop those columns."
  ), call = call)
}

note_times <- function(table, roles) {
  names <- if ("end" %in% names(roles)) sub("time", "start", names(roles)) else names(roles)
  taken <- paste(names, collapse = " and ")
  paste0("Took the ", taken, " from ", describe_columns(table, roles), ".")
}

has_word <- function(name, words) {
  joined <- c(outer(c("t", "time"), words, paste0), outer(words, c("time", "date"), paste0))
  any(name_words(name) %in% words) || squash_names(name) %in% c(words, joined)
}

check_time_roles <- function(found, call) {
  if (!anyNA(found[c("end", "duration")])) {
    refuse("{.arg columns} may give an {.field end} or a {.field duration}, not both.", call = call)
  }
  found
}

# The numbers that no name marks as something else. A column that never changes is a filler.
plain_numbers <- function(table, columns) {
  columns <- Filter(\(k) table[[k]]$kind == "", columns)
  varying <- Filter(\(k) length(table[[k]]$ids) > 1, columns)
  if (length(varying) > 0) varying else columns
}

# The roles of an `interval` that is known by its names, and of the `others`; NULL if in doubt.
arrange_times <- function(table, interval, others) {
  date <- Filter(\(k) is_day(table[[k]]), others)
  clocks <- table[c(interval, setdiff(others, date))]
  if (all(length(date) == 1, length(clocks) > 0, vapply(clocks, is_time_of_day, NA))) {
    roles <- arrange_times(table, interval, setdiff(others, date))
    return(if (!is.null(roles)) c(date = date, roles))
  }
  if (!is.null(interval)) {
    return(if (length(others) == 0) interval)
  }
  if (any(length(others) == 1, is_interval(table[others]))) {
    stats::setNames(others, c("time", "end")[seq_along(others)])
  }
}

# Two columns without names are a start and an end if they are two dates, or a clock and numbers
# that stay just ahead of it.
is_interval <- function(pair) {
  if (length(pair) != 2 || any(nzchar(vapply(pair, `[[`, "", "name")))) {
    return(FALSE)
  }
  start <- pair[[1]]$numbers
  end <- pair[[2]]$numbers
  alike <- length(start) == length(end) && length(start) > 0
  all(vapply(pair, `[[`, NA, "dated")) || (alike && is_clock(pair[[1]]) && all(start <= end) &&
    stats::median(end - start) < diff(range(start)))
}

doubt_times <- function(table, others, interval, chosen, call) {
  if (length(others) == 0) {
    refuse(c(
      "No column holds times. The ends are in {describe_columns(table, chosen[c('from', 'to')])}.",
      i = "Name it in {.arg columns}, as in {.code c(from = 2, to = 3, time = 1)}.",
      i = "{.fn as_net} and {.fn read_net} make a network without times."
    ), call = call)
  }
  columns <- sort(c(others, interval))
  of_day <- vapply(table[columns], is_time_of_day, NA)
  days <- Filter(\(k) !any(grepl(":", table[[k]]$ids, fixed = TRUE)), columns)
  if (any(of_day) && length(days) > 0) refuse_days(table, days, call)
  two <- others[1:2]
  readings <- if (!is.null(interval)) {
    list(interval, c(time = others[1]))
  } else {
    c(
      lapply(utils::head(others, 3), \(k) c(time = k)), list(c(start = two[1], end = two[2])),
      if (is.na(chosen[["weight"]]) && !table[[two[1]]]$dated) {
        list(c(time = two[1], weight = two[2]), c(weight = two[1], time = two[2]))
      }
    )
  }
  given <- stats::na.omit(chosen[c("from", "to", "weight")])
  readings <- vapply(readings, \(roles) columns_code(c(given, roles)), "")
  refuse(c(
    "{upper_first(describe_columns(table, columns))} could each hold times.",
    i = "Say which, as in {.or {.code {readings}}}.",
    i = "If a day and a time of day are numbers in two columns, add them up first."
  ), call = call)
}
