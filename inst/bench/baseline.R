# The engine beside the plain Gillespie program of the shared material: the same network, RAT, one
# thread, and simulated time per second of averaging. Arguments, if any, name the cases to run.
library(metastable)
time_averaging <- source(system.file("bench/timing/averaging.R", package = "metastable"))$value
prepare_baseline <- source(system.file("bench/timing/baseline.R", package = "metastable"))$value
shared <- Sys.getenv("METASTABLE_SHARED")
if (!dir.exists(shared)) {
  message("Skipped: METASTABLE_SHARED names no folder of shared material.")
  quit()
}
cases <- utils::read.csv(file.path(shared, "baseline", "cases.csv"))
if (length(commandArgs(TRUE)) > 0) cases <- cases[cases$case %in% commandArgs(TRUE), ]

compare <- function(case) {
  set.seed(1)
  net <- eval(str2lang(case$network))
  baseline <- prepare_baseline(net)
  ours <- function() {
    time_averaging(net, case$lambda, "rat", t_relax = case$t_relax, t_average = case$t_average)
  }
  # The machine's speed wanders, so our runs stand on both sides of the baseline's far longer one,
  # and all is done three times. `low` and `high` are the ratios of the worst and best round.
  rounds <- do.call(rbind, lapply(1:3, function(seed) {
    runs <- rbind(ours(), ours())
    plain <- baseline("rat", case$lambda, case$t_relax, case$t_average, seed)
    data.frame(as.list(colMeans(rbind(runs, ours(), ours()))), plain = plain)
  }))
  ratios <- rounds$plain.seconds / rounds$seconds
  sums <- as.list(colSums(rounds))
  data.frame(
    case = case$case, n_mean = mean(rounds$n_mean), plain_n_mean = mean(rounds$plain.n_mean),
    ns_per_event = 1e9 * sums$seconds / sums$events,
    plain_ns = 1e9 * sums$plain.seconds / sums$plain.events,
    ratio = sums$plain.seconds / sums$seconds, low = min(ratios), high = max(ratios),
    tuned_ratio = case$tuned_ratio
  )
}

options(width = 120)
results <- do.call(rbind, lapply(seq_len(nrow(cases)), function(i) compare(cases[i, ])))
print(results, digits = 3, row.names = FALSE)
