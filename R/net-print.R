# How a network prints.

#' @export
print.metastable_net <- function(x, ...) {
  x <- check_net_fields(x, "x", rlang::current_env())
  counts <- degree_counts(x)
  stubs <- sum(counts$count * counts$degree)
  directed <- has_direction(x)
  weight <- (x[["contacts"]] %||% x)$weight
  adjectives <- c(
    if (x$kind != "explicit") x$kind, if (directed) "directed", if (!is.null(weight)) "weighted"
  )
  span <- function(values) paste(unique(values), collapse = " to ")
  degrees <- function(title, counts) {
    mean <- if (nrow(counts) > 1) paste0(", mean ", format(stubs / x$n_nodes, digits = 3))
    paste0(title, span(format_count(range(counts$degree))), mean)
  }
  writeLines(c(
    paste0(
      "<", paste(c(adjectives, "network"), collapse = " "), "> ", counted(x$n_nodes, "node"), ", ",
      counted(if (directed) stubs else stubs / 2, "edge"),
      if (is_temporal(x)) paste0(", ", counted(length(x$contacts$edge), "contact"))
    ),
    if (is_temporal(x)) clock_lines(x),
    degrees(if (directed) "Out-degree: " else "Degree: ", counts),
    if (directed) c(degrees("In-degree: ", degree_counts(reversed_net(x))), components_line(x)),
    if (!is.null(weight)) paste("Weight:", span(signif(c(min(weight), max(weight)), 3))),
    list_some("Layers:", levels(x$node_data$layer)),
    list_some("Labels:", x$labels)
  ))
  invisible(x)
}

clock_lines <- function(net) {
  origin <- net$origin
  if (inherits(origin, "difftime")) origin <- format(.POSIXct(as.double(origin), "UTC"), "%T")
  c(
    paste0(
      "Period: ", in_words(net$period, net$unit),
      if (!is.null(net[["step"]])) paste(" in steps of", in_words(net$step, NULL)), ", from ",
      if (is.numeric(origin)) in_words(origin, NULL) else format(origin)
    ),
    paste("Rates are per", net$unit %||% "unit of these times")
  )
}

# Printing must be quick, so a large network leaves its components to `net_summary()`.
components_line <- function(net, call = caller_env()) {
  if (net$n_nodes + length(net$from) > 5e6) {
    return(NULL)
  }
  strong <- tabulate(node_components(net, call, strong = TRUE))
  paste0(
    "Components: ", format_count(max(node_components(net, call))), " weak, ",
    format_count(length(strong)), " strong",
    if (length(strong) > 1) paste(", the largest of", counted(strong[1], "node"))
  )
}

list_some <- function(title, values) {
  shown <- c(encodeString(utils::head(values, 5), quote = "\""), if (length(values) > 5) "...")
  if (length(shown) > 0) paste(title, toString(shown))
}
