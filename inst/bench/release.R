# Whole default calls, and single events, beside an earlier release. `make bench` installs that in
# the library METASTABLE_RELEASE_LIBRARY. Arguments, if any, name the cases to run.
#
# The machine's speed wanders, so the two take turns, each in a process of its own. A case has a
# number of rounds, and in each the present package makes several calls, with seeds of their own.
# `error` is the mean relative standard error that the results state: of chi at a peak, else of rho.
earlier <- Sys.getenv("METASTABLE_RELEASE_LIBRARY")
shared <- Sys.getenv("METASTABLE_SHARED")
if (!dir.exists(file.path(earlier, "metastable"))) {
  message("Skipped: METASTABLE_RELEASE_LIBRARY names no library that has the package.")
  quit()
}

new_case <- function(network, call, target, rounds = 1, calls = c(1, 1), error = "chi") {
  mget(c("network", "call", "target", "rounds", "calls", "error"))
}
search <- quote(susceptibility_peaks(net))
cases <- list(
  power_law = new_case(quote(net_power_law(1e5, 2.3)), search, ">= 5", 4, c(1, 4)),
  smaller_power_law = new_case(quote(net_power_law(2e4, 2.5)), search, "", 2, c(1, 3)),
  regular = new_case(quote(net_regular(1e4, 4)), search, "", 2, c(1, 3)),
  study = new_case(
    NULL, quote(scaling_study(\(n) net_regular(n, 6), 1000 * 2^(0:5))), ">= 4",
    rounds = 2
  ),
  lattice = new_case(
    quote(net_lattice(c(40, 40))), quote(simulate_qs(net, 1.6488, "cp")), ">= 1.5",
    rounds = 4, calls = c(3, 3), error = "rho"
  )
)
if (dir.exists(shared)) {
  for (name in c("ca-GrQc.txt", "power.gml")) {
    network <- bquote(read_net(.(file.path(shared, "networks", name))))
    cases[[name]] <- new_case(network, search, ">= 1")
    first <- quote(susceptibility_peaks(net, peak = "first"))
    cases[[paste0("first_", name)]] <- new_case(network, first, "under 3 s", calls = c(1, 6))
  }
  events <- utils::read.csv(file.path(shared, "baseline", "cases.csv"))
  for (row in split(events, seq_len(nrow(events)))) {
    timed <- bquote(time_averaging(
      net, .(row$lambda), "rat",
      t_relax = .(row$t_relax), t_average = .(row$t_average)
    ))
    cases[[paste0("event_", row$case)]] <-
      new_case(str2lang(row$network), timed, ">= 1", rounds = 8)
  }
}
if (length(commandArgs(TRUE)) > 0) cases <- cases[commandArgs(TRUE)]

start_worker <- function(case, library) {
  .libPaths(c(library, .libPaths()))
  library("metastable")
  options(cli.progress_show_after = Inf)
  set.seed(1)
  assign("inputs", envir = globalenv(), list(
    net = suppressMessages(eval(case$network)),
    time_averaging = source(system.file("bench/timing/averaging.R", package = "metastable"))$value
  ))
  NULL
}

# For events, `seconds` are those of a billion.
time_call <- function(case, seed) {
  set.seed(seed)
  inputs <- get("inputs", globalenv())
  seconds <- system.time(rows <- suppressWarnings(eval(case$call, inputs)))[["elapsed"]]
  if (!is.null(rows[["seconds"]])) {
    return(c(seconds = 1e9 * rows$seconds / rows$events, error = NA, converged = NA))
  }
  errors <- rows[[paste0(case$error, "_se")]] / rows[[case$error]]
  c(seconds = seconds, error = mean(errors[rows$converged]), converged = mean(rows$converged))
}

options(width = 150)
results <- lapply(names(cases), function(name) {
  case <- cases[[name]]
  workers <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(workers))
  libraries <- c(earlier, dirname(find.package("metastable")))
  parallel::clusterMap(workers, start_worker, list(case), libraries)
  timings <- list(NULL, NULL)
  for (round in seq_len(case$rounds)) {
    for (version in if (round %% 2 == 1) 1:2 else 2:1) {
      for (seed in (round - 1) * case$calls[version] + seq_len(case$calls[version])) {
        timed <- parallel::clusterCall(workers[version], time_call, case, seed)[[1]]
        timings[[version]] <- rbind(timings[[version]], timed)
      }
    }
  }
  means <- lapply(timings, colMeans, na.rm = TRUE)
  ratio <- means[[1]][["seconds"]] / means[[2]][["seconds"]]
  message(name, ": ", signif(ratio, 3))
  data.frame(case = name, earlier = t(means[[1]]), now = t(means[[2]]), ratio, target = case$target)
})
print(do.call(rbind, results), digits = 3, row.names = FALSE)
