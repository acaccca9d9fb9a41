# The speed of `choose_immunized()`, beside removing the centre of `eigen_modes()` in a loop.
# Usage, in the folder of the sources:
#   Rscript inst/bench/immunize.R [nodes = 1e6] [removed = 100] [exponents = 2.3,2.7,3.5] [loop = 5]
# The loop is timed on `loop` of the steps, evenly spread, and scaled to all of them.
library(metastable)

given <- commandArgs(trailingOnly = TRUE)
setting <- replace(c("1e6", "100", "2.3,2.7,3.5", "5"), seq_along(given), given)
n_nodes <- as.double(setting[1])
removed <- as.integer(setting[2])
exponents <- as.double(strsplit(setting[3], ",")[[1]])
steps <- ceiling(removed * (seq_len(as.integer(setting[4])) - 0.5) / as.integer(setting[4]))

rows <- lapply(exponents, function(gamma) {
  set.seed(1)
  net <- net_power_law(n_nodes, gamma)
  ours <- system.time(chosen <- choose_immunized(net, removed))[["elapsed"]]
  loop <- vapply(steps, function(step) {
    rest <- net_remove(net, chosen[seq_len(step), ])
    seconds <- system.time(mode <- eigen_modes(rest, tolerance = 1e-8))[["elapsed"]]
    c(seconds = seconds, difference = abs(mode$eigenvalue * chosen$lambda[step] - 1))
  }, double(2))
  theirs <- removed * mean(loop["seconds", ])
  data.frame(
    gamma = gamma, nodes = n_nodes, removed = removed, our_s = signif(ours, 2),
    loop_s = signif(theirs, 2), ratio = signif(theirs / ours, 2),
    difference = signif(max(loop["difference", ]), 2), converged = all(chosen$converged)
  )
})
print(do.call(rbind, rows), row.names = FALSE, width = 100)
