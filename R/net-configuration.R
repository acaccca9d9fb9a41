#' Random networks with given degrees
#'
#' `net_configuration()` draws a simple graph with exactly the degrees you give. `net_regular()`
#' gives every node the same degree, but for an optional hub. `net_power_law()` first draws the
#' degrees from \eqn{P(k) \propto k^{-\gamma}}{P(k) ~ k^-gamma}; with the default cutoff this is the
#' uncorrelated configuration model. The graphs need not be connected: see
#' [net_largest_component()]. Use [set.seed()] to repeat a draw.
#'
#' @section Method:
#' Degrees that no simple graph has are refused at once, by the Erdos-Gallai test. Otherwise the
#' stubs are paired at random, and a pairing with no loop or repeated edge is an exactly uniform
#' draw. If there are at least 2,000 edges and at most 1 in 100 must go, as under the structural
#' cutoff, each of those is switched with a random edge. A repeated pair keeps an edge just often
#' enough to be joined as often as in a large uniform graph, so the draw is close to uniform, though
#' not exactly. In all other cases a Havel-Hakimi graph is shuffled by a Markov chain of edge
#' switches, whose limit is uniform. It runs until each edge has moved about ten times, or for 100
#' attempts an edge where few switches are possible. A graph with over half of all possible edges is
#' drawn through its complement.
#'
#' @section Odd sums:
#' Degrees must add up to an even number. If those that `net_power_law()` drew do not, one node
#' draws again among the degrees of the other parity; if no graph has them, all are drawn again, up
#' to 100 times. Where `hub` makes the sum odd, `net_regular()` gives the hub one edge more (one
#' fewer if it has `n - 1`) and says so, so that `hub = sqrt(n)` works at every size. Any other odd
#' sum is an error.
#'
#' @section Limits:
#' At most 2,147,483,647 nodes and as many edges, within the memory limit of [metastable-package].
#' Pairing takes about 9 bytes an edge. The Markov chain takes 40, and some twenty times as long.
#' An implicit network may have up to 1e13 nodes: see [implicit_networks].
#'
#' @param degrees Whole numbers: the degree of each node. Their names, if any, label the nodes.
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
#' @return A network.
#' @family network generators
#' @references Silva and Ferreira (2021). Dissecting localization phenomena of dynamical processes
#'   on networks. *Journal of Physics: Complexity*.
#' @examples
#' set.seed(1)
#' net_power_law(1e4, gamma = 2.3)
#' net_regular(1000, degree = 6, hub = 50)
#' net_configuration(c(a = 3, b = 2, c = 2, d = 1))
#' @export
net_configuration <- function(degrees) {
  check_numbers(degrees, min = 0, whole = TRUE)
  labels <- check_labels(names(degrees), length(degrees), rlang::current_env())
  if (max(degrees) >= length(degrees)) {
    refuse(
      "No simple graph has these {.arg degrees}: one is {format_count(max(degrees))}, with
       only {length(degrees) - 1} other node{?s}."
    )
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
net_regular <- function(n, degree, hub = NULL, implicit = FALSE) {
  check_flag(implicit)
  check_number(n, min = 1, whole = TRUE)
  check_number(degree, min = 0, max = n - 1, whole = TRUE)
  check_number(hub, min = 0, max = n - 1, null = TRUE)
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
net_power_law <- function(n, gamma, k_min = 3, k_max = sqrt(n), annealed = FALSE) {
  check_number(n, min = 2, whole = TRUE)
  check_number(gamma, above = 0)
  check_number(k_min, min = 1, max = n - 1, whole = TRUE)
  k_max <- whole_cutoff(n, k_min, k_max)
  check_flag(annealed)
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

# `degrees` are integers with an even sum.
configuration_net <- function(degrees, labels = NULL, call = caller_env()) {
  hubs <- call_core(core_overfull_hubs(degrees), call)
  if (hubs > 0) {
    largest <- if (hubs == 1) "largest needs" else paste(hubs, "largest need")
    refuse(c(
      paste("No simple graph has these degrees: the", largest, "more than the rest can offer."),
      i = "Lower the largest degrees, or raise the smallest."
    ), call = call)
  }
  check_net_size(length(degrees), sum(degrees) / 2, call = call)
  edges <- call_core(core_configuration(degrees, memory_limit(), draw_seed()), call)
  new_net(length(degrees), edges$from, edges$to, labels = labels)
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
  check_number(k_max, infinite = TRUE, call = call)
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
