test_that("a known H_n is recovered to 1e-8 without noise", {
  set.seed(1)
  for (case in 1:15) {
    h_sum <- 10^runif(1, 3, 8)
    sizes <- h_sum * 10^(runif(1, -2, 0) + seq(0, 2, length.out = sample(2:4, 1)))
    known <- known_hub(h_sum, sizes, decay = runif(1, 0.7, 0.92), bump = runif(1, 10, 60))
    found <- expect_silent(hub_decomposition(known$x[sample(length(sizes)), ], known$reference))
    expect_equal(found$h1, rep(known$h[1], length(sizes)), tolerance = 1e-8)
    expect_equal(found$h_sum[1], h_sum, tolerance = 1e-8)
    for (table in found$distribution) expect_lt(max(abs(table$h - known$h)), 1e-8 * max(known$h))
    share <- 1 / (1 + h_sum / sizes)
    localized <- sum(known$n * known$h) / h_sum
    expect_equal(found$bulk_share, share, tolerance = 1e-8)
    expect_equal(found$n_bulk, share * sum(known$n * known$bulk), tolerance = 1e-8)
    expect_equal(found$n_hub, (1 - share) * localized, tolerance = 1e-8)
    expect_equal(found$n_localized, rep(localized, length(sizes)), tolerance = 1e-8)
  }
})

test_that("independent noise leaves the estimates unbiased and within their errors", {
  set.seed(2)
  scores <- noisy_scores(known_hub(1e6, 10^(5:7)), 40, level = 0.01)
  expect_lt(max(abs(scores)), 4)
  expect_lt(max(abs(rowMeans(scores)) / (apply(scores, 1, sd) / sqrt(40))), 4)
})

test_that("errors cover noise that moves all p_n together, and are tight for it", {
  skip_on_cran()
  set.seed(3)
  known <- known_hub(1e6, 10^(5:7))
  spread <- apply(noisy_scores(known, 100, level = 0.002, known$h / 1e6 - known$bulk), 1, sd)
  # A standard deviation from 100 draws has an error of 0.07.
  expect_lt(max(spread), 1 + 4 * 0.07)
  expect_gt(min(spread[c("h_sum", "bulk_share")]), 1 - 4 * 0.07)
})

test_that("the reference's error counts once, however many sizes share it", {
  known <- known_hub(1e6, 10^seq(5, 7, by = 0.5))
  direction <- known$h / 1e6 - known$bulk
  shifted <- function(by) {
    known$reference$distribution[[1]]$p <- known$bulk + by * direction
    known$reference$distribution[[1]]$p_se <- 1e-3 * abs(direction)
    known$x$distribution <- lapply(known$x$distribution, replace, "p_se", 1e-3 * abs(direction))
    hub_decomposition(known$x, known$reference)[1, ]
  }
  # The same fit in one dimension: the hub's share is S / (N + S), and 0 in the reference.
  share <- 1e6 / (c(known$x$n_nodes, Inf) + 1e6)
  design <- cbind(share * (1 - share), 1, share)
  to_log_sum <- solve(crossprod(design), t(design))[1, ]
  # The bound is a little above it, since `direction` changes sign within a bin.
  expect_equal(shifted(0)$h_sum_se / 1e3 / sqrt(sum(to_log_sum^2)), 1.01, tolerance = 0.01)
  expect_equal(log(shifted(1e-5)$h_sum / 1e6) / 1e-5, to_log_sum[[6]], tolerance = 1e-3)
})

test_that("it warns when the data cannot determine H_1", {
  set.seed(4)
  for (h_sum in c(0, 1e3, 1e13)) {
    known <- known_hub(h_sum, 10^(6:8))
    expect_warning(
      found <- hub_decomposition(with_noise(known$x, 0.01), with_noise(known$reference, 0.01)),
      class = "metastable_warning_undetermined"
    )
    expect_false(any(found$determined))
    expect_s3_class(ggplot2::ggplot_build(autoplot(found)), "ggplot_built")
  }
  known <- known_hub(0, 10^(6:8))
  expect_warning(hub_decomposition(known$x, known$reference), "cannot determine")
})

test_that("it warns of curves that do not collapse, and of runs that did not converge", {
  set.seed(5)
  known <- known_hub(1e6, 10^(5:7))
  x <- with_noise(rbind(known_hub(1e6, 1e5, bump = 35)$x, known$x[-1, ]), 0.001)
  reference <- with_noise(known$reference, 0.001)
  expect_warning(hub_decomposition(x, reference), class = "metastable_warning_misfit")
  known$reference$converged <- FALSE
  expect_warning(found <- hub_decomposition(known$x, known$reference), "not converged")
  expect_false(any(found$converged))
})

test_that("cases are decomposed apart, and repeated rows are averaged", {
  set.seed(6)
  low <- known_hub(4e6, 10^(6:7), lambda = 0.1 + 0.2)
  high <- known_hub(1e5, 10^(5:6), lambda = 0.4, decay = 0.8)
  low$reference$lambda <- 0.3
  smaller <- transform(high$reference, lambda = 0.3, n_nodes = 100)
  found <- hub_decomposition(rbind(low$x, high$x), rbind(high$reference, smaller, low$reference))
  expect_equal(found$h_sum, c(4e6, 4e6, 1e5, 1e5))
  expect_equal(nrow(qs_distribution(found)), 4 * 400)

  x <- with_noise(low$x, 0.001)
  reference <- with_noise(low$reference, 0.001)
  once <- hub_decomposition(x, reference)
  four <- hub_decomposition(x[rep(1:2, 4), ], reference[rep(1, 4), ])
  expect_equal(c(four$h1, four$h1_se), c(once$h1, once$h1_se / 2))
})

test_that("simulated curves collapse", {
  skip_on_cran()
  set.seed(7)
  simulate <- function(n, hub = NULL) {
    simulate_qs(net_regular(n, 6, hub), 0.175, t_relax = 4e4, t_average = 8e4, threads = 1)
  }
  x <- suppressWarnings(rbind(simulate(1e4, 50), simulate(3e4, 50), simulate(1e5, 50)))
  found <- suppressWarnings(hub_decomposition(x, simulate(1e5)))
  expect_gt(found$p_value[1], 0.01)
  expect_gt(found$n_mean[1] - found$n_mean[3], 4 * sqrt(sum(x$n_mean_se[c(1, 3)]^2)))
  expect_equal(found$n_bulk + found$n_hub, x$n_mean)
  expect_equal(found$k_max, rep(50, 3))
})

test_that("bad input is refused", {
  known <- known_hub(1e6, 10^(5:7))
  refused <- function(x, reference, pattern) {
    expect_error(hub_decomposition(x, reference), pattern, class = "metastable_error")
  }
  edited <- function(...) {
    known$x$distribution[[2]] <- transform(known$x$distribution[[2]], ...)
    known$x
  }
  expect_error(hub_decomposition(known$x), "reference", class = "metastable_error_input")
  refused(1:3, known$reference, "data frame")
  refused(known$x[0, ], known$reference, "n_nodes")
  refused(known$x[1, ], known$reference, "only one size")
  refused(known$x, transform(known$reference, lambda = 0.1), "no row at lambda")
  refused(known$x, known$x, "without")
  refused(transform(known$x, method = "hub"), known$reference, "method")
  refused(edited(n = n + 1), known$reference, "below the threshold")
  refused(edited(p = 2 * p), known$reference, "sum of 1")
  refused(edited(p_se = NA_real_), known$reference, "p_se")
  refused(mean_field(net_star(5), 1), known$reference, "distribution")
})

test_that("the figure draws the exact star, scaled by sum(H)", {
  known <- known_hub(1e6, 10^(5:7))
  figure <- autoplot(hub_decomposition(known$x, known$reference))
  lines <- ggplot2::layer_data(figure, 3)
  star <- exact_qs(net_star(100), 0.19)$distribution[[1]]
  expect_equal(10^lines$y[lines$PANEL == 2][1:40], 1e6 * star$p[1:40], tolerance = 1e-6)
  expect_equal(10^lines$y[lines$PANEL == 1][1:40], known$bulk[1:40])
})

test_that("models that differ only in their parameters are decomposed apart", {
  described <- function(x, ...) tibble::tibble(x, model = "sis", ...)
  plain <- known_hub(1e6, 10^(5:7))
  staged <- known_hub(3e6, 10^(5:7), decay = 0.8)
  both <- function(part) {
    rbind(
      described(plain[[part]], parameters = NA),
      described(staged[[part]], parameters = "stages = I:3")
    )
  }
  found <- hub_decomposition(both("x"), both("reference"))
  expect_equal(found$h_sum, rep(c(1e6, 3e6), each = 3), tolerance = 1e-6)
  expect_equal(found[[ncol(found)]], rep(c("", "stages = I:3"), each = 3))
  expect_equal(nrow(suppressWarnings(hub_crossover(found, 1e6))), 2)
  # The star is exact for the first model only.
  lines <- ggplot2::layer_data(autoplot(found), 3)
  expect_setequal(as.integer(lines$PANEL), 1:3)

  # A result without the column is of a model without parameters.
  earlier <- described(plain$reference)
  expect_equal(hub_decomposition(both("x")[1:3, ], earlier)$h_sum, found$h_sum[1:3])
  expect_error(hub_decomposition(both("x"), earlier), "no row", class = "metastable_error_input")
})
