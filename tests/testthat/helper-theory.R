# Networks and dense reference calculations for the tests of theory.

zachary <- function() metastable::as_net(igraph::make_graph("Zachary"))

# Often disconnected, with isolated nodes and trees among its parts.
sparse_random_net <- function(n, mean_degree = stats::runif(1, 1, 5), weighted = FALSE) {
  graph <- igraph::sample_gnm(n, min(ceiling(n * mean_degree / 2), choose(n, 2)))
  if (weighted) igraph::E(graph)$weight <- exp(stats::rnorm(igraph::ecount(graph)))
  metastable::as_net(graph)
}

dense_adjacency <- function(net) {
  a <- matrix(0, net$n_nodes, net$n_nodes)
  a[cbind(net$from, net$to)] <- if (is.null(net$weight)) 1 else net$weight
  a + t(a)
}

# Classical Runge-Kutta with a fixed step.
integrate_plainly <- function(velocity, state, time, step = 0.01) {
  for (i in seq_len(round(time / step))) {
    k1 <- velocity(state)
    k2 <- velocity(state + step / 2 * k1)
    k3 <- velocity(state + step / 2 * k2)
    state <- state + step / 6 * (k1 + 2 * k2 + 2 * k3 + velocity(state + step * k3))
  }
  state
}

# Pair quenched mean field in its published variables. The state is cbind(rho, phi), with
# phi[i, j] = P(i susceptible, j infected), and `rate` is the matrix of infection rates.
pair_velocity <- function(rate, self_activation = 0) {
  function(state) {
    rho <- state[, 1]
    phi <- state[, -1]
    flux <- rowSums(rate * phi)
    others <- self_activation + (flux - rate * phi) / pmax(1 - rho, 1e-300)
    change <- -(2 + rate) * phi + rep(rho, each = length(rho)) +
      (1 - phi - rho) * t(others) - phi * others
    cbind(flux + self_activation * (1 - rho) - rho, change * (rate > 0))
  }
}

pair_state <- function(rho, rate) cbind(rho, outer(1 - rho, rho) * (rate > 0))

# Passes if each value rounds to the one printed with that many significant digits.
expect_digits <- function(value, printed, digits) {
  half_unit <- 0.5 * 10^(floor(log10(abs(printed))) + 1 - digits)
  testthat::expect_lte(max(abs(value - printed) / half_unit), 1 + 1e-6)
}

# Passes if the spectral summary has the printed digits of a row of the reference spectra.
expect_spectrum <- function(net, row) {
  found <- metastable::spectral_summary(net)
  exact <- c("weighted", "n_nodes", "n_edges", "k_max")
  testthat::expect_equal(as.list(found[exact]), as.list(row[exact]))
  digits <- c(k_mean = 6, k2_mean = 6, eigenvalue = 8, eigenvalue_2 = 8, ipr = 6, alpha_1 = 6)
  for (name in names(digits)) expect_digits(found[[name]], row[[name]], digits[[name]])
  testthat::expect_equal(round(found$assortativity, 4), row$assortativity)
  testthat::expect_equal(signif(found$lower_bound, 6), row$lower_bound)
  testthat::expect_equal(round(found$k_localized, 1), row$k_localized)
}

# rate[i, j] is the rate at which j infects i.
iterate_plainly <- function(rate, self_activation) {
  rho <- rep(1, nrow(rate))
  repeat {
    force <- self_activation + drop(rate %*% rho)
    before <- rho
    rho <- force / (1 + force)
    if (max(before - rho) < 1e-14) {
      return(rho)
    }
  }
}

hashimoto_radius <- function(a) {
  link <- which(a > 0, arr.ind = TRUE)
  follows <- outer(link[, 1], link[, 2], "==") & outer(link[, 2], link[, 1], "!=")
  max(Re(eigen(follows * a[link], only.values = TRUE)$values))
}

# Node i infects node i + 1 with `weight[i]`. If `closed`, the last node infects the first.
directed_path <- function(weight, closed = FALSE) {
  n <- length(weight) + !closed
  from <- seq_along(weight)
  new_net(n, from, from %% as.integer(n) + 1L, unless_all_one(weight), directed = TRUE)
}
