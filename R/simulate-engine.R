# The network as the engine holds it, prepared once for each call and released when `frame` ends.

local_engine <- function(net, model, extra_bytes = 0, frame = parent.frame(), call = frame) {
  if (net$kind == "implicit" && any(ifelse(model$by == 0, model$from, model$by) == 1)) {
    refuse(c(
      "In {.arg model} susceptible nodes act, and an implicit network does not hold those.",
      i = "Make a small one explicit with {.fn net_explicit}."
    ), "unsupported", call = call)
  }
  check_period(net, model, call)
  factors <- !is.null(model$infectivity %||% model$susceptibility)
  edge_bytes <- if (factors) 120 else if (is.null(net$weight)) 8 else 48
  varying <- sum(lengths(model$by_node) > 0)
  node_bytes <- stored_nodes(net) * (60 + 40 * (varying + factors) + 32 * !is_two_state(model) + 8)
  bytes <- edge_bytes * length(net$from) + node_bytes + extra_bytes
  if (is_temporal(net)) bytes <- bytes + 400 * length(net$contacts$edge) + 400 * net$n_nodes
  check_memory(bytes, "This simulation", call)
  # The collector cannot see the engine coming, and would leave large vectors lying beside it.
  if (length(net$from) > 1e7) gc()
  if (factors && net$kind == "annealed") {
    names <- c("infectivity", "susceptibility")
    net[names] <- lapply(model[names], \(factor) rep_len(factor %||% 1, net$n_nodes))
  } else if (factors && !is_temporal(net)) {
    net <- contact_net(net, model)
    model$shared <- FALSE
  }
  engine <- call_core(core_engine(net, model, largest_outbreak(call), memory_limit() / 2), call)
  do.call(on.exit, list(as.call(list(core_engine_release, engine)), add = TRUE), envir = frame)
  engine
}

# Rounding would choose among the contacts of so short a period.
check_period <- function(net, model, call) {
  if (is_temporal(net) && isTRUE(net$period * model_pace(model) < 1e-10)) {
    refuse(c(
      "An infection lasts for more than 1e10 periods, which is past the limit.",
      i = "Contacts that switch so fast act as their average does: use {.fn net_aggregate}."
    ), "limit", call = call)
  }
}

# On an implicit network a node in an outbreak takes up to 160 bytes while the tables grow.
largest_outbreak <- function(call) {
  limit <- getOption("metastable.outbreak_limit", 5e8)
  limit <- check_number(limit, above = 0, arg = "options(metastable.outbreak_limit)", call = call)
  min(limit / 160, 2^31)
}

# `check_initial()`, for a start that must fit in memory.
check_start <- function(initial, net, model, call = caller_env()) {
  start <- check_initial(initial, net, model, call)
  placed <- if (any(start$rest != 1)) Inf else sum(start$drawn)
  if (net$kind == "implicit" && placed > largest_outbreak(call)) {
    refuse(
      "An implicit network holds its infected nodes only, so a run cannot start from so many.",
      "unsupported",
      call = call
    )
  }
  start
}

# Each thread of a sweep lists the nodes that were infected, and the attempts still to come.
sweep_bytes <- function(net, threads) threads * (64 * stored_nodes(net) + 24 * length(net$from))
