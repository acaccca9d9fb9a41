# The files in saved/ were written by the release that introduced their format. They are never
# regenerated: a later format adds a folder of its own.
saved <- readRDS(test_path("saved", "format-1", "objects.rds"))

test_that("networks and results of format 1 open whole", {
  expect_equal(edge_table(saved$explicit), tibble::tibble(
    from = c("007", "007", "007", "b"), to = c("b", "NA", "\u00e9", "NA"), weight = c(1, 2, 0.5, 1)
  ))
  expect_equal(node_table(saved$annealed)$degree, c(3, 2, 2, 1))
  expect_equal(edge_table(suppressMessages(net_explicit(saved$implicit))), saved$implicit_edges)
  expect_equal(sum(qs_distribution(saved$result)$p), 1)
  expect_equal(sum(qs_activity(saved$result)$rho), saved$result$n_mean)
})

test_that("a checkpoint of format 1 gives its finished task, and resumes its running one", {
  folder <- withr::local_tempdir()
  file.copy(list.files(test_path("saved", "format-1", "checkpoint"), full.names = TRUE), folder)
  files <- list.files(folder)
  found <- expect_silent(simulate_qs(saved$explicit, c(0.5, 1),
    t_relax = 100, t_average = 400, replicas = 5, activity = TRUE, checkpoint = folder
  ))
  expect_identical(list.files(folder), files)
  expect_equal(found[1, names(saved$result)], saved$result)
  expect_like_exact(found[2, ], exact_qs(saved$explicit, 1))
})

test_that("a search for peaks finds every run that it saved, in each format", {
  # A run is known by every digit of its lambda, and the last one can differ between platforms.
  skip_on_cran()
  for (format in paste0("format-", seq_len(checkpoint_format))) {
    search <- readRDS(test_path("saved", format, "search.rds"))
    folder <- withr::local_tempdir()
    Map(writeBin, search$files, file.path(folder, names(search$files)))
    # The second call reads the manifest that the first has written back.
    for (call in 1:2) {
      found <- susceptibility_peaks(search$net, c(0.08, 0.2),
        precision = 0.05, chi_precision = 0.2, peak = "highest", checkpoint = folder
      )
      expect_setequal(list.files(folder), names(search$files))
      expect_equal(found, search$result)
    }
  }
})
