# Drives a search for peaks: asks its policy for runs, and keeps a list of them in the checkpoint.
# A search that resumes finishes the runs on that list, and goes on from them.

# Returns the `peaks`, and the scan's `curve`.
find_peaks <- function(net, model, method, search, store, threads, call) {
  search$own_budget <- is.null(search$max_events)
  search$max_events <- search$max_events %||% (2e9 + 1e4 * stored_nodes(net))
  if (method == "outbreaks") {
    search$chi_precision <- min(search$chi_precision, outbreak_rules$chi_precision)
  }
  search$landmarks <- search_landmarks(net, model)
  search$landmarks$glances <- method != "outbreaks" && can_glance(net, model, search)
  answer <- if (method == "outbreaks") {
    outbreak_answers(net, model, search, store, threads, environment(), call)
  } else {
    qs_answers(net, model, method, search, store, threads, environment(), call)
  }
  if (is.null(answer)) {
    return(list(peaks = peaks_result(net, model, method)))
  }
  search$landmarks <- c(search$landmarks, attr(answer, "landmarks"))
  tick <- local_progress("Searching for peaks")

  key <- task_key(derive_seed(store$seed, "requests"))
  asked <- read_record(store, key)$requests
  if (is.null(asked) && !is.null(attr(answer, "former"))) asked <- attr(answer, "former")()
  if (!is.null(asked)) asked$mixed <- asked[["mixed"]] %||% FALSE
  runs <- if (!is.null(asked)) answer(asked, tick)
  repeat {
    step <- next_runs(runs, search)
    requests <- step$requests
    if (is.null(requests)) break
    requests$batch <- max(0, asked$batch) + 1
    requests$label <- I(Map(\(role, asked, batch) list(role, if (role == "scan") asked else batch),
      requests$role, requests$asked, requests$batch,
      USE.NAMES = FALSE
    ))
    requests$replicas <- request_replicas(requests, search)
    asked <- rbind(asked, requests)
    write_record(store, key, list(requests = asked))
    done <- NROW(runs)
    runs <- rbind(runs, answer(requests, \(more) tick(done + more)))
  }
  peaks <- peaks_result(net, model, method, step$fits, step$curve, search$landmarks$extended)
  list(peaks = peaks, curve = step$curve)
}
