# What a study must know of the current plan of future, and do to it, in old and new versions.

# "direct" if asking a worker whether it is done costs nobody else anything.
plan_access <- function() {
  direct <- c("sequential", "cluster", "mirai")
  if (inherits(future::plan(), c(direct, local_plans))) "direct" else "scheduler"
}

local_plans <- c(
  "multisession", "multicore", "callr", "mirai_multisession", "batchtools_multicore",
  "batchtools_local", "batchtools_interactive", "batchtools_bash"
)

# A cluster, the names of hosts, or a number of local workers.
plan_workers <- function() {
  plan <- future::plan()
  workers <- attr(plan, "backend")[["workers"]] %||%
    eval(formals(plan)[["workers"]], asNamespace("future"))
  if (is.function(workers)) workers() else workers
}

# The host of each worker. A scheduler's jobs have none: each has memory of its own.
plan_hosts <- function() {
  on_cluster <- inherits(future::plan(), "cluster")
  workers <- if (on_cluster) plan_workers()
  if (inherits(workers, "cluster")) {
    vapply(workers, \(node) as.character(node[["host"]] %||% "localhost"), "")
  } else if (is.character(workers)) {
    workers
  } else if (on_cluster || inherits(future::plan(), local_plans)) {
    rep("localhost", future::nbrOfWorkers())
  }
}

# How many of the workers on `hosts` share the machine `own`, if `caller` is the one that set the
# plan.
workers_on_machine <- function(hosts, own, caller) {
  short <- function(name) tolower(sub("[.].*", "", name))
  hosts[hosts %in% c("localhost", "127.0.0.1", "::1")] <- caller
  max(1, sum(short(hosts) == short(own)))
}

# Whether future can stop a task depends on its version and on the plan.
cancel_futures <- function(futures) {
  futures <- Filter(Negate(is.null), futures)
  # Ctrl-C can fall between a job's submission and future's note of it.
  if (plan_access() == "scheduler") {
    for (future in futures) if (future[["state"]] == "created") future[["state"]] <- "running"
  }
  stopped <- vapply(Filter(\(future) future[["state"]] != "created", futures), function(future) {
    if (!"cancel" %in% getNamespaceExports("future")) {
      return(FALSE)
    }
    cancel <- getExportedValue("future", "cancel")
    succeeds(cancel(future)) && !isFALSE(future[["backend"]][["interrupts"]])
  }, NA)
  if (!all(stopped)) {
    report(c(
      "{sum(!stopped)} task{?s} may still be running, which {.pkg future} could not cancel.",
      i = "See {.help metastable::scaling_study} for the plans under which it can."
    ), "running")
  }
}

succeeds <- function(expr) is.null(rlang::catch_cnd(suppressWarnings(expr), "error"))

# Starts the workers of a plan anew, if it is one that started the `dead` ones itself. Newer
# versions of future, whose plans have a backend, have tried that already.
restart_workers <- function(dead) {
  if (!is.null(attr(future::plan(), "backend")) || inherits(plan_workers(), "cluster")) {
    return(FALSE)
  }
  succeeds({
    plans <- future::plan("sequential")
    for (node in dead) if (parallelly::isConnectionValid(node$con)) close(node$con)
    future::plan(plans, substitute = FALSE)
    probe_worker()
  })
}

# Fails unless the next free worker can run a task.
probe_worker <- function() future::value(future::future(NULL, packages = "metastable"))
