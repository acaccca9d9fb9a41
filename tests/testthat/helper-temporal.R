# Temporal networks as lists of dense matrices, in which weights[[k]][i, j] is that from node i to
# node j during the step k, and their laws by products of matrix exponentials.

# A ring that is closed only over the whole period, with a few more contacts in each step.
random_steps <- function(n = 5, steps = 4, directed = FALSE, density = 0.25, scale = 1) {
  weights <- lapply(seq_len(steps), function(k) {
    w <- matrix(stats::rbinom(n^2, 1, density), n)
    ring <- which(seq_len(n) %% steps == k - 1)
    w[cbind(ring, ring %% n + 1)] <- 1
    if (!directed) w <- pmax(w, t(w)) * upper.tri(w)
    w <- w * stats::runif(n^2, 0.5, 2) * (1 - diag(n))
    if (directed) w else w + t(w)
  })
  list(weights = weights, durations = scale * stats::runif(steps, 0.2, 1), directed = directed)
}

steps_net <- function(steps, step = NULL) {
  ends <- cumsum(steps$durations)
  starts <- c(0, utils::head(ends, -1))
  rows <- do.call(rbind, Map(steps$weights, starts, ends, f = \(w, start, end) {
    cells <- which(w > 0 & (steps$directed | upper.tri(w)), arr.ind = TRUE)
    times <- list(start = rep(start, nrow(cells)), end = rep(end, nrow(cells)))
    data.frame(from = cells[, 1], to = cells[, 2], weight = w[cells], times)
  }))
  if (!is.null(step)) rows$end <- NULL
  suppressMessages(net_temporal(rows, step, max(ends), directed = steps$directed, origin = 0))
}

dense_exp <- function(x) as.matrix(Matrix::expm(x))

# The lambda at which the product of `factor(weights, duration, lambda)` has the spectral radius 1.
dense_threshold <- function(steps, factor) {
  exp(stats::uniroot(function(x) {
    product <- Reduce(`%*%`, Map(factor, steps$weights, steps$durations, exp(x)))
    log(max(Mod(eigen(product, only.values = TRUE)$values)))
  }, c(-2, 0), extendInt = "upX", tol = 1e-13)$root)
}

# Nodes pass from state 0 through 1, 2, ... and back to 0. They leave state s on their own at the
# rate `rates[s]`, state `infectious` acts on state 0, and states up to that one count as infected.
dense_cycle <- function(steps, lambda, rates = 1, infectious = 1) {
  n <- nrow(steps$weights[[1]])
  base <- length(rates) + 1
  states <- as.matrix(expand.grid(rep(list(seq_len(base) - 1), n)))
  generators <- lapply(steps$weights, function(w) {
    q <- matrix(0, nrow(states), nrow(states))
    for (node in seq_len(n)) {
      own <- states[, node]
      rate <- ifelse(own == 0, lambda * (states == infectious) %*% w[, node], c(0, rates)[own + 1])
      to <- seq_along(own) + ((own + 1) %% base - own) * base^(node - 1)
      q[cbind(seq_along(own), to)] <- rate
    }
    q - diag(rowSums(q))
  })
  infected <- states >= 1 & states <= infectious
  list(generators = generators, durations = steps$durations, infected = infected)
}

# The periodic quasistationary law, averaged by Simpson's rule. `chi_at_phase` is the mean variance
# at a given phase, over the mean.
dense_periodic_qs <- function(chain, slices = 40) {
  alive <- rowSums(chain$infected) > 0
  n <- rowSums(chain$infected)[alive]
  slice <- Map(
    \(q, time) dense_exp(q[alive, alive] * time / slices), chain$generators, chain$durations
  )
  whole <- Map(\(q, time) dense_exp(q[alive, alive] * time), chain$generators, chain$durations)
  top <- eigen(t(Reduce(`%*%`, whole)))
  x <- abs(Re(top$vectors[, 1]))
  simpson <- c(1, rep_len(c(4, 2), slices - 1), 1) / 3 / slices / sum(chain$durations)
  p <- squared_mean <- 0
  for (k in seq_along(slice)) {
    for (i in 0:slices) {
      if (i > 0) x <- drop(x %*% slice[[k]])
      x <- x / sum(x)
      p <- p + simpson[i + 1] * chain$durations[k] * x
      squared_mean <- squared_mean + simpson[i + 1] * chain$durations[k] * sum(x * n)^2
    }
  }
  mean <- sum(p * n)
  list(
    n_mean = mean, chi = sum(p * n^2) / mean - mean, p = c(rowsum(p, n)),
    lifespan = -sum(chain$durations) / log(Re(top$values[1])),
    activity = unname(drop(p %*% chain$infected[alive, ])),
    chi_at_phase = (sum(p * n^2) - squared_mean) / mean
  )
}

# The law of all configurations at `time`, from the one numbered `start`.
dense_timed_law <- function(chain, start, time) {
  x <- replace(double(nrow(chain$infected)), start, 1)
  for (k in rep_len(seq_along(chain$durations), 1e4)) {
    spent <- min(time, chain$durations[k])
    x <- drop(x %*% dense_exp(chain$generators[[k]] * spent))
    time <- time - spent
    if (time <= 0) break
  }
  x
}

temporal_quietly <- function(...) suppressMessages(metastable::net_temporal(...))

# The edges of a static network as contacts that last for all of a period, in equal steps.
alike_steps <- function(net, steps = 3, step = 1) {
  edges <- metastable::edge_table(net)
  rows <- edges[rep(seq_len(nrow(edges)), steps), ]
  rows$time <- rep(step * seq_len(steps), each = nrow(edges))
  temporal_quietly(rows, step, directed = isTRUE(net$directed))
}

# The same steps, and then a time without contacts.
with_night <- function(steps, length) {
  steps$weights <- c(steps$weights, list(0 * steps$weights[[1]]))
  steps$durations <- c(steps$durations, length)
  steps
}
