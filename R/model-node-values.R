# Rates and factors that may differ between nodes: one number, a vector, or a function of the
# network that gives either.

# Returns `x`, as doubles unless it is a function. One number is that of every node.
check_node_values <- function(x, arg, call, zero = FALSE) {
  if (is.function(x)) {
    if (length(formals(args(x))) == 0) {
      refuse("As a function, {.arg {arg}} must take the network as its argument.", call = call)
    }
    return(x)
  }
  least <- if (zero) c(0, -Inf) else c(-Inf, 0)
  if (all(is.numeric(x), length(x) > 1, sum(dim(x) > 1) <= 1)) {
    check_numbers(x, min = least[1], above = least[2], arg = arg, call = call)
    return(stats::setNames(as.double(x), names(drop(x))))
  }
  check_number(identity(x), min = least[1], above = least[2], arg = arg, call = call)
  if (any(names(x) != arg)) {
    report("{.arg {arg}} has one value, so every node gets it, whatever its name.", "names")
  }
  as.double(x)
}

# Returns the values in the order of the nodes, or one number if they are all alike. With no `net`
# only the shape of the model is wanted, and 1 stands for them.
node_values <- function(x, net, arg, call, zero = FALSE) {
  if (rlang::is_scalar_double(x) || is.null(net)) {
    return(if (rlang::is_scalar_double(x)) x else 1)
  }
  if (net$kind == "implicit") {
    refuse(c(
      "{.arg {arg}} has a number for every node, which an implicit network avoids.",
      i = "Make a small one explicit with {.fn net_explicit}."
    ), "unsupported", call = call)
  }
  if (is.function(x)) {
    x <- check_node_values(x(net), paste0(arg, "(net)"), call, zero)
    if (is.function(x)) refuse("{.arg {arg}} must return numbers, not a function.", call = call)
  }
  if (!is.null(names(x))) {
    x <- by_label(x, net, arg, call)
  } else if (!length(x) %in% c(1, net$n_nodes)) {
    refuse(c(
      "{.arg {arg}} has {counted(length(x), 'value')}, for {counted(net$n_nodes, 'node')}.",
      i = "Give one for each row of {.fn node_table}, or name them by the nodes' labels."
    ), call = call)
  }
  if (all(x == x[1])) x[1] else x
}

by_label <- function(x, net, arg, call) {
  nodes <- match_nodes(names(x), net)
  repeated <- anyDuplicated(nodes, incomparables = NA)
  if (repeated > 0) {
    refuse("{.arg {arg}} names the node {.val {names(x)[repeated]}} twice.", call = call)
  }
  place <- match(seq_len(net$n_nodes), nodes)
  if (anyNA(place)) {
    refuse(c(
      "{.arg {arg}} has no value for {counted(sum(is.na(place)), 'node')}.",
      x = "The first is {.val {node_labels(net)[is.na(place)][1]}}.",
      i = "Name every node by its label, or give the values in their order, with {.fn unname}."
    ), call = call)
  }
  unname(x[place])
}

match_nodes <- function(labels, net) {
  if (is.numeric(labels)) labels <- sprintf("%.15g", as.double(labels))
  if (!is.null(net$labels)) {
    return(match(labels, net$labels))
  }
  number <- as.double(ifelse(grepl("^[1-9][0-9]*$", labels), labels, NA))
  ifelse(number <= net$n_nodes, number, NA)
}
