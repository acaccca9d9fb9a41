#' Figures of a hub's localization
#'
#' For [hub_decomposition()], Fig. 3 of Ferreira et al., with a row of panels for each case. On the
#' left are the distributions \eqn{p_n} and that without the hub. On the right are the curves
#' \eqn{H_n}, and the exact distribution of a star with as many leaves as the hub has edges,
#' multiplied by \eqn{\sum H}{sum(H)}. The star needs the column `k_max`, and SIS or the contact
#' process without stages or rates by node. Long tails are thinned, bars show one standard error,
#' and values that are smaller than their error are left out, or for \eqn{H_n} drawn hollow.
#'
#' For [hub_loops()], the lifetime against size, with a curve for each case.
#'
#' @param object A result of [hub_decomposition()] or [hub_loops()].
#' @param ... Must be empty.
#' @return A ggplot object.
#' @family hub localization
#' @inherit exact_qs references
#' @inherit hub_decomposition examples
#' @name plot_hub
NULL

#' @rdname plot_hub
#' @method autoplot metastable_decomposition
#' @export
autoplot.metastable_decomposition <- function(object, ...) {
  check_no_dots(...)
  check_columns(object, c("n_nodes", "lambda", "h_sum", "distribution"))
  object$panel <- user_panels(object)
  object <- drawable_rows(object, lengths(object$distribution) > 0)
  cases <- split_cases(with_parameters(object), c("panel", hub_case_columns))
  points <- do.call(rbind, lapply(cases, decomposition_points))
  lines <- do.call(rbind, lapply(cases, decomposition_lines))
  panels <- unlist(lapply(cases, decomposition_panels))
  points$panel <- factor(points$panel, unique(panels))
  lines$panel <- factor(lines$panel, unique(panels))
  sizes <- sort(unique(object$n_nodes))
  points$size <- factor(points$n_nodes, sizes)

  # Bars that reach zero, and the star's far tail, must not set the range of a panel.
  lowest <- tapply(points$y, points$panel, min) / 2
  points$low <- pmax(points$y - points$se, lowest[points$panel])
  lines <- lines[which(lines$y >= lowest[lines$panel]), ]
  clear <- points$y > points$se
  ggplot2::ggplot(points, ggplot2::aes(.data$n, .data$y)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$low, ymax = .data$y + .data$se, colour = .data$size),
      data = points[clear, ], alpha = 0.5
    ) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$size), shape = ifelse(clear, 16, 1)) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$curve), data = lines) +
    ggplot2::facet_wrap("panel", ncol = 2, scales = "free", labeller = ggplot2::label_parsed) +
    scale_x_log() +
    scale_y_log() +
    scale_sizes("n_nodes", sizes, limits = levels(points$size)) +
    ggplot2::scale_linetype_manual(NULL, values = c("no hub" = "dashed", star = "solid")) +
    ggplot2::labs(x = axis_title("n"), y = NULL) +
    theme_metastable()
}

# The panels have different axes, so their strips carry the titles, in plotmath.
decomposition_panels <- function(rows) {
  setting <- paste0(
    "lambda == ", signif(rows$lambda[1], 7),
    if ("k_max" %in% names(rows)) paste0(", italic(q) == ", rows$k_max[1]),
    if (isTRUE(rows[["model"]][1] != "sis")) paste0(", ", deparse(toupper(rows$model[1]))),
    if (isTRUE(rows[["parameters"]][1] != "")) paste0(", ", deparse(rows$parameters[1])),
    if (rows$panel[1] != "") paste0(", ", legend_entries(rows$panel[1]))
  )
  paste0(c("italic(p[n])", "italic(H[n])"), " ~ 'at' ~ list(", setting, ")")
}

decomposition_points <- function(rows) {
  panels <- decomposition_panels(rows)
  do.call(rbind, Map(function(table, size) {
    table <- table[table$p > table$p_se & !duplicated(floor(40 * log10(table$n))), ]
    points <- tibble::tibble(
      panel = rep(panels, each = nrow(table)), n_nodes = size, n = rep(table$n, 2),
      y = c(table$p, table$h), se = c(table$p_se, table$h_se)
    )
    points[which(points$y > 0), ]
  }, rows$distribution, rows$n_nodes))
}

decomposition_lines <- function(rows) {
  panels <- decomposition_panels(rows)
  bulk <- rows$distribution[[1]]
  bulk <- bulk[bulk$p_bulk > bulk$p_bulk_se, ]
  lines <- tibble::tibble(panel = panels[1], curve = "no hub", n = bulk$n, y = bulk$p_bulk)
  model <- rows[["model"]][1] %||% "sis"
  plain <- model %in% c("sis", "cp") && !isTRUE(rows[["parameters"]][1] != "")
  if (!isTRUE(rows[["k_max"]][1] > 0 && plain && rows$h_sum[1] > 0)) {
    return(lines)
  }
  model <- new_model(as.character(model), list(mu = rows[["mu"]][1] %||% 1))
  star <- exact_qs(net_star(rows$k_max[1]), rows$lambda[1], model)$distribution[[1]]
  rbind(
    lines, tibble::tibble(panel = panels[2], curve = "star", n = star$n, y = star$p * rows$h_sum[1])
  )
}

#' @rdname plot_hub
#' @method autoplot metastable_loops
#' @export
autoplot.metastable_loops <- function(object, ...) {
  check_no_dots(...)
  check_columns(object, c("n_nodes", "lifetime"))
  measures <- c("n_nodes", "source", "negligible", names(estimate_columns("lifetime", "excess")))
  keys <- figure_keys(object, setdiff(names(object), measures))
  plot_series(tibble::as_tibble(object), "n_nodes", "lifetime", keys, log = "xy")
}
