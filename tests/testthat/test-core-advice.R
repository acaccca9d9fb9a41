test_that("faults in a file keep their class and gain advice that works", {
  read <- function(lines, ...) edge_strings(read_content(lines, ...))
  expect_identical(follow_advice(read, c("from,to", "a,b", "c,"), "missing_ids"), "a-b")
  grouped <- c("from;to;weight", "a;b;1,500", "b;c;2")
  expect_identical(follow_advice(read, grouped, "decimal"), c("a-b:1.5", "b-c:2"))
  worded <- c("from,to,weight", "a,b,2", "b,c,3", "c,d,many")
  expect_identical(follow_advice(read, worded, "weights"), c("a-b", "b-c", "c-d"))
  expect_match(refusal_text(read("a b", format = "gml")), "give `format`")
  expect_match(refusal_text(read(c("from,to", "\"a\"x,b"))), "Line 2 .*`skip`")
  file <- local_net_file(c("time,from,to", "1,a,b", "2,b,c", "soon,a,c"))
  expect_match(refusal_text(net_temporal(file)), "Line 4 has the time .*Mend it, or give")
})

test_that("a limit of the core names the option that lifts it", {
  withr::local_options(metastable.memory_limit = 2e4)
  withr::local_seed(1)
  expect_error(net_regular(100, 20), "40 bytes.*memory_limit", class = "metastable_error_limit")
  withr::local_options(metastable.memory_limit = 1e5)
  expect_identical(node_degrees(net_regular(100, 20)), rep(20L, 100))
})

test_that("a failure without a named cause has no advice added", {
  rows <- data.frame(from = "a", to = "b", weight = c(1e308, 1e308))
  expect_match(refusal_text(as_net(rows)), "^The weights .* Scale them down[.]$")
})
