# Runs the engine at each lambda, round by round, and returns the rows of `simulate_qs()`.
# `job` holds what all sweeps of a call share: net, model, engine, store, threads and call.
# `label` tells apart the sweeps of one call, and `tick(done)` hears of the progress.
run_sweep <- function(job, lambda, settings, label = "", tick = function(done) NULL) {
  repeats <- stats::ave(lambda, match(lambda, lambda), FUN = seq_along)
  seeds <- Map(function(...) derive_seed(job$store$seed, label, ...), lambda, repeats)
  keys <- vapply(seeds, task_key, "")
  results <- vector("list", length(lambda))
  window <- runs_held(job$threads, settings$replicas)
  runs <- list()
  on.exit(for (run in runs) core_qs_release(run$handle))
  started <- 0
  saved_at <- Sys.time()

  while (started < length(lambda) || length(runs) > 0) {
    if (started < length(lambda) && length(runs) < window) {
      i <- started <- started + 1
      record <- read_record(job$store, keys[i])
      results[i] <- list(record$result)
      if (is.null(record$result)) {
        handle <- start_run(job, lambda[i], settings, seeds[[i]], record$state)
        runs <- c(runs, list(list(index = i, handle = handle)))
      }
      next
    }
    done <- call_core(core_qs_round(lapply(runs, `[[`, "handle"), job$threads), job$call)$done
    for (run in runs[done]) {
      results[[run$index]] <- call_core(core_qs_result(run$handle), job$call)
      write_record(job$store, keys[run$index], list(result = results[[run$index]]))
      core_qs_release(run$handle)
    }
    runs <- runs[!done]
    saved_at <- save_runs(job$store, runs, keys, saved_at)
    tick(started - length(runs))
  }
  sweep_rows(job, lambda, settings, results)
}

# Enough runs at once for their replicas to keep the threads busy, and no more: each holds memory.
runs_held <- function(threads, replicas) ceiling(4 * threads / replicas)

start_run <- function(job, lambda, settings, seed, state = NULL) {
  settings$sides <- sides_at(lambda, settings$sides)
  call_core(
    core_qs_start(job$engine, lambda, settings, seed, state %||% raw(), memory_limit()),
    job$call
  )
}

# Saves the running tasks if it is time to. Returns when they were last saved.
save_runs <- function(store, runs, keys, saved_at) {
  seconds <- getOption("metastable.checkpoint_seconds", 30)
  check_number(seconds, min = 0, arg = "options(metastable.checkpoint_seconds)", call = store$call)
  if (is.null(store$folder) || difftime(Sys.time(), saved_at, units = "secs") < seconds) {
    return(saved_at)
  }
  for (run in runs) write_record(store, keys[run$index], list(state = core_qs_state(run$handle)))
  Sys.time()
}

sweep_rows <- function(job, lambda, settings, results) {
  field <- function(name, part = 1, from = results) {
    values <- vapply(from, function(result) as.double(result[[name]][part]), 0)
    replace(values, is.nan(values), NA)
  }
  columns <- list(
    method = settings$method, self_activation = settings$self_activation,
    replicas = as.integer(settings$replicas), converged = field("converged") == 1,
    distribution = lapply(results, function(result) tibble::new_tibble(result$distribution)),
    lifetimes = lapply(results, function(result) tibble::tibble(lifetime = result$lifetimes))
  )
  for (name in c("n_mean", "chi", "moment_ratio", "p1")) {
    columns[estimate_names(name)] <- list(field(name), field(name, 2))
  }
  counts <- c("t_relax", "t_average", "events", "absorptions")
  if (keeps_history(settings$method)) counts <- c(counts, "history_size", "save_interval")
  columns[counts] <- lapply(counts, field)
  columns$rho <- columns$n_mean / job$net$n_nodes
  columns$rho_se <- columns$n_mean_se / job$net$n_nodes
  # A handful of absorptions says too little of p1 for its inverse to mean anything.
  columns$lifespan <- ifelse(columns$absorptions >= 10, 1 / (job$model$mu * columns$p1), NA_real_)
  columns$lifespan_se <- columns$lifespan * columns$p1_se / columns$p1
  columns$log_lifespan <- log(columns$lifespan)
  if (settings$activity) {
    activity <- lapply(results, `[[`, "activity")
    columns[c("ipr", "ipr_se")] <- list(field("ipr", 1, activity), field("ipr", 2, activity))
    columns$activity <- lapply(activity, function(a) {
      activity_table(job$net, a$rho, a$rho_se, if (is.finite(a$norm)) a$norm else 0)
    })
  }
  qs_result(job$net, lambda, job$model, "simulation", columns)
}
