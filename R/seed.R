# A 64-bit seed for the core, in two halves, from R's generator: this is how `set.seed()` acts.
draw_seed <- function() floor(stats::runif(2) * 2^32)
