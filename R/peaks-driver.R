# Drives a search for peaks: asks its policy for runs, and keeps a list of them in the checkpoint.
# A search that resumes finishes the runs on that list, and goes on from them.

find_peaks <- function(net, model, method, search, store, threads, call) {
  search$max_events <- search$max_events %||% (2e9 + 1e4 * stored_nodes(net))
  search$landmarks <- search_landmarks(net, model)
  # What the user has set overrides what the search would choose.
  given <- Filter(Negate(is.null), search[run_arguments])
  goal_for <- function(...) {
    rlang::inject(qs_goal(net, model, method, !!!utils::modifyList(list(...), given), call = call))
  }
  job <- new_job(net, model, goal_for(), store, threads, call = call)
  if (job$acyclic) {
    return(peaks_result(net, model, method))
  }
  tick <- local_progress("Searching for peaks")

  key <- task_key(derive_seed(store$seed, "requests"))
  asked <- read_record(store, key)$requests %||% former_requests(job, search)
  runs <- if (!is.null(asked)) answer_requests(job, asked, search, goal_for, tick)
  repeat {
    step <- next_runs(runs, search)
    requests <- step$requests
    if (is.null(requests)) break
    requests$batch <- max(0, asked$batch) + 1
    requests$label <- I(Map(\(role, asked, batch) list(role, if (role == "scan") asked else batch),
      requests$role, requests$asked, requests$batch,
      USE.NAMES = FALSE
    ))
    requests$replicas <- NA
    asked <- rbind(asked, requests)
    write_record(store, key, list(requests = asked))
    done <- NROW(runs)
    runs <- rbind(runs, answer_requests(job, requests, search, goal_for, \(more) tick(done + more)))
  }
  peaks_result(net, model, method, step$fits, step$curve, search$landmarks$extended)
}

# The runs that `requests` ask for, as the policy takes them.
answer_requests <- function(job, requests, search, goal_for, tick) {
  kinds <- row_keys(requests, c("role", "asked", "t_relax", "t_average"))
  first <- which(!duplicated(kinds))
  goals <- lapply(first, \(i) request_goal(requests[i, ], job, search, goal_for))
  goals <- goals[match(kinds, unique(kinds))]
  tasks <- unlist(Map(new_tasks, list(job), requests$lambda, goals, requests$label), FALSE)
  results <- drive_tasks(job, tasks, tick)
  planned <- vapply(goals, `[[`, 0, "replicas")
  replicas <- ifelse(is.na(requests$replicas), planned, requests$replicas)
  rows <- qs_rows(job, requests$lambda, goals[[1]], results, replicas)
  list2DF(c(
    Filter(Negate(is.list), as.list(rows)), requests[c("role", "asked", "low", "high", "batch")],
    list(
      parts = lapply(results, `[[`, "parts"), chi_doubt = result_field(results, "doubt", 2),
      squared_sum = result_field(results, "participation", 1),
      sum_of_squares = result_field(results, "participation", 2)
    )
  ))
}

request_goal <- function(request, job, search, goal_for) {
  if (request$role == "top") {
    goal <- goal_for(
      replicas = 1, t_relax = request$t_relax, t_average = request$t_average,
      precision = peak_rules$run_precision, chi_precision = peak_rules$run_chi_precision
    )
    goal$largest_snapshot <- history_rules$largest_outbreak
    return(goal)
  }
  rough <- search$peak == "highest" && !any(job$parts$rival)
  goal <- goal_for(
    precision = scan_rules$precision, chi_precision = request$asked,
    replicas = scan_rules$replicas[[if (rough) "rough" else "usual"]],
    max_events = scan_rules$budget * search$max_events
  )
  cheap <- c("chi_aim", "cheap_events", "largest_snapshot")
  replace(goal, cheap, scan_rules[cheap])
}
