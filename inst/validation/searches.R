# The default search for peaks: its errors against exact values, and whether its glances lead it to
# a late peak. Usage: Rscript searches.R [errors] [late]. Both take about six minutes on two cores.
library(metastable)
options(cli.progress_show_after = Inf, width = 150)
source(system.file("validation", "tools", "checks.R", package = "metastable"))
sections <- commandArgs(trailingOnly = TRUE)
if (length(sections) == 0) sections <- c("errors", "late")

if ("errors" %in% sections) {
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
}

# A search with a range takes no glances.
if ("late" %in% sections) {
  cases <- expand.grid(degree = c(4, 6, 8), size = c(1000, 2000, 4000))
  rows <- do.call(rbind, lapply(split(cases, seq_len(nrow(cases))), function(case) {
    set.seed(1)
    halves <- igraph::sample_k_regular(4000, 12) + igraph::sample_k_regular(case$size, case$degree)
    net <- as_net(halves + igraph::edges(rbind(1:20, 4001:4020)))
    has_late <- function(range) {
      search <- \() susceptibility_peaks(net, range, precision = 0.1, chi_precision = 0.1)
      sum(over_seeds(2, search)$lambda > 0.11)
    }
    cbind(case, with_glances = has_late(NULL), without = has_late(c(0.07, 0.5)))
  }))
  show("A 12-regular graph of 4,000 nodes joined to a sparser one: late peaks in 2 seeds", rows)
  check("glances miss none that both full scans find", rows$with_glances[rows$without == 2] == 2)
}
finish()
