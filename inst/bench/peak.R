# The time to the susceptibility peak of net_power_law(1e5, 2.3), to 0.5% in lambda.
#
# The baseline runs a grid of 20 lambdas, relaxing for a third of its averaging time as Costa and
# Ferreira do, and the peak is that of the same cubic as ours, through the grid's top quarter. The
# scatter over independent grids gives its error, and its time is scaled to 0.5% as 1 / error^2.
# Our times are whole calls. The grid's range is given to one search, and not to the other.
library(metastable)
if (!dir.exists(Sys.getenv("METASTABLE_SHARED"))) {
  message("Skipped: METASTABLE_SHARED names no folder of shared material.")
  quit()
}
prepare_baseline <- source(system.file("bench/timing/baseline.R", package = "metastable"))$value
set.seed(1)
net <- net_power_law(1e5, 2.3)
range <- c(0.02, 0.035)

ours <- function(range, threads) {
  do.call(rbind, lapply(1:5, function(i) {
    seconds <- system.time(peak <- susceptibility_peaks(net, range,
      precision = 0.005, chi_precision = 1, peak = "highest", threads = threads
    ))[["elapsed"]]
    data.frame(peak[c("lambda", "lambda_se")], seconds = seconds)
  }))
}
searches <- list(
  "same range, 1 thread" = ours(range, 1), "same range, 2 threads" = ours(range, 2),
  "no range, 2 threads" = ours(NULL, 2)
)

baseline <- prepare_baseline(net)
grid <- seq(range[1], range[2], length.out = 20)
grids <- lapply(1:6, function(seed) {
  do.call(rbind, lapply(grid, \(lambda) baseline("sqs", lambda, 400, 1200, seed)))
})
chi <- sapply(grids, `[[`, "chi")
top <- rank(-rowMeans(chi)) <= max(5, sum(rowMeans(chi) > 0.75 * max(rowMeans(chi))))
place <- function(chi) {
  cubic <- stats::lm(y ~ poly(x, 3), data.frame(x = grid[top], y = chi[top]))
  fine <- seq(min(grid[top]), max(grid[top]), length.out = 1000)
  fine[which.max(stats::predict(cubic, data.frame(x = fine)))]
}
left_out <- vapply(1:6, function(i) place(rowMeans(chi[, -i])), 0)
error <- stats::sd(left_out) * 5 / sqrt(6) / place(rowMeans(chi))
# Reading the file and leaving the start behind would be paid once, not once for each grid.
averaging <- sum(sapply(grids, `[[`, "seconds"))
set_up <- sum(grids[[1]]$elapsed - grids[[1]]$seconds * 4 / 3)
needed <- set_up + averaging * 4 / 3 * (error / 0.005)^2

cat(sprintf(
  "Baseline: lambda = %.5f to %.2f%% from %.0f s of averaging, so %.0f s to 0.5%%.\n",
  place(rowMeans(chi)), 100 * error, averaging, needed
))
results <- do.call(rbind, lapply(searches, function(runs) {
  data.frame(
    lambda = mean(runs$lambda), error = mean(runs$lambda_se / runs$lambda),
    seconds = mean(runs$seconds), ratio = needed / mean(runs$seconds), target = ">= 30"
  )
}))
print(results, digits = 3)
