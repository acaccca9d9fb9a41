# Exact chains on a temporal network. Such a chain has the `durations` of its steps, and a layer of
# `contacts` for each.
#
# The matrix of one period is built by uniformization, and long times come from squaring it. Neither
# needs a subtraction, so rare configurations keep their digits.

temporal_limits <- c(
  states = 1024, steps = 1e4,
  work = 3e10, ticks = 1e6, # multiplications, and those of a vector, for one period
  squarings = 30 # rounding grows with the number of periods
)

# The `durations` of the steps in which no contact begins or ends, and their `contacts`.
temporal_steps <- function(net, model, call) {
  rows <- weighted_rows(net)
  borders <- sort(unique(c(0, rows$start, rows$end, net$period)))
  if (length(borders) - 1 > temporal_limits[["steps"]]) {
    refuse_temporal_chain("The contacts change {format_count(length(borders) - 1)} times", call)
  }
  static <- averaged_net(net)
  contacts <- vapply(utils::head(borders, -1), function(time) {
    now <- pick_rows(rows[c("from", "to", "weight")], rows$start <= time & time < rows$end)
    pairwise_contacts(replace(static, names(now), now), model)
  }, diag(net$n_nodes))
  dim(contacts) <- c(net$n_nodes, net$n_nodes, length(borders) - 1)
  list(durations = diff(borders), contacts = contacts)
}

refuse_temporal_chain <- function(cause, call, envir = parent.frame()) {
  refuse(c(
    paste0(cause, " in a period, which is too much for the exact chain."),
    i = "Use {.fn simulate_qs}, {.fn simulate_spread} or {.fn simulate_trajectory}."
  ), "limit", call = call, envir = envir)
}

# The chain's configurations: each node's `stage`, whether it is `infected`, their number `n`, and
# the law at the `start`. Each of its `steps` is what `uniformized()` gives.
periodic_chain <- function(chain, method, call) {
  at_step <- function(k) replace(chain, "contacts", list(chain$contacts[, , k]))
  space <- call_core(core_exact_configurations(at_step(1)), call)
  space$infected <- array(chain$model$infected[space$stage], dim(space$stage))
  space$n <- rowSums(space$infected)
  space$steps <- lapply(seq_along(chain$durations), function(k) {
    moves <- call_core(core_exact_moves(at_step(k)), call)
    uniformized(moves, space, chain, method, chain$durations[k])
  })
  ticks <- sum(vapply(space$steps, \(step) step$clock * step$duration + 10, 0))
  size <- length(space$n)
  work <- 3 * ticks * size * min(size, 20 * ncol(space$stage))
  if (ticks > temporal_limits[["ticks"]] || work > temporal_limits[["work"]]) {
    refuse_temporal_chain("The fastest rates give {format_count(ticks)} events", call)
  }
  space
}

# One step as the matrix `tick` of a Poisson `clock`. For each configuration it has the rate at
# which the last infection is `ending`, and those of each node's `infections`. What follows such an
# ending is up to the `method`.
uniformized <- function(moves, space, chain, method, duration) {
  size <- length(space$n)
  sums <- function(x) {
    total <- matrix(0, size, NCOL(x))
    total[sort(unique(moves$from)), ] <- rowsum(x, moves$from)
    total
  }
  ends <- space$n[moves$from] > 0 & space$n[moves$to] == 0
  infects <- space$infected[moves$to, , drop = FALSE] > space$infected[moves$from, , drop = FALSE]
  leaving <- drop(sums(moves$rate))
  clock <- max(1.05 * leaving, 1e-100)
  to <- moves$to
  if (method == "rbc") to[ends] <- moves$from[ends]
  if (method == "hub") {
    stride <- length(chain$model$state)^(chain$hub - 1)
    to[ends] <- to[ends] + stride * (chain$model$seeds[1] - space$stage[to[ends], chain$hub])
  }
  from <- c(moves$from, seq_len(size))
  kept <- !method %in% c("sqs", "start") | space$n[from] > 0 & space$n[c(to, seq_len(size))] > 0
  tick <- Matrix::sparseMatrix(from[kept], c(to, seq_len(size))[kept],
    x = c(moves$rate, clock - leaving)[kept] / clock, dims = c(size, size)
  )
  list(
    tick = if (size <= 81) as.matrix(tick) else tick, clock = clock, duration = duration,
    ending = drop(sums(moves$rate * ends)), infections = sums(moves$rate * infects)
  )
}

# The rows of `x` after some `time` in a step. The result is rescaled, and the attribute "log_scale"
# has the logarithm of all factors taken out so far.
carry <- function(x, step, time = step$duration) {
  log_scale <- attr(x, "log_scale") %||% 0
  parts <- ceiling(step$clock * time / 50)
  weights <- if (parts > 0) tick_weights(step$clock * time / parts)
  for (part in seq_len(parts)) {
    term <- x
    x <- weights[1] * term
    for (weight in weights[-1]) x <- x + weight * (term <- as.matrix(term %*% step$tick))
    log_scale <- log_scale + log(max(x))
    x <- x / max(x)
  }
  structure(x, log_scale = log_scale)
}

tick_weights <- function(mean) {
  stats::dpois(0:max(4, stats::qpois(1e-18, mean, lower.tail = FALSE)), mean)
}

period_matrix <- function(space) Reduce(carry, space$steps, diag(length(space$n)))

squared <- function(x) {
  product <- x %*% x
  structure(product / max(product), log_scale = 2 * attr(x, "log_scale") + log(max(product)))
}

unscaled <- function(x) exp(attr(x, "log_scale") %||% 0) * x[, , drop = FALSE]

# Gauss and Legendre's points on [0, 1], by Golub and Welsch's method.
quadrature <- local({
  k <- 1:9
  jacobi <- matrix(0, 10, 10)
  jacobi[cbind(k + 1, k)] <- k / sqrt(4 * k^2 - 1)
  found <- eigen(jacobi, symmetric = TRUE)
  list(at = (found$values + 1) / 2, weight = found$vectors[1, ]^2)
})

# The integrals over one period, from `x`, of the `time` in each configuration, the `endings` and
# each node's `infections`. If `given_survival`, the law has the sum 1 at every moment.
period_integrals <- function(x, space, given_survival) {
  total <- list(time = 0, endings = 0, infections = 0)
  for (step in space$steps) {
    parts <- ceiling(step$clock * step$duration / 3)
    mean <- step$clock * step$duration / parts
    ticks <- seq_along(tick_weights(mean)) - 1
    weights <- outer(c(quadrature$at, 1) * mean, ticks, \(mean, k) stats::dpois(k, mean))
    time <- 0
    for (part in seq_len(parts)) {
      terms <- Reduce(\(term, k) as.matrix(term %*% step$tick), ticks[-1], x, accumulate = TRUE)
      laws <- weights %*% matrix(unlist(terms), length(ticks), byrow = TRUE)
      if (given_survival) laws <- laws / rowSums(laws)
      time <- time + drop(c(quadrature$weight, 0) %*% laws) * step$duration / parts
      x <- laws[nrow(laws), , drop = FALSE]
    }
    total <- Map(`+`, total, list(time, sum(time * step$ending), drop(time %*% step$infections)))
  }
  total
}

# Takes the start on by 1, 2, 4, ... periods. `advance(x, power, squarings)` gets the matrix of so
# many, and returns the next `x` and whether it has `converged`. The last of those is returned.
over_doubling_periods <- function(space, advance) {
  power <- period_matrix(space)
  law <- list(x = rbind(space$start))
  for (squarings in 0:temporal_limits[["squarings"]]) {
    law <- advance(law$x, power, squarings)
    if (law$converged) break
    power <- squared(power)
  }
  law
}

# Leads to the law at the start of a period, in the long run. That has not converged while some
# probability still grows, however small.
advance_law <- function(before, power, squarings) {
  x <- before %*% power
  x <- x / sum(x)
  rounding <- 1e-11 + 2^squarings * 1e-15
  grows <- any(x > before * (1 + rounding) + 1e-250)
  list(x = x, converged = sum(abs(x - before)) < rounding && !grows)
}

# Leads to the sum, over all periods, of the law of the outbreaks that last until their start.
advance_sum <- function(before, power, squarings) {
  later <- before %*% unscaled(power)
  x <- before + later
  list(x = x, converged = all(later <= 1e-13 * x + 1e-250))
}

# As `core_exact_law()`.
temporal_law <- function(chain, method, call) {
  space <- periodic_chain(chain, method, call)
  outbreak <- method == "start"
  law <- over_doubling_periods(space, if (outbreak) advance_sum else advance_law)
  sums <- period_integrals(law$x, space, !outbreak)
  p <- sums$time / sum(sums$time)
  in_stage <- stage_means(p, space, chain)
  list(
    log_p = log(vapply(0:ncol(space$stage), \(n) sum(p[space$n == n]), 0)),
    activity = drop(p %*% space$infected), in_stage = in_stage,
    log_absorption = log(sums$endings / sum(sums$time)),
    infections = drop(space$start %*% space$infected) + sums$infections,
    converged = law$converged, strains_tie = !outbreak && strains_tie(chain$model, in_stage)
  )
}

stage_means <- function(p, space, chain) {
  vapply(seq_along(chain$model$state), \(stage) sum(drop(p) * (space$stage == stage)), 0)
}

# Whether two strains remain, of which neither gives rise to the other.
strains_tie <- function(model, in_stage) {
  left <- Filter(\(stages) sum(in_stage[stages]) > 1e-6, model_strains(model))
  first <- vapply(left, `[`, 0L, 1)
  begets <- begetting(model)[first, first, drop = FALSE]
  sum(colSums(begets) == 1) > 1
}

# As `core_exact_course()`, at rising `times`.
temporal_course <- function(chain, times, call) {
  space <- periodic_chain(chain, "none", call)
  ends <- cumsum(chain$durations)
  period <- ends[length(ends)]
  periods <- floor(times / period)
  if (max(periods) > 2^temporal_limits[["squarings"]]) {
    refuse("The exact chain follows a billion periods at most. Use earlier {.arg times}.", "limit",
      call = call
    )
  }
  powers <- if (max(periods) > 0) list(period_matrix(space))
  while (2^length(powers) <= max(periods)) {
    powers <- c(powers, list(squared(powers[[length(powers)]])))
  }
  course <- matrix(0, length(times), length(chain$model$state) + 1)
  for (rows in split(seq_along(times), periods)) {
    digits <- periods[rows[1]] %/% 2^(seq_along(powers) - 1) %% 2 == 1
    x <- Reduce(`%*%`, powers[digits], rbind(space$start))
    now <- 0
    for (row in rows) {
      phase <- max(now, times[row] - periods[row] * period)
      spent <- pmin(ends, phase) - pmax(ends - chain$durations, now)
      for (k in which(spent > 0)) x <- carry(x, space$steps[[k]], spent[k])
      now <- phase
      course[row, ] <- c(stage_means(x, space, chain), sum(x[space$n > 0])) / sum(x)
    }
  }
  list(in_stage = course[, -ncol(course), drop = FALSE], survival = course[, ncol(course)])
}
