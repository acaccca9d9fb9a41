# Figures of estimates against one variable: simulations as points with error bars, exact and
# theoretical rows as lines, and a colour for each case.

# `log` names the axes with log scales; NULL chooses them by the range of the data.
plot_series <- function(rows, x, y, keys, by = NULL, log = NULL, joined = TRUE,
                        call = caller_env()) {
  if (!is.null(log)) check_choice(log, c("", "x", "y", "xy"), call = call)
  rows$source <- as.character(rows[["source"]] %||% "simulation")
  sources <- unique(rows$source)
  for (column in c(y, x)) {
    rows <- rows[is.finite(rows[[column]]), ]
    if (nrow(rows) == 0) refuse("There is no finite {.field {column}} to draw.", call = call)
  }
  lacking <- source_names(setdiff(sources, rows$source))
  logged <- unlist(Map(c(x = "x", y = "y"), c(x, y), f = function(axis, column) {
    if (is.null(log)) spans_decades(rows[[column]]) else grepl(axis, log)
  }))
  rows <- rows[(!logged[["x"]] | rows[[x]] > 0) & (!logged[["y"]] | rows[[y]] > 0), ]
  if (nrow(rows) == 0) refuse("Nothing is above 0, so {.arg log} hides it all.", call = call)
  height <- rows[[y]]
  error <- drawn_errors(rows, y, call)
  grouped <- group_rows(rows, setdiff(keys, x), by, call)
  grouped$rows[c("x", "y", "low", "high")] <- list(
    rows[[x]], height, pmax(height - error, if (logged[["y"]]) height / 3 else -Inf), height + error
  )
  simulated <- grouped$rows$source == "simulation"

  ggplot2::ggplot(grouped$rows, ggplot2::aes(.data$x, .data$y, colour = .data$group)) +
    solution_layers(grouped$rows[!simulated, ], dashed = !"source" %in% grouped$by) +
    simulation_layers(grouped$rows[simulated, ], joined && all(simulated)) +
    list(if (logged[["x"]]) scale_x_log(), if (logged[["y"]]) scale_y_log()) +
    group_legend(grouped) +
    lacking_note(y, lacking) +
    ggplot2::labs(x = axis_title(x), y = axis_title(y), linetype = NULL, shape = NULL) +
    theme_metastable()
}

lacking_note <- function(column, sources) {
  text <- paste0("No ", column, " to draw: ", toString(sources))
  list(if (length(sources) > 0) ggplot2::labs(caption = text))
}

# The standard errors of `column`, or 0 if it has none.
drawn_errors <- function(rows, column, call = caller_env()) {
  name <- paste0(column, "_se")
  errors <- rows[[name]] %||% 0
  if (!is.numeric(errors) && !all(is.na(errors))) {
    refuse("{.field {name}} must hold numbers, not {describe_value(errors)}.", call = call)
  }
  as.double(errors)
}

spans_decades <- function(values) all(values > 0) && max(values) > 30 * min(values)

simulation_layers <- function(rows, joined) {
  if (nrow(rows) > 0) {
    size <- if (nrow(rows) > 150) 0.8 else 1.6
    doubtful <- rows[which(rows[["converged"]] %in% FALSE), ]
    list(
      if (joined) ggplot2::geom_line(data = drawable_lines(rows, "group"), alpha = 0.35),
      mean_bars(rows, size),
      if (nrow(doubtful) > 0) {
        ggplot2::geom_point(
          data = doubtful, shape = 21, fill = "white", size = size, show.legend = FALSE
        )
      }
    )
  }
}

# A solution at a single point is drawn as a cross. If `dashed`, each source has its type of line.
solution_layers <- function(rows, dashed) {
  lines <- drawable_lines(rows, c("group", "source"))
  singles <- rows[!paste(rows$group, rows$source) %in% paste(lines$group, lines$source), ]
  by_source <- if (dashed) ggplot2::aes(linetype = source_names(.data$source))
  list(
    if (nrow(lines) > 0) ggplot2::geom_line(by_source, lines),
    if (nrow(singles) > 0) ggplot2::geom_point(data = singles, shape = 4, size = 3)
  )
}

drawable_lines <- function(rows, keys) {
  line <- do.call(paste, unname(as.list(rows[keys])))
  rows[line %in% line[duplicated(line)], ]
}
