# Rscript demo.R FOLDER         from random 6-regular graphs to their threshold and exponents
# Rscript demo.R FOLDER FILE    the susceptibility curve and the peaks of the network in FILE
# Figures and tables are saved in FOLDER.
library(metastable)
set.seed(1)
options(width = 120)
arguments <- commandArgs(trailingOnly = TRUE)
folder <- if (length(arguments) > 0) arguments[1] else "demo"
dir.create(folder, showWarnings = FALSE, recursive = TRUE)

save_figure <- function(figure, name) {
  path <- file.path(folder, paste0(name, ".png"))
  ggplot2::ggsave(path, figure, width = 6, height = 4, dpi = 150)
}

show_table <- function(table, name) {
  utils::write.csv(table, file.path(folder, paste0(name, ".csv")), row.names = FALSE)
  shown <- grep("^(n_nodes|sample|peak|lambda|chi|rho|lifespan|converged)", names(table))
  print(as.data.frame(table[shown]), digits = 4, row.names = FALSE)
}

if (length(arguments) > 1) {
  net <- read_net(arguments[2])
  print(net)
  peaks <- susceptibility_peaks(net)
  if (nrow(peaks) > 0) {
    cat("\nThe susceptibility curve\n")
    curve <- peaks$curve[[1]]
    show_table(curve[is.na(curve$fitted), ], "curve")
    cat("\nIts peaks\n")
    show_table(peaks, "peaks")
    save_figure(autoplot(peaks), "susceptibility")
  }
} else {
  peaks <- scaling_study(function(n) net_regular(n, 6), sizes = 1000 * 2^(0:5), samples = 4)
  show_table(peaks, "peaks")
  fits <- list(
    threshold = fit_scaling(lambda ~ n_nodes, peaks, form = "asymptotic"),
    chi = fit_scaling(chi ~ n_nodes, peaks, form = "asymptotic"),
    rho = fit_scaling(rho ~ n_nodes, peaks, form = "asymptotic")
  )
  terms <- c("limit", "exponent", "exponent")
  results <- do.call(rbind, Map(\(fit, name) subset(tidy(fit), term == name), fits, terms))
  cat("\nEstimates with 95% intervals, beside the values for an infinite network\n")
  print(digits = 5, data.frame(
    results[c("estimate", "conf.low", "conf.high")],
    expected = c(0.2026, 0.5, -0.5),
    row.names = c("threshold", "exponent of chi", "exponent of rho")
  ))
  for (name in names(fits)) {
    save_figure(autoplot(fits[[name]], "fit"), name)
    save_figure(autoplot(fits[[name]]), paste0(name, "-slopes"))
  }
}
cat("\nFigures and tables are in", folder, "\n")
