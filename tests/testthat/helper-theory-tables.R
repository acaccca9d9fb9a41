# The theories of any table, on dense matrices in which weights[i, j] is that from node i to node j.

node_theories <- c("qmf", "hmf", "hmf_correlated")

# The weights that a theory puts in place of a network's own.
theory_weights <- function(weights, theory, directed) {
  if (theory == "hmf") {
    return(outer(rowSums(weights), colSums(weights)) / sum(weights))
  }
  if (theory == "qmf") {
    return(weights)
  }
  class <- paste(rowSums(weights > 0), if (directed) colSums(weights > 0))
  alike <- outer(class, class, "==")
  alike <- alike / rowSums(alike)
  alike %*% weights %*% alike
}

# A network, its `weights`, and whether it is `directed`.
random_contacts <- function(n) {
  directed <- stats::runif(1) < 0.5
  weights <- matrix(stats::runif(n^2) < 0.5, n) * if (stats::runif(1) < 0.5) stats::rexp(n^2) else 1
  weights[1, 2] <- 1
  diag(weights) <- 0
  if (!directed) weights[lower.tri(weights)] <- t(weights)[lower.tri(weights)]
  at <- unname(which(t(weights > 0 & (directed | upper.tri(weights))), arr.ind = TRUE))
  weight <- unless_all_one(as.double(t(weights)[at]))
  net <- new_net(n, at[, 2], at[, 1], weight, directed = directed)
  list(net = net, weights = weights, directed = directed)
}

# The equations of motion. A state has a row for each node and a column for each stage.
table_velocity <- function(model, weights, lambda, self_activation = 0) {
  if (model$shared) weights <- weights / pmax(rowSums(weights), 1e-300)
  contacts <- lambda * t(weights * (model$infectivity %||% 1)) * (model$susceptibility %||% 1)
  steps <- seq_along(model$rate)
  rates <- sapply(steps, \(i) rep_len(model$rate[i] * (model$by_node[[i]] %||% 1), nrow(weights)))
  stages <- diag(length(model$state))
  moves <- stages[model$to, , drop = FALSE] - stages[model$from, , drop = FALSE]
  seeding <- stages[model$seeds[1], ] - stages[1, ]
  function(state) {
    flux <- rates * state[, model$from] * cbind(1, contacts %*% state)[, model$by + 1]
    flux %*% moves + self_activation * tcrossprod(state[, 1], seeding)
  }
}

# The top eigenvalue of the next-generation matrix, with a row for each node and infected stage.
dense_reproduction <- function(model, weights, lambda) {
  n <- nrow(weights)
  stages <- length(model$state)
  alone <- table_velocity(model, weights, 0)
  unit <- function(i) matrix(seq_len(n * stages) == i, n) * 1
  flow <- diag(n * stages) + sapply(seq_len(n * stages), \(i) alone(unit(i))) / 50
  for (i in 1:20) flow <- flow %*% flow
  settled <- matrix(flow %*% rep(c(1, 0), c(n, n * (stages - 1))), n)
  settled <- settled / rowSums(settled)
  infected <- which(rep(model$infected, each = n))
  # The equations are quadratic, so central differences are exact.
  slope <- function(model) {
    velocity <- table_velocity(model, weights, lambda)
    sapply(infected, \(i) velocity(settled + unit(i)) - velocity(settled - unit(i)))[infected, ] / 2
  }
  others <- model
  others$rate[!model$infected[model$from] & model$infected[model$to]] <- 0
  leaving <- -slope(others)
  max(Mod(eigen((slope(model) + leaving) %*% solve(leaving), only.values = TRUE)$values))
}

table_model <- function(rows, infected, ...) {
  rows <- do.call(rbind, strsplit(rows, " "))
  rows <- data.frame(from = rows[, 1], to = rows[, 2], rate = as.double(rows[, 3]), by = rows[, 4])
  rows$by[rows$by == "-"] <- NA
  metastable::model_compartments(rows, infected, ...)
}
