test_that("the IPR counts the nodes that share the activity, on any scale", {
  for (scale in c(1e-200, 1, 1e200)) expect_equal(ipr(scale * c(1, -1, 1, 0))$n_effective, 3)
  expect_equal(ipr(data.frame(node = c("a", "b"), rho = c(3, 4)))$ipr, 0.6^4 + 0.8^4)
})

test_that("every form of the same activity gives the same measures", {
  state <- mean_field(zachary(), 0.2)
  table <- state$activity[[1]]
  top <- eigen_modes(zachary())
  pairs <- list(list(state, table$rho), list(state, table), list(top, -top$eigenvector[[1]]$phi))
  for (pair in pairs) {
    expect_equal(ipr(pair[[1]])$ipr, ipr(pair[[2]])$ipr)
    expect_equal(nav_distribution(pair[[1]])$density, nav_distribution(pair[[2]])$density)
    expect_equal(fractional_averages(pair[[1]])$zeta_ipr, fractional_averages(pair[[2]])$zeta_ipr)
    expect_equal(compare_activity(pair[[1]], pair[[2]])$ratio, rep(1, 34))
  }
})

test_that("a ratio that was corrected for noise is kept, as are the user's columns", {
  state <- mean_field(zachary(), 0.2)
  state$ipr <- 0.05
  state$ipr_se <- 0.001
  state$sample <- "first"
  expect_equal(
    as.list(ipr(state)[c("lambda", "sample", "ipr", "ipr_se")]),
    list(lambda = 0.2, sample = "first", ipr = 0.05, ipr_se = 0.001)
  )
})

test_that("distributions and fractions follow their definitions on random vectors", {
  set.seed(1)
  for (case in 1:20) {
    n <- sample(2:300, 1)
    x <- c(0, exp(stats::rnorm(n - 1, sd = 2)))
    phi <- x / sqrt(sum(x^2))
    nodes <- if (case %% 2 == 0) c(n, sample(n, n %/% 2))
    chosen <- if (is.null(nodes)) phi else phi[unique(nodes)]
    width <- if (case %% 3 == 0) 1 / n + 1e-3

    bins <- nav_distribution(x, nodes, bins = sample(50, 1), width = width)
    expect_equal(sum(bins$density * (bins$phi_max - bins$phi_min)), sum(chosen > 0) / n)
    expect_equal(bins$tail, vapply(bins$phi_min, function(p) sum(chosen >= p & chosen > 0), 1) / n)
    expect_equal(sum(bins$phi * bins$count), sum(chosen))

    fractions <- fractional_averages(x, nodes)
    below <- outer(fractions$phi * (1 + 1e-12), chosen, ">=")
    expect_equal(fractions$zeta_nodes, rowSums(below) / n)
    expect_equal(fractions$zeta_rho, drop(below %*% chosen) / sum(phi))
    expect_equal(fractions$zeta_ipr, drop(below %*% chosen^4) / sum(phi^4))
  }
})

test_that("uniform activity falls in one bin, and idle nodes in none", {
  expect_equal(nav_distribution(rep(2, 16))[c("phi", "tail")], list(phi = 0.25, tail = 1),
    ignore_attr = TRUE
  )
  expect_equal(nrow(nav_distribution(c(1, 0), nodes = 2)), 0)
})

test_that("cases below the threshold are left out, with a message", {
  states <- mean_field(zachary(), c(0.1, 0.2, 0.3))
  expect_identical(is.na(ipr(states)$ipr), c(TRUE, FALSE, FALSE))
  expect_message(bins <- nav_distribution(states), class = "metastable_message_inactive")
  expect_equal(c(tapply(bins$count, bins$lambda, sum)), c("0.2" = 34, "0.3" = 34))
  expect_error(fractional_averages(states[1, ]), "self_activation")
})

test_that("comparisons match nodes by label", {
  both <- compare_activity(c(a = 3, b = 4), c(b = 8, a = 6))
  expect_equal(both$phi_y, c(0.6, 0.8))
  expect_identical(compare_activity(c(3, 4), c(b = 8, a = 6))$node, c("b", "a"))
  expect_error(compare_activity(c(a = 1, b = 1), c(a = 1, z = 1)), "\"b\"")
  expect_error(compare_activity(1:2, 1:3), "same nodes")
  expect_error(compare_activity(1:34, eigen_modes(zachary(), 2)), "`y` must be one case")
})

test_that("the top core is igraph's", {
  graph <- igraph::make_graph("Zachary")
  core <- which(igraph::coreness(graph) == 4)
  expect_setequal(top_core(graph), as.character(core))
  around <- unlist(lapply(igraph::ego(graph, 1, core), as.integer))
  expect_setequal(top_core(graph, neighbours = TRUE), as.character(around))
})

test_that("what holds no activities is refused", {
  bad <- list("a", c(1, NA), c(0, 0), double(), diag(2), c(a = 1, a = 2), zachary(), iris, NULL)
  for (x in bad) expect_error(ipr(x), "`x`", class = "metastable_error_input")
  expect_error(nav_distribution(1:3, nodes = "z"), "`nodes`", class = "metastable_error_input")
  expect_error(nav_distribution(1:3, bins = 0), "`bins`", class = "metastable_error_input")
})

test_that("a graph or a function in place of activities is refused", {
  for (x in list(igraph::make_ring(3), net_star)) {
    expect_error(ipr(x), "activities of nodes", class = "metastable_error_input")
  }
})

test_that("a model's parameters describe a case, and its counts do not", {
  found <- ipr(mean_field(zachary(), 0.3, model = model_seirs(0.5, 0.1)))
  expect_equal(found$parameters, "incubation = 0.5")
  expect_false(any(c("n_S", "n_E_se") %in% names(found)))
})
