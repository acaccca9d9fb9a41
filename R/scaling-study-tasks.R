# Runs the tasks of a study, here or on the workers of a plan, and binds their rows.

run_study <- function(tasks, network, cases, store, threads, call) {
  for (i in seq_along(tasks)) {
    tasks[[i]]$seed <- derive_seed(store$seed, tasks[[i]]$size, tasks[[i]]$sample)
  }
  records <- lapply(tasks, \(task) read_record(store, task_key(task$seed)))
  check_same_study(tasks, records, network, cases, store, call)
  results <- lapply(records, \(record) with_verdicts(record$rows))
  open <- which(vapply(results, is.null, NA))
  tick <- local_progress("Networks", length(tasks))
  finished <- length(tasks) - length(open)
  finish <- function(i, rows) {
    results[[i]] <<- rows
    tick(finished <<- finished + 1)
  }

  if (inherits(future::plan(), "sequential")) {
    threads <- threads %||% getOption("metastable.threads", 2)
    threads <- check_threads(threads, call)
    for (i in open) finish(i, run_task(tasks[[i]], network, cases, store, threads)$rows)
  } else {
    open <- open[order(-vapply(tasks[open], `[[`, 0, "size"))]
    run_on_workers(tasks, open, finish, network, cases, store, threads %||% 1)
  }
  new_result(with_source(bind_results(results)), "study")
}

run_on_workers <- function(tasks, open, finish, network, cases, store, threads) {
  caller <- list(process = this_process(), hosts = plan_hosts(), n_tasks = length(open))
  warned <- FALSE
  run_queue(open,
    prepare = \(i) task_future(tasks[[i]], network, cases, store, threads, caller),
    give_up = \(i, reason) finish(i, failed_rows(tasks[[i]], cases, reason)),
    finish = function(i, outcome) {
      if (outcome$blind) {
        if (!warned) warn_blind_workers(store)
        warned <<- TRUE
        if (sees_checkpoint(store)) save_task(tasks[[i]], outcome$record, store)
      }
      finish(i, outcome$record$rows)
    }
  )
}

this_process <- function() list(host = Sys.info()[["nodename"]], id = Sys.getpid())

# The future carries whatever `network` refers to. It needs no seed: the task has its own.
task_future <- function(task, network, cases, store, threads, caller) {
  store$call <- NULL
  caller$options <- options()[intersect(names(options()), paste0("metastable.", c(
    "memory_limit", "outbreak_limit", "checkpoint_seconds"
  )))]
  # future does not look into lists, so each function that gives rates by node is named for it.
  makers <- rapply(lapply(cases, `[[`, "model"), list, "function", how = "unlist")
  names <- sprintf("rates_%d", seq_along(makers))
  list2env(c(stats::setNames(as.list(makers), names), work = work_on_task), environment())
  expression <- as.call(c(
    quote(`{`), lapply(names, as.name), quote(work(task, network, cases, store, threads, caller))
  ))
  future::future(expression,
    substitute = FALSE, seed = NULL, packages = "metastable", lazy = TRUE
  )
}

# What a worker runs. It is `blind` if it does not see the checkpoint, and then writes nothing.
work_on_task <- function(task, network, cases, store, threads, caller) {
  rlang::local_options(!!!caller$options, cli.progress_show_after = Inf)
  blind <- !is.null(store$folder) && !sees_checkpoint(store)
  if (blind) store$folder <- NULL
  run <- function() list(record = run_task(task, network, cases, store, threads), blind = blind)
  # A plan of one worker may run its tasks in the calling process.
  if (identical(this_process(), caller$process)) {
    return(run())
  }
  sharing <- workers_on_machine(caller$hosts, this_process()$host, caller$process$host)
  rlang::local_options(metastable.memory_limit = memory_limit(min(sharing, caller$n_tasks)))
  # Ctrl-C in a terminal reaches local workers too, which would then never answer.
  tryCatch(run(), interrupt = \(condition) stop("The worker was interrupted.", call. = FALSE))
}

sees_checkpoint <- function(store) {
  identical(suppressWarnings(read_manifest(store))$seed, store$seed)
}

# Shown at once, and not when the study ends.
warn_blind_workers <- function(store) {
  rlang::local_options(warn = max(1, getOption("warn")))
  caution(c(
    "A worker cannot see the checkpoint folder {.file {store$folder}}.",
    x = "Its tasks are saved only when they end, so one that is broken off starts afresh.",
    i = "Choose a folder that all workers see under the same path."
  ), "checkpoint")
}

# Returns the task's record. A worker that an earlier call left running may finish the same task at
# any moment, and then removes the folder in which this one saves its runs.
run_task <- function(task, network, cases, store, threads) {
  finished <- function() suppressWarnings(read_record(store, task_key(task$seed)))
  finished() %||% tryCatch(
    save_task(task, measure_task(task, network, cases, store, threads), store),
    metastable_error_checkpoint = \(error) finished() %||% stop(error)
  )
}

# One network, under every case. A failure of the checkpoint itself stops the study.
measure_task <- function(task, network, cases, store, threads) {
  attempt <- function(expr, cases) {
    tryCatch(expr, error = function(error) {
      if (inherits(error, "metastable_error_checkpoint")) stop(error)
      failed_rows(task, cases, conditionMessage(error))
    })
  }
  net <- attempt(task_network(task, network), cases)
  if (is.data.frame(net)) {
    return(list(rows = net))
  }
  identity <- task_identity(task, net, cases)
  inner <- open_checkpoint(task_folder(task, store), "task", identity, task$seed, store$call)
  rows <- bind_results(lapply(cases, function(case) {
    attempt(case_rows(task, net, case, inner, threads), list(case))
  }))
  list(identity = identity, rows = with_linear_size(rows, net))
}

# A task that failed is not saved, so that the next call tries it again. Returns `record`.
save_task <- function(task, record, store) {
  if (!is.null(store$folder) && all(record$rows$error %in% c(NA, no_peak))) {
    write_record(store, task_key(task$seed), record)
    remove_checkpoint(task_folder(task, store))
  }
  record
}

task_folder <- function(task, store) {
  if (!is.null(store$folder)) file.path(store$folder, task_key(task$seed))
}

task_network <- function(task, network) {
  check_net(with_seed(task$seed, network(task$size)), all_kinds, call = NULL, arg = "network()")
}

# Rates by node may be drawn at random, from a stream of their own.
task_model <- function(case, task, net) {
  with_seed(derive_seed(task$seed, "rates"), check_model(case$model, net, NULL))
}

task_identity <- function(task, net, cases) {
  rates <- vapply(cases, function(case) {
    tryCatch(model_identity(task_model(case, task, net)), error = \(error) NA_character_)
  }, "")
  list(network = net_fingerprint(net), range = task$search$range, model = rates)
}

# A function can change without a change in its text, so the smallest finished network is built
# again and compared.
check_same_study <- function(tasks, records, network, cases, store, call) {
  done <- which(!vapply(records, is.null, NA))
  for (i in done[which.min(vapply(tasks[done], `[[`, 0, "size"))]) {
    now <- task_identity(tasks[[i]], suppressMessages(task_network(tasks[[i]], network)), cases)
    check_same_settings(records[[i]]$identity, now, store$folder, call)
  }
}

case_rows <- function(task, net, case, store, threads) {
  described <- c(model_identity(case$shape), case$shape[c("mu", "waning")])
  store$seed <- derive_seed(task$seed, described, case$method)
  model <- task_model(case, task, net)
  peaks <- find_peaks(net, model, case$method, task$search, store, threads, NULL)$peaks
  if (nrow(peaks) == 0) {
    return(failed_rows(task, list(case), no_peak, net$n_nodes))
  }
  study_rows(task, case, peaks, NA_character_)
}

failed_rows <- function(task, cases, message, n_nodes = NA_real_) {
  do.call(rbind, lapply(cases, function(case) {
    peaks <- peaks_result(list(n_nodes = n_nodes), case$shape, case$method)[NA_integer_, ]
    peaks[c("n_nodes", "model", "method", "converged", "parameters")] <-
      list(n_nodes, case$shape$name, case$method, FALSE, case$shape$parameters)
    study_rows(task, case, peaks, cli::ansi_strip(message))
  }))
}

# Rows of checkpoint formats 1 and 2 say only whether their peaks converged, and have no parameters.
with_verdicts <- function(rows) {
  if (!is.null(rows) && is.null(rows[["verdict"]])) {
    rows$verdict <- replace(verdict_from(rows$converged), is.na(rows$lambda), NA)
    rows[c("extent", "n_involved")] <- later_columns[c("extent", "n_involved")]
  }
  if (!is.null(rows) && is.null(rows[["parameters"]])) rows$parameters <- ""
  rows
}

study_rows <- function(task, case, peaks, error) {
  later <- names(peaks) %in% c(names(later_columns), "parameters", "linear_size")
  tibble::tibble(
    size = task$size, sample = task$sample, !!!peaks[!later], mu = case$shape$mu,
    waning = case$shape$waning, error = error, !!!peaks[later]
  )
}
