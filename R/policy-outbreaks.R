# The policy for the moments of an outbreak's size: how many outbreaks, and what they say.
#
# A `tally` has the `runs` at each lambda, and `sums`, an array by chunk of runs, lambda and kind:
# of the sizes, their squares, their cubes, and the events.
# A `goal` has the `max_events` of each lambda, and either the `runs` that it wants, or a
# `chi_precision` with the `least_events`.

outbreak_rules <- list(
  chunks = 128, # for the jackknife: a noisier error would stop a search early by luck
  growth = c(0.25, 3), # of the runs so far, in one round
  round_events = 1e9, # at most, between two saves
  # Large outbreaks are rare and carry the moments. With these events, for each node and in all, the
  # runs have begun nearly everywhere, or have met many of the largest outbreaks.
  least_events = c(node = 10, all = 2e5),
  largest_share = 1 / 8, # of the cubes' sum, in one chunk: more, and the jackknife means little
  # The loosest at a peak. With fewer outbreaks, a sample that lacks the rare large ones looks
  # precise and is not: its place can be many errors off.
  chi_precision = 0.02,
  # Of its highest, the least that the variability keeps at a threshold. It keeps over 0.9 on random
  # regular graphs and lattices.
  onset = 2 / 3
)

new_tally <- function(count) {
  list(runs = double(count), sums = array(0, c(outbreak_rules$chunks, count, 4)), rounds = 0)
}

tally_events <- function(tally) colSums(tally$sums)[, 4]

# The numbers of the lambdas that are still `open`, and the `runs` of the next round at each; or
# NULL. `sweep` says whether they share their outbreaks.
next_outbreaks <- function(tally, goal, sweep) {
  chunks <- outbreak_rules$chunks
  if (tally$rounds == 0) {
    return(list(open = seq_along(tally$runs), runs = chunks))
  }
  wanted <- runs_wanted(tally, goal)
  events <- tally_events(tally)
  open <- which(wanted > tally$runs & events < goal$max_events)
  if (length(open) == 0) {
    return(NULL)
  }
  # The dearest lambda sets the round, so that it is not run for the others' sake.
  last <- max(open)
  cost <- events[open] / tally$runs[open]
  runs <- min(
    wanted[last] - tally$runs[last], outbreak_rules$growth[2] * tally$runs[last],
    outbreak_rules$round_events / if (sweep) max(cost) else sum(cost),
    (goal$max_events - events[last]) / cost[length(open)]
  )
  list(open = open, runs = chunks * ceiling(runs / chunks))
}

runs_wanted <- function(tally, goal) {
  if (!is.null(goal$runs)) {
    return(rep(goal$runs, length(tally$runs)))
  }
  shortfall <- outbreak_shortfall(tally, goal)
  tally$runs * ifelse(shortfall > 1, pmax(shortfall, 1 + outbreak_rules$growth[1]), 1)
}

# The factor by which the runs at each lambda fall short of the goal.
outbreak_shortfall <- function(tally, goal) {
  chi <- size_estimates(tally)$chi
  cubes <- matrix(tally$sums[, , 3], outbreak_rules$chunks)
  pmax(
    (chi$se / chi$estimate / goal$chi_precision)^2, goal$least_events / tally_events(tally),
    apply(cubes, 2, max) / colSums(cubes) / outbreak_rules$largest_share,
    na.rm = TRUE
  )
}

# An outbreak counts once for each of its cases, as a quasistationary run counts once for each
# moment of its life. Each measure has its `estimate` and `se` by lambda, and `shifts`, by how much
# the estimate moves when each chunk in turn is left out.
size_estimates <- function(tally) {
  chunks <- outbreak_rules$chunks
  sums <- lapply(1:3, function(power) {
    each <- matrix(tally$sums[, , power], chunks)
    # Summing the other chunks loses no digits where one chunk holds nearly all.
    rbind(1, 1 - diag(chunks)) %*% each / outer(c(1, rep(1 - 1 / chunks, chunks)), tally$runs)
  })
  n_mean <- sums[[2]] / sums[[1]]
  n_squared <- sums[[3]] / sums[[1]]
  measures <- list(
    n_mean = n_mean, chi = pmax(n_squared / n_mean - n_mean, 0),
    moment_ratio = n_squared / n_mean^2, variability = sqrt(pmax(n_mean / sums[[1]] - 1, 0))
  )
  lapply(measures, function(values) {
    shifts <- sweep(values[-1, , drop = FALSE], 2, values[1, ])
    list(estimate = values[1, ], se = jackknife_se(shifts), shifts = shifts)
  })
}
