# The time to the susceptibility peak of net_power_law(1e5, 2.3), to 0.5% in lambda.
#
# The baseline runs a grid of 20 lambdas, relaxing for a third of its averaging time as Costa and
# Ferreira do, and the peak is that of the same cubic as ours, through the six points around it.
# Repeats of those points give its error, and the grid's time is scaled to 0.5% as 1 / error^2.
# Our times are whole calls. The first two have the baseline's task: the same range, the place only.
library(metastable)
if (!dir.exists(Sys.getenv("METASTABLE_SHARED"))) {
  message("Skipped: METASTABLE_SHARED names no folder of shared material.")
  quit()
}
prepare_baseline <- source(system.file("bench/timing/baseline.R", package = "metastable"))$value
options(cli.progress_show_after = Inf)
set.seed(1)
net <- net_power_law(1e5, 2.3)
range <- c(0.02, 0.035)

ours <- function(count, ...) {
  do.call(rbind, lapply(seq_len(count), function(i) {
    seconds <- system.time(peak <- susceptibility_peaks(net, precision = 0.005, ...))[["elapsed"]]
    data.frame(peak[which.max(peak$chi), c("lambda", "lambda_se")], seconds = seconds)
  }))
}
place_only <- function(...) ours(..., chi_precision = 0.2, peak = "highest")
search_all <- function() {
  list(
    "same range, 1 thread" = place_only(8, range, threads = 1),
    "same range, 2 threads" = place_only(8, range, threads = 2),
    "no range, 2 threads" = place_only(2, threads = 2),
    "no range, all peaks, chi to 2%, 2 threads" = ours(1, threads = 2)
  )
}
# The machine's speed wanders, so half of our searches come before the baseline and half after.
searches <- search_all()

baseline <- prepare_baseline(net)
grid <- seq(range[1], range[2], length.out = 20)
run_grid <- function(lambdas, seed) {
  do.call(rbind, lapply(lambdas, \(lambda) baseline("sqs", lambda, 600, 1800, seed)))
}
whole <- run_grid(grid, 1)
top <- grid[rank(abs(grid - mean(searches[[1]]$lambda))) <= 6]
repeats <- 12
chi <- sapply(seq_len(repeats), \(seed) run_grid(top, seed + 1)$chi)
place <- function(chi) {
  fine <- seq(min(top), max(top), length.out = 500)
  cubic <- stats::lm(chi ~ poly(x, 3), data.frame(x = top, chi = chi))
  fine[which.max(stats::predict(cubic, data.frame(x = fine)))]
}
resampled <- replicate(500, place(apply(chi, 1, \(runs) mean(sample(runs, replace = TRUE)))))
error <- stats::sd(resampled) / place(rowMeans(chi))
# Reading the file and leaving the start behind are paid once, however long the runs.
running <- sum(whole$seconds) * 4 / 3
needed <- sum(whole$elapsed) - running + repeats * running * (error / 0.005)^2

cat(sprintf(
  "Baseline: lambda = %.5f to %.2f%% with %.0f s of running, so %.0f s to 0.5%%.\n",
  place(rowMeans(chi)), 100 * error, repeats * running, needed
))
results <- do.call(rbind, lapply(Map(rbind, searches, search_all()), function(runs) {
  data.frame(
    lambda = mean(runs$lambda), error = mean(runs$lambda_se / runs$lambda),
    scatter = stats::sd(log(runs$lambda)), seconds = mean(runs$seconds),
    ratio = needed / mean(runs$seconds)
  )
}))
options(width = 120)
print(cbind(results, target = c(">= 30", ">= 30", "", "")), digits = 3)
