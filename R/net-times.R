# Reads a column of times: numbers, R's classes, or dates and times as people write them.

# Returns the `type`: "number", "date", "date-time" or "time of day". The `values` of the last three
# are in seconds. `zone` is NULL for the readings of some clock, which count as UTC, and NA for text
# with other offsets. `place(i)` says where value i came from.
read_times <- function(x, dates, place, call) {
  read <- if (inherits(x, "POSIXt")) {
    x <- as.POSIXct(x)
    list(values = as.double(x), type = "date-time", zone = attr(x, "tzone")[1] %||% "")
  } else if (inherits(x, "Date")) {
    list(values = 86400 * as.double(x), type = "date")
  } else if (inherits(x, "difftime")) {
    list(values = as.double(x, units = "secs"), type = "time of day")
  } else if (!is.atomic(x) || NCOL(x) != 1) {
    refuse("A column of times must hold numbers, dates or text, not {describe_value(x)}.",
      call = call
    )
  } else if (is.numeric(x) && !is.object(x)) {
    read_numbers(as.double(x), dates, place, call)
  } else {
    read_distinct(x, read_text_times, dates, place, call)
  }
  if (anyNA(read$values) || !all(is.finite(range(read$values)))) {
    refuse(c(
      "The time at {place(match(FALSE, is.finite(read$values)))} is missing or infinite.",
      i = "Fill it in, or remove the row."
    ), call = call)
  }
  read
}

# `read()` sees each value once.
read_distinct <- function(x, read, dates, place, call) {
  codes <- if (is.factor(x)) as.integer(x) else x
  first <- which(!duplicated(codes))
  found <- read(as_labels(x[first]), dates, \(i) place(first[i]), call)
  found$values <- found$values[match(codes, codes[first])]
  found
}

# Numbers such as 20210301 or 202103011015 are dates: as numbers, their months would lie far apart.
read_numbers <- function(x, dates, place, call) {
  plain <- list(values = x, type = "number")
  if (identical(dates, "none") || anyNA(x)) {
    return(plain)
  }
  sample <- unique(x[sample_rows(length(x))])
  digits <- floor(log10(max(1, stats::median(sample)))) + 1
  if (mean(spells_date(sample, digits)) < if (digits == 6) 1 else 2 / 3) {
    return(if (is.null(dates)) plain else refuse_order(x, dates, place, call))
  }
  odd <- !spells_date(x, digits)
  if (any(odd)) {
    refuse_time(as_labels(x), odd, "is no date, as the others are", place, call,
      "Mend it. For plain numbers, set {.code dates = \"none\"}."
    )
  }
  text <- sprintf("%.0f", x[1])
  if (digits == 6) {
    refuse(c(
      "The time at {place(1)}, {text}, could be a year and a month. Months differ in length.",
      i = "Count the months, or give whole dates. For plain numbers, set {.code dates = \"none\"}."
    ), call = call)
  }
  read <- read_distinct(x, read_dated, "ymd", place, call)
  read$notes <- paste0("Took times such as ", text, " for dates (`dates = \"none\"` does not).")
  read
}

# Whether each number has these `digits`: a year and a month, and then a day, an hour and so on.
spells_date <- function(x, digits) {
  ranges <- list(c(1900, 2099), c(1, 12), c(1, 31), c(0, 23), c(0, 59), c(0, 59))
  spells <- x == round(x) & digits %in% c(6, 8, 10, 12, 14)
  for (k in seq_len(if (any(spells)) digits / 2 - 1 else 0)) {
    field <- floor(x / 10^(digits - 2 - 2 * k))
    if (k > 1) field <- field - 100 * floor(field / 100)
    spells <- spells & field >= ranges[[k]][1] & field <= ranges[[k]][2]
  }
  spells
}

refuse_order <- function(x, dates, place, call) {
  refuse(c(
    "{.arg dates} is {.val {dates}}, but the times are plain numbers, as {x[1]} at {place(1)}.",
    i = "Leave it out, or write the dates with marks between their parts."
  ), call = call)
}

read_text_times <- function(text, dates, place, call) {
  text <- trimws(iconv(text, "UTF-8", "UTF-8", sub = "?"))
  text[is_blank(text) | looks_missing(text)] <- NA
  if (anyNA(text)) {
    return(list(values = ifelse(is.na(text), NA, 0), type = "number"))
  }
  numbers <- suppressWarnings(as.double(text))
  if (mean(is.na(numbers)) >= 0.5) {
    return(read_dated(text, dates, place, call))
  }
  if (anyNA(numbers)) refuse_time(text, is.na(numbers), "is not a number", place, call)
  clock <- grepl("^([01]\\d|2[0-3])([0-5]\\d){1,2}$", text)
  if (all(clock, any(startsWith(text, "0")), !identical(dates, "none"))) {
    refuse_time(text, startsWith(text, "0"), "could be a time of day", place, call,
      "Write those with colons, as 09:30. For plain numbers, set {.code dates = \"none\"}."
    )
  }
  read_numbers(numbers, dates, place, call)
}

# `fault` is that of the first of the values that are `bad`.
refuse_time <- function(text, bad, fault, place, call, hint = NULL) {
  first <- which(bad)[1]
  opening <- as_bullets(paste0("The time at ", place(first), ", ", in_quotes(text[first]), ", "))
  refuse(c(paste0(opening, fault, "."), i = hint), call = call)
}

# The groups that a `pattern` captures, as the columns of a matrix; "" where it does not match.
captures <- function(pattern, text) {
  found <- regexpr(pattern, text, perl = TRUE)
  start <- attr(found, "capture.start")
  parts <- substring(text, start, start + attr(found, "capture.length") - 1)
  matrix(parts, length(text), dimnames = list(NULL, attr(found, "capture.names")))
}

clock_pattern <- paste0(
  "^(?<before>.*?)(?<![\\d:])(?<hour>\\d{1,3}):(?<minute>[0-5]\\d)",
  "(?::(?<second>[0-6]\\d(?:[.,]\\d+)?))?(?![\\d:]) ?(?:(?<half>[ap])[.]?m\\b[.]?)? ?",
  "(?<zone>z\\b|utc|(?!oct|sat|sept)[a-z]{2,4}t\\b)? ?",
  "(?:(?<sign>[+-])(?<ahead>[01]\\d):?(?<minutes>[0-5]\\d)?(?!\\d))?(?<after>.*)$"
)

read_dated <- function(text, dates, place, call) {
  plain <- gsub("[\\h_]+|(?<=\\d)t(?=\\d)|(?<=\\d{4}):(?=\\d\\d:)", " ", tolower(text), perl = TRUE)
  plain <- sub("^(\\d{8}) ?(\\d\\d)$", "\\1 \\200", plain)
  plain <- sub("^(\\d{8}) ?(\\d\\d)(\\d\\d)(\\d\\d)", "\\1 \\2:\\3:\\4", plain)
  plain <- sub("^(\\d{8}) ?(\\d\\d)(\\d\\d)", "\\1 \\2:\\3", plain)
  clock <- captures(clock_pattern, plain)
  timed <- nzchar(clock[, "hour"])
  day <- trimws(ifelse(timed, paste(clock[, "before"], clock[, "after"]), plain))
  refuse_as <- function(bad, fault, hint = NULL) {
    if (any(bad)) refuse_time(text, bad, fault, place, call, hint)
  }
  seconds <- clock_seconds(clock, any(nzchar(day)), refuse_as)
  if (!any(nzchar(day))) {
    return(list(values = seconds, type = "time of day"))
  }
  distinct <- !duplicated(day)
  days <- read_days(day[distinct], dates, \(bad, ...) refuse_as(day %in% day[distinct][bad], ...))
  list(
    values = unname(86400 * days[match(day, day[distinct])] + seconds),
    type = if (any(timed)) "date-time" else "date", zone = stated_zone(clock)
  )
}

stated_zone <- function(clock) {
  if (any(grepl("[1-9]", clock[, c("ahead", "minutes")]))) {
    NA_character_
  } else if (any(nzchar(clock[, "sign"]), clock[, "zone"] %in% c("z", "utc", "gmt"))) {
    "UTC"
  }
}

# In UTC, where an offset is given. Without a date, hours may run on past 24.
clock_seconds <- function(clock, dated, refuse_as) {
  number <- function(name) as.double(paste0("0", chartr(",", ".", clock[, name])))
  hour <- number("hour")
  half <- nzchar(clock[, "half"])
  refuse_as(dated & hour > 24 | half & !hour %in% 1:12, "has no such hour")
  hour[half] <- hour[half] %% 12 + 12 * (clock[half, "half"] == "p")
  zone <- ifelse(nzchar(clock[, "sign"]), "utc", sub("^(z|gmt)$", "utc", clock[, "zone"]))
  timed <- nzchar(clock[, "hour"])
  refuse_as(timed & zone != zone[timed][1], "does not name its time zone as the first does",
    "Give every time an offset such as +01:00, or convert them with {.fn as.POSIXct}."
  )
  ahead <- (3600 * number("ahead") + 60 * number("minutes")) * (1 - 2 * (clock[, "sign"] == "-"))
  unname(3600 * hour + 60 * number("minute") + number("second") - ahead)
}

# Where each has its year, month and day.
date_orders <- list(ymd = 1:3, dmy = 3:1, mdy = c(3, 1, 2))

# Days since 1970, in the one order of their parts that fits them all.
read_days <- function(text, dates, refuse_as) {
  parts <- date_parts(text)
  refuse_as(!nzchar(parts[, 1]), "is not a whole date in any form that is known",
    "Write it as 2021-03-01 or 2021-03-01 14:05:00, or convert it with {.fn as.POSIXct}."
  )
  orders <- date_orders[if (any(dates %in% names(date_orders))) dates else TRUE]
  if (length(orders) == 1 && all(nchar(parts[, 1]) == 4)) orders <- date_orders["ymd"]
  days <- lapply(orders, \(order) days_from(parts[, order, drop = FALSE]))
  faults <- vapply(days, \(x) sum(is.na(x)), 0)
  best <- which.min(faults)
  refuse_as(is.na(days[[best]]), paste("is no date in the order", order_words(names(best))),
    "All dates must be written alike."
  )
  days <- days[faults == 0]
  # No one puts a short year before the name of its month.
  if (all(length(days) > 1, parts[, 2] %in% tolower(month.abb))) days$ymd <- NULL
  differs <- Reduce(`|`, lapply(days, `!=`, days[[1]]))
  refuse_as(differs, paste("could be", paste(order_words(names(days)), collapse = " or ")), paste0(
    "No other date settles it. Say which with ",
    paste0("{.code dates = \"", names(days), "\"}", collapse = " or "), "."
  ))
  days[[1]]
}

order_words <- function(orders) {
  c(ymd = "year-month-day", dmy = "day-month-year", mdy = "month-day-year")[orders]
}

# A column for each of the three parts, which are digits or a month's first letters; or blanks.
date_parts <- function(text) {
  text <- gsub("\\b((mon|tue|wed|thu|fri|sat|sun)[a-z]*|of|at)\\b|(?<=\\d)(st|nd|rd|th)\\b", " ",
    text,
    perl = TRUE
  )
  text <- sub("^\\s*(\\d{4})(\\d\\d)(\\d\\d)\\s*$", "\\1 \\2 \\3", text)
  months <- paste(tolower(c(month.name, month.abb, "sept")), collapse = "|")
  part <- paste0("(\\d{1,4}(?!\\d)|(?:", months, ")(?![a-z]))")
  parts <- captures(paste0("^[ ,.]*", part, "[-/., ]*", part, "[-/., ]*", part, "[ ,.]*$"), text)
  replace(parts, grepl("^[a-z]", parts), substr(parts[grepl("^[a-z]", parts)], 1, 3))
}

# From the columns year, month and day. A year of two digits lies from 1969 to 2068.
days_from <- function(parts) {
  number <- function(text, digits) {
    as.integer(ifelse(grepl(paste0("^\\d{", digits, "}$"), text), text, NA))
  }
  short <- number(parts[, 1], "2")
  year <- ifelse(is.na(short), number(parts[, 1], "4"), short + ifelse(short < 69, 2000L, 1900L))
  named <- match(parts[, 2], tolower(month.abb))
  month <- ifelse(is.na(named), number(parts[, 2], "1,2"), named)
  as.double(as.Date(paste(year, month, number(parts[, 3], "1,2")), format = "%Y %m %d"))
}
