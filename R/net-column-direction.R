# Which way the rows of a table point: by the names of its ends, and by a column that says so.

# Words that tell the side of a column whatever the other is called, as in "case, infector".
source_words <- c(
  "source", "src", "origin", "orig", "sender", "caller", "infector", "donor", "seller", "citing",
  "follower", "parent", "supplier", "exporter", "departure", "upstream", "predecessor"
)

target_words <- c(
  "target", "tgt", "trg", "dst", "dest", "destination", "sink", "receiver", "recipient", "callee",
  "called", "infectee", "infected", "buyer", "cited", "followee", "followed", "child", "addressee",
  "importer", "arrival", "downstream", "successor"
)

# 1 for a source, -1 for a target, and 0 if the name does not tell. "by" turns "infected" round.
name_side <- function(name) {
  words <- c(name_words(name), plain_names(name))
  words <- c(words, sub("s$", "", words))
  side <- function(sources, targets) any(words %in% sources) - any(words %in% targets)
  sign(2 * side(c("from", "by"), "to") + side(source_words, target_words))
}

# The positions `ends` with the source first. They stay as they are unless the `header` tells.
source_first <- function(ends, header) {
  names <- given_names(header[ends])
  ends[c(sided_pairs(names), list(order(-vapply(names, name_side, 0))))[[1]]]
}

# The positions of each source and its target that are named as a pair.
sided_pairs <- function(names) {
  pairs <- rbind(end_names, c("s", "t"), c("start", "end"))
  c(match_pairs(pairs, plain_names(names)), affixed_pairs(names))
}

# Whether the fields of a comment are names that tell a direction. One such word may be prose.
names_sides <- function(names, sep) {
  names <- utils::head(names, 1000)
  sides <- vapply(names, name_side, 0)
  prose <- sep == " " || any(grepl(" ", names, fixed = TRUE, useBytes = TRUE))
  length(sided_pairs(names)) > 0 || all(c(-1, 1) %in% sides) || (!prose && any(sides != 0))
}

# The names of the two dimensions of a matrix, from the cell in its corner: that of its rows, as
# pandas writes it, or both, as in "to/from".
corner_names <- function(corner) {
  c(unlist(strsplit(corner, "[/\\\\]", useBytes = TRUE)), "", "")[1:2]
}

# Adds to the `chosen` columns what direction needs: the source as `from`, a `direction_note` if
# that is against their order, and whether the names are `pointed`. Undirected ends stay as they
# were chosen, since that sets the order of the nodes.
direct_columns <- function(chosen, header, columns, rules) {
  ends <- c(chosen$from, chosen$to)
  header <- c(header, character(max(ends)))
  usual <- length(match_pairs(end_names[1:2, ], plain_names(header[ends]))) > 0
  chosen$pointed <- !usual && sum(abs(vapply(header[ends], name_side, 0))) == 2
  given <- names(with_roles(columns, header, roles_under(rules)))
  if (!isTRUE(rules$directed) || "from" %in% given) {
    return(chosen)
  }
  ends <- source_first(ends, header)
  chosen[c("from", "to")] <- ends
  if (ends[1] > ends[2] && !usual) {
    turned <- c(from = ends[2], to = ends[1], unlist(chosen[c("weight", "layer")]))
    chosen$direction_note <- paste0(
      "Took the edges to lead from ", in_quotes(header[ends[1]]), " to ",
      in_quotes(header[ends[2]]), " (`", columns_code(turned[!is.na(turned)]),
      "` turns them round)."
    )
  }
  chosen
}

# What a row's mark means: 1 is from `from` to `to`, -1 the other way, and 0 both.
arrow_ways <- c("->" = 1, "-->" = 1, "<-" = -1, "<--" = -1, "-" = 0, "--" = 0, "<->" = 0)
word_ways <- c(directed = 1, undirected = 0, mutual = 0)
flag_ways <- c(true = 1, yes = 1, "1" = 1, false = 0, no = 0, "0" = 0)

# The `column` that gives each row's way, as Gephi's "Type" or an arrow between the ends does, with
# the `meanings` of its marks and whether any in the sample is `one_way`. NULL if there is none.
find_ways <- function(table, free, ends) {
  for (k in free[free <= most_judged_columns]) {
    meanings <- c(
      word_ways, if (identical(sort(as.double(ends)), k + c(-1, 1))) arrow_ways,
      if (squash_names(table[[k]]$name) %in% direction_flag_names) flag_ways
    )
    ways <- look_up_ways(stats::na.omit(table[[k]]$values), meanings)
    if (isTRUE(mean(!is.na(ways)) > 0.5)) {
      return(list(column = k, meanings = meanings, one_way = any(ways != 0, na.rm = TRUE)))
    }
  }
}

look_up_ways <- function(marks, meanings) {
  distinct <- unique(marks)
  plain <- tolower(trimws(iconv(distinct, "UTF-8", "ASCII", sub = "?")))
  unname(meanings[plain])[match(marks, distinct)]
}

# Gives `edges` their `one_way`, and turns round those that point back. `marks()` reads the whole
# column of `ways`, which only a directed network needs.
follow_ways <- function(edges, ways, marks, rules, place, call) {
  if (is.null(ways) || !isTRUE(rules$directed)) {
    edges$one_way <- ways$one_way %||% edges$one_way %||% NA
    return(edges)
  }
  marks <- marks()
  way <- replace(look_up_ways(marks, ways$meanings), is_blank(marks), 1)
  unknown <- match(NA, way)
  if (!is.na(unknown)) {
    refuse(c(
      "The direction at {place(unknown)} is {in_quotes(marks[unknown])}, which is not understood.",
      i = "Change it to {.or {.val {names(ways$meanings)}}}."
    ), call = call)
  }
  back <- which(way < 0)
  edges[c("from", "to", "one_way")] <- list(
    replace(edges$from, back, edges$to[back]), replace(edges$to, back, edges$from[back]), way != 0
  )
  edges
}
