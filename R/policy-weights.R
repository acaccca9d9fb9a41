# Weighs the two states of each part, and bounds what a run has not seen of them.

# The observables as a function of each part's weight; a longer `weight` goes through the parts
# again. A state that was never seen is taken to differ from the other by the part's own level, and
# so does the `overlap`, which takes a share of its own. An isolated part can have weight only by
# outliving the rest, so where it was seen beside the rest, it is taken to be alone.
mixture_of <- function(evidence, level) {
  off <- cbind(evidence$off[, 2:4, drop = FALSE] / evidence$off[, 1], evidence$flux[, 1])
  on <- cbind(evidence$on[, 2:4, drop = FALSE] / evidence$on[, 1], evidence$flux[, 2])
  shifted <- function(means, by) {
    n <- pmax.int(means[, 1] + by, 1)
    cbind(n, means[, 2] - means[, 1]^2 + n^2, means[, 3:4, drop = FALSE])
  }
  unseen <- evidence$off[, 1] == 0
  off[unseen, ] <- shifted(on, -level)[unseen, ]
  unseen <- evidence$on[, 1] == 0
  on[unseen, ] <- shifted(off, level)[unseen, ]
  alone <- which(evidence$isolated & off[, 1] - level > abs(on[, 1] - off[, 1]))
  on[alone, ] <- cbind(level, level^2 + level, off[, 3:4, drop = FALSE])[alone, ]
  dimnames(off) <- dimnames(on) <- NULL
  function(weight, overlap = NULL) {
    rows <- rep_len(seq_along(level), length(weight))
    means <- off[rows, , drop = FALSE] + weight * (on - off)[rows, , drop = FALSE]
    if (!is.null(overlap)) means <- (1 - overlap) * means + overlap * shifted(off, level)
    observables_from(means[, 1], means[, 2], means[, 3], means[, 4])
  }
}

# For each part: its `weight`, the replicas' `share` of time on, and the `low` and `high` ends of
# the weight's 95% interval. The rest are matrices with a column for each observable:
#   by_rate    for each rate, the error that its count allows
#   unseen     what those errors add to the scatter that the replicas show
#   imbalance  how far the time shares are from the weights, and `sure`, from their interval
weigh_states <- function(evidence, level, se) {
  exits <- evidence$exits
  own <- exit_counts(evidence$own$off, evidence$own$on)
  share <- own$time[, 2] / (own$time[, 1] + own$time[, 2])
  rates <- rates_from(exits, evidence$prior)
  weight <- weight_on(rates, share)
  trials <- trial_weights(rates, evidence, share)
  mixture <- mixture_of(evidence, level)
  centre <- mixture(weight)

  # On its way to a limit, the weight may pass through the even mixture, where chi is largest.
  shift <- function(weights) {
    even <- pmin.int(pmax.int(0.5, pmin.int(weights, weight)), pmax.int(weights, weight))
    around <- centre[rep_len(seq_along(weight), length(weights)), , drop = FALSE]
    shifts <- larger(abs(mixture(weights) - around), abs(mixture(even) - around))
    replace(shifts, is.na(shifts), 0)
  }
  tried <- c(trials$limits, trials[c("step", "down", "up")])
  shifts <- shift(unlist(tried, use.names = FALSE))
  trial <- rep.int(seq_along(tried), lengths(tried))
  shifts <- lapply(seq_along(tried), \(i) shifts[trial == i, , drop = FALSE])
  names(shifts) <- names(tried)
  error <- Reduce(larger, Map(`/`, shifts[seq_along(trials$z)], abs(trials$z)))
  shown <- (shifts$step / small_step)^2 * pmin.int(own$counts / larger(exits$counts, 1), 1)
  part <- rep.int(seq_along(weight), 4)
  unseen <- larger(
    sqrt(rowsum(larger(error^2 - shown, 0), part, reorder = FALSE)),
    larger(shifts$down, shifts$up) / state_rules$reaches[1],
    missed_overlap(evidence, share, \(overlap) abs(mixture(weight, overlap) - centre), se),
    na.rm = TRUE
  )

  near <- cbind(trials$limits[[1]], trials$limits[[2]]) - weight
  low <- pmax.int(0, pmin.int(weight - sqrt(rowSums(larger(-near, 0)^2)), trials$down))
  high <- pmin.int(1, pmax.int(weight + sqrt(rowSums(larger(near, 0)^2)), trials$up))
  apart <- function(weight) {
    gap <- abs(mixture(weight) - mixture(share))
    replace(gap, is.na(gap), 0)
  }
  list(
    weight = weight, share = share, low = low, high = high, exits = exits, unseen = unseen,
    by_rate = lapply(1:4, \(i) error[(i - 1) * length(weight) + seq_along(weight), , drop = FALSE]),
    imbalance = apart(weight), sure = apart(pmin.int(pmax.int(share, low), high))
  )
}

small_step <- 0.1 # of a standard deviation, for a derivative

# The weights if each rate in turn, a column for each, is at its `limits` of `z` standard
# deviations, or takes a small `step`. Of rates that were never seen nothing is known, so they may
# also all favour one state together: `down` and `up`, which also allow for an upset.
trial_weights <- function(rates, evidence, share) {
  exits <- evidence$exits
  n_parts <- nrow(rates)
  far_end <- 1 - round(weight_on(rates, share))
  stacked <- rates[rep.int(seq_len(n_parts), 4), , drop = FALSE]
  changing <- cbind(seq_len(4 * n_parts), rep(1:4, each = n_parts))
  in_turn <- function(changed, ties = evidence$upstream) {
    moved <- replace(stacked, changing, changed)
    # "Off" mixes a component's own aftermath with its rivals, which hides how much a tie can move.
    reversed <- ties & outlives_rest(moved) != outlives_rest(rates)
    matrix(either(reversed, far_end, weight_on(moved, share)), n_parts)
  }
  z <- c(outer(c(-1, 1), state_rules$reaches))
  limits <- lapply(z, \(z) rates_from(exits, evidence$prior, z))
  together <- function(raised) {
    extreme <- limits[[1]]
    extreme[, raised] <- limits[[2]][, raised]
    weight_on(either(exits$counts == 0, extreme, rates), share)
  }
  deviation <- evidence$prior$scatter * exits$worth * sqrt(exits$counts) / exits$time
  behind <- ending_rate(rates) / rates[, 3]
  tied <- evidence$twin & evidence$upstream & behind >= 1 & behind < state_rules$twin_tie
  for (rivals in list(evidence$strain, !evidence$strain)) {
    tied <- tied | leading_ties(rates, limits[[1]], limits[[2]], evidence$upstream & rivals)
  }
  upset <- pmax.int(upset_chance(rates, evidence$lottery), tied, na.rm = TRUE)
  list(
    z = z, limits = lapply(limits, in_turn), step = in_turn(rates + small_step * deviation, FALSE),
    down = pmax.int(together(c(2, 4)) - upset, 0), up = pmin.int(together(c(1, 3)) + upset, 1)
  )
}

# The strong components or strains that may each be the longest-lived, if there are several. Any
# mixture of equals lasts, so the weights that a run happens to have say nothing. `low` and `high`
# are the limits of the `rates`.
leading_ties <- function(rates, low, high, upstream) {
  least <- min(Inf, ending_rate(high)[upstream])
  leading <- upstream & outlives_rest(rates) & ending_rate(low) <= least
  leading & sum(leading) > 1
}

outlives_rest <- function(rates) ending_rate(rates) < rates[, 3]

# A run that goes on in place stays in whichever component was the last to die out, which need not
# be the longest-lived. This bounds the chance of that by the ratio of their lifespans, times
# `lottery`: the last of n infected nodes outlives a single one by a factor of 1 + log(n) at most.
upset_chance <- function(rates, lottery) {
  off <- rates[, 3]
  on <- ending_rate(rates)
  lottery * pmin.int(off, on) / pmax.int(off, on, .Machine$double.xmin)
}

# The errors from the share of the time that a part overlaps with the activity that set it alight,
# beyond the scatter of its entries. Those that were seen may also have been short, which doubles
# it. `effect(overlap)` is what such a share does to the observables. Many entries can have done no
# more than cause all of the run's statistical errors `se`.
missed_overlap <- function(evidence, share, effect, se) {
  exits <- evidence$exits
  entries <- exits$counts[, 1]
  z <- max(state_rules$reaches)
  missed <- 2 * sqrt(((poisson_limit(entries, z) - entries) / z)^2 - entries)
  rate <- missed * evidence$prior$scale[, 1] / exits$time[, 1]
  errors <- effect(pmin.int(rate * (1 - share) * evidence$overlap, 0.5))
  seen <- evidence$own$off[, "switches"]
  most <- outer(missed / sqrt(pmin.int(entries, seen)), se)
  capped <- which(pmin.int(entries, seen) >= state_rules$enough_entries & most < errors)
  replace(errors, capped, most[capped])
}
