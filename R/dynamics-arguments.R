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
