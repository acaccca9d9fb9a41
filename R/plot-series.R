# Figures of estimates against one variable: simulations as points with error bars, exact and
# theoretical rows as lines, and a colour for each case.

# The rows of `object` and of `reference` in the columns that they share. `reference` is NULL, a
# table or a list of tables.
with_reference <- function(object, reference, columns, call = caller_env()) {
  check_columns(object, columns, call = call)
  if (nrow(object) == 0) refuse("{.arg object} has no rows.", call = call)
  if (!is.null(reference) && !rlang::is_bare_list(reference)) reference <- list(reference)
  for (table in reference) check_columns(table, columns, arg = "reference", call = call)
  bind_shared(c(list(object), reference))
}

bind_shared <- function(tables) {
  tables <- fill_columns(tables)
  shared <- Reduce(intersect, lapply(tables, names))
  do.call(rbind, lapply(tables, \(table) tibble::as_tibble(table)[shared]))
}

# Adds `group`, from those of `keys` that differ between rows, and returns the legend's texts too.
group_rows <- function(rows, keys, by, call = caller_env()) {
  rows <- with_known_parameters(rows)
  if (!is.null(by)) {
    check_choice(by, names(Filter(is.atomic, rows)), several = TRUE, call = call)
  } else {
    by <- Filter(function(key) length(unique(stats::na.omit(rows[[key]]))) > 1, keys)
    # Where one key settles another, as the size does the default self-activation, it is enough.
    for (key in rev(by[-1])) {
      if (nrow(unique(rows[setdiff(by, key)])) == nrow(unique(rows[by]))) by <- setdiff(by, key)
    }
    if (length(by) == 0 && length(unique(rows[["source"]])) > 1) by <- "source"
  }
  if (length(by) == 0) {
    rows$group <- factor("all")
    return(list(rows = rows, by = by))
  }
  shown <- rows[by]
  if ("method" %in% by) {
    shown$method <- ifelse(is.na(rows$method), rows$source, as.character(rows$method))
  }
  if (is.character(shown[["parameters"]])) shown$parameters[shown$parameters == ""] <- "none"
  texts <- lapply(shown, \(key) if (is.numeric(key)) sprintf("%.6g", key) else key)
  group <- do.call(paste, c(unname(texts), sep = ", "))
  # Sources keep the order in which they were given.
  ranks <- if (identical(by, "source")) seq_along(group) else do.call(order, unname(rows[by]))
  rows$group <- factor(group, unique(group[ranks]))
  list(
    rows = rows, by = by, labels = legend_labels(shown[match(levels(rows$group), group), ]),
    title = legend_title(by)
  )
}

case_keys <- c(
  "n_nodes", "model", "method", "mu", "waning", "parameters", "self_activation", "k_max"
)

# `log` names the axes with log scales; NULL chooses them by the range of the data.
plot_series <- function(rows, x, y, keys = case_keys, by = NULL, log = NULL, joined = TRUE,
                        call = caller_env()) {
  if (!is.null(log)) check_choice(log, c("", "x", "y", "xy"), call = call)
  for (column in c(y, x)) {
    rows <- rows[is.finite(rows[[column]]), ]
    if (nrow(rows) == 0) refuse("There is no finite {.field {column}} to draw.", call = call)
  }
  rows[c("x", "y")] <- list(rows[[x]], rows[[y]])
  logged <- vapply(c(x = "x", y = "y"), function(axis) {
    if (is.null(log)) spans_decades(rows[[axis]]) else grepl(axis, log)
  }, NA)
  rows <- rows[(!logged[["x"]] | rows$x > 0) & (!logged[["y"]] | rows$y > 0), ]
  if (nrow(rows) == 0) refuse("Nothing is above 0, so {.arg log} hides it all.", call = call)
  error <- drawn_errors(rows, y, call)
  rows$low <- if (logged[["y"]]) pmax(rows$y - error, rows$y / 3) else rows$y - error
  rows$high <- rows$y + error
  rows$source <- as.character(rows[["source"]] %||% "simulation")
  grouped <- group_rows(rows, keys, by, call)
  simulated <- grouped$rows$source == "simulation"

  ggplot2::ggplot(grouped$rows, ggplot2::aes(.data$x, .data$y, colour = .data$group)) +
    solution_layers(grouped$rows[!simulated, ], dashed = !"source" %in% grouped$by) +
    simulation_layers(grouped$rows[simulated, ], joined && all(simulated)) +
    list(if (logged[["x"]]) scale_x_log(), if (logged[["y"]]) scale_y_log()) +
    group_legend(grouped) +
    ggplot2::labs(x = axis_title(x), y = axis_title(y), linetype = NULL, shape = NULL) +
    theme_metastable()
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

# Where the colour tells the source, a simulation's key is a point and a solution's a line.
group_legend <- function(grouped) {
  groups <- levels(grouped$rows$group)
  if (length(grouped$by) == 0) {
    return(scale_groups(limits = groups, guide = "none"))
  }
  if (!identical(grouped$by, "source")) {
    return(scale_groups(grouped$title, limits = groups, labels = grouped$labels))
  }
  pointed <- groups == "simulation"
  keys <- list(linetype = as.integer(!pointed), shape = ifelse(pointed, 19, NA))
  scale_groups(limits = groups, guide = ggplot2::guide_legend(override.aes = keys))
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
  by_source <- if (dashed) ggplot2::aes(linetype = .data$source)
  list(
    if (nrow(lines) > 0) ggplot2::geom_line(by_source, lines),
    if (nrow(singles) > 0) ggplot2::geom_point(data = singles, shape = 4, size = 3)
  )
}

drawable_lines <- function(rows, keys) {
  line <- do.call(paste, unname(as.list(rows[keys])))
  rows[line %in% line[duplicated(line)], ]
}
