table_of <- function(..., infected = "I") {
  model_compartments(tibble::tribble(~from, ~to, ~rate, ~by, ...), infected = infected)
}

test_that("the tests' own laws of the final size agree with each other", {
  law_on <- function(weights) {
    chain <- dense_chain(exact_case(weights, 0.7, model_sir(), net_of_weights(weights)))
    dense_final_sizes(chain, dense_start(chain, drawn = NA))
  }
  expect_equal(law_on(1 - diag(4)), complete_final_sizes(4, 0.7))
  expect_equal(law_on(1 * outer(1:4 == 1, 1:4 == 1, xor)), star_final_sizes(3, 0.7))
})

test_that("one outbreak has the right size at every lambda, on every kind of network", {
  set.seed(1)
  lambda <- c(0, 0.2, 0.7, 1, 1.01, 1.3, 3) / 40
  laws <- lapply(lambda, complete_final_sizes, n = 40)
  heavy <- net_of_weights(3 * (1 - diag(40)))
  nets <- list(net_complete(40), net_annealed(rep(40, 40)), heavy)
  for (i in 1:3) {
    found <- measure_sizes(nets[[i]], lambda / c(1, 1, 3)[i], "sir", 2e4)
    expect_true(found$sweep)
    expect_lt(max(abs(size_scores(found, laws))), 4.5)
  }
  implicit <- net_regular(2000, 4, hub = 30, implicit = TRUE)
  explicit <- suppressMessages(net_explicit(implicit))
  both <- lapply(list(implicit, explicit), measure_sizes, 0.3, "sir", 5e4)
  # The explicit form drops loops and repeated edges, which are too few to show.
  expect_within_se(both[[1]]$chi$estimate, sqrt(2) * both[[1]]$chi$se, both[[2]]$chi$estimate)
})

test_that("large rates and weights cost a sweep nothing more, and leave it exact", {
  set.seed(10)
  weights <- 1 - diag(4)
  weights[1, 2] <- weights[2, 1] <- 1e7
  net <- net_of_weights(weights)
  lambda <- c(1e-7, 0.3, 2, 1e9)
  laws <- lapply(lambda[1:3], function(lambda) {
    chain <- dense_chain(exact_case(weights, lambda, model_sir(), net))
    dense_final_sizes(chain, dense_start(chain, drawn = NA))
  })
  found <- measure_sizes(net, lambda, "sir", 2e4)
  expect_lt(max(abs(size_scores(found, c(laws, list(c(0, 0, 0, 1)))))), 4.5)
  lambda <- c(0.05, 0.2, 5)
  found <- measure_sizes(net_star(30), lambda, "sir", 2e4)
  expect_lt(max(abs(size_scores(found, lapply(lambda, star_final_sizes, leaves = 30)))), 4.5)
  implicit <- net_regular(50, 4, implicit = TRUE)
  expect_equal(measure_sizes(implicit, 1e12, "sir", 32)$n_mean$estimate, 50)
})

test_that("random tables have the sizes of their dense chains, swept or not", {
  skip_on_cran()
  set.seed(2)
  swept <- logical()
  scores <- unlist(lapply(1:30, function(i) {
    plain <- if (i %% 2 == 0) list(strains = FALSE, vaccination = FALSE, induced = FALSE)
    case <- rlang::inject(random_table_case(260, qs = FALSE, !!!plain))
    lambda <- case$lambda * c(0.5, 1)
    found <- measure_sizes(case$net, lambda, case$model, 1e4, "random")
    swept[i] <<- found$sweep
    size_scores(found, lapply(lambda, function(lambda) {
      chain <- dense_chain(replace(case, "lambda", lambda))
      dense_final_sizes(chain, dense_start(chain, drawn = NA))
    }))
  }))
  expect_setequal(swept, c(TRUE, FALSE))
  expect_lt(max(abs(scores)), 5)
  expect_gt(mean(abs(scores) < 2), 0.85)
})

test_that("outbreaks are swept only where the order of infections cannot matter", {
  sweeps <- function(model, ...) measure_sizes(net_star(3), 1, model, 32, ...)$sweep
  expect_true(sweeps(model_seir(1, stages = 2)))
  two_courses <- list("I", "R", 1, NA, "A", "R", 1, NA, infected = c("I", "A"))
  expect_true(sweeps(rlang::inject(table_of("S", "I", 1, "I", "S", "A", 2, "I", !!!two_courses))))
  # Who infects first decides the course.
  expect_false(sweeps(rlang::inject(table_of("S", "I", 1, "I", "S", "A", 1, "A", !!!two_courses))))
  expect_false(sweeps(table_of("S", "I", 1, "I", "I", "R", 1, NA, "I", "S", 1, NA)))
  expect_false(sweeps(table_of("S", "I", 1, "I", "I", "R", 1, NA, "S", "R", 0.1, NA)))
  waning <- table_of("S", "I", 1, "I", "I", "R", 1, NA, "V", "S", 1, NA)
  expect_true(sweeps(waning))
  expect_false(sweeps(waning, list(I = "hub", V = 0.5)))
})

test_that("SIR's peak is found with no range, at its exact place", {
  set.seed(3)
  exact <- exact_size_peak(\(lambda) complete_final_sizes(300, lambda), c(0.002, 0.005))
  found <- susceptibility_peaks(net_annealed(rep(300, 300)), model = "sir")
  expect_identical(found[c("method", "peak", "verdict")], tibble::tibble(
    method = "outbreaks", peak = 1L, verdict = "converged"
  ), ignore_attr = TRUE)
  expect_lte(found$lambda_se, 0.01 * found$lambda)
  expect_like_exact(found, as.list(exact), c("lambda", "chi", "n_mean"))
  expect_true(is.na(found$lifespan))
  expect_s3_class(ggplot2::ggplot_build(autoplot(found))$plot, "ggplot")
  expect_s3_class(ggplot2::ggplot_build(autoplot(found$curve[[1]], "variability"))$plot, "ggplot")
})

test_that("a rough search still counts enough outbreaks for its errors to hold", {
  set.seed(9)
  found <- susceptibility_peaks(net_complete(60), model = "sir", precision = 1, chi_precision = 1)
  expect_lte(found$chi_se, 0.02 * found$chi)
})

test_that("a table that cannot be swept finds the same peak", {
  set.seed(4)
  # Whether a recovered node has been warned by a neighbour changes nothing.
  warned <- table_of("S", "I", 2, "I", "I", "R", 4, NA, "R", "W", 1, "I")
  exact <- exact_size_peak(\(lambda) complete_final_sizes(60, lambda / 2), c(0.01, 0.1))
  found <- susceptibility_peaks(net_complete(60), model = warned, precision = 0.02)
  expect_like_exact(found, as.list(exact), c("lambda", "chi", "n_mean"))
})

test_that("cases that never end, or that infect no one, do not keep a search from its peak", {
  skip_on_cran()
  set.seed(5)
  exact <- exact_size_peak(\(lambda) complete_final_sizes(60, lambda), c(0.005, 0.05))
  rough <- function(model) {
    susceptibility_peaks(net_complete(60), model = model, precision = 0.03)
  }
  for (more in list(NULL, list("C", "D", 1, "I"))) {
    found <- rough(rlang::inject(
      table_of("S", "I", 1, "I", "I", "C", 1, NA, !!!more, infected = c("I", "C"))
    ))
    expect_like_exact(found, as.list(exact), c("lambda", "chi"))
  }
  silent <- table_of(
    "S", "A", 1, "I", "S", "I", 1, "I", "I", "R", 1, NA, "A", "R", 1, NA,
    infected = c("A", "I")
  )
  expect_true(rough(silent)$converged)
})

test_that("the threshold of weakly joined parts is not lost behind their later peak", {
  skip_on_cran()
  set.seed(6)
  parts <- igraph::sample_k_regular(1000, 6) + igraph::sample_k_regular(1000, 6)
  joined <- parts + igraph::edge(1, 1001)
  search <- function(...) {
    susceptibility_peaks(joined, model = "sir", precision = 0.05, ...)
  }
  expect_equal(search(peak = "first")$lambda, 1 / 4, tolerance = 0.06)
  expect_warning(search(range = c(0.2, 3), peak = "highest"), class = "metastable_warning_onset")
})

test_that("threads and checkpoints change nothing", {
  search <- function(...) {
    set.seed(7)
    susceptibility_peaks(net_complete(30), c(0.01, 0.1), "sir", precision = 0.05, ...)
  }
  whole <- search(threads = 1)
  folder <- withr::local_tempdir()
  resume <- function(rounds) break_after(rounds, search(checkpoint = folder), "core_size_moments")
  expect_null(resume(2))
  expect_null(resume(5))
  expect_identical(search(checkpoint = folder), whole)
  expect_identical(resume(0), whole)
})

test_that("a study gives each model the methods for its kind", {
  set.seed(8)
  rows <- scaling_study(net_complete, 20, 1,
    model = c("sis", "sir"), method = c("sqs", "rbc"), precision = 0.1, chi_precision = 0.1,
    replicas = 2
  )
  expect_identical(paste(rows$model, rows$method), c("sis sqs", "sis rbc", "sir outbreaks"))
  expect_like_exact(
    rows[3, ], as.list(exact_size_peak(\(lambda) complete_final_sizes(20, lambda), c(0.01, 0.2))),
    c("lambda", "chi")
  )
})

test_that("searches that have no meaning are refused, or find nothing", {
  skip_on_cran()
  net <- net_complete(10)
  refused <- function(expr, pattern) expect_error(expr, pattern, class = "metastable_error")
  refused(susceptibility_peaks(net, model = "sir", method = "rat"), "no quasistationary state")
  refused(susceptibility_peaks(net, method = "outbreaks"), "models that have none")
  refused(susceptibility_peaks(net, model = "sir", initial = 0.3), "one node only")
  refused(susceptibility_peaks(net, model = "sir", replicas = 2), "counts outbreaks")
  refused(scaling_study(net_complete, 10, model = "sir", t_relax = 2), "counts outbreaks")
  refused(susceptibility_peaks(net, model = table_of("S", "I", 1, "I")), "infectious for ever")
  refused(
    susceptibility_peaks(net_annealed(rep(9, 10)), c(1e12, 1e13), "sir", max_events = 1e6),
    "share of `max_events`"
  )
  expect_warning(susceptibility_peaks(net, c(5, 9), "sir"), class = "metastable_warning_no_peak")
  expect_warning(
    susceptibility_peaks(net, model = "sir", precision = 1e-4, max_events = 1e6),
    class = "metastable_warning_unconverged"
  )
})

test_that("the rounds of outbreaks follow the dearest lambda that is still open", {
  tally <- new_tally(2)
  tally[c("runs", "rounds")] <- list(c(256, 256), 1)
  tally$sums[] <- rep(c(2, 2, 2, 2, 2, 2, 10, 1000), each = 128)
  goal <- list(chi_precision = 0.1, least_events = 256000, max_events = 1e9)
  expect_identical(next_outbreaks(tally, goal, TRUE), list(open = 1:2, runs = 256))
  goal$least_events <- 128000
  expect_identical(next_outbreaks(tally, goal, TRUE), list(open = 1L, runs = 768))
  goal$max_events <- 1280
  expect_null(next_outbreaks(tally, goal, TRUE))
})

test_that("a bump within the errors of its height does not surely fall", {
  bump <- function(height) {
    list(estimate = c(chi = 1), se = c(chi = 0.02), chi_at = \(x) 1 - height * x^2)
  }
  expect_identical(falls_surely(bump(0.03), c(-1, 1)), c(FALSE, FALSE))
  expect_identical(falls_surely(bump(0.25), c(-0.2, 1)), c(FALSE, TRUE))
  expect_identical(falls_surely(bump(0.25), c(-1, 1)), c(TRUE, TRUE))
})

test_that("a window that ends just beside the top is widened, and the peak is not dropped", {
  # With this seed, a dip of three errors in the scan lies next to the peak.
  set.seed(13)
  found <- susceptibility_peaks(net_annealed(rep(8000, 8000)), model = "sir")
  expect_identical(found$verdict, "converged")
  expect_within_se(8000 * found$lambda, 8000 * found$lambda_se, 1.0098) # the exact peak
})
