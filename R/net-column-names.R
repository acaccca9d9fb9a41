# What the name of a column says about it.

# Names of the two ends, in the order of preference. Each row is a `from` and its `to`.
end_names <- matrix(ncol = 2, byrow = TRUE, c(
  "from", "to", "source", "target", "src", "dst", "ego", "alter", "sender", "receiver",
  "origin", "destination", "source", "destination", "source", "dest", "src", "dest", "src", "tgt",
  "src", "trg", "orig", "dest", "origin", "dest", "source", "sink", "sender", "recipient",
  "caller", "callee", "caller", "called", "caller", "receiver", "tail", "head",
  "infector", "infectee", "donor", "recipient", "seller", "buyer", "citing", "cited",
  "follower", "followee", "parent", "child", "participant", "contact", "person", "contact"
))

# These may also be labels, coordinates or times, so they count for less.
short_end_names <- matrix(ncol = 2, byrow = TRUE, c(
  "i", "j", "u", "v", "a", "b", "x", "y", "s", "t", "start", "end"
))

# Words for a node or its id, which leave the meaning of "source" or of "1" beside them as it is.
node_words <- paste0(
  "(?:node|vertex|id|name|label|person|user|actor|agent|individual|ind|participant|patient|",
  "animal|tag)"
)

time_words <- c(
  "t", "ts", "time", "timestamp", "timestep", "tstamp", "stamp", "unixtime", "epoch", "date",
  "datetime", "when", "day", "weekday", "week", "month", "quarter", "year", "yr", "hour", "minute",
  "onset", "terminus", "tstart", "tend", "starttime", "endtime", "created", "period", "step",
  "tick", "frame", "snapshot", "wave", "round", "season"
)

measure_words <- c(
  "w", "wt", "weight", "n", "num", "count", "counts", "freq", "frequency", "total", "sum", "mean",
  "per", "duration", "travel", "strength", "amount", "volume", "flow", "rate", "distance", "cost",
  "length", "capacity", "score", "rating", "prob", "probability", "seconds", "minutes", "hours"
)

category_words <- c("layer", "type", "kind", "class", "category", "relation", "event", "status")

# A column of this name says of each row whether it is directed.
direction_flag_names <- c("directed", "isdirected")

squash_names <- function(header) tolower(gsub("[^A-Za-z0-9]", "", header, useBytes = TRUE))

# "Source Node ID" is "source", and "Node_1" is "node1".
plain_names <- function(header) {
  ends <- paste(c(unique(c(end_names)), "start", "end"), collapse = "|")
  pattern <- sprintf("^(?:node|id)?(%s)%s*$", ends, node_words)
  sub(pattern, "\\1", squash_names(header), perl = TRUE)
}

# The positions of the `pairs` that are among `names`, as a list.
match_pairs <- function(pairs, names) {
  found <- matrix(match(pairs, names), ncol = 2)
  lapply(which(!is.na(rowSums(found))), function(k) found[k, ])
}

# Pairs like "id1 id2" and "user_a user_b", but not two of "node1 node2 node3". `stem` is a pattern.
numbered_pairs <- function(header, stem = ".+") {
  names <- sub("(?<=[0-9abcijk])(id|name|label)$", "", squash_names(header), perl = TRUE)
  first <- grep(paste0("^", stem, "[1ai]$"), names, perl = TRUE, value = TRUE)
  marked <- function(marks) {
    paste0(sub(".$", "", first), chartr("1ai", marks, substring(first, nchar(first))))
  }
  match_pairs(cbind(first, marked("2bj"))[!marked("3ck") %in% names, , drop = FALSE], names)
}

# Pairs like "from_farm to_farm" and "city_origin city_dest".
affixed_pairs <- function(header) {
  names <- squash_names(header)
  words <- rbind(end_names, c("start", "end"))
  name <- rep(names, each = nrow(words))
  size <- nchar(words[, 1])
  before <- cbind(name, paste0(words[, 2], substring(name, size + 1)))
  after <- cbind(name, paste0(substr(name, 1, nchar(name) - size), words[, 2]))
  match_pairs(rbind(
    before[startsWith(name, words[, 1]), , drop = FALSE],
    after[endsWith(name, words[, 1]), , drop = FALSE]
  ), names)
}

# Whether a row holds the names of two ends. Short and numbered ones are as likely to be labels.
names_ends <- function(row, weak = FALSE) {
  row <- utils::head(row[nchar(row, "bytes") < 40], 1000)
  pairs <- match_pairs(rbind(end_names, if (weak) short_end_names[1:2, ]), plain_names(row))
  length(pairs) > 0 || (weak && length(numbered_pairs(row, paste0(node_words, "+"))) > 0)
}

# Names that a program made up, such as "V1", "X2", "...3" and pandas' "0", say nothing.
given_names <- function(header) {
  made_up <- "^(|(V|X|col|column|unnamed|[.]{3})?[ :._]*[0-9]+)$"
  header[is.na(header) | grepl(made_up, header, ignore.case = TRUE, useBytes = TRUE)] <- ""
  header
}

name_words <- function(name) {
  spaced <- gsub("([a-z])([A-Z])", "\\1 \\2", name, useBytes = TRUE)
  strsplit(tolower(trimws(gsub("[^A-Za-z]+", " ", spaced, useBytes = TRUE))), " ")[[1]]
}

# "weight", "time", "measure", "category", "serial" (it may number the rows), or "".
name_kind <- function(name) {
  words <- name_words(name)
  whole <- paste(words, collapse = "")
  serial <- paste0(
    "^(edge|link|tie|arc|row|line|record|event|contact|call|message|msg|trip|e)?",
    "(id|key|no|nr|num|number|index|idx|names?|label)$|^(edge|link|row|line|record|seq|serial)$"
  )
  names(which(c(
    weight = squash_names(name) %in% c("weight", "value", "weights"),
    serial = grepl(serial, whole) && !whole %in% c("num", "number"),
    measure = any(words %in% measure_words),
    time = any(words %in% time_words) || grepl("^(start|end|begin|stop)$|(ed|seen)(at|on)$", whole),
    category = any(words %in% category_words, whole %in% direction_flag_names),
    TRUE
  )))[1]
}
