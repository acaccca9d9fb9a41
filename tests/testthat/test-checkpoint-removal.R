all_files <- function(folder) {
  list.files(folder, recursive = TRUE, all.files = TRUE, include.dirs = TRUE)
}

open_test <- function(folder) open_checkpoint(folder, "test", list(), c(1, 2))

# A checkpoint with one finished task, and one that has a checkpoint of its own.
fill_checkpoint <- function(folder) {
  store <- open_test(folder)
  write_record(store, task_key(c(3, 4)), "finished")
  write_record(open_test(file.path(folder, task_key(c(5, 6)))), task_key(c(7, 8)), "running")
  store
}

test_that("a new checkpoint and a finished study leave the user's files alone", {
  folder <- withr::local_tempdir()
  folders <- c("task-notes", task_key(c(1, 1)), task_key(c(1, 2)))
  for (name in folders) dir.create(file.path(folder, name))
  files <- c(
    "task-list.txt", "task-1.ckpt", "task-1.ckpt.part", task_key(c(1, 3)),
    paste0(task_key(c(1, 4)), ".ckpt"), file.path(folders[1:2], "manifest.ckpt")
  )
  for (path in file.path(folder, files)) writeLines("mine, and longer than a seal", path)
  quick_study(30, 1, checkpoint = folder)
  expect_identical(setdiff(c(folders, files), all_files(folder)), character())
  expect_length(setdiff(all_files(folder), c(folders, files)), 3)
})

test_that("tasks without a manifest are removed, but not what lies among them", {
  folder <- withr::local_tempdir()
  unlink(record_path(fill_checkpoint(folder), manifest_keys))
  open_test(folder)
  expect_setequal(all_files(folder), paste0(manifest_keys, ".ckpt"))

  unlink(record_path(fill_checkpoint(folder), manifest_keys))
  note <- file.path(task_key(c(5, 6)), ".note")
  writeLines("mine", file.path(folder, note))
  open_test(folder)
  expect_setequal(all_files(folder), c(paste0(manifest_keys, ".ckpt"), dirname(note), note))
})

test_that("a folder's name is never a wildcard", {
  skip_on_cran()
  parent <- withr::local_tempdir()
  other <- file.path(parent, "run1")
  quick_study(30, 1, checkpoint = other)
  finished <- list.files(other, "^task")
  # An unfinished task, with the very key that the other studies will finish.
  fill_checkpoint(file.path(other, sub(".ckpt", "", finished, fixed = TRUE)))
  before <- all_files(other)
  for (name in c("run[1]", if (.Platform$OS.type == "unix") c("run?", "r*"))) {
    quick_study(30, 1, checkpoint = file.path(parent, name))
    expect_identical(all_files(other), before)
    expect_setequal(all_files(file.path(parent, name)), c(paste0(manifest_keys, ".ckpt"), finished))
  }
})

test_that("a link to another checkpoint is not followed", {
  skip_on_os("windows")
  other <- fill_checkpoint(withr::local_tempdir())$folder
  before <- all_files(other)
  folder <- withr::local_tempdir()
  file.symlink(other, file.path(folder, task_key(c(1, 1))))
  open_test(folder)
  expect_identical(all_files(other), before)
})

test_that("someone else's manifest is not overwritten, and a damaged one is", {
  folder <- withr::local_tempdir()
  path <- file.path(folder, "manifest.ckpt")
  writeLines("mine", path)
  expect_error(open_test(folder), "Move that file", class = "metastable_error_checkpoint")
  expect_identical(readLines(path), "mine")

  unlink(path)
  store <- fill_checkpoint(folder)
  unlink(record_path(store, manifest_keys))
  writeLines("damaged", path)
  expect_warning(open_test(folder), class = "metastable_warning_checkpoint")
  expect_identical(read_manifest(store)$seed, c(1, 2))
})

test_that("the drafts of killed processes go, and one that is being written stays", {
  store <- open_test(withr::local_tempdir())
  old <- paste0(record_path(store, task_key(1:2)), c(".part", ".0123456789abcdef.part"))
  fresh <- draft_path(store, task_key(3:4))
  file.create(c(old, fresh))
  Sys.setFileTime(old, Sys.time() - 2 * abandoned_draft_seconds)
  open_test(store$folder)
  expect_identical(file.exists(c(old, fresh)), c(FALSE, FALSE, TRUE))
})
