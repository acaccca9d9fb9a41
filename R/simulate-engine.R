# The network as the engine holds it, prepared once for each call and released when `frame` ends.

all_kinds <- c(stored_kinds, "implicit")

local_engine <- function(net, model, extra_bytes = 0, frame = parent.frame(), call = frame) {
  edge_bytes <- if (is.null(net$weight)) 8 else 48
  node_bytes <- if (net$kind == "implicit") 0 else 60 * net$n_nodes
  check_memory(edge_bytes * length(net$from) + node_bytes + extra_bytes, "This simulation", call)
  # The collector cannot see the engine coming, and would leave large vectors lying beside it.
  if (length(net$from) > 1e7) gc()
  engine <- call_core(core_engine(net, model, largest_outbreak(call)), call)
  do.call(on.exit, list(as.call(list(core_engine_release, engine)), add = TRUE), envir = frame)
  engine
}

# On an implicit network a node in an outbreak takes up to 160 bytes while the tables grow.
largest_outbreak <- function(call) {
  limit <- getOption("metastable.outbreak_limit", 5e8)
  check_number(limit, above = 0, arg = "options(metastable.outbreak_limit)", call = call)
  min(limit / 160, 2^31)
}

# `check_initial()`, for a start that must fit in memory.
check_start <- function(initial, net, call = caller_env()) {
  start <- check_initial(initial, net, call)
  if (net$kind == "implicit" && start$kind == "all") {
    refuse(
      "An implicit network holds its infected nodes only, so a run cannot start from all nodes.",
      "unsupported",
      call = call
    )
  }
  start
}
