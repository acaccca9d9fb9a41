# The arguments that simulators and exact solvers share.

# Refuses the pairs of model and QS method that have no meaning.
check_qs_method <- function(method, model, call = caller_env()) {
  check_choice(method, names(restart_rules), call = call)
  unsupported <- function(cause, advice) refuse(c(cause, i = advice), "unsupported", call = call)
  if (!has_qs_state(model)) {
    unsupported(
      paste(
        "{.arg model} has no quasistationary state:",
        if (always_recovers(model)) {
          "every outbreak ends by using up the susceptible nodes."
        } else {
          "an infection may last for ever."
        }
      ),
      "Use {.fn simulate_spread} or {.fn simulate_trajectory}."
    )
  }
  rule <- restart_rules[[method]]
  strains <- length(model_strains(in_reach(model)))
  if (rule$in_place && can_lose_stages(model)) {
    unsupported(
      "This {.arg method} would trap the activity in infected states that cannot pass it back.",
      "Use {.code method = \"sqs\"}."
    )
  }
  if (!rule$history && strains > 1) {
    unsupported(
      "This {.arg method} restarts one strain only, and {.arg model} has several.",
      "Use {.code method = \"sqs\"}."
    )
  }
}

# Returns the rate of spontaneous infection: zero for every method but "self".
check_self_activation <- function(self_activation, method, net, model, call = caller_env()) {
  check_number(self_activation, above = 0, null = TRUE, call = call)
  if (restart_rules[[method]]$spontaneous) {
    return(self_activation %||% (model_pace(model) / net$n_nodes))
  }
  if (!is.null(self_activation)) {
    refuse("{.arg self_activation} needs {.code method = \"self\"}.", "unsupported", call = call)
  }
  0
}

# The node of largest degree; the first such in the user's order.
hub_node <- function(net) if (net$kind == "implicit") 1 else which.max(node_degrees(net))
