# Figures of a collapse and of crossings.

#' @rdname curve_fit
#' @method autoplot metastable_curve_fit
#' @export
autoplot.metastable_curve_fit <- function(object, ...) {
  check_no_dots(...)
  terms <- tidy(object)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y, colour = .data$size)) +
    theme_fit() +
    (if (is_collapse(object)) collapse_layers(object) else crossing_layers(object)) +
    scale_sizes(object$labels[["size"]], class_sizes(object$curves)) +
    ggplot2::labs(subtitle = describe_terms(terms[terms$term %in% c("lambda_c", "a", "b"), ]))
}

size_factor <- function(curves, class = curves$class) {
  factor(class, labels = format(signif(class_sizes(curves), 7), trim = TRUE, drop0trailing = TRUE))
}

# The rows at the horizontal positions `x`, with heights and error bars multiplied by `factor`.
curve_points <- function(curves, x = curves$lambda, factor = 1) {
  tibble::tibble(
    x = x, y = factor * curves$y, low = factor * (curves$y - curves$y_se),
    high = factor * (curves$y + curves$y_se), size = size_factor(curves),
    curve = paste(curves$class, curves$sample)
  )
}

collapse_layers <- function(fit) {
  curves <- fit$curves
  terms <- fit$collapse$terms
  u <- scaled_distance(curves, terms)
  height <- scaled_height(curves, terms)
  grid <- seq(min(u), max(u), length.out = 400)
  at <- spline_position(u, grid)
  spline <- smooth_columns(fit$collapse$spline, spline_position(u), height, at)

  # The panels have different axes, so their strips carry the titles of both.
  symbol <- lapply(fit$labels, column_symbol)
  titles <- c(
    paste(symbol$y, "~ 'against' ~", symbol$lambda),
    paste0(
      symbol$y, " * ", symbol$size, "^-italic(a) ~ ",
      if (is_corrected(fit)) "'corrected,' ~ ",
      "'against' ~ (", symbol$lambda, " - lambda[c]) * ", symbol$size, "^italic(b)"
    )
  )
  panel <- function(data, k) tibble::tibble(data, panel = factor(titles[k], titles))
  before <- panel(curve_points(curves), 1)
  points <- rbind(before, panel(curve_points(curves, u, exp(height) / curves$y), 2))
  points$low <- pmax(points$low, points$y / 10)
  list(
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$x), panel(tibble::tibble(x = terms[["lambda_c"]]), 1),
      linetype = "dashed", colour = "grey40"
    ),
    ggplot2::geom_line(ggplot2::aes(group = .data$curve), before, alpha = 0.5),
    ggplot2::geom_line(
      data = panel(tibble::tibble(x = grid, y = exp(spline$values)), 2), colour = "grey30"
    ),
    mean_bars(points, size = 1.3),
    ggplot2::facet_wrap("panel",
      scales = "free", labeller = ggplot2::label_parsed, strip.position = "bottom"
    ),
    ggplot2::scale_x_continuous(n.breaks = 4),
    scale_y_log(),
    ggplot2::labs(x = NULL, y = NULL),
    ggplot2::theme(strip.placement = "outside", legend.position = "bottom")
  )
}

crossing_layers <- function(fit) {
  x <- unlist(lapply(fit$smooths, \(smooth) seq(smooth$ends[1], smooth$ends[2], length.out = 100)))
  class <- rep(seq_along(fit$smooths), each = 100)
  y <- unlist(Map(\(...) curve_at(...)$values, fit$smooths, split(x, class)))
  ends <- stats::confint(fit, "lambda_c")
  list(
    ggplot2::annotate("rect", xmin = ends[1], xmax = ends[2], ymin = -Inf, ymax = Inf, alpha = 0.2),
    ggplot2::geom_vline(
      xintercept = fit$estimates[["lambda_c"]], linetype = "dashed", colour = "grey40"
    ),
    ggplot2::geom_line(data = tibble::tibble(x = x, y = y, size = size_factor(fit$curves, class))),
    mean_bars(curve_points(fit$curves), size = 1.3),
    ggplot2::labs(x = axis_title(fit$labels[["lambda"]]), y = axis_title(fit$labels[["y"]]))
  )
}
