#' Figures of localization
#'
#' Figures in the manner of Silva and Ferreira, with a curve for each case. Bind the rows of
#' several results with [rbind()] to draw them together, adding a column of your own if nothing
#' else tells them apart. Curves are thinned and points binned, so a million nodes draw quickly.
#'
#' | Result of | Figure |
#' |---|---|
#' | [ipr()] | The ratio against `lambda`, or else `mode` or `n_nodes`, with bars of one error |
#' | [nav_distribution()] | The density or the tail, with a dashed line at \eqn{1 / \sqrt{N}} |
#' | [fractional_averages()] | The shares of the prevalence and of the ratio |
#' | [compare_activity()] | Nodes counted on a logarithmic grid, with a dashed line for equality |
#'
#' Zeros have no place on a logarithmic axis, and are left out.
#'
#' @param object A result from the table.
#' @param type `"density"` or `"tail"`.
#' @param bins A whole number up to 2,000: the number of cells along each axis.
#' @param ... Must be empty.
#' @return A ggplot object.
#' @family localization measures
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' states <- mean_field(karate, lambda = c(0.15, 0.2, 0.4))
#' autoplot(nav_distribution(states), type = "tail")
#' @name plot_localization
NULL

#' @rdname plot_localization
#' @method autoplot metastable_ipr
#' @export
autoplot.metastable_ipr <- function(object, ...) {
  check_no_dots(...)
  check_columns(object, c("n_nodes", "ipr", "ipr_se"))
  data <- drawable_rows(object, !is.na(object$ipr) & object$ipr > 0)
  axes <- intersect(c("lambda", "mode", "n_nodes"), names(data))
  along <- c(Filter(function(axis) length(unique(data[[axis]])) > 1, axes), axes)[1]
  # Whatever changes with the axis alone, as an eigenvalue does, does not make a new curve.
  outcomes <- c("ipr", "ipr_se", "n_effective", "eigenvalue", "eigenvalue_imaginary")
  data$case <- case_labels(data, outcomes, along)
  data$x <- data[[along]]
  data$ipr_se <- drawn_errors(data, "ipr")
  noisy <- data[!is.na(data$ipr_se) & data$ipr_se > 0, ]
  smooth <- data[is.na(data$ipr_se) | data$ipr_se == 0, ]
  in_curve <- stats::ave(smooth$x, smooth$case, FUN = length)
  bars <- ggplot2::aes(
    ymin = pmax(.data$ipr - .data$ipr_se, .data$ipr / 10), ymax = .data$ipr + .data$ipr_se
  )
  ggplot2::ggplot(data, ggplot2::aes(.data$x, .data$ipr, colour = .data$case)) +
    ggplot2::geom_line(data = smooth[in_curve > 1, ]) +
    ggplot2::geom_point(data = rbind(noisy, smooth[in_curve <= 12, ])) +
    ggplot2::geom_linerange(bars, data = noisy) +
    (if (along == "n_nodes") scale_x_log()) +
    scale_y_log() +
    ggplot2::labs(x = axis_title(along), y = axis_title("ipr")) +
    case_style(data$case)
}

#' @rdname plot_localization
#' @method autoplot metastable_nav
#' @export
autoplot.metastable_nav <- function(object, type = "density", ...) {
  check_no_dots(...)
  check_choice(type, c("density", "tail"))
  measures <- c("phi", "count", "phi_min", "phi_max", "density", "tail")
  check_columns(object, c("n_nodes", measures))
  data <- drawable_rows(object, object$phi > 0)
  data$case <- case_labels(data, measures)
  curves <- if (type == "density") {
    ggplot2::geom_point(ggplot2::aes(y = .data$density), size = 1.3)
  } else {
    list(
      ggplot2::geom_step(ggplot2::aes(y = .data$tail), direction = "vh"),
      ggplot2::geom_point(ggplot2::aes(y = .data$tail), size = 0.6)
    )
  }
  ggplot2::ggplot(data, ggplot2::aes(.data$phi, colour = .data$case)) +
    ggplot2::geom_vline(
      xintercept = 1 / sqrt(unique(data$n_nodes)), linetype = "dashed", colour = "grey50"
    ) +
    curves +
    scale_x_log() +
    scale_y_log() +
    ggplot2::labs(
      x = axis_title("phi"), y = if (type == "density") quote(Pi(phi)) else quote(Theta(phi))
    ) +
    case_style(data$case)
}

#' @rdname plot_localization
#' @method autoplot metastable_fractions
#' @export
autoplot.metastable_fractions <- function(object, ...) {
  check_no_dots(...)
  measures <- c("phi", "zeta_nodes", "zeta_rho", "zeta_ipr")
  check_columns(object, measures)
  # A row that moves no curve by a visible step is not drawn.
  cell <- floor(1000 * (object$zeta_rho + object$zeta_ipr) + 100 * log10(object$phi))
  moved <- cell[-1] != cell[-length(cell)]
  data <- drawable_rows(object, object$phi > 0 & (c(moved, TRUE) | c(TRUE, moved)))
  case <- case_labels(data, measures)
  # Each curve rises from zero at its least component.
  first <- which(!duplicated(case))
  rows <- c(first, seq_along(case))
  zeros <- rep(0, length(first))
  curves <- tibble::tibble(
    phi = rep(data$phi[rows], 2), case = rep(case[rows], 2),
    zeta = c(zeros, data$zeta_rho, zeros, data$zeta_ipr),
    of = factor(rep(c("prevalence", "IPR"), each = length(rows)), c("prevalence", "IPR"))
  )
  ggplot2::ggplot(curves, ggplot2::aes(.data$phi, .data$zeta, colour = .data$case)) +
    ggplot2::geom_step(ggplot2::aes(linetype = .data$of)) +
    scale_x_log() +
    ggplot2::labs(x = axis_title("phi"), y = quote("fractional average" ~ zeta), linetype = NULL) +
    case_style(case)
}

#' @rdname plot_localization
#' @method autoplot metastable_comparison
#' @export
autoplot.metastable_comparison <- function(object, bins = 100, ...) {
  check_no_dots(...)
  check_columns(object, c("phi_x", "phi_y"))
  bins <- check_number(bins, min = 1, max = 2000, whole = TRUE)
  data <- tibble::tibble(phi_x = object$phi_x, phi_y = object$phi_y, panel = user_panels(object))
  data <- drawable_rows(data, data$phi_x > 0 & data$phi_y > 0)
  x <- log_grid(data$phi_x, bins)
  y <- log_grid(data$phi_y, bins)
  by_panel <- split(x$cell + bins * y$cell, data$panel)
  cells <- do.call(rbind, Map(by_panel, names(by_panel), f = function(cells, panel) {
    count <- tabulate(1 + cells)
    cell <- which(count > 0) - 1
    tibble::tibble(
      xmin = x$edge(cell %% bins), xmax = x$edge(cell %% bins + 1), ymin = y$edge(cell %/% bins),
      ymax = y$edge(cell %/% bins + 1), count = count[cell + 1], panel = panel
    )
  }))
  ggplot2::ggplot(cells) +
    panel_facets(cells$panel) +
    ggplot2::geom_abline(linetype = "dashed", colour = "grey50") +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$xmin, xmax = .data$xmax, ymin = .data$ymin, ymax = .data$ymax,
      fill = log10(.data$count)
    )) +
    scale_x_log() +
    scale_y_log() +
    ggplot2::scale_fill_viridis_c("nodes", breaks = 0:9, labels = format_count(10^(0:9))) +
    ggplot2::labs(x = quote(phi[italic(x)]), y = quote(phi[italic(y)])) +
    theme_metastable()
}

# Each value's cell, from 0, among `bins` of equal logarithmic width, and a cell's lower edge.
log_grid <- function(values, bins) {
  ends <- log(range(values)) + c(-0.01, 0.01)
  step <- diff(ends) / bins
  list(cell = floor((log(values) - ends[1]) / step), edge = function(i) exp(ends[1] + i * step))
}

drawable_rows <- function(object, keep, call = caller_env()) {
  rows <- which(rep_len(keep, nrow(object)))
  if (length(rows) == 0) refuse("{.arg object} has no activity to draw.", call = call)
  tibble::as_tibble(object)[rows, ]
}

# A factor of plotmath labels, made from the columns that tell cases apart. A column that adds
# nothing to those before it, or to `along`, is not shown.
case_labels <- function(data, measures, along = NULL) {
  keys <- Filter(is.atomic, as.list(data)[setdiff(names(data), c(measures, along))])
  keys <- with_source_names(keys[order(!names(keys) %in% user_keys(data), names(keys) != "source")])
  count <- function(columns) sum(!duplicated(as.data.frame(data[columns])))
  shown <- character()
  for (key in names(keys)) {
    known <- c(along, shown)
    if (count(c(known, key)) > if (length(known) > 0) count(known) else 1) shown <- c(shown, key)
  }
  parts <- lapply(shown, function(key) {
    symbol <- if (is.numeric(keys[[key]])) paste(column_symbol(key), "== ")
    paste0(symbol, legend_entries(keys[[key]]))
  })
  labels <- paste0("list(", do.call(paste, c(parts, sep = ", ")), ")")
  factor(rep_len(labels, nrow(data)), unique(labels))
}

case_style <- function(case) {
  list(
    scale_groups(
      labels = function(text) parse(text = text), limits = levels(case),
      guide = if (nlevels(case) > 1) "legend" else "none"
    ),
    theme_metastable()
  )
}
