test_that("ends and weights are found by name, then by position", {
  words <- function(...) edge_words(as_net(data.frame(...)))
  expect_identical(words(Id = 9, Target = "b", VALUE = 2, Source = "a"), "a-b:2")
  expect_identical(words(Weight = "2.5", x = "a", y = "b"), "a-b:2.5")
  expect_identical(words(x = "a", y = "b", weight = factor(7)), "a-b:7")
  expect_identical(words(x = "a", y = "b", kind = "friend"), "a-b")
  expect_identical(words(x = "a", y = "b", year = 1999), "a-b")
  expect_message(expect_identical(words(x = "a", y = "b", calls = 3), "a-b:3"), "third column")
  expect_error(words(x = "a", y = "b", weight = "big"), "big", class = "metastable_error_input")
  expect_error(words(x = "a"), "two columns", class = "metastable_error_input")
})

test_that("`columns` takes names, positions or roles in order", {
  edges <- data.frame(w = 4, skipped = 0, x = "a", y = "b")
  ways <- list(
    c(from = "x", to = "y", weight = "w"), c(from = 3, to = 4, weight = 1), c("x", "y", "w"),
    list(from = "x", to = 4, weight = 1), c("weight", NA, "from", "to")
  )
  for (columns in ways) expect_identical(edge_words(as_net(edges, columns = columns)), "a-b:4")
  wrong <- list(c(from = "x"), c(from = "x", to = "z"), c(from = 3, to = 3), c(end = 1), 3:4, sum)
  for (columns in wrong) {
    expect_error(as_net(edges, columns = columns), "columns", class = "metastable_error_input")
  }
})
