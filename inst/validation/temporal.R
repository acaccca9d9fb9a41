# Errors and verdicts on temporal networks. Run it from the package's sources; the arguments
# `random`, `hard`, `lifespans`, `peaks` and `real` pick parts. It takes about five minutes, and
# the last part needs METASTABLE_SHARED.
library(metastable)
options(cli.progress_show_after = Inf, width = 150)
source(system.file("validation", "tools", "checks.R", package = "metastable"))
source(file.path("tests", "testthat", "helper-tables.R"))
source(file.path("tests", "testthat", "helper-temporal.R"))
parts <- commandArgs(trailingOnly = TRUE)
wanted <- function(part) length(parts) == 0 || part %in% parts

# nolint start: object_usage_linter. It cannot see the functions of the files above.
check_coverage <- function(title, runs, truth, columns = c("n_mean", "chi", "lifespan")) {
  z <- sapply(columns, function(name) {
    gap <- abs(runs[[name]] - truth[[name]])
    ifelse(gap < 1e-7, 0, gap / runs[[paste0(name, "_se")]])
  })
  covered <- colMeans(z < 2, na.rm = TRUE)
  worst <- max(0, z[runs$converged, ], na.rm = TRUE)
  show(title, data.frame(runs = nrow(runs), converged = mean(runs$converged), t(covered), worst))
  check("two errors cover 85%", covered[!is.nan(covered)] >= 0.85)
  check("none is converged and 4.5 errors off", worst < 4.5)
}

check_case <- function(title, steps, lambda) {
  net <- steps_net(steps)
  runs <- over_seeds(20, \() simulate_qs(net, lambda, precision = 0.02, max_events = 5e6))
  check_coverage(title, runs, exact_qs(net, lambda))
}

random_rows <- function(seed) {
  set.seed(seed)
  plain <- seed %% 2 == 0
  n <- if (plain) sample(4:7, 1) else 4
  steps <- random_steps(
    n, sample(2:6, 1), runif(1) < 0.35, runif(1, 0, 0.4), 10^runif(1, -1.5, 0.7)
  )
  if (runif(1) < 0.4) steps <- with_night(steps, runif(1, 1, 6))
  model <- if (plain) "sis" else random_model(n, qs = TRUE, most_stages = 4)
  case <- list(steps_net(steps), exp(runif(1, log(0.2), log(5))), model)
  rows <- rbind(
    quietly(do.call(simulate_qs, c(case, precision = 0.02, max_events = 3e6))),
    quietly(do.call(exact_qs, case))
  )
  rows[c(outer(c("n_mean", "chi", "lifespan"), c("", "_se"), paste0), "converged")]
}
# nolint end

# A group of 5 and one of 3, each complete with its own weight, and one edge between them.
two_cliques <- function(large, small, bridge = 0) {
  weights <- as.matrix(Matrix::bdiag(large * (1 - diag(5)), small * (1 - diag(3))))
  replace(weights, cbind(c(1, 6), c(6, 1)), bridge)
}
in_turn <- function(durations, ...) {
  list(weights = list(...), durations = durations, directed = FALSE)
}

if (wanted("random")) {
  rows <- do.call(rbind, Filter(\(pair) pair$converged[2], lapply(1:160, random_rows)))
  simulated <- seq(1, nrow(rows), by = 2)
  check_coverage("Random contacts and tables", rows[simulated, ], rows[simulated + 1, ])
}

if (wanted("hard")) {
  check_case(
    "A day and a long night", in_turn(c(4, 12), two_cliques(1, 1, 1), two_cliques(0, 0)), 1
  )
  check_case(
    "A group that meets by night, and is seldom reached",
    in_turn(c(5, 5), two_cliques(1, 0, 0.002), two_cliques(0, 3)), 1
  )
  check_case(
    "A household that outlives the night, and is seldom reached",
    in_turn(c(4, 8), two_cliques(1, 0.8, 0.002), two_cliques(0, 0.8)), 1
  )
  check_case(
    "Two groups that seldom switch",
    in_turn(c(0.3, 0.3), two_cliques(2, 0, 0.01), two_cliques(0, 7)), 1
  )
}

if (wanted("lifespans")) {
  for (night in c(0.05, 0.5)) {
    net <- steps_net(in_turn(c(1, night), 1 - diag(9), (1 - diag(9)) / 4))
    runs <- over_seeds(20, \() simulate_lifespan(net, 3, precision = 0.15))
    check_coverage("Lifespans by splitting", runs, exact_qs(net, 3), "log_lifespan")
  }
}

if (wanted("peaks")) {
  steps <- in_turn(c(2, 2), 1 - diag(7), (1 - diag(7)) / 10)
  chi <- function(lambda) dense_periodic_qs(dense_cycle(steps, lambda))$chi_at_phase
  top <- stats::optimize(chi, c(0.2, 2), maximum = TRUE, tol = 1e-4)
  runs <- over_seeds(20, \() susceptibility_peaks(steps_net(steps), c(0.15, 2), precision = 0.02))
  check_coverage("Peaks", runs, list(lambda = top$maximum, chi = top$objective), c("lambda", "chi"))
}

file <- file.path(Sys.getenv("METASTABLE_SHARED"), "inputs", "real", "SFHH_tij.dat.gz")
if (wanted("real") && file.exists(file)) {
  net <- temporal_quietly(file, step = 20)
  for (case in list(c(lambda = 1.1e-4, time = 86400), c(lambda = 1e-3, time = 3600))) {
    run <- function(...) simulate_qs(net, case[["lambda"]], model_sis(1 / case[["time"]]), ...)
    set.seed(0)
    long <- quietly(run(precision = 0.004, max_events = 1e8))
    runs <- over_seeds(20, \() run(precision = 0.04, max_events = 1e7))
    check_coverage("A conference, beside one long run", runs, long)
  }
}
finish()
