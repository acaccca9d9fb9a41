# What each option of the engine costs, as the ratio of two times per event.
library(metastable)
time_averaging <- source(system.file("bench/timing/averaging.R", package = "metastable"))$value
compare <- source(system.file("bench/timing/compare.R", package = "metastable"))$value
set.seed(1)

run <- function(net, lambda, method = "rat", t_average = 1e4, ...) {
  function() time_averaging(net, lambda, method, t_relax = 500, t_average = t_average, ...)
}

with_weights <- function(net, spread) {
  edges <- edge_table(net)
  weight <- stats::rlnorm(nrow(edges), sdlog = spread)
  as_net(data.frame(as.integer(edges$from), as.integer(edges$to), weight = weight / mean(weight)))
}

# Both ways along every edge, so that the epidemic is the same. With a `tail`, the core also feeds a
# dead end, and is followed as a part.
with_direction <- function(net, tail = FALSE) {
  ends <- lapply(edge_table(net)[1:2], as.integer)
  from <- c(ends$from, ends$to, if (tail) 1)
  to <- c(ends$to, ends$from, if (tail) max(ends$to) + 1)
  suppressMessages(as_net(data.frame(from, to), directed = TRUE))
}

core <- net_power_law(1e6, 2.3)
plain <- run(core, 0.0127)
results <- rbind(
  compare("SQS to RAT", "<= 1.2", run(core, 0.0127, "sqs"), plain),
  compare(
    "one thread to two", ">= 1.8", run(core, 0.0127, t_average = 5e3, replicas = 8),
    run(core, 0.0127, t_average = 5e3, replicas = 8, threads = 2)
  ),
  compare("activity to none", "<= 1.5", run(core, 0.0127, activity = TRUE), plain),
  compare("directed to undirected", "<= 1.1", run(with_direction(core), 0.0127), plain),
  compare("the same, with a dead end", "<= 1.1", run(with_direction(core, TRUE), 0.0127), plain),
  compare("weighted to unweighted", "<= 2", run(with_weights(core, 0.5), 0.0127), plain),
  compare(
    "weights over 5 decades to unweighted", "<= 2", run(with_weights(core, 2), 0.0127), plain
  ),
  compare(
    "star of 1e5 leaves to 1e3", "about 1", run(net_star(1e5), 0.02, t_average = 3e3),
    run(net_star(1e3), 0.2, t_average = 3e4)
  ),
  compare("1e7 nodes to 1e6", "<= 1.5", run(net_power_law(1e7, 2.3), 0.0057, "rat", 3e3), plain)
)
options(width = 120)
print(results, digits = 3, row.names = FALSE)
