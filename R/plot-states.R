#' Plot lifespans and competing states
#'
#' For [simulate_lifespan()], the logarithm of the lifespan against `lambda`, with bars of one
#' standard error. For [qs_states()], how long each part stays on and off, with 95% intervals and
#' a panel for each run; a triangle marks a lower bound, where no switch was seen.
#'
#' @param object A result of [simulate_lifespan()] or [qs_states()], or rows of several.
#' @param parts A whole number: how many of each run's parts to draw, the most doubtful first.
#' @inheritParams plot_results
#' @return A ggplot.
#' @family simulators
#' @examples
#' set.seed(1)
#' autoplot(simulate_lifespan(net_complete(30), c(0.05, 0.1, 0.15), precision = 0.15))
#' @name plot_states
#' @method autoplot metastable_lifespan
#' @export
autoplot.metastable_lifespan <- function(object, x = "lambda", reference = NULL, by = NULL,
                                         log = "", ...) {
  check_no_dots(...)
  x <- column_names({{ x }}, object)
  by <- column_names({{ by }}, object)
  check_axes(object, x, "log_lifespan")
  warn_of_lost_source(object)
  if (is.data.frame(reference)) reference <- list(reference)
  reference <- lapply(reference, function(table) {
    check_columns(table, "log_lifespan", arg = "reference", call = NULL)
    if (is.null(table[["log_lifespan_se"]])) table$log_lifespan_se <- 0
    table
  })
  rows <- with_reference(object, reference, c(x, "log_lifespan"))
  plot_series(rows, x, "log_lifespan", figure_keys(object, c(case_keys, "lambda")), by, log) +
    ggplot2::labs(y = quote(log ~ tau))
}

#' @rdname plot_states
#' @method autoplot metastable_states
#' @export
autoplot.metastable_states <- function(object, parts = 8, ...) {
  check_no_dots(...)
  parts <- check_number(parts, min = 1, whole = TRUE)
  bounds <- c("", "_low", "_high")
  check_columns(object, c(
    "case", "lambda", "part", "kind", "size", paste0("rate_on", bounds), paste0("rate_off", bounds)
  ))
  object$panel <- user_panels(object[names(object) != "kind"])
  object <- object[object$part <= parts, ]
  if (nrow(object) == 0) refuse("There is no part to draw: none holds the activity on its own.")
  stays <- rbind(mean_stays(object, "on", "rate_off"), mean_stays(object, "off", "rate_on"))
  dodge <- ggplot2::position_dodge(0.5)
  ggplot2::ggplot(stays, ggplot2::aes(.data$time, .data$name, colour = .data$state)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$low, xmax = .data$high),
      position = dodge, orientation = "y", na.rm = TRUE, show.legend = FALSE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$known, group = .data$state),
      position = dodge, size = 2, na.rm = TRUE
    ) +
    ggplot2::facet_wrap("run", scales = "free_y") +
    scale_x_log() +
    scale_groups() +
    ggplot2::scale_shape_manual(values = c(measured = 19, "at least" = 2)) +
    ggplot2::labs(x = "mean time until it switches", y = NULL, shape = NULL) +
    theme_metastable()
}

# The mean time in a `state`, from the `rate` of leaving it.
mean_stays <- function(states, state, rate) {
  rates <- states[paste0(rate, c("", "_high", "_low"))]
  stay <- lapply(rates, \(x) ifelse(x > 0 & x < Inf, 1 / x, NA_real_))
  seen <- !is.na(stay[[1]])
  name <- sprintf("%d: %s of %s", states$part, states$kind, format_count(states$size))
  run <- paste0(sub("(.)$", "\\1, ", states$panel), "lambda = ", signif(states$lambda, 5))
  first <- !duplicated(row_keys(states, c("panel", "case")))
  if (anyDuplicated(run[first])) run <- paste0(run, ", row ", states$case)
  tibble::tibble(
    run = factor(run, unique(run)), name = factor(name, rev(unique(name[order(states$part)]))),
    state = state, known = ifelse(seen, "measured", "at least"),
    time = ifelse(seen, stay[[1]], stay[[2]]), low = stay[[2]], high = stay[[3]]
  )
}
