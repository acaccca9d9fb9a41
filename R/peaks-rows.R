# From the fits of a search to the rows of `susceptibility_peaks()`.

peak_estimates <- c("lambda", "chi", "rho", "n_mean", "lifespan")

# With no fits, this is the empty table.
peaks_result <- function(net, model, method, fits = list(), curve = NULL, extended = NA) {
  field <- function(get, type = 0) vapply(fits, get, type)
  each <- function(value) rep(value, length(fits))
  columns <- list(
    n_nodes = each(net$n_nodes), model = each(model$name), method = each(method),
    peak = seq_along(fits)
  )
  for (name in peak_estimates) {
    columns[[name]] <- field(\(fit) fit$estimate[[name]])
    columns[[paste0(name, "_se")]] <- field(\(fit) fit$se[[name]])
  }
  columns$events <- field(\(fit) fit$events)
  verdict <- field(\(fit) fit$verdict, "")
  columns$converged <- verdict == "converged"
  columns$curve <- lapply(fits, function(fit) {
    curve$fitted <- NA_real_
    runs <- rbind(curve, fit$runs)
    shown <- c(seq_len(match("role", names(runs)) - 1), ncol(runs))
    new_result(as.list(runs[order(runs$lambda), shown]), "qs")
  })
  involved <- field(\(fit) nodes_involved(fit$evidence, net$n_nodes))
  columns[c("verdict", "extent", "n_involved")] <- list(
    verdict, c("network-wide", "local")[1 + (involved < peak_rules$local * extended)], involved
  )
  columns$parameters <- each(model$parameters)
  new_result(with_linear_size(columns, net), "peaks")
}

# The core's `Participation`, over these runs.
nodes_involved <- function(runs, n_nodes) {
  sums <- colSums(runs[c("squared_sum", "sum_of_squares")], na.rm = TRUE)
  if (sums[[1]] > 0) signif(clamp(sums[[1]] / max(sums[[2]], 0), c(1, n_nodes)), 2) else NA_real_
}
