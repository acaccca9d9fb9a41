# Values from Silva and Ferreira (2021). inst/validation/localization.R has them at full size.

test_that("the IPR of a star in theory peaks at the threshold, and tends to 1/4", {
  scaled <- c(0.8, 0.9, 1, 1.1, 1.2)
  shortfall <- vapply(c(1e3, 1e5), function(leaves) {
    states <- mean_field(net_star(leaves), scaled / sqrt(leaves), self_activation = 1 / leaves)
    expect_equal(scaled[which.max(states$ipr)], 1)
    1 / 4 - max(states$ipr)
  }, 1)
  # The hub's activity there, which is what breaks the symmetry, falls as leaves^(-1/4).
  expect_true(all(shortfall > 0 & shortfall < c(1e3, 1e5)^-0.25))
})

test_that("the contact process on a large star sits on the hub", {
  leaves <- 1e5
  state <- mean_field(net_star(leaves), 2, model = "cp", self_activation = 1 / leaves)
  b <- 2^2 - 1 + 2
  on_leaves <- (b + sqrt(b^2 + 4 * 2)) / (2 * 2)
  rho <- state$activity[[1]]$rho
  expect_equal(c(rho[1], leaves * rho[2]), c(2 * on_leaves / (1 + 2 * on_leaves), on_leaves),
    tolerance = 1e-3
  )
  expect_equal(state$ipr, 1, tolerance = 1e-3)
})

test_that("a simulated star has the IPR of its exact chain, near 0.08 and far below theory", {
  set.seed(1)
  star <- net_star(1000)
  lambda <- 1.1 / sqrt(1000)
  found <- ipr(simulate_qs(star, lambda,
    method = "self", activity = TRUE, t_relax = 100, t_average = 2e4, replicas = 16
  ))
  exact <- exact_qs(star, lambda, method = "self", activity = TRUE)
  expect_within_se(found$ipr, found$ipr_se, exact$ipr)
  expect_lt(abs(exact$ipr - 0.08), 0.01)
})

test_that("a hub in a regular graph has the published components and plateau", {
  set.seed(2)
  net <- net_regular(1e5, degree = 6, hub = 1000)
  states <- rbind(
    mean_field(net, 0.0875, "pair_qmf", self_activation = 1e-5),
    simulate_qs(net, 0.0875,
      method = "self", activity = TRUE, t_relax = 100, t_average = 2e4, replicas = 4
    )
  )
  for (i in 1:2) {
    phi <- sort(states$activity[[i]]$phi, decreasing = TRUE)
    # The paper reads both from a figure, to two digits.
    expect_equal(c(phi[1] / 0.35, mean(phi[2:1001]) / 0.029), c(1, 1), tolerance = 0.05)
    bins <- nav_distribution(states[i, ])
    expect_equal(max(bins$tail[bins$phi > 0.015]), 1001 / 1e5)
  }
})

test_that("annealed networks are localized at the threshold as their degrees are", {
  set.seed(3)
  net <- net_power_law(1e4, 2.3, annealed = TRUE)
  k <- as.double(node_table(net)$degree)
  for (model in c("sis", "cp")) {
    lambda <- (1 + 1e-7) * epidemic_threshold(net, "hmf", model)$lambda
    state <- mean_field(net, lambda, model = model)
    expect_equal(state$ipr, sum(k^4) / sum(k^2)^2, tolerance = 1e-5)
    stubs_below <- cumsum(rowsum(k, k)) / sum(k)
    expect_equal(fractional_averages(state)$zeta_rho, stubs_below, tolerance = 1e-5)
  }
})
