# Checks the arguments of a quasistationary simulation, and returns them as the goal of its runs.
# Beside those and the fields of `cycle_goal()`, a goal has:
#   has_history, in_place   as in `restart_rules`
#   memory, recovery        `model_memory()` and `recovery_rate()`
#   controls                whether control variates are wanted
#   one_of_many             whether it is one of the short runs across a peak
#   chi_tolerance           the relative doubt about chi that bars convergence
#   chi_aim, cheap_events   a precision of chi that is sought for up to so many events
#   budget                  the events of each phase
# `run_goal()` adds what is known of the network.
qs_goal <- function(net, model, method = "sqs", precision = 0.01, t_relax = NULL, t_average = NULL,
                    replicas = 8, activity = FALSE, chi_precision = NULL, self_activation = NULL,
                    history_size = NULL, save_interval = NULL, max_events = NULL, initial = NULL,
                    call = caller_env()) {
  check_qs_method(method, model, call)
  precision <- check_number(precision, above = 0, max = 1, call = call)
  chi_precision <- check_number(chi_precision, above = 0, max = 1, null = TRUE, call = call)
  t_relax <- check_number(t_relax, min = 0, null = TRUE, call = call)
  t_average <- check_number(t_average, above = 0, null = TRUE, call = call)
  replicas <- check_number(replicas, min = 1, max = 1e4, whole = TRUE, call = call)
  max_events <- check_number(max_events, min = 1000, null = TRUE, infinite = TRUE, call = call)
  check_activity(activity, net, call)
  check_history(history_size, save_interval, method, call)
  budget <- max_events %||% (1e9 + 1000 * stored_nodes(net))
  # The default budget never cuts short a length that the user has set.
  share <- function(time, part) if (is.null(max_events) && !is.null(time)) Inf else budget * part
  rlang::list2(
    !!!cycle_goal(net, model, method, call),
    method = method, has_history = keeps_history(method),
    in_place = restart_rules[[method]]$in_place, memory = model_memory(model),
    recovery = recovery_rate(model), hub = hub_node(net), lull = 0,
    entry_stages = entry_stages(model), n_nodes = net$n_nodes, directed = has_direction(net),
    self_activation = check_self_activation(self_activation, method, net, model, call),
    starts = replica_starts(initial, net, model, call), replicas = replicas, activity = activity,
    segments = ceiling(run_rules$fewest_segments / replicas), largest_snapshot = 0,
    controls = is.null(t_average) && !activity, one_of_many = FALSE,
    follows_parts = TRUE, lists_states = TRUE,
    precision = precision, chi_precision = chi_precision %||% Inf,
    chi_tolerance = chi_precision %||% (run_rules$chi_aim * precision),
    chi_aim = run_rules$chi_aim * precision, cheap_events = run_rules$cheap_events / precision^2,
    t_relax = t_relax, t_average = t_average, history_size = history_size,
    save_interval = save_interval, memory_limit = memory_limit(),
    budget = c(
      relaxing = share(t_relax, run_rules$relax_budget),
      averaging = share(t_average, 1 - run_rules$relax_budget)
    )
  )
}

stored_nodes <- function(net) if (net$kind == "implicit") 0 else net$n_nodes

# Replicas take these in turn.
replica_starts <- function(initial, net, model, call) {
  if (!is.null(initial)) {
    return(list(check_qs_start(check_start(initial, net, model, call), model, call)))
  }
  if (net$kind != "implicit") {
    return(list(new_start(rest = 0, many = TRUE)))
  }
  strains <- length(model$seeds)
  list(new_start(hub_node(net), drawn = strains - 1), new_start(drawn = strains))
}

# A quasistationary state must not remember its start.
check_qs_start <- function(start, model, call) {
  stages <- start_stages(start, model)
  foreign <- setdiff(stages, reachable_stages(model))
  if (any(model$infected[foreign]) || !has_qs_state(model, stages)) {
    refuse(c(
      "{.arg initial} puts nodes in {.val {model$states[model$state[foreign]]}}.",
      x = "No epidemic leads there, and the run might never forget it.",
      i = "To keep nodes out for good, use {.fn net_remove} or a {.arg susceptibility} of 0."
    ), "unsupported", call = call)
  }
  start
}

check_activity <- function(activity, net, call) {
  activity <- check_flag(activity, call = call)
  if (activity && net$kind == "implicit") {
    refuse(c(
      "{.code activity = TRUE} needs a number for every node, which an implicit network avoids.",
      i = "Make a small one explicit with {.fn net_explicit}."
    ), "unsupported", call = call)
  }
}

check_history <- function(history_size, save_interval, method, call) {
  history_size <- check_number(history_size,
    min = 1, max = 1e8, whole = TRUE, null = TRUE, call = call
  )
  save_interval <- check_number(save_interval, above = 0, null = TRUE, call = call)
  if (!keeps_history(method) && !(is.null(history_size) && is.null(save_interval))) {
    refuse(
      "Method {.val {method}} keeps no history: drop {.arg history_size} and {.arg save_interval}.",
      "unsupported",
      call = call
    )
  }
}
