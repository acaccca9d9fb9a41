# Whether simulated curves H_n collapse, and whether the errors of H_1 cover its scatter.
#   Rscript hubs.R [repeats]
# Degree 6 with a hub of 50, at lambda = 0.175. Each repeat simulates the same networks afresh.
# There sum(H) is below the smallest size, so the curves collapse but hardly determine H_1.
library(metastable)
set.seed(1)
repeats <- as.double(c(commandArgs(trailingOnly = TRUE), 8)[1])

simulate <- function(n, hub = NULL) {
  net <- net_regular(n, 6, hub)
  simulate_qs(net, rep(0.175, repeats), t_relax = 1e5, t_average = 2e5, replicas = 4)
}
x <- rbind(simulate(1e4, 50), simulate(3e4, 50), simulate(1e5, 50), simulate(1e6, 50))
reference <- simulate(1e6)

show <- function(x) print(as.data.frame(x), digits = 3, row.names = FALSE)
lifespans <- matrix(c(x$lifespan, reference$lifespan), repeats)
show(list(
  n_nodes = c("1e4", "3e4", "1e5", "1e6", "no hub"), lifespan = colMeans(lifespans),
  se = apply(lifespans, 2, stats::sd) / sqrt(repeats), expected = c(9.3, NA, 8.26, 8.13, 8.12)
))

columns <- c("n_nodes", "h1", "h1_se", "h_sum", "h_sum_se", "misfit", "p_value", "determined")
cat("\nAll repeats together, from each size up:\n")
show(do.call(rbind, lapply(c(1e4, 3e4), function(from) {
  hub_decomposition(x[x$n_nodes >= from, ], reference)[1, columns]
})))

cat("\nEach repeat by itself:\n")
each <- do.call(rbind, lapply(seq_len(repeats), function(i) {
  suppressWarnings(hub_decomposition(x[i + repeats * 0:3, ], reference[i, ]))[1, columns]
}))
show(each)
cat("Scatter of H_1 over its stated error, expected 1 or less:", sep = " ", with(
  each, signif(stats::sd(h1, na.rm = TRUE) / sqrt(mean(h1_se^2, na.rm = TRUE)), 2)
), "\n")
