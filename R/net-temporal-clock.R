# From the times in a table to those of a temporal network, which count from its origin in its unit.

unit_seconds <- c(second = 1, minute = 60, hour = 3600, day = 86400, week = 604800)

# Of a step, by which a time may miss a whole number of them.
step_rounding <- 1e-4

# Beyond this many, rounding would pass that.
most_steps <- 1e12

check_timing <- function(step, period, unit, origin, dates, call = caller_env()) {
  check_time_length(step, call = call)
  check_time_length(period, call = call)
  check_string(unit, null = TRUE, call = call)
  if (!is.null(dates)) check_choice(dates, c(names(date_orders), "none"), call = call)
  one_time <- length(origin) == 1 && (is.atomic(origin) || inherits(origin, "POSIXlt"))
  if (!is.null(origin) && !one_time) {
    refuse("{.arg origin} must be one time, not {describe_value(origin)}.", call = call)
  }
  if (any(unit %in% paste0(names(unit_seconds), "s"))) unit <- sub("s$", "", unit)
  list(step = step, period = period, unit = unit, origin = origin, dates = dates)
}

# NULL, a positive number or a positive `difftime`.
check_time_length <- function(x, arg = caller_arg(x), call = caller_env()) {
  number <- if (inherits(x, "difftime")) as.double(x) else x
  check_number(number, above = 0, null = TRUE, arg = arg, call = call)
  x
}

# A number, or a `difftime`, in the `unit`.
in_unit <- function(x, unit, arg, call) {
  if (!inherits(x, "difftime")) {
    return(if (!is.null(x)) as.double(x))
  }
  if (!any(unit %in% names(unit_seconds))) {
    refuse(c(
      "{.arg {arg}} is a {.cls difftime}, and the times are plain numbers of no known unit.",
      i = "Give it as a number, or say what the times count, as in {.code unit = \"second\"}."
    ), call = call)
  }
  as.double(x, units = "secs") / unit_seconds[[unit]]
}

# Returns each row's `start` and `end`, the network's `clock` (period, step, origin and unit) and
# `notes`. `instants` counts the rows that last no time.
time_contacts <- function(times, timing, place, call) {
  read <- read_moments(times, timing$dates, place, call)
  unit <- timing$unit %||% switch(read$type, number = NULL, date = "day", "second")
  scale <- 1
  if (read$type != "number") {
    check_choice(unit, names(unit_seconds), call = call)
    scale <- unit_seconds[[unit]]
  }
  origin <- read_origin(timing, read, call) %||% min(read$start)
  start <- (read$start - origin) / scale
  end <- if (!is.null(read$end)) (read$end - origin) / scale
  durations <- read_durations(times$duration, unit, place, call)
  if (!is.null(durations)) end <- start + durations$values
  check_ends(start, end, place, call)

  step <- in_unit(timing$step, unit, "step", call)
  notes <- c(read$notes, durations$notes, if (!is.null(end)) note_further_step(step, unit))
  if (is.null(step) && is.null(end)) {
    step <- ticking_step(start, if (read$type == "date") 86400 / scale, call)
    notes <- c(notes, paste0("Took each contact to last ", in_words(step, unit), " (see `step`)."))
  }
  spans <- with_step(start, end, step)
  instants <- count_instants(spans, place, call)
  period <- fit_period(in_unit(timing$period, unit, "period", call), spans, unit, call)
  list(
    start = spans$start, end = spans$end, instants = instants,
    notes = c(notes, dropped(instants, "row", " whose contact lasts no time")),
    clock = list(
      period = period, step = if (is_whole_steps(period, spans$step)) spans$step,
      origin = as_moment(origin, read), unit = unit
    )
  )
}

in_words <- function(amount, unit) {
  number <- format(amount, digits = 7, big.mark = ",", scientific = 6)
  plural <- any(unit %in% names(unit_seconds)) && amount != 1
  paste0(number, if (!is.null(unit)) " ", unit, if (plural) "s")
}

# `read_times()` of the `start` and the `end`, with the date added to times of day.
read_moments <- function(times, dates, place, call) {
  read <- lapply(times[names(times) != "duration"], read_times, dates, place, call)
  notes <- unique(unlist(lapply(read, `[[`, "notes")))
  moments <- read[intersect(c("time", "end"), names(read))]
  types <- vapply(moments, `[[`, "", "type")
  type <- if (setequal(types, c("date", "date-time"))) "date-time" else unique(types)
  if (length(type) > 1) {
    refuse("The start is a {types[1]}, and the end a {types[2]}. They must be alike.", call = call)
  }
  if (!is.null(read$date)) {
    moments <- lapply(moments, on_dates, read$date, call)
    if (read$date$type != "number") type <- "date-time"
  } else if (type == "time of day") {
    check_one_day(read$time$values, place, call)
  }
  zone <- c(moments$time$zone, moments$end$zone)[1]
  moments <- lapply(moments, in_zone, zone, call)
  list(start = moments$time, end = moments$end, type = type, zone = zone, notes = notes)
}

# Times of day on their dates, which may also be midnights, or the numbers of the days.
on_dates <- function(read, date, call) {
  days <- if (date$type == "number") date$values else wall_clock(date) / 86400
  if (read$type != "time of day" || date$type == "time of day" || any(days != round(days))) {
    refuse(c(
      "The {.field date} must hold whole days, and the other times must be times of day.",
      i = "Leave it out of {.arg columns} if the times have their dates in them."
    ), call = call)
  }
  list(values = read$values + 86400 * days)
}

# What the clocks of their own zone show at these times, counted as UTC.
wall_clock <- function(read) {
  if (all(is.na(read$zone))) {
    return(read$values)
  }
  change_zone(read$values, read$zone, "UTC")
}

# The times at which the clocks of the zone `to` show what those of `from` show at these.
change_zone <- function(seconds, from, to) {
  shown <- format(.POSIXct(floor(seconds), from), "%F %T")
  as.double(as.POSIXct(shown, to, format = "%F %T")) + seconds %% 1
}

# The values of times that stand beside others of this `zone`. Without one of their own, they have
# that.
in_zone <- function(read, zone, call) {
  if (is.null(zone) || !is.null(read$zone)) {
    return(read$values)
  }
  values <- if (!is.na(zone)) change_zone(read$values, "UTC", zone)
  if (is.null(values) || anyNA(values)) refuse_zones(call)
  values
}

refuse_zones <- function(call) {
  refuse(c(
    "Some times have a time zone, and others have none that is known to fit it.",
    i = "Give all an offset such as +01:00, or convert them with {.fn as.POSIXct}."
  ), call = call)
}

# Times that rise, but for a few falls by most of a day, are of several days.
check_one_day <- function(seconds, place, call) {
  steps <- diff(seconds)
  falls <- which(steps < 0)
  if (length(falls) > 0 && length(falls) < sum(steps > 0) / 4 && all(steps[falls] < -4 * 3600)) {
    refuse(c(
      "The times of day start again at {place(falls[1] + 1)}, so they may be of several days.",
      i = "Add a column of dates, or if all are of one day, sort the rows by time."
    ), call = call)
  }
}

read_origin <- function(timing, read, call) {
  if (is.null(timing$origin)) {
    return(NULL)
  }
  dates <- if (read$type == "number") "none" else timing$dates
  origin <- read_times(timing$origin, dates, \(i) "`origin`", call)
  if (origin$type != read$type && !all(c(origin$type, read$type) %in% c("date", "date-time"))) {
    refuse("{.arg origin} must be a {read$type}, as the times are, not a {origin$type}.",
      call = call
    )
  }
  if (!is.null(read$zone)) {
    return(in_zone(origin, read$zone, call))
  }
  if (anyNA(origin$zone)) refuse_zones(call)
  wall_clock(origin)
}

as_moment <- function(origin, read) {
  switch(read$type,
    number = origin,
    date = if (origin %% 86400 == 0) .Date(origin / 86400) else .POSIXct(origin, "UTC"),
    "time of day" = as.difftime(origin, units = "secs"),
    .POSIXct(origin, c(stats::na.omit(read$zone), "UTC")[1])
  )
}

# NULL, or their `values` in the `unit`, with `notes`.
read_durations <- function(values, unit, place, call) {
  if (is.null(values)) {
    return(NULL)
  }
  read <- read_times(values, "none", place, call)
  if (read$type == "number") {
    notes <- if (!is.null(unit)) paste0("Took the durations to be in ", unit, "s (see `unit`).")
    return(list(values = read$values, notes = notes))
  }
  if (read$type != "time of day") refuse("The durations are dates.", call = call)
  list(
    values = in_unit(as.difftime(read$values, units = "secs"), unit, "duration", call),
    notes = if (!inherits(values, "difftime")) "Took the durations to begin with their hours."
  )
}

note_further_step <- function(step, unit) {
  if (!is.null(step)) {
    paste0("Each contact lasts until ", in_words(step, unit), " after its end, as `step` says.")
  }
}

check_ends <- function(start, end, place, call) {
  if (!is.finite(diff(range(start, end)))) refuse("The times lie too far apart.", call = call)
  early <- which(end < start)
  if (length(early) > 0) {
    refuse(c(
      "The contact at {place(early[1])} ends before it starts.",
      x = if (length(early) > 1) "So do {length(early) - 1} more.",
      i = "Mend or remove such rows, or name other {.arg columns}."
    ), call = call)
  }
}

is_whole_steps <- function(times, step) {
  steps <- if (!is.null(step)) times / step else NA
  isTRUE(max(abs(steps - round(steps))) < step_rounding && max(abs(range(steps))) < most_steps)
}

# The smallest interval between times, or else the `usual` one, if all lie whole numbers of it
# apart.
ticking_step <- function(start, usual, call) {
  times <- sort(unique(start))
  gaps <- diff(times)
  least <- if (length(gaps) > 0) signif(min(gaps), 6)
  for (step in c(least, if (length(gaps) > 0) min(gaps), usual)) {
    if (is_whole_steps(times - times[1], step)) {
      return(step)
    }
  }
  refuse(c(
    "The times do not tick evenly, so they do not say how long a contact lasts.",
    i = "Give that in {.arg step}, or name a column for the {.field end} in {.arg columns}."
  ), call = call)
}

# Times that lie whole steps apart are made exact, so that one row ends just where the next starts.
# `step` is NULL if they do not.
with_step <- function(start, end, step) {
  if (!is_whole_steps(start, step) || !(is.null(end) || is_whole_steps(end, step))) {
    return(list(start = start, end = (end %||% start) + (step %||% 0)))
  }
  start <- round(start / step)
  end <- if (is.null(end)) start else round(end / step)
  list(start = start * step, end = (end + 1) * step, step = step)
}

# Many rows that end where they start show that an end is the time of a contact's last step.
count_instants <- function(spans, place, call) {
  instants <- which(!spans$end > spans$start)
  if (length(instants) > length(spans$start) / 20) {
    refuse(c(
      "{counted(length(instants), 'contact')} would last no time, as at {place(instants[1])}.",
      i = "If an end is a contact's last moment or day, give the length of that in {.arg step}."
    ), call = call)
  }
  length(instants)
}

fit_period <- function(period, spans, unit, call) {
  last <- max(spans$end)
  span <- last - min(spans$start)
  period <- period %||% max(span, last)
  if (is_whole_steps(period, spans$step)) period <- round(period / spans$step) * spans$step
  if (!is.finite(period) || period < span * (1 - 1e-9)) {
    refuse(
      "{.arg period} must be at least the span of the contacts, which is {in_words(span, unit)}.",
      call = call
    )
  }
  period
}
