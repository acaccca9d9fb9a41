# The arguments that simulators and exact solvers share.

# Refuses the pairs of model and QS method that have no meaning.
check_qs_method <- function(method, model, call = caller_env()) {
  check_choice(method, names(restart_rules), call = call)
  if (model$name == "sir") {
    refuse(c(
      "SIR has no quasistationary state: every outbreak ends by using up the susceptible nodes.",
      i = "Use {.fn simulate_spread} or {.fn simulate_trajectory}."
    ), "unsupported", call = call)
  }
}

# Returns the rate of spontaneous infection: zero for every method but "self".
check_self_activation <- function(self_activation, method, net, model, call = caller_env()) {
  check_number(self_activation, above = 0, null = TRUE, call = call)
  if (restart_rules[[method]]$spontaneous) {
    return(self_activation %||% (model$mu / net$n_nodes))
  }
  if (!is.null(self_activation)) {
    refuse("{.arg self_activation} needs {.code method = \"self\"}.", "unsupported", call = call)
  }
  0
}

# The node of largest degree; the first such in the user's order.
hub_node <- function(net) if (net$kind == "implicit") 1 else which.max(node_degrees(net))

# `kind` is "nodes", "random" (one node, anew in each run), "all", or "many" (all, up to about a
# million). `nodes` are places in the user's order.
new_start <- function(kind, nodes = double()) list(kind = kind, nodes = as.double(nodes))

# Returns the start. Numbers are labels, as they are in files.
check_initial <- function(initial, net, call = caller_env()) {
  if (!inherits(initial, "AsIs") && rlang::is_string(initial, c("hub", "random", "all"))) {
    if (initial == "hub") {
      return(new_start("nodes", hub_node(net)))
    }
    return(new_start(initial))
  }
  if (is.factor(initial)) initial <- as.character(initial)
  if (!(is.character(initial) || is.numeric(initial)) || length(initial) == 0) {
    refuse(paste(
      "{.arg initial} must be {.val hub}, {.val random}, {.val all} or the labels of nodes,",
      "not {describe_value(initial)}."
    ), call = call)
  }
  nodes <- match_nodes(unclass(initial), net)
  if (anyNA(nodes)) {
    refuse("{.arg initial} names {.val {initial[is.na(nodes)]}}, which the network lacks.",
      call = call
    )
  }
  new_start("nodes", unique(nodes))
}

match_nodes <- function(labels, net) {
  if (is.numeric(labels)) labels <- sprintf("%.15g", as.double(labels))
  if (!is.null(net$labels)) {
    return(match(labels, net$labels))
  }
  number <- as.double(ifelse(grepl("^[1-9][0-9]*$", labels), labels, NA))
  ifelse(number <= net$n_nodes, number, NA)
}
