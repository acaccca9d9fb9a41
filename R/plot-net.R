#' Plot a network or its degree distribution
#'
#' `autoplot()` returns the figure, and `plot()` draws it.
#'
#' The degree distribution shows the share of nodes with each degree, with binomial standard errors.
#' Where the largest degree is over six times the mean, both axes are logarithmic, degree 0 is left
#' out, and the shares lie in grey behind their means over bins of growing width. A directed
#' network has one distribution of in-degrees and one of out-degrees, side by side.
#'
#' In a drawing, a node's area grows with its degree and an edge's width with its weight. A directed
#' edge has an arrow just past its middle, and the area follows the out-degree. The default layout
#' is Kamada and Kawai's, for each component. It uses no random numbers, so a network looks the same
#' in every figure. It is limited to 2,000 nodes; a larger network needs `layout`.
#'
#' @param object,x A network.
#' @param type `"degree"` for the degree distribution, or `"graph"` to draw the nodes and edges.
#'   `NULL` draws a network that has up to 200 nodes, or for which any of the next arguments is
#'   given, and otherwise shows the distribution. For a temporal network the default is `"time"`:
#'   the number of pairs in contact over the period, averaged over at most 300 intervals. Its other
#'   figures are those of [net_aggregate()].
#' @param colour,color What to colour nodes by: a column of [node_table()] or of `data`, as a
#'   string or a bare name, or a vector with a value for each node.
#' @param data A data frame with a column `node` of labels and further columns to colour by, such as
#'   the activity of each node. Nodes that it lacks are grey. If it has several values of `lambda`,
#'   each gets a panel.
#' @param layout A numeric matrix with a row of two coordinates for each node, or a function that
#'   makes one from an igraph graph, such as [igraph::layout_with_fr()].
#' @param ... For `plot()`, the arguments of `autoplot()`. Otherwise must be empty.
#' @return A ggplot object; invisibly from `plot()`.
#' @family descriptions of a network
#' @examples
#' set.seed(1)
#' autoplot(net_power_law(1e4, gamma = 2.3))
#' autoplot(as_net(igraph::make_graph("Zachary")), colour = "core")
#' @method autoplot metastable_net
#' @export
autoplot.metastable_net <- function(object, type = NULL, colour = color, data = NULL, layout = NULL,
                                    ..., color = NULL) {
  check_no_dots(...)
  net <- check_net_fields(object, "object", rlang::current_env())
  color <- column_names({{ color }}, data)
  colour <- column_names({{ colour }}, data)
  styled <- !is.null(colour %||% data %||% layout)
  small <- net$kind == "explicit" && net$n_nodes <= 200
  type <- type %||% if (styled || small) "graph" else if (is_temporal(net)) "time" else "degree"
  check_choice(type, c("degree", "graph", if (is_temporal(net)) "time"))
  if (type != "graph") {
    if (styled) refuse("{.arg colour}, {.arg data} and {.arg layout} are for drawings only.")
    return(if (type == "time") activity_figure(net) else degree_figure(net))
  }
  net <- check_net(averaged_net(net), c("explicit", "directed"))
  position <- node_positions(net, layout)
  nodes <- coloured_nodes(net, colour, data)
  graph_figure(net, position, nodes, if (rlang::is_string(colour)) colour)
}

#' @rdname autoplot.metastable_net
#' @export
plot.metastable_net <- function(x, ...) plot.metastable(x, ...)

degree_figure <- function(net) {
  ways <- list(net)
  if (has_direction(net)) ways <- list("In-degree" = reversed_net(net), "Out-degree" = net)
  counts <- lapply(ways, degree_counts)
  linked <- lapply(counts, function(one) one[one$degree > 0, ])
  broad <- any(vapply(linked, is_broad, NA))
  binned <- broad & vapply(linked, nrow, 0) > 10
  shares <- lapply(if (broad) linked else counts, degree_shares, net$n_nodes, width = 1)
  means <- replace(shares, binned, lapply(linked[binned], binned_shares, net$n_nodes))
  figure <- ggplot2::ggplot(stack_ways(means), ggplot2::aes(.data$degree, .data$p))
  if (has_direction(net)) figure <- figure + ggplot2::facet_wrap("way")
  if (any(binned)) {
    figure <- figure +
      ggplot2::geom_point(data = stack_ways(shares[binned]), colour = "grey80", size = 0.9)
  }
  # A lone node's error reaches down to zero, which a log scale cannot show.
  lowest <- if (broad) 0.25 else 0
  figure <- figure +
    ggplot2::geom_pointrange(
      ggplot2::aes(
        ymin = pmax(.data$p - .data$p_se, lowest * .data$p), ymax = .data$p + .data$p_se
      ),
      colour = okabe_ito[1], size = 0.3
    ) +
    ggplot2::labs(x = axis_title("degree"), y = quote(italic(P) * (italic(k)))) +
    theme_metastable()
  if (broad) {
    return(figure + scale_x_log() + scale_y_log())
  }
  figure + ggplot2::scale_x_continuous(breaks = whole_breaks) + ggplot2::expand_limits(y = 0)
}

is_broad <- function(linked) {
  nrow(linked) > 1 && max(linked$degree) > 6 * stats::weighted.mean(linked$degree, linked$count)
}

# One table, in which the names of the `tables`, if any, become the column `way`.
stack_ways <- function(tables) {
  stacked <- do.call(rbind, unname(tables))
  stacked$way <- rep(names(tables), vapply(tables, nrow, 0))
  stacked
}

degree_shares <- function(counts, n_nodes, width) {
  share <- counts$count / n_nodes
  data.frame(
    degree = counts$degree, p = share / width, p_se = sqrt(share * (1 - share) / n_nodes) / width
  )
}

# Bins of whole degrees, about six to a decade, that end at the largest degree.
binned_shares <- function(counts, n_nodes) {
  ends <- log10(range(counts$degree) + 0:1)
  bounds <- unique(round(10^seq(ends[1], ends[2], length.out = ceiling(6 * diff(ends)) + 1)))
  sums <- rowsum(
    cbind(counts$count, counts$count * counts$degree), findInterval(counts$degree, bounds)
  )
  bins <- data.frame(degree = sums[, 2] / sums[, 1], count = sums[, 1])
  degree_shares(bins, n_nodes, diff(bounds)[as.integer(rownames(sums))])
}

whole_breaks <- function(limits) unique(round(pretty(limits)))
