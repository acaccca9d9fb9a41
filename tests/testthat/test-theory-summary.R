test_that("the karate club has its row of Goltsev's table", {
  spectra <- reference_table("spectra")
  expect_named(spectral_summary(zachary()), c(names(spectra)[-1], "converged"))
  expect_spectrum(zachary(), spectra[1, ])
})

test_that("the public networks have theirs", {
  skip_on_cran()
  spectra <- reference_table("spectra")
  files <- c(
    karate = "karate.gml", power = "power.gml", "hep-th" = "hep-th.gml.gz",
    "astro-ph" = "astro-ph.gml.gz", "cond-mat-2005" = "cond-mat-2005.gml.gz",
    "ca-GrQc largest component" = "ca-GrQc.txt"
  )
  for (i in seq_len(nrow(spectra))) {
    row <- spectra[i, ]
    file <- shared_file("networks", files[[row$network]])
    net <- suppressMessages(read_net(file, weights = row$weighted, invalid_weights = "drop"))
    if (grepl("largest", row$network)) net <- suppressMessages(net_largest_component(net))
    expect_spectrum(net, row)
  }
})

test_that("the iterated bounds start from the moments and rise to the top mode", {
  net <- zachary()
  k <- node_table(net)$degree
  summary <- spectral_summary(net)
  bounds <- spectral_bounds(net, 100)
  variance <- sum(k^3) / sum(k) - (sum(k^2) / sum(k))^2
  eq_9 <- sum(k^2) / sum(k) + sum(k) * variance * summary$assortativity / sum(k^2)
  expect_equal(bounds$lower_bound[1:2], c(mean(k), eq_9))
  expect_equal(bounds$ipr[1:2], c(1 / 34, sum(k^4) / sum(k^2)^2))
  expect_true(all(bounds$lower_bound <= summary$eigenvalue + 1e-12))
  expect_equal(c(bounds$lower_bound[101], bounds$ipr[101]), c(summary$eigenvalue, summary$ipr))
  expect_equal(spectral_bounds(igraph::make_empty_graph(3, FALSE), 2)$lower_bound, c(0, 0, 0))
})
