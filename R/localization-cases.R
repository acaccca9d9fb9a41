# Simulations, steady states, eigenvectors and plain vectors, brought to one form: `keys`, a tibble
# that says what each case is, and `nodes`, a list with each case's table of `node`, `degree` and
# `phi`, or NULL where it has none.

activity_cases <- function(x, side = "reached", arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  check_choice(side, c("reached", "spread"), call = call)
  if (side == "spread") {
    return(activity_cases(spreading_side(x, arg, call), arg = arg, call = call))
  }
  if (is.numeric(x) && NCOL(x) == 1) {
    return(single_case(as.double(x), names(x) %||% rownames(x), NA_integer_, arg, call))
  }
  columns <- if (is.data.frame(x)) names(x)
  nested <- Filter(\(name) is.list(x[[name]]), intersect(c("activity", "eigenvector"), columns))
  if (length(nested) > 0) {
    return(nested_cases(x, x[[nested[1]]], arg, call))
  }
  values <- intersect(c("phi", "rho"), columns)
  if ("node" %in% columns && length(values) > 0) {
    degree <- x[["degree"]] %||% NA_integer_
    return(single_case(x[[values[1]]], as.character(x$node), degree, arg, call))
  }
  refuse(c(
    "{.arg {arg}} must hold the activities of nodes, but is {describe_value(x)}.",
    i = "Give a numeric vector, or a result of {.fn mean_field}, {.fn eigen_modes} or
         {.code simulate_qs(activity = TRUE)}."
  ), call = call)
}

# Modes with the vector of those who spread in place of the other. Without direction they are one.
spreading_side <- function(x, arg, call) {
  if (!is.data.frame(x) || !is.list(x[["eigenvector"]])) {
    refuse("{.arg side} can be {.val spread} only if {.arg {arg}} is from {.fn eigen_modes}.",
      call = call
    )
  }
  x$eigenvector <- lapply(x$eigenvector, function(table) {
    if ("phi_spread" %in% names(table)) table$phi <- table$phi_spread
    table
  })
  x
}

single_case <- function(values, labels, degree, arg, call) {
  check_numbers(values, arg = arg, call = call)
  if (all(values == 0)) {
    refuse("{.arg {arg}} is zero on every node, so it has no pattern of activity.", call = call)
  }
  if (anyDuplicated(labels) > 0) {
    refuse(c(
      "{.arg {arg}} names the node {.val {labels[anyDuplicated(labels)]}} more than once.",
      i = "Give one activity for each node."
    ), call = call)
  }
  values <- values / max(abs(values)) # lest the squares overflow
  nodes <- tibble::tibble(
    node = labels %||% as.character(seq_along(values)), degree = degree,
    phi = values / sqrt(sum(values^2))
  )
  keys <- tibble::tibble(n_nodes = as.double(length(values)))
  list(keys = keys, nodes = list(nodes), unnamed = is.null(labels))
}

# Every column that is not an outcome is a key, so those that the user has added are kept.
nested_cases <- function(x, nodes, arg, call) {
  for (table in Filter(Negate(is.null), nodes)) {
    check_columns(table, c("node", "degree", "phi"), arg = paste0(arg, "'s activity"), call = call)
  }
  outcomes <- c(
    estimate_names("rho", "n_mean", "chi", "moment_ratio", "p1", "lifespan", "ipr"),
    "log_lifespan", "t_relax", "t_average", "events", "converged", "replicas", "history_size",
    "save_interval", "absorptions", "k_max", "node", "degree", "residual", "ipr_spread",
    "node_spread", "degree_spread", estimate_names(state_columns(names(x)))
  )
  keys <- Filter(is.atomic, as.list(x)[setdiff(names(x), outcomes)])
  list(keys = tibble::new_tibble(keys, nrow = nrow(x)), nodes = nodes, unnamed = FALSE)
}

has_activity <- function(nodes) !is.null(nodes) && !anyNA(nodes$phi)

# Stacks measure(table of nodes) over the cases that have activity, after their keys.
measure_cases <- function(cases, measure, kind, call = caller_env()) {
  active <- which(vapply(cases$nodes, has_activity, TRUE))
  if (length(active) == 0) {
    refuse(c(
      "{.arg x} has no row in which any node is active.",
      i = "Below the threshold a theory needs {.arg self_activation}."
    ), call = call)
  }
  idle <- length(cases$nodes) - length(active)
  if (idle > 0) report("Left out {idle} row{?s} of {.arg x} with no activity.", "inactive")
  tables <- lapply(cases$nodes[active], measure)
  measures <- do.call(Map, c(list(c), unname(tables)))
  rows <- rep(active, vapply(tables, function(table) length(table[[1]]), 1L))
  keys <- cases$keys[rows, setdiff(names(cases$keys), names(measures))]
  new_result(c(keys, measures), kind)
}

# The magnitudes of the components of `nodes` (labels, or NULL for all), in rising order.
sorted_components <- function(table, nodes, call) {
  if (is.null(nodes)) {
    return(sort(abs(table$phi)))
  }
  if (is.factor(nodes)) nodes <- as.character(nodes)
  if (!(is.character(nodes) || is.numeric(nodes)) || length(nodes) == 0) {
    refuse("{.arg nodes} must hold the labels of nodes, not {describe_value(nodes)}.", call = call)
  }
  at <- match_nodes(nodes, list(labels = table$node))
  if (anyNA(at)) {
    refuse("{.arg nodes} names {.val {nodes[is.na(at)]}}, which {.arg x} lacks.", call = call)
  }
  sort(abs(table$phi[unique(at)]))
}
