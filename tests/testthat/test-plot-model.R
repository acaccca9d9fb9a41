diagram_of <- function(model) {
  table <- model_table(model)
  lay_out_diagram(state_boxes(table, model$stages), transition_labels(table))
}

test_that("a diagram shows states, stages, rates and who induces", {
  figure <- autoplot(model_seirs(0.5, waning = c(1, 2), stages = c(E = 3)))
  layers <- ggplot2::ggplot_build(figure)$data
  expect_identical(layers[[4]]$label, c("S", "E", "I", "R"))
  expect_identical(layers[[3]]$fill == layers[[3]]$fill[1], c(TRUE, FALSE, FALSE, TRUE))
  expect_identical(layers[[5]]$label, c("", "3 stages", "", ""))
  expect_identical(layers[[6]]$label, c("''*lambda*' by I'", "'0.5'", "'1'", "'by node'"))
  expect_identical(layers[[1]]$linetype == "solid", layers[[1]]$group != 1)
})

test_that("arrows join their own states, and labels cover nothing, in random models", {
  set.seed(1)
  for (case in 1:10) {
    diagram <- diagram_of(random_model(3, most_stages = 6))
    boxes <- diagram$boxes
    labels <- diagram$labels
    nearest <- function(at) boxes$state[which.min(box_gaps(at, boxes$at, boxes$half))]
    paths <- unname(split(diagram$paths$at, diagram$paths$arrow))[labels$arrow]
    expect_identical(vapply(paths, \(at) nearest(at[1]), ""), labels$from)
    expect_identical(vapply(paths, \(at) nearest(rev(at)[1]), ""), labels$to)
    at <- c(boxes$at, labels$at)
    half <- c(boxes$half, labels$half)
    apart <- outer(at, at, `-`)
    needed <- 0.99 * outer(half, half, `+`)
    expect_equal(sum(abs(Re(apart)) < Re(needed) & abs(Im(apart)) < Im(needed)), length(at))
    expect_gt(min(box_gaps(diagram$paths$at, at, half)), 0)
  }
})

test_that("any names are drawn, without random numbers, and a huge table is refused", {
  withr::local_pdf(NULL)
  odd <- data.frame(from = c("it's", "a\\b", "x"), to = c("a\\b", "it's", "y"), rate = 1)
  odd$by <- c("a\\b", NA, NA)
  set.seed(1)
  before <- .Random.seed
  expect_s3_class(expect_silent(plot(model_compartments(odd, "a\\b"))), "ggplot")
  expect_identical(.Random.seed, before)
  huge <- subset(expand.grid(from = 1:11, to = 1:11, rate = 1, by = 2), from != to)
  expect_error(autoplot(model_compartments(huge, "2")), class = "metastable_error_limit")
  expect_error(autoplot(model_sis(), colour = 1), class = "metastable_error_input")
})
