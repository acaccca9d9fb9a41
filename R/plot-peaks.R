#' Plot the peaks of the susceptibility
#'
#' For [susceptibility_peaks()], the curve that the search simulated, with each peak marked by a
#' diamond, with bars of one standard error in `lambda` and `chi`, and its fitted cubic drawn as a
#' line; the axes are logarithmic if `lambda` spans a factor of 4. For [scaling_study()], a column
#' of the peaks against the size of the network.
#'
#' @param object A result of [susceptibility_peaks()] or [scaling_study()], or rows of several.
#' @param zoom If `TRUE`, show only the runs across each peak, in a panel for each `peak` number.
#' @param y A string: the column of a study to draw.
#' @inheritParams plot_results
#' @return A ggplot.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' peaks <- susceptibility_peaks(net_star(50), precision = 0.03, chi_precision = 0.03)
#' autoplot(peaks, zoom = TRUE)
#' @name plot_peaks
#' @method autoplot metastable_peaks
#' @export
autoplot.metastable_peaks <- function(object, zoom = FALSE, by = NULL, log = NULL, ...) {
  check_no_dots(...)
  check_flag(zoom)
  check_columns(object, c("peak", "lambda", "lambda_se", "chi", "curve"))
  object <- object[lengths(object$curve) > 0, ]
  if (nrow(object) == 0) refuse("There is no peak to draw.")
  runs <- do.call(rbind, lapply(seq_len(nrow(object)), function(i) {
    tibble::tibble(object$curve[[i]], peak = object$peak[i], row = i)
  }))
  across <- runs[!is.na(runs$fitted), ]
  shown <- if (zoom) across else runs[is.na(runs$fitted) & !duplicated(runs[c("lambda", "chi")]), ]
  cubic <- ggplot2::aes(.data$lambda, .data$fitted, group = .data$row)
  if (is.null(log) && max(shown$lambda) > 4 * min(shown$lambda)) log <- "xy"
  plot_series(shown, "lambda", "chi", by = by, log = log, joined = !zoom) +
    ggplot2::geom_line(cubic, across, inherit.aes = FALSE) +
    peak_marks(object) +
    if (zoom) ggplot2::facet_wrap("peak", scales = "free", labeller = "label_both")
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
    ymin = .data$chi - .data$chi_se, ymax = .data$chi + .data$chi_se
  )
  list(
    ggplot2::geom_point(top, peaks, inherit.aes = FALSE, shape = 23, size = 3, fill = "white"),
    ggplot2::geom_linerange(across, peaks, inherit.aes = FALSE, na.rm = TRUE),
    ggplot2::geom_linerange(upright, peaks, inherit.aes = FALSE, na.rm = TRUE)
  )
}

#' @rdname plot_peaks
#' @method autoplot metastable_study
#' @export
autoplot.metastable_study <- function(object, y = "chi", by = NULL, log = "xy", ...) {
  check_no_dots(...)
  check_axes(object, "n_nodes", y)
  plot_series(object, "n_nodes", y, c("peak", case_keys[-1]), by, log, joined = FALSE)
}
