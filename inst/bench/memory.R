# The peak memory of a whole R process that builds 1e7 nodes and simulates them under SQS.
if (!file.exists("/proc/self/status")) {
  message("Skipped: only Linux reports a process's peak memory.")
  quit()
}
library(metastable)
set.seed(1)
seconds <- system.time({
  net <- net_power_law(1e7, 2.3)
  result <- simulate_qs(net, 0.0057, threads = 2)
})[["elapsed"]]
kilobytes <- as.double(gsub("\\D", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)))
print(digits = 3, row.names = FALSE, data.frame(
  result[c("n_mean", "n_mean_se", "converged")],
  seconds = seconds, peak_gb = kilobytes * 1024 / 1e9, target = "< 1.5"
))
