# The exact values of two groups are from the chain of their counts, computed apart from the
# package.

test_that("states that never switch are said to compete, with errors that span them", {
  set.seed(1)
  net <- two_groups(40, 200, 1e-9, 0.11)
  for (lengths in list(list(max_events = 2e7), list(t_relax = 200, t_average = 1000))) {
    expect_warning(
      found <- do.call(quiet_qs, c(list(net, 0.07), lengths)), "never seen to switch",
      class = "metastable_warning_unconverged"
    )
    expect_identical(found$verdict, "competing states")
    expect_false(found$converged)
    expect_like_exact(found, list(n_mean = 71.46055, chi = 4.11731), c("n_mean", "chi"))
    states <- qs_states(found)
    expect_setequal(states$nodes, list(as.character(1:40), as.character(41:240)))
    # A probe may see a group light up, but no replica sees one go quiet.
    expect_true(all(states$competing & is.na(states$rate_off) & states$rate_on_high > 0))
  }
  expect_error(ggplot2::ggplot_build(autoplot(states)), NA)
})

test_that("states that switch seldom are weighted rightly, in every part of the result", {
  set.seed(2)
  found <- quiet_qs(two_groups(20, 100, 1e-4, 0.15), 0.1, activity = TRUE)
  expect_identical(found$verdict, "converged")
  exact <- list(n_mean = 32.216192, chi = 2.7966447, p1 = exp(-7.7968617))
  expect_like_exact(found, exact, names(exact))
  nodes <- qs_activity(found)
  expect_within_se(sum(nodes$rho[1:20]), sum(nodes$rho_se[1:20]), 1.4257707)
  expect_equal(sum(nodes$rho), found$n_mean)
  expect_equal(with(qs_distribution(found), sum(n * p)), found$n_mean)
})

test_that("a part's rates are those at which it dies out alone and is set alight", {
  skip_on_cran()
  set.seed(3)
  found <- quiet_qs(two_groups(14, 100, 2e-5, 0.1), 0.25, precision = 0.005)
  part <- subset(qs_states(found), size == 14)
  # Labels add up to 16 to each stay, and a few attempts catch on in between.
  lifespan <- exact_qs(net_complete(14), 0.25)$lifespan
  expect_within_se(1 / part$rate_off, part$rate_off_se / part$rate_off^2 + 8, lifespan + 8)
  attempts <- 0.25 * 2e-5 * 14 * exact_qs(net_complete(100), 0.025)$n_mean
  expect_within_se(part$rate_on, part$rate_on_se + 0.05 * attempts, attempts * (1 - 1 / 3.25))
  expect_within_se(part$share, part$share_se, part$rate_on / (part$rate_on + part$rate_off))
})

test_that("a rare switch is within the errors of runs that may not have seen it", {
  skip_on_cran()
  set.seed(4)
  found <- quiet_qs(two_groups(30, 150, 1e-6, 0.17), rep(0.07, 6), precision = 0.04)
  expect_true(all(found$converged))
  expect_like_exact(found, list(n_mean = 65.207084, chi = 1.4775323), c("n_mean", "chi"))
})

test_that("of two components that both outlast the run, the far longer-lived takes the law", {
  skip_on_cran()
  set.seed(5)
  found <- quiet_qs(igraph::make_full_graph(9) + igraph::make_full_graph(150), 1, precision = 0.05)
  expect_identical(found$verdict, "converged")
  expect_like_exact(found, exact_qs(net_complete(150), 1), "n_mean")
  twins <- igraph::make_full_graph(30) + igraph::make_full_graph(31)
  expect_warning(quiet_qs(twins, 0.2, max_events = 1e7), "one component at a time")
})

test_that("of short-lived components, one that lives a little longer takes all of the law", {
  set.seed(9)
  cases <- list(
    list(igraph::make_star(8, "undirected") + igraph::make_full_graph(4), 0.505),
    list(igraph::make_ring(8) + igraph::make_full_graph(4) + igraph::make_full_graph(2), 0.4),
    list(igraph::make_full_graph(8) + igraph::make_ring(5), 0.23)
  )
  for (case in cases) {
    found <- do.call(simulate_qs, case)
    expect_identical(found$verdict, "converged")
    expect_like_exact(found, do.call(exact_qs, case), c("n_mean", "chi"))
  }
  among_isolated <- igraph::add_vertices(igraph::make_full_graph(3), 1000)
  expect_like_exact(simulate_qs(among_isolated, 0.2), exact_qs(net_complete(3), 0.2), "n_mean")
})

test_that("reflection is sure of its component only where the others have no chance to be last", {
  set.seed(10)
  net <- igraph::make_full_graph(9) + igraph::make_star(3, "undirected")
  expect_warning(
    found <- simulate_qs(net, 0.315, method = "rbc", max_events = 1e6), "one component at a time"
  )
  expect_like_exact(found, exact_qs(net, 0.315, method = "rbc"), c("n_mean", "chi"))
  found <- quiet_qs(net, 2, method = "rbc")
  expect_identical(found$verdict, "converged")
  expect_like_exact(found, exact_qs(net, 2, method = "rbc"), "n_mean")
  # The main component has more edges, but dies out at once.
  found <- quiet_qs(igraph::make_ring(300) + igraph::make_full_graph(20), 0.5, method = "rbc")
  expect_identical(found$verdict, "converged")
  expect_like_exact(found, exact_qs(net_complete(20), 0.5, method = "rbc"), "n_mean")
})

test_that("a run from given nodes stays in their component, whatever outlives it elsewhere", {
  set.seed(8)
  pair <- igraph::make_full_graph(5) + igraph::make_full_graph(6) + igraph::edge(1, 6)
  found <- simulate_qs(pair + igraph::make_full_graph(20), 0.4, initial = 1, precision = 0.02)
  expect_identical(found$verdict, "converged")
  expect_like_exact(found, exact_qs(pair, 0.4), c("n_mean", "chi", "p1"))
})

test_that("on two random clusters with a weak link, each method gives its exact law or says not", {
  skip_on_cran()
  set.seed(6)
  for (case in 1:12) {
    sizes <- sample(5:7, 2, replace = TRUE)
    net <- two_groups(sizes[1], sizes[2], 10^runif(1, -5, -2), runif(1, 0.7, 1))
    arguments <- list(net, runif(1, 0.3, 1), method = c("sqs", "sqs", "rbc", "hub")[1 + case %% 4])
    found <- qs_within(arguments, max_events = 2e7)
    expect_like_exact(found, do.call(exact_qs, arguments), c("n_mean", "chi"))
  }
})

test_that("a network with no such part has no states, and other results have none to give", {
  set.seed(7)
  none <- qs_states(simulate_qs(net_star(10), 0.2, precision = 0.1))
  expect_identical(nrow(none), 0L)
  expect_error(autoplot(none), "no part", class = "metastable_error")
  expect_error(qs_states(exact_qs(net_star(10), 0.2)), "no states", class = "metastable_error")
})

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
  skip_on_cran()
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

test_that("replicas that part ways early on do not prolong the relaxation", {
  skip_on_cran()
  set.seed(21)
  found <- simulate_qs(net_power_law(1e5, 2.3), rep(0.024, 7),
    precision = 0.1, replicas = 4, initial = "all"
  )
  # Replacing a long history 16 times would take 4,000 lifespans.
  expect_lt(median(found$t_relax / found$lifespan), 1000)
})

# Cliques of these sizes in a row, each followed by a path of ten nodes.
beads <- function(sizes) {
  bead <- function(k) {
    igraph::make_full_graph(k) + igraph::make_ring(10, circular = FALSE) + igraph::edge(k, k + 1)
  }
  ends <- utils::head(cumsum(sizes + 10), -1)
  igraph::add_edges(Reduce(`+`, lapply(sizes, bead)), rbind(ends, ends + 1))
}

# The true values are from plain runs of release 0.1.1, which follows no parts, good to 0.002.
test_that("RAT is not biased by following a clique far below its threshold", {
  skip_on_cran()
  set.seed(1)
  runs <- simulate_qs(beads(8), rep(0.12, 12), method = "rat")
  expect_within_se(mean(runs$n_mean), sqrt(mean(runs$n_mean_se^2) / 12 + 0.002^2), 2.117)
})

test_that("RAT does not converge on a lesser clique, having lost the largest", {
  skip_on_cran()
  set.seed(1)
  runs <- suppressWarnings(simulate_qs(beads(c(rep(7, 12), 8)), rep(0.12, 12),
    method = "rat", precision = 0.02, max_events = 2e6
  ))
  converged <- runs[runs$converged, ]
  expect_gt(nrow(converged), 0)
  expect_lt(max(abs(converged$n_mean - 2.135) / converged$n_mean_se), 4)
})
