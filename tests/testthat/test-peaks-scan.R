# A stand-in for the simulator: well-mixed parts that turn active at `thresholds`, each with a burst
# of variance 3% wide. `asked()` gives the lambdas that it was asked for.
mock_parts <- function(thresholds, size = 5000) {
  asked <- NULL
  simulate <- function(lambda, chi_precision = 0.15) {
    asked <<- c(asked, lambda)
    excess <- 1 - outer(1 / lambda, thresholds)
    width <- sqrt(excess^2 + 4 / size)
    n_mean <- rowSums(size / 2 * (excess + width))
    variance <- size / 2 * (1 - excess) * (1 + excess / width) + size * exp(-(excess / 0.03)^2)
    chi <- rowSums(variance) / n_mean
    data.frame(lambda, n_mean, n_mean_se = 0.002 * n_mean, chi, chi_se = chi * chi_precision / 2)
  }
  list(simulate = simulate, asked = function() asked)
}

scanned <- function(parts, peak) scan_curve(parts$simulate, NULL, NULL, c(0.5, 4), peak)

test_that("narrow peaks in the tail are found wherever they fall between the coarse steps", {
  set.seed(1)
  for (case in 1:10) {
    thresholds <- cumprod(c(1, 1.3, 1.3) * runif(3, 1, 1.1))
    curve <- scanned(mock_parts(thresholds), "all")
    found <- curve$lambda[peak_points(curve)]
    expect_length(found, 3)
    expect_lt(max(abs(log(found / thresholds))), 0.06)
  }
})

test_that("the tail of a lone transition is halved only once", {
  for (threshold in seq(1, 1.25, by = 0.05)) {
    parts <- mock_parts(threshold)
    scanned(parts, "all")
    tail <- sort(unique(parts$asked()[parts$asked() > 1.25 * threshold]))
    expect_gt(min(diff(log(tail))), log(1.1))
  }
})

test_that("the scan for the first peak stops soon after it", {
  parts <- mock_parts(c(1, 3))
  curve <- scanned(parts, "first")
  expect_lt(max(parts$asked()), 2)
  expect_lt(abs(log(curve$lambda[peak_points(curve)])), 0.06)
})

test_that("a peak in the first step of the range is found", {
  curve <- scan_curve(mock_parts(1, size = 200)$simulate, NULL, NULL, c(0.96, 3), "first")
  expect_length(peak_points(curve), 1)
})
