# Costa and Ferreira (2021), Simple quasistationary method for simulations of epidemic processes
# with localized states: the tables behind vignette("costa"), in about 25 minutes on one thread.
#   Rscript costa.R [output folder]
# The real networks are read from the folder METASTABLE_NETWORKS: power.gml (Watts and Strogatz,
# Nature 393, 440, 1998) and ca-GrQc.txt (Leskovec, Kleinberg and Faloutsos, ACM TKDD 1, 2007).
source(system.file("reproduce", "common.R", package = "metastable"))

qs_methods <- c("sqs", "rat", "rbc")
curve_columns <- c("n_nodes", "lambda", "method", "rho", "rho_se", "chi", "chi_se", "converged")

log_steps <- function(from, to, count) signif(exp(seq(log(from), log(to), length.out = count)), 4)

# nolint start: object_usage_linter. It cannot see the functions of common.R.
# Each point gets a small budget. Those that it does not settle say so in `converged`. Where the
# activity has one small seat to find, short runs can all miss it, so those curves are `careful`.
curves <- function(net, lambda, checkpoint, methods = qs_methods, careful = FALSE,
                   max_events = if (careful) 1e8 else 1.5e7) {
  bind_over(methods, function(method) {
    simulate_qs(net, lambda,
      method = method, precision = if (careful) 0.015 else 0.04, chi_precision = 0.1,
      replicas = if (careful) 8 else 4, max_events = max_events,
      checkpoint = file.path(checkpoint, method)
    )[curve_columns]
  })
}
# nolint end

# Degree 4 with a hub: Figs. 3 and 4 ------------------------------------------------------------

with_hub <- function(n) net_regular(n, 4, hub = 2 * round(sqrt(n) / 2))

# Under RBC the hub's peak rests on rare, long outbreaks, so it is dear and lies further right.
hub_peaks <- result_table("costa-hub-peaks", function(checkpoint) {
  rbind(
    scaling_study(with_hub, c(3e4, 1e5, 3e5, 1e6),
      samples = 2, method = c("sqs", "rat"), peak = "first", range = \(n) c(1, 3) / n^0.25,
      precision = 0.02, chi_precision = 0.05, checkpoint = file.path(checkpoint, "history")
    ),
    scaling_study(with_hub, c(1e4, 3e4, 1e5, 3e5),
      samples = 2, method = "rbc", peak = "first", range = \(n) pmin(c(2.2, 4.2) / n^0.25, 0.3),
      chi_precision = 0.1, max_events = 3e8, checkpoint = file.path(checkpoint, "rbc")
    )
  )
})

both_peaks <- result_table("costa-hub-both-peaks", function(checkpoint) {
  susceptibility_peaks(with_hub(3e4), c(0.05, 0.42), chi_precision = 0.1, checkpoint = checkpoint)
})

# Around the right peak the hub never lets the epidemic die out, and the methods are one process.
hub_curves <- result_table("costa-hub-curves", function(checkpoint) {
  bind_over(c(1e4, 3e4, 1e5), function(n) {
    net <- with_hub(n)
    methods <- if (n == 3e4) qs_methods else "rat"
    right <- c(0.3, 0.32, 0.335, 0.347, 0.36, 0.38)
    rbind(
      curves(net, log_steps(0.05, 0.28, 15), file.path(checkpoint, n), methods, careful = TRUE),
      curves(net, right, file.path(checkpoint, n, "right"), "rat", max_events = 2000 * n)
    )
  })
})

# Power laws: Figs. 6 and 7 ---------------------------------------------------------------------

# RBC keeps no history, so it relaxes within a few lifespans of SQS, which here are some hundreds.
power_law_peaks <- result_table("costa-power-law-peaks", function(checkpoint) {
  bind_over(c(2.3, 2.8), function(gamma) {
    bind_over(qs_methods, function(method) {
      set.seed(1)
      cbind(gamma, scaling_study(\(n) net_power_law(n, gamma), 1000 * 4^(0:3),
        samples = 1, method = method, peak = "first", precision = 0.02, chi_precision = 0.1,
        t_relax = if (method == "rbc") 2000, checkpoint = file.path(checkpoint, gamma, method)
      ))
    })
  })
})

# The vignette draws the same network again, to show its degrees.
outlier_curves <- result_table("costa-outlier", function(checkpoint) {
  set.seed(1)
  degrees <- node_table(net_power_law(3e4, gamma = 3.5))$degree
  net <- net_configuration(c(400 + sum(degrees) %% 2, degrees))
  curves(net, log_steps(0.04, 0.28, 24), checkpoint)
})

# Three layers: Fig. 8 --------------------------------------------------------------------------

multiplex <- function() {
  set.seed(1)
  layers <- lapply(c(2.3, 2.6, 2.9), \(gamma) net_power_law(1e4, gamma))
  list(layers = layers, net = net_multiplex(layers, coupling = 0.002))
}

# Past the first peak the epidemic never dies out, and the three methods are one process.
multiplex_peaks <- result_table("costa-multiplex-peaks", function(checkpoint) {
  made <- multiplex()
  peaks <- susceptibility_peaks(made$net, c(0.03, 0.2),
    chi_precision = 0.1, checkpoint = file.path(checkpoint, "all")
  )
  runs <- peaks$curve[[1]]
  others <- curves(made$net, log_steps(0.03, 0.068, 14), checkpoint, c("rat", "rbc"))
  write_table(rbind(runs[is.na(runs$fitted), curve_columns], others), "costa-multiplex")
  alone <- bind_over(made$layers, \(net) susceptibility_peaks(net, peak = "first"))
  rbind(cbind(network = "multiplex", peaks), cbind(network = paste("layer", 1:3), alone))
})

# Real networks: Fig. 9 and Table I -------------------------------------------------------------

real_network <- function(name) {
  file <- c("power grid" = "power.gml", "GR-QC" = "ca-GrQc.txt")[[name]]
  path <- file.path(Sys.getenv("METASTABLE_NETWORKS", "."), file)
  if (!file.exists(path)) stop("Set METASTABLE_NETWORKS to a folder that holds ", file, ".")
  net_largest_component(read_net(path))
}

real_curves <- result_table("costa-real-curves", function(checkpoint) {
  lambda <- list("power grid" = log_steps(0.12, 0.7, 22), "GR-QC" = log_steps(0.015, 0.2, 28))
  bind_over(names(lambda), function(network) {
    net <- real_network(network)
    cbind(network, curves(net, lambda[[network]], file.path(checkpoint, network), careful = TRUE))
  })
})

# Modularity depends on the search for communities, so it is the mean of ten Louvain searches.
real_structure <- result_table("costa-real-structure", function(checkpoint) {
  bind_over(c("power grid", "GR-QC"), function(network) {
    net <- real_network(network)
    graph <- igraph::as.igraph(net)
    found <- replicate(10, {
      shuffled <- igraph::permute(graph, sample(igraph::vcount(graph)))
      max(igraph::cluster_louvain(shuffled)$modularity)
    })
    cbind(network, net_summary(net)[c("n_nodes", "k_mean", "k2_mean", "assortativity")],
      modularity = mean(found), modularity_se = stats::sd(found) / sqrt(10)
    )
  })
})

# The published values --------------------------------------------------------------------------

size_span <- function(sizes) {
  paste("N =", paste(sub("e\\+0", "e", sprintf("%.0e", range(sizes))), collapse = " to "))
}

# nolint start: object_usage_linter. It cannot see the functions of common.R.
exponent_row <- function(method, column, published) {
  rows <- hub_peaks[hub_peaks$method == method, ]
  fitted_row(
    "Costa", paste0("Degree 4, hub sqrt(N), ", toupper(method)),
    paste("exponent of", column, "at the left peak"), published,
    fit_scaling(stats::reformulate("n_nodes", column), rows), size_span(rows$n_nodes)
  )
}

structure_rows <- function(network, published) {
  ours <- real_structure[real_structure$network == network, ]
  bind_over(names(published), function(quantity) {
    measured_row("Costa", paste("Table I,", network), quantity, published[[quantity]],
      ours[[quantity]], paste("N =", ours$n_nodes),
      se = if (quantity == "modularity") ours$modularity_se else 0
    )
  })
}
# nolint end

write_table(name = "costa-published", rbind(
  measured_row("Costa", "Degree 4, hub sqrt(N), SQS", "peaks of chi", "2",
    nrow(both_peaks), "N = 3e4"
  ),
  do.call(rbind, Map(exponent_row, qs_methods, "lambda", c("-0.21", "-0.21", "-0.26"))),
  do.call(rbind, Map(exponent_row, qs_methods, "rho", c("-0.90", "-0.90", "-1.20"))),
  measured_row("Costa", "Three layers, coupling 0.002, SQS", "peaks of chi", "3",
    sum(multiplex_peaks$network == "multiplex"), "N = 1e4 a layer"
  ),
  structure_rows("power grid", c(
    n_nodes = "4941", k_mean = "2.66", k2_mean = "10.33", assortativity = "0.003",
    modularity = "0.935"
  )),
  structure_rows("GR-QC", c(
    n_nodes = "4158", k_mean = "6.46", k2_mean = "116.1", assortativity = "0.639",
    modularity = "0.848"
  ))
))
