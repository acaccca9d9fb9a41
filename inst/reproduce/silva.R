# Silva and Ferreira, Dissecting localization phenomena of dynamical processes on networks (2021).
# Usage: Rscript silva.R [output folder]. It takes about six minutes on one thread.
source(system.file("reproduce", "common.R", package = "metastable"))

# The paper's method: each susceptible node is infected spontaneously at the rate 1 / N.
simulated <- function(net, lambda, t_average, model = "sis", checkpoint = NULL) {
  simulate_qs(net, lambda, model, "self",
    t_relax = t_average / 10, t_average = t_average, replicas = 4, activity = TRUE,
    initial = "hub", checkpoint = checkpoint
  )
}

# The paper's cutoff is 2 sqrt(N).
power_law <- function(n, gamma, ...) net_power_law(n, gamma, k_max = 2 * sqrt(n), ...)

hmf_threshold <- function(net, model = "sis") epidemic_threshold(net, "hmf", model)$lambda

# Figure 1 ----

star <- result_table("silva-star", function(checkpoint) {
  columns <- c("n_nodes", "model", "source", "lambda", "ipr", "ipr_se", "converged")
  bind_over(10^(3:5), function(leaves) {
    net <- net_star(leaves)
    solved <- \(lambda) mean_field(net, lambda, self_activation = 1 / net$n_nodes)
    top <- stats::optimize(\(x) solved(x / sqrt(leaves))$ipr, c(0.8, 1.4), maximum = TRUE)$maximum
    rbind(
      solved(top / sqrt(leaves)),
      simulated(net, seq(0.8, 1.5, by = 0.07) / sqrt(leaves), 3e5,
        checkpoint = file.path(checkpoint, leaves)
      ),
      simulated(net, 2, 1e4, "cp")
    )[columns]
  })
})

# The place and height of the top of a cubic through a star's simulated IPR, for noisy copies of it.
star_tops <- function(curve, copies = 1000) {
  scaled <- curve$lambda * sqrt(curve$n_nodes - 1)
  grid <- seq(min(scaled), max(scaled), by = 0.001)
  noisy <- curve$ipr + curve$ipr_se * matrix(stats::rnorm(nrow(curve) * copies), nrow(curve))
  fit <- stats::lm.wfit(outer(scaled, 0:3, "^"), log(noisy), (curve$ipr / curve$ipr_se)^2)
  fitted <- exp(outer(grid, 0:3, "^") %*% fit$coefficients)
  list(place = grid[apply(fitted, 2, which.max)], height = apply(fitted, 2, max))
}

# Figure 3 ----

# A plateau of the tail is read midway, on the logarithmic scale, between two shells' components.
shells <- result_table("silva-shells", function(checkpoint) {
  bind_over(1:4, function(sample) {
    net <- net_regular(1e5, degree = 6, hub = 1000)
    state <- simulated(net, 0.0875, 5e4, checkpoint = file.path(checkpoint, sample))
    nodes <- qs_activity(state)
    distance <- c(igraph::distances(igraph::as.igraph(net), which.max(nodes$degree)))
    phi <- c(tapply(nodes$phi, distance, mean))[1:5]
    plateau <- vapply(sqrt(phi[-1] * phi[-5]), \(between) sum(nodes$phi >= between), 1)
    data.frame(sample, distance = 0:3, nodes = tabulate(distance + 1, 4), phi = phi[1:4], plateau)
  })
})

# Figure 6 ----

# Under self-activation a network this large switches only rarely between silence and activity.
# Method "sqs" mixes far sooner, so it is the one that locates the peaks.
thresholds <- result_table("silva-thresholds", function(checkpoint) {
  quenched <- power_law(1e6, 2.3)
  nets <- list(quenched = quenched, annealed = net_annealed(quenched))
  bind_over(names(nets), \(network) bind_over(c("sis", "cp"), function(model) {
    hmf <- hmf_threshold(quenched, model)
    # The ranges are wide enough for chi to fall on both sides.
    range <- hmf * c(0.92, 1.16)
    if (model == "cp") range <- if (network == "quenched") c(1.09, 1.15) else c(0.97, 1.03)
    peak <- susceptibility_peaks(nets[[network]], range, model,
      precision = 0.001, chi_precision = 0.05, peak = "highest", max_events = 1.2e9,
      initial = "hub", checkpoint = file.path(checkpoint, paste(network, model))
    )
    cbind(network, hmf, peak[c("model", "lambda", "lambda_se", "chi", "events", "converged")])
  }))
})

# The threshold of SIS changes from sample to sample with the degrees of the hubs.
scatter <- result_table("silva-scatter", function(checkpoint) {
  data.frame(hmf = replicate(40, hmf_threshold(power_law(1e6, 2.3, annealed = TRUE))))
})

# Figure 4b, and the insets of Figures 6 and 7 ----

ipr_row <- function(net, lambda, model) {
  k <- as.double(node_table(net)$degree)
  state <- simulated(net, lambda, 50 * sqrt(net$n_nodes), model)
  cbind(
    state[c("n_nodes", "model", "lambda", "ipr", "ipr_se", "converged")],
    eq_23 = sum(k^4) / sum(k^2)^2
  )
}

# A network that shows no peak gives a warning and no row.
ipr_at_peak <- function(net, range, model) {
  peak <- susceptibility_peaks(net, range, model,
    precision = 0.02, chi_precision = 0.1, peak = "highest", max_events = 4e7, initial = "hub"
  )
  if (nrow(peak) == 1) cbind(ipr_row(net, peak$lambda, model), peak_converged = peak$converged)
}

annealed <- result_table("silva-annealed", function(checkpoint) {
  cases <- data.frame(
    gamma = c(2.3, 2.3, 2.3, 2.3, 3.5), model = c("sis", "cp", "sis", "cp", "sis"),
    cutoff = c("structural", "structural", "natural", "natural", "structural")
  )
  bind_over(split(cases, 1:5), \(case) bind_over(rep(10^(3:6), c(8, 8, 4, 3)), function(n) {
    k_max <- if (case$cutoff == "natural") n - 1 else 2 * sqrt(n)
    net <- net_power_law(n, case$gamma, k_max = k_max, annealed = TRUE)
    row <- ipr_row(net, hmf_threshold(net, case$model), case$model)
    cbind(gamma = case$gamma, cutoff = case$cutoff, row)
  }))
})

# With the natural cutoff the peak of SIS lies well above the threshold of theory.
natural <- result_table("silva-natural", function(checkpoint) {
  bind_over(rep(10^(3:6), c(6, 6, 4, 3)), function(n) {
    net <- net_power_law(n, 2.3, k_max = n - 1, annealed = TRUE)
    ipr_at_peak(net, c(0.7, 8) * hmf_threshold(net), "sis")
  })
})

quenched <- result_table("silva-quenched", function(checkpoint) {
  cases <- data.frame(gamma = c(2.3, 2.3, 3.5), model = c("sis", "cp", "sis"))
  bind_over(split(cases, 1:3), \(case) bind_over(rep(10^(3:5), each = 2), function(n) {
    net <- power_law(n, case$gamma)
    range <- if (case$gamma > 3) c(0.3, 1.8) else c(0.8, 1 + 6 / n^0.25)
    row <- ipr_at_peak(net, range * hmf_threshold(net, case$model), case$model)
    if (!is.null(row)) cbind(gamma = case$gamma, row)
  }))
})

# Figure 5 ----

# The equations take degrees to be continuous, so each whole degree stands for a unit interval.
fractions <- result_table("silva-fractions", function(checkpoint) {
  degree <- c(10, 100, 400)
  continuum <- \(power) (1 - ((degree + 0.5) / 2.5)^power) / (1 - (632.5 / 2.5)^power)
  bind_over(1:6, function(sample) {
    net <- power_law(1e5, 2.3, annealed = TRUE)
    shares <- fractional_averages(simulated(net, hmf_threshold(net), 2e5))
    at <- findInterval((degree + 0.5) / sqrt(sum(as.double(node_table(net)$degree)^2)), shares$phi)
    data.frame(
      sample, degree, shares[at, c("zeta_rho", "zeta_ipr")],
      eq_29 = continuum(2 - 2.3), eq_30 = continuum(5 - 2.3)
    )
  })
})

# The published values ----
# nolint start: object_usage_linter. It cannot see the functions of common.R.

silva_row <- function(...) measured_row("Silva", ...)

star_rows <- function() {
  largest <- star[star$n_nodes == max(star$n_nodes), ]
  theory <- largest[largest$source == "qmf", ]
  contact <- largest[largest$model == "cp", ]
  tops <- star_tops(largest[largest$model == "sis" & largest$source == "simulation", ])
  row <- \(quantity, published, value, se = 0) {
    silva_row("Star, f = 1/N", quantity, published, value, "K = 1e5", se)
  }
  # At the peak the hub's activity is of order K^(-1/4), and so are the corrections to the limit.
  limit <- stats::lm(ipr ~ I(n_nodes^-0.25) + I(n_nodes^-0.5), star[star$source == "qmf", ])
  rbind(
    row("peak of the IPR, QMF", "0.25", theory$ipr),
    silva_row(
      "Star, f = 1/N", "its limit for large K", "0.25", stats::coef(limit)[[1]], "K = 1e3 to 1e5"
    ),
    row("its lambda sqrt(K), QMF", "1.00", theory$lambda * sqrt(1e5)),
    row("peak of the IPR, simulated", "0.08", mean(tops$height), stats::sd(tops$height)),
    row("its lambda sqrt(K), simulated", "1.1", mean(tops$place), stats::sd(tops$place)),
    row("IPR of CP at lambda = 2", "1.00", contact$ipr, contact$ipr_se)
  )
}

shell_rows <- function() {
  row <- function(quantity, published, column, distance) {
    silva_row(
      "Degree 6, hub 1000, lambda = 0.0875", quantity, published,
      shells[shells$distance == distance, column], "N = 1e5, 4 networks"
    )
  }
  plateaus <- rbind(
    row("plateau K/N, times N", "1000", "plateau", 1),
    row("plateau 5K/N, times N", "5000", "plateau", 2),
    row("plateau 25K/N, times N", "25000", "plateau", 3)
  )
  plateaus$verdict <- paste0(plateaus$verdict, "; it counts the inner shells too")
  rbind(
    row("phi of the hub", "0.35", "phi", 0), row("phi of its neighbours", "0.029", "phi", 1),
    plateaus
  )
}

# The paper's network is one sample and ours another. So for SIS the interval is that of a further
# sample: our peak's ratio to its own network's HMF threshold, times the spread of that threshold.
threshold_rows <- function() {
  published <- c("0.0082", "1.12", "0.0081", "1.00")
  bind_over(1:4, function(i) {
    peak <- thresholds[i, ]
    sis <- peak$model == "sis"
    hmf <- if (sis) scatter$hmf else c(1, 1)
    estimate <- peak$lambda / peak$hmf * mean(hmf)
    se <- estimate * sqrt((peak$lambda_se / peak$lambda)^2 + stats::var(hmf) / mean(hmf)^2)
    silva_row(
      "gamma = 2.3, cutoff 2 sqrt(N)", paste("threshold of", toupper(peak$model), peak$network),
      published[i], estimate, paste0("N = 1e6, 1 network", if (sis) ", scatter from 40"), se
    )
  })
}

annealed_rows <- function() {
  rows <- annealed[annealed$cutoff == "structural", ]
  bind_over(split(rows, ~ model + gamma, drop = TRUE), function(case) {
    gamma <- case$gamma[1]
    setting <- paste0("Annealed, gamma = ", gamma, ", ", toupper(case$model[1]))
    ratio <- (case$ipr / case$eq_23)[case$n_nodes == 1e6]
    fit <- fit_scaling(ipr ~ n_nodes, case[case$n_nodes >= 1e4, ])
    published <- if (gamma < 3) "-0.35" else "-0.40"
    rbind(
      silva_row(setting, "IPR over Eq. 23", "1.00", ratio, "N = 1e6, 3 networks"),
      fitted_row("Silva", setting, "exponent of the IPR, Eq. 24", published, fit, "N = 1e4 to 1e6")
    )
  })
}

fraction_rows <- function() {
  row <- function(quantity, column, equation, degree) {
    rows <- fractions[fractions$degree == degree, ]
    silva_row(
      "Annealed, gamma = 2.3, SIS", paste(quantity, "up to degree", degree),
      sprintf("%.3f", rows[1, equation]), rows[[column]], "N = 1e5, 6 networks"
    )
  }
  rbind(
    bind_over(c(10, 100), \(degree) row("share of rho (Eq. 29)", "zeta_rho", "eq_29", degree)),
    bind_over(c(100, 400), \(degree) row("share of IPR (Eq. 30)", "zeta_ipr", "eq_30", degree))
  )
}

set.seed(1)
published <- rbind(star_rows(), shell_rows(), threshold_rows(), annealed_rows(), fraction_rows())
write_table(published, "silva-published")
# nolint end
