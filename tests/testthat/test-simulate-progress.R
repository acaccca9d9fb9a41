test_that("a knitted document gets no progress bar", {
  bars <- function() {
    before <- cli::cli_progress_num()
    tick <- local_progress("Working", 2)
    tick(1)
    cli::cli_progress_num() - before
  }
  expect_equal(bars(), 1)
  withr::local_options(knitr.in.progress = TRUE)
  expect_equal(bars(), 0)
})
