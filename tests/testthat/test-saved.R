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
