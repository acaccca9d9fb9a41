seconds_of <- function(x, dates = NULL) read_times(x, dates, \(i) paste("row", i), NULL)$values
utc <- function(text) as.double(as.POSIXct(text, tz = "UTC"))

test_that("dates and times are read as people write them", {
  spellings <- list(
    "2021-03-31" = c(
      "2021-03-31", "2021/3/31", "2021.03.31", "20210331", "31/03/2021", "3/31/2021", "31.3.2021",
      "3-31-21", "31 Mar 2021", "31-MAR-2021", "31mar2021", "March 31st, 2021", "Wed, 31 March 2021"
    ),
    "2021-03-31 14:05:00" = c(
      "2021-03-31 14:05", "2021-03-31T14:05:00", "2021-03-31T14:05:00Z", "2021-03-31 14:05:00 UTC",
      "2021-03-31T16:05:00+02:00", "2021-03-31 09:05:00 -0500", "2021-03-31 15:05:00+01",
      "20210331T140500Z", "202103311405", "20210331140500", "3/31/2021 2:05 PM",
      "3/31/21 2:05:00 p.m.",
      "31MAR2021:14:05:00", "Wed Mar 31 14:05:00 +0000 2021", "Wed, 31 Mar 2021 14:05:00 GMT",
      "2021-03-31_14:05:00", "14:05 31.03.2021"
    )
  )
  for (moment in names(spellings)) {
    for (text in spellings[[moment]]) expect_equal(seconds_of(text) - utc(moment), 0, label = text)
  }
  expect_equal(
    seconds_of(c("0:00:01.5", "12:10 am", "12:10 pm", "26:00")), c(1.5, 600, 43800, 93600)
  )
  expect_equal(seconds_of(c("01-Jan-19", "01-Feb-19")), utc(c("2019-01-01", "2019-02-01")))
  expect_equal(diff(seconds_of(c(20210228, 20210301))), 86400)
  expect_equal(diff(seconds_of(c(20210228, 20210301), "none")), 73)
  expect_equal(diff(seconds_of(factor(c("2021-03-01", "2021-03-01 00:00:20")))), 20)
})

test_that("whatever R writes is read back", {
  set.seed(1)
  formats <- c(
    "%F %T", "%d/%m/%Y %T", "%m/%d/%y %T", "%Y%m%d%H%M%S", "%d.%m.%Y %H:%M:%S", "%FT%T%z"
  )
  for (format in formats) {
    moments <- .POSIXct(round(stats::runif(60, 1.5e9, 1.6e9)), "UTC")
    expect_equal(
      seconds_of(format(moments, format)) - as.double(moments), double(60), label = format
    )
  }
})

test_that("an ambiguous date is refused by its cause, and the advice settles it", {
  table <- data.frame(date = c("01/02/2021", "02/02/2021"), from = "a", to = "b")
  expect_match(
    refusal_text(net_temporal(table)),
    "row 1, \"01/02/2021\", could be day-month-year or month-day-year"
  )
  expect_equal(follow_advice(temporal_quietly, table, "dates")$period, 2)
  expect_equal(temporal_quietly(table, 1, dates = "mdy")$period, 32)
  expect_equal(diff(seconds_of(c("01/02/2021", "13/02/2021"))), 12 * 86400)
  faults <- list(
    "no date in the order" = c("13/02/2021", "02/14/2021"), "no date" = "2021-02-30",
    "year-month-day or day-month-year" = "21/03/14", "not a whole date" = "2021-03",
    "not a whole date in any" = "2021-W09", "a year and a month" = c(202012, 202101),
    "time zone" = c("2021-03-01 10:00 CET", "2021-04-01 10:00 CEST"),
    "no such hour" = "2021-03-01 13:00 pm",
    "missing" = c("2021-03-01", ""), "as the others are" = c(20210227, 20210228, 20210300),
    "a time of day" = c("0945", "1000"), "could be" = c("01/01/19", "01/02/19", "01/01/20"),
    "not a number" = c("1", "2", "three")
  )
  for (cause in names(faults)) expect_match(refusal_text(seconds_of(faults[[cause]])), cause)
})

test_that("units, classes and separate dates agree", {
  moments <- as.POSIXct("2021-03-27 23:30", tz = "Europe/Rome") + 1800 * c(0, 1, 8)
  ends <- data.frame(from = "a", to = c("b", "b", "c"))
  hours <- function(...) {
    edge_table(temporal_quietly(data.frame(ends, ...), 0.5, unit = "hour"))[4:5]
  }
  expected <- tibble::tibble(start = c(0, 4), end = c(1, 4.5))
  expect_equal(hours(when = moments), expected)
  expect_equal(hours(when = format(moments, "%FT%T%z")), expected)
  expect_equal(
    hours(day = format(moments, "%F", tz = "UTC"), time = format(moments, "%R", tz = "UTC")),
    expected
  )
  table <- data.frame(ends, when = moments)
  net <- temporal_quietly(table, as.difftime(30, units = "mins"), origin = "2021-03-27 23:00")
  expect_equal(edge_table(net)$start, 1800 * c(1, 9))
  spaced <- local_net_file(paste(format(moments, "%F %T", tz = "UTC"), ends$from, ends$to))
  expect_equal(edge_table(temporal_quietly(spaced, 0.5, unit = "hour"))[4:5], expected)
  nights <- data.frame(time = paste0(c(8:17, 8:17), ":00"), from = "a", to = "b")
  expect_match(refusal_text(net_temporal(nights)), "start again at row 11")
})

test_that("times of different zones are put on one clock, or refused", {
  start <- as.POSIXct("2021-03-01 09:00", tz = "Europe/Berlin") + 3600 * 0:1
  rows <- function(...) data.frame(from = "a", to = c("b", "c"), ...)
  for (origin in c("2021-03-01T08:00+01:00", "2021-03-01T07:00Z", "2021-03-01 08:00")) {
    net <- temporal_quietly(rows(start, end = format(start + 600)), origin = origin)
    expect_equal(edge_table(net)$end, c(4200, 7800))
  }
  named <- temporal_quietly(rows(time = format(start, "%F %T %Z")), 60, origin = start[1] - 60)
  expect_equal(edge_table(named)$start, c(60, 3660))
  mixed <- rows(start = format(start, "%F %T%z"), end = format(start + 600))
  expect_match(refusal_text(net_temporal(mixed)), "time zone")
})

test_that("times of day never lose their days", {
  clock <- data.frame(from = "a", to = "b", time = c("09:00", "10:00", "09:00"))
  dates <- as.Date("2021-03-01") + c(0, 0, 1)
  days <- list(date = dates, day = c(1, 1, 2), date = as.POSIXct(format(dates), "Asia/Tokyo"))
  for (i in seq_along(days)) {
    for (columns in list(NULL, c(from = 1, to = 2, time = 3))) {
      net <- temporal_quietly(data.frame(clock, days[i]), 3600, columns = columns)
      expect_equal(net$period, 25 * 3600)
    }
  }
  clock$weekday <- c("Mon", "Mon", "Tue")
  expect_match(refusal_text(net_temporal(clock, columns = c(time = 3))), "of which days")
  timed <- data.frame(clock[1:2, 1:3], duration = "00:02:30")
  expect_equal(edge_table(temporal_quietly(timed))$end, c(150, 3750))
  padded <- local_net_file(c("time,from,to", "0945,a,b", "1000,a,b"), ".csv")
  expect_equal(follow_advice(temporal_quietly, padded, "dates")$period, 110)
})

test_that("a duration that `columns` passes over is reported", {
  rows <- data.frame(t = c(0, 20), i = "a", j = c("b", "c"), duration = c(20, 60))
  named <- c(from = "i", to = "j", time = "t")
  expect_message(net_temporal(rows, step = 20, columns = named), "Did not take durations")
  expect_silent(net_temporal(rows, columns = c(named, duration = "duration")))
})
