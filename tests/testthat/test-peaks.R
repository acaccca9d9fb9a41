exact_peak <- function(net, range, ...) {
  top <- optimize(\(lambda) exact_qs(net, lambda, ...)$chi, range, maximum = TRUE, tol = 1e-7)
  exact_qs(net, top$maximum, ...)
}

at_peak <- c("lambda", "chi", "rho", "lifespan")

test_that("broad and narrow peaks are found with no range, at their exact places", {
  skip_on_cran()
  set.seed(1)
  star <- susceptibility_peaks(net_star(100))
  expect_identical(star$peak, 1L)
  expect_true(star$converged)
  expect_lte(star$lambda_se, 0.01 * star$lambda)
  expect_like_exact(star, exact_peak(net_star(100), c(0.05, 0.5)), at_peak)

  mixed <- net_annealed(rep(10, 1000))
  found <- susceptibility_peaks(mixed, model = model_cp(mu = 2))
  expect_lte(found$chi_se, 0.02 * found$chi)
  expect_like_exact(found, exact_peak(mixed, c(2, 2.5), model_cp(mu = 2)), at_peak)
})

test_that("a rough height lets the window widen, as far as the cubic still finds the place", {
  skip_on_cran()
  set.seed(4)
  mixed <- net_annealed(rep(10, 2000))
  exact <- exact_peak(mixed, c(0.09, 0.12))
  lowest_share <- function(...) {
    found <- susceptibility_peaks(mixed, c(0.07, 0.16), peak = "highest", ...)
    expect_like_exact(found, exact, at_peak)
    min(found$curve[[1]]$fitted, na.rm = TRUE) / found$chi
  }
  expect_lt(lowest_share(chi_precision = 0.2), lowest_share(chi_precision = 0.02))
})

test_that("the scan for the highest peak ends early, and finds the same one", {
  skip_on_cran()
  set.seed(5)
  mixed <- net_annealed(rep(10, 2e4))
  found <- susceptibility_peaks(mixed, peak = "highest", chi_precision = 0.2)
  expect_like_exact(found, exact_peak(mixed, c(0.098, 0.105)), c("lambda", "chi"))
  expect_lt(max(found$curve[[1]]$rho), 0.4)
})

test_that("a cubic misses exact peaks by about what their errors allow for", {
  u <- seq(-15, 15, by = 2) / 16
  for (net in list(net_annealed(rep(10, 500)), net_complete(50), net_star(30), net_star(500))) {
    x <- log(1 / largest_degree(net)) + seq(-1, 5, by = 0.03)
    chi <- splinefun(x, exact_qs(net, exp(x))$chi)
    fine <- seq(min(x), max(x), by = 1e-4)
    top <- fine[which.max(chi(fine))]
    for (drop in c(0.08, 0.25, 0.35, 0.45)) {
      window <- range(fine[chi(fine) > (1 - drop) * chi(top)])
      at <- function(u) mean(window) + u * diff(window) / 2
      terms <- coef(lm(chi(at(u)) ~ poly(u, 3, raw = TRUE)))
      place <- cubic_top(terms)
      misfit <- c(at(place) - top, sum(terms * place^(0:3)) / chi(top) - 1)
      expect_lt(max(abs(misfit) / cubic_misfit(window, drop)), 1.25)
    }
  }
})

test_that("a hub gives a second peak, and either can be asked for", {
  skip_on_cran()
  set.seed(2)
  net <- net_regular(2e4, 4, hub = 400)
  both <- susceptibility_peaks(net, precision = 0.05, chi_precision = 0.1)
  expect_identical(both$peak, 1:2)
  expect_lt(both$n_mean[1], 400)
  expect_gt(both$n_mean[2], 400)
  expect_identical(is.na(both$lifespan), c(FALSE, TRUE))
  expect_identical(both$extent, c("local", "network-wide"))
  expect_lt(abs(log(both$n_involved[1] / 400)), log(3))
  first <- susceptibility_peaks(net, c(0.02, 0.2), precision = 0.05, peak = "first")
  expect_within_se(first$lambda, sqrt(first$lambda_se^2 + both$lambda_se[1]^2), both$lambda[1])
})

test_that("a window that is too narrow for chi to fall is widened, not taken for the peak", {
  set.seed(6)
  window <- c(-0.001, 0.001)
  lambda <- exp(seq(window[1], window[2], length.out = 24))
  runs <- data.frame(
    lambda, chi = 44 - 0.5 * (log(lambda) / 0.001)^2 + rnorm(24, sd = 0.3), chi_se = 0.3,
    n_mean = 170, n_mean_se = 1, n_nodes = 8000, t_average = 2000, replicas = 1, absorptions = 0,
    chi_doubt = 0
  )
  summit <- list(t_relax = 500, t_average = 500, replicas = 2, events = 1e6)
  step <- function(limits) {
    bracket <- list(limits = limits, drop = 0.25, summit = summit, near = summit)
    search <- list(precision = 0.01, chi_precision = 0.02, max_events = 1e9)
    refine_peak(bracket, runs, window, 0, list(events = 0, passes = 2, spent = FALSE), search)
  }
  expect_gt(diff(window_of(step(c(-1, 1))$requests)), 1.4 * diff(window))
  expect_identical(step(window)$fit$verdict, "converged")
})

test_that("a late peak is found behind the glances", {
  skip_on_cran()
  set.seed(7)
  halves <- igraph::sample_k_regular(2000, 12) + igraph::sample_k_regular(4000, 5)
  joined <- halves + igraph::edges(rbind(1:20, 2001:2020))
  found <- susceptibility_peaks(joined, precision = 0.03, chi_precision = 0.1)
  # The pair approximation is a few percent low.
  expect_equal(found$lambda, 1 / c(11, 4), tolerance = 0.1)
})

test_that("only maxima that stand out of the noise are peaks", {
  curve <- data.frame(lambda = 1:9, chi = c(1, 3, 2.9, 3.05, 1, 2, 8, 2, 2.1), chi_se = 0.1)
  valleys <- function(peak) lapply(choose_peaks(curve, peak), `[[`, "valleys")
  expect_equal(valleys("all"), list(c(1, 5), c(5, 8)))
  expect_equal(valleys("first"), list(c(1, 5)))
  expect_equal(valleys("highest"), list(c(5, 8)))
})

test_that("no peak, or too small a budget, gives one warning", {
  skip_on_cran()
  set.seed(3)
  expect_warning(
    none <- susceptibility_peaks(net_star(100), range = c(0.01, 0.05)),
    "higher `range`",
    class = "metastable_warning_no_peak"
  )
  expect_warning(susceptibility_peaks(net_complete(30), c(0.1, 0.2)), "lower `range`")
  expect_identical(nrow(none), 0L)
  expect_warning(susceptibility_peaks(matrix(0, 3, 3)), class = "metastable_warning_no_peak")
  expect_warning(
    rough <- susceptibility_peaks(net_star(100), precision = 1e-4, max_events = 5e6),
    class = "metastable_warning_unconverged"
  )
  expect_false(rough$converged)
  expect_identical(names(rough), names(none))
})

test_that("bad input is refused by name", {
  refused <- function(call, pattern) expect_error(call, pattern, class = "metastable_error")
  refused(susceptibility_peaks(net_star(9), range = c(2, 1)), "`range`")
  refused(susceptibility_peaks(net_star(9), range = c(0, 1)), "`range`")
  refused(susceptibility_peaks(net_star(9), peak = 2), "`peak`")
  refused(susceptibility_peaks(net_star(9), replicas = 0), "`replicas`")
  refused(susceptibility_peaks(net_star(9), lambda = 1), "lambda")
})

test_that("the error in a cubic's top is the scatter that its runs' errors cause", {
  set.seed(8)
  u <- seq(-1, 1, length.out = 16)
  basis <- outer(u, 0:3, "^")
  terms <- c(1, 0.05, -0.25, 0.03)
  se <- 0.003 * (2 + u)
  tops <- replicate(400, {
    cubic_top(lm.wfit(basis, drop(basis %*% terms) + rnorm(16, sd = se), 1 / se^2)$coefficients)
  })
  expect_within_se(sd(tops), sd(tops) / sqrt(800), place_error(terms, basis, 1 / se^2))
})
