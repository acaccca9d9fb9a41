#' Plot simulated, exact and theoretical results
#'
#' Simulations are drawn as points with one standard error, and exact or theoretical rows as lines.
#' To lay one over the other, bind their rows with `rbind()`, or pass the second as `reference`.
#' A run that did not converge is a hollow point. On a log scale a bar reaches down to a third of
#' its point at most. `plot()` draws the same figures. For a plain table, such as one that was read
#' from a CSV file, use [plot_estimates()].
#'
#' | `object` | Figure |
#' |---|---|
#' | [simulate_qs()], [exact_qs()], [mean_field()] | `y` against `lambda` |
#' | [qs_distribution()] | the probability of each number infected |
#' | [qs_activity()] | the mean activity of the nodes of each degree |
#' | [qs_lifetimes()] | the density of the times between absorptions |
#' | [simulate_spread()], [exact_spread()] | see [plot_outbreaks] |
#' | [simulate_trajectory()] and its relatives | `y`, or the number in each state, against time |
#'
#' The error of a mean activity comes from the scatter among the nodes of that degree, or from the
#' node's own error if there is only one.
#'
#' @param object A result, or rows of several.
#' @param y A string or a bare name: the column to draw. For stationary states it is `"chi"` by
#'   default, or `"rho"` if any rows are a theory's, which has no `chi`. A state's mean number is a
#'   column too, such as `"n_R"`.
#'
#'   For trajectories, `"states"` draws a curve for each state, and several such columns draw
#'   those. `"states"` is the default for a model of more than two states, except for SIR and SIRS
#'   with plain rates. Otherwise the default is `"n_mean"`.
#' @param x A string or a bare name: the column on the horizontal axis.
#' @param reference A further result of the same kind, or a list of them.
#' @param by Strings or bare names: the columns that set the colour. By default these are whichever
#'   tell the rows apart: the groups of `dplyr::group_by()`, text columns that you added, as with
#'   `dplyr::bind_rows(.id = )`, the parameters, or else `source`. A column of numbers that you
#'   added must be named or grouped by. Where the colour shows the state, these set the panel.
#' @param log `""`, `"x"`, `"y"` or `"xy"`: the axes with log scales. `NULL` gives one to an axis
#'   whose values are positive and span a factor of 30.
#' @param ... Unused.
#' @return A ggplot.
#' @family simulators
#' @examples
#' set.seed(1)
#' star <- net_star(30)
#' simulated <- simulate_qs(star, lambda = 1:5 / 10, precision = 0.05)
#' exact <- exact_qs(star, lambda = seq(0.05, 0.55, by = 0.01))
#' autoplot(simulated, "rho", reference = exact)
#' autoplot(qs_distribution(simulated))
#' @name plot_results
#' @method autoplot metastable_qs
#' @export
autoplot.metastable_qs <- function(object, y = NULL, x = "lambda", reference = NULL, by = NULL,
                                   log = NULL, ...) {
  check_no_dots(...)
  x <- column_names({{ x }}, object)
  y <- column_names({{ y }}, object)
  by <- column_names({{ by }}, object)
  warn_of_lost_source(object)
  y <- y %||% default_measure(with_reference(object, reference, character()))
  check_axes(object, x, y)
  rows <- with_reference(object, reference, c(x, y))
  plot_series(rows, x, y, figure_keys(object, c(case_keys, "lambda")), by, log)
}

# The susceptibility, unless that would hide a theory.
default_measure <- function(rows) {
  theory <- !rows[["source"]] %in% c("simulation", "exact")
  if (all(is.na(rows[["chi"]])) || anyNA(rows[["chi"]][theory])) "rho" else "chi"
}

check_axes <- function(object, x, y, call = caller_env()) {
  numeric <- names(Filter(is.numeric, object))
  check_choice(x, numeric, call = call)
  check_choice(y, numeric, call = call)
}

#' @rdname plot_results
#' @method autoplot metastable_distribution
#' @export
autoplot.metastable_distribution <- function(object, reference = NULL, by = NULL, log = "y", ...) {
  check_no_dots(...)
  by <- column_names({{ by }}, object)
  rows <- with_reference(object, reference, c("n", "p"))
  # An exact tail goes on far below anything that was simulated.
  simulated <- rows$p[rows[["source"]] %in% "simulation"]
  rows <- rows[rows$p >= if (length(simulated) > 0) min(simulated) / 10 else 1e-12, ]
  plot_series(rows, "n", "p", unnested_keys(object, rows), by, log, joined = FALSE)
}

# What may set the colour of unpacked rows: their parameters, and `case` if those are not enough.
unnested_keys <- function(object, rows) {
  keys <- figure_keys(object, c("lambda", case_keys))
  parameters <- intersect(c(keys, "source"), names(rows))
  cases <- unique(rows[intersect(c(parameters, "case"), names(rows))])
  c(keys, if (anyDuplicated(row_keys(cases, parameters))) "case")
}

# Each unpacked table numbers its cases from 1, so `case` alone does not tell bound rows apart.
unnested_case <- function(object, by) {
  figure_keys(object, c("case", "source", "lambda", case_keys, if (is.character(by)) by))
}

#' @rdname plot_results
#' @method autoplot metastable_activity
#' @export
autoplot.metastable_activity <- function(object, y = "rho", reference = NULL, by = NULL,
                                         log = NULL, ...) {
  check_no_dots(...)
  y <- column_names({{ y }}, object)
  by <- column_names({{ by }}, object)
  check_choice(y, c("rho", "phi"))
  rows <- with_reference(object, reference, c("case", "source", "degree", y))
  means <- summarise_cases(rows, c(unnested_case(object, by), "degree"), function(group) {
    values <- group[[y]]
    error <- stats::sd(values) / sqrt(nrow(group))
    if (nrow(group) == 1) error <- c(group[["rho_se"]] / group[["rho"]] * values, NA)[1]
    rlang::set_names(list(mean(values), error), estimate_names(y))
  })
  plot_series(means, "degree", y, unnested_keys(object, means), by, log, joined = FALSE)
}

#' @rdname plot_results
#' @method autoplot metastable_lifetimes
#' @export
autoplot.metastable_lifetimes <- function(object, by = NULL, log = "y", ...) {
  check_no_dots(...)
  by <- column_names({{ by }}, object)
  check_columns(object, c("case", "lifetime"))
  if (nrow(object) == 0) refuse("There are no lifetimes to draw: no run was absorbed twice.")
  bins <- summarise_cases(object, unnested_case(object, by), function(group) {
    width <- max(group$lifetime) / min(30, ceiling(sqrt(nrow(group))))
    count <- tabulate(ceiling(group$lifetime / width - 1e-9))
    list(
      lifetime = (seq_along(count) - 0.5) * width, density = count / nrow(group) / width,
      density_se = sqrt(count) / nrow(group) / width
    )
  })
  plot_series(bins, "lifetime", "density", unnested_keys(object, bins), by, log, joined = FALSE) +
    ggplot2::labs(x = "time between absorptions", y = "probability density")
}

#' @rdname plot_results
#' @method autoplot metastable_trajectory
#' @export
autoplot.metastable_trajectory <- function(object, y = NULL, reference = NULL, by = NULL,
                                           log = NULL, ...) {
  check_no_dots(...)
  y <- column_names({{ y }}, object)
  by <- column_names({{ by }}, object)
  rows <- with_reference(object, reference, "time")
  y <- y %||% if (shows_states(rows)) "states" else "n_mean"
  keys <- figure_keys(object, c("lambda", case_keys))
  if (identical(y, "states") || length(y) > 1) {
    return(plot_state_curves(rows, y, keys, by, log %||% ""))
  }
  check_axes(object, "time", y)
  rows <- with_reference(object, reference, c("time", y))
  plot_series(rows, "time", y, keys, by, log %||% "")
}

# Whether every row counts its states, and a model with `parameters` has more than two.
shows_states <- function(rows) {
  counted <- rowSums(!is.na(rows[state_columns(names(rows))]))
  all(counted > 0) && any(counted > 2 & !rows[["parameters"]] %in% c("", NA))
}

# A colour for each state, and a panel for each case.
plot_state_curves <- function(rows, y, keys, by, log, call = caller_env()) {
  columns <- state_columns(names(rows))
  if (length(columns) == 0) {
    refuse(c(
      "{.arg object} has no column that counts a state.",
      i = 'Run it again, or draw {.code y = "n_mean"}.'
    ), call = call)
  }
  if (!identical(y, "states")) {
    check_choice(y, columns, several = TRUE, call = call)
    columns <- unique(y)
  }
  # Sources share a panel, where their points and lines tell them apart.
  cases <- group_rows(rows[names(rows) != "source" | "source" %in% by], keys, by, call)
  rows$panel <- cases$rows$group
  states <- substring(columns, 3)
  curves <- do.call(rbind, Map(columns, states, f = function(column, state) {
    rows[c("state", "n", "n_se")] <-
      list(factor(state, states), rows[[column]], drawn_errors(rows, column, call))
    rows
  }))
  figure <- plot_series(curves, "time", "n", NULL, "state", log, call = call) +
    ggplot2::labs(y = "mean number of nodes")
  if (nlevels(rows$panel) == 1) {
    return(figure)
  }
  equation <- function(key, value) rlang::call2("==", key, value)
  titles <- lapply(cases$labels, function(label) {
    rlang::call2("list", !!!Map(equation, as.list(cases$title)[-1], as.list(label)[-1]))
  })
  figure + ggplot2::facet_wrap("panel", labeller = function(panels) {
    list(titles[match(panels$panel, levels(rows$panel))])
  })
}
