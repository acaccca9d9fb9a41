# Checks the arguments of a quasistationary simulation, and returns them as the core takes them.
qs_settings <- function(net, model, method = "sqs", precision = 0.01, t_relax = NULL,
                        t_average = NULL, replicas = 8, activity = FALSE, chi_precision = NULL,
                        self_activation = NULL, history_size = NULL, save_interval = NULL,
                        max_events = NULL, initial = NULL, traps = find_traps(net),
                        call = caller_env()) {
  check_qs_method(method, model, call)
  check_number(precision, above = 0, max = 1, call = call)
  check_number(chi_precision, above = 0, max = 1, null = TRUE, call = call)
  check_number(t_relax, min = 0, null = TRUE, call = call)
  check_number(t_average, above = 0, null = TRUE, call = call)
  check_number(replicas, min = 1, max = 1e4, whole = TRUE, call = call)
  check_number(max_events, min = 1000, null = TRUE, infinite = TRUE, call = call)
  check_activity(activity, net, call)
  check_history(history_size, save_interval, method, call)
  budget <- max_events %||% (1e9 + if (net$kind == "implicit") 0 else 1000 * net$n_nodes)
  # The default budget never cuts short a length that the user has set.
  share <- function(time, part) if (is.null(max_events) && !is.null(time)) Inf else budget * part
  list(
    method = method, precision = precision, chi_precision = chi_precision %||% Inf,
    t_relax = t_relax, t_average = t_average, replicas = replicas, activity = activity,
    self_activation = check_self_activation(self_activation, method, net, model, call),
    history_size = history_size, save_interval = save_interval,
    relax_events = share(t_relax, 1 / 3), average_events = share(t_average, 2 / 3),
    chi_wish = 3 * precision, wish_events = 3000 / precision^2,
    time_to_hub = if (method %in% c("rbc", "self")) traps$time_to_hub / model$mu else 0,
    hub = traps$hub, sides = starting_sides(initial, net, traps, method, precision, call)
  )
}

check_activity <- function(activity, net, call) {
  check_flag(activity, call = call)
  if (activity && net$kind == "implicit") {
    refuse(c(
      "{.code activity = TRUE} needs a number for every node, which an implicit network avoids.",
      i = "Make a small one explicit with {.fn net_explicit}."
    ), "unsupported", call = call)
  }
}

check_history <- function(history_size, save_interval, method, call) {
  check_number(history_size, min = 1, max = 1e8, whole = TRUE, null = TRUE, call = call)
  check_number(save_interval, above = 0, null = TRUE, call = call)
  if (!keeps_history(method) && !(is.null(history_size) && is.null(save_interval))) {
    refuse(
      "Method {.val {method}} keeps no history: drop {.arg history_size} and {.arg save_interval}.",
      "unsupported",
      call = call
    )
  }
}

keeps_history <- function(method) method %in% c("sqs", "rat")

# The settings that a checkpoint must share with the call that resumes it, by their arguments.
describe_settings <- function(net, model, arguments) {
  c(list(network = net_fingerprint(net), model = model$name), model[c("mu", "waning")], arguments)
}
