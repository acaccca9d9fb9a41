test_that("ids are labels", {
  nodes <- function(from, to) node_table(data.frame(from, to))$node
  expect_identical(nodes(c(20, 10), c(5e9, 1e5)), c("10", "20", "100000", "5000000000"))
  expect_identical(nodes(c("007", "NA"), c("7", "\u00e9")), c("007", "7", "NA", "\u00e9"))
  expect_identical(nodes(c(1e5, 0.25), c("a", "100000")), c("100000", "a", "0.25"))
  expect_identical(nodes(factor(c("b", "c")), factor(c("a", "b"))), c("b", "a", "c"))
  expect_identical(nodes(c("10", "9"), c("0", "0")), c("0", "9", "10"))
  expect_identical(edge_words(as_net(data.frame(c(7, 0), c(3, 7)))), c("0-7", "3-7"))
  expect_length(nodes(0.3, 0.1 + 0.2), 2)
  expect_error(nodes(c(1, NA), 2:3), "row 2", class = "metastable_error_input")
})
