# The evidence on the two states of each part, on and off.
#
# Four rates describe a part: of switching on, of switching off, and of absorption while off and
# while on; matrices of rates have their columns in that order.
# The weights of its states are those of the slowest mode of that small chain. Each rate is a count
# over a time, so its limits are those of Poisson's law, also where the count is zero.

# The weight of "on", for each row of rates, or `otherwise` where they do not fix it. With r the
# odds of "on", and d the excess of all exits from "off" over those from "on", the balance of both
# states gives switch_off r^2 - d r - switch_on = 0. Each form below is free of cancellation.
weight_on <- function(rates, otherwise) {
  rates <- rates / pmax.int(rates[, 1], rates[, 2], rates[, 3], rates[, 4])
  d <- (rates[, 3] - rates[, 4]) + (rates[, 1] - rates[, 2])
  sum <- abs(d) + sqrt(d^2 + 4 * rates[, 1] * rates[, 2])
  weight <- either(d > 0, sum / (sum + 2 * rates[, 2]), 2 * rates[, 1] / (sum + 2 * rates[, 1]))
  weight[d == 0 & rates[, 1] + rates[, 2] == 0] <- NA
  either(is.na(weight), otherwise, weight)
}

# Of all exits from "on", for each row of rates.
ending_rate <- function(rates) rates[, 2] + rates[, 4]

# The mean count that lies `z` standard deviations from a seen `count` (Wilson and Hilferty).
poisson_limit <- function(count, z) {
  shape <- count + (z > 0)
  limit <- shape * pmax.int(0, 1 - 1 / (9 * shape) + z / (3 * sqrt(shape)))^3
  replace(limit, shape == 0, 0)
}

# How many times Poisson's scatter each count has. A short-lived state restarts from its own history
# before it has forgotten its last start, which feeds chance back into its rates. Stays that began
# with one of the replicas' `entries` have no such fault.
count_scatter <- function(exits, entries, pace) {
  brevity <- leaving_rate(exits) * state_rules$short_life / pace
  restarted <- larger(1 - entries / larger(leaving(exits), 1), 0)
  scatter <- 1 + (state_rules$scatter - 1) * restarted * brevity / (brevity + 1)
  scatter[, c(1, 2, 1, 2), drop = FALSE]
}

# From rows of moments in each state. A state that was never seen gets next to no time, so that its
# rates may be anything.
exit_counts <- function(off, on) {
  counts <- cbind(off[, 6], on[, 6], off[, 5], on[, 5])
  time <- cbind(off[, 1], on[, 1])
  list(counts = round(counts), time = larger(time, no_time)[, c(1, 2, 1, 2), drop = FALSE])
}

no_time <- 1e-30

# For each state, the count of all exits and their rate.
leaving <- function(exits) exits$counts[, 1:2, drop = FALSE] + exits$counts[, 3:4, drop = FALSE]
leaving_rate <- function(exits) leaving(exits) / exits$time[, 1:2, drop = FALSE]

# A probe settles in the longest-lived form of its state, which a fresh entry is not. For each part
# and state, this says how the two fit together:
#   wanted  whether a probe is of use: while entries are too few to speak for themselves, or are
#           lost in the scatter of the exits; or if it has found a deeper state than the replicas'
#   pooled  whether it has also run long enough to add more than its transient to what they saw
#   depth   the share of entries that count: the other visits were flickers, which never got so deep
# `worth` is how many typical moments of "on" a fresh entry is worth. A label outlasts the activity,
# so that a brief state is mostly its aftermath.
match_probes <- function(own, probes, pace) {
  rules <- state_rules
  seen <- exit_counts(own$off, own$on)
  probed <- exit_counts(probes$off, probes$on)
  rate <- larger(leaving(probed), rules$unseen_count) / probed$time[, 1:2]
  least <- poisson_limit(leaving(seen), -rules$slack) / seen$time[, 1:2]
  deeper <- rate < rules$deeper * least
  wanted <- deeper | seen$counts[, 2:1] < larger(sqrt(leaving(seen)), rules$enough_entries)
  pooled <- wanted & (deeper | probed$time[, 1:2] >= rules$least_probed * seen$time[, 1:2])
  rate <- leaving_rate(
    exit_counts(own$off + pooled[, 1] * probes$off, own$on + pooled[, 2] * probes$on)
  )
  lag <- rate[, 2, drop = FALSE] * rules$label_lag / pace
  list(
    wanted = wanted, pooled = pooled, depth = either(deeper, rate / leaving_rate(seen), 1),
    worth = either(1 + lag < rules$most_worth, 1 + lag, rules$most_worth)
  )
}

# The exits of the replicas and of the probes that count. An exit from one state enters the other.
# An entry counts `worth` times, and the excess leaves again as the `surplus` rate. That changes no
# balance, and so not the weights at which the replicas settle, but lets them settle at once.
pooled_exits <- function(own, probes, match) {
  exits <- exit_counts(own$off + probes$off, own$on + probes$on)
  entries <- cbind(own$off[, 6], own$on[, 6])
  flickers <- round(entries * (1 - match$depth[, 2:1]))
  exits$counts[, 1:2] <- exits$counts[, 1:2] - flickers
  surplus <- (match$worth - 1) * (entries - flickers)[, 1] / exits$time[, 2]
  c(exits, list(worth = cbind(match$worth, 1, 1, 1), surplus = cbind(0, surplus, 0, 0)))
}

# Rates from counts. `prior` says what is known without them, for each part and rate: `scale`
# multiplies the limits of a count of zero, and is 0 for an event that cannot happen; `floor` is the
# least rate of all exits from "on"; `scatter` is from `count_scatter()`.
rates_from <- function(exits, prior, z = 0) {
  counts <- exits$counts * (prior$scale > 0)
  mean <- if (z != 0) {
    poisson_limit(counts, z * either(counts > 0, prior$scatter, 1))
  } else {
    counts + (counts == 0) * rep(c(1, 1, 0, 0) * state_rules$unseen_count, each = nrow(counts))
  }
  unseen <- counts == 0
  mean[unseen] <- mean[unseen] * prior$scale[unseen]
  rates <- mean * exits$worth / exits$time + exits$surplus
  rates[, 2] <- pmax.int(rates[, 2], prior$floor - rates[, 4])
  rates
}

# The rates as they were counted, with no entry worth more than another, at `z` standard deviations.
counted_rates <- function(evidence, z) {
  rates_from(replace(evidence$exits, c("worth", "surplus"), list(1, 0)), evidence$prior, z)
}

# A part can switch off only by falling below the least count that was seen, and the network can die
# out only likewise. The tail of a log-concave law falls by e or more in each standard deviation,
# and no slower than it did from the mean to that count, which one independent sample reached.
part_prior <- function(record, goal, off, on) {
  beyond <- function(least, end, mean, mean_square, time) {
    spread <- sqrt(pmax.int(mean_square - mean^2, 1))
    e_folds <- log(pmax.int(time * goal$pace / state_rules$sample_time, 1))
    fall <- pmin.int(spread, pmax.int(mean - least, 1) / e_folds)
    exponent <- pmax.int(least - end, 0) / fall
    exp(-pmin.int(replace(exponent, !is.finite(exponent), 0), 300))
  }
  extinction <- function(sums, probes) {
    least <- pmin.int(record$least_infected, probes[, "least_infected"])
    absorption_counts(goal) *
      beyond(least, 0, sums[, 2] / sums[, 1], sums[, 3] / sums[, 1], sums[, 1])
  }
  counts <- pooled_counts(record)
  quieting <- beyond(
    pmin.int(record$parts[, "least_count"], record$probes$on[, "least_count"]),
    part_marks(record$level, goal$parts$isolated)$low,
    counts[, "count"] / counts[, "inspections"],
    counts[, "count_squared"] / counts[, "inspections"], on[, "time"]
  )
  list(
    scale = cbind(
      !goal$parts$isolated & !is_out_of_reach(record, goal), quieting,
      extinction(off, record$probes$off), extinction(on, record$probes$on)
    ),
    floor = cbind(goal$parts$least_off_rate),
    scatter = count_scatter(
      exit_counts(off, on), record$parts[, c("switches", "switched_on"), drop = FALSE], goal$pace
    )
  )
}

# A region has nodes of every kind, and a probe begins with many of them infected. If it then soon
# loses the activity, again and again, its level is only that of this decay, which no outbreak
# would climb to. Unless one has.
is_out_of_reach <- function(record, goal) {
  probes <- record$probes$on
  exits <- probes[, "switches"] + probes[, "absorptions"]
  is_unentered_region(record, goal) &
    poisson_limit(exits, -state_rules$slack) * state_rules$holding > probes[, "time"] * goal$pace
}

is_unentered_region <- function(record, goal) {
  goal$parts$kind == "region" & record$parts[, "switched_on"] + record$probes$off[, "switches"] == 0
}

# An isolated part is on for as long as any of it is infected, so that "off" is final.
part_marks <- function(level, isolated) {
  level[isolated] <- 1
  list(
    low = floor(state_rules$marks[["low"]] * level),
    high = pmax.int(1, state_rules$marks[["high"]] * level)
  )
}

# For each part, whether absorptions count against its states. They do if the run restarts from its
# past. If it goes on in place they do not, but they still tell which component will be the last.
absorption_counts <- function(goal) goal$has_history | goal$in_place & goal$parts$isolated

# What the replicas saw of each state, alone (`own`) and with the probes, and the parts' `prior`.
# No replica is sent to a region that is `untried`, as its level may be only that of the survey.
part_evidence <- function(record, goal) {
  on <- record$parts[, moment_names, drop = FALSE]
  on[only_aftermath(record, goal), ] <- 0
  off <- larger(rep(block_totals(record$blocks), each = nrow(on)) - on, 0)
  off[off[, "time"] < 1e-9 * on[, "time"], ] <- 0
  off[, "switches"] <- record$parts[, "switched_on"]
  moments <- function(sums) {
    sums[, "absorptions"] <- absorption_counts(goal) * sums[, "absorptions"]
    sums[, moment_names, drop = FALSE]
  }
  ending <- exit_counts(
    off + record$probes$off[, moment_names], on + record$probes$on[, moment_names]
  )
  own <- list(off = moments(off), on = moments(on))
  probes <- lapply(record$probes, moments)
  match <- match_probes(own, probes, goal$pace)
  probes <- list(off = probes$off * match$pooled[, 1], on = probes$on * match$pooled[, 2])
  off <- own$off + probes$off
  on <- own$on + probes$on
  exits <- pooled_exits(own, probes, match)
  isolated <- goal$parts$isolated
  strain <- goal$parts$kind == "strain"
  on_share <- own$on[, "time"] / (own$on[, "time"] + own$off[, "time"])
  upstream <- isolated & (goal$directed | strain) & goal$has_history
  list(
    own = own, probes = probes, match = match, off = off, on = on, overlap = overlap_time(ending),
    exits = exits, prior = without_outlived(part_prior(record, goal, off, on), exits, upstream),
    flux = (ending$counts / ending$time)[, 3:4, drop = FALSE],
    untried = is_unentered_region(record, goal) &
      record$probes$on[, "time"] * goal$pace < state_rules$region_trial & on_share < 1 / 2,
    isolated = isolated, strain = strain, upstream = upstream, twin = has_twin(goal$parts),
    lottery = (goal$in_place & isolated) * (1 + log(goal$n_nodes))
  )
}

# Restarts hand on the label "on" long after all replicas have lost a part. Such time says nothing
# of how long the part lasts, and counts as "off".
only_aftermath <- function(record, goal) {
  seen <- record$parts
  low <- seen[, "count_squared"] <= state_rules$aftermath * record$level * seen[, "count"]
  setdiff(which(low & seen[, "switched_on"] == 0 & !goal$parts$isolated), record$weighted)
}

has_twin <- function(parts) {
  key <- paste(parts$kind, parts$size, signif(as.double(parts$eigenvalue), 8))
  key %in% key[duplicated(key)]
}

# Of the strong components that no other feeds, one that surely dies out sooner than another has no
# weight, however briefly the rest lives while it is off.
without_outlived <- function(prior, exits, upstream) {
  if (sum(upstream) > 1) {
    reach <- max(state_rules$reaches)
    ending <- function(z) ending_rate(rates_from(exits, prior, z))
    prior$scale[upstream & ending(-reach) > min(ending(reach)[upstream]), 3] <- 0
  }
  prior
}

# A part that is set alight is at first on beside the activity that did it. If that dies out about
# as soon as the part does, or sooner, "on" is mostly the part alone, and its averages say nothing
# of this overlap. So long does it last then; it tends to zero where the averages include it.
overlap_time <- function(exits) {
  other <- exits$counts[, 3] / exits$time[, 3]
  either(other > 0, 2 * other / (other + leaving_rate(exits)[, 2])^2, 0)
}

# The function that `observe()` needs for the weighted part. A state in which the replicas spent no
# time has no averages, and so no weight.
state_weigher <- function(record, evidence) {
  part <- record$weighted
  if (is.null(part)) {
    return(NULL)
  }
  function(sums) {
    rows <- rep.int(part, nrow(sums))
    of_part <- function(tables) lapply(tables, \(table) table[rows, , drop = FALSE])
    exits <- pooled_exits(
      list(off = sums[, off_columns, drop = FALSE], on = sums[, on_columns, drop = FALSE]),
      of_part(evidence$probes), of_part(evidence$match)
    )
    prior <- of_part(evidence$prior)
    share <- sums[, 7] / (sums[, 1] + sums[, 7])
    weight <- weight_on(rates_from(exits, prior), share)
    either(share < 1e-9 | share > 1 - 1e-9, round(share), weight)
  }
}
