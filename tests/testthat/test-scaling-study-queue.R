# For `quick_study(before = )`: kills the process that builds a network of one of `sizes`, the first
# `times` for each size. Its `folder` gets an entry for each kill.
killer <- function(sizes, times = 1, frame = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = frame)
  kill <- function(n) {
    for (turn in seq_len(times * (n %in% sizes))) {
      if (dir.create(file.path(folder, paste(n, turn)), showWarnings = FALSE)) {
        tools::pskill(Sys.getpid(), tools::SIGKILL)
      }
    }
  }
  environment(kill) <- list2env(mget(c("sizes", "times", "folder")), parent = baseenv())
  kill
}

kills <- function(kill) length(list.files(environment(kill)$folder))

sizes <- c(30, 40, 50, 60)
unbroken <- quick_study(sizes, 1)

for (kind in c("cluster", "multisession", "multicore")) {
  test_that(paste("a task whose worker is killed is run again, under", kind), {
    local_workers(kind)
    kill <- killer(60)
    folder <- withr::local_tempdir()
    expect_identical(quick_study(sizes, 1, before = kill, checkpoint = folder), unbroken)
    expect_identical(runif(1), withr::with_seed(1, runif(3)[3]))
    expect_identical(kills(kill), 1L)
    expect_length(list.files(folder), 2 + length(sizes))
    # The plan serves a second study too.
    expect_identical(quick_study(sizes, 1), unbroken)
  })
}

for (kind in c("cluster", "multicore")) {
  test_that(paste("a task that kills two workers loses only its own row, under", kind), {
    local_workers(kind)
    kill <- killer(60, times = 5)
    expect_warning(
      rows <- quick_study(sizes, 1, before = kill), "Size 60, sample 1: Its worker failed",
      class = "metastable_warning_task"
    )
    expect_identical(kills(kill), 2L)
    expect_identical(rows[1:3, ], unbroken[1:3, ])
    expect_identical(is.na(rows$lambda), sizes == 60)
  })
}

test_that("a plan's own workers are replaced when all are dead", {
  local_workers("multisession")
  kill <- killer(c(50, 60))
  expect_identical(quick_study(sizes, 1, before = kill), unbroken)
  expect_identical(kills(kill), 2L)
})

test_that("a node that died idle gets no task, and finished rows outlast the last node", {
  cluster <- local_workers("cluster")
  tools::pskill(parallel::clusterCall(cluster[1], Sys.getpid)[[1]], tools::SIGKILL)
  expect_identical(quick_study(sizes, 1), unbroken)
  expect_warning(rows <- quick_study(sizes, 1, before = killer(40)), "No worker of the plan")
  expect_identical(rows[3:4, ], unbroken[3:4, ])
  expect_identical(is.na(rows$error), sizes > 40)
})

test_that("a task that cannot be launched is tried once more, and then gives its reason", {
  launches <- integer()
  outcomes <- list()
  run_queue(1:3,
    prepare = function(i) {
      launches <<- c(launches, i)
      if (i == 1 || identical(launches, 1:2)) stop("The queue is full.")
      future::future(10 * i, lazy = TRUE)
    },
    finish = \(i, value) outcomes[[i]] <<- value,
    give_up = \(i, reason) outcomes[[i]] <<- reason
  )
  expect_identical(launches, c(1:3, 1:2))
  expect_match(outcomes[[1]], "could not be launched.*The queue is full")
  expect_identical(outcomes[2:3], list(20, 30))
})

test_that("a study that is broken off cancels its tasks, or says that it cannot", {
  local_workers("multisession")
  folder <- withr::local_tempdir()
  held <- file.path(folder, "held")
  file.create(held)
  hold <- function(i) {
    while (i == 1 && file.exists(held)) Sys.sleep(0.02)
    if (i == 1) file.create(file.path(folder, "went on"))
  }
  broken_off <- function() {
    prepare <- \(i) future::future(hold(i), lazy = TRUE)
    tryCatch(run_queue(1:2, prepare, \(i, value) rlang::interrupt(), stop), interrupt = identity)
  }
  can_cancel <- "cancel" %in% getNamespaceExports("future")
  if (can_cancel) {
    expect_silent(broken_off())
  } else {
    expect_message(broken_off(), "1 task may still be", class = "metastable_message_running")
  }
  unlink(held)
  if (!can_cancel) wait_until(\() file.exists(file.path(folder, "went on")))
  expect_identical(quick_study(sizes, 1), unbroken)
  expect_identical(file.exists(file.path(folder, "went on")), !can_cancel)
})

test_that("the looks at a scheduler's jobs back off to tens of seconds", {
  ages <- function(n_running, rules) {
    next_age <- \(age, look) age + look_pause(age, n_running, rules)
    Reduce(next_age, 1:100, 0, accumulate = TRUE)
  }
  few <- ages(3, look_rules$scheduler)
  expect_lte(sum(few <= 60), 9)
  expect_identical(range(diff(few[few > 60])), c(30, 30))
  expect_lte(100 / tail(diff(ages(100, look_rules$scheduler)), 1), 0.5)
  expect_lte(max(diff(ages(100, look_rules$direct))), 1 + 1e-9)
  expect_gt(few[unanswered_looks], 120)
})

test_that("a worker that cannot see the checkpoint is warned of, and its task is saved", {
  skip_on_os("windows")
  cluster <- local_workers("cluster")
  # To the workers, no folder holds a manifest.
  parallel::clusterEvalQ(cluster, {
    utils::assignInNamespace("read_manifest", function(store) NULL, asNamespace("metastable"))
  })
  folder <- withr::local_tempdir()
  warnings <- capture_warnings(rows <- quick_study(sizes, 1, checkpoint = folder))
  expect_length(warnings, 1)
  expect_match(warnings, "cannot see the checkpoint folder")
  expect_identical(rows, unbroken)
  expect_length(list.files(folder), 2 + length(sizes))
})

test_that("a worker sees a checkpoint only if the same one is at its path", {
  store <- open_checkpoint(withr::local_tempdir(), "test", list(), c(1, 2))
  expect_true(sees_checkpoint(store))
  expect_false(sees_checkpoint(modifyList(store, list(seed = c(1, 3)))))
  expect_false(sees_checkpoint(modifyList(store, list(folder = tempfile()))))
})

test_that("a task that another process finishes meanwhile gives that process's rows", {
  folder <- withr::local_tempdir()
  overtaken <- FALSE
  overtake <- function() {
    if (!overtaken) {
      overtaken <<- TRUE
      quick_study(30, 1, checkpoint = folder)
    }
  }
  namespace <- asNamespace("metastable")
  suppressMessages(trace("case_rows", bquote(.(overtake)()), print = FALSE, where = namespace))
  withr::defer(suppressMessages(untrace("case_rows", where = namespace)))
  expect_identical(quick_study(30, 1, checkpoint = folder), unbroken[1, ])
  expect_true(overtaken)
})

test_that("local workers share the memory, unless a limit is given", {
  local_workers("multisession")
  tell <- function(n) stop(format(asNamespace("metastable")$memory_limit(), digits = 15))
  limits <- \(sizes) as.double(suppressWarnings(quick_study(sizes, 1, before = tell))$error)
  expect_equal(limits(c(30, 40, 50)), rep(memory_limit(2), 3))
  expect_equal(limits(30), memory_limit())
  withr::local_options(metastable.memory_limit = 1e8)
  expect_equal(limits(c(30, 40)), c(1e8, 1e8))
})

test_that("workers share memory with those on their own machine", {
  hosts <- c("localhost", "login.example.org", "n1", "n2.example.org", "n2.example.org", "n2")
  sharing <- \(own) workers_on_machine(hosts, own, caller = "login")
  expect_equal(unname(sapply(c("login", "n1.example.org", "N2", "n3"), sharing)), c(2, 1, 3, 1))
  expect_equal(workers_on_machine(NULL, "login", "login"), 1)
})
