# What the values of a column say about it. They are judged as text, from a file or a data frame.

# Columns past this many are judged by their names alone.
most_judged_columns <- 50

# The rows of a data frame that stand for it, as `RowSample` takes those of a file.
sample_rows <- function(n) {
  if (n <= 5000) seq_len(n) else c(outer(1:100, floor(seq(0, n - 100, length.out = 50)), `+`))
}

# One profile for each name. `values` has the sampled text of the first columns. Where their types
# are known, `numeric` and `dated` give them.
profile_columns <- function(header, values, whole_table, numeric = NULL, dated = NULL) {
  names <- given_names(header)
  lapply(seq_along(header), function(k) {
    column <- profile_values(if (k <= length(values)) values[[k]] else character(), whole_table)
    if (!is.null(numeric)) column$numeric <- numeric[k]
    column$dated <- column$dated || isTRUE(dated[k])
    kind <- if (nzchar(names[k]) && k <= 1000) name_kind(names[k]) else ""
    # "Day care" holds no days.
    if (kind == "time" && column$text && !squash_names(names[k]) %in% time_words) kind <- ""
    c(column, list(header = header[k], name = names[k], kind = kind))
  })
}

profile_values <- function(values, whole_table) {
  values[is_blank(values)] <- NA
  ids <- unique(values[!is.na(values)])
  present <- ids[!looks_missing(ids)]
  numeric <- looks_numeric(present)
  text <- !all(numeric)
  parsed <- if (!text) suppressWarnings(as.double(chartr(",", ".", present)))
  numbers <- as.double(parsed[match(values, present)])
  numbers <- numbers[is.finite(numbers)]
  list(
    values = values, ids = ids, numbers = numbers, text = text,
    numeric = isTRUE(mean(values[values %in% present] %in% present[numeric]) >= 0.5),
    dated = isTRUE(mean(looks_dated(present)) >= 0.9),
    # So many of its ids are missed that two such columns may seem to share none.
    undersampled = !whole_table && length(ids) > 0.1 * length(values)
  )
}

# Dates and times of day, such as "2021-03-01T10:00Z", "1/3/21", "1 Mar 2021" and "10:15".
looks_dated <- function(fields) {
  month <- "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[.]?"
  forms <- c(
    "[12]\\d{3}([-/.])[01]?\\d\\g{-1}[0-3]?\\d", "[0-3]?\\d([-/.])[0-3]?\\d\\g{-1}[12]\\d{3}",
    "[0-3]?\\d/[0-3]?\\d/\\d\\d", "(19|20)\\d\\d-(0[1-9]|1[0-2]|W\\d\\d|Q[1-4])",
    "[12]\\d{7}T\\d{4,6}Z?", paste0("[0-3]?\\d[- /]?", month, "[- /]?\\d{2,4}"),
    paste0("([a-z]{3},? )?", month, " +[0-3]?\\d,?"), "[0-2]?\\d:[0-5]\\d(:[0-6]\\d[.0-9]*)?"
  )
  pattern <- paste0("^(", paste(forms, collapse = "|"), ")($|[T_ ]+\\d| ?[ap]m$)")
  grepl(pattern, fields, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}

# Unix times from 1980 to 2049 in seconds or their thousandths, 20210301 and its like, and years.
is_stamped <- function(column) {
  x <- column$numbers
  within <- function(low, high) min(x) >= low && max(x) <= high
  digits <- function(unit) {
    day <- x %/% unit
    within(19e6 * unit, 21e6 * unit) && all(day %/% 100 %% 100 %in% 1:12, day %% 100 %in% 1:31)
  }
  length(x) > 0 && any(
    vapply(1000^(0:3), function(unit) within(3.2e8 * unit, 2.5e9 * unit), NA),
    vapply(100^(0:3), digits, NA), length(x) > 2 && within(1900, 2100) && all(x == round(x))
  )
}

# The logarithm of the odds against numbers being as sorted as they are by chance. A few steps back
# are allowed, as where the files of several days are joined.
sortedness <- function(numbers) {
  steps <- diff(numbers)
  if (!any(steps > 0) || sum(steps < 0) > 0.05 * sum(steps != 0) + (sum(steps == 0) > 50)) {
    return(0)
  }
  lfactorial(length(numbers)) - sum(lfactorial(tabulate(match(numbers, unique(numbers)))))
}

# The default odds are those of five different numbers.
is_sorted <- function(column, odds = 100) {
  max(sortedness(column$numbers), sortedness(-column$numbers)) >= log(odds)
}

is_counter <- function(column) {
  steps <- diff(column$numbers)
  length(steps) >= 4 && all(steps > 0) && mean(steps == 1) >= 0.9
}

# Sorted ids go up by one, or stay put for several rows and then jump by any amount. A clock ticks
# in a larger unit, or moves on in nearly every row.
is_clock <- function(column) {
  if (!is_sorted(column, 3)) {
    return(is_stamped(column))
  }
  steps <- abs(diff(column$numbers))
  moves <- steps[steps > 0]
  restless <- length(moves) > 0.8 * length(steps) && stats::median(moves) != 1
  is_stamped(column) || restless || has_tick(column)
}

has_tick <- function(column) {
  moves <- diff(sort(unique(column$numbers)))
  length(moves) > 1 && min(moves) >= 5 && all(moves %% min(moves) == 0)
}

# The share of their ids that two columns have in common.
shared_ids <- function(a, b) {
  common <- sum(a$ids %in% b$ids)
  share <- common / max(1, length(a$ids) + length(b$ids) - common)
  if (a$undersampled && b$undersampled) max(share, shared_range(a, b)) else share
}

# The same for the ranges of their numbers.
shared_range <- function(a, b) {
  if (min(length(a$numbers), length(b$numbers)) == 0) {
    return(0)
  }
  ranges <- cbind(range(a$numbers), range(b$numbers))
  max(0, (min(ranges[2, ]) - max(ranges[1, ])) / diff(range(ranges)), na.rm = TRUE)
}

count_loops <- function(a, b) sum(a$values == b$values, na.rm = TRUE)

# The loops that two columns would make if they had nothing to do with each other.
chance_loops <- function(a, b) {
  counts <- function(column) as.double(tabulate(match(column$values, a$ids), length(a$ids)))
  sum(counts(a) * counts(b)) / length(a$values)
}

# A number for each row that is the same where the rows are.
row_codes <- function(...) {
  Reduce(function(key, values) {
    key <- key * (length(values) + 1) + match(values, values)
    match(key, key)
  }, list(...), 0)
}

# Whether each id in the pair of columns `ends` always has one value in the pair `others`.
fixes_values <- function(ends, others) {
  stacked <- function(pair) c(pair[[1]]$values, pair[[2]]$values)
  ids <- stacked(ends)
  values <- stacked(others)
  length(ids) != length(values) || identical(row_codes(ids), row_codes(ids, values))
}
