test_that("adjacency lists are recognised", {
  star <- c("a-b", "a-c", "a-d")
  expect_edges(c("a b c d", "b", "c", "d"), star)
  expect_edges(c("a,b,c,d", "b,a", "c,a", "d,a"), star)
  expect_edges(c("a: b, c, d", "b: a"), star)
  expect_edges("a b c d", star, extension = ".adjlist")
  expect_edges(c("1 2 3 4", "2 3 4", "3 4"), c("1-2", "1-3", "1-4", "2-3", "2-4", "3-4"))
  expect_identical(read_content(c("z", "a b"), format = "adjlist")$labels, c("z", "a", "b"))
})
