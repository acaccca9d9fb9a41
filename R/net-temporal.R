#' A temporal network from time-stamped contacts
#'
#' @description
#' In a temporal network, a pair can pass infection only while it is in contact. The whole record of
#' contacts repeats with a `period`, so that an epidemic can last and has a threshold.
#'
#' **All rates are per unit of the network's time**, which is shown when you print it. With times in
#' seconds, an infection that lasts a day has `mu = 1 / 86400`.
#'
#' The simulators, [susceptibility_peaks()], the exact solvers and [epidemic_threshold()] take a
#' temporal network. For the other theories, make it static with [net_aggregate()]. [edge_table()]
#' lists its contacts, and `vignette("temporal")` has an example and the methods.
#'
#' @section Contacts:
#' Each row has two nodes, and says in one of three ways when they are in contact:
#'
#' | The row has | The contact lasts |
#' |---|---|
#' | a time | from that time, for one `step` |
#' | a start and an end | from the start to the end, plus `step` if you give one |
#' | a start and a duration | for that duration, plus `step` if you give one |
#'
#' The nodes and the direction are found as in [as_net()]. The weight is the column called `weight`
#' or `value`, if there is one. The times are the columns whose names, classes or form say so, or
#' else the only numbers left. A date and a time of day may be in separate columns. A column
#' called `duration` is used, unless you give `step` or name the time in `columns`: then you must
#' name it in `columns` too. Where there is doubt, the error gives the value of `columns` for each
#' possible reading.
#'
#' Where rows of one pair overlap in time, they are merged and their weights added. If a table lists
#' every contact both ways, each counts once. One message reports all guesses and repairs.
#'
#' @section Times:
#' | Times | Examples | Default unit |
#' |---|---|---|
#' | numbers | `140`, `1614592800` | their own |
#' | dates | `2021-03-01`, `20210301`, `31/03/2021`, `1 Mar 2021`, `March 1st, 2021` | day |
#' | date-times | `2021-03-01T10:00:20Z`, `3/31/21 2:15 pm`, `01MAR2021:10:00:00` | second |
#' | times of day | `10:15`, `10:15:20.5` | second |
#'
#' R's classes `Date`, `POSIXct` and `difftime` are read too. Text without an offset such as
#' `+01:00` takes the time zone of any `POSIXct` beside it, and otherwise ignores summer time. If
#' the dates could be read in two ways, as `01/02/2021` can, you must give their order in `dates`.
#'
#' @section Limits:
#' A temporal network takes up to 44 bytes a contact, and up to 150 while it is made. Files have the
#' limits of [read_net()].
#'
#' @param x A data frame with a row for each contact, or the path of a file with such a table:
#'   text or xlsx, plain, gzipped or zipped.
#' @param step How long a contact with a single time lasts: a positive number in the network's unit,
#'   or a `difftime`. By default it is the smallest interval between times, of which all intervals
#'   must be multiples. For rows with an end or a duration, `step` lengthens each contact, as is
#'   needed where the end is the last day or moment at which the contact was seen.
#' @param period The time after which the contacts repeat, in the same form as `step`. By default it
#'   runs from `origin` to the end of the last contact. Give a longer one to add a pause, such as
#'   the night after the last day.
#' @param ... For a file, these arguments of [read_net()]: `header`, `sep`, `decimal`, `comment`,
#'   `skip`, `encoding`, `sheet` and `member`.
#' @param columns Which columns hold `from`, `to`, `weight`, `time` (or `start`), `end`, `duration`
#'   and `date`. Give names or positions, as in `c(from = 2, to = 3, time = 1)`, or the roles in the
#'   order of the columns, with `NA` for one to skip: `c("time", "from", "to")`.
#' @param unit A string: the unit of the network's time. Dates and times are converted to it, and it
#'   must then be `"second"`, `"minute"`, `"hour"`, `"day"` or `"week"`. Plain numbers are not
#'   converted: `unit` only says what they count.
#' @param origin The time at which the period begins, written as the times in `x` are. Outbreaks and
#'   time courses start there. By default it is the start of the first contact. Contacts before it
#'   move to the end of the period.
#' @param dates The order of a date's parts: `"ymd"`, `"dmy"` or `"mdy"`; or `NULL` to detect it.
#'   `"none"` keeps numbers such as 20210301 as numbers.
#' @param repeats What becomes of rows of one pair that overlap in time. `"merge"` makes them one
#'   contact. `"count"` does too, and takes their number as its weight, ignoring any other weights.
#' @inheritParams read_net
#' @return A network: an object of class `metastable_net`, of the kind `"temporal"`.
#' @family ways to get a network
#' @examples
#' visits <- data.frame(
#'   time = c("2021-03-01 09:00", "2021-03-01 09:30", "2021-03-01 14:00", "2021-03-02 10:00"),
#'   from = c("Ana", "Ana", "Bo", "Cy"), to = c("Bo", "Bo", "Cy", "Ana")
#' )
#' contacts <- net_temporal(visits, step = 0.5, period = 48, unit = "hour")
#' contacts
#' edge_table(contacts)
#' epidemic_threshold(contacts, model = model_sis(mu = 1 / 24))
#' @export
net_temporal <- function(x, step = NULL, period = NULL, ..., columns = NULL, directed = NULL,
                         weights = TRUE, unit = NULL, origin = NULL, dates = NULL,
                         repeats = "merge", invalid_weights = "error", missing_ids = "error") {
  call <- rlang::current_env()
  check_given(x)
  weights <- check_flag(weights)
  rules <- new_rules(invalid_weights, missing_ids, repeats, directed)
  rules$timing <- check_timing(step, period, unit, origin, dates)
  weights <- weights && repeats != "count"
  if (rlang::is_string(x)) {
    return(read_contacts(x, weights, columns, rules, call, ...))
  }
  check_no_dots(...)
  if (is.matrix(x)) x <- as.data.frame(x)
  if (!is.data.frame(x) || inherits(x, "metastable")) {
    refuse("{.arg x} must be a table of contacts or the path of a file, not {describe_value(x)}.")
  }
  table_net(x, weights, columns, rules, NULL, call)
}

read_contacts <- function(file, weights, columns, rules, call, ..., header = NULL, sep = NULL,
                          decimal = NULL, comment = NULL, skip = 0, encoding = NULL, sheet = NULL,
                          member = NULL) {
  check_no_dots(..., .call = call)
  reading <- new_reading(file, weights, columns, rules, call, mget(text_options))
  text <- decode_text(unpack_file(file, reading), reading)
  format <- detect_format(text, reading)
  if (format != "table" || is_own_edgelist(text, reading)) {
    refuse(c(
      "{.file {reading$name}} is not a table with times, and only those are read as contacts.",
      i = "{.fn read_net} reads it as a static network."
    ), "unsupported", call = call)
  }
  reading$format <- "edgelist"
  read_table(text, reading)
}

# `build_net()` for rows with `times`, a list of the columns that `choose_times()` found.
build_temporal <- function(from, to, weight, labels, n_nodes, times, notes, rules, place, call,
                           one_way = NA, pointed = FALSE, weight_note = NULL) {
  if (n_nodes == 0) refuse("The network is empty: it has no nodes.", call = call)
  check_net_size(n_nodes, length(from), 8 * n_nodes + 150 * length(from), call)
  rows <- complete_edges(from, to, weight, one_way, rules, place, call)
  if (length(rows$from) == 0) refuse("The table has no complete row.", call = call)
  if (!is.null(rows$kept)) times <- lapply(times, `[`, rows$kept)
  timed <- time_contacts(times, rules$timing, \(i) place(rows$kept[i] %||% i), call)
  counting <- rules$repeats == "count"
  if (counting) rows$weight <- rows$weight %||% rep.int(1, length(rows$from))
  directed <- isTRUE(rules$directed)
  contacts <- c(rows[c("from", "to")], list(weight = rows$weight), timed[c("start", "end")])
  mixed <- directed && !all(rows$one_way, na.rm = TRUE)
  if (mixed) contacts$undirected <- rep_len(rows$one_way %in% FALSE, length(rows$from))
  if (timed$instants > 0) contacts <- pick_rows(contacts, contacts$end > contacts$start)

  net <- new_net(n_nodes, labels = check_labels(labels, n_nodes, call), directed = directed)
  net[names(timed$clock)] <- timed$clock
  if (mixed) contacts <- turn_undirected(contacts, net, counting, call)
  merged <- merge_contacts(contacts, net, add_mirrored = counting, call)
  report_repairs(c(
    notes, if (!is.null(merged$contacts$weight)) weight_note, rows$notes, timed$notes,
    describe_overlaps(merged, !is.null(rows$weight), counting),
    if (is.null(rules$directed)) note_lost_direction(merged, one_way, FALSE, pointed)
  ))
  with_contacts(net, merged)
}

# The rows that are `undirected` go both ways. If they are listed both ways already, one row of each
# two is dropped first, so that no contact gets twice its weight.
turn_undirected <- function(rows, net, counting, call) {
  net$directed <- NULL
  if (!counting && merge_contacts(pick_rows(rows, rows$undirected), net, call = call)$mirrored) {
    rows <- pick_rows(rows, !rows$undirected | rows$from <= rows$to)
  }
  with_turned(rows, rows$undirected)
}
