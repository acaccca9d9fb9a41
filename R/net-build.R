# The one way from raw edges to a network, for objects and files alike.

# `from` and `to` index the `n_nodes` nodes. `place(i)` says where edge i came from. `notes` are the
# caller's own repairs, as plain sentences, for the same message. `adjacency` is for a matrix or an
# adjacency list, where listing each pair both ways is the rule and not worth a note.
build_net <- function(from, to, weight = NULL, labels = NULL, n_nodes, directed = FALSE,
                      invalid_weights = "error", place = function(i) paste("row", i),
                      notes = character(), call = caller_env(), adjacency = FALSE) {
  if (n_nodes == 0) refuse("The network is empty: it has no nodes.", call = call)
  bytes <- 8 * n_nodes + length(from) * if (is.null(weight)) 16 else 32
  check_net_size(n_nodes, length(from), bytes, call)
  labels <- check_labels(labels, n_nodes, call)
  invalid <- count_invalid_weights(weight, invalid_weights, place, call)
  edges <- call_core(core_simplify(from, to, as.double(weight), n_nodes), call)
  notes <- c(notes, describe_repairs(edges, !is.null(weight), directed, adjacency, invalid))
  if (length(notes) > 0) {
    bullets <- rlang::set_names(sprintf("{notes[%d]}", seq_along(notes)), "*")
    report(c("In making the network:", bullets), "repair")
  }
  new_net(n_nodes, edges$from, edges$to, unless_all_one(edges$weight), labels)
}

unless_all_one <- function(weight) {
  if (length(weight) > 0 && (min(weight) != 1 || max(weight) != 1)) weight
}

count_invalid_weights <- function(weight, invalid_weights, place, call) {
  if (length(weight) == 0 || (!anyNA(weight) && min(weight) >= 0 && max(weight) < Inf)) {
    return(0)
  }
  invalid <- which(!is.finite(weight) | weight < 0)
  if (invalid_weights == "error") {
    refuse(c(
      "The weight at {place(invalid[1])} is {weight[invalid[1]]}.",
      x = "{length(invalid)} weight{?s} {?is/are} negative, missing or infinite.",
      i = "Drop such edges with {.code invalid_weights = \"drop\"}."
    ), call = call)
  }
  length(invalid)
}

describe_repairs <- function(edges, weighted, directed, adjacency, invalid) {
  dropped <- function(count, noun, why = "") {
    if (count > 0) paste0("Dropped ", counted(count, noun), why, ".")
  }
  one_way <- adjacency && !edges$mirrored && length(edges$from) > 0
  c(
    if (directed || one_way) "Made directed edges undirected.",
    if (edges$mirrored && !adjacency) "Each pair is listed both ways, and became one edge.",
    if (edges$repeats > 0) {
      how <- if (weighted) ", adding their weights"
      paste0("Merged ", counted(edges$repeats, "repeated edge"), how, ".")
    },
    dropped(edges$loops, "loop"),
    dropped(edges$zeros, "edge", " of weight zero"),
    dropped(invalid, "edge", " with a negative, missing or infinite weight")
  )
}
