test_that("matrices are recognised as R writes them", {
  skip_on_cran()
  withr::local_seed(1)
  file <- withr::local_tempfile(fileext = ".csv")
  for (n in c(3, 4, 5, 30)) {
    for (names in list(paste("node", 1:n), as.character(1:n))) {
      x <- matrix(sample(c(0, 1, 2.5), n^2, TRUE), n, dimnames = list(names, names))
      x <- (x + t(x)) * (1 - diag(n))
      for (write in list(utils::write.csv, utils::write.csv2, utils::write.table)) {
        write(x, file)
        expect_identical(read_quietly(file), as_net(x))
      }
      utils::write.csv(x, file, row.names = FALSE)
      expect_identical(read_quietly(file), as_net(x))
      utils::write.table(x, file, row.names = FALSE, col.names = FALSE)
      expect_identical(read_quietly(file), as_net(unname(x)))
    }
  }
})

test_that("matrices may have a corner, blanks and columns in another order", {
  expect_edges(c("who,b,a,c", "a,2,0,0", "b,0,2,3", "c,3,0,0"), c("a-b:2", "b-c:3"))
  expect_edges(c(",a,b,c", "a,-", "b,2,-", "c,,3,-"), c("a-b:2", "b-c:3"))
  expect_edges(c("Title", ",a,b", "a,FALSE,TRUE", "b,TRUE,FALSE"), "a-b")
  expect_edges(c("1 2 3", "2 3 4", "3 4 5"), c("1-2:3", "2-3:4", "3-4:5"))
})

test_that("a broken matrix is not taken for an edge list", {
  expect_refusal(c("0,1,0,0,0", "1,0,1,0,0", "0,1,0,0,1"), "square")
  expect_refusal(c(",a,b,c", "a,0,1,0", "b,1,0,1"), "square")
  expect_refusal(c(",a,b,note", "a,0,1,x", "b,1,0,y"), "square")
  expect_refusal(c(",x,y", "a,0,1", "b,1,0"), "different nodes")
  expect_refusal(c(",a,b", "a,0,NA", "b,1,0"), "row 1, column 2")
})
