# Theoretical thresholds, alone or beside simulated ones.

is_theory_row <- function(rows) rep_len((rows[["theory"]] %||% NA) %in% theories, nrow(rows))

# The `simulated` rows of `object`, and the `theory` in it and in `reference`.
part_thresholds <- function(object, reference, call = caller_env()) {
  check_columns(object, character(), call = call)
  tables <- figure_tables(object, reference, character(), call)
  for (table in tables[-1]) {
    check_columns(table, "lambda", arg = "reference", call = call)
    if (!any(is_theory_row(table)) && is.null(table[["peak"]])) {
      refuse("{.arg reference} must hold rows of {.fn epidemic_threshold}, or peaks.", call = call)
    }
  }
  rows <- bind_filled(tables)
  list(simulated = rows[!is_theory_row(rows), ], theory = with_static(rows[is_theory_row(rows), ]))
}

# A temporal network's static threshold is drawn beside its others, also if it has no row.
with_static <- function(rows) {
  if (is.null(rows[["lambda_static"]]) || "static" %in% rows$theory) {
    return(rows)
  }
  static <- rows[!is.na(rows$lambda_static) & !duplicated(rows$lambda_static), ]
  static[c("theory", "source", "preferred", "lower_bound", "lambda")] <-
    list("static", "static", FALSE, FALSE, static$lambda_static)
  rbind(rows, static[names(rows)])
}

#' @rdname plot_peaks
#' @method autoplot metastable_threshold
#' @export
autoplot.metastable_threshold <- function(object, by = NULL, log = NULL, reference = NULL, ...) {
  by <- column_names({{ by }}, object)
  rows <- part_thresholds(object, reference)
  if (any(!is.na(rows$simulated[["sample"]]))) {
    return(autoplot.metastable_study(object,
      by = by, log = log %||% "xy", reference = reference, ...
    ))
  }
  if (any(lengths(rows$simulated[["curve"]]) > 0)) {
    return(autoplot.metastable_peaks(object, by = by, log = log, reference = reference, ...))
  }
  check_no_dots(...)
  plot_threshold_table(rbind(rows$simulated, rows$theory), figure_keys(object), by, log)
}

# Each row's name, with what is known of its theory.
theory_labels <- function(rows, name) {
  holds <- function(column) rep_len((rows[[column]] %||% NA) %in% TRUE, nrow(rows))
  standing <- 1 + holds("preferred") + 2 * holds("lower_bound")
  paste0(name, c("", "\n(preferred)", "\n(lower bound)", "\n(preferred, lower bound)")[standing])
}

# A theory of a model that is not among the `simulated` rows says which.
theory_names <- function(rows, simulated) {
  keys <- Reduce(intersect, list(c("model", "mu", "parameters"), names(rows), names(simulated)))
  other <- !row_keys(rows, keys) %in% row_keys(with_known_parameters(simulated), keys)
  same_name <- rows[["model"]] %in% simulated[["model"]]
  model <- paste0(" for ", rows[["model"]], ifelse(same_name, " with other rates", ""))
  paste0(source_names(rows$theory), ifelse(other, model, ""))
}

# Names the thresholds that no axis can show.
undrawn_note <- function(rows, drawn) {
  left <- paste(source_names(rows[["theory"]]), "=", rows$lambda)
  left <- unique(left[!drawn & is_theory_row(rows)])
  if (length(left) > 0) ggplot2::labs(caption = paste("Not drawn:", toString(left)))
}

# A line of the figure for each theory, and one for the simulations.
plot_threshold_table <- function(rows, keys, by, log, call = caller_env()) {
  check_columns(rows, c("theory", "lambda"), arg = "object", call = call)
  finite <- is.finite(rows$lambda)
  if (!any(finite)) refuse("There is no finite {.field lambda} to draw.", call = call)
  log <- log %||% if (spans_decades(rows$lambda[finite])) "x" else ""
  check_choice(log, c("", "x", "y", "xy"), call = call)
  logged <- grepl("x", log)
  drawn <- finite & (!logged | rows$lambda > 0)
  note <- undrawn_note(rows, drawn)
  rows <- rows[drawn, names(rows) != "source" | "source" %in% by]
  grouped <- group_rows(rows, setdiff(keys, "method"), by, call)
  rows <- grouped$rows
  name <- ifelse(is.na(rows$theory), "simulation", source_names(rows$theory))
  rows$name <- factor(name, rev(union(intersect(source_names(theories), name), name)))
  standings <- theory_labels(rows, "")
  rows$standing <- ifelse(standings == "", "other", gsub("^\\s\\(|\\)$", "", standings))
  error <- drawn_errors(rows, "lambda", call)
  rows[c("low", "high")] <- list(pmax(rows$lambda - error, rows$lambda / 3), rows$lambda + error)
  shapes <- c(preferred = 19, `preferred, lower bound` = 17, `lower bound` = 2, other = 1)
  dodge <- ggplot2::position_dodge(0.5)
  place <- ggplot2::aes(.data$lambda, .data$name, colour = .data$group, group = .data$group)
  ggplot2::ggplot(rows, place) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$low, xmax = .data$high),
      position = dodge, orientation = "y", na.rm = TRUE, show.legend = FALSE
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$standing), size = 2.8, position = dodge) +
    ggplot2::scale_shape_manual(NULL,
      values = shapes, breaks = intersect(names(shapes), rows$standing)
    ) +
    list(if (logged) scale_x_log(), note) +
    group_legend(grouped) +
    ggplot2::labs(x = quote("threshold" ~ lambda), y = NULL) +
    theme_metastable()
}

# Layers that add the thresholds in `rows` to a `figure` of simulations, which has lambda on the
# `axis` "x" or "y". Each takes the colour of its case, by the user's `keys` and its parameters.
# `others` are the figure's own line types.
theory_lines <- function(figure, rows, axis, keys, others = character()) {
  drawn <- is.finite(rows$lambda) & rows$lambda > 0
  note <- undrawn_note(rows, drawn)
  rows <- rows[drawn, ]
  if (nrow(rows) == 0) {
    return(note)
  }
  keys <- intersect(c(keys, "n_nodes", "model", "mu", "waning", "parameters"), names(rows))
  if (axis == "y") keys <- setdiff(keys, "n_nodes")
  rows <- with_known_parameters(rows)
  shared <- intersect(keys, names(figure$data))
  alike <- match(row_keys(rows, shared), row_keys(figure$data, shared))
  rows[c("case", "group")] <- list(row_keys(rows, keys), figure$data$group[alike])
  # Theories that agree everywhere share a line.
  label <- theory_labels(rows, theory_names(rows, figure$data))
  place <- paste(rows$case, signif(rows$lambda, 6))
  course <- c(tapply(place, label, toString))[label]
  rows$label <- stats::ave(label, course, FUN = \(same) paste(unique(same), collapse = "\n"))
  rows <- rows[!duplicated(paste(rows$label, place, rows[["n_nodes"]])), ]
  labels <- unique(rows$label[order(-line_widths(rows$label))])
  types <- rep_len(c("longdash", "dotted", "dotdash", "22", "twodash", "1131"), length(labels))
  entries <- c(labels, names(others))

  if (length(unique(rows$case)) == 1) rows$group[] <- NA
  rows$line <- paste(rows$label, rows$case)
  sizes <- stats::ave(rows[["n_nodes"]] %||% rows$lambda, rows$line, FUN = \(n) length(unique(n)))
  rows$along <- axis == "y" & sizes > 1
  rows$width <- line_widths(rows$label)
  parts <- split(rows, list(is.na(rows$group), rows$along, rows$width), drop = TRUE)
  list(
    lapply(unname(parts), theory_layer, axis), note,
    ggplot2::scale_linetype_manual(NULL,
      values = c(others, rlang::set_names(types, labels)), breaks = entries,
      guide = ggplot2::guide_legend(override.aes = list(linewidth = line_widths(entries)))
    ),
    ggplot2::theme(
      legend.key.width = ggplot2::unit(30, "pt"),
      legend.key.height = ggplot2::unit(6 + 11 * max(lengths(strsplit(labels, "\n"))), "pt")
    )
  )
}

line_widths <- function(labels) ifelse(grepl("(preferred", labels, fixed = TRUE), 0.9, 0.45)

# Against the size, a theory that is known at one size only is a level line.
theory_layer <- function(rows, axis) {
  plain <- anyNA(rows$group)
  look <- c(list(linetype = quote(.data$label)), if (!plain) list(colour = quote(.data$group)))
  along <- rows$along[1]
  rows$peak <- NULL
  draw <- function(geom, ...) {
    rlang::exec(geom, ggplot2::aes(!!!c(look, rlang::exprs(...))), rows,
      key_glyph = "path", linewidth = rows$width[1], !!!if (plain) list(colour = "grey25"),
      !!!if (along) list(inherit.aes = FALSE)
    )
  }
  if (along) {
    # Networks of one size differ in their thresholds.
    rows$lambda <- stats::ave(rows$lambda, rows$line, rows$n_nodes)
    draw(ggplot2::geom_line, x = .data$n_nodes, y = .data$lambda, group = .data$line)
  } else if (axis == "y") {
    draw(ggplot2::geom_hline, yintercept = .data$lambda)
  } else {
    draw(ggplot2::geom_vline, xintercept = .data$lambda)
  }
}
