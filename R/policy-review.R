# What a record says: the estimates, their errors, and which parts leave them in doubt.

# Adds to `summarise_blocks()`:
#   corrected  whether `value` and `se` are by control variates; the tests of stationarity never are
#   bias       see `history_bias()`; it is counted in `se`
#   doubt      the error from what the run has not seen, and `error`, the two together
#   tolerance  the errors of n_mean and chi that the goal accepts
#   competing  how many times too large the doubt is; above 1 it bars convergence
#   states     what `weigh_states()` gives, with each part's `doubt`
review_record <- function(record, goal) {
  weighable <- length(record$level) > 0 && (record$phase == "averaging" ||
    record$t_relax >= state_rules$first_weighing / goal$pace)
  evidence <- if (weighable) part_evidence(record, goal)
  weigh <- if (weighable) state_weigher(record, evidence)
  review <- summarise_blocks(record$blocks, weigh)
  corrected <- correct_run(record$blocks, goal)
  review$corrected <- !is.null(corrected)
  if (review$corrected) review[c("value", "se")] <- corrected_estimates(corrected, review$value)
  review$bias <- history_bias(record, review, goal)
  if (review$bias > 0) review$se <- sqrt(review$se^2 + (review$bias * review$value)^2)
  review[c("weigh", "weighted")] <- list(weigh, record$weighted)
  review$tolerance <- review$value[1:2] * c(goal$precision, goal$chi_tolerance)
  review$doubt <- 0 * review$value
  if (weighable) {
    review$evidence <- evidence
    review$states <- weigh_states(evidence, record$level, review$se)
    review$states <- with_forgetful_parts(review$states, review, goal)
    review$states$doubt <- part_doubts(review, record$weighted)
    # Nested parts describe the same switches, so their doubts are not added.
    review$doubt[] <- vapply(seq_along(observables), \(i) max(review$states$doubt[, i]), 0)
  }
  review$error <- sqrt(review$se^2 + review$doubt^2)
  review$competing <- in_units(rbind(review$doubt), pmax(review$se[1:2], review$tolerance))
  review
}

# Time shares that miss their weights are a bias, unless the estimates were weighted by that part.
part_doubts <- function(review, weighted) {
  states <- review$states
  chance <- state_rules$slack * replace(review$se, is.na(review$se), 0)
  bias <- larger(states$imbalance - rep(chance, each = length(states$weight)), 0)
  if (!is.null(weighted) && abs(states$share[weighted] - 0.5) < 0.5 - 1e-9) {
    bias[weighted, ] <- state_rules$residual * bias[weighted, ]
  }
  sqrt(states$unseen^2 + bias^2)
}

# For each row of errors, the larger of those of n_mean and chi, in the given `units`.
in_units <- function(errors, units) {
  ratio <- pmax.int(errors[, 1] / units[[1]], errors[, 2] / units[[2]], na.rm = TRUE)
  replace(ratio, is.na(ratio), 0)
}

# How many times as long the blocks would have to be to reach the precision.
shortfall <- function(review, goal, errors = review$error) {
  wanted <- stats::setNames(c(goal$precision, goal$chi_precision, Inf, Inf, Inf), observables)
  if (counts_lifespans(review, goal)) wanted[[flux_measure(goal)]] <- goal$lifespan_precision
  excess <- max(ifelse(errors == 0 | wanted == Inf, 0, errors / review$value / wanted))
  if (is.finite(excess)) excess^2 else run_rules$growth[["unsteady"]]
}

# Where every infected node recovers at one rate, that times `p1` is the flux of absorption too, and
# has less noise than their count.
flux_measure <- function(goal) if (is.na(goal$recovery)) "flux" else "p1"

# The lifespan, from the value of that measure.
lifespan_from <- function(value, goal) 1 / (value * if (is.na(goal$recovery)) 1 else goal$recovery)

counts_lifespans <- function(review, goal) {
  !is.null(goal$lifespan_precision) &&
    review$total[["absorptions"]] >= splitting_rules$plain_absorptions
}

is_steady <- function(review, phase) review$mixed && review$drift <= run_rules$drift[[phase]]

absorption_rate <- function(review) {
  rate <- review$total[["absorptions"]] / review$total[["time"]]
  if (is.finite(rate)) rate else 0
}

# The part whose states leave most of the error, measured in tolerances, or NULL if none is notable.
most_influential <- function(review, incumbent = NULL) {
  states <- review$states
  errors <- sqrt(Reduce(`+`, lapply(states$by_rate, `^`, 2)) + states$imbalance^2)
  influence <- in_units(errors, pmax(review$tolerance, review$se[1:2]))
  influence[setdiff(which(review$evidence$untried), incumbent)] <- 0
  best <- which.max(influence)
  bar <- max(state_rules$notable, state_rules$challenge * influence[incumbent])
  if (influence[best] > bar) best else incumbent
}

# The parts whose time shares surely miss their weights, by enough to matter. The statistical error
# is no measure of that, as a misplaced replica inflates it, except where weights correct the
# shares.
misplaced_parts <- function(review) {
  sure <- review$states$sure
  if (is.null(sure)) {
    return(integer())
  }
  gap <- in_units(sure, review$tolerance)
  units <- pmax(review$tolerance, review$se[1:2], na.rm = TRUE)
  gap[review$weighted] <- in_units(sure, units)[review$weighted]
  which(gap > 1 & !review$evidence$untried)
}
