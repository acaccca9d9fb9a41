#' Plot outbreaks
#'
#' Where outbreaks end by themselves, as in SIR, the figure shows their two kinds. The upper panel
#' has a dot for each run, coloured by its kind, and the final size of the major outbreaks. The
#' lower panel has their probability. At most 500 runs of each case are drawn. For other models, and
#' beside the means of [exact_spread()], the default figure is the mean lifetime.
#'
#' @param object A result of [simulate_spread()], of [exact_spread()] or of [outbreak_theory()], a
#'   [summary][summary.metastable_spread] of outbreaks, or rows of several.
#' @param y A string: `"kinds"` for the two panels, or one of the summary's estimates, which are
#'   `"lifetime"`, `"n_mean"`, `"n_peak"`, `"infections"`, `"p_major"`, `"final_size"` and
#'   `"minor_size"`.
#' @param reference A further such table, or a list of them.
#' @inheritParams plot_results
#' @inheritParams summary.metastable_spread
#' @return A ggplot.
#' @family simulators
#' @examples
#' set.seed(1)
#' net <- net_regular(1000, 6)
#' runs <- simulate_spread(net, c(0.1, 0.25, 0.4, 0.55), "sir", runs = 200)
#' autoplot(runs, reference = outbreak_theory(net, seq(0.1, 0.6, by = 0.02)))
#' autoplot(runs, "lifetime")
#' @name plot_outbreaks
#' @method autoplot metastable_spread
#' @export
autoplot.metastable_spread <- function(object, y = NULL, reference = NULL, by = NULL, log = NULL,
                                       ..., cut = NULL) {
  check_no_dots(...)
  y <- column_names({{ y }}, object)
  by <- column_names({{ by }}, object)
  cut <- check_number(cut, above = 0, null = TRUE)
  plot_outbreaks(object, y, reference, by, log, cut)
}

#' @rdname plot_outbreaks
#' @method autoplot metastable_outbreaks
#' @export
autoplot.metastable_outbreaks <- function(object, y = NULL, reference = NULL, by = NULL,
                                          log = NULL, ...) {
  check_no_dots(...)
  y <- column_names({{ y }}, object)
  by <- column_names({{ by }}, object)
  plot_outbreaks(object, y, reference, by, log, NULL)
}

plot_outbreaks <- function(object, y, reference, by, log, cut, call = caller_env()) {
  check_drawable(object, "lambda", call)
  keys <- setdiff(figure_keys(object), "lambda")
  if ("run" %in% names(object)) object <- with_grouped_keys(object)
  tables <- figure_tables(object, reference, "lambda", call)
  if (any(vapply(tables, \(table) any(is_theory_row(table)), NA))) {
    refuse(c(
      "Outbreaks cannot be drawn beside thresholds.",
      i = "Use {.fn outbreak_theory} for {.arg reference}."
    ), call = call)
  }
  of_runs <- vapply(tables, \(table) "run" %in% names(table), NA)
  runs <- if (any(of_runs)) bind_shared(tables[of_runs])
  means <- if (any(of_runs)) summarise_outbreaks(runs, cut, call)
  rows <- bind_filled(c(if (any(of_runs)) list(means), tables[!of_runs]))
  if (is.null(y)) {
    parted <- !is.na(rows[["separation"]] %||% NA) | !is.na(rows[["p_major"]] %||% NA)
    by_kind <- all(parted[!is.na(rows$lambda)]) || is.null(rows[["lifetime"]])
    y <- if (by_kind) "kinds" else "lifetime"
  }
  estimates <- c(outbreak_measures, "p_major", "final_size", "minor_size")
  check_choice(y, c("kinds", estimates), call = call)
  check_columns(rows, if (y == "kinds") names(kind_panels) else y, arg = "object", call = call)
  figure <- if (y == "kinds") {
    plot_kinds(rows, run_dots(runs, means), keys, by, log, call)
  } else {
    plot_series(rows, "lambda", y, keys, by, log, call = call)
  }
  censored <- sum(rows[["censored"]], na.rm = TRUE)
  unparted <- any(rows[["separation"]] %in% names(unparted_reasons)) && !y %in% outbreak_measures
  notes <- c(
    if (censored > 0) paste(censored, "runs were censored"),
    if (unparted) "No estimate where minor and major cannot be told apart"
  )
  figure + list(if (length(notes) > 0) ggplot2::labs(caption = paste(notes, collapse = "\n")))
}

kind_panels <- c(final_size = "final size", p_major = "P(major)")

kind_fills <- c(major = "#E69F00", minor = "#009E73", unclassified = "grey55")

most_dots <- 500

# The first runs of each case, with their `kind`, and a `shift` within (-1, 1) that spreads them out
# without drawing on the user's random numbers.
run_dots <- function(runs, means) {
  if (is.null(runs[["n_nodes"]])) {
    return(NULL)
  }
  runs <- runs[!is.na(runs$run), ]
  keys <- setdiff(outbreak_keys(runs), names(unknown_kinds))
  case <- match(row_keys(runs, keys), row_keys(means, keys))
  place <- stats::ave(case, case, FUN = seq_along)
  kind <- ifelse(runs$infections >= means$major_cut[case], "major", "minor")
  kind[is.na(kind) | runs$censored & kind == "minor"] <- "unclassified"
  dots <- tibble::tibble(
    x = runs$lambda, y = runs$infections / runs$n_nodes, kind = kind,
    shift = 2 * ((place * (sqrt(5) - 1) / 2) %% 1) - 1,
    panel = factor(kind_panels[[1]], kind_panels)
  )
  dots[place <= most_dots, ]
}

plot_kinds <- function(rows, dots, keys, by, log, call) {
  rows <- rows[is.finite(rows$lambda), ]
  if (nrow(rows) == 0) refuse("There is no finite {.field lambda} to draw.", call = call)
  log <- log %||% if (spans_decades(rows$lambda)) "x" else ""
  check_choice(log, c("", "x", "y", "xy"), call = call)
  logged <- c(x = grepl("x", log), y = grepl("y", log))
  drawable <- function(rows) {
    rows[is.finite(rows$y) & (!logged[["x"]] | rows$x > 0) & (!logged[["y"]] | rows$y > 0), ]
  }
  rows$source <- as.character(rows[["source"]] %||% "simulation")
  grouped <- group_rows(rows, keys, by, call)
  panels <- lapply(names(kind_panels), function(column) {
    rows <- grouped$rows
    error <- drawn_errors(rows, column, call)
    y <- rows[[column]]
    rows[c("x", "y", "low", "high", "panel")] <- list(
      rows$lambda, y, pmax(y - error, if (logged[["y"]]) y / 3 else 0), y + error,
      factor(kind_panels[[column]], kind_panels)
    )
    drawable(rows)
  })
  if (!is.null(dots)) dots <- drawable(dots)
  if (NROW(dots) + nrow(panels[[1]]) + nrow(panels[[2]]) == 0) {
    refuse("There is no finite {.field p_major} or {.field final_size} to draw.", call = call)
  }
  layers <- lapply(panels, function(rows) {
    simulated <- rows$source == "simulation"
    list(
      solution_layers(rows[!simulated, ], dashed = !"source" %in% grouped$by),
      simulation_layers(rows[simulated, ], joined = FALSE)
    )
  })
  ggplot2::ggplot(do.call(rbind, panels), ggplot2::aes(.data$x, .data$y, colour = .data$group)) +
    list(if (NROW(dots) > 0) dot_layers(dots, logged[["x"]]), layers) +
    ggplot2::facet_grid(panel ~ ., scales = "free_y", switch = "y") +
    list(if (logged[["x"]]) scale_x_log()) +
    (if (logged[["y"]]) scale_y_log() else ggplot2::scale_y_continuous(limits = c(0, NA))) +
    group_legend(grouped) +
    ggplot2::labs(x = axis_title("lambda"), y = NULL, linetype = NULL) +
    theme_metastable() +
    ggplot2::theme(strip.placement = "outside")
}

dot_layers <- function(dots, logged) {
  x <- if (logged) log(dots$x) else dots$x
  places <- sort(unique(signif(x, 12)))
  room <- if (length(places) > 1) min(diff(places), diff(range(places)) / 8) else abs(places) / 20
  x <- x + dots$shift * room / 3
  dots$x <- if (logged) exp(x) else x
  list(
    ggplot2::geom_point(ggplot2::aes(.data$x, .data$y, fill = .data$kind), dots,
      inherit.aes = FALSE, shape = 21, colour = "transparent", size = 1.3, alpha = 0.4
    ),
    # One lambda alone would let the dots fill the axis, as if they differed in lambda.
    if (length(places) == 1) {
      ggplot2::expand_limits(x = (if (logged) exp else identity)(places + c(-2, 2) * room))
    },
    ggplot2::scale_fill_manual("outbreak",
      values = kind_fills[names(kind_fills) %in% dots$kind],
      guide = ggplot2::guide_legend(override.aes = list(alpha = 1, size = 3))
    )
  )
}
