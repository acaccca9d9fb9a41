# Runs the tasks of a study, here or on the workers of a plan, and binds their rows.

run_study <- function(tasks, network, cases, store, threads, call) {
  for (i in seq_along(tasks)) {
    tasks[[i]]$seed <- derive_seed(store$seed, tasks[[i]]$size, tasks[[i]]$sample)
  }
  records <- lapply(tasks, \(task) read_record(store, task_key(task$seed)))
  check_same_study(tasks, records, network, store, call)
  results <- lapply(records, `[[`, "rows")
  open <- which(vapply(results, is.null, NA))
  tick <- local_progress("Networks", length(tasks))
  finished <- length(tasks) - length(open)
  finish <- function(i, rows) {
    results[[i]] <<- rows
    tick(finished <<- finished + 1)
  }

  if (inherits(future::plan(), "sequential")) {
    threads <- threads %||% getOption("metastable.threads", 2)
    check_threads(threads, call)
    for (i in open) finish(i, run_task(tasks[[i]], network, cases, store, threads))
  } else {
    open <- open[order(-vapply(tasks[open], `[[`, 0, "size"))]
    run_on_workers(tasks, open, finish, network, cases, store, threads %||% 1)
  }
  new_result(do.call(rbind, results), "study")
}

run_on_workers <- function(tasks, open, finish, network, cases, store, threads) {
  store$call <- NULL
  running <- list()
  while (length(open) + length(running) > 0) {
    if (length(open) > 0 && length(running) < future::nbrOfWorkers()) {
      launched <- launch_task(tasks[[open[1]]], network, cases, store, threads)
      running <- c(running, list(list(index = open[1], future = launched)))
      open <- open[-1]
      next
    }
    ended <- vapply(running, function(job) {
      tryCatch(future::resolved(job$future), error = \(error) TRUE)
    }, NA)
    for (job in running[ended]) {
      # A worker that dies takes only its own task with it.
      finish(job$index, tryCatch(future::value(job$future), FutureError = function(error) {
        failed_rows(tasks[[job$index]], cases, conditionMessage(error))
      }))
    }
    running <- running[!ended]
    if (!any(ended)) Sys.sleep(0.05)
  }
}

# The future carries whatever `network` refers to. It needs no seed: the task has its own.
launch_task <- function(task, network, cases, store, threads) {
  limits <- options()[intersect(names(options()), paste0("metastable.", c(
    "memory_limit", "outbreak_limit", "checkpoint_seconds"
  )))]
  work <- run_task
  tryCatch(
    future::future(
      rlang::with_options(
        work(task, network, cases, store, threads),
        !!!limits,
        cli.progress_show_after = Inf
      ),
      seed = NULL, packages = "metastable"
    ),
    FutureError = identity
  )
}

# One network, under every case. A failure of the checkpoint itself stops the study.
run_task <- function(task, network, cases, store, threads) {
  attempt <- function(expr, cases) {
    tryCatch(expr, error = function(error) {
      if (inherits(error, "metastable_error_checkpoint")) stop(error)
      failed_rows(task, cases, conditionMessage(error))
    })
  }
  key <- task_key(task$seed)
  folder <- if (!is.null(store$folder)) file.path(store$folder, key)
  net <- attempt(task_network(task, network), cases)
  if (is.data.frame(net)) {
    return(net)
  }
  identity <- task_identity(task, net)
  inner <- open_checkpoint(folder, "task", identity, task$seed, store$call)
  rows <- do.call(rbind, lapply(cases, function(case) {
    attempt(case_rows(task, net, case, inner, threads), list(case))
  }))
  if (all(rows$error %in% c(NA, no_peak))) {
    write_record(store, key, list(identity = identity, rows = rows))
    if (!is.null(folder)) remove_checkpoint(folder)
  }
  rows
}

no_peak <- "The susceptibility has no significant peak."

task_network <- function(task, network) {
  check_net(with_seed(task$seed, network(task$size)), all_kinds, call = NULL, arg = "network()")
}

task_identity <- function(task, net) list(network = net_fingerprint(net), range = task$search$range)

# A function can change without a change in its text, so the smallest finished network is built
# again and compared.
check_same_study <- function(tasks, records, network, store, call) {
  done <- which(!vapply(records, is.null, NA))
  for (i in done[which.min(vapply(tasks[done], `[[`, 0, "size"))]) {
    now <- task_identity(tasks[[i]], suppressMessages(task_network(tasks[[i]], network)))
    check_same_settings(records[[i]]$identity, now, store$folder, call)
  }
}

case_rows <- function(task, net, case, store, threads) {
  store$seed <- derive_seed(task$seed, case$model, case$method)
  peaks <- find_peaks(net, case$model, case$method, task$search, store, threads, NULL)
  if (nrow(peaks) == 0) {
    return(failed_rows(task, list(case), no_peak, net$n_nodes))
  }
  study_rows(task, case, peaks, NA_character_)
}

failed_rows <- function(task, cases, message, n_nodes = NA_real_) {
  do.call(rbind, lapply(cases, function(case) {
    peaks <- peaks_result(list(n_nodes = n_nodes), case$model, case$method)[NA_integer_, ]
    peaks[c("n_nodes", "model", "method", "converged")] <-
      list(n_nodes, case$model$name, case$method, FALSE)
    study_rows(task, case, peaks, cli::ansi_strip(message))
  }))
}

study_rows <- function(task, case, peaks, error) {
  tibble::tibble(
    size = task$size, sample = task$sample, !!!peaks, mu = case$model$mu,
    waning = case$model$waning, error = error
  )
}
