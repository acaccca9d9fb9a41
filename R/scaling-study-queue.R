# Hands tasks to the workers of a plan, and sees to it that a lost worker loses no task.

# A task that kills one worker after another, for want of memory say, must not kill them all.
task_attempts <- 2

# A scheduler that is busy fails to answer now and then, while its jobs run on. This many looks in a
# row span some minutes.
unanswered_looks <- 15

# The pause between two looks at a task is a `share` of its age, so that its end is noticed with a
# delay that is small beside its run. It lasts from `shortest` to `longest` seconds. Each look at a
# scheduler's job costs the whole cluster a few queries, so there `longest` grows by `per_task`
# seconds when many run.
look_rules <- list(
  direct = list(share = 0.1, shortest = 0.02, longest = 1, per_task = 0),
  scheduler = list(share = 0.5, shortest = 4, longest = 30, per_task = 2)
)

look_pause <- function(age, n_running, rules) {
  min(max(rules$share * age, rules$shortest), max(rules$longest, rules$per_task * n_running))
}

# `prepare(i)` returns the lazy future of task `i`. For each of `indices`, either `finish(i, value)`
# or `give_up(i, reason)` is called once.
run_queue <- function(indices, prepare, finish, give_up) {
  queue <- rlang::env(
    waiting = indices, running = list(), failed = integer(), retired = list(), launch_at = 0,
    workers = future::nbrOfWorkers(), rules = look_rules[[plan_access()]],
    prepare = prepare, finish = finish, give_up = give_up
  )
  on.exit({
    release_nodes(queue$retired)
    cancel_futures(lapply(queue$running, `[[`, "future"))
  })
  while (length(queue$waiting) + length(queue$running) > 0) {
    if (length(queue$retired) == queue$workers) {
      replace_workers(queue)
      next
    }
    busy <- length(queue$running) + length(queue$retired)
    launch_at <- if (length(queue$waiting) > 0 && busy < queue$workers) queue$launch_at else Inf
    look_at <- vapply(queue$running, `[[`, 0, "look_at")
    Sys.sleep(max(0, min(launch_at, look_at) - seconds_now()))
    if (launch_at <= min(look_at, Inf)) {
      launch_next(queue)
    } else {
      look_at_job(queue, queue$running[[which.min(look_at)]])
    }
  }
}

seconds_now <- function() proc.time()[["elapsed"]]

# The job counts as running before it is launched, so that Ctrl-C at any moment finds it. What
# future warns of here matters only if the launch fails: a scheduler's own words come that way.
launch_next <- function(queue) {
  job <- rlang::env(index = queue$waiting[1], unanswered = 0)
  queue$waiting <- queue$waiting[-1]
  queue$running <- c(queue$running, job)
  warned <- character()
  error <- rlang::catch_cnd(classes = "error", {
    job$future <- queue$prepare(job$index)
    withCallingHandlers(future::run(job$future), warning = function(warning) {
      warned <<- c(warned, conditionMessage(warning))
      tryInvokeRestart("muffleWarning")
    })
  })
  job$launched_at <- seconds_now()
  job$look_at <- job$launched_at + queue$rules$shortest
  if (!is.null(error)) {
    queue$launch_at <- job$look_at
    reason <- paste(c(warned, conditionMessage(error)), collapse = "\n")
    lose_job(queue, job, reason, launched = FALSE)
  }
}

look_at_job <- function(queue, job) {
  ended <- tryCatch(
    suppressWarnings(future::resolved(job$future) && !is.null(future::result(job$future))),
    error = identity
  )
  job$unanswered <- if (is.logical(ended)) 0 else job$unanswered + 1
  if (isTRUE(ended)) {
    collect_job(queue, job)
  } else if (inherits(ended, "FutureError")) {
    lose_job(queue, job, conditionMessage(ended))
  } else if (job$unanswered == unanswered_looks) {
    cancel_futures(list(job$future))
    lose_job(queue, job, conditionMessage(ended))
  } else {
    now <- seconds_now()
    job$look_at <- now + look_pause(now - job$launched_at, length(queue$running), queue$rules)
  }
}

# A failure of the checkpoint stops the study. Any other error that gets here is the worker's.
collect_job <- function(queue, job) {
  value <- tryCatch(future::value(job$future), error = identity)
  if (inherits(value, "error") && !inherits(value, "metastable_error_checkpoint")) {
    return(lose_job(queue, job, conditionMessage(value)))
  }
  remove_job(queue, job)
  if (inherits(value, "error")) stop(value)
  queue$finish(job$index, value)
}

remove_job <- function(queue, job) {
  queue$running <- Filter(\(other) !identical(other, job), queue$running)
}

# The second attempt comes last, so that the other tasks are done if it kills its worker too.
lose_job <- function(queue, job, reason, launched = TRUE) {
  remove_job(queue, job)
  queue$last_reason <- reason
  retired <- retire_worker(job$future)
  queue$retired <- c(queue$retired, retired)
  if (!launched && length(retired) > 0) {
    # The worker was dead already, which says nothing against the task.
    queue$waiting <- c(job$index, queue$waiting)
    return(invisible())
  }
  queue$failed <- c(queue$failed, job$index)
  if (sum(queue$failed == job$index) < task_attempts) {
    queue$waiting <- c(queue$waiting, job$index)
  } else {
    what <- if (launched) "Its worker failed" else "It could not be launched"
    queue$give_up(job$index, paste0(what, ", at the second attempt. ", reason))
  }
}

# Every restart but the first is paid for by a failed attempt, so that they come to an end.
replace_workers <- function(queue) {
  retired <- queue$retired
  queue$retired <- list()
  release_nodes(retired)
  paid_for <- !identical(queue$failed, queue$failed_at_restart)
  queue$failed_at_restart <- queue$failed
  if (!(paid_for && restart_workers(retired[[1]]$cluster))) {
    reason <- paste("No worker of the plan is left: set the plan anew.", queue$last_reason)
    for (index in queue$waiting) queue$give_up(index, reason)
    queue$waiting <- integer()
  }
}
