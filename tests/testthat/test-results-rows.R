test_that("outbreaks of SIR bind to those of other models", {
  set.seed(1)
  sis <- simulate_spread(net_star(5), 0.5, runs = 10)
  sir <- simulate_spread(net_star(5), 0.5, "sir", runs = 10)
  rows <- rbind(sis, NULL, sir)
  expect_s3_class(rows, "metastable_spread")
  expect_equal(rows$reached, c(vector("list", 10), sir$reached))
  expect_equal(summary(rows)$lifetime, c(mean(sis$lifetime), mean(sir$lifetime)))
  expect_named(rbind(sis, sis), names(sis))
})

test_that("binding names a column that only some tables have", {
  state <- exact_qs(net_star(5), 0.5)
  named <- tibble::add_column(state, network = "star")
  expect_error(rbind(named, state), "column network", class = "metastable_error_input")
  expect_equal(nrow(rbind(named, named, data.frame(), make.row.names = FALSE)), 2)
})

test_that("a summary says when it pools the outbreaks of several calls", {
  set.seed(2)
  hub <- simulate_spread(net_star(5), 0.5, runs = 10)
  all <- simulate_spread(net_star(5), 0.5, initial = "all", runs = 10)
  expect_message(summary(rbind(hub, all)), class = "metastable_message_repeats")
  hub$start <- "hub"
  all$start <- "all"
  expect_equal(expect_silent(summary(rbind(hub, all)))$runs, c(10, 10))
  expect_error(summary(hub[0, ]), "no rows", class = "metastable_error_input")
})
