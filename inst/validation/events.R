# Where nothing competes: the events that a converged answer takes, and the time of an event, beside
# another version of the package. METASTABLE_OTHER_LIBRARY names the library that holds it.
#   Rscript events.R [case ...]
# It takes about ten minutes, and needs the machine to itself.
other <- Sys.getenv("METASTABLE_OTHER_LIBRARY")
if (!dir.exists(other)) {
  message("Skipped: METASTABLE_OTHER_LIBRARY names no library.")
  quit()
}
options(width = 130)
source(system.file("validation", "tools", "checks.R", package = "metastable"))

# The two dearest cases ask for less than the default precision. Events scatter by a third between
# seeds.
cases <- tibble::tribble(
  ~case, ~network, ~lambda, ~precision, ~seeds, ~time,
  "small_regular", "net_regular(4000, 6)", 0.207, 0.01, 6, 5e4,
  "lattice", "net_lattice(c(32, 32))", 0.412, 0.01, 6, 5e4,
  "small_power_law", "net_power_law(1e4, 2.3)", 0.058, 0.01, 8, 2e4,
  "core", "net_power_law(1e6, 2.3)", 0.0125, 0.01, 4, 1000,
  "hubs", "net_power_law(1e6, 2.7)", 0.036, 0.01, 8, 1500,
  "one_hub", "net_regular(1e6, 4, hub = 1000)", 0.08, 0.01, 4, 6e4,
  "regular", "net_regular(1e6, 6)", 0.204, 0.03, 2, 2000,
  "large", "net_power_law(1e7, 2.3)", 0.0057, 0.03, 8, 500
)
if (length(commandArgs(TRUE)) > 0) cases <- cases[cases$case %in% commandArgs(TRUE), ]

# Runs in a fresh process, with whichever version comes first there.
measure <- function(case) {
  timing <- source(system.file("bench/timing/averaging.R", package = "metastable"))$value
  set.seed(1)
  net <- eval(str2lang(case$network), asNamespace("metastable"))
  lambda <- rep(case$lambda, case$seeds)
  runs <- suppressMessages(metastable::simulate_qs(net, lambda, precision = case$precision))
  timed <- replicate(3, {
    unlist(timing(net, case$lambda, "sqs", t_relax = 200, t_average = case$time))
  })
  c(
    events = mean(runs$events), converged = mean(runs$converged),
    ns = 1e9 * min(timed["seconds", ] / timed["events", ])
  )
}

measure_with <- function(libraries, case) {
  worker <- parallel::makePSOCKcluster(1)
  on.exit(parallel::stopCluster(worker))
  parallel::clusterCall(worker, eval, call(".libPaths", libraries))
  parallel::clusterCall(worker, measure, case)[[1]]
}

rows <- do.call(rbind, lapply(split(cases, seq_len(nrow(cases))), function(case) {
  ours <- measure_with(.libPaths(), case)
  theirs <- measure_with(c(other, .libPaths()), case)
  data.frame(
    case = case$case, t(ours), events_ratio = ours[["events"]] / theirs[["events"]],
    ns_ratio = ours[["ns"]] / theirs[["ns"]]
  )
}))
show("This version, and its ratios to the other", rows)
check("all converge", rows$converged == 1)
check("with at most 1.3 times the events", rows$events_ratio <= 1.3)
finish()
