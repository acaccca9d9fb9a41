# The one message that reports what was guessed or changed in making a network.

report_repairs <- function(notes) {
  if (length(notes) > 0) {
    bullets <- rlang::set_names(sprintf("{notes[%d]}", seq_along(notes)), "*")
    report(c("In making the network:", bullets), "repair")
  }
}

dropped <- function(count, noun, why = "") {
  if (count > 0) paste0("Dropped ", counted(count, noun), why, ".")
}

describe_repairs <- function(edges, weighted, counting, adjacency) {
  c(
    if (isTRUE(edges$n_undirected > 0)) {
      paste0(
        "The input marks ", counted(edges$n_undirected, "edge"), " as undirected, so ",
        if (edges$n_undirected == 1) "it goes" else "they go", " both ways."
      )
    },
    describe_repeats(edges, weighted, counting, adjacency),
    dropped(edges$loops, "loop"),
    dropped(edges$zeros, "edge", " of weight zero")
  )
}

describe_repeats <- function(edges, weighted, counting, adjacency) {
  both_ways <- if (edges$mirrored && !adjacency) {
    paste("Each pair is listed both ways, and", if (counting) "both count." else "became one edge.")
  }
  if (counting) {
    return(c(both_ways, "Took the number of times that each pair is listed as its weight."))
  }
  c(both_ways, if (edges$repeats > 0) {
    paste0(
      "Merged ", counted(edges$repeats, "repeated edge"), if (weighted) ", adding their weights",
      if (!adjacency) " (`repeats = \"count\"` makes the number of contacts the weight)", "."
    )
  })
}

note_lost_direction <- function(edges, one_way, adjacency, pointed) {
  uneven <- anyNA(one_way) && !edges$mirrored && length(edges$from) > 0
  finding <- if (any(one_way, uneven & adjacency, na.rm = TRUE)) {
    "Made directed edges undirected"
  } else if (uneven && (pointed || edges$both_ways > 0)) {
    "Took the edges as undirected"
  }
  if (!is.null(finding)) {
    where <- if (is.null(edges$contacts)) "in `as_net()` or `read_net()` "
    paste0(finding, " (`directed = TRUE` ", where, "keeps their direction).")
  }
}

# An undirected network that lists each edge once, from its earlier node, has no cycle if it is read
# as directed. A few edges, or edges among far more nodes, often have none by chance.
note_no_cycle <- function(net, call) {
  telling <- length(net$from) >= max(10, net$n_nodes / 2)
  if (telling && is_acyclic(net, call)) {
    paste(
      "The edges form no cycle, so no infection can last. If the input lists undirected edges once",
      "each, leave out `directed`."
    )
  }
}

describe_overlaps <- function(merged, weighted, counting) {
  c(
    if (merged$mirrored) {
      paste0("Each contact is listed both ways, and counts ", if (counting) "twice." else "once.")
    },
    if (merged$repeats > 0) {
      paste0(
        if (weighted) "Added the weights of " else "Merged ", counted(merged$repeats, "row"),
        " that overlap", if (merged$repeats == 1) "s", " another of the same pair",
        if (!weighted) " (`repeats = \"count\"` makes their number the weight)", "."
      )
    },
    dropped(merged$loops, "loop"), dropped(merged$zeros, "contact", " of weight zero")
  )
}
