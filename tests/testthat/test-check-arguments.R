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
