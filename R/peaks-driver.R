# Drives a search for peaks: asks its policy for runs, and keeps a list of them in the checkpoint.
# A search that resumes finishes the runs on that list, and goes on from them.
#
# A runner, from `qs_runner()` or `outbreak_runner()`, has:
#   answer(requests, tick)   returns the runs that `requests` ask for
#   former()                 the requests behind the runs in a checkpoint that lists none
#   landmarks                those of the search, with any that the runner has found

# Returns the `peaks`, and the scan's `curve`.
find_peaks <- function(net, model, method, search, store, threads, call) {
  scales <- epidemic_scales(net, model)
  warn_of_lull(scales$lull, net, model)
  search$own_budget <- is.null(search$max_events)
  search$max_events <- search$max_events %||% (2e9 + 1e4 * stored_nodes(net))
  search$landmarks <- search_landmarks(net, model, scales$like)
  runner <- if (method == "outbreaks") {
    search$chi_precision <- min(search$chi_precision, outbreak_rules$chi_precision)
    outbreak_runner(net, model, search, store, threads, environment(), call)
  } else {
    qs_runner(net, model, scales, method, search, store, threads, environment(), call)
  }
  if (is.null(runner)) {
    return(list(peaks = peaks_result(net, model, method)))
  }
  search$landmarks <- runner$landmarks
  last <- drive_search(runner, search, store)
  peaks <- peaks_result(net, model, method, last$fits, last$curve, search$landmarks$extended)
  list(peaks = peaks, curve = last$curve)
}

# Returns the last step of `next_runs()`.
drive_search <- function(runner, search, store) {
  tick <- local_progress("Searching for peaks")
  key <- task_key(derive_seed(store$seed, "requests"))
  listed <- read_record(store, key)$requests %||% runner$former()
  if (!is.null(listed)) listed$mixed <- listed[["mixed"]] %||% FALSE
  runs <- if (!is.null(listed)) runner$answer(listed, tick)
  repeat {
    step <- next_runs(runs, search)
    requests <- step$requests
    if (is.null(requests)) {
      return(step)
    }
    requests$batch <- max(0, listed$batch) + 1
    requests$label <- I(Map(\(role, asked, batch) list(role, if (role == "scan") asked else batch),
      requests$role, requests$asked, requests$batch,
      USE.NAMES = FALSE
    ))
    requests$replicas <- request_replicas(requests, search)
    listed <- rbind(listed, requests)
    write_record(store, key, list(requests = listed))
    done <- NROW(runs)
    runs <- rbind(runs, runner$answer(requests, \(more) tick(done + more)))
  }
}
