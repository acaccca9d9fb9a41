# The exact solvers against values found another way. Run with Rscript.
library(metastable)
options(width = 120)

compare <- function(case, measured, expected) {
  data.frame(case, measured, expected, relative_error = abs(measured / expected - 1))
}

# One weight differs in the 13th digit, so the shape is not recognised and the full generator runs.
disguise <- function(net) {
  edges <- edge_table(net)
  edges$weight <- c(1 + 1e-13, rep(1, nrow(edges) - 1))
  as_net(edges)
}

full_against_lumped <- function(case, net, lambda) {
  both <- lapply(list(disguise(net), net), exact_qs, lambda = lambda)
  columns <- c("n_mean", "chi", "lifespan")
  compare(paste(case, columns), unlist(both[[1]][columns]), unlist(both[[2]][columns]))
}

# The mean time to extinction of a birth-death chain from one infected, as a sum of products.
birth_death_log_lifetime <- function(n, pair_rate) {
  k <- seq_len(n - 1)
  terms <- c(0, cumsum(log(pair_rate * k * (n - k) / (k + 1))))
  max(terms) + log(sum(exp(terms - max(terms))))
}

complete <- net_annealed(net_regular(1e5, 4))
lambda <- c(0.2, 0.25, 0.5)
times <- c(1, 5)
stars <- list(disguise(net_star(14)), net_star(14))
courses <- lapply(stars, exact_trajectory, lambda = 0.5, times = times)

print(rbind(
  full_against_lumped("star of 20 nodes:", net_star(19), 0.4),
  full_against_lumped("complete graph of 20 nodes:", net_complete(20), 30),
  compare(
    paste("complete graph of 1e5 nodes: log lifetime at", lambda),
    exact_spread(complete, lambda)$log_lifetime,
    vapply(lambda * 4 / 1e5, birth_death_log_lifetime, 0, n = 1e5)
  ),
  compare(paste("star of 15: survival at", times), courses[[1]]$survival, courses[[2]]$survival)
), digits = 12, row.names = FALSE)

# Random tables against the tests' dense chain. This part runs from the root of the source tree.
helpers <- new.env(parent = asNamespace("metastable"))
for (name in c("directed", "generator", "tables")) {
  sys.source(paste0("tests/testthat/helper-", name, ".R"), helpers)
}

table_errors <- function(seed) {
  set.seed(seed)
  case <- helpers$random_table_case(if (seed %% 5 == 0) 260 else 130)
  unless_refused <- function(method) {
    tryCatch(helpers$qs_error(case, method), metastable_error_unsupported = \(error) NA)
  }
  starts <- sample(helpers$exact_starts(case), 2)
  c(
    vapply(c("sqs", "rbc", "hub", "self"), unless_refused, 0),
    spread = helpers$spread_error(case, starts[[1]]),
    trajectory = helpers$trajectory_error(case, starts[[2]], c(0.7, 300))
  )
}

errors <- sapply(1:500, table_errors)
print(data.frame(
  cases = rowSums(!is.na(errors)), worst_error = apply(errors, 1, max, na.rm = TRUE),
  worst_seed = apply(errors, 1, which.max)
))
