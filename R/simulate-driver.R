# Drives runs: asks the policy for a plan, has the sampler run it, and keeps the checkpoint.
#
# A task has the `lambda`, `seed` and `goal` of one run. A job has what all runs of a call share:
#   net, model, parts, engine, store, threads, call, directed, acyclic
#   sources          the nodes from which the activity arises, or NULL if they may be any
#   seeded           the model, with the seeds of the start
#   lull, guess      `longest_lull()` and `threshold_guess()`
#   bounds           on the flux of absorption; see `lone_rates()` and `unfollowed_flux()`
#   policy, result   the functions `policy(record, goal)` and `result(run, job)`

new_job <- function(net, model, goal, store, threads, extra_bytes = 0, policy = next_plan,
                    result = run_result, scales = epidemic_scales(net, model),
                    frame = parent.frame(), call = frame) {
  rule <- restart_rules[[goal$method]]
  given <- if (length(goal$starts) == 1) start_sources(goal$starts[[1]], model)
  sources <- if (all(length(given) > 0, !rule$spontaneous)) c(given, if (rule$at_hub) goal$hub)
  seeded <- model
  seeded$seeds <- infected_start_stages(goal$starts[[1]], model)
  like <- scales$like
  check_rule_fits(like$net, goal$method, call)
  parts <- find_parts(like, seeded, rule, sources, call)
  acyclic <- rule$history && isTRUE(attr(parts, "acyclic"))
  if (acyclic) report_acyclic(goal, call)
  moves_on <- rule$history && !acyclic
  lone <- if (rule$history && is.na(goal$recovery)) lone_rates(seeded, attr(parts, "reachable"))
  list(
    net = net, model = model, parts = parts, store = store, threads = threads, call = call,
    engine = local_engine(net, model, extra_bytes, frame, call), policy = policy, result = result,
    acyclic = acyclic, directed = has_direction(like$net), sources = sources, seeded = seeded,
    lull = scales$lull,
    guess = if (all(moves_on, largest_degree(like$net) > 0)) threshold_guess(like),
    bounds = list(
      lone_rates = if (rule$exact) lone,
      unfollowed = if (moves_on) unfollowed_flux(like$net, seeded, lone[["any"]])
    )
  )
}

# `label` tells apart the runs of one call that share a lambda and differ in their goal.
new_tasks <- function(job, lambda, goal, label = "") {
  repeats <- stats::ave(lambda, match(lambda, lambda), FUN = seq_along)
  Map(function(lambda, number) {
    list(lambda = lambda, seed = derive_seed(job$store$seed, label, lambda, number), goal = goal)
  }, lambda, repeats)
}

# Returns each task's result. `tick(done)` hears of the progress.
drive_tasks <- function(job, tasks, tick = function(done) NULL) {
  results <- vector("list", length(tasks))
  runs <- list()
  on.exit(for (run in runs) core_sampler_release(run$sampler))
  started <- 0
  saved_at <- Sys.time()

  while (started < length(tasks) || length(runs) > 0) {
    next_task <- if (started < length(tasks)) tasks[[started + 1]]
    if (!is.null(next_task) && length(runs) < runs_held(job$threads, next_task$goal$replicas)) {
      started <- started + 1
      saved <- read_record(job$store, task_key(next_task$seed))
      results[started] <- list(saved$result)
      if (is.null(saved$result)) runs <- c(runs, list(start_run(job, next_task, saved, started)))
      next
    }
    runs <- advance_runs(runs, job)
    done <- vapply(runs, \(run) !is.null(run$plan$verdict), NA)
    for (run in runs[done]) {
      results[[run$index]] <- call_core(job$result(run, job), job$call)
      write_record(job$store, run$key, list(result = results[[run$index]]))
      core_sampler_release(run$sampler)
    }
    runs <- runs[!done]
    saved_at <- save_runs(job$store, runs, saved_at)
    tick(started - length(runs))
  }
  results
}

# Runs a round of those that are in a stage, while this thread plans for those that have `ended`
# one. If all have, it first plans for half, so that from then on the halves take turns.
advance_runs <- function(runs, job) {
  ended <- vapply(runs, \(run) isTRUE(run$ended), NA)
  plan <- function(which) runs[which] <<- lapply(runs[which], end_stage, job = job)
  if (all(ended)) {
    plan(seq_len(ceiling(length(runs) / 2)))
    return(runs)
  }
  failure <- NULL
  meanwhile <- function() failure <<- rlang::catch_cnd(plan(ended), "error")
  samplers <- lapply(runs[!ended], `[[`, "sampler")
  now <- call_core(core_sampler_round(samplers, job$threads, meanwhile), job$call)
  if (!is.null(failure)) stop(failure)
  runs[!ended] <- Map(\(run, ended) replace(run, "ended", ended), runs[!ended], now)
  runs
}

# Enough runs at once for their replicas to keep the threads busy, and no more: each holds memory.
runs_held <- function(threads, replicas) ceiling(4 * threads / replicas)

# `saved` is NULL, or what a checkpoint holds of the run: in format 3 its `parts`, `record`, `plan`
# and `replicas`, and in the formats before one `state`.
start_run <- function(job, task, saved = NULL, index = 1) {
  goal <- run_goal(job, task, saved$parts)
  run <- list(
    index = index, key = task_key(task$seed), lambda = task$lambda, goal = goal,
    record = saved$record %||% new_record(length(goal$parts$size)), plan = saved$plan,
    sampler = call_core(
      core_sampler(job$engine, task$lambda, goal, goal$parts, task$seed), job$call
    )
  )
  if (!is.null(saved$replicas)) {
    call_core(core_sampler_load(run$sampler, saved$replicas), job$call)
    return(hand_out_plan(run, job, resume = TRUE))
  }
  if (!is.null(saved$state)) {
    past <- call_core(core_sampler_migrate(run$sampler, saved$state), job$call)
    run$record$t_relax <- min(past$time, goal$t_relax)
    run$record$events[["relaxing"]] <- min(past$events, goal$budget[["relaxing"]] / 2)
  }
  run$plan <- job$policy(run$record, goal)
  hand_out_plan(run, job)
}

# The goal of a task, with what its job knows of the network. `parts` are those of a checkpoint.
run_goal <- function(job, task, parts) {
  goal <- task$goal
  goal$parts <- parts %||% parts_at(job$parts, task$lambda)
  if (!goal$follows_parts) goal$parts <- pick_rows(goal$parts, integer())
  goal[c("directed", "lull")] <- job[c("directed", "lull")]
  goal$reachable <- as.double(attr(job$parts, "reachable"))
  if (job$directed || job$net$kind == "annealed") {
    goal$starts <- lapply(goal$starts, start_within, goal$reachable, job$model)
  }
  if (task$lambda > 0) goal[names(job$bounds)] <- job$bounds
  if (!is.null(job$guess)) goal$first_excess <- task$lambda / job$guess
  if (job$acyclic || (task$lambda == 0 && goal$has_history)) {
    nodes <- if (task$lambda > 0) goal$reachable else job$sources
    goal <- lone_node_goal(goal, job$seeded, nodes)
  }
  goal
}

end_stage <- function(run, job) {
  report <- if (run$plan$kind == "splitting") core_splitting_sums else core_sampler_sums
  run$record <- add_stage(run$record, run$plan, report(run$sampler, run$plan$replicas))
  run$plan <- job$policy(run$record, run$goal)
  run$ended <- FALSE
  if (is.null(run$plan$verdict)) hand_out_plan(run, job) else run
}

hand_out_plan <- function(run, job, resume = FALSE) {
  if (isTRUE(run$plan$history$bytes > run$goal$memory_limit)) {
    refuse("The history would outgrow the memory limit. Lower {.arg history_size}.", "limit",
      call = job$call
    )
  }
  if (run$plan$kind == "splitting" && is.null(run$scores)) {
    run$scores <- node_scores(job$net, run$lambda, job$model, job$threads, job$call)
  }
  call_core(core_sampler_plan(run$sampler, run$plan, run$scores %||% list(), resume), job$call)
  run
}

# Saves the running tasks if it is time to. Returns when they were last saved.
save_runs <- function(store, runs, saved_at) {
  seconds <- getOption("metastable.checkpoint_seconds", 30)
  seconds <- check_number(seconds,
    min = 0, arg = "options(metastable.checkpoint_seconds)", call = store$call
  )
  if (is.null(store$folder) || difftime(Sys.time(), saved_at, units = "secs") < seconds) {
    return(saved_at)
  }
  for (run in runs) {
    write_record(store, run$key, list(
      parts = run$goal$parts, record = run$record, plan = run$plan,
      replicas = core_sampler_save(run$sampler)
    ))
  }
  Sys.time()
}
