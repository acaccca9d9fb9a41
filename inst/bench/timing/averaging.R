# Times the averaging of one simulation, without its set-up and relaxation, by stepping through the
# rounds that `simulate_qs()` runs. `...` are its arguments.
function(net, lambda, method, ..., model = "sis", replicas = 1, threads = 1) {
  inner <- asNamespace("metastable")
  model <- inner$check_model(model)
  settings <- inner$qs_settings(net, model, method, replicas = replicas, ...)
  job <- list(net = net, engine = inner$local_engine(net, model))
  run <- inner$start_run(job, lambda, settings, inner$draw_seed())
  on.exit(inner$core_qs_release(run), add = TRUE)
  state <- list(done = FALSE, averaging = FALSE)
  while (!state$averaging) state <- inner$core_qs_round(list(run), threads)
  before <- state$events
  start <- Sys.time()
  while (!state$done) state <- inner$core_qs_round(list(run), threads)
  data.frame(
    seconds = as.double(Sys.time() - start, units = "secs"), events = state$events - before,
    n_mean = inner$core_qs_result(run)$n_mean[1]
  )
}
