# The drawing of a network's nodes and edges.

# `nodes` has the columns of `coloured_nodes()`, and `title` names the colour.
graph_figure <- function(net, position, nodes, title) {
  weight <- edge_weights(net)
  edges <- data.frame(
    x = position[net$from, 1], y = position[net$from, 2],
    xend = position[net$to, 1], yend = position[net$to, 2],
    width = pmin(0.1 + 0.2 * weight / mean(weight), 2)
  )
  nodes$x <- position[nodes$index, 1]
  nodes$y <- position[nodes$index, 2]
  largest <- min(7, max(2, 42 / sqrt(net$n_nodes)))
  nodes$size <- largest * sqrt(0.12 + 0.88 * nodes$degree / max(nodes$degree, 1))
  if (all(nodes$degree == nodes$degree[1])) nodes$size <- largest / 2
  blank <- ggplot2::element_blank()
  ggplot2::ggplot(nodes[order(nodes$degree), ], ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$xend, yend = .data$yend, linewidth = .data$width), edges,
      colour = "grey70"
    ) +
    arrow_marks(if (has_direction(net)) edges, size = 0.3 * largest + 0.4) +
    node_marks(nodes$colour, if (!is.null(title)) axis_title(title)) +
    ggplot2::scale_size_identity() +
    ggplot2::scale_linewidth_identity() +
    lambda_panels(nodes$lambda) +
    ggplot2::coord_equal(clip = "off") +
    theme_metastable() +
    ggplot2::theme(
      axis.title = blank, axis.text = blank, axis.ticks = blank, panel.grid.major = blank,
      panel.border = blank
    )
}

# At the end of an edge the node would hide the arrow. Past the middle, the arrows of a pair that is
# joined both ways stay apart. `size` is in millimetres.
arrow_marks <- function(edges, size) {
  if (NROW(edges) == 0) {
    return(NULL)
  }
  along <- function(share) (1 - share) * edges[c("x", "y")] + share * edges[c("xend", "yend")]
  edges[c("x", "y", "xend", "yend")] <- cbind(along(0.64), along(0.66))
  ggplot2::geom_segment(
    ggplot2::aes(xend = .data$xend, yend = .data$yend), edges,
    colour = "grey45", linewidth = 0.1,
    arrow = ggplot2::arrow(angle = 20, length = ggplot2::unit(size, "mm"), type = "closed")
  )
}

node_marks <- function(colour, title) {
  if (is.null(colour)) {
    return(ggplot2::geom_point(ggplot2::aes(size = .data$size), colour = okabe_ito[1]))
  }
  points <- ggplot2::geom_point(ggplot2::aes(size = .data$size, colour = .data$colour))
  if (!is.numeric(colour)) {
    key <- ggplot2::guide_legend(override.aes = list(size = 3))
    return(list(points, scale_groups(title, guide = key)))
  }
  breaks <- if (is.integer(colour)) whole_breaks else ggplot2::waiver()
  list(points, ggplot2::scale_colour_viridis_c(name = title, breaks = breaks, end = 0.95))
}

lambda_panels <- function(lambda) {
  if (length(unique(lambda)) > 1) {
    title <- function(value) paste("lambda ==", signif(as.double(value), 4))
    ggplot2::facet_wrap("lambda", labeller = ggplot2::as_labeller(title, ggplot2::label_parsed))
  }
}

# A row for each node, and for each `lambda` of `data`: its `index`, `degree` and any `colour`.
coloured_nodes <- function(net, colour, data, call = caller_env()) {
  known <- node_table(net)
  nodes <- data.frame(index = seq_len(net$n_nodes), node = known$node, degree = known$degree)
  if (!is.null(data)) {
    check_columns(data, "node", call = call)
    check_choice(colour, union(setdiff(names(data), "node"), names(known)), call = call)
    if (colour %in% names(data)) {
      return(join_colours(nodes, data, colour, call))
    }
  }
  if (rlang::is_string(colour)) {
    check_choice(colour, names(known), call = call)
    colour <- known[[colour]]
  }
  if (!is.null(colour) && (!is.atomic(colour) || length(colour) != net$n_nodes)) {
    refuse(
      "{.arg colour} must name a column or have a value for each of {nrow(nodes)} nodes, not
       {describe_value(colour)}.",
      call = call
    )
  }
  if (setequal(names(colour), nodes$node)) colour <- colour[nodes$node]
  nodes$colour <- as_colour_values(colour)
  nodes
}

join_colours <- function(nodes, data, colour, call) {
  index <- match(as_labels(data$node), nodes$node)
  if (all(is.na(index))) refuse("No {.field node} of {.arg data} is in the network.", call = call)
  if (!is.atomic(data[[colour]])) refuse("Column {.field {colour}} is a list.", call = call)
  lambda <- data[["lambda"]] %||% numeric(nrow(data))
  panels <- lapply(unique(lambda), function(value) {
    rows <- which(lambda %in% value & !is.na(index))
    if (anyDuplicated(index[rows])) {
      refuse("{.arg data} repeats a node at one {.field lambda}. Filter it.", call = call)
    }
    cbind(nodes, lambda = value, row = rows[match(nodes$index, index[rows])])
  })
  nodes <- do.call(rbind, panels)
  nodes$colour <- as_colour_values(data[[colour]])[nodes$row]
  nodes
}

as_colour_values <- function(values) {
  if (is.null(values) || is.numeric(values)) as.vector(values) else as.factor(values)
}

node_positions <- function(net, layout, call = caller_env()) {
  if (is.null(layout)) {
    if (net$n_nodes > 2000) {
      refuse(c(
        "The default layout is limited to 2,000 nodes, and this has {format_count(net$n_nodes)}.",
        i = "Give a {.arg layout}, such as {.code igraph::layout_with_fr}."
      ), "limit", call = call)
    }
    return(packed_layout(net))
  }
  if (is.function(layout)) layout <- layout(bare_igraph(net, call))
  if (is.data.frame(layout)) layout <- as.matrix(layout)
  sound <- is.numeric(layout) && identical(dim(layout), as.integer(c(net$n_nodes, 2)))
  if (!sound || !all(is.finite(layout))) {
    refuse("{.arg layout} must give two numbers for each of {net$n_nodes} nodes.", call = call)
  }
  unname(layout)
}

# Each component fills a square whose area is its number of nodes. The squares stand in rows, from
# the largest down.
packed_layout <- function(net) {
  graph <- bare_igraph(net)
  position <- matrix(0, net$n_nodes, 2)
  corner <- c(0, 0)
  row_height <- 0
  for (members in split(seq_len(net$n_nodes), node_components(net))) {
    side <- sqrt(length(members))
    if (corner[1] + side > 1.3 * sqrt(net$n_nodes)) {
      corner <- c(0, corner[2] + row_height)
      row_height <- 0
    }
    own <- igraph::layout_with_kk(igraph::induced_subgraph(graph, members))
    own <- sweep(own, 2, colMeans(apply(own, 2, range)))
    own <- own / max(abs(own), 1e-9) * (side - 0.7) / 2
    position[members, ] <- sweep(own, 2, corner + side / 2, "+")
    corner[1] <- corner[1] + side
    row_height <- max(row_height, side)
  }
  cbind(position[, 1], -position[, 2])
}
