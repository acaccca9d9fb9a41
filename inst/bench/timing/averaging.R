# Times the averaging of one simulation, without its set-up and relaxation, by stepping through the
# rounds that `simulate_qs()` runs. `...` are its arguments.
function(net, lambda, method, ..., model = "sis", replicas = 1, threads = 1) {
  inner <- asNamespace("metastable")
  model <- inner$check_model(model, net)
  goal <- inner$qs_goal(net, model, method, replicas = replicas, ...)
  job <- inner$new_job(net, model, goal, list(seed = inner$draw_seed()), threads)
  run <- inner$start_run(job, inner$new_tasks(job, lambda, goal)[[1]])
  on.exit(inner$core_sampler_release(run$sampler), add = TRUE)
  seconds <- events <- 0
  while (is.null(run$plan$verdict)) {
    averaging <- run$plan$kind == "averaging"
    before <- sum(run$record$events)
    start <- Sys.time()
    while (!inner$core_sampler_round(list(run$sampler), threads, list)) next
    seconds <- seconds + averaging * as.double(Sys.time() - start, units = "secs")
    run <- inner$end_stage(run, job)
    events <- events + averaging * (sum(run$record$events) - before)
  }
  data.frame(seconds = seconds, events = events, n_mean = run$plan$review$value[["n_mean"]])
}
