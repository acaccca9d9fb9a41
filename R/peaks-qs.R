# Answers the requests of a search for peaks with quasistationary runs.

# NULL if the network has no cycle.
qs_runner <- function(net, model, scales, method, search, store, threads, frame, call) {
  # What the user has set overrides what the search would choose.
  given <- Filter(Negate(is.null), search[run_arguments])
  goal_for <- function(...) {
    rlang::inject(qs_goal(net, model, method, !!!utils::modifyList(list(...), given), call = call))
  }
  job <- new_job(net, model, goal_for(), store, threads,
    scales = scales, frame = frame, call = call
  )
  if (job$acyclic) {
    return(NULL)
  }
  glances <- can_glance(net, model, search)
  search$landmarks <- c(search$landmarks, glances = glances, part_landmarks(job$parts))
  top_runs <- new.env()
  list(
    answer = \(requests, tick) answer_requests(job, requests, search, goal_for, top_runs, tick),
    former = \() former_requests(job, search), landmarks = search$landmarks
  )
}

# The runs that `requests` ask for, as the policy takes them.
answer_requests <- function(job, requests, search, goal_for, top_runs, tick) {
  kinds <- row_keys(requests, c("role", "asked", "t_relax", "t_average", "replicas", "mixed"))
  first <- which(!duplicated(kinds))
  goals <- lapply(first, \(i) request_goal(requests[i, ], job, search, goal_for))
  goals <- goals[match(kinds, unique(kinds))]
  tasks <- unlist(Map(new_tasks, list(job), requests$lambda, goals, requests$label), FALSE)
  results <- drive_tasks(job, tasks, tick)
  results <- share_controls(results, requests, goals[[1]], top_runs)
  planned <- vapply(goals, `[[`, 0, "replicas")
  replicas <- ifelse(is.na(requests$replicas), planned, requests$replicas)
  rows <- qs_rows(job, requests$lambda, goals[[1]], results, replicas)
  list2DF(c(
    Filter(Negate(is.list), as.list(rows)), requests[c("role", "asked", "low", "high", "batch")],
    list(
      parts = lapply(results, `[[`, "parts"), chi_doubt = result_field(results, "doubt", 2),
      bias = pmax(result_field(results, "bias"), 0, na.rm = TRUE),
      squared_sum = result_field(results, "participation", 1),
      sum_of_squares = result_field(results, "participation", 2)
    )
  ))
}

# Runs across a peak take the slopes of their control variates from the others in their pass, and
# in those before it. `top_runs` is an environment with the `blocks` and `lambda` of all so far.
share_controls <- function(results, requests, goal, top_runs) {
  able <- which(vapply(results, \(result) !is.null(result[["blocks"]]), NA))
  keys <- row_keys(requests, c("batch", "low", "high"))[able]
  for (pass in split(able, match(keys, keys))) {
    top_runs$blocks <- c(lapply(results[pass], `[[`, "blocks"), top_runs$blocks)
    top_runs$lambda <- c(requests$lambda[pass], top_runs$lambda)
    window <- window_of(requests[pass, ])
    place <- (log(top_runs$lambda) - mean(window)) / diff(window)
    near <- abs(place) < 1
    if (sum(near) < peak_rules$runs) next
    blocks <- correct_runs(top_runs$blocks[near], place[near], goal)[seq_along(pass)]
    if (!is.null(blocks)) results[pass] <- Map(corrected_result, results[pass], blocks)
  }
  results
}

corrected_result <- function(result, blocks) {
  plain <- vapply(result[observables], `[`, 0, 1)
  estimates <- corrected_estimates(blocks, plain, 2 * nrow(blocks$sums))
  replace(result, observables, Map(c, estimates$value, sqrt(estimates$se^2 + result$doubt^2)))
}

request_goal <- function(request, job, search, goal_for) {
  goal <- if (request$role == "scan") {
    goal_for(
      precision = scan_rules$precision, chi_precision = request$asked,
      replicas = if (is.na(request$replicas)) usual_replicas(search) else request$replicas,
      max_events = scan_rules$budget * search$max_events
    )
  } else {
    goal_for(
      replicas = 1, t_relax = request$t_relax, t_average = request$t_average,
      precision = peak_rules$run_precision, chi_precision = peak_rules$run_chi_precision
    )
  }
  own <- switch(request$role,
    scan = scan_rules[c("chi_aim", "cheap_events", "largest_snapshot")],
    glance = list(follows_parts = FALSE),
    top = list(
      largest_snapshot = history_rules$largest_outbreak, controls = TRUE, one_of_many = TRUE,
      follows_parts = !request$mixed
    )
  )
  utils::modifyList(goal, c(own, lists_states = FALSE, cycle_bins = cycle_bins(job$net, job$model)))
}
