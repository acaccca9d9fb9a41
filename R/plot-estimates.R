#' Plot the estimates in any table
#'
#' Draws one column against another, in the style of the package's other figures. It serves where
#' [autoplot()][plot_results] has no class to go by: a result that was read back from a CSV file,
#' passed through `cbind()` or summarised. The figure keeps all columns, so it can be faceted.
#'
#' @param data A data frame. Its column `<y>_se`, if there is one, gives the error bars. If it has a
#'   column `source`, rows other than those of `"simulation"` are drawn as lines.
#' @param y A string or a bare name: the column to draw.
#' @inheritParams plot_results
#' @param joined `TRUE` or `FALSE`: whether a faint line joins the points of each colour.
#' @param ... Must be empty.
#' @return A ggplot.
#' @family simulators
#' @examples
#' table <- data.frame(lambda = 1:4 / 10, chi = c(2, 6, 5, 1), chi_se = 0.3)
#' plot_estimates(table, "chi")
#' @export
plot_estimates <- function(data, y, x = "lambda", by = NULL, log = NULL, joined = TRUE, ...) {
  check_no_dots(...)
  check_columns(data, character())
  check_given(y)
  x <- column_names({{ x }}, data)
  y <- column_names({{ y }}, data)
  by <- column_names({{ by }}, data)
  check_axes(data, x, y)
  joined <- check_flag(joined)
  plot_series(tibble::as_tibble(data), x, y, figure_keys(data), by, log, joined)
}
