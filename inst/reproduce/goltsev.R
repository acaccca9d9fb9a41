# Goltsev, Dorogovtsev, Oliveira and Mendes, Localization and spreading of diseases in complex
# networks, Phys. Rev. Lett. 109, 128702 (2012).
# Usage: METASTABLE_NETWORKS=folder Rscript goltsev.R [output folder]. It takes about a minute.
source(system.file("reproduce", "common.R", package = "metastable"))

# Newman (2001), Watts and Strogatz (1998) and Zachary (1977): vignette("goltsev") has the credits.
files <- c(
  "cond-mat-2005" = "cond-mat-2005.gml.gz", "hep-th" = "hep-th.gml.gz",
  "astro-ph" = "astro-ph.gml.gz", "power grid" = "power.gml", "karate club" = "karate.gml"
)
collaborations <- names(files)[1:3]

# Two edges of our copy of cond-mat-2005 have infinite weights.
real_net <- function(name, weights) {
  path <- file.path(Sys.getenv("METASTABLE_NETWORKS"), files[[name]])
  if (!file.exists(path)) stop("Set METASTABLE_NETWORKS to a folder that holds ", files[[name]])
  suppressMessages(read_net(path, weights = weights, invalid_weights = "drop"))
}

# Table I and Figure 1a ----

spectra <- result_table("goltsev-spectra", function(checkpoint) {
  summarise <- \(network, weights) cbind(network, spectral_summary(real_net(network, weights)))
  rbind(
    bind_over(names(files), \(name) summarise(name, FALSE)),
    bind_over(collaborations, \(name) summarise(name, TRUE))
  )
})

prevalence <- result_table("goltsev-prevalence", function(checkpoint) {
  bind_over(c("astro-ph", "cond-mat-2005"), function(network) {
    states <- mean_field(real_net(network, TRUE), seq(0.02, 0.07, by = 0.001))
    cbind(network, states[c("lambda", "rho", "ipr", "converged")])
  })
})

# Equations 10 to 14, against the eigenvectors of finite trees ----

bethe <- result_table("goltsev-bethe", function(checkpoint) {
  bind_over(list(list(20, 1), list(10, 2), list(c(30, 20), 2)), function(case) {
    hub <- case[[1]]
    tree <- net_bethe(3, depth = 12, hub = hub, weight = case[[2]])
    found <- eigen_modes(tree, length(hub))
    formulas <- bethe_modes(3, hub, weight = case[[2]])
    data.frame(
      hubs = paste(hub, collapse = " and "), weight = case[[2]], found[c("n_nodes", "mode")],
      found[c("eigenvalue", "ipr")],
      formula = formulas[c("eigenvalue", "ipr")]
    )
  })
})

# The static model ----

static <- result_table("goltsev-static", function(checkpoint) {
  bind_over(1:8, function(sample) {
    net <- net_static(1e5, gamma = 4, mean_degree = 10)
    degrees <- net_summary(net)
    k2_over_k <- degrees$k2_mean / degrees$k_mean
    modes <- eigen_modes(net, 4, tolerance = 1e-8)
    formulas <- bind_over(modes$degree, \(hub) bethe_modes(k2_over_k, hub))
    data.frame(
      sample, k2_over_k, modes[c("mode", "degree", "eigenvalue", "ipr")],
      formula = formulas[c("eigenvalue", "ipr")]
    )
  })
})

# The published values ----
# nolint start: object_usage_linter. It cannot see the functions of common.R.

goltsev_row <- function(...) measured_row("Goltsev", ...)

table_one <- utils::read.csv(colClasses = "character", strip.white = TRUE, text = "
  network,       weighted, k_max, k_localized, k2_over_k, eigenvalue, lower_bound, ipr
  cond-mat-2005, FALSE,    278,   2604,        27.35,     51.29,      35.205,      0.0081
  hep-th,        FALSE,    50,    521,         8.687,     23,         10.632,      0.0417
  astro-ph,      FALSE,    360,   5415,        44.92,     73.89,      56.287,      0.005
  power grid,    FALSE,    19,    53,          3.87,      7.483,      3.9,         0.041
  karate club,   FALSE,    17,    37,          7.77,      6.72,       6.01,        0.073
  cond-mat-2005, TRUE,     ,      ,            ,          47.63,      ,            0.3415
  hep-th,        TRUE,     ,      ,            ,          40.52,      ,            0.3531
  astro-ph,      TRUE,     ,      ,            ,          33.7575,    ,            0.0525")

table_rows <- function() {
  spectra$k2_over_k <- spectra$k2_mean / spectra$k_mean
  quantities <- c(
    k_max = "largest degree", k_localized = "localizing degree", k2_over_k = "k2_mean / k_mean",
    eigenvalue = "top eigenvalue", lower_bound = "its lower bound", ipr = "IPR"
  )
  bind_over(split(table_one, seq_len(nrow(table_one))), function(paper) {
    ours <- spectra[spectra$network == paper$network & spectra$weighted == paper$weighted, ]
    setting <- paste0("Table I, ", paper$network, if (ours$weighted) ", weighted")
    bind_over(names(quantities)[paper[names(quantities)] != ""], function(column) {
      goltsev_row(
        setting, quantities[[column]], paper[[column]], ours[[column]], paste("N =", ours$n_nodes)
      )
    })
  })
}

bethe_rows <- function() {
  bind_over(split(bethe, seq_len(nrow(bethe))), function(case) {
    setting <- paste0("Bethe lattice of degree 3, hub ", case$hubs, ", weight ", case$weight)
    goltsev <- \(quantity, column) {
      goltsev_row(
        setting, paste(quantity, "of mode", case$mode, "(Eqs. 10-14)"),
        sprintf("%.4f", case[[paste0("formula.", column)]]), case[[column]],
        paste("N =", case$n_nodes)
      )
    }
    rbind(goltsev("eigenvalue", "eigenvalue"), goltsev("IPR", "ipr"))
  })
}

# The published ratios are those of the paper's one network: 18.47 / 18.35 and 0.21 / 0.23.
static_rows <- function() {
  row <- function(quantity, published, samples) {
    sizes <- paste("N = 1e5,", length(samples), "networks")
    goltsev_row("Static model, gamma = 4, mean degree 10", quantity, published, samples, sizes)
  }
  top <- static[static$mode == 1, ]
  widest <- bind_over(split(static, ~sample), \(modes) modes[which.min(modes$ipr), ])
  rbind(
    row("k2_mean / k_mean", "14.1", top$k2_over_k),
    row("top eigenvalue over Eq. 15", "1.01", top$eigenvalue / top$formula.eigenvalue),
    row("top IPR over Eq. 11", "0.91", top$ipr / top$formula.ipr),
    row("delocalized eigenvalue", "15", widest$eigenvalue)
  )
}

write_table(rbind(table_rows(), bethe_rows(), static_rows()), "goltsev-published")
# nolint end
