#' Draw a model
#'
#' A diagram with a box for each state and an arrow for each kind of transition between two states.
#' Infected states are coloured, and a state with several stages says how many. A solid arrow is
#' spontaneous, and has its rate beside it. A dashed one is induced, and has its rate for each
#' neighbour at unit weight, and that neighbour's state. The text is sized for a figure of 7 by 5
#' inches or more.
#'
#' @param object,x A model, such as [model_seirs()] or [model_compartments()] gives, with 100
#'   transitions at most.
#' @param ... Unused.
#' @return A ggplot.
#' @family models
#' @examples
#' autoplot(model_seirs(incubation = 0.5, waning = 0.1, stages = c(E = 3)))
#' @name plot_model
#' @method autoplot metastable_model
#' @export
autoplot.metastable_model <- function(object, ...) {
  check_no_dots(...)
  model <- as_model(object)
  table <- model_table(model)
  if (nrow(table$transitions) > most_drawn_transitions) {
    refuse(c(
      "A diagram has room for {most_drawn_transitions} transitions, not {nrow(table$transitions)}.",
      i = "Print the model to see its table."
    ), "limit")
  }
  diagram <- lay_out_diagram(state_boxes(table, model$stages), transition_labels(table))
  draw_diagram(diagram) + ggplot2::labs(
    title = if (is.null(model[["transitions"]])) toupper(model$name) else model$name,
    caption = diagram_caption(model, table)
  )
}

#' @rdname plot_model
#' @export
plot.metastable_model <- function(x, ...) plot.metastable(x, ...)

most_drawn_transitions <- 100

# Lengths are in heights of the labels' font. `half` is a box's half width and half height, as one
# complex number.
text_width <- function(text) 0.6 * nchar(text, "width")

state_boxes <- function(table, stages) {
  states <- table_states(table)
  note <- ifelse(states %in% names(stages), paste(stages[states], "stages"), "")
  width <- pmax(1.3 * text_width(states), 0.85 * text_width(note), 2.2) + 1.2
  tibble::tibble(
    state = states, note = note, kind = ifelse(states %in% table$infected, "infected", "other"),
    half = complex(real = width / 2, imaginary = 1.7)
  )
}

# A row for each transition, with its `label` in plotmath. Those that differ only in `by` share an
# arrow.
transition_labels <- function(table) {
  rows <- table$transitions
  induced <- !is.na(rows$by)
  rate <- vapply(rows$rate, function(x) {
    if (rlang::is_scalar_double(x)) format(x, digits = 3) else "by node"
  }, "")
  rate[induced & rate == "1"] <- ""
  by <- ifelse(induced, paste(" by", rows$by), "")
  quoted <- function(text) encodeString(text, quote = "'")
  key <- paste(rows$from, rows$to, induced, sep = "\r")
  tibble::tibble(
    from = rows$from, to = rows$to, kind = ifelse(induced, "induced", "spontaneous"),
    arrow = match(key, unique(key)),
    label = ifelse(induced, paste0(quoted(rate), "*lambda*", quoted(by)), quoted(rate)),
    width = text_width(paste0(rate, by)) + 0.6 * induced
  )
}

diagram_caption <- function(model, table) {
  factors <- unlist(lapply(model[c("susceptibility", "infectivity")], describe_node_values))
  notes <- c(
    if (table$shared) "A node shares its induced rate among its neighbours.",
    sprintf("%s: %s", names(factors), factors)
  )
  if (length(notes) > 0) paste(notes, collapse = "\n")
}

draw_diagram <- function(diagram) {
  as_xy <- function(table) {
    table[c("x", "y")] <- list(Re(table$at), Im(table$at))
    if (!is.null(table[["half"]])) table[c("dx", "dy")] <- list(Re(table$half), Im(table$half))
    Filter(Negate(is.complex), table)
  }
  parts <- lapply(diagram, as_xy)
  boxes <- parts$boxes
  extent <- function(at, half) {
    covered <- lapply(parts, function(part) {
      margin <- (part[[half]] %||% 0) + 0.5
      c(part[[at]] - margin, part[[at]] + margin)
    })
    range(unlist(covered))
  }
  limits <- list(x = extent("x", "dx"), y = extent("y", "dy"))
  # In millimetres. A small diagram gets a margin, so that its boxes keep to the size of its text.
  panel <- c(x = 170, y = 95)
  size <- min(4.5, panel / vapply(limits, diff, 0))
  limits <- Map(\(ends, length) mean(ends) + c(-0.5, 0.5) * length / size, limits, panel)
  colours <- c(spontaneous = "grey20", induced = okabe_ito[2])

  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_path(
      ggplot2::aes(group = .data$arrow, colour = .data$kind, linetype = .data$kind), parts$paths
    ) +
    ggplot2::geom_polygon(ggplot2::aes(group = .data$arrow), parts$heads,
      fill = colours[parts$heads$kind]
    ) +
    ggplot2::geom_tile(ggplot2::aes(width = 2 * .data$dx, height = 2 * .data$dy, fill = .data$kind),
      boxes,
      colour = "grey20", linewidth = 0.4
    ) +
    ggplot2::geom_text(ggplot2::aes(y = .data$y + 0.5 * nzchar(.data$note), label = .data$state),
      boxes,
      size = 1.2 * size, fontface = "bold"
    ) +
    ggplot2::geom_text(ggplot2::aes(y = .data$y - 0.8, label = .data$note), boxes,
      size = 0.8 * size
    ) +
    ggplot2::geom_text(ggplot2::aes(label = .data$label, colour = .data$kind), parts$labels,
      size = size, parse = TRUE, show.legend = FALSE
    ) +
    ggplot2::scale_colour_manual(NULL, values = colours) +
    ggplot2::scale_linetype_manual(NULL, values = c(spontaneous = "solid", induced = "42")) +
    ggplot2::scale_fill_manual(NULL,
      values = c(infected = "#F6C9A8", other = "grey95"), breaks = "infected"
    ) +
    ggplot2::coord_fixed(xlim = limits$x, ylim = limits$y, expand = FALSE, clip = "off") +
    ggplot2::theme_void(base_size = 12) +
    ggplot2::theme(legend.position = "bottom", plot.title = ggplot2::element_text(hjust = 0.5))
}
