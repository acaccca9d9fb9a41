# The limit on a made-up system, whose `files` are named by their paths.
limit_of <- function(groups, mounts, files) {
  root <- withr::local_tempdir()
  files <- c(files, list("proc/self/cgroup" = groups, "proc/self/mountinfo" = mounts))
  for (name in names(files)) {
    dir.create(dirname(file.path(root, name)), recursive = TRUE, showWarnings = FALSE)
    writeLines(files[[name]], file.path(root, name))
  }
  cgroup_memory(root)
}

mount_2 <- "30 23 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
mount_1 <- function(top = "/", controllers = "memory", folder = "/cg/memory") {
  paste0("36 32 0:33 ", top, " ", folder, " rw,relatime - cgroup cgroup rw,", controllers)
}

test_that("cgroup v2 gives the least limit over all ancestors, and no sibling's", {
  files <- list(
    "cg/slurm/memory.max" = "8000", "cg/slurm/job/memory.max" = "3000",
    "cg/slurm/job/step/memory.max" = "max", "cg/slurm/other/memory.max" = "10"
  )
  expect_identical(limit_of("0::/slurm/job/step", mount_2, files), 3000)
  expect_identical(limit_of("0::/slurm", mount_2, files), 8000)
  expect_identical(limit_of("0::/", mount_2, files), Inf)
  files[["cg/slurm/job/step/memory.high"]] <- "2000"
  expect_identical(limit_of("0::/slurm/job/step", mount_2, files), 2000)
  # A container's own group is the top of its mount.
  expect_identical(limit_of("0::/", mount_2, list("cg/memory.max" = "5000")), 5000)
})

test_that("cgroup v1 is found among other controllers, and beside v2", {
  groups <- c("5:cpu,cpuacct:/other", "4:memory:/job/step", "0::/job")
  mounts <- c(mount_1(controllers = "cpu,cpuacct", folder = "/cg/cpu"), mount_1(), mount_2)
  files <- list(
    "cg/memory/job/memory.limit_in_bytes" = "4000", "cg/memory/other/memory.limit_in_bytes" = "10",
    "cg/memory/job/step/memory.limit_in_bytes" = "9223372036854771712"
  )
  expect_identical(limit_of(groups, mounts, files), 4000)
  expect_identical(limit_of(groups, mounts, c(files, "cg/job/memory.max" = "3000")), 3000)
  expect_identical(limit_of("4:cpu,memory:/job", mount_1(controllers = "memory,cpu"), files), 4000)
})

test_that("a container that mounts only its own group sees its limit, and its hidden ancestors'", {
  mount <- mount_1("/docker/abc", folder = "/my\\040cg")
  files <- list("my cg/memory.limit_in_bytes" = "6000", "my cg/in/memory.limit_in_bytes" = "5000")
  expect_identical(limit_of("4:memory:/docker/abc", mount, files), 6000)
  expect_identical(limit_of("4:memory:/docker/abc/in", mount, files), 5000)
  expect_identical(limit_of("4:memory:/docker/xyz", mount, files), Inf)
  files[["my cg/memory.stat"]] <- c("rss 12", "hierarchical_memory_limit 2000")
  expect_identical(limit_of("4:memory:/docker/abc", mount, files), 2000)
})

test_that("files that are missing or make no sense set no limit", {
  expect_identical(expect_silent(cgroup_memory(tempfile())), Inf)
  files <- list("cg/memory.max" = "", "cg/job/memory.max" = "-1", "cg/job/memory.high" = "lots")
  expect_identical(expect_silent(limit_of("0::/job", c("nonsense", mount_2), files)), Inf)
  expect_identical(limit_of(character(), mount_2, list("cg/memory.max" = "10")), Inf)
})

test_that("a Slurm job's memory is a limit", {
  under <- function(node = NA, cpu = NA, cpus = NA, limit = slurm_memory) {
    withr::local_envvar(
      SLURM_MEM_PER_NODE = node, SLURM_MEM_PER_CPU = cpu, SLURM_CPUS_ON_NODE = cpus,
      SLURM_MEM_PER_GPU = NA
    )
    limit()
  }
  expect_identical(under(), Inf)
  expect_identical(under(node = 0), Inf)
  expect_identical(under(node = 2048, cpus = 4), 2^31)
  expect_identical(under(cpu = 256, cpus = 4), 2^30)
  expect_identical(under(node = 64, limit = memory_limit), 0.8 * 2^26)
})

test_that("processes divide what they share, but not what each has on its own", {
  expect_equal(usable_memory(list(shared = 1000, own = Inf), 4), 200)
  expect_equal(usable_memory(list(shared = 1000, own = 100), 4), 80)
  expect_equal(usable_memory(list(shared = Inf, own = Inf), 1), 16e9)
})

test_that("a call that would outgrow `ulimit -v` is refused", {
  skip_on_cran()
  skip_if_sanitized()
  skip_if_not(Sys.info()[["sysname"]] == "Linux" && memory_limit() > 4e9)
  code <- "tryCatch(metastable::net_regular(2e8, 6), metastable_error_limit = print)"
  command <- paste(
    "ulimit -v 3000000; OPENBLAS_NUM_THREADS=1", shQuote(file.path(R.home("bin"), "Rscript")),
    "-e", shQuote(code)
  )
  expect_match(paste(system(command, intern = TRUE), collapse = " "), "limit\\s+is\\s+2.46\\s+GB")
})
