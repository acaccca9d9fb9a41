test_that("a study of stars goes into a fit, and gives the exponent of their exact peaks", {
  skip_on_cran()
  set.seed(1)
  sizes <- c(30, 100, 300)
  peaks <- scaling_study(net_star, sizes, samples = 2, precision = 0.02)
  expect_equal(peaks[c("size", "sample")], expand.grid(sample = 1:2, size = sizes)[2:1],
    ignore_attr = TRUE
  )
  exact <- vapply(sizes, function(leaves) {
    optimize(\(l) exact_qs(net_star(leaves), l)$chi, c(0.03, 1), maximum = TRUE)$maximum
  }, 0)
  expect_within_se(peaks$lambda, peaks$lambda_se, rep(exact, each = 2))
  # Stars this small do not quite follow a power law, which the fit may say.
  fit <- suppressWarnings(fit_scaling(lambda ~ n_nodes, peaks), "metastable_warning_misfit")
  exponent <- tidy(fit)[2, ]
  expect_within_se(exponent$estimate, exponent$std.error, coef(lm(log(exact) ~ log(sizes + 1)))[2])
})

test_that("every plan gives the same rows", {
  skip_on_cran()
  here <- quick_study()
  expect_identical(quick_study(threads = 1), here)
  skip_if_sanitized()
  withr::defer(future::plan("sequential"))
  future::plan("multisession", workers = 2)
  expect_identical(quick_study(), here)
  future::plan("sequential")
  cluster <- parallel::makePSOCKcluster(2)
  withr::defer(parallel::stopCluster(cluster))
  future::plan("cluster", workers = cluster)
  expect_identical(quick_study(), here)
})

test_that("several models and methods run on the same networks", {
  skip_on_cran()
  rows <- quick_study(30, 1, model = list("sis", model_cp(mu = 2)), method = c("sqs", "rat"))
  expect_identical(paste(rows$model, rows$method), c("sis sqs", "sis rat", "cp sqs", "cp rat"))
  expect_identical(rows$mu, c(1, 1, 2, 2))
  expect_identical(rows[1, ], quick_study(30, 1))
})

test_that("a failed task is named, and the other rows are kept", {
  expect_warning(
    rows <- quick_study(c(30, 31), 1, degree = 3), "Size 31, sample 1",
    class = "metastable_warning_task"
  )
  expect_identical(is.na(rows$error), c(TRUE, FALSE))
  expect_identical(is.na(rows$lambda), c(FALSE, TRUE))
})

test_that("a study takes one seed from the caller's stream, and nothing more", {
  quick_study(30, 1)
  after <- runif(1)
  set.seed(1)
  expect_identical(after, runif(3)[3])
})

test_that("bad input is refused before any network is built", {
  never <- function(n) stop("built")
  refused <- function(call, pattern) expect_error(call, pattern, class = "metastable_error")
  refused(scaling_study(net_star(5), 10), "function of the size")
  refused(scaling_study(never, c(10, 10)), "repeats 10")
  refused(scaling_study(never, c(10, 20), samples = 1:3), "`samples`")
  refused(scaling_study(never, 10, model = "sir", method = "rat"), "no quasistationary")
  refused(scaling_study(never, 10, precison = 0.1), "precison")
  refused(scaling_study(never, 10, replicas = -1), "`replicas`")
  refused(scaling_study(never, 10, range = \(n) n), "`range`")
})

test_that("a model's constructor is not taken for a list of models", {
  expect_error(scaling_study(net_star, 5, model = model_sis), "<function>")
})

test_that("a study's warning gives the advice that fits each verdict", {
  rows <- tibble::tibble(
    size = 1:3, sample = 1, lambda = c(0.1, 0.2, 0.3), error = NA_character_,
    converged = c(TRUE, FALSE, FALSE), verdict = c("converged", "competing states", "imprecise")
  )
  expect_silent(warn_of_study(rows[1, ]))
  expect_warning(warn_of_study(rows[1:2, ]), "States compete near lambda = 0.2:",
    class = "metastable_warning_unconverged"
  )
  expect_warning(warn_of_study(rows[-2, ]), "Raise `max_events`")
})
