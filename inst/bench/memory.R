# The peak memory of a whole R process that builds 1e7 nodes and simulates them under SQS.
library(metastable)
peak_bytes <- source(system.file("bench/timing/memory.R", package = "metastable"))$value
options(cli.progress_show_after = Inf)
set.seed(1)
seconds <- system.time({
  net <- net_power_law(1e7, 2.3)
  result <- simulate_qs(net, 0.0057, precision = 0.03, threads = 2)
})[["elapsed"]]
print(digits = 3, row.names = FALSE, data.frame(
  result[c("n_mean", "n_mean_se", "converged")],
  seconds = seconds, peak_gb = peak_bytes() / 1e9, target = "< 1.5"
))
