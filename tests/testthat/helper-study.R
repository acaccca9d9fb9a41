# A study small enough for tests. Its networks are random, and depend on a variable outside.
# `before(n)` runs wherever the network of size `n` is built.
quick_study <- function(sizes = c(30, 60), samples = 2, degree = 4, ..., before = identity) {
  force(before)
  network <- function(n) {
    before(n)
    metastable::net_regular(n, degree)
  }
  set.seed(1)
  metastable::scaling_study(network, sizes, samples,
    precision = 0.2, chi_precision = 0.2, t_relax = 100, t_average = 400, ...
  )
}

# A new R process cannot load a package that was built with AddressSanitizer.
skip_if_sanitized <- function() testthat::skip_if(nzchar(Sys.getenv("ASAN_OPTIONS")), "sanitized")

# Sets a plan of two workers until `frame` ends: "multisession", "multicore", or "cluster" for one
# of parallel's own, whose nodes future cannot start again. Returns that cluster.
local_workers <- function(kind, frame = parent.frame()) {
  testthat::skip_on_cran()
  if (kind != "multicore") skip_if_sanitized()
  if (kind == "multicore") testthat::skip_if_not(future::supportsMulticore())
  cluster <- if (kind == "cluster") parallel::makePSOCKcluster(2)
  future::plan(kind, workers = if (is.null(cluster)) 2 else cluster, substitute = FALSE)
  withr::defer(envir = frame, {
    nodes <- if (kind == "multisession") plan_cluster() else cluster
    suppressWarnings(future::plan("sequential"))
    stop_nodes(nodes)
  })
  invisible(cluster)
}

plan_cluster <- function() {
  idle <- future::future(NULL, lazy = TRUE)
  try(suppressWarnings(future::value(future::run(idle))), silent = TRUE)
  if (is.null(idle[["backend"]])) idle[["workers"]] else idle[["backend"]][["workers"]]
}

# `stopCluster()` gives up at the first dead node. A worker ends when its connection is closed.
stop_nodes <- function(cluster) {
  for (node in cluster) if (parallelly::isConnectionValid(node$con)) close(node$con)
}

# Waits for something that another process is about to do.
wait_until <- function(condition) {
  for (turn in 1:3000) if (condition()) return(invisible()) else Sys.sleep(0.02)
  stop("It never happened.")
}
