# The quasistationary law of a chain with several strong components.
#
# Each component dies out at its own rate theta = mu p1, whatever it feeds. Given survival, what is
# left is the one with the least theta and all that it feeds. If k such components feed each other
# in a row, survival decays as t^(k - 1) exp(-theta t), and the last of the longest row is left.

# `laws` are those of the `parts`, each alone. The odds of p1 tell them apart where p1 rounds to 1.
longest_lived_law <- function(laws, chain, parts, call) {
  log_odds <- vapply(laws, function(law) law$log_p[2] - log_total(law$log_p[-2]), 0)
  tied <- log_odds <= min(log_odds) + exact_tie
  if (length(chain_parts(chain, "weak")) == length(parts)) {
    return(mix_laws(laws, log(tied)))
  }
  reach <- chain_reach(chain)
  first <- vapply(parts, `[`, 0L, 1)
  depth <- row_lengths(reach[first, first], tied)
  last <- which(depth == max(depth))
  fed <- lapply(last, \(i) fed_law(laws[[i]], chain, parts[[i]], call))
  alike <- vapply(fed, \(law) isTRUE(all.equal(law$log_p, fed[[1]]$log_p, 1e-10)), NA)
  log_weight <- if (length(last) == 1 || (all(alike) && !chain$by_node)) {
    double(length(last))
  } else {
    unlist(Map(function(i, law) {
      feeding <- sub_chain(chain, which(reach[, first[i]]))
      alive <- law$activity[first[i]] / laws[[i]]$activity[first[i]]
      log_survival_factor(feeding, chain$model$mu * exp(law$log_p[2]), depth[i], call) - log(alive)
    }, last, fed))
  }
  law <- mix_laws(fed, replace(log_weight, anyNA(log_weight), 0))
  law$converged <- law$converged && !anyNA(log_weight) && all(vapply(laws, `[[`, NA, "converged"))
  law
}

exact_tie <- 1e-8 # in the logarithm of the odds: the solver's own accuracy

# For each of the `tied` components, the most of them that lie on a path which ends with it.
row_lengths <- function(reach, tied) {
  depth <- double(length(tied))
  for (i in intersect(order(colSums(reach)), which(tied))) depth[i] <- 1 + max(depth[reach[, i]])
  depth
}

# The law of `cells` and all that they feed, which must die out as fast as they do `alone`.
fed_law <- function(alone, chain, cells, call) {
  fed <- cells_fed_by(chain, cells)
  if (length(fed) == length(cells)) {
    return(alone)
  }
  law <- solve_on_cells(chain, fed, "sqs", chain_starts(chain, list(kind = "random")), call)
  law$converged <- law$converged && abs(law$log_p[2] - alone$log_p[2]) < exact_tie
  law
}

# From the all-infected start, survival times exp(theta t) tends to a polynomial with `depth` terms.
# Differences at equal steps give its leading factor; the result is NA unless two lengths of step
# agree on it.
log_survival_factor <- function(chain, theta, depth, call) {
  start <- chain_starts(chain, list(kind = "all"))
  before <- NA
  for (step in 1.5^(3:25) / chain$model$mu) {
    times <- step * seq_len(depth)
    if (theta * max(times) > 600) break
    survival <- call_core(core_exact_course(chain, start, times), call)$survival
    terms <- survival * exp(theta * times)
    factor <- if (depth == 1) terms else diff(terms, differences = depth - 1) / step^(depth - 1)
    if (isTRUE(abs(factor / before - 1) < exact_tie)) {
      return(log(factor))
    }
    before <- factor
  }
  NA_real_
}
