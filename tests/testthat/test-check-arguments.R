test_that("an array of one cell stands for that cell", {
  expect_identical(expect_silent(net_bethe(3, depth = matrix(2))), net_bethe(3, depth = 2))
  expect_identical(expect_silent(net_complete(array(4))), net_complete(4))
  expect_identical(net_lattice(c(3, 3), periodic = matrix(TRUE)), net_lattice(c(3, 3)))
  expect_error(net_star(diag(2)), "size 2 by 2", class = "metastable_error_input")
})

test_that("an array stands for its cells where several numbers are expected", {
  lambda <- c(0.1, 0.2)
  for (shaped in list(array(lambda), matrix(lambda), t(lambda))) {
    expect_identical(exact_qs(net_star(3), shaped), exact_qs(net_star(3), lambda))
  }
  expect_identical(bethe_modes(3, hub = t(c(20, 10))), bethe_modes(3, hub = c(20, 10)))
  expect_identical(edge_words(net_configuration(table(c("a", "b")))), "a-b")
})

test_that("a slip gets a hint, and a name that is like no other gets none", {
  net <- net_star(3)
  hinted <- function(code, hint) {
    expect_error(code, hint, fixed = TRUE, class = "metastable_error_input")
  }
  hinted(simulate_qs(net, 1, presicion = 0.1), "Did you mean `precision`?")
  hinted(susceptibility_peaks(net, treads = 1), "Did you mean `threads`?")
  hinted(susceptibility_peaks(net, replica = 1), "Did you mean `replicas`?")
  hinted(simulate_qs(net, 1, method = "SQS"), 'Did you mean "sqs"?')
  hinted(exact_qs(net, 1, modle = "sis"), "Did you mean `model`?")
  hinted(susceptibility_peaks(net, "sir"), "as `model`")
  hinted(epidemic_threshold(net, model_sir()), "as `model`")
  hinted(simulate_qs(net, 1, seed = 1), "set.seed()")
  hinted(exact_qs(net, 1, model_sis), "model = model_sis()")
  hinted(exact_qs(net, 1, "SIRS"), "model_sirs(waning)")
  hinted(net_lattice(32, 32), "net_lattice(c(32, 32))")
  expect_false(grepl("mean", conditionMessage(expect_error(simulate_qs(net, 1, banana = 1)))))
})

test_that("every function refuses an unknown argument, with a hint", {
  skip_on_cran()
  generics <- c("augment", "autoplot", "glance", "tidy")
  passing_on <- c("net_temporal", "scaling_study", "susceptibility_peaks")
  for (name in setdiff(getNamespaceExports("metastable"), c(generics, passing_on))) {
    hinted <- function(given, hint) {
      expect_error(do.call(name, given), hint, fixed = TRUE, class = "metastable_error_input")
    }
    hinted(list(seed = 1), "set.seed()")
    known <- names(formals(name))
    meant <- known[which.max(nchar(known) * (known != "..."))]
    hinted(stats::setNames(list(1), toupper(meant)), paste0("`", meant, "`?"))
  }
  expect_error(scaling_study(net_star, 5, seed = 1), "set.seed()", fixed = TRUE)
  expect_error(scaling_study(net_star, 5, smaples = 1), "`samples`?", fixed = TRUE)
  expect_error(net_temporal("ward.csv", setp = 20, seed = 1), "set.seed()", fixed = TRUE)
  expect_error(net_temporal("ward.csv", directd = TRUE), "`directed`?", fixed = TRUE)
  expect_error(net_star(3, call = 1), "Unknown argument")
})

test_that("a model's name may be in capitals", {
  expect_identical(exact_qs(net_star(3), 1, "CP"), exact_qs(net_star(3), 1, "cp"))
})
