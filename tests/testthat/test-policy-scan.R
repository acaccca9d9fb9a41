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
    tibble::tibble(
      lambda, n_mean, n_mean_se = 0.002 * n_mean, chi, chi_se = chi * chi_precision / 2,
      role = "scan", asked = chi_precision, verdict = "converged", parts = list(NULL)
    )
  }
  list(simulate = simulate, asked = function() asked)
}

scanned <- function(parts, peak, range = c(0.5, 4), runs = NULL) {
  search <- list(range = range, peak = peak, landmarks = list(layered = FALSE))
  repeat {
    requests <- next_scan(scan_curve(runs), search)
    if (is.null(requests)) break
    runs <- rbind(runs, parts$simulate(requests$lambda, requests$asked))
  }
  scan_curve(runs)
}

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
  curve <- scanned(mock_parts(1, size = 200), "first", c(0.96, 3))
  expect_length(peak_points(curve), 1)
})

test_that("the scan goes on from whatever runs exist, and repeats none", {
  set.seed(2)
  whole <- scanned(mock_parts(c(1, 1.4)), "all")
  for (case in 1:5) {
    given <- whole[runif(nrow(whole)) < 0.5, ]
    parts <- mock_parts(c(1, 1.4))
    curve <- scanned(parts, "all", runs = given)
    expect_length(intersect(parts$asked(), given$lambda), 0)
    expect_length(peak_points(curve), 2)
  }
})

test_that("the scan looks between two runs where a large part has switched on", {
  run <- function(lambda, n_mean, share) {
    tibble::tibble(lambda, n_mean, chi = 1.5, parts = list(list(id = 7, share = share, level = 30)))
  }
  gaps <- function(share) {
    switch_gaps(rbind(run(1, 60, share), run(1.25, 100, 0.99)), list(peak = "all"))
  }
  expect_equal(gaps(0.01), sqrt(1.25))
  expect_length(gaps(0.5), 0)
})

test_that("no peak is the highest while a run elsewhere, whose states compete, may be higher", {
  fit <- list(estimate = c(chi = 8), se = c(chi = 0.1), limits = 1:2, verdict = "converged")
  verdict <- function(chi_se, verdict) {
    curve <- data.frame(lambda = 1, chi = 5, chi_se, verdict)
    judge_choice(list(fit), curve, "highest")[[1]]$verdict
  }
  expect_identical(verdict(4, "competing states"), "competing states")
  expect_identical(verdict(1, "competing states"), "converged")
})

test_that("the doubts of the runs beside a peak do not hide it", {
  curve <- data.frame(chi = c(2.3, 3.4, 1.3), chi_se = c(0.05, 0.08, 3.8), chi_doubt = c(0, 0, 3.8))
  expect_identical(peak_points(curve), 2L)
  curve$chi_doubt[3] <- 0
  expect_length(peak_points(curve), 0)
})

# The search with no range, on parts of `size` nodes whose chi is the slope of their prevalence.
glanced <- function(thresholds, size) {
  n_at <- function(lambda) {
    excess <- 1 - outer(1 / lambda, thresholds)
    drop((excess + sqrt(excess^2 + rep(4 / size, each = length(lambda)))) %*% size / 2)
  }
  marks <- list(
    guess = 0.8, highest = 30, tiny = 2.5, full = 0.6, layered = FALSE, glances = TRUE, pace = 1
  )
  runs <- NULL
  repeat {
    glances <- runs[runs$role == "glance", ]
    requests <- next_scan(scan_curve(runs), list(peak = "all", landmarks = marks), glances)
    if (is.null(requests)) break
    n_mean <- n_at(requests$lambda)
    chi <- 1e6 * log(n_at(requests$lambda * (1 + 1e-6)) / n_mean)
    runs <- rbind(runs, tibble::tibble(requests,
      n_nodes = sum(size), n_mean, n_mean_se = 0.002 * n_mean, rho = n_mean / sum(size), chi,
      chi_se = 0.02 * chi, verdict = "converged", parts = list(NULL)
    ))
  }
  runs
}

test_that("past a lone transition the scan ends early, and glances go on to saturation", {
  for (threshold in seq(1, 1.25, by = 0.05)) {
    runs <- glanced(threshold, 1e5)
    expect_length(peak_points(scan_curve(runs)), 1)
    expect_lt(max(scan_curve(runs)$rho), 0.25)
    expect_gt(max(runs$rho), 0.6)
  }
})

test_that("glances lead the scan on to a later peak, wherever it falls between them", {
  set.seed(3)
  for (case in 1:15) {
    thresholds <- cumprod(c(runif(1, 1, 1.25), runif(1, 1.4, 2.2)))
    curve <- scan_curve(glanced(thresholds, c(1e5, runif(1, 5e4, 1e5))))
    found <- curve$lambda[peak_points(curve)]
    expect_length(found, 2)
    expect_lt(max(abs(log(found / thresholds))), log(scan_rules$step))
  }
})

test_that("no run is a shoulder while chi rises, or a large part is still off", {
  curve <- tibble::tibble(
    lambda = 1:3, n_mean = c(5, 200, 1000), chi = c(4, 50, 10), chi_se = 0.1, verdict = "converged"
  )
  shoulder <- function(...) is_shoulder(tibble::add_column(curve, parts = list(list(...))))
  expect_true(shoulder(share = 0, level = 20))
  expect_false(shoulder(share = 0, level = 200))
  expect_true(shoulder(share = 1, level = 200))
  expect_true(shoulder(share = 0, level = 200, isolated = TRUE))
  curve <- rbind(curve, replace(curve[3, ], c("lambda", "chi"), list(4, 11)))
  expect_false(shoulder())
})

test_that("runs across a peak drop their parts only between runs in which all of them mix", {
  near <- tibble::tibble(
    lambda = 1:4, absorptions = 100, t_average = 1e3, replicas = 4, verdict = "converged",
    parts = lapply(list(c(0.1, 0.05), c(0.1, 0.03), c(0.1, 0), 0.1), \(x) list(mixing = x))
  )
  mixed <- function(near, t_relax = 1000) parts_mix(0:4 + 0.5, near, t_relax, pace = 1)
  expect_identical(mixed(near), c(FALSE, TRUE, FALSE, FALSE, FALSE))
  expect_false(any(mixed(near, t_relax = 100)))
  expect_false(any(mixed(replace(near, "verdict", "competing states"))))
  # A checkpoint's runs may not say how fast they mix.
  expect_false(any(mixed(replace(near, "parts", list(rep(list(list(id = 1)), 4))))))
})
