test_that("a hub that outlives the bulk is neither lost nor missed at a loose precision", {
  skip_on_cran()
  set.seed(17)
  # In the bulk alone, n_mean would be below 2.1 in all three cases.
  implicit <- net_regular(1e9, 6, hub = 70, implicit = TRUE)
  expect_gt(min(simulate_qs(implicit, rep(0.1, 6), precision = 0.05, replicas = 4)$n_mean), 2.5)
  net <- net_regular(1e5, 4, hub = 316)
  alone <- exact_qs(net_star(316), 0.085)$n_mean / 2
  expect_gt(min(simulate_qs(net, rep(0.085, 12), precision = 0.1, replicas = 4)$n_mean), alone)
  roaming <- simulate_qs(net, rep(0.1314, 4), method = "rbc", precision = 0.1, replicas = 4)
  expect_gt(min(roaming$chi), 5)
})

test_that("a dense cluster that outlives the hub is found", {
  set.seed(18)
  # A 7-clique beside a large bulk with a hub, whose outbreaks are a quarter shorter.
  clique <- as.data.frame(t(combn(letters[1:7], 2)))
  edges <- rbind(edge_table(net_regular(2e4, 3, hub = 21))[1:2], setNames(clique, c("from", "to")))
  found <- simulate_qs(edges, rep(0.3, 10), precision = 0.04, replicas = 4)
  exact <- exact_qs(net_complete(7), 0.3)
  expect_within_se(found$lifespan, found$lifespan_se, exact$lifespan)
})

test_that("a hub that only just outlives the bulk is kept", {
  skip_on_cran()
  set.seed(19)
  found <- simulate_qs(net_regular(1e5, 6, hub = 70), rep(0.12, 8), precision = 0.05, replicas = 4)
  # Eight long runs of the plain Gillespie baseline give 3.76(3). The bulk alone has 2.5.
  expect_within_se(found$n_mean, sqrt(found$n_mean_se^2 + 0.03^2), 3.76)
})

test_that("a hub is passed over only where the bulk plainly outlives it", {
  set.seed(20)
  traps <- function(net, ...) length(find_traps(check_net(net), ...)$nodes)
  core <- net_power_law(2e4, 2.1)
  expect_identical(c(traps(core), traps(core, sift = FALSE)), 0:1)
  expect_gt(traps(net_power_law(2e4, 3.5)), 0)
  expect_gt(traps(net_regular(2e4, 6, hub = 70)), 0)
  # No node of this community is a large hub, and its eigenvector is spread over 300 nodes.
  community <- edge_table(net_regular(300, 45))[1:2]
  community[] <- lapply(community, paste0, "c")
  expect_gt(traps(rbind(edge_table(net_regular(2e4, 20))[1:2], community)), 0)
})

test_that("replicas that part ways early on do not prolong the relaxation", {
  skip_on_cran()
  set.seed(21)
  found <- simulate_qs(net_power_law(1e5, 2.3), rep(0.024, 7),
    precision = 0.1, replicas = 4, initial = "all"
  )
  # Replacing a long history 16 times would take 4,000 lifespans.
  expect_lt(median(found$t_relax / found$lifespan), 1000)
})
