# `simulate_lifespan()` against exact values up to e^101, and its cost on two larger networks.
# Takes about three minutes on two cores.
library(metastable)
options(cli.progress_show_after = Inf, width = 130)
source(system.file("validation", "tools", "checks.R", package = "metastable"))

# nolint start: object_usage_linter. It cannot see the functions of checks.R.
measure <- function(name, net, lambda, exact = exact_qs(net, lambda, model)$log_lifespan,
                    model = "sis") {
  cbind(name, exact, over_seeds(10, \() simulate_lifespan(net, lambda, model)))
}
# nolint end

karate <- igraph::make_graph("Zachary")
runs <- rbind(
  measure("star of 100", net_star(100), 0.3),
  measure("star of 300", net_star(300), 0.3),
  measure("20 nodes of the karate club", igraph::induced_subgraph(karate, 1:20), 4),
  measure("ring of 14, contact process", net_lattice(14), 20, model = "cp"),
  measure("complete graph of 10, SIRS", net_complete(10), 8, model = model_sirs(8)),
  measure("annealed, 2,000 of degree 10", net_annealed(rep(10, 2000)), 0.12)
)
table <- file.path(Sys.getenv("METASTABLE_SHARED"), "reference", "two_groups.csv")
cases <- if (file.exists(table)) subset(utils::read.csv(table), use == "lifespan")
for (case in split(cases, seq_len(NROW(cases)))) {
  name <- sprintf("groups of %d and %d at %g", case$n1, case$n2, case$lambda)
  runs <- rbind(runs, measure(name, two_groups(case), case$lambda, case$log_lifespan))
}
runs$z <- (runs$log_lifespan - runs$exact) / runs$log_lifespan_se
by_case <- split(runs, factor(runs$name, unique(runs$name)))
show("Ten seeds each", do.call(rbind, lapply(by_case, function(x) {
  data.frame(
    case = x$name[1], route = x$route[1], exact = x$exact[1], mean = mean(x$log_lifespan),
    largest_se = max(x$log_lifespan_se), covered = sum(abs(x$z) < 2), worst = max(abs(x$z)),
    median_events = stats::median(x$events), most_events = max(x$events)
  )
})))
cat("Covered:", sum(abs(runs$z) < 2), "of", nrow(runs), "\n")
cat("Scatter over stated error:", stats::sd(runs$z), "\n")
check("all reach 0.1 within 3e9 events", runs$converged & runs$events <= 3e9)
check("two errors cover 90%", mean(abs(runs$z) < 2) >= 0.9)

set.seed(1)
cases <- list(
  list("karate club", karate, 1),
  list("karate club", karate, 2),
  list("power law of 1e4", net_power_law(1e4, 2.5), 0.095)
)
timed <- do.call(rbind, lapply(cases, function(case) {
  seconds <- system.time(row <- simulate_lifespan(case[[2]], case[[3]]))[["elapsed"]]
  shown <- c("lambda", "log_lifespan", "log_lifespan_se", "events", "verdict")
  cbind(case = case[[1]], row[shown], seconds)
}))
show("With no exact value", timed)
check("all converge", timed$verdict == "converged")
finish()
