# The published values of Goltsev et al. (2012) and Silva and Ferreira (2021), beside what theory
# and simulation give. Usage: Rscript localization.R
library(metastable)
set.seed(1)

show <- function(title, ...) {
  cat("\n", title, "\n", sep = "")
  print(data.frame(...), row.names = FALSE, digits = 4, width = 100)
}

# Silva and Ferreira's setting: self-activation at the rate 1 / N.
simulated <- function(net, lambda, t_average, model = "sis") {
  simulate_qs(net, lambda, model,
    method = "self", activity = TRUE, t_relax = t_average / 100, t_average = t_average, replicas = 8
  )
}

solved <- function(net, lambda, theory = "qmf", model = "sis") {
  mean_field(net, lambda, theory, model, self_activation = 1 / net$n_nodes)
}

star_peak <- function(states, leaves) {
  top <- states[which.max(states$ipr), ]
  data.frame(
    leaves,
    source = top$source, at = top$lambda * sqrt(leaves), ipr = top$ipr, ipr_se = top$ipr_se
  )
}

scaled <- seq(0.8, 1.5, by = 0.05)
show(
  "Star, SIS: the peak of the IPR. Published: 1/4 at 1 (QMF, large stars), 0.08 at 1.1 (simulated)",
  do.call(rbind, c(
    lapply(10^(3:5), \(k) star_peak(solved(net_star(k), scaled / sqrt(k)), k)),
    lapply(10^(3:4), \(k) star_peak(simulated(net_star(k), scaled / sqrt(k), 1e5), k))
  ))
)

contact <- do.call(rbind, lapply(10^(2:4), function(leaves) {
  star <- net_star(leaves)
  rbind(solved(star, 2, model = "cp"), simulated(star, 2, 2e4, model = "cp"))
}))
show(
  "Star, contact process at lambda = 2. Published: the IPR tends to 1",
  contact[c("n_nodes", "source", "ipr", "ipr_se")]
)

net <- net_regular(1e5, degree = 6, hub = 1000)
states <- rbind(solved(net, 0.0875, c("qmf", "pair_qmf")), simulated(net, 0.0875, 2e5))
hub <- which.max(node_table(net)$degree)
shell <- c(igraph::distances(igraph::as.igraph(net), hub))
shell_means <- t(vapply(states$activity, \(nodes) tapply(nodes$phi, shell, mean)[1:4], double(4)))
show(
  "Degree 6, hub 1000, N = 1e5, lambda = 0.0875. Published: phi = 0.35 and 0.029",
  source = states$source, hub = shell_means[, 1], neighbours = shell_means[, 2], ipr = states$ipr,
  ipr_se = states$ipr_se
)
# A plateau is read midway, on the logarithmic scale, between the components of two shells.
plateaus <- t(vapply(seq_len(nrow(states)), function(i) {
  bins <- nav_distribution(states[i, ], bins = 1000)
  between <- sqrt(shell_means[i, 1:3] * shell_means[i, 2:4])
  vapply(between, \(phi) max(bins$tail[bins$phi >= phi]), 1) * 1e5
}, double(3)))
show(
  "The plateaus of its tail, times N. Published: 1, K = 1000 and about 5 K",
  source = states$source, first = plateaus[, 1], second = plateaus[, 2], third = plateaus[, 3]
)
show("The nodes within each distance of the hub", distance = 0:3, nodes = cumsum(table(shell))[1:4])

net <- net_power_law(1e6, 2.3, k_max = 2000)
show(
  "Exponent 2.3, N = 1e6, cutoff 2 sqrt(N). Published: 0.0081 annealed, 0.0082 simulated",
  epidemic_threshold(net, c("hmf", "qmf"))[c("theory", "lambda")],
  hmf_of_the_law = sum((3:2000)^(1 - 2.3)) / sum((3:2000)^(2 - 2.3))
)

annealed <- net_annealed(net)
k <- as.double(node_table(annealed)$degree)
critical <- mean_field(annealed, (1 + 1e-6) * epidemic_threshold(annealed, "hmf")$lambda)
show("Its annealed IPR at the threshold", ipr = critical$ipr, eq_23 = sum(k^4) / sum(k^2)^2)
# The equations take degrees to be continuous, so each whole degree stands for a unit interval.
cut <- c(10, 100, 1000)
fractions <- fractional_averages(critical)[findInterval(cut, sort(unique(k))), ]
continuum <- function(power) (1 - ((cut + 0.5) / 2.5)^power) / (1 - (2000.5 / 2.5)^power)
show(
  "Its fractional averages up to a degree",
  degree = cut, zeta_rho = fractions$zeta_rho, eq_29 = continuum(2 - 2.3),
  zeta_ipr = fractions$zeta_ipr, eq_30 = continuum(5 - 2.3)
)

net <- net_static(1e5, gamma = 4, mean_degree = 10)
branching <- with(net_summary(net), k2_mean / k_mean)
modes <- eigen_modes(net, 3)
bethe <- do.call(rbind, lapply(modes$degree, bethe_modes, degree = branching))
show(
  "Static model, N = 1e5, exponent 4. Published: <k^2> / <k> = 14.1, and hubs follow Eq. 15",
  k2_over_k = branching, degree = modes$degree, eigenvalue = modes$eigenvalue,
  eq_15 = bethe$eigenvalue, ipr = modes$ipr, eq_11 = bethe$ipr, localized = bethe$localized
)
