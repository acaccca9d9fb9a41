# The simulator's error bars and critical exponents, at default settings. Takes about five minutes.
library(metastable)
options(cli.progress_show_after = Inf)
options(width = 120)

over_seeds <- function(count, simulate) {
  do.call(rbind, lapply(seq_len(count), function(seed) {
    set.seed(seed)
    simulate()
  }))
}

show_errors <- function(title, runs, columns, exact = NULL) {
  cat("\n", title, ", ", nrow(runs), " seeds\n", sep = "")
  print(digits = 4, do.call(rbind, sapply(columns, simplify = FALSE, function(name) {
    value <- runs[[name]]
    se <- runs[[paste0(name, "_se")]]
    truth <- if (is.null(exact)) NA else exact[[name]]
    data.frame(
      mean = mean(value), mean_se = stats::sd(value) / sqrt(nrow(runs)), exact = truth,
      scatter_to_se = stats::sd(value) / mean(se), covered = mean(abs(value - truth) < 2 * se)
    )
  })))
}

estimates <- c("n_mean", "chi", "lifespan")
star <- net_star(100)
runs <- over_seeds(200, \() simulate_qs(star, 0.191))
show_errors("The star of 100 leaves", runs, estimates, exact_qs(star, 0.191))

mixed <- net_annealed(rep(10, 2000))
runs <- over_seeds(200, \() simulate_qs(mixed, 0.075))
show_errors("A complete graph far below its threshold", runs, estimates, exact_qs(mixed, 0.075))

top <- stats::optimize(\(x) exact_qs(mixed, x)$chi, c(0.09, 0.12), maximum = TRUE, tol = 1e-7)
runs <- over_seeds(100, \() susceptibility_peaks(mixed, peak = "highest", chi_precision = 0.2))
show_errors("Its peak, sought roughly", runs, c("lambda", estimates), exact_qs(mixed, top$maximum))

set.seed(1)
regular <- net_regular(4000, 6)
runs <- over_seeds(30, \() susceptibility_peaks(regular))
show_errors("The peak of a 6-regular graph of 4,000 nodes", runs, c("lambda", estimates))
at_peak <- mean(runs$lambda)
show_errors("That graph at its peak", over_seeds(40, \() simulate_qs(regular, at_peak)), estimates)

set.seed(1)
large <- net_regular(1e6, 6)
seconds <- system.time(subcritical <- simulate_qs(large, 0.15))[["elapsed"]]
cat(sprintf(
  "\nA 6-regular graph of 1e6 nodes at lambda = 0.15: n_mean = %.3f +- %.3f in %.1f s\n",
  subcritical$n_mean, subcritical$n_mean_se, seconds
))

set.seed(1)
ring <- do.call(rbind, lapply(c(20, 40, 80, 160), function(n) {
  simulate_qs(net_lattice(n), 3.29785, "cp", precision = 0.005, max_events = 2e9)
}))
exponent <- function(formula) {
  tidy(fit_scaling(formula, ring, scatter = "none"))[2, c("estimate", "std.error")]
}
cat("\nThe critical contact process on rings of 20 to 160 nodes\n")
print(digits = 4, data.frame(
  rbind(
    exponent(rho ~ n_nodes), exponent(lifespan ~ n_nodes),
    stats::setNames(ring[4, c("moment_ratio", "moment_ratio_se")], c("estimate", "std.error"))
  ),
  expected = c(-0.252, 1.58, 1.174),
  row.names = c("exponent of rho", "exponent of lifespan", "moment ratio at 160")
))
