# Long-run laws of exact chains. A law is a list of
#   log_p            the logarithm of the probability of 0, 1, ..., N infected
#   activity         for each cell, the probability that a given node of it is infected
#   in_stage         for each stage, the mean number of nodes in it
#   log_absorption   the logarithm of the rate at which the last infection ends
#   infections       for an outbreak: how often a given node of each cell is infected
#   converged, strains_tie

# A law for each lambda. `method` is a QS method, or "start" for the time that an outbreak spends.
# Its `activity` holds only if asked for `by_node`.
exact_laws <- function(chain, lambda, method, by_node = FALSE, call = caller_env()) {
  force(call)
  solve_each_lambda(chain, lambda, function(at) {
    if (!is.null(at$durations)) {
      return(temporal_law(at, method, call))
    }
    call_core(core_exact_law(at, method, by_node), call)
  })
}

mean_infected <- function(law) sum((seq_along(law$log_p) - 1) * exp(law$log_p))

# Counted from the mode, as the rounding of the mean would swamp a tiny variance.
variance_infected <- function(law) {
  p <- exp(law$log_p)
  offset <- seq_along(p) - which.max(p)
  sum((offset - sum(offset * p))^2 * p)
}

log_duration <- function(law) -law$log_absorption

# Returns whether each law converged, with one warning for each reason that some did not.
check_exact_converged <- function(laws, lambda) {
  solved <- vapply(laws, `[[`, NA, "converged")
  tied <- solved & vapply(laws, `[[`, NA, "strains_tie")
  if (!all(solved)) {
    caution(c(
      "The exact solution did not converge at lambda = {signif(lambda[!solved], 6)}.",
      i = "This can happen with clusters that are barely linked, or with rates of extreme sizes."
    ), "unconverged")
  }
  if (any(tied)) {
    caution(c(
      "There is no single quasistationary state at lambda = {signif(lambda[tied], 6)}.",
      x = "Infections that never turn into each other last equally long, so the start decides.",
      i = "The result is the limit from the all-infected start."
    ), "unconverged")
  }
  solved & !tied
}

# Adds a standard error of zero for each column.
with_zero_errors <- function(columns) {
  c(columns, rlang::rep_named(paste0(names(columns), "_se"), list(0)))
}
