# An independent solution of small epidemics: the dense generator, built state by state and handed
# to base R's linear algebra. States are rows of 0 (susceptible), 1 (infected) and 2 (immune).

# `rates[i, j]` is the rate at which i infects j.
dense_chain <- function(rates, model, self_activation = 0) {
  immunity <- model$name %in% c("sirs", "sir")
  states <- unname(as.matrix(expand.grid(rep(list(0:(1 + immunity)), nrow(rates)))))
  keys <- apply(states, 1, paste, collapse = "")
  find <- function(state) match(paste(state, collapse = ""), keys)
  q <- matrix(0, nrow(states), nrow(states))
  for (s in seq_len(nrow(states))) {
    state <- states[s, ]
    for (i in seq_along(state)) {
      to <- c(1, 2 * immunity, 0)[state[i] + 1]
      q[s, find(replace(state, i, to))] <- switch(state[i] + 1,
        sum(rates[state == 1, i]) + self_activation,
        model$mu,
        if (model$name == "sirs") model$waning else 0
      )
    }
  }
  diag(q) <- -rowSums(q)
  list(q = q, states = states, n = rowSums(states == 1), find = find)
}

dense_rates <- function(weights, lambda, model) {
  if (model$name == "cp") weights <- weights / pmax(rowSums(weights), 1e-300)
  lambda * weights
}

# Squares the law of one short step until only the limit from the all-infected start is left.
dense_qs <- function(chain, method, hub) {
  q <- chain$q
  live <- chain$n > 0 | method == "self"
  if (method == "hub") {
    for (s in which(!live)) {
      target <- chain$find(replace(chain$states[s, ], hub, 1))
      q[live, target] <- q[live, target] + q[live, s]
    }
  }
  q <- q[live, live, drop = FALSE]
  if (method == "rbc") diag(q) <- diag(q) - rowSums(q)
  step <- diag(nrow(q)) + q / (1 + 2 * max(abs(q)))
  for (i in 1:22) {
    step <- step %*% step
    step <- step / max(step)
  }
  p <- replace(0 * chain$n, live, step[which.max(chain$n[live]), ])
  p / sum(p)
}

dense_start <- function(chain, initial) {
  nodes <- ncol(chain$states)
  seeds <- if (identical(initial, "random")) as.list(seq_len(nodes)) else list(initial)
  rows <- vapply(seeds, function(seed) chain$find(replace(numeric(nodes), seed, 1)), 0)
  tabulate(rows, nrow(chain$q)) / length(rows)
}

# The mean time spent in each state before the outbreak ends.
dense_occupation <- function(chain, start) {
  live <- chain$n > 0
  replace(0 * start, live, solve(t(-chain$q[live, live, drop = FALSE]), start[live]))
}

dense_law_at <- function(chain, start, time) {
  as.vector(start %*% as.matrix(Matrix::expm(Matrix::Matrix(chain$q * time, sparse = FALSE))))
}

net_of_weights <- function(weights) {
  metastable::as_net(
    igraph::graph_from_adjacency_matrix(weights, mode = "undirected", weighted = TRUE)
  )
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
  list(
    net = net_of_weights(weights), lambda = lambda, model = model,
    rates = dense_rates(weights, lambda, model), hub = which.max(rowSums(weights > 0))
  )
}

exact_shapes <- c("random", "random", "unweighted", "complete", "star")

# Passes if every element has a relative error below `tolerance`.
expect_relative <- function(actual, expected, tolerance) {
  testthat::expect_length(actual, length(expected))
  testthat::expect_lt(max(ifelse(actual == expected, 0, abs(actual / expected - 1))), tolerance)
}

expect_dense_qs <- function(net, lambda, model, method, rates, hub) {
  f <- if (method == "self") 0.07
  found <- metastable::exact_qs(net, lambda, model, method, activity = TRUE, self_activation = f)
  chain <- dense_chain(rates, model, if (is.null(f)) 0 else f)
  p <- dense_qs(chain, method, hub)
  law <- found$distribution[[1]]
  testthat::expect_true(found$converged)
  testthat::expect_identical(law$n, seq(as.integer(method != "self"), nrow(rates)))
  testthat::expect_equal(law$p, as.vector(tapply(p, chain$n, sum))[law$n + 1], tolerance = 1e-8)
  testthat::expect_equal(found$activity[[1]]$rho, drop(p %*% (chain$states == 1)), tolerance = 1e-8)
  testthat::expect_equal(found$moment_ratio, sum(p * chain$n^2) / sum(p * chain$n)^2)
  testthat::expect_equal(found$lifespan, 1 / (model$mu * sum(p[chain$n == 1])))
}
