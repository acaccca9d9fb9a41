# Figures 1a, 2 and 3 of Ferreira, da Costa, Dorogovtsev and Mendes, Phys. Rev. E 94, 062305 (2016):
# SIS on random 6-regular graphs of up to 1e9 nodes, with one hub, and the threshold without it.
#   Rscript ferreira.R [output folder] [effort]
# It takes about 45 minutes on one thread, and `effort` multiplies the length of every run. Tables
# that the folder has already are kept, and the figures are drawn from the tables, into figures/.
source(system.file("reproduce", "common.R", package = "metastable"))
library(ggplot2)
options(metastable.checkpoint_seconds = 5)

effort <- as.double(c(commandArgs(trailingOnly = TRUE)[-1], 1)[1])
work <- file.path(output_folder, "checkpoints", paste0("ferreira-", effort))

# The simulations ----

# Calls `simulate(net, checkpoint)` once, and keeps its result for all tables that need it.
task <- function(name, n, hub, simulate) {
  name <- paste(name, n, hub, sep = "_")
  file <- file.path(work, paste0(name, ".rds"))
  if (!file.exists(file)) {
    dir.create(work, showWarnings = FALSE, recursive = TRUE)
    set.seed(sum(utf8ToInt(name) * seq_len(nchar(name))^2))
    result <- simulate(net_regular(n, 6, hub, implicit = TRUE), file.path(work, name))
    saveRDS(result, paste0(file, ".part"))
    file.rename(paste0(file, ".part"), file)
  }
  readRDS(file)
}

# nolint start: object_usage_linter. It cannot see the functions of common.R.
spreading <- function(hub) {
  cases <- expand.grid(
    lambda = c(0.05, 0.1, 0.13, 0.15, 0.17, 0.18, 0.191, 0.196), n = c(1e4, 1e5, 1e6, 1e7, 1e9)
  )
  bind_over(split(cases, seq_len(nrow(cases))), function(case) {
    task(paste0("spread", case$lambda), case$n, hub, function(net, checkpoint) {
      runs <- effort * if (case$n > 1e4) 1e4 else 1e3
      cbind(hub, summary(simulate_spread(net, case$lambda, runs = runs, max_events = 1e9)))
    })
  })
}
# nolint end

# A hub of degree 6 is none. The hub of 100 has two more rates, on either side of its crossover.
curve <- function(hub) {
  task("curve", 1e9, hub, function(net, checkpoint) {
    lambda <- c(0.05, 0.1, 0.125, 0.14, 0.15, 0.16, 0.17, 0.18, 0.185, 0.191, 0.195, 0.198)
    lambda <- sort(c(lambda, if (hub == 100) c(0.188, 0.193)))
    simulate_qs(net, lambda, max_events = effort * 2e9, checkpoint = checkpoint)
  })
}

# The paper does not give the lambda of its Fig. 3c. This is that of its Fig. 1b, for the same hub.
near_crossover <- function(n, hub) {
  task("crossover", n, hub, function(net, checkpoint) {
    time <- effort * if (hub == 6) 3e6 else 4e6
    simulate_qs(net, 0.191, t_relax = time / 8, t_average = time, checkpoint = checkpoint)
  })
}

# Each hub over three sizes. `length` is in lifespans of the bulk, over all replicas. It grows with
# the size, as the hub's share gets smaller.
ladder_sizes <- data.frame(
  hub = rep(c(70, 100, 150), each = 3), n = 10^c(5:7, 4:6, 7:9),
  length = c(6e5, 2e6, 4e6, 6e4, 1.2e5, 2e5, 1e4, 3e4, 6e4)
)

# The rates for the hub of 70 span the place where its curve joins that of no hub. Runs at which the
# hub keeps a large share of 1e7 nodes are the noisiest, so they are longer by the factor `stretch`.
ladder_rates <- data.frame(
  hub = c(70, 70, 70, 70, 100, 150), lambda = c(0.16, 0.165, 0.17, 0.175, 0.191, 0.2005),
  stretch = c(3, 3, 1, 1, 1, 1)
)

# The fourth row is the reference, with no hub. It runs as long as the middle size.
ladder <- function(hub, lambda, stretch) {
  steps <- ladder_sizes[ladder_sizes$hub == hub, ][c(1:3, 2), ]
  steps[4, c("hub", "n")] <- c(6, 1e9)
  lifespan <- 0.23 / (0.2026 - lambda)
  do.call(rbind, lapply(split(steps, 1:4), function(step) {
    task(paste0("ladder", lambda), step$n, step$hub, function(net, checkpoint) {
      time <- effort * stretch * step$length * lifespan / 8
      simulate_qs(net, lambda, t_relax = time / 8, t_average = time, checkpoint = checkpoint)
    })
  }))
}

# The tables ----

with_errors <- function(...) c(rbind(c(...), paste0(c(...), "_se")))
qs_columns <- c(
  "k_max", "n_nodes", "lambda", with_errors("n_mean", "lifespan"), "events", "converged", "verdict"
)
fit_columns <- c(with_errors("h1", "h_sum"), "misfit", "p_value", "determined", "converged")
with_hub <- function(sizes) bind_over(sizes, \(n) near_crossover(n, 100))
decomposed <- function(sizes) hub_decomposition(with_hub(sizes), near_crossover(1e9, 6))

runs <- result_table("ferreira-runs", function(checkpoint) {
  rbind(with_hub(10^(6:9)), near_crossover(1e9, 6))[qs_columns]
})

# The paper's three sizes, and two other sets.
h1 <- result_table("ferreira-h1", function(checkpoint) {
  bind_over(list(10^(7:9), 10^(6:9), 10^(6:8)), function(sizes) {
    data.frame(from = min(sizes), to = max(sizes), decomposed(sizes)[1, fit_columns])
  })
})

ladders <- function() do.call(Map, c(ladder, ladder_rates))
ladder_runs <- result_table("ferreira-ladder-runs", function(checkpoint) {
  do.call(rbind, ladders())[qs_columns]
})

# Near the crossover the fit depends on the sizes, so each pair of neighbours is fitted by itself.
ladder_fits <- result_table("ferreira-ladder-fits", function(checkpoint) {
  bind_over(ladders(), \(steps) bind_over(list(1:2, 2:3), function(pair) {
    fit <- hub_decomposition(steps[pair, ], reference = steps[4, ])
    sizes <- list(from = fit$n_nodes[1], to = fit$n_nodes[2])
    data.frame(fit[1, c("k_max", "lambda")], sizes, fit[1, fit_columns])
  }))
})

parts <- result_table("ferreira-distributions", function(checkpoint) {
  lines <- qs_distribution(decomposed(10^(6:9)))
  shown <- !duplicated(paste(lines$n_nodes, floor(30 * log10(lines$n)))) & lines$p > lines$p_se
  lines[shown, c("n_nodes", "n", with_errors("p", "p_bulk", "h"))]
})

curves <- result_table("ferreira-curves", \(checkpoint) bind_over(c(6, 70, 100), curve)[qs_columns])

outbreaks <- result_table("ferreira-spreading", function(checkpoint) {
  columns <- c("hub", "n_nodes", "lambda", "runs", "censored", with_errors("lifetime", "n_mean"))
  bind_over(c(70, 100), spreading)[columns]
})

peaks <- result_table("ferreira-peaks", function(checkpoint) {
  study <- scaling_study(\(n) net_regular(n, 6),
    sizes = 1000 * 2^(0:5), samples = 2, peak = "first", range = \(n) 0.2 + c(-0.6, 1.8) / sqrt(n),
    chi_precision = 0.02 / sqrt(effort), checkpoint = checkpoint
  )
  study[c("n_nodes", "sample", with_errors("lambda", "chi", "rho"), "events", "converged")]
})

# The published values ----

# nolint start: object_usage_linter. It cannot see the functions of common.R.
peak_row <- function(quantity, published, term, formula, ...) {
  fit <- fit_scaling(formula, peaks, ...)
  fitted_row("Ferreira", "Degree 6, no hub", quantity, published, fit, "N = 1e3 to 3.2e4", term)
}
# nolint end

# The mean-field exponents are exact, so they are written with digits that allow for no rounding.
regular_rows <- rbind(
  peak_row("threshold", "0.2026", "limit", lambda ~ n_nodes, "shifted"),
  peak_row(
    "threshold, with the shift held to N^-0.5", "0.2026", "limit", lambda ~ n_nodes, "shifted",
    fixed = c(exponent = -0.5)
  ),
  peak_row("exponent of chi at the peak", "0.500", "exponent", chi ~ n_nodes),
  peak_row("exponent of rho at the peak", "-0.500", "exponent", rho ~ n_nodes)
)
regular_rows$published[1:2] <- "0.2026(1)"

# nolint start: object_usage_linter. It cannot see the functions of common.R.
collapse_row <- function(fit, setting, published) {
  row <- measured_row(
    "Ferreira", setting, "H_1, in millions", published, fit$h1 / 1e6,
    sprintf("N = 1e%g to 1e%g", log10(fit$from), log10(fit$to)), fit$h1_se / 1e6
  )
  row$low <- max(row$low, 0)
  row$verdict <- if (fit$determined) paste0(row$verdict, ", at smaller sizes") else "not determined"
  if (fit$p_value < 0.01) row$verdict <- "the sizes do not collapse"
  if (!fit$converged) row$verdict <- paste0(row$verdict, "; not converged")
  row
}

# The paper's rule is sum(H) = 1e7. By its Eq. 1, the hub then adds 11/20 as many infected nodes at
# N = 1e7 as at 1e6, and H_1 = 1e7 (2 p_1 - p_1k) at N = 1e7. The interval takes in H_1 at all rates
# between the nearest two that lie clearly to either side.
crossover_row <- function(hub, published) {
  rates <- ladder_rates$lambda[ladder_rates$hub == hub]
  at <- \(n) ladder_runs[ladder_runs$lambda %in% rates & ladder_runs$n_nodes == n, ]
  small <- at(1e6)
  large <- at(1e7)
  bulk <- at(1e9)
  gap <- large$n_mean - 0.55 * small$n_mean - 0.45 * bulk$n_mean
  gap_se <- sqrt(large$n_mean_se^2 + (0.55 * small$n_mean_se)^2 + (0.45 * bulk$n_mean_se)^2)
  below <- which(gap > 2 * gap_se)
  above <- which(gap < -2 * gap_se)
  if (length(below) == 0 || length(above) == 0) {
    return(published_row(
      "Ferreira", paste("Degree 6, hub", hub), "H_1, in millions", published, NA, "N = 1e6 to 1e7",
      "crossover not found"
    ))
  }
  inside <- max(below):min(above)
  lambda <- stats::approx(gap[inside], rates[inside], 0)$y

  millions <- 10 * (2 / large$lifespan - 1 / bulk$lifespan)
  se <- 10 * sqrt(4 * large$lifespan_se^2 / large$lifespan^4 + bulk$lifespan_se^2 / bulk$lifespan^4)
  estimate <- stats::approx(rates, millions, lambda)$y
  ends <- range((millions - 1.96 * se)[inside], (millions + 1.96 * se)[inside])
  setting <- sprintf(
    "Degree 6, hub %g, lambda = %.3f (%.3f to %.3f), where sum(H) = 1e7",
    hub, lambda, rates[min(inside)], rates[max(inside)]
  )
  published_row("Ferreira", setting, "H_1, in millions", published, estimate, "N = 1e6 to 1e7",
    verdict_on(published, estimate, ends[1], ends[2]),
    low = ends[1], high = ends[2]
  )
}

# A hub does not shorten the lifespan, so H_1 <= sum(H) / the lifespan with no hub.
bound_row <- function(setting, lambda, published) {
  bulk <- ladder_runs[ladder_runs$lambda == lambda & ladder_runs$k_max == 6, ]
  needed <- as.double(published) * bulk$lifespan
  published_row("Ferreira", setting, "H_1, in millions, if sum(H) = 1e7", published, NA,
    "N = 1e9, no hub", sprintf("a bound; the published value needs sum(H) > %.0f million", needed),
    low = 0, high = 10 / (bulk$lifespan - 1.96 * bulk$lifespan_se)
  )
}
# nolint end

hub_100 <- "Degree 6, hub 100, lambda = 0.191 (the paper omits its own)"
hub_150 <- "Degree 6, hub 150, lambda = 0.2005"
published <- rbind(
  regular_rows,
  crossover_row(70, "1.2"),
  bind_over(split(h1, seq_len(nrow(h1))), \(fit) collapse_row(fit, hub_100, "1.4")),
  bound_row(hub_100, 0.191, "1.4"),
  collapse_row(subset(ladder_fits, k_max == 150 & from == 1e8), hub_150, "2.7"),
  bound_row(hub_150, 0.2005, "2.7")
)
write_table(published, "ferreira-published")
print(published[-(1:2)], digits = 4, row.names = FALSE)
remove_folder(work)

# The figures ----

dashed <- function(data, x, y, ...) {
  geom_line(aes(.data[[x]], .data[[y]], ...), data, colour = "black", linetype = "dashed")
}

# nolint start: object_usage_linter. It cannot see the functions of common.R.
save_figure <- function(plot, name, caption, width = 6) {
  file <- file.path(output_folder, "figures", paste0("ferreira-", name, ".png"))
  dir.create(dirname(file), showWarnings = FALSE)
  ggsave(file, plot + labs(caption = caption), width = width, height = 4, dpi = 150)
}

stars <- function(solve) {
  bind_over(c(70, 100), \(hub) cbind(hub, solve(net_star(hub), seq(0.05, 0.2, by = 0.005))))
}
# nolint end

plot <- plot_estimates(outbreaks, "lifetime", log = "y") +
  dashed(stars(exact_spread), "lambda", "lifetime") +
  facet_wrap("hub", labeller = label_both)
save_figure(plot, "1a", "Dashed: the star", width = 9)

save_figure(plot_estimates(curves, "n_mean", log = "y"), "2a", "Hollow: not converged")
plot <- plot_estimates(curves, "lifespan", log = "y") +
  dashed(stars(exact_qs), "lambda", "lifespan", group = .data$hub)
save_figure(plot, "2b", "Hollow: not converged. Dashed: the stars")

plot <- plot_estimates(parts, "p", "n", log = "xy", joined = FALSE) +
  dashed(subset(parts, p_bulk > p_bulk_se), "n", "p_bulk")
save_figure(plot, "3c", "Dashed: no hub")
star <- qs_distribution(exact_qs(net_star(100), 0.191))
star$h <- star$p * h1$h_sum[h1$from == 1e6 & h1$to == 1e9]
plot <- plot_estimates(subset(parts, h > h_se), "h", "n", log = "xy", joined = FALSE) +
  dashed(subset(star, h > 1), "n", "h") +
  labs(y = quote(italic(H[n])))
save_figure(plot, "3d", "Values above their error. Dashed: the star")
