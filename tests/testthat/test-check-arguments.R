test_that("an array is refused by name where one value is expected", {
  withr::local_options(cli.condition_width = Inf)
  expect_refused <- function(call, pattern) {
    expect_error(call, pattern, class = "metastable_error_input")
  }
  expect_refused(net_bethe(3, depth = matrix(2)), "`depth` .* not a matrix of size 1 by 1")
  expect_refused(net_complete(array(4)), "`n` .* not an array of size 1")
  expect_refused(net_lattice(c(3, 3), periodic = matrix(TRUE)), "`periodic`")
  expect_refused(exact_qs(net_star(3), 1:2, method = matrix("sqs")), "`method`")
})

test_that("an array stands for its cells where several numbers are expected", {
  lambda <- c(0.1, 0.2)
  for (shaped in list(array(lambda), matrix(lambda), t(lambda))) {
    expect_identical(exact_qs(net_star(3), shaped), exact_qs(net_star(3), lambda))
  }
  expect_identical(edge_words(net_configuration(table(c("a", "b")))), "a-b")
})
