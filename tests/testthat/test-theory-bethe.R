# Cutting a tree at depth d changes a mode by about (B / a^2)^d, which is below 1e-8 in each case.
test_that("the closed forms are the modes of deep trees", {
  cases <- list(
    list(degree = 3, depth = 9, hub = 30, weight = 1),
    list(degree = 4, depth = 7, hub = 8, weight = 3),
    list(degree = 3, depth = 9, hub = c(40, 30), weight = 1),
    list(degree = 3, depth = 9, hub = c(35, 45), weight = 2),
    list(degree = 2, depth = 30, hub = c(9, 9), weight = 0.5)
  )
  for (case in cases) {
    theory <- bethe_modes(case$degree, case$hub, case$weight)
    modes <- eigen_modes(do.call(net_bethe, case), length(case$hub))
    expect_true(all(theory$localized))
    expect_equal(modes$eigenvalue, theory$eigenvalue, tolerance = 1e-7)
    expect_equal(modes$ipr, theory$ipr, tolerance = 1e-6)
    for (m in seq_along(case$hub)) {
      phi <- modes$eigenvector[[m]]$phi
      hubs <- c(theory$phi_hub[m], theory$phi_hub_2[m])[seq_along(case$hub)]
      expect_equal(phi[seq_along(hubs)] * sign(phi[1]), hubs, tolerance = 1e-6)
      first_shell <- phi[length(hubs) + 1] / phi[1] * theory$decay[m]
      expect_equal(first_shell, if (length(hubs) == 1) case$weight else 1, tolerance = 1e-6)
    }
  }
})

test_that("a hub is localized just past the critical degree", {
  expect_equal(bethe_modes(6, 30)$eigenvalue, 6)
  expect_equal(bethe_modes(6, 50, weight = 2)$k_localized, 7.5)
  expect_false(bethe_modes(6, 30)$localized)
  expect_true(bethe_modes(6, 31)$localized)
  absent <- bethe_modes(6, 10)
  expect_true(is.na(absent$eigenvalue) && !absent$localized)
  expect_false(any(expect_no_warning(bethe_modes(6, c(2, 2)))$localized))
})

test_that("the limits of the IPR are those of a star and of an edge", {
  expect_equal(bethe_modes(3, 10, weight = 1e4)$ipr, (1 + 1 / 10) / 4, tolerance = 1e-6)
  expect_equal(bethe_modes(3, c(5, 5), weight = 1e4)$ipr[1], 1 / 2, tolerance = 1e-6)
  expect_error(bethe_modes(3, 1:3), "`hub`", class = "metastable_error_input")
})
