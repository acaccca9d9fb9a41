# The memory and the cost per event of an implicit network, beside a stored one.
#   Rscript implicit.R [implicit nodes] [stored nodes] [time for each replica]
# The defaults are 1e9, 1e7 and 2e5. Both run SQS at lambda = 0.191 with a hub of 100, on one
# thread, in 8 replicas that each fill a history of 1e5 configurations.
library(metastable)
peak_bytes <- source(system.file("bench/timing/memory.R", package = "metastable"))$value

given <- as.double(commandArgs(trailingOnly = TRUE))
settings <- replace(c(implicit = 1e9, stored = 1e7, time = 2e5), seq_along(given), given)

# A run of no length takes the time of preparing the network, which is no cost of events. Runs this
# short need not converge.
nanoseconds_per_event <- function(net, initial = NULL) {
  run <- function(time) {
    seconds <- system.time(result <- suppressWarnings(
      simulate_qs(net, 0.191,
        t_relax = time / 4, t_average = time, history_size = 1e5, save_interval = time / 2e5,
        initial = initial, threads = 1
      ),
      classes = "metastable_warning_unconverged"
    ))[["elapsed"]]
    c(seconds, result$events)
  }
  force(net)
  cost <- run(settings[["time"]]) - run(1)
  1e9 * cost[1] / cost[2]
}

options(cli.progress_show_after = Inf)
set.seed(1)
implicit <- nanoseconds_per_event(net_regular(settings[["implicit"]], 6, 100, implicit = TRUE))
peak <- peak_bytes() / 1e6
# From all nodes, a stored network would spend its events on the fall to a small outbreak.
stored <- nanoseconds_per_event(net_regular(settings[["stored"]], 6, 100), "hub")

print(right = FALSE, row.names = FALSE, data.frame(
  case = c(
    sprintf("peak MB at %.0e implicit nodes", settings[["implicit"]]),
    sprintf("cost per event over %.0e stored nodes", settings[["stored"]])
  ),
  measured = signif(c(peak, implicit / stored), 3),
  target = c("under 500", "2 or less at 1e7"),
  nanoseconds = c("", sprintf("%.3g / %.3g", implicit, stored))
))
