# Answers the requests of a search for peaks with quasistationary runs.

# Returns `answer(requests, tick)`, or NULL if the network has no cycle. Its attribute `former`
# gives the requests behind the runs in a checkpoint that lists none, and `landmarks` are those of
# the network's parts.
qs_answers <- function(net, model, method, search, store, threads, frame, call) {
  # What the user has set overrides what the search would choose.
  given <- Filter(Negate(is.null), search[run_arguments])
  goal_for <- function(...) {
    rlang::inject(qs_goal(net, model, method, !!!utils::modifyList(list(...), given), call = call))
  }
  job <- new_job(net, model, goal_for(), store, threads, frame = frame, call = call)
  job$earlier <- new.env()
  if (!job$acyclic) {
    structure(\(requests, tick) answer_requests(job, requests, search, goal_for, tick),
      former = \() former_requests(job, search), landmarks = part_landmarks(job$parts)
    )
  }
}

# `densest` is the lowest mean-field threshold of a part, and up to `partless` none is followed.
part_landmarks <- function(parts) {
  densest <- attr(parts, "mu") / max(0, parts$eigenvalue)
  list(densest = densest, partless = if (any(parts$rival)) 0 else densest)
}

# The runs that `requests` ask for, as the policy takes them.
answer_requests <- function(job, requests, search, goal_for, tick) {
  kinds <- row_keys(requests, c("role", "asked", "t_relax", "t_average", "replicas", "mixed"))
  first <- which(!duplicated(kinds))
  goals <- lapply(first, \(i) request_goal(requests[i, ], job, search, goal_for))
  goals <- goals[match(kinds, unique(kinds))]
  tasks <- unlist(Map(new_tasks, list(job), requests$lambda, goals, requests$label), FALSE)
  results <- drive_tasks(job, tasks, tick)
  results <- share_controls(results, requests, goals[[1]], job$earlier)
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
# in those before it. `earlier` is an environment that keeps their `blocks` and `lambda`.
share_controls <- function(results, requests, goal, earlier) {
  able <- which(vapply(results, \(result) !is.null(result[["blocks"]]), NA))
  keys <- row_keys(requests, c("batch", "low", "high"))[able]
  for (pass in split(able, match(keys, keys))) {
    earlier$blocks <- c(lapply(results[pass], `[[`, "blocks"), earlier$blocks)
    earlier$lambda <- c(requests$lambda[pass], earlier$lambda)
    window <- window_of(requests[pass, ])
    place <- (log(earlier$lambda) - mean(window)) / diff(window)
    near <- abs(place) < 1
    if (sum(near) < peak_rules$runs) next
    blocks <- correct_runs(earlier$blocks[near], place[near], goal)[seq_along(pass)]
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
    scan_goal(request, job, search, goal_for)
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
      largest_snapshot = history_rules$largest_outbreak, controls = !is_temporal(job$net),
      one_of_many = TRUE, follows_parts = !request$mixed
    )
  )
  utils::modifyList(goal, c(own, lists_states = FALSE, cycle_bins = cycle_bins(job$net, job$model)))
}

scan_goal <- function(request, job, search, goal_for) {
  few <- !is.na(request$replicas) || (search$peak == "highest" && !any(job$parts$rival))
  goal_for(
    precision = scan_rules$precision, chi_precision = request$asked,
    replicas = scan_rules$replicas[[if (few) "few" else "usual"]],
    max_events = scan_rules$budget * search$max_events
  )
}
