#' Random networks with given degrees
#'
#' `net_configuration()` draws a simple graph with exactly the degrees you give, which is directed
#' if you also give `in_degrees`. `net_regular()` gives every node the same degree, but for an
#' optional hub. `net_power_law()` first draws the degrees from
#' \eqn{P(k) \propto k^{-\gamma}}{P(k) ~ k^-gamma}; with the default cutoff this is the uncorrelated
#' configuration model. The graphs need not be connected: see [net_largest_component()]. Use
#' [set.seed()] to repeat a draw.
#'
#' @section Method:
#' Degrees that no simple graph has are refused, by the Erdos-Gallai test. Otherwise the ends of the
#' edges are paired at random, and one of three things follows:
#' * A pairing with no loop or repeated edge is kept. It is an exactly uniform draw.
#' * If there are at least 2,000 edges and at most 1% are loops or repeats, as under the structural
#'   cutoff, each of those is switched with a random edge. The draw is then close to uniform, though
#'   not exactly: two hubs are joined as often as they would be in a large uniform graph.
#' * Otherwise a Havel-Hakimi graph is shuffled by a Markov chain of edge switches, whose limit is
#'   uniform. The chain runs until each edge has moved about ten times, or for 100 attempts an edge
#'   if few switches are possible.
#'
#' A graph with over half of all possible edges is drawn through its complement. A directed graph is
#' drawn in the same way, with the test of Fulkerson, Chen and Anstee, and a Kleitman-Wang graph to
#' start the chain. Two nodes may be joined both ways.
#'
#' @section Odd sums:
#' The degrees of an undirected graph must add up to an even number.
#' * If those that `net_power_law()` drew do not, one node draws again among the degrees of the
#'   other parity. If no graph has the degrees, all are drawn again, up to 100 times.
#' * If `hub` makes the sum odd, `net_regular()` gives the hub one more edge (one fewer if it has
#'   `n - 1`) and says so. Thus `hub = sqrt(n)` works at every size.
#' * Any other odd sum is an error.
#'
#' @section Limits:
#' Those of [as_net()] hold, except for [implicit_networks]. Pairing takes about 9 bytes an edge.
#' The Markov chain takes 40, and is some twenty times slower.
#'
#' @param degrees Whole numbers: the degree of each node. Their names, if any, label the nodes.
#'   With `in_degrees`, they are the out-degrees: how many others each node can infect.
#' @param in_degrees Whole numbers with the same sum as `degrees`: by how many others each node can
#'   be infected. If both have names, they are matched by name. `NULL` for an undirected graph.
#' @param n A whole number: the number of nodes.
#' @param degree A whole number below `n`: the degree of every node but the hub.
#' @param hub A number below `n`, which is rounded: the degree of node 1. `NULL` for no hub.
#' @param implicit If `TRUE`, edges are computed when a simulation needs them and never stored.
#' @param gamma A positive number: the exponent of the degree distribution.
#' @param k_min A whole number: the smallest degree that can be drawn.
#' @param k_max A number, which is rounded down: the largest degree that can be drawn. `sqrt(n)` is
#'   the structural cutoff, under which the degrees of neighbours are uncorrelated. `Inf` or
#'   `"natural"` sets no bound but `n - 1`, so that the largest degree grows as
#'   `n^(1 / (gamma - 1))`.
#' @param annealed If `TRUE`, only the degrees are drawn and kept: see [net_annealed()].
#' @param ... Must be empty.
#' @return A network.
#' @family network generators
#' @references Silva and Ferreira (2021). Dissecting localization phenomena of dynamical processes
#'   on networks. *Journal of Physics: Complexity*.
#' @examples
#' set.seed(1)
#' net_power_law(1e4, gamma = 2.3)
#' net_regular(1000, degree = 6, hub = 50)
#' net_configuration(c(a = 3, b = 2, c = 2, d = 1))
#' net_configuration(c(a = 2, b = 1, c = 1, d = 0), in_degrees = c(1, 1, 1, 1))
#' @export
net_configuration <- function(degrees, in_degrees = NULL, ...) {
  check_no_dots(...)
  check_degrees(degrees)
  labels <- names(degrees) %||% names(in_degrees)
  if (!is.null(in_degrees)) in_degrees <- check_in_degrees(in_degrees, degrees)
  labels <- check_labels(labels, length(degrees), rlang::current_env())
  if (!is.null(in_degrees)) {
    return(configuration_net(as.integer(degrees), labels, in_degrees))
  }
  if (sum(degrees) %% 2 == 1) {
    refuse(c(
      "No graph has these {.arg degrees}: their sum, {format_count(sum(degrees))}, is odd.",
      i = "Each edge has two ends, so change one degree by 1."
    ))
  }
  configuration_net(as.integer(degrees), labels)
}

#' @rdname net_configuration
#' @export
net_regular <- function(n, degree, hub = NULL, implicit = FALSE, ...) {
  check_no_dots(...)
  implicit <- check_flag(implicit)
  n <- check_number(n, min = 1, whole = TRUE)
  degree <- check_number(degree, min = 0, max = n - 1, whole = TRUE)
  hub <- check_number(hub, min = 0, max = n - 1, null = TRUE)
  if (implicit && n > 1e13) {
    refuse("{.arg n} is {format_count(n)}, and an implicit network's limit is 1e13.", "limit")
  }
  if (!implicit) check_net_size(n, n / 2 * degree)
  hub <- even_hub(n, degree, hub)
  if (implicit) {
    return(new_implicit_net(n, degree, hub))
  }
  degrees <- rep.int(as.integer(degree), n)
  degrees[1] <- as.integer(hub %||% degree)
  configuration_net(degrees)
}

#' @rdname net_configuration
#' @export
net_power_law <- function(n, gamma, k_min = 3, k_max = sqrt(n), annealed = FALSE, ...) {
  check_no_dots(...)
  n <- check_number(n, min = 2, whole = TRUE)
  gamma <- check_number(gamma, above = 0)
  k_min <- check_number(k_min, min = 1, max = n - 1, whole = TRUE)
  k_max <- whole_cutoff(n, k_min, k_max)
  annealed <- check_flag(annealed)
  n_edges <- if (annealed) 0 else n * power_law_mean(gamma, k_min, k_max) / 2
  check_net_size(n, n_edges, 4 * n + 9 * n_edges + 28 * k_max)
  for (attempt in 1:100) {
    degrees <- call_core(core_power_law_degrees(n, gamma, k_min, k_max, draw_seed()))
    if (annealed) {
      return(new_net(n, kind = "annealed", degree = degrees))
    }
    if (call_core(core_overfull_hubs(degrees)) == 0) {
      return(configuration_net(degrees))
    }
  }
  refuse("No simple graph had the degrees of 100 draws. Lower {.arg k_max} or raise {.arg gamma}.")
}

check_degrees <- function(degrees, arg = caller_arg(degrees), call = caller_env()) {
  check_numbers(degrees, min = 0, whole = TRUE, arg = arg, call = call)
  if (max(degrees) >= length(degrees)) {
    refuse(
      "No simple graph has these {.arg {arg}}: one is {format_count(max(degrees))}, with
       only {length(degrees) - 1} other node{?s}.",
      call = call
    )
  }
}

# As integers, in the order of `degrees`.
check_in_degrees <- function(in_degrees, degrees, call = caller_env()) {
  if (is.numeric(in_degrees) && length(in_degrees) != length(degrees)) {
    refuse(
      "{.arg in_degrees} must have a number for each of {counted(length(degrees), 'node')}, not
       {length(in_degrees)}.",
      call = call
    )
  }
  check_degrees(in_degrees, call = call)
  if (!is.null(names(degrees)) && !is.null(names(in_degrees))) {
    at <- match(names(degrees), names(in_degrees))
    if (anyNA(at)) {
      refuse(c(
        "{.arg in_degrees} has no node named {.val {names(degrees)[is.na(at)][1]}}.",
        i = "Give it the names of {.arg degrees}, or none to match the two by position."
      ), call = call)
    }
    in_degrees <- in_degrees[at]
  }
  sums <- c(sum(as.double(degrees)), sum(as.double(in_degrees)))
  if (sums[1] != sums[2]) {
    refuse(c(
      "No graph has these degrees: {.arg degrees} add up to {format_count(sums[1])}, and
       {.arg in_degrees} to {format_count(sums[2])}.",
      i = "Each edge leaves one node and enters one, so make the sums equal."
    ), call = call)
  }
  check_net_size(length(degrees), sums[1], 64 * length(degrees) + 9 * sums[1], call)
  as.integer(in_degrees)
}

# Fulkerson, Chen and Anstee: with nodes by falling out-degree and then in-degree, the first r can
# send at most min(in-degree, r) edges to each other node, and min(in-degree, r - 1) to each of
# themselves. Returns the first r that needs more, or 0.
overfull_senders <- function(out_degrees, in_degrees) {
  n <- length(out_degrees)
  rank <- order(out_degrees, in_degrees, decreasing = TRUE, method = "radix")
  room <- in_degrees[rank]
  at_least <- rev(cumsum(rev(as.double(tabulate(room, n)))))
  # Node i is among the first r, and has room for r, for each r from i to its in-degree.
  roomy <- which(room >= seq_len(n))
  own <- cumsum(tabulate(roomy, n) - tabulate(room[roomy] + 1L, n))
  match(TRUE, cumsum(as.double(out_degrees[rank])) > cumsum(at_least) - own, nomatch = 0L)
}

# `degrees` are integers with an even sum, or with the sum of `in_degrees`.
configuration_net <- function(degrees, labels = NULL, in_degrees = integer(), call = caller_env()) {
  directed <- length(in_degrees) > 0
  hubs <- if (directed) {
    overfull_senders(degrees, in_degrees)
  } else {
    call_core(core_overfull_hubs(degrees), call)
  }
  if (hubs > 0) {
    largest <- if (hubs == 1) "largest needs" else paste(hubs, "largest need")
    refuse(c(
      paste("No simple graph has these degrees: the", largest, "more than the rest can offer."),
      i = "Lower the largest degrees, or raise the smallest."
    ), call = call)
  }
  check_net_size(length(degrees), sum(degrees) / if (directed) 1 else 2, call = call)
  edges <- call_core(core_configuration(degrees, in_degrees, memory_limit(), draw_seed()), call)
  new_net(length(degrees), edges$from, edges$to, labels = labels, directed = directed)
}

# The hub's whole degree, moved by one if the sum of all degrees would be odd.
even_hub <- function(n, degree, hub, call = caller_env()) {
  others <- ((n - 1) %% 2) * (degree %% 2)
  if (is.null(hub)) {
    if ((others + degree) %% 2 == 1) {
      refuse(c(
        "No graph has {format_count(n)} nodes of degree {degree}: the sum of degrees is odd.",
        i = "Make {.arg n} or {.arg degree} even."
      ), call = call)
    }
    return(NULL)
  }
  hub <- round(hub)
  if (degree == 0 && hub > 0) refuse("A {.arg hub} needs a {.arg degree} above 0.", call = call)
  if ((others + hub) %% 2 == 0) {
    return(hub)
  }
  moved <- if (hub < n - 1) hub + 1 else hub - 1
  report(
    "The hub has degree {format_count(moved)}, since {format_count(hub)} makes the sum of degrees
     odd.",
    "repair"
  )
  moved
}

# The largest degree that can be drawn.
whole_cutoff <- function(n, k_min, k_max, call = caller_env()) {
  if (identical(k_max, "natural")) k_max <- Inf
  k_max <- check_number(k_max, infinite = TRUE, call = call)
  # A cutoff such as 1000^(1 / 3) falls just short of the whole number that it means.
  k_max <- min(floor(k_max * (1 + 1e-12)), n - 1)
  if (k_max < k_min) {
    refuse(
      "{.arg k_max} ({k_max}) is below {.arg k_min} ({k_min}). Raise it or {.arg n}.",
      call = call
    )
  }
  if (k_max == k_min && n %% 2 == 1 && k_min %% 2 == 1) {
    refuse("{n} nodes of degree {k_min} give an odd sum. Raise {.arg k_max}.", call = call)
  }
  k_max
}

# Close enough to size a request: sums over the first thousand degrees, and bins beyond them.
power_law_mean <- function(gamma, k_min, k_max) {
  first <- k_min:min(k_max, k_min + 1000)
  bounds <- unique(c(first, round(exp(seq(log(max(first)), log(k_max + 1), length.out = 1000)))))
  k <- bounds[-length(bounds)]
  stats::weighted.mean(k, diff(bounds) * (k / k_min)^-gamma)
}
