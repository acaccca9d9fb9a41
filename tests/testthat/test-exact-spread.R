test_that("the reference stars are reproduced", {
  table <- reference_table("star")
  found <- mapply(function(k, x) exact_spread(net_star(k), x)$lifetime, table$leaves, table$lambda)
  expect_relative(found, table$lifetime_from_hub, 1e-9)
})

test_that("every model and start agrees with the dense generator on random graphs", {
  withr::local_seed(2)
  for (model in c("sis", "cp", "sirs", "sir")) {
    for (shape in exact_shapes) {
      case <- random_exact_case(model, shape)
      chain <- dense_chain(case)
      for (start in exact_starts(case)) expect_lt(spread_error(case, start, chain), 1e-8)
    }
  }
})

test_that("without transmission an outbreak lasts as long as its slowest recovery", {
  for (net in list(net_star(7), igraph::make_ring(8))) {
    for (model in list(model_sis(2), model_sirs(1, 2), model_sir(2))) {
      found <- exact_spread(net, 0, model, "all")
      expect_equal(c(found$lifetime, found$infections), c(sum(1 / 1:8) / 2, 8))
      expect_equal(exact_spread(net, 0, model, "random")$lifetime, 0.5)
    }
  }
})

test_that("SIR reaches the nodes of a path with geometric probability", {
  path <- data.frame(from = letters[1:7], to = letters[2:8])
  reached <- exact_spread(path, 3, "sir", initial = "a")$reached[[1]]
  expect_named(reached, c("node", "degree", "p", "p_se"))
  expect_equal(reached$p[match(letters[1:8], reached$node)], 0.75^(0:7))
})

test_that("the logarithm holds a lifetime past the range of a double", {
  found <- exact_spread(net_star(1e4), 1, initial = "all")
  expect_identical(found$lifetime, Inf)
  expect_lt(abs(found$log_lifetime - exact_qs(net_star(1e4), 1)$log_lifespan), 1e-8)
})

test_that("bad starts and large networks are refused", {
  expect_error(exact_spread(net_star(3), 1, initial = "z"), "z", class = "metastable_error_input")
  expect_error(exact_spread(net_star(20), 1, "sir"), "13", class = "metastable_error_limit")
})
