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

test_that("an undirected network is still made exactly as format 1 has it", {
  expect_identical(as_net(saved$explicit), saved$explicit)
  expect_identical(as_net(igraph::as.igraph(saved$explicit)), saved$explicit)
  directed <- as_net(saved$explicit, directed = TRUE)
  expect_identical(as_net(directed, directed = FALSE), saved$explicit)
})

test_that("a directed network of format 2 opens whole", {
  net <- readRDS(test_path("saved", "format-2", "directed.rds"))
  edges <- tibble::tibble(
    from = c("007", "b", "b", "NA"), to = c("b", "007", "NA", "\u00e9"), weight = c(1, 2, 0.5, 3)
  )
  expect_equal(edge_table(net), edges)
  expect_identical(as_net(edges, directed = TRUE), net)
  expect_identical(node_table(net)$strong_component, c(1L, 1L, 2L, 3L))
  expect_error(edge_table(replace(net, "directed", NULL)), "damaged", class = "metastable_error")
  expect_error(edge_table(replace(net, "format", 4L)), "newer", class = "metastable_error")
})

test_that("a temporal network of format 3 opens whole, and a run on it resumes", {
  saved <- readRDS(test_path("saved", "format-3", "temporal.rds"))
  expect_equal(edge_table(saved$net), saved$contacts)
  expect_output(print(saved$net), "directed.*6 hours in steps of 1, from 2021-03-01 09:00")
  folder <- withr::local_tempdir()
  Map(writeBin, saved$files, file.path(folder, names(saved$files)))
  found <- expect_silent(simulate_qs(saved$net, 1, precision = 0.03, checkpoint = folder))
  expect_like_exact(found, exact_qs(saved$net, 1))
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

test_that("results from before verdicts bind with later ones", {
  set.seed(1)
  both <- rbind(saved$result, simulate_qs(saved$explicit, 1, precision = 0.1))
  expect_identical(both$verdict, c(NA, "converged"))
  peaks <- readRDS(test_path("saved", "format-2", "search.rds"))$result
  both <- rbind(peaks, susceptibility_peaks(net_star(20), precision = 0.1, chi_precision = 0.1))
  expect_identical(is.na(both$extent), c(TRUE, FALSE))
  expect_error(ggplot2::ggplot_build(autoplot(both)), NA)
})

unpack <- function(files, frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  for (inner in unique(dirname(names(files)))) dir.create(file.path(folder, inner), FALSE)
  Map(writeBin, files, file.path(folder, names(files)))
  folder
}

test_that("a search for peaks goes on from every run that it saved, in each format", {
  # A run is known by every digit of its lambda, and the last one can differ between platforms.
  skip_on_cran()
  for (format in paste0("format-", seq_len(checkpoint_format))) {
    search <- readRDS(test_path("saved", format, "search.rds"))
    folder <- unpack(search$files)
    resume <- function() {
      susceptibility_peaks(search$net, c(0.08, 0.2),
        precision = 0.05, chi_precision = 0.2, peak = "highest", checkpoint = folder
      )
    }
    found <- resume()
    before <- search$result$curve[[1]]
    after <- found$curve[[1]]
    expect_true(all(paste(before$lambda, before$chi) %in% paste(after$lambda, after$chi)))
    expect_like_exact(found, search$result, c("lambda", "chi"))
    expect_identical(break_after(0, resume()), found)
  }
})

test_that("a study of format 2 gives its finished network, and goes on with the other", {
  skip_on_cran()
  study <- readRDS(test_path("saved", "format-2", "study.rds"))
  found <- quick_study(samples = 1, checkpoint = unpack(study$files))
  plain <- setdiff(names(study$result), "curve")
  expect_equal(found[1, plain], study$result[1, plain])
  expect_identical(found$verdict, c("converged", "converged"))
  expect_like_exact(found[2, ], study$result[2, ], c("lambda", "chi"))
})

test_that("running tasks of format 3 resume, one with probes and one that is splitting", {
  running <- readRDS(test_path("saved", "format-3", "running.rds"))
  found <- simulate_qs(running$net, 0.4, precision = 0.05, checkpoint = unpack(running$qs))
  expect_like_exact(found, exact_qs(running$net, 0.4))
  found <- simulate_lifespan(net_complete(20), 0.2, checkpoint = unpack(running$lifespan))
  expect_like_exact(found, exact_qs(net_complete(20), 0.2), "log_lifespan")
})

test_that("searches of format 3 resume: by outbreaks, and with glances and controls", {
  skip_on_cran()
  for (name in c("outbreaks.rds", "controls.rds")) {
    search <- readRDS(test_path("saved", "format-3", name))
    found <- do.call(susceptibility_peaks, c(search$arguments, checkpoint = unpack(search$files)))
    expect_true(found$converged)
    expect_like_exact(found, search$result, c("lambda", "chi"))
    expect_gt(sum(search$result$curve[[1]]$chi %in% found$curve[[1]]$chi), 5)
  }
})

test_that("models of formats 1 and 2 open whole, and a run with further states resumes", {
  expect_identical(
    readRDS(test_path("saved", "format-1", "models.rds")),
    list(sis = model_sis(2), cp = model_cp(), sirs = model_sirs(0.5), sir = model_sir(0.5))
  )
  models <- readRDS(test_path("saved", "format-2", "models.rds"))
  expect_identical(lapply(models, as_model), models)
  expect_error(as_model(replace(models$named, "format", 3L)), "newer", class = "metastable_error")
  folder <- unpack(readRDS(test_path("saved", "format-3", "states.rds")))
  found <- expect_silent(
    simulate_qs(net_star(3), 2, models$table, precision = 0.02, replicas = 4, checkpoint = folder)
  )
  expect_like_exact(found, exact_qs(net_star(3), 2, models$table), c("n_E", "n_R", "lifespan"))
})
