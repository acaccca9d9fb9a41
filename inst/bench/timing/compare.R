# The ratio of two times per event. The two runs alternate five times, and the median is shown.
function(what, target, first, second) {
  cost <- function(timing) 1e9 * timing$seconds / timing$events
  ns <- replicate(5, c(cost(first()), cost(second())))
  row <- data.frame(
    ratio_of = what, ratio = stats::median(ns[1, ] / ns[2, ]), target = target,
    first_ns = stats::median(ns[1, ]), second_ns = stats::median(ns[2, ])
  )
  message(what, ": ", signif(row$ratio, 3))
  row
}
