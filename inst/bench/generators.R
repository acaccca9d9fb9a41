# The speed and memory of the power-law generator, beside igraph's on the same degrees.
#   Rscript generators.R [nodes] [nodes for igraph]
# Both default to 1e6, where igraph is slow. Growth and memory are taken at ten times `nodes`.
library(metastable)
peak_bytes <- source(system.file("bench/timing/memory.R", package = "metastable"))$value

sizes <- as.double(commandArgs(trailingOnly = TRUE))
n <- c(sizes, 1e6)[1]
n_igraph <- c(sizes[-1], n)[1]

seconds <- function(work, times = 1) {
  stats::median(replicate(times, system.time(work())[["elapsed"]]))
}

set.seed(1)
small <- seconds(function() net_power_law(n, 2.3), times = 5)
large <- seconds(function() net_power_law(10 * n, 2.3), times = 3)
peak <- peak_bytes() / 1e9

degrees <- node_table(net_power_law(n_igraph, 2.3))$degree
ours <- seconds(function() net_power_law(n_igraph, 2.3), times = 5)
theirs <- seconds(function() igraph::sample_degseq(degrees, method = "vl"))

print(right = FALSE, row.names = FALSE, data.frame(
  case = c(
    sprintf("speed over igraph's vl, %.0e nodes", n_igraph),
    sprintf("time of %.0e nodes over %.0e", 10 * n, n),
    sprintf("peak GB at %.0e nodes", 10 * n)
  ),
  measured = signif(c(theirs / ours, large / small, peak), 3),
  target = c("10 or more", "about 10", "under 1.5 at 1e7"),
  seconds = c(sprintf("%.3g / %.3g", c(theirs, large), c(ours, small)), "")
))
