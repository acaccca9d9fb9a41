# A network is a plain list, so that it saves and travels to workers. Format 1 has:
#   format    1L
#   kind      "explicit" (edges are stored), "annealed" (only degrees) or "implicit" (computed)
#   n_nodes   a double, since an implicit network outgrows an integer
#   from, to  explicit: integers with from < to, sorted by from and then to, each edge once
#   weight    explicit: positive finite doubles, or NULL if unweighted
#   degree    annealed: each node's degree, as integers
#   labels    distinct strings, or NULL for "1", "2", ...
# Generators and derived networks may add fields of their own through `...`:
#   node_data a list of further columns for `node_table()`, such as each node's layer
#   regular_degree, hub_degree, key: see `new_implicit_net()`
# Format 2 is for directed networks alone, so that a release which knows no direction refuses them:
#   directed  TRUE. `from` infects `to`, and either may be the larger.
# Format 3 is for the kind "temporal" alone, which may be `directed` too. Its edges are the pairs
# that ever meet, with their mean weights over the period.
#   contacts  a list of `edge`, `start`, `end` and `weight` (NULL if all are 1), by edge and time.
#             They lie within the period, and those of one edge do not overlap.
#   period    and `step`, if all times are whole numbers of that; else NULL
#   origin    the user's time at which the period begins, and `unit`, a string or NULL
net_format <- 3L

new_net <- function(n_nodes, from = NULL, to = NULL, weight = NULL, labels = NULL,
                    kind = "explicit", degree = NULL, ..., directed = FALSE) {
  fields <- list(
    format = 1L, kind = kind, n_nodes = as.double(n_nodes), from = from, to = to,
    weight = weight, degree = degree, labels = labels, ...
  )
  if (directed) fields[c("format", "directed")] <- list(2L, TRUE)
  structure(fields, class = "metastable_net")
}

has_direction <- function(net) isTRUE(net[["directed"]])

is_temporal <- function(net) identical(net$kind, "temporal")

# The same network with every edge turned round. Its edges are no longer sorted.
reversed_net <- function(net) {
  if (has_direction(net)) net[c("from", "to")] <- net[c("to", "from")]
  net
}

node_labels <- function(net) net$labels %||% as.character(seq_len(net$n_nodes))

# How many others each node can infect: in a directed network, its out-degree.
node_degrees <- function(net) {
  if (has_direction(net)) {
    return(tabulate(net$from, net$n_nodes))
  }
  net$degree %||% (tabulate(net$from, net$n_nodes) + tabulate(net$to, net$n_nodes))
}

in_degrees <- function(net) node_degrees(reversed_net(net))

# The degrees that occur, in rising order, and how many nodes have each; for every kind of network.
degree_counts <- function(net) {
  if (net$kind == "implicit") {
    degree <- sort(unique(c(net$regular_degree, net$hub_degree)))
    count <- (degree == net$hub_degree) + (degree == net$regular_degree) * (net$n_nodes - 1)
  } else {
    degrees <- node_degrees(net)
    degree <- sort(unique(degrees))
    count <- tabulate(match(degrees, degree))
  }
  data.frame(degree = as.double(degree), count = as.double(count))
}

largest_degree <- function(net) {
  as.double(max(if (net$kind == "implicit") degree_counts(net)$degree else node_degrees(net)))
}

edge_weights <- function(net) net$weight %||% rep.int(1, length(net$from))

without_weights <- function(net) replace(net, "weight", list(NULL))

# Sets of kinds for `check_net()`. The stored ones are static, and keep a number for each node.
stored_kinds <- c("explicit", "directed", "annealed")
stored_or_temporal_kinds <- c(stored_kinds, "temporal")
all_kinds <- c(stored_or_temporal_kinds, "implicit")

# Those that list their edges.
edge_kinds <- c("explicit", "directed", "temporal")

# The first line of every function that takes a network: converts it, and refuses the kinds that
# the function cannot use. A directed network counts as a kind of its own, "directed".
check_net <- function(net, kinds = "explicit", call = caller_env(), arg = "net") {
  check_given(net, arg, call)
  net <- convert_net(net, arg = arg, call = call)
  if (is_temporal(net) && !"temporal" %in% kinds) {
    refuse(c(
      "This is defined for static networks only, and {.arg {arg}} is temporal.",
      i = "{.code net_aggregate({arg})} averages its contacts over time."
    ), "unsupported", call = call)
  }
  if (has_direction(net) && !"directed" %in% kinds) {
    refuse(c(
      "This is defined for undirected networks only, and {.arg {arg}} is directed.",
      i = "Drop its direction with {.code as_net({arg}, directed = FALSE)}."
    ), "unsupported", call = call)
  }
  if (!net$kind %in% kinds) {
    needed <- if ("annealed" %in% kinds) "nodes" else "edges"
    refuse(c(
      paste0("This needs the network's ", needed, ", and an {net$kind} network stores none."),
      i = if (net$kind == "implicit") "Make a small one explicit with {.fn net_explicit}."
    ), "unsupported", call = call)
  }
  net
}

# A network may come from another version of the package, or have been edited.
check_net_fields <- function(net, arg, call) {
  format <- if (is.list(net)) net[["format"]]
  if (rlang::is_scalar_integerish(format) && isTRUE(format > net_format)) {
    refuse(c(
      "{.arg {arg}} is a network of format {format}, and this version reads up to {net_format}.",
      i = "It was saved by a newer {.pkg metastable}: update the package."
    ), call = call)
  }
  if (is.null(format) || !has_sound_fields(net)) {
    refuse("{.arg {arg}} is a damaged network. Build it again.", call = call)
  }
  net
}

# Types and lengths only: the core checks the edges themselves as it reads them.
has_sound_fields <- function(net) {
  n <- net$n_nodes
  sized <- function(x, size) is.null(x) || length(x) == size
  described <- rlang::is_string(net$kind) && rlang::is_scalar_integerish(n, finite = TRUE) && n >= 1
  directed <- identical(net$format, 2L) || (is_temporal(net) && has_direction(net))
  described <- described && identical(net[["directed"]], if (directed) TRUE)
  edges <- all(
    is.integer(net$from), rlang::is_integer(net$to, length(net$from)),
    sized(net$weight, length(net$from))
  )
  described && sized(net$labels, n) && switch(net$kind,
    explicit = edges,
    temporal = edges && has_sound_contacts(net),
    annealed = rlang::is_integer(net$degree, n),
    implicit = is.numeric(net$regular_degree) && is.numeric(net$hub_degree),
    FALSE
  )
}

has_sound_contacts <- function(net) {
  contacts <- net[["contacts"]]
  is_length <- function(x) rlang::is_scalar_double(x) && is.finite(x) && x > 0
  is.list(contacts) && all(
    is.integer(contacts$edge), is_length(net[["period"]]), is_length(net[["step"]] %||% 1),
    vapply(contacts[c("start", "end")], rlang::is_double, NA, length(contacts$edge))
  )
}

# Refuses a network that R's integers cannot index, or whose making would take too much memory.
check_net_size <- function(n_nodes, n_edges, bytes = 8 * n_nodes + 9 * n_edges,
                           call = caller_env()) {
  what <- paste("A network of", counted(n_nodes, "node"), "and", counted(n_edges, "edge"))
  if (max(n_nodes, n_edges) > .Machine$integer.max) {
    refuse(
      "{what} is too large: the limit is {format_count(.Machine$integer.max)} of each.", "limit",
      call = call
    )
  }
  check_memory(bytes, what, call = call)
}
