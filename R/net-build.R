# The one way from raw edges to a network, for objects and files alike.

# What the user chose to have done about faults, repeats and direction. For a temporal network they
# gain `timing`.
new_rules <- function(invalid_weights = "error", missing_ids = "error", repeats = "merge",
                      directed = NULL, call = caller_env()) {
  check_choice(invalid_weights, c("error", "drop"), call = call)
  check_choice(missing_ids, c("error", "drop"), call = call)
  check_choice(repeats, c("merge", "count"), call = call)
  if (!is.null(directed)) directed <- check_flag(directed, call = call)
  list(
    invalid_weights = invalid_weights, missing_ids = missing_ids, repeats = repeats,
    directed = directed
  )
}

# `from` and `to` index the `n_nodes` nodes; a row with NA in either is left out. `place(i)` says
# where edge i came from. `notes` are the caller's own repairs, as plain sentences, for the same
# message, and `weight_note` joins them if the weights tell. `adjacency` is for a matrix or an
# adjacency list, where listing each pair both ways is the rule and not worth a note.
# `one_way` is what the input itself says, of all edges or of each: TRUE for directed, FALSE for
# undirected, and NA for nothing. `pointed` says that the names of the ends suggest a direction.
build_net <- function(from, to, weight = NULL, labels = NULL, n_nodes, one_way = NA,
                      rules = new_rules(), place = function(i) paste("row", i),
                      notes = character(), call = caller_env(), adjacency = FALSE,
                      weight_note = NULL, pointed = FALSE) {
  if (n_nodes == 0) refuse("The network is empty: it has no nodes.", call = call)
  counting <- rules$repeats == "count"
  bytes <- 8 * n_nodes + length(from) * if (is.null(weight) && !counting) 16 else 32
  check_net_size(n_nodes, length(from), bytes, call)
  labels <- check_labels(labels, n_nodes, call)
  rows <- complete_edges(from, to, weight, one_way, rules, place, call)
  if (counting) rows$weight <- rows$weight %||% rep.int(1, length(rows$from))
  directed <- isTRUE(rules$directed)
  simplify <- if (directed) directed_edges else undirected_edges
  edges <- simplify(rows, n_nodes, add_mirrored = counting && !adjacency, call)
  weight <- unless_all_one(edges$weight)
  notes <- c(
    notes, if (!is.null(weight)) weight_note, rows$notes,
    describe_repairs(edges, !is.null(rows$weight), counting, adjacency)
  )
  net <- new_net(n_nodes, edges$from, edges$to, weight, labels, directed = directed)
  notes <- c(
    notes, if (is.null(rules$directed)) note_lost_direction(edges, one_way, adjacency, pointed),
    if (all(directed, !pointed, anyNA(one_way))) note_no_cycle(net, call)
  )
  report_repairs(notes)
  net
}

simple_edges <- function(rows, n_nodes, directed, call) {
  call_core(core_simplify(rows$from, rows$to, as.double(rows$weight), n_nodes, directed), call)
}

# `add_mirrored` is for counts, where a call each way is two contacts.
undirected_edges <- function(rows, n_nodes, add_mirrored, call) {
  edges <- simple_edges(rows, n_nodes, directed = FALSE, call)
  if (add_mirrored && edges$mirrored) edges$weight <- 2 * edges$weight
  edges
}

# The undirected rows are merged among themselves first, so that a pair which is listed both ways
# does not get twice its weight. Each of the `n_undirected` edges that result then goes both ways.
directed_edges <- function(rows, n_nodes, add_mirrored, call) {
  if (all(rows$one_way, na.rm = TRUE)) {
    return(simple_edges(rows, n_nodes, directed = TRUE, call))
  }
  undirected <- rep_len(rows$one_way %in% FALSE, length(rows$from))
  part <- function(kept) lapply(rows[c("from", "to", "weight")], `[`, kept)
  pairs <- undirected_edges(part(undirected), n_nodes, add_mirrored, call)
  arcs <- part(!undirected)
  n_edges <- length(arcs$from) + 2 * length(pairs$from)
  check_net_size(n_nodes, n_edges, 8 * n_nodes + 64 * n_edges, call)
  edges <- simple_edges(list(
    from = c(arcs$from, pairs$from, pairs$to), to = c(arcs$to, pairs$to, pairs$from),
    weight = c(arcs$weight, pairs$weight, pairs$weight)
  ), n_nodes, directed = TRUE, call)
  repairs <- c("loops", "zeros", "repeats")
  edges[repairs] <- Map(`+`, edges[repairs], pairs[repairs])
  c(edges, n_undirected = length(pairs$from))
}

unless_all_one <- function(weight) {
  if (length(weight) > 0 && (min(weight) != 1 || max(weight) != 1)) weight
}

# The rows that have both ends, with `notes` on those that do not or whose weight is no use.
complete_edges <- function(from, to, weight, one_way, rules, place, call) {
  notes <- kept <- NULL
  if (anyNA(from) || anyNA(to)) {
    kept <- which(!is.na(from) & !is.na(to))
    notes <- dropped(length(from) - length(kept), "row", " with a missing id")
    if (length(one_way) > 1) one_way <- one_way[kept]
    from <- from[kept]
    to <- to[kept]
    weight <- weight[kept]
  }
  if (anyNA(weight) && all(is.na(weight))) {
    notes <- c(notes, "Every weight is missing, so the network is unweighted.")
    weight <- NULL
  }
  invalid <- count_invalid_weights(weight, rules, function(i) place(kept[i] %||% i), call)
  notes <- c(notes, dropped(invalid, "edge", " with a negative, missing or infinite weight"))
  list(from = from, to = to, weight = weight, one_way = one_way, notes = notes, kept = kept)
}

count_invalid_weights <- function(weight, rules, place, call) {
  if (length(weight) == 0 || (!anyNA(weight) && min(weight) >= 0 && max(weight) < Inf)) {
    return(0)
  }
  invalid <- which(!is.finite(weight) | weight < 0)
  if (rules$invalid_weights == "error") {
    # An edge whose weight is not known is an edge all the same.
    droppable <- !anyNA(weight) && length(invalid) < length(weight)
    refuse(c(
      "The weight at {place(invalid[1])} is {weight[invalid[1]]}.",
      x = "{length(invalid)} weight{?s} {?is/are} negative, missing or infinite.",
      i = "Mend {cli::qty(length(invalid))}{?it/them}, or keep every edge without weights:
           {.code weights = FALSE}.",
      i = if (droppable) "If these are no edges, set {.code invalid_weights = \"drop\"}."
    ), call = call)
  }
  length(invalid)
}

# `fault` says where the first missing id is.
refuse_missing_id <- function(fault, call) {
  refuse(c(
    "{fault}",
    i = "Fill it in, or leave out the edges that lack an id with {.code missing_ids = \"drop\"}."
  ), call = call)
}

# `build_net()` for rows that may have `times`, or else a `layer`.
build_any_net <- function(..., layer, coupling, times = NULL) {
  if (length(times) > 0) {
    build_temporal(..., times = times)
  } else {
    build_multiplex(..., layer = layer, coupling = coupling)
  }
}

# `build_net()` for objects that list their nodes, of which those with a blank name are missing.
build_named_net <- function(from, to, weight, names, n_nodes, rules, notes = NULL, ..., call) {
  labels <- if (!is.null(names)) as_labels(names)
  blank <- is_blank(labels)
  if (any(blank)) {
    if (rules$missing_ids == "error") {
      refuse_missing_id(paste("Node", which(blank)[1], "has a missing name."), call)
    }
    index <- replace(cumsum(!blank), blank, NA)
    from <- index[from]
    to <- index[to]
    labels <- labels[!blank]
    n_nodes <- length(labels)
    notes <- c(notes, dropped(sum(blank), "node", " without a name"))
  }
  if (is.character(names) || is.factor(names)) notes <- c(notes, note_twin_labels(labels))
  build_net(from, to, weight, labels, n_nodes, rules = rules, notes = notes, ..., call = call)
}
