# Temporal networks: the threshold of 1e7 contacts among 1e5 nodes, the cost of an event, and the
# way from a real file to a figure. Each large case has its own process, for its peak of memory.
library(metastable)
options(cli.progress_show_after = Inf, width = 120)

# With no `steps`, each contact has a start and a length of its own. `lives` is the period over the
# time infected.
large_case <- function(steps, lives) {
  set.seed(1)
  draw <- function(n) sample.int(n, 1e7, replace = TRUE)
  rows <- data.frame(from = draw(1e5), to = draw(1e5))
  if (is.na(steps)) {
    rows$start <- stats::runif(1e7, 0, 1e4)
    rows$end <- rows$start + stats::rexp(1e7)
  } else {
    rows$time <- draw(steps)
  }
  seconds <- function(expr) system.time(expr)[["elapsed"]]
  making <- seconds(net <- suppressMessages(metastable::net_temporal(rows, if (!is.na(steps)) 1)))
  model <- metastable::model_sis(mu = lives / net$period)
  solving <- seconds(found <- metastable::epidemic_threshold(net, model = model))
  peak_bytes <- source(system.file("bench/timing/memory.R", package = "metastable"))$value
  data.frame(
    steps, lives, making, solving, gigabytes = peak_bytes() / 1e9,
    over_static = found$lambda[1] / found$lambda[2], converged = all(found$converged)
  )
}

cases <- data.frame(steps = c(100, 1e5, 1e3, NA), lives = c(50, 1e3, 1, 30))
print(do.call(rbind, Map(cases$steps, cases$lives, f = function(steps, lives) {
  worker <- parallel::makeCluster(1)
  on.exit(parallel::stopCluster(worker))
  parallel::clusterCall(worker, large_case, steps, lives)[[1]]
})), digits = 3)

file <- file.path(Sys.getenv("METASTABLE_SHARED"), "inputs", "real", "SFHH_tij.dat.gz")
if (!file.exists(file)) {
  message("Skipped the rest: METASTABLE_SHARED names no folder of shared material.")
  quit()
}
set.seed(1)
seconds <- system.time({
  contacts <- suppressMessages(net_temporal(file, step = 20))
  model <- model_sis(mu = 1 / 86400)
  peaks <- susceptibility_peaks(contacts, model = model)
  figure <- autoplot(peaks, reference = epidemic_threshold(contacts, model = model))
  ggplot2::ggsave(tempfile(fileext = ".png"), figure, width = 7, height = 4)
})[["elapsed"]]
cat(sprintf("From the conference's file to a figure of its thresholds: %.1f s.\n", seconds))

time_averaging <- source(system.file("bench/timing/averaging.R", package = "metastable"))$value
ratios <- replicate(5, {
  costs <- vapply(list(contacts, net_aggregate(contacts)), function(net) {
    run <- time_averaging(net, 2e-4, "sqs", t_relax = 1e7, t_average = 2e9, model = model)
    run$seconds / run$events
  }, 0)
  costs[1] / costs[2]
})
cat(sprintf("An event costs %.1f times one on the static network.\n", stats::median(ratios)))
