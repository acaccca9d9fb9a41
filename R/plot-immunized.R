#' Plot the gain from immunizing
#'
#' The threshold against the number of nodes removed, from none, with a colour for each method. A
#' hollow point did not converge. An infinite threshold is a triangle at the top.
#'
#' @param object A result of [choose_immunized()], or rows of several.
#' @inheritParams plot_results
#' @return A ggplot.
#' @family spectral theory
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' autoplot(choose_immunized(karate, 10, c("spectral", "degree", "core")))
#' @name plot_immunized
#' @method autoplot metastable_immunized
#' @export
autoplot.metastable_immunized <- function(object, by = NULL, log = "", ...) {
  check_no_dots(...)
  by <- column_names({{ by }}, object)
  check_choice(log, c("", "y"))
  rows <- with_reference(object, NULL, c("removed", "lambda", "lambda_intact"))
  keys <- figure_keys(object, c("method", case_keys, "lambda_intact"))
  intact <- rows[!duplicated(row_keys(rows, intersect(c(keys, by), names(rows)))), ]
  intact[c("removed", "lambda")] <- list(0L, intact$lambda_intact)
  rows <- rbind(intact, rows)
  endless <- group_rows(rows, keys, by)$rows[rows$lambda == Inf, ]
  plot_series(rows, "removed", "lambda", keys, by, log) +
    list(if (nrow(endless) > 0) {
      ggplot2::geom_point(ggplot2::aes(.data$removed, .data$lambda), endless,
        shape = 17, size = 2.5, show.legend = FALSE
      )
    }) +
    ggplot2::coord_cartesian(clip = "off") +
    ggplot2::scale_x_continuous(breaks = \(ends) unique(round(pretty(ends)))) +
    ggplot2::labs(x = "nodes removed", y = quote("threshold" ~ lambda[c]))
}
