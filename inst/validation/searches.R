# The errors of the default search for peaks, against exact values. Takes about five minutes.
library(metastable)
options(cli.progress_show_after = Inf, width = 150)
source(system.file("validation", "tools", "checks.R", package = "metastable"))

cases <- list(
  list(net = net_annealed(rep(10, 8000)), range = c(0.1, 0.106), model = "sis"),
  list(net = net_complete(300), range = c(1, 1.3), model = "cp"),
  list(net = net_star(300), range = c(0.03, 0.3), model = "sis")
)
rows <- do.call(rbind, lapply(cases, function(case) {
  chi <- function(lambda) exact_qs(case$net, lambda, case$model)$chi
  top <- stats::optimize(chi, case$range, maximum = TRUE, tol = 1e-8)$maximum
  exact <- exact_qs(case$net, top, case$model)
  peaks <- over_seeds(80, \() susceptibility_peaks(case$net, model = case$model))
  do.call(rbind, lapply(c("lambda", "chi", "n_mean"), function(name) {
    z <- (peaks[[name]] - exact[[name]]) / peaks[[paste0(name, "_se")]]
    data.frame(
      n_nodes = exact$n_nodes, name, peaks = nrow(peaks), converged = mean(peaks$converged),
      bias = mean(peaks[[name]]) / exact[[name]] - 1, covered = mean(abs(z) < 2),
      worst = max(abs(z))
    )
  }))
}))
show("Two complete graphs and a star, beside their exact peaks", rows)
check("each search has one peak, converged", rows$peaks == 80 & rows$converged == 1)
check("two errors cover 88%", rows$covered >= 0.88)
check("none is 4.5 errors off", rows$worst < 4.5)
finish()
