# The rest is left to R itself, and to what the plans of memory leave out.
usable_memory_share <- 0.8

# In bytes, for a system that tells of no limit at all.
assumed_memory <- 20e9

# The bytes that a call may plan to take, in one of `processes` that run side by side.
memory_limit <- function(processes = 1) {
  limit <- getOption("metastable.memory_limit")
  limit <- check_number(limit, above = 0, null = TRUE, infinite = TRUE,
    arg = "options(metastable.memory_limit)", call = NULL
  )
  limit %||% usable_memory(system_memory(), processes)
}

usable_memory <- function(limits, processes) {
  shared <- if (is.finite(limits$shared)) limits$shared else assumed_memory
  usable_memory_share * min(shared / processes, limits$own)
}

# Refuses a task that would take more than the limit. `what` starts the sentence.
check_memory <- function(bytes, what, call = caller_env()) {
  if (bytes > memory_limit()) {
    refuse(c(
      "{what} needs about {gigabytes(bytes)}, and the limit is {gigabytes(memory_limit())}.",
      i = "If the machine has more, raise {.code options(metastable.memory_limit)}, in bytes."
    ), "limit", call = call)
  }
}
