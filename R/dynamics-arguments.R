# The arguments that simulators and exact solvers share.

# Refuses the pairs of model and QS method that have no meaning.
check_qs_method <- function(method, model, call = caller_env()) {
  check_choice(method, names(restart_rules), call = call)
  if (!has_qs_state(model)) {
    cause <- "every outbreak ends by using up the susceptible nodes"
    if (!always_recovers(model)) cause <- "an infection may last for ever"
    refuse(c(
      "{.arg model} has no quasistationary state: {cause}.",
      i = "Use {.fn simulate_spread} or {.fn simulate_trajectory}.",
      i = if (!acts_for_ever(model)) "{.fn susceptibility_peaks} finds its threshold."
    ), "unsupported", call = call)
  }
  rule <- restart_rules[[method]]
  cause <- if (rule$in_place && can_lose_stages(model)) {
    "would trap the activity in infected states that cannot pass it back"
  } else if (!rule$history && length(model_strains(in_reach(model))) > 1) {
    "restarts one strain only, and this model has several"
  } else if (rule$spontaneous && !always_returns(model)) {
    "infects only susceptible nodes, and in the long run none is left"
  }
  if (!is.null(cause)) {
    refuse(c("Method {.val {method}} {cause}.", i = "Use {.code method = \"sqs\"}."), "unsupported",
      call = call
    )
  }
}

# Returns the method of a search for peaks: "outbreaks" takes the place of the default for a model
# that has no quasistationary state.
check_search_method <- function(method, model, call = caller_env()) {
  check_choice(method, search_methods, call = call)
  lasts <- has_qs_state(model)
  if (lasts && method != "outbreaks") {
    check_qs_method(method, model, call)
    return(method)
  }
  if (lasts || !method %in% c("sqs", "outbreaks")) {
    refuse(c(
      "{.arg model} has {if (lasts) 'a' else 'no'} quasistationary state.",
      x = "Method {.val {method}} is for models that have {if (lasts) 'none' else 'one'}.",
      i = "Leave {.arg method} at its default."
    ), "unsupported", call = call)
  }
  check_outbreaks_end(model, model$seeds, call)
  "outbreaks"
}

check_outbreaks_end <- function(model, stages, call) {
  if (acts_for_ever(model, stages)) {
    refuse(c(
      "In {.arg model} a node can stay infectious for ever, so an outbreak has no final size.",
      i = "Give that state a slow exit, or follow the epidemic with {.fn simulate_trajectory}."
    ), "unsupported", call = call)
  }
}

# Returns the rate of spontaneous infection: zero for every method but "self".
check_self_activation <- function(self_activation, method, net, model, call = caller_env()) {
  self_activation <- check_number(self_activation, above = 0, null = TRUE, call = call)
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
