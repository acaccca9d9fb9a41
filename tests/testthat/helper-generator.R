# An independent solution of small epidemics: the dense generator, built from the user's table and
# handed to base R's linear algebra.

# The rows of a model, with the states that are `infected`.
dense_table <- function(model) {
  if (!is.null(model$transitions)) {
    return(c(as.list(model$transitions), model["infected"]))
  }
  path <- strsplit(toupper(sub("cp", "sis", model$name)), "")[[1]]
  leaves <- list(S = 1, E = model$incubation, I = model$mu, R = model$waning)
  from <- utils::head(path, -1)
  list(
    from = from, to = path[-1], rate = leaves[from], by = ifelse(from == "S", "I", NA),
    infected = c("E", "I")
  )
}

# The states that a start infects in turn. The tests call a second strain J, and it needs no seed if
# the first mutates to it.
dense_seeds <- function(rows) {
  mutates <- any(rows$from == "I" & rows$to == "J" & is.na(rows$by))
  first <- rows$to[rows$from == "S" & rows$to %in% rows$infected][1]
  c(first, if ("J" %in% rows$to && !mutates) "J")
}

# What multiplies the rate at which the row's node acts on the column's. The weights of an annealed
# case are shared already.
dense_contacts <- function(case) {
  weights <- case$weights
  if (case$model$name == "cp" && case$net$kind != "annealed") {
    weights <- weights / pmax(rowSums(weights), 1e-300)
  }
  each <- function(x) rep_len(x %||% 1, nrow(weights))
  case$lambda * weights * outer(each(case$model$infectivity), each(case$model$susceptibility))
}

# A node is in a phase: a state, and how far through it. `phases` has a row for each configuration,
# `states` their names, and `q` the rates between them.
dense_chain <- function(case, self_activation = 0) {
  model <- case$model
  rows <- dense_table(model)
  names <- unique(c("S", rows$from, rows$to))
  steps <- vapply(names, \(name) c(model$stages[names(model$stages) == name], 1)[[1]], 0)
  state_of <- rep(names, steps)
  n <- nrow(case$weights)
  weights <- dense_contacts(case)

  phases <- unname(as.matrix(expand.grid(rep(list(seq_along(state_of)), n))))
  states <- matrix(state_of[phases], ncol = n)
  place <- length(state_of)^(seq_len(n) - 1)
  q <- matrix(0, nrow(phases), nrow(phases))
  add <- function(node, from, to, rate) {
    at <- which(phases[, node] == from)
    cells <- cbind(at, at + (to - from) * place[node])
    q[cells] <<- q[cells] + rep_len(rate, nrow(q))[at]
  }
  seeds <- dense_seeds(rows)
  for (node in seq_len(n)) {
    add(node, 1, match(seeds[1], state_of), self_activation)
    for (r in seq_along(rows$from)) {
      through <- which(state_of == rows$from[r])
      to <- match(rows$to[r], state_of)
      rate <- rep_len(rows$rate[[r]], n)[node]
      for (phase in through) {
        if (is.na(rows$by[r])) {
          add(node, phase, if (phase == max(through)) to else phase + 1, rate * length(through))
        } else {
          add(node, phase, to, rate * (states == rows$by[r]) %*% weights[, node])
        }
      }
    }
  }
  diag(q) <- -rowSums(q)
  infected <- matrix(states %in% rows$infected, ncol = n)
  list(
    q = q, states = states, infected = infected, n = rowSums(infected), seeds = seeds,
    counts = sapply(names, \(name) rowSums(states == name)),
    # The configuration `from`, with these nodes at the beginning of these states.
    find = function(nodes, names, from = 1) {
      1 + sum((replace(phases[from, ], nodes, match(names, state_of)) - 1) * place)
    }
  )
}

# `fixed` has the states of some nodes, named by number. `drawn` has a state for each node that is
# drawn, and every order of drawing is tried. NA stands for the seeds in turn.
dense_start <- function(chain, fixed = NULL, drawn = NULL) {
  states <- c(fixed, drawn)
  states[is.na(states)] <- rep_len(chain$seeds, sum(is.na(states)))
  orders <- list(as.integer(names(fixed)))
  for (state in drawn) {
    longer <- \(nodes) lapply(setdiff(seq_len(ncol(chain$states)), nodes), \(node) c(nodes, node))
    orders <- unlist(lapply(orders, longer), recursive = FALSE)
  }
  tabulate(vapply(orders, chain$find, 0, states), nrow(chain$q)) / length(orders)
}

seeded <- function(nodes) stats::setNames(rep(NA_character_, length(nodes)), nodes)

# Squares the law of one short step until only the limit from the all-infected start is left. Where
# rates of decay tie, the law nears its limit in powers of 1 / t, so two of those are taken off.
dense_qs <- function(chain, method, hub) {
  q <- chain$q
  live <- chain$n > 0 | method == "self"
  for (s in which(!live & method == "hub")) {
    target <- chain$find(hub, chain$seeds[1], s)
    q[live, target] <- q[live, target] + q[live, s]
  }
  if (method == "rbc") diag(q) <- diag(q) + rowSums(q[, !live, drop = FALSE])
  start <- dense_start(chain, seeded(seq_len(ncol(chain$states)))) > 0
  kept <- start
  repeat {
    more <- kept | (live & colSums(q[kept, , drop = FALSE] > 0) > 0)
    if (all(more == kept)) break
    kept <- more
  }
  step <- diag(sum(kept)) + q[kept, kept] / (1 + 1.5 * max(abs(q)))
  laws <- matrix(0, sum(kept), 3)
  for (i in 1:24) {
    step <- step %*% step
    step <- step / max(step)
    laws <- cbind(laws[, -1, drop = FALSE], step[start[kept], ] / sum(step[start[kept], ]))
    if (max(abs(laws[, 3] - laws[, 1])) < 1e-13) break
  }
  replace(0 * chain$n, kept, laws %*% c(1, -6, 8) / 3)
}

dense_law_at <- function(chain, start, time) {
  as.vector(start %*% as.matrix(Matrix::expm(Matrix::Matrix(chain$q * time, sparse = FALSE))))
}

net_of_weights <- function(weights) {
  metastable::as_net(
    igraph::graph_from_adjacency_matrix(weights, mode = "undirected", weighted = TRUE)
  )
}

exact_case <- function(weights, lambda, model, net, hub = which.max(rowSums(weights > 0))) {
  list(net = net, weights = weights, lambda = lambda, model = model, hub = hub)
}

# A small case of the given shape. "random" graphs are often disconnected.
random_exact_case <- function(model_name, shape) {
  mu <- stats::runif(1, 0.5, 2)
  model <- switch(model_name,
    sis = metastable::model_sis(mu),
    cp = metastable::model_cp(mu),
    sirs = metastable::model_sirs(stats::runif(1, 0.1, 2), mu),
    sir = metastable::model_sir(mu)
  )
  n <- if (model_name %in% c("sis", "cp")) sample(5:7, 1) else sample(3:5, 1)
  weights <- matrix(0, n, n)
  pairs <- choose(n, 2)
  weights[upper.tri(weights)] <- switch(shape,
    random = stats::rbinom(pairs, 1, 0.4) * stats::runif(pairs, 0.2, 2),
    unweighted = stats::rbinom(pairs, 1, 0.6),
    complete = 0.7,
    star = 0
  )
  if (shape == "star") weights[2, -2] <- 1.3
  weights <- weights + t(weights)
  lambda <- stats::runif(1, 0.2, 1.5)
  exact_case(weights, lambda, model, net_of_weights(weights))
}

exact_shapes <- c("random", "random", "unweighted", "complete", "star")

# Passes if every element has a relative error below `tolerance`.
expect_relative <- function(actual, expected, tolerance) {
  testthat::expect_length(actual, length(expected))
  testthat::expect_lt(max(ifelse(actual == expected, 0, abs(actual / expected - 1))), tolerance)
}

# Each of the next three returns the largest error of an exact function on a case. It is relative,
# but for numbers below 0.01.
largest_error <- function(found, expected) {
  found <- unlist(found)
  expected <- unlist(expected)
  stopifnot(length(found) == length(expected))
  max(abs(found - expected) / pmax(abs(expected), 0.01))
}

qs_error <- function(case, method = "sqs") {
  f <- if (method == "self") 0.07
  found <- metastable::exact_qs(case$net, case$lambda, case$model, method, TRUE, f)
  brief <- metastable::exact_qs(case$net, case$lambda, case$model, method, FALSE, f)
  stopifnot(found$converged, all.equal(brief, found[names(brief)], tolerance = 1e-9))
  chain <- dense_chain(case, f %||% 0)
  p <- dense_qs(chain, method, case$hub)
  by_count <- vapply(seq(method != "self", nrow(case$weights)), \(n) sum(p[chain$n == n]), 0)
  flux <- sum((chain$n > 0) * p * rowSums(chain$q[, chain$n == 0, drop = FALSE]))
  largest_error(
    list(
      found$distribution[[1]]$p, found$activity[[1]]$rho, found$moment_ratio, 1 / found$lifespan,
      found[paste0("n_", colnames(chain$counts))]
    ),
    list(
      by_count, p %*% chain$infected, sum(p * chain$n^2) / sum(p * chain$n)^2, flux,
      p %*% chain$counts
    )
  )
}

# A `start` has the argument `initial`, and what `dense_start()` needs to know of it.
spread_error <- function(case, start, chain = dense_chain(case)) {
  found <- metastable::exact_spread(case$net, case$lambda, case$model, start$initial)
  p <- dense_start(chain, start$fixed, start$drawn)
  live <- chain$n > 0
  time <- replace(0 * p, live, solve(t(-chain$q[live, live, drop = FALSE]), p[live]))
  caught <- p %*% chain$infected + time %*% ((chain$q %*% chain$infected) * !chain$infected)
  reached <- found[["reached"]][[1]]$p
  largest_error(
    list(found[c("lifetime", "n_mean", "infections")], reached),
    list(sum(time), sum(time * chain$n) / sum(time), sum(caught), if (!is.null(reached)) caught)
  )
}

trajectory_error <- function(case, start, times, chain = dense_chain(case)) {
  found <- metastable::exact_trajectory(case$net, case$lambda, times, case$model, start$initial)
  p <- dense_start(chain, start$fixed, start$drawn)
  immune <- rowSums(!chain$infected & chain$states != "S")
  largest_error(
    found[c("n_mean", "n_immune", "survival", paste0("n_", colnames(chain$counts)))],
    crossprod(
      matrix(sapply(times, dense_law_at, chain = chain, start = p), ncol = length(times)),
      cbind(chain$n, immune, chain$n > 0, chain$counts)
    )
  )
}

# One start of each kind, for at least 3 nodes. The last two put nodes in random states.
exact_starts <- function(case) {
  n <- nrow(case$weights)
  rows <- dense_table(case$model)
  states <- unique(c(rows$from, rows$to))
  ill <- sample(intersect(states, rows$infected), 1)
  other <- sample(setdiff(states, ill), 1)
  list(
    list(initial = "hub", fixed = seeded(case$hub)),
    list(initial = "random", drawn = NA_character_),
    list(initial = "all", fixed = seeded(seq_len(n))),
    list(initial = c(3, 1), fixed = seeded(c(3, 1))),
    list(initial = 2 / n, drawn = rep(NA_character_, 2)),
    list(
      initial = stats::setNames(list(2, 1 / n), c(ill, other)), fixed = c(`2` = ill), drawn = other
    ),
    list(
      initial = stats::setNames(list("all", "random"), c(other, ill)),
      drawn = c(ill, rep(other, n - 1))
    )
  )
}
