# Verdicts and errors where states compete, against exact values and very long plain runs.
#   Rscript competing.R [cliques] [groups] [grqc] [power] [peaks]
# All five take about 45 minutes on two cores. All but the first need METASTABLE_SHARED.
library(metastable)
options(cli.progress_show_after = Inf, width = 150)
shared <- Sys.getenv("METASTABLE_SHARED")
sections <- commandArgs(trailingOnly = TRUE)
if (length(sections) == 0) sections <- c("cliques", "groups", "grqc", "power", "peaks")
if (!dir.exists(shared)) {
  message("METASTABLE_SHARED names no folder of shared material, so only the cliques are run.")
  sections <- intersect(sections, "cliques")
}
source(system.file("validation", "tools", "checks.R", package = "metastable"))

reference <- function(name) utils::read.csv(file.path(shared, "reference", name))
network <- function(name) quietly(read_net(file.path(shared, "networks", name)))

# nolint start: object_usage_linter. It cannot see the functions of checks.R.
# How the runs lie about a truth that has errors of its own.
coverage <- function(runs, truth) {
  z <- vapply(c("n_mean", "chi"), function(name) {
    se <- paste0(name, "_se")
    abs(runs[[name]] - truth[[name]]) / sqrt(runs[[se]]^2 + (c(truth[[se]], 0)[1])^2)
  }, double(nrow(runs)))
  z <- matrix(z, ncol = 2)
  data.frame(
    seeds = nrow(runs), converged = mean(runs$converged),
    competing = mean(runs$verdict == "competing states"), n_mean = mean(runs$n_mean),
    true_n = truth$n_mean, chi = mean(runs$chi), true_chi = truth$chi,
    n_covered = mean(z[, 1] < 2), chi_covered = mean(z[, 2] < 2),
    worst_converged = max(0, z[runs$converged, ]), events = stats::median(runs$events)
  )
}

check_coverage <- function(title, rows) {
  show(title, rows)
  check("two errors cover 90%", rows$n_covered >= 0.9 & rows$chi_covered >= 0.9)
  check("90% converge", rows$converged >= 0.9)
  check("none is converged and 4 errors off", rows$worst_converged <= 4)
}

# Twenty single trajectories, sampled every 5 units of time, with no restart and no weight.
plain_run <- function(net, lambda, time) {
  moments <- vapply(1:20, function(run) {
    n <- simulate_trajectory(net, lambda, seq(5, time, by = 5), initial = "all", runs = 1)$n_mean
    stopifnot(all(n > 0))
    n <- n[-seq_len(length(n) / 10)]
    c(mean(n), mean(n^2))
  }, c(0, 0))
  estimate <- function(m) c(mean(m[1, ]), mean(m[2, ]) / mean(m[1, ]) - mean(m[1, ]))
  se <- apply(vapply(1:20, \(i) estimate(moments[, -i]), c(0, 0)), 1, stats::sd) * 19 / sqrt(20)
  list(n_mean = estimate(moments)[1], chi = estimate(moments)[2], n_mean_se = se[1], chi_se = se[2])
}
# nolint end

if ("cliques" %in% sections) {
  cases <- data.frame(clique = c(12, 14, 16), path = c(5, 4, 3))
  rows <- lapply(split(cases, seq_len(nrow(cases))), function(case) {
    set.seed(case$clique)
    way <- c("1", paste0("p", seq_len(case$path)), "c1")
    net <- as_net(rbind(
      edge_table(net_regular(300, 6))[1:2],
      stats::setNames(data.frame(t(utils::combn(paste0("c", 1:case$clique), 2))), c("from", "to")),
      data.frame(from = utils::head(way, -1), to = way[-1])
    ))
    truth <- plain_run(net, 0.29, 4e5)
    cbind(case, coverage(over_seeds(30, \() simulate_qs(net, 0.29)), truth))
  })
  check_coverage("A clique, joined by a path to an active 6-regular graph", do.call(rbind, rows))
}

if ("groups" %in% sections) {
  cases <- subset(reference("two_groups.csv"), use %in% c("competing", "mixing"))
  rows <- do.call(rbind, lapply(split(cases, seq_len(nrow(cases))), function(case) {
    net <- two_groups(case)
    cbind(use = case$use, coverage(over_seeds(20, \() simulate_qs(net, case$lambda)), case))
  }))
  show("Two groups, against their exact chain", rows)
  check("none is converged and 4 errors off", rows$worst_converged <= 4)
  check("the mixing rows converge", rows$converged[rows$use == "mixing"] == 1)
}

if ("grqc" %in% sections) {
  truth <- subset(reference("long_runs.csv"), network == "ca-GrQc.txt")
  net <- net_largest_component(network("ca-GrQc.txt"))
  runs <- over_seeds(60, \() simulate_qs(net, truth$lambda))
  check_coverage("The largest component of ca-GrQc", coverage(runs, truth))
}

if ("power" %in% sections) {
  truth <- subset(reference("long_runs.csv"), network == "power.gml")
  set.seed(1)
  net <- network("power.gml")
  runs <- quietly(simulate_qs(net, truth$lambda, precision = 0.05, max_events = 6e9))
  show("The power grid", runs[c("lambda", "n_mean", "n_mean_se", "chi", "chi_se", "verdict")])
  rows <- rbind(coverage(runs[1, ], truth[1, ]), coverage(runs[2, ], truth[2, ]))
  show("Beside the long runs", rows)
  check("both converge, within 3 errors", rows$converged == 1 & rows$worst_converged <= 3)
}

if ("peaks" %in% sections) {
  net <- network("power.gml")
  peaks <- do.call(rbind, lapply(c("all", "highest"), function(peak) {
    cbind(search = peak, over_seeds(5, \() susceptibility_peaks(net, peak = peak)))
  }))
  show("The peaks of the power grid", peaks[c(
    "search", "seed", "lambda", "lambda_se", "chi", "chi_se", "verdict", "extent", "n_involved"
  )])
  sure <- peaks[peaks$converged, ]
  apart <- function(name) {
    se <- sure[[paste0(name, "_se")]]
    outer(sure[[name]], sure[[name]], "-") / sqrt(outer(se^2, se^2, "+"))
  }
  same <- abs(log(outer(sure$lambda, sure$lambda, "/"))) < 0.1
  check("peaks at one place agree", abs(c(apart("lambda")[same], apart("chi")[same])) <= 4)
  check("none is higher than a converged highest", apart("chi")[, sure$search == "highest"] <= 4)
}
finish()
