# Figures 1a, 2 and 3 of Ferreira, da Costa, Dorogovtsev and Mendes, Phys. Rev. E 94, 062305 (2016):
# SIS on random 6-regular graphs of up to 1e9 nodes, with one hub.
#   Rscript ferreira.R [output folder] [effort]
# It takes about 20 minutes on one thread, and `effort` multiplies the length of every run. Tables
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

# A hub of degree 6 is none. The weaker hub can be lost from a young history, so its relaxation is
# set. Rows that have not converged lean to the hub, whose start they have not yet forgotten.
curve <- function(hub) {
  task("curve", 1e9, hub, function(net, checkpoint) {
    lambda <- c(0.05, 0.1, 0.125, 0.14, 0.15, 0.16, 0.17, 0.18, 0.185, 0.191, 0.195, 0.198)
    simulate_qs(net, lambda,
      replicas = 4, t_relax = if (hub == 70) effort * 2e5, max_events = effort * 4e7,
      checkpoint = checkpoint
    )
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

published <- bind_over(split(h1, seq_len(nrow(h1))), function(fit) {
  row <- measured_row(
    "Ferreira", "Degree 6, hub 100, lambda = 0.191 (the paper omits its own)", "H_1, in millions",
    "1.4", fit$h1 / 1e6, sprintf("N = 1e%g to 1e%g", log10(fit$from), log10(fit$to)),
    fit$h1_se / 1e6
  )
  if (!fit$determined) row$verdict <- "not determined"
  if (!fit$converged) row$verdict <- paste0(row$verdict, "; not converged")
  row
})
write_table(published, "ferreira-published")
print(published[-(1:2)], digits = 3, row.names = FALSE)
unlink(work, recursive = TRUE)

# The figures ----

# Points with error bars on a logarithmic axis, hollow where `filled` is FALSE.
figure <- function(data, x, y, colour, filled = TRUE) {
  data <- data.frame(
    data,
    x = data[[x]], y = data[[y]], se = data[[paste0(y, "_se")]], colour = factor(data[[colour]]),
    shape = ifelse(filled, 16, 1)
  )
  ggplot(data[which(data$y > 0), ], aes(.data$x, .data$y, colour = .data$colour)) +
    geom_linerange(aes(ymin = pmax(.data$y - .data$se, .data$y / 3), ymax = .data$y + .data$se)) +
    geom_point(aes(shape = .data$shape)) +
    scale_shape_identity() +
    scale_y_log10() +
    scale_colour_manual(values = unname(grDevices::palette.colors()[c(6, 7, 4, 8, 2)])) +
    theme_bw()
}

dashed <- function(data, x, y, ...) {
  geom_line(aes(.data[[x]], .data[[y]], ...), data, colour = "black", linetype = "dashed")
}

# nolint start: object_usage_linter. It cannot see the functions of common.R.
save_figure <- function(plot, name, width = 6) {
  file <- file.path(output_folder, "figures", paste0("ferreira-", name, ".png"))
  dir.create(dirname(file), showWarnings = FALSE)
  ggsave(file, plot, width = width, height = 4, dpi = 150)
}

stars <- function(solve, column) {
  bind_over(c(70, 100), function(hub) {
    data.frame(hub, solve(net_star(hub), seq(0.05, 0.2, by = 0.005))[c("lambda", column)])
  })
}
# nolint end

along_lambda <- function(y, title, caption) {
  figure(curves, "lambda", y, "k_max", curves$converged) +
    geom_line(alpha = 0.4) +
    labs(x = quote(lambda), y = title, colour = "hub", caption = caption)
}

along_n <- function(y, title, caption, ...) {
  figure(parts, "n", y, "n_nodes", ...) +
    scale_x_log10() +
    labs(x = "n", y = title, colour = "N", caption = caption)
}

plot <- figure(outbreaks, "lambda", "lifetime", "n_nodes") +
  geom_line() +
  dashed(stars(exact_spread, "lifetime"), "lambda", "lifetime") +
  facet_wrap("hub", labeller = label_both) +
  labs(x = quote(lambda), y = "lifetime from the hub", colour = "N", caption = "Dashed: the star")
save_figure(plot, "1a", width = 9)

save_figure(along_lambda("n_mean", "mean number infected", "Hollow: not converged"), "2a")
plot <- along_lambda("lifespan", "lifespan", "Hollow: not converged. Dashed: the stars") +
  dashed(stars(exact_qs, "lifespan"), "lambda", "lifespan", group = .data$hub)
save_figure(plot, "2b")

bulk <- parts[parts$p_bulk > parts$p_bulk_se, ]
save_figure(along_n("p", quote(p[n]), "Dashed: no hub") + dashed(bulk, "n", "p_bulk"), "3c")
star <- qs_distribution(exact_qs(net_star(100), 0.191))
star$h <- star$p * h1$h_sum[h1$from == 1e6 & h1$to == 1e9]
plot <- along_n("h", quote(H[n]), "Hollow: below its error. Dashed: star", parts$h > parts$h_se) +
  dashed(star[which(star$h > 1), ], "n", "h")
save_figure(plot, "3d")
