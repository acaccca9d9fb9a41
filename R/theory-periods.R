# The law of a node's infectious period, which all its edges share. Time in each stage counts by
# that stage's `profile`, so an edge of rate r transmits with the chance 1 - exp(-r period).
# An `entry` has, for each stage, the chance that an infection begins there.

over_entry <- function(by_stage, entry) Reduce(`+`, Map(`*`, by_stage[entry > 0], entry[entry > 0]))

# The mean chance of transmission at the `rate`, for each of the `nodes`.
transmission_chance <- function(model, profile, entry, rate, nodes) {
  model$by_node <- lapply(model$by_node, `[`, nodes)
  attempts <- lapply(profile, \(x) if (x > 0) x * rate else 0)
  rep_len(over_entry(expected_gain(model, attempts, loss = attempts), entry), length(nodes))
}

# The chain of the infectious stages alone, on the period's clock: its `rates` as a matrix of lists,
# and for each of the `entries` the chance of each stage to be the first.
period_chain <- function(model, profile, entries) {
  infectious <- which(profile > 0)
  stages <- seq_along(profile)
  alone <- model$by == 0
  next_is <- lapply(infectious, function(target) {
    arriving <- alone & model$to == target
    into <- lapply(stages, \(from) total_rate(model, which(arriving & model$from == from)))
    replace(expected_gain(model, into, model$infected & profile == 0), target, 1)
  })
  rates <- matrix(list(0), length(infectious), length(infectious))
  for (row in which(alone & model$from %in% infectious)) {
    a <- match(model$from[row], infectious)
    rate <- transition_rate(model, row) / profile[model$from[row]]
    rates[[a, a]] <- rates[[a, a]] - rate
    for (b in seq_along(infectious)) {
      chance <- next_is[[b]][[model$to[row]]]
      if (any(chance > 0)) rates[[a, b]] <- rates[[a, b]] + rate * chance
    }
  }
  list(rates = rates, first = lapply(entries, \(entry) lapply(next_is, over_entry, entry)))
}

# Each law takes about a millisecond for a few stages.
most_period_laws <- 1e4

# A rule of quadrature for each of the `entries`: the trapezoidal one in the logarithm of the
# period, whose error falls exponentially with the points `per_octave`. A node's periods are `time`
# over its fastest `exit_rate`, and its weights are in the column `law`. `force` is its largest
# total rate of infection.
period_rule <- function(model, profile, entries, force, call) {
  chain <- period_chain(model, profile, entries)
  count <- nrow(chain$rates)
  exit_rate <- rep_len(do.call(pmax, lapply(diag(chain$rates), `-`)), length(force))
  values <- c(
    lapply(chain$rates, \(rate) if (identical(rate, 0)) 0 else rate / exit_rate),
    unlist(chain$first, recursive = FALSE)
  )
  law <- Reduce(pair_classes, lapply(values[lengths(values) > 1], signif, 12), 1 + 0 * exit_rate)
  if (max(law) > most_period_laws) {
    refuse(c(
      "In {.arg model}, infectious periods have {format_count(max(law))} shapes, and may have
       {format_count(most_period_laws)}.",
      i = "Round the rates by node, so that nodes share them."
    ), "limit", call = call)
  }
  per_octave <- ceiling(sqrt(count) + 0.5)
  masses <- lapply(match(seq_len(max(law)), law), function(node) {
    own <- vapply(values, \(x) x[min(node, length(x))], 0)
    rates <- seq_len(count^2)
    period_masses(matrix(own[rates], count), matrix(own[-rates], count), per_octave)
  })
  time <- period_grid(seq_len(max(vapply(masses, nrow, 0L))), per_octave)
  # Below this, transmission is linear in the period, so one point can stand for all.
  short <- which(time <= 2^-8 / clamp(max(force / exit_rate), c(1, 2^20)))
  weights <- lapply(seq_along(entries), function(entry) {
    weight <- vapply(masses, \(mass) c(mass[, entry], numeric(length(time) - nrow(mass))), time)
    lumped <- crossprod(time[short], weight[short, , drop = FALSE]) / time[max(short)]
    rbind(lumped, weight[-short, , drop = FALSE])
  })
  list(
    time = time[max(short):length(time)], per_octave = per_octave, weights = weights, law = law,
    exit_rate = exit_rate
  )
}

period_grid <- function(points, per_octave) 2^((points - 1) / per_octave - 40)

# The weights on that grid, in a column for each column of `first`. The period's density is
# first' exp(rates t) exit. Squaring exp(rates t) - 1 keeps the digits of short times.
period_masses <- function(rates, first, per_octave) {
  exit <- -rowSums(rates)
  changes <- lapply(period_grid(seq_len(per_octave), per_octave), `*`, rates)
  densities <- list()
  while (max(1 + rowSums(changes[[1]])) > 1e-13 && length(densities) < 200 * per_octave) {
    densities <- c(densities, lapply(changes, \(change) crossprod(exit + change %*% exit, first)))
    changes <- lapply(changes, \(change) 2 * change + change %*% change)
  }
  time <- period_grid(seq_along(densities), per_octave)
  pmax(do.call(rbind, densities), 0) * time * log(2) / per_octave
}
