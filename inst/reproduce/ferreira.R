# Figures 1a, 2 and 3 of Ferreira, da Costa, Dorogovtsev and Mendes, Phys. Rev. E 94, 062305 (2016):
# SIS on random 6-regular graphs of up to 1e9 nodes, with one hub, and the threshold without it.
#   Rscript ferreira.R [output folder] [effort]
# It takes about 25 minutes on one thread, and `effort` multiplies the length of every run. Tables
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

# A hub of degree 6 is none. Rows that have not converged may lean to the hub, at which their
# histories were seeded.
curve <- function(hub) {
  task("curve", 1e9, hub, function(net, checkpoint) {
    lambda <- c(0.05, 0.1, 0.125, 0.14, 0.15, 0.16, 0.17, 0.18, 0.185, 0.191, 0.195, 0.198)
    simulate_qs(net, lambda, replicas = 4, max_events = effort * 1.5e8, checkpoint = checkpoint)
  })
}

# The paper does not give the lambda of its Fig. 3c. This is that of its Fig. 1b, for the same hub.
# The share of time on the hub settles only over many turnovers of the history, so the history is
# short: 1e4 lifespans, which turn over some hundred times. The paper's spans 1e6, and turns over a
# thousand times before averaging starts.
near_crossover <- function(n, hub) {
  task("crossover", n, hub, function(net, checkpoint) {
    times <- effort * if (hub == 6) c(1e6, 7e6) else if (n < 1e9) c(8e6, 1.2e7) else c(4e6, 4e6)
    simulate_qs(net, 0.191,
      replicas = 4, t_relax = times[1], t_average = times[2],
      history_size = 2e4, save_interval = 10 * sqrt(effort), checkpoint = checkpoint
    )
  })
}

# The tables ----

with_errors <- function(...) c(rbind(c(...), paste0(c(...), "_se")))
qs_columns <- c(
  "k_max", "n_nodes", "lambda", with_errors("n_mean", "lifespan"), "events", "converged"
)
with_hub <- function(sizes) bind_over(sizes, \(n) near_crossover(n, 100))
decomposed <- function(sizes) hub_decomposition(with_hub(sizes), near_crossover(1e9, 6))

runs <- result_table("ferreira-runs", function(checkpoint) {
  rbind(with_hub(10^(6:9)), near_crossover(1e9, 6))[qs_columns]
})

# The paper's three sizes, and two other sets. At 1e9 the hub's share is below 1%, which so short a
# history can lose in all replicas, and they then agree. A hub cannot shorten the lifespan, so
# H_1 <= sum(H) / lifespan: at this lambda, the paper's 1.4e6 would need sum(H) of 2.7e7 or more.
h1 <- result_table("ferreira-h1", function(checkpoint) {
  columns <- c(with_errors("h1", "h_sum"), "misfit", "p_value", "determined", "converged")
  bind_over(list(10^(7:9), 10^(6:9), 10^(6:8)), function(sizes) {
    data.frame(from = min(sizes), to = max(sizes), decomposed(sizes)[1, columns])
  })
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
  fit <- tidy(fit_scaling(formula, peaks, ...))
  fit <- fit[fit$term == term, ]
  published_row("Ferreira", "Degree 6, no hub", quantity, published, fit$estimate,
    "N = 1e3 to 3.2e4", verdict_on(published, fit$estimate, fit$conf.low, fit$conf.high),
    low = fit$conf.low, high = fit$conf.high
  )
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

hub_rows <- bind_over(split(h1, seq_len(nrow(h1))), function(fit) {
  row <- measured_row(
    "Ferreira", "Degree 6, hub 100, lambda = 0.191 (the paper omits its own)", "H_1, in millions",
    "1.4", fit$h1 / 1e6, sprintf("N = 1e%g to 1e%g", log10(fit$from), log10(fit$to)),
    fit$h1_se / 1e6
  )
  if (!fit$determined) row$verdict <- "not determined"
  if (!fit$converged) row$verdict <- paste0(row$verdict, "; not converged")
  row
})

unmeasured_rows <- published_row(
  "Ferreira", c("Degree 6, hub 70 (the paper omits lambda)", "Degree 6, hub 150, lambda = 0.2005"),
  "H_1, in millions", c("1.2", "2.7"), NA, "none", "not measured"
)

published <- rbind(regular_rows, hub_rows, unmeasured_rows)
write_table(published, "ferreira-published")
print(published[-(1:2)], digits = 4, row.names = FALSE)
unlink(work, recursive = TRUE)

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
