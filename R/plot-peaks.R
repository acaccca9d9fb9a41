#' Plot the peaks of the susceptibility, and thresholds
#'
#' For [susceptibility_peaks()], every run of the search as a point, over the cubic that was fitted
#' to those across each peak. A diamond marks the peak, with bars of one standard error in `lambda`
#' and `chi`. Runs and peaks that did not converge are hollow. The axes are logarithmic if `lambda`
#' spans a factor of 4. For [scaling_study()], a column of the peaks against the network's size.
#'
#' Rows of [epidemic_threshold()], bound to these or given as `reference`, are drawn as lines. Their
#' legend says which is preferred and which are lower bounds. Alone, they are drawn as a point for
#' each theory. A threshold of 0 or `Inf` that cannot be drawn is named in the caption.
#'
#' @param object A result of [susceptibility_peaks()], [scaling_study()] or [epidemic_threshold()],
#'   or rows of several.
#' @param reference A result of [epidemic_threshold()], further peaks, or a list of such tables.
#' @param ... Unused, except that thresholds bound to peaks take `zoom`.
#' @param zoom If `TRUE`, show only the runs across each peak, in a panel for each `peak` number.
#' @param y A string or a bare name: the column of a study to draw. By default it is `"chi"`, or
#'   `"lambda"` beside a theory, which has no other.
#' @inheritParams plot_results
#' @return A ggplot.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' peaks <- susceptibility_peaks(net_star(50), precision = 0.03, chi_precision = 0.03)
#' autoplot(peaks, zoom = TRUE)
#' autoplot(peaks, reference = epidemic_threshold(net_star(50)))
#' @name plot_peaks
#' @method autoplot metastable_peaks
#' @export
autoplot.metastable_peaks <- function(object, zoom = FALSE, by = NULL, log = NULL,
                                      reference = NULL, ...) {
  check_no_dots(...)
  by <- column_names({{ by }}, object)
  zoom <- check_flag(zoom)
  rows <- part_thresholds(object, reference)
  if (nrow(rows$theory) > 0 && !any(lengths(rows$simulated[["curve"]]) > 0)) {
    return(plot_threshold_table(rbind(rows$simulated, rows$theory), figure_keys(object), by, log))
  }
  keys <- user_keys(object)
  object <- rows$simulated
  check_columns(object, c("peak", "lambda", "lambda_se", "chi", "curve"))
  object <- object[lengths(object$curve) > 0, ]
  if (nrow(object) == 0) refuse("There is no peak to draw.")
  object$converged <- object[["converged"]] %||% TRUE
  runs <- peak_runs(object, keys)
  across <- runs[!is.na(runs$fitted), ]
  shown <- runs[if (zoom) runs$near else !duplicated(runs[c("lambda", "chi", keys)]), ]
  if (is.null(log) && max(shown$lambda) > 4 * min(shown$lambda)) log <- "xy"
  figure <- plot_series(shown, "lambda", "chi", union(keys, case_keys), by, log, joined = FALSE)
  figure$layers <- c(lines_under_runs(figure$data, across, joined = !zoom), figure$layers)
  own_lines <- if (nrow(across) > 0) c("fitted cubic" = "solid")
  figure +
    theory_lines(figure, rows$theory, "x", keys, own_lines) +
    symbol_legend(shown[which(shown$chi > 0), ], object) +
    peak_marks(object) +
    list(if (zoom) ggplot2::facet_wrap("peak", scales = "free", labeller = "label_both")) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE))
}

# The scan's line and the fitted cubics. The scatter of the runs about them shows how good a fit is.
lines_under_runs <- function(shown, across, joined) {
  scanned <- drawable_lines(shown[is.na(shown$fitted), ], "group")
  cubic <- ggplot2::aes(.data$lambda, .data$fitted, group = .data$row, linetype = "fitted cubic")
  c(
    if (joined && nrow(scanned) > 0) ggplot2::geom_line(data = scanned, alpha = 0.35),
    if (nrow(across) > 0) ggplot2::geom_line(cubic, across, inherit.aes = FALSE, colour = "grey45")
  )
}

# The runs of all curves. Those `near` a peak are its own, or else the scan's within its errors.
peak_runs <- function(peaks, keys) {
  bind_shared(lapply(seq_len(nrow(peaks)), function(i) {
    runs <- tibble::as_tibble(peaks$curve[[i]])
    near <- !is.na(runs$fitted)
    if (!any(near)) near <- abs(runs$lambda - peaks$lambda[i]) <= 4 * peaks$lambda_se[i]
    runs[c("peak", "row", "near")] <- list(peaks$peak[i], i, near)
    tibble::tibble(runs, peaks[i, setdiff(keys, names(runs))])
  }))
}

peak_symbols <- c(run = 19, "run, not converged" = 1, peak = 18, "peak, not converged" = 5)

symbol_of <- function(name, converged) {
  paste0(name, ifelse(converged %in% FALSE, ", not converged", ""))
}

# The runs and peaks are drawn already, so this layer is there for its keys alone.
symbol_legend <- function(runs, peaks) {
  keys <- tibble::tibble(
    lambda = peaks$lambda[1], chi = peaks$chi[1], peak = peaks$peak[1],
    symbol = unique(c(symbol_of("run", runs$converged), symbol_of("peak", peaks$converged)))
  )
  used <- intersect(names(peak_symbols), keys$symbol)
  is_run <- startsWith(used, "run")
  look <- list(alpha = 1, size = ifelse(is_run, 1.6, 3), colour = okabe_ito[ifelse(is_run, 1, 7)])
  list(
    ggplot2::geom_point(ggplot2::aes(.data$lambda, .data$chi, shape = .data$symbol), keys,
      inherit.aes = FALSE, alpha = 0
    ),
    ggplot2::scale_shape_manual(
      values = peak_symbols[used], breaks = used,
      guide = ggplot2::guide_legend(override.aes = look, order = 1)
    )
  )
}

# The bars lie over the diamond, which would hide short ones.
peak_marks <- function(peaks, call = caller_env()) {
  peaks$lambda_se <- drawn_errors(peaks, "lambda", call)
  peaks$chi_se <- drawn_errors(peaks, "chi", call)
  top <- ggplot2::aes(.data$lambda, .data$chi)
  across <- ggplot2::aes(
    y = .data$chi, xmin = .data$lambda - .data$lambda_se, xmax = .data$lambda + .data$lambda_se
  )
  upright <- ggplot2::aes(
    .data$lambda,
    ymin = pmax(.data$chi - .data$chi_se, .data$chi / 3), ymax = .data$chi + .data$chi_se
  )
  list(
    ggplot2::geom_point(top, peaks,
      inherit.aes = FALSE, shape = 23, size = 2.5,
      fill = ifelse(peaks$converged %in% FALSE, "white", "black")
    ),
    ggplot2::geom_linerange(across, peaks, inherit.aes = FALSE, na.rm = TRUE),
    ggplot2::geom_linerange(upright, peaks, inherit.aes = FALSE, na.rm = TRUE)
  )
}

#' @rdname plot_peaks
#' @method autoplot metastable_study
#' @export
autoplot.metastable_study <- function(object, y = NULL, by = NULL, log = "xy", reference = NULL,
                                      ...) {
  check_no_dots(...)
  y <- column_names({{ y }}, object)
  by <- column_names({{ by }}, object)
  rows <- part_thresholds(object, reference)
  if (nrow(rows$theory) > 0 && nrow(rows$simulated) == 0) {
    return(plot_threshold_table(rows$theory, figure_keys(object), by, NULL))
  }
  y <- y %||% if (nrow(rows$theory) > 0) "lambda" else "chi"
  check_axes(rows$simulated, "n_nodes", y)
  keys <- figure_keys(object, c("peak", case_keys))
  figure <- plot_series(with_source(rows$simulated), "n_nodes", y, keys, by, log, joined = FALSE)
  figure + list(if (y == "lambda") theory_lines(figure, rows$theory, "y", user_keys(object)))
}
