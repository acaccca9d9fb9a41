# Directed networks: errors and verdicts against exact values, and the main job on a food web.
# Takes about five minutes on two cores. All but the random graphs need METASTABLE_SHARED.
library(metastable)
options(cli.progress_show_after = Inf, width = 150)
source(system.file("validation", "tools", "checks.R", package = "metastable"))
shared <- Sys.getenv("METASTABLE_SHARED")

# nolint start: object_usage_linter. It cannot see the functions of checks.R.
against <- function(runs, exact) {
  z <- function(name) {
    gap <- abs(runs[[name]] - exact[[name]])
    ifelse(gap < 1e-9, 0, gap / runs[[paste0(name, "_se")]])
  }
  data.frame(converged = runs$converged, n_z = z("n_mean"), chi_z = z("chi"))
}

check_errors <- function(title, rows) {
  worst <- max(rows$n_z[rows$converged], rows$chi_z[rows$converged])
  covered <- c(n_covered = mean(rows$n_z < 2), chi_covered = mean(rows$chi_z < 2))
  show(title, data.frame(runs = nrow(rows), converged = mean(rows$converged), t(covered), worst))
  check("two errors cover 90%", covered >= 0.9)
  check("none is converged and 4 errors off", worst <= 4)
}
# nolint end

# Up to four groups, each of which may feed the later ones.
random_case <- function(seed) {
  set.seed(seed)
  model <- list(model_sis(), model_sis(1.5), model_cp(), model_sirs(1))[[1 + seed %% 4]]
  n <- if (model$name == "sirs") 7 else sample(8:12, 1)
  group <- sort(sample(sample(4, 1), n, replace = TRUE))
  p <- runif(1, 0.25, 0.9) * outer(group, group, "==") + runif(1, 0, 0.2) * outer(group, group, "<")
  weights <- (runif(n^2) < p) * (1 - diag(n)) * if (seed %% 3 == 0) runif(n^2, 0.2, 2) else 1
  weights[1, 2] <- 1
  lambda <- exp(runif(1, log(0.2), log(3))) * if (model$name == "cp") 3 else 1
  list(suppressMessages(as_net(weights, directed = TRUE)), lambda, model)
}

check_errors("Random directed graphs", do.call(rbind, lapply(1:200, function(seed) {
  case <- random_case(seed)
  against(quietly(do.call(simulate_qs, c(case, max_events = 1e7))), do.call(exact_qs, case))
})))

if (dir.exists(shared)) {
  cases <- utils::read.csv(file.path(shared, "reference", "two_groups.csv"))
  cases <- cases[cases$use == "directed", ]
  for (case in split(cases, seq_len(nrow(cases)))) {
    net <- two_groups(case)
    runs <- over_seeds(100, \() simulate_qs(net, case$lambda))
    check_errors(sprintf("Groups of %d and %d", case$n1, case$n2), against(runs, case))
    check("all converge", runs$converged)
    means <- c("n_mean", "chi", "log_lifespan")
    show("Their mean, and the exact value", rbind(colMeans(runs[means]), case[means]))
  }

  set.seed(1)
  file <- file.path(shared, "networks", "foodweb-baydry.konect")
  web <- quietly(read_net(file, directed = TRUE))
  show("The food web", epidemic_threshold(web))
  peaks <- susceptibility_peaks(web)
  show("Its peaks", peaks[c("lambda", "lambda_se", "chi", "chi_se", "verdict", "extent", "events")])
  check("a peak converges", any(peaks$converged))
}
finish()
