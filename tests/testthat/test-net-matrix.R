path_weights <- matrix(c(0, 2, 0, 2, 0, 3, 0, 3, 0), 3, dimnames = rep(list(c("a", "b", "c")), 2))

test_that("every class of matrix gives the same network", {
  sparse <- Matrix::Matrix(path_weights, sparse = TRUE)
  general <- methods::as(sparse, "generalMatrix")
  forms <- list(
    path_weights, as.table(path_weights), sparse, general, methods::as(sparse, "TsparseMatrix"),
    methods::as(general, "RsparseMatrix"), Matrix::Matrix(path_weights, sparse = FALSE),
    Matrix::pack(Matrix::Matrix(path_weights, sparse = FALSE)), path_weights[, 3:1]
  )
  for (x in forms) expect_identical(edge_words(expect_silent(as_net(x))), c("a-b:2", "b-c:3"))
  for (x in list(path_weights > 0, sparse > 0, methods::as(sparse, "nMatrix"))) {
    expect_identical(as_net(x), as_net(path_weights, weights = FALSE))
  }
  expect_message(upper <- as_net(Matrix::triu(sparse)), "undirected")
  expect_identical(upper, as_net(path_weights))
  expect_message(as_net(Matrix::Diagonal(3)), "3 loops")
  expect_identical(edge_words(suppressMessages(as_net(methods::as(2:1, "pMatrix")))), "1-2")
})

test_that("ones that are not symmetric stay unweighted", {
  x <- matrix(c(0, 1, 0, 1, 0, 0, 0, 1, 0), 3)
  expect_identical(edge_words(suppressMessages(as_net(x))), c("1-2", "2-3"))
  x[3, 1] <- NA
  expect_error(as_net(x), "row 3, column 1", class = "metastable_error_input")
  dropped <- suppressMessages(as_net(x, invalid_weights = "drop"))
  expect_identical(edge_words(dropped), c("1-2", "2-3"))
})

test_that("matrices of edges and data frames of adjacency are told apart", {
  expect_identical(as_net(cbind(1, 2:4)), net_star(3))
  expect_identical(edge_words(as_net(rbind(c("a", "b"), c("b", "c")))), c("a-b", "b-c"))
  expect_identical(as_net(as.data.frame(path_weights)), as_net(path_weights))
  expect_identical(as_net(tibble::as_tibble(path_weights, rownames = "id")), as_net(path_weights))
  unnamed <- as.data.frame(unname(path_weights))
  expect_error(as_net(unnamed), "as.matrix", class = "metastable_error_input")
  expect_error(as_net(matrix(1, 2, 3)), "square", class = "metastable_error_input")
  colnames(path_weights) <- c("x", "y", "z")
  expect_error(as_net(path_weights), "different nodes", class = "metastable_error_input")
})

test_that("a small square of ids is refused, and both ways out work", {
  for (x in list(rbind(1:2, 2:3), rbind(0:1, 1:2), cbind(1:3, 2:4, c(5, 0.5, 2)))) {
    expect_error(as_net(x), "as.data.frame", class = "metastable_error_input")
    expect_length(as_net_quietly(as.data.frame(x))$from, nrow(x))
    diag(x) <- 0
    expect_identical(as_net_quietly(x)$n_nodes, as.double(nrow(x)))
  }
  expect_identical(edge_words(as_net(cbind(from = 1:2, to = 2:3))), c("1-2", "2-3"))
})

test_that("an adjacency matrix may hold its numbers as text", {
  text <- array(as.character(path_weights), c(3, 3), dimnames(path_weights))
  for (x in list(text, as.data.frame(text))) expect_identical(as_net(x), as_net(path_weights))
  expect_identical(as_net(unname(text)), as_net(unname(path_weights)))
})

test_that("a table of people by events is refused, with a way to its network", {
  m <- matrix(c(1, 1, 0, 1, 0, 1, 1, 0, 1, 0, 1, 0), 4, dimnames = list(letters[1:4], LETTERS[7:9]))
  for (x in list(m, as.data.frame(m), as.data.frame(2 * m), tibble::as_tibble(m, rownames = "p"))) {
    expect_error(as_net(x), "as.table", class = "metastable_error_input")
  }
  net <- as_net_quietly(as.data.frame(as.table(m)))
  edges <- paste0(colnames(m)[col(m)], "-", rownames(m)[row(m)])[m > 0]
  expect_setequal(edge_strings(net), edges)
})
