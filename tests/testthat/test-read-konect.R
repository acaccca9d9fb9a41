test_that("the header says what the third column is", {
  rows <- c("1 2 3 1100000000", "2 3 1 1100000001", "1 2 2 1100000002")
  expect_edges(c("% sym unweighted", rows), c("1-2", "2-3"))
  expect_edges(c("% sym unweighted", rows), c("1-2:2", "2-3:1"), repeats = "count")
  for (type in c("positive", "multiposweighted", "multisigned", "multiweighted")) {
    expect_edges(c(paste("% sym", type), rows), c("1-2:5", "2-3:1"))
  }
  expect_edges(c("% sym positive", rows), c("1-2:5", "2-3:1"), repeats = "count")
  changes <- c("% asym dynamic", "1 2 +1 10", "2 3 +1 20", "1 2 -1 30", "3 4 -1 40")
  expect_edges(changes, c("1-2", "2-3", "3-4"))
  expect_note(changes, "ever existed")
})

test_that("signs and low ratings are refused, with advice that keeps their edges", {
  for (lines in list(c("% sym signed", "1 2 -1", "2 3 1"), c("% sym weighted", "1 2 0", "2 3 4"))) {
    net <- follow_advice(read_quietly, local_net_file(lines))
    expect_identical(edge_strings(net), c("1-2", "2-3"))
  }
})

test_that("the second line counts the nodes", {
  net <- read_content(c("% sym unweighted", "% 2 10 10", "1 2", "2 7"))
  expect_identical(net, new_net(10, 1:2, c(2L, 7L)))
  sides <- read_content(c("%\tbip\tunweighted", "%\t2\t2\t3", "1\t1", "1\t3"))
  expect_identical(sides$labels, c("left:1", "left:2", "right:1", "right:2", "right:3"))
  expect_identical(edge_strings(sides), c("left:1-right:1", "left:1-right:3"))
  expect_edges(c("% bip unweighted", "1 1", "1 2"), c("left:1-right:1", "left:1-right:2"))
  expect_note(c("% sym unweighted", "% 3 3 3", "1 2"), "claims 3 edges")
  expect_note(c("% sym unweighted", "% 1 3 3", "1 9"), "nodes 1 to 3")
})
