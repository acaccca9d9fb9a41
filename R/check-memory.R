memory_limit <- function() {
  limit <- getOption("metastable.memory_limit")
  check_number(limit, above = 0, null = TRUE, infinite = TRUE,
    arg = "options(metastable.memory_limit)", call = NULL
  )
  physical <- core_physical_memory()
  limit %||% if (physical > 0) 0.8 * physical else 16e9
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
