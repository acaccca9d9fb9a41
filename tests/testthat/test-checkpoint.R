run_star <- function(lambda = c(0.2, 0.4), leaves = 30, seed = 1, precision = 0.05, ...) {
  set.seed(seed)
  simulate_qs(net_star(leaves), lambda, precision = precision, ...)
}

test_that("a run that is broken off again and again ends as an unbroken one", {
  skip_on_cran()
  withr::local_options(metastable.checkpoint_seconds = 0)
  cases <- list(
    list(activity = TRUE), list(method = "rat", model = model_sirs(0.5)), list(method = "self"),
    list(model = model_seirs(1, 1, mu = 1:31 / 16, stages = 2), t_relax = 50, t_average = 200)
  )
  for (case in cases) {
    folder <- withr::local_tempdir()
    found <- NULL
    breaks <- 0
    while (is.null(found)) {
      found <- break_after(2, do.call(run_star, c(case, checkpoint = folder)))
      breaks <- breaks + 1
    }
    expect_gt(breaks, 2)
    expect_identical(found, do.call(run_star, case))
  }
})

test_that("a peak search and a study resume too", {
  skip_on_cran()
  withr::local_options(metastable.checkpoint_seconds = 0)
  search <- function(...) {
    set.seed(1)
    susceptibility_peaks(net_star(20), precision = 0.1, t_relax = 50, t_average = 300, ...)
  }
  for (run in list(search, quick_study)) {
    folder <- withr::local_tempdir()
    expect_null(break_after(30, run(checkpoint = folder)))
    expect_identical(run(checkpoint = folder), run())
  }
})

test_that("finished work is reused, under the first seed", {
  skip_on_cran()
  folder <- withr::local_tempdir()
  first <- run_star(checkpoint = folder)
  expect_identical(break_after(0, run_star(seed = 2, checkpoint = folder)), first)
  expect_identical(run_star(c(0.1, 0.2, 0.4), checkpoint = folder), run_star(c(0.1, 0.2, 0.4)))

  folder <- withr::local_tempdir()
  small <- quick_study(30, 1, checkpoint = folder)
  expect_identical(quick_study(checkpoint = folder), quick_study())
  expect_identical(break_after(0, quick_study(30, 1, checkpoint = folder)), small)
})

test_that("another computation is refused, and the difference named", {
  refused <- function(call, pattern) {
    expect_error(call, pattern, class = "metastable_error_checkpoint")
  }
  folder <- withr::local_tempdir()
  run_star(checkpoint = folder)
  refused(run_star(leaves = 31, checkpoint = folder), "network is another")
  refused(run_star(precision = 0.1, checkpoint = folder), "`precision` was 0.05 and is now 0.1")
  refused(run_star(t_relax = 9, checkpoint = folder), "`t_relax` was NULL and is now 9")
  refused(quick_study(checkpoint = folder), "simulate_qs")

  folder <- withr::local_tempdir()
  quick_study(30, 1, checkpoint = folder)
  refused(quick_study(degree = 6, checkpoint = folder), "network is another")
  refused(quick_study(method = "rat", checkpoint = folder), "`method`")
})

test_that("a damaged file is reported and its task redone", {
  folder <- withr::local_tempdir()
  whole <- run_star(checkpoint = folder)
  files <- c(list.files(folder, "^task", full.names = TRUE), file.path(folder, "manifest.ckpt"))
  damages <- list(\(bytes) bytes[1:100], \(bytes) replace(bytes, 500, !bytes[500]), \(bytes) raw())
  for (i in 1:3) {
    writeBin(damages[[i]](readBin(files[i], "raw", 1e7)), files[i])
    expect_warning(again <- run_star(seed = 2, checkpoint = folder), basename(files[i]))
    expect_identical(again, whole)
  }
})

test_that("an unwritable folder fails at once, and a failed write spares the last record", {
  blocked <- file.path(withr::local_tempfile(lines = "a file"), "folder")
  expect_error(
    break_after(0, run_star(checkpoint = blocked)), "Cannot write",
    class = "metastable_error_checkpoint"
  )
  store <- open_checkpoint(withr::local_tempdir(), "test", list(), draw_seed())
  write_record(store, "task", "good")
  dir.create(draft_path(store, "task"))
  expect_error(write_record(store, "task", "new"), class = "metastable_error_checkpoint")
  expect_identical(read_record(store, "task"), "good")
})

test_that("two processes that write one record at once never spoil it", {
  skip_on_os("windows")
  store <- open_checkpoint(withr::local_tempdir(), "test", list(), c(1, 2))
  write_and_read <- function(size) {
    vapply(1:100, function(turn) {
      write_record(store, "task", raw(size))
      length(read_record(store, "task"))
    }, 0)
  }
  jobs <- lapply(c(1e3, 1e5), \(size) parallel::mcparallel(write_and_read(size)))
  found <- unlist(parallel::mccollect(jobs))
  expect_length(found, 200)
  expect_true(all(found %in% c(1e3, 1e5)))
  expect_setequal(list.files(store$folder), paste0(c(manifest_keys, "task"), ".ckpt"))
})

test_that("a run with probes and a weighted part resumes too", {
  withr::local_options(metastable.checkpoint_seconds = 0)
  run <- function(...) {
    set.seed(1)
    quiet_qs(two_groups(8, 12, 1e-4, 0.6), 0.4, precision = 0.05, activity = TRUE, ...)
  }
  folder <- withr::local_tempdir()
  found <- NULL
  while (is.null(found)) found <- break_after(3, run(checkpoint = folder))
  expect_identical(found, run())
})

test_that("the sampler refuses a field that is cut short, and passes over an unknown one", {
  model <- check_model("sis", net_star(5))
  goal <- qs_goal(net_star(5), model)
  job <- new_job(net_star(5), model, goal, list(seed = c(1, 2)), 1)
  task <- new_tasks(job, 1, goal)[[1]]
  run <- start_run(job, task)
  core_sampler_round(list(run$sampler), 1, list)
  saved <- list(record = run$record, plan = run$plan, replicas = core_sampler_save(run$sampler))
  resumed <- function(name, bytes) {
    saved$replicas[[1]]$fields[[name]] <- bytes
    core_sampler_save(start_run(job, task, saved)$sampler)
  }
  expect_identical(resumed("later", raw(16)), saved$replicas)
  fields <- Filter(length, saved$replicas[[1]]$fields)
  for (name in names(fields)) {
    expect_error(resumed(name, head(fields[[name]], -8)), "damaged")
  }
})
