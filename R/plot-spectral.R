#' Figures of the spectrum
#'
#' For [eigen_modes()], the inverse participation ratio of each mode against its eigenvalue, with a
#' dashed line at the \eqn{1 / N} of a uniform vector: localized modes stand far above it. A
#' directed network has two points for each mode, for who is reached and who spreads. For
#' [spectral_bounds()], the bound and the ratio at each iteration.
#'
#' @param object A result of [eigen_modes()] or [spectral_bounds()].
#' @param ... Must be empty.
#' @return A ggplot object.
#' @family spectral theory
#' @examples
#' autoplot(eigen_modes(igraph::make_graph("Zachary"), k = 10))
#' @name plot_spectral
NULL

#' @rdname plot_spectral
#' @method autoplot metastable_modes
#' @export
autoplot.metastable_modes <- function(object, ...) {
  check_no_dots(...)
  check_columns(object, c("n_nodes", "eigenvalue", "ipr"))
  directed <- "ipr_spread" %in% names(object)
  sides <- c("reached", if (directed) "spread")
  data <- tibble::tibble(
    eigenvalue = rep(object$eigenvalue, length(sides)), ipr = c(object$ipr, object[["ipr_spread"]]),
    side = rep(sides, each = nrow(object)), panel = rep(user_panels(object), length(sides))
  )
  data <- data[!is.na(data$ipr), ]
  if (nrow(data) == 0) refuse("{.arg object} has no mode with a vector to draw.")
  uniform <- tibble::tibble(level = 1 / object$n_nodes, panel = user_panels(object))
  ggplot2::ggplot(data, ggplot2::aes(.data$eigenvalue, .data$ipr)) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$level), unique(uniform),
      linetype = "dashed", colour = "grey50"
    ) +
    panel_facets(data$panel) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$side, shape = .data$side), size = 2) +
    ggplot2::scale_colour_manual(values = okabe_ito[1:2]) +
    (if (!directed) ggplot2::guides(colour = "none", shape = "none")) +
    scale_y_log() +
    ggplot2::labs(
      x = if (directed) quote("real part of" ~ Lambda) else quote("eigenvalue" ~ Lambda),
      y = axis_title("ipr"), colour = NULL, shape = NULL
    ) +
    theme_metastable()
}

#' @rdname plot_spectral
#' @method autoplot metastable_bounds
#' @export
autoplot.metastable_bounds <- function(object, ...) {
  check_no_dots(...)
  check_columns(object, c("iteration", "lower_bound", "ipr"))
  if (nrow(object) == 0) refuse("{.arg object} has no rows.")
  grouped <- group_rows(tibble::as_tibble(object), user_keys(object), NULL)
  panels <- c("'lower bound on' ~ Lambda[1]", "'IPR'")
  data <- tibble::tibble(
    iteration = rep(object$iteration, 2), value = c(object$lower_bound, object$ipr),
    panel = factor(rep(panels, each = nrow(object)), panels), group = rep(grouped$rows$group, 2)
  )
  ggplot2::ggplot(data, ggplot2::aes(.data$iteration, .data$value, colour = .data$group)) +
    (if (nrow(object) > 1) ggplot2::geom_line()) +
    ggplot2::geom_point() +
    group_legend(grouped) +
    ggplot2::facet_wrap("panel", scales = "free_y", labeller = ggplot2::label_parsed) +
    ggplot2::labs(x = "iteration", y = NULL) +
    theme_metastable()
}
