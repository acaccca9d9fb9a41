# Compartment models and rates by node: errors and verdicts against exact values. Takes about eight
# minutes on two cores. Run it from the package's sources; the last part needs METASTABLE_SHARED.
library(metastable)
options(cli.progress_show_after = Inf, width = 150)
source(system.file("validation", "tools", "checks.R", package = "metastable"))
source(file.path("tests", "testthat", "helper-tables.R"))
shared <- Sys.getenv("METASTABLE_SHARED")
parts <- commandArgs(trailingOnly = TRUE)
wanted <- function(part) length(parts) == 0 || part %in% parts

# nolint start: object_usage_linter. It cannot see the functions of the two files above.
check_coverage <- function(title, runs, exact, columns = c("n_mean", "chi", "lifespan")) {
  z <- sapply(columns, function(name) {
    gap <- abs(runs[[name]] - exact[[name]])
    # The error of a lifespan is a relative one.
    if (name == "lifespan") gap <- runs$lifespan * abs(log(runs$lifespan / exact$lifespan))
    ifelse(gap < 1e-7, 0, gap / runs[[paste0(name, "_se")]])
  })
  covered <- colMeans(z < 2, na.rm = TRUE)
  worst <- max(0, z[runs$converged, ], na.rm = TRUE)
  show(title, data.frame(runs = nrow(runs), converged = mean(runs$converged), t(covered), worst))
  check("two errors cover 90%", covered[!is.nan(covered)] >= 0.9)
  # Errors from eight replicas have the tails of Student's t, so a few in a thousand runs are.
  far <- runs$converged & rowSums(z > 4.5, na.rm = TRUE) > 0
  check("at most 1% are converged and 4.5 errors off", mean(far) <= 0.01)
}

check_case <- function(title, net, lambda, model, seeds = 30) {
  runs <- over_seeds(seeds, \() simulate_qs(net, lambda, model, precision = 0.02, max_events = 1e7))
  check_coverage(title, runs, exact_qs(net, lambda, model))
}

random_rows <- function(seed) {
  set.seed(seed)
  n <- sample(4:6, 1)
  directed <- runif(1) < 0.35
  weights <- (runif(n^2) < runif(1, 0.35, 0.9)) * (1 - diag(n)) * runif(n^2, 0.2, 2)^(seed %% 2)
  weights[1, 2] <- 1
  if (!directed) weights <- weights * upper.tri(weights) + t(weights * upper.tri(weights))
  net <- quietly(as_net(weights, directed = directed))
  case <- list(net, exp(runif(1, log(0.1), log(3))), random_model(n, qs = TRUE))
  rows <- rbind(
    quietly(do.call(simulate_qs, c(case, precision = 0.02, max_events = 5e6))),
    quietly(do.call(exact_qs, case))
  )
  rows[c(outer(c("n_mean", "chi", "lifespan", "n_I"), c("", "_se"), paste0), "converged")]
}
# nolint end

if (wanted("random")) {
  rows <- lapply(3000 + 1:400, random_rows)
  rows <- do.call(rbind, Filter(\(pair) pair$converged[2], rows))
  simulated <- seq(1, nrow(rows), by = 2)
  columns <- c("n_mean", "chi", "lifespan", "n_I")
  check_coverage("Random tables", rows[simulated, ], rows[simulated + 1, ], columns)
}

if (wanted("hard")) {
  ring <- as_net(igraph::make_ring(16))
  slow <- function(...) model_sis(mu = replace(rep(1, 16), c(1, 9), c(...)))
  check_case("Two slow nodes far apart", ring, 0.1, slow(0.05, 0.06))
  check_case("Two slow nodes that seldom meet", ring, 0.4, slow(0.02, 0.021))
  set.seed(1)
  check_case("Log-normal recovery", ring, 0.15, model_sis(mu = rlnorm(16)))

  complete <- as_net(igraph::make_full_graph(8))
  strains <- function(rate, mu, ...) {
    rows <- data.frame(
      from = c("S", "S", "A", "B"), to = c("A", "B", "S", "S"), rate = c(rate, mu),
      by = c("A", "B", NA, NA)
    )
    model_compartments(rbind(rows, ...), c("A", "B"))
  }
  check_case("A quick strain excludes a longer-lived one", complete, 0.4, strains(c(6, 1), c(5, 1)))
  check_case("Nearly equal strains", complete, 0.3, strains(c(1, 1.05), c(1, 1)))
  check_case(
    "Mutation one way", complete, 0.4, strains(c(1, 0.7), c(1, 1), list("A", "B", 0.01, NA))
  )
  chronic <- model_compartments(infected = c("I", "C"), data.frame(
    from = c("S", "I", "I", "C"), to = c("I", "S", "C", "S"), rate = c(1, 1, 0.01, 0.05),
    by = c("I", NA, NA, NA)
  ))
  check_case("A chronic state outlives the epidemic", complete, 0.2, chronic)
  check_case("The epidemic outlives it", complete, 0.5, chronic)
}

if (wanted("groups") && dir.exists(shared)) {
  cases <- utils::read.csv(file.path(shared, "reference", "two_groups.csv"))
  cases <- cases[cases$use == "node_rates", ]
  for (case in split(cases, seq_len(nrow(cases)))) {
    net <- two_groups(case)
    model <- model_sis(mu = rep(c(case$mu1, case$mu2), c(case$n1, case$n2)))
    title <- sprintf("Groups of %d and %d", case$n1, case$n2)
    runs <- over_seeds(60, \() simulate_qs(net, case$lambda, model))
    check_coverage(title, runs, case, c("n_mean", "chi"))
    lives <- over_seeds(40, \() simulate_lifespan(net, case$lambda, model))
    check_coverage("Their lifespan", lives, case, "log_lifespan")
    check("all converge", c(runs$converged, lives$converged))
    means <- c(colMeans(runs[c("n_mean", "chi")]), colMeans(lives["log_lifespan"]))
    show("The means, and the exact values", rbind(means, case[names(means)]))
  }
}
finish()
