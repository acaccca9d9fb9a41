# The peak memory of a whole R process that builds a power law of 1e7 nodes and simulates it under
# SQS, without and with weights. Each case has a process of its own.
library(metastable)
case <- commandArgs(trailingOnly = TRUE)
if (length(case) == 0) {
  script <- shQuote(system.file("bench", "memory.R", package = "metastable"))
  rscript <- file.path(R.home("bin"), "Rscript")
  quit(status = max(vapply(c("plain", "weighted"), \(case) system2(rscript, c(script, case)), 0L)))
}
peak_bytes <- source(system.file("bench/timing/memory.R", package = "metastable"))$value
options(cli.progress_show_after = Inf)
set.seed(1)
weighted <- case == "weighted"
seconds <- system.time({
  net <- net_power_law(1e7, 2.3)
  # Set in place, since a table of the edges would take more memory than the simulation.
  if (weighted) net$weight <- stats::rlnorm(length(net$from), -0.125, 0.5)
  result <- simulate_qs(net, 0.0057, precision = 0.03, threads = 2)
})[["elapsed"]]
print(digits = 3, row.names = FALSE, data.frame(
  case, result[c("n_mean", "n_mean_se", "converged")],
  seconds = seconds, peak_gb = peak_bytes() / 1e9, target = if (weighted) "" else "< 1.5",
  bytes_an_edge = peak_bytes() / length(net$from)
))
