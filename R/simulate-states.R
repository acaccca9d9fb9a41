#' The parts of a network that hold the activity on their own
#'
#' A hub, a dense group, a region or a component can stay active with no help from the rest, and
#' switch on and off rarely. `qs_states()` lists such parts for each row of [simulate_qs()], with
#' what the run has seen of their switching. It shows why a run has the verdict
#' `"competing states"`.
#'
#' A part switches on when the number of its infected nodes reaches three quarters of `n_active`. It
#' switches off when that number has fallen to a tenth, but no sooner than about `12 / mu` after it
#' was last at three quarters. Here `1 / mu` is the mean time infected. A component is off as soon
#' as it is empty; one that nothing can infect from outside is on until then.
#'
#' A rate is the number of switches over the time spent in the state that they leave. It also counts
#' those of extra runs, which are held in a rare state to measure how long it lasts.
#'
#' A part is listed if it stays on for `32 / mu` on average, if the estimates were weighted by its
#' states, or if it kept the run from converging. Parts may overlap. `vignette("algorithms")` says
#' how they are found and weighted.
#'
#' @param x A result of [simulate_qs()], or rows of several bound together.
#' @param ... Must be empty.
#' @return A tibble with a row for each part in each row of `x`, the most doubtful first; a network
#'   with no such part gives no rows. It starts with the columns of [qs_distribution()] that say
#'   which row it belongs to. Then come:
#'   * `part`, its number, and `kind`: `"hub"`, `"group"`, `"region"`, `"component"`, a
#'     `"slow node"` with its neighbours, a `"strain"`, or the `"endemic state"` of a model that may
#'     be bistable. The last two have their states in `nodes`, and no `size`.
#'   * `nodes`, a list-column of labels; `size`, their number; and `n_active`, about how many of
#'     them are infected while it is on.
#'   * `share`, the share of the time that it is on, with `share_se`, and the ends `share_low` and
#'     `share_high` of a 95% interval.
#'   * `rate_on` and `rate_off`, each likewise with `_se`, `_low` and `_high`. A rate is `NA` if no
#'     such switch was seen, and then only its bounds are known.
#'   * `switches`, how often it switched on or off, without the extra runs.
#'   * `competing`: whether the uncertainty of its rates kept the run from converging.
#' @family simulators
#' @examples
#' set.seed(1)
#' cliques <- igraph::make_full_graph(12) + igraph::make_full_graph(14) + igraph::path(1, 13)
#' runs <- simulate_qs(cliques, c(0.18, 0.2, 0.22), precision = 0.03)
#' states <- qs_states(runs)
#' states[c("lambda", "size", "share", "rate_on", "rate_off")]
#' autoplot(states)
#' @export
qs_states <- function(x, ...) {
  check_no_dots(...)
  unnest_cases(x, "states", "Only {.fn simulate_qs} records them, from version 0.2.0 on.")
}

state_table <- function(record, review, goal, net, model) {
  states <- review$states
  if (is.null(states)) {
    return(no_states)
  }
  exits <- states$exits
  doubt <- in_units(states$doubt, pmax(review$se[1:2], review$tolerance))
  rows <- holding_parts(record, states, doubt, goal)
  limits <- lapply(c(low = -2, high = 2), counted_rates, evidence = review$evidence)
  rate <- function(i) {
    count <- exits$counts[, i]
    value <- ifelse(count > 0, count / exits$time[, i], NA_real_)
    high <- ifelse(exits$time[, i] > no_time, limits$high[, i], Inf)
    list(value, value / sqrt(count), limits$low[, i], high)
  }
  own <- review$evidence$own
  columns <- c(
    goal$parts[c("kind", "nodes", "size")], list(record$level),
    list(states$weight, (states$high - states$low) / 4, states$low, states$high), rate(1), rate(2),
    list(own$on[, "switches"] + own$off[, "switches"], doubt > 1)
  )
  columns$size[columns$size == 0] <- NA
  columns <- c(list(seq_along(rows)), lapply(columns, \(column) unname(column[rows])))
  names(columns) <- names(no_states)
  columns$nodes <- lapply(columns$nodes, function(places) {
    net$labels[sort(places)] %||% sprintf("%.0f", sort(as.double(places)))
  })
  for (i in which(is.na(columns$size))) {
    columns$nodes[[i]] <- model$states[unique(model$state[goal$parts$stages[[rows[i]]]])]
  }
  tibble::new_tibble(columns, nrow = length(rows))
}

no_states <- local({
  with_bounds <- c(outer(c("", "_se", "_low", "_high"), c("share", "rate_on", "rate_off"), \(a, b) {
    paste0(b, a)
  }))
  tibble::new_tibble(nrow = 0L, c(
    list(part = integer(), kind = character(), nodes = list(), size = integer()),
    rlang::rep_named(c("n_active", with_bounds, "switches"), list(double())),
    list(competing = logical())
  ))
})

# The parts worth listing. One that adds little to a smaller part inside it is left out.
holding_parts <- function(record, states, doubt, goal) {
  exits <- states$exits
  life <- exits$time[, 2] / pmax(exits$counts[, 2] + goal$has_history * exits$counts[, 4], 1)
  holds <- life >= state_rules$holding / goal$pace | doubt > 1 |
    seq_along(life) %in% record$weighted
  listed <- integer()
  for (part in intersect(order(goal$parts$size), which(holds))) {
    alike <- listed[record$level[listed] >= state_rules$marks[["high"]] * record$level[part] &
      (doubt[listed] > 1 | doubt[part] <= 1)]
    inside <- vapply(goal$parts$nodes[alike], \(nodes) all(nodes %in% goal$parts$nodes[[part]]), NA)
    if (!any(inside & goal$parts$size[alike] > 0)) listed <- c(listed, part)
  }
  listed[order(-doubt[listed])]
}
