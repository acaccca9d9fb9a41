drawn <- function(figure, layer) {
  testthat::expect_no_warning(ggplot2::ggplot_build(figure))$data[[layer]]
}

test_that("the IPR has a curve for each theory, and bars where it has errors", {
  states <- ipr(mean_field(zachary(), c(0.1, 0.2, 0.3, 0.4), c("qmf", "hmf")))
  curves <- drawn(autoplot(states), 1)
  expect_equal(10^curves$y, states$ipr[!is.na(states$ipr)])
  expect_length(unique(curves$colour), 2)
  states$ipr_se[2] <- 0.01
  expect_equal(10^drawn(autoplot(states), 3)$ymax, states$ipr[2] + 0.01)
  expect_equal(10^drawn(autoplot(ipr(1:3)), 2)$y, 0.5)
})

test_that("distributions draw the density or the tail of each case", {
  bins <- nav_distribution(mean_field(zachary(), c(0.2, 0.4)))
  expect_equal(10^drawn(autoplot(bins), 2)$y, bins$density)
  tail <- drawn(autoplot(bins, type = "tail"), 3)
  expect_equal(10^tail$y, bins$tail)
  expect_length(unique(tail$colour), 2)
  expect_error(autoplot(bins, type = "cdf"), "`type`")
  expect_error(autoplot(bins[0, ]), "no activity")
})

test_that("many nodes make small figures", {
  set.seed(1)
  x <- exp(stats::rnorm(5e4))
  curves <- drawn(autoplot(fractional_averages(x)), 1)
  expect_lt(nrow(curves), 1e4)
  expect_equal(range(curves$y), c(0, 1))
  figure <- autoplot(compare_activity(x, x * stats::runif(5e4)), bins = 30)
  expect_lte(nrow(drawn(figure, 2)), 900)
  expect_equal(sum(figure$data$count), 5e4)
})

test_that("spectra draw their modes and bounds", {
  modes <- eigen_modes(zachary(), 5)
  expect_equal(drawn(autoplot(modes), 2)$x, modes$eigenvalue)
  bounds <- spectral_bounds(zachary(), 4)
  expect_equal(drawn(autoplot(bounds), 2)$y, c(bounds$lower_bound, bounds$ipr))
})

test_that("the methods are found from outside the package", {
  results <- list(
    eigen_modes(zachary()), spectral_bounds(zachary()), ipr(1:3), nav_distribution(1:3),
    fractional_averages(1:3), compare_activity(1:3, 3:1)
  )
  for (x in results) {
    expect_s3_class(eval(quote(ggplot2::autoplot(x)), list(x = x), baseenv()), "ggplot")
  }
  expect_false(any(startsWith(getNamespaceExports("metastable"), "autoplot.")))
})
