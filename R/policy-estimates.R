# Estimates, their statistical errors and tests of stationarity, from the blocks of all replicas.
# A row of `sums` has the `moment_names` with the weighted part off, and then those with it on.

off_columns <- 1:6
on_columns <- 7:12
observables <- c("n_mean", "chi", "moment_ratio", "p1", "flux")

# From the means of n, of its square and of n == 1, and the rate of absorption.
observables_from <- function(n, n_squared, at_one, flux) {
  chi <- pmax.int(n_squared - n^2, 0) / n
  cbind(n_mean = n, chi = chi, moment_ratio = 1 + chi / n, p1 = at_one, flux = flux)
}

# The observables for each row. `weigh(sums)` gives the weight of the state "on", if there is one.
observe <- function(sums, weigh = NULL) {
  means <- sums[, 2:5, drop = FALSE] / sums[, 1]
  if (!is.null(weigh)) {
    share <- weigh(sums)
    means[share == 1, ] <- 0
    on <- sums[, 8:11, drop = FALSE] / sums[, 7]
    on[share == 0, ] <- 0
    means <- (1 - share) * means + share * on
  }
  observables_from(means[, 1], means[, 2], means[, 3], means[, 4])
}

# An error taken from few groups is itself uncertain. This is the standard deviation of Student's t,
# by which it is widened so that two errors still make about 95%.
student_factor <- function(groups) {
  freedom <- max(groups - 1, 4)
  sqrt(freedom / (freedom - 2))
}

# From the values with each group left out in turn, a row for each.
jackknife_se <- function(left_out) {
  count <- nrow(left_out)
  centred <- left_out - rep(.colMeans(left_out, count, ncol(left_out)), each = count)
  sqrt(.colSums(centred^2, count, ncol(left_out)) * (count - 1) / count)
}

# Where the middle of each block lies within its replica's time, from 0 to 1.
block_places <- function(blocks) {
  time <- blocks$sums[, 1] + blocks$sums[, 7]
  ends <- cumsum(time)
  last <- ends[c(diff(blocks$replica) != 0, TRUE)]
  first <- c(0, last)[blocks$replica]
  place <- (ends - time / 2 - first) / (last[blocks$replica] - first)
  replace(pmin.int(place, 1 - 1e-12), is.na(place), 0)
}

# Whole replicas are independent however slowly a run mixes, but few; pieces of replicas are many,
# but may be correlated. The error is the largest over these ways to group the blocks.
block_estimates <- function(sums, replica, place, weigh) {
  count <- max(1, replica)
  pieces <- 2^(if (count > 1) 0:4 else 2:4)
  pieces <- pieces[seq_len(match(TRUE, count * pieces >= run_rules$most_groups, length(pieces)))]
  groups <- lapply(pieces, \(k) rowsum(sums, replica * k + floor(place * k), reorder = FALSE))
  total <- .colSums(sums, nrow(sums), ncol(sums))
  left_out <- unname(rbind(0, do.call(rbind, groups)))
  values <- observe(rep(total, each = nrow(left_out)) - left_out, weigh)
  grouping <- c(0, rep.int(seq_along(groups), vapply(groups, nrow, 0L)))
  se <- 0
  for (i in seq_along(groups)) {
    own <- jackknife_se(values[grouping == i, , drop = FALSE])
    se <- pmax.int(se, own * student_factor(nrow(groups[[i]])))
  }
  list(value = values[1, ], se = stats::setNames(se, observables))
}

# `value` and `se` of the observables; `mixed`, whether each replica is worth several independent
# samples; and `drift`, the standard errors between the two halves. Those errors are the second
# half's: a transient in the first would inflate its own.
summarise_blocks <- function(blocks, weigh = NULL) {
  place <- block_places(blocks)
  all <- block_estimates(blocks$sums, blocks$replica, place, weigh)
  n <- all$value[["n_mean"]]
  rounding <- 1e-9 * n
  samples <- run_rules$fewest_samples * max(blocks$replica)
  all$mixed <- isTRUE(all$se[["n_mean"]] <= sqrt(all$value[["chi"]] * n / samples) + rounding)
  late <- place >= 0.5
  all$drift <- Inf
  if (any(late) && !all(late)) {
    second <- block_estimates(
      blocks$sums[late, , drop = FALSE], blocks$replica[late], 2 * place[late] - 1, weigh
    )
    first <- observe(rbind(colSums(blocks$sums[!late, , drop = FALSE])), weigh)[[1]]
    drift <- abs(first - second$value[[1]]) / (second$se[[1]] * sqrt(2) + rounding)
    if (!is.na(drift)) all$drift <- drift
  }
  all$total <- block_totals(blocks)
  all
}

block_totals <- function(blocks) {
  total <- colSums(blocks$sums)
  total[off_columns] + total[on_columns]
}
