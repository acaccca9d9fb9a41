#' Exact means of an outbreak
#'
#' Solves the Markov chain of an epidemic for the means over all outbreaks from a given start. An
#' outbreak ends when no one is infected.
#'
#' The means come from the stationary law of a process that starts afresh whenever it ends. That law
#' is found as in [exact_qs()], so very long lifetimes keep their precision. SIR never returns to a
#' configuration, and needs no iteration.
#'
#' If an outbreak may never end, as in SI, `lifetime` is `Inf`, and `n_mean` is the long-run mean
#' over the outbreaks that do not end. `infections` is `Inf` only if nodes go on being infected for
#' ever.
#'
#' [exact_qs()] lists the networks and sizes that can be solved.
#'
#' @inheritParams exact_qs
#' @param initial Who is infected at the start, as in [simulate_spread()]. Where nodes are drawn at
#'   random, the results are averaged over all possible draws.
#' @param ... Must be empty.
#' @return A tibble with a row for each `lambda`:
#' * `n_nodes`, `lambda`, `model`, `mu`, `waning`, `parameters`: what was solved.
#' * `lifetime`: the mean duration, which is `Inf` past the range of a double; `log_lifetime`, its
#'   natural logarithm, still holds it.
#' * `n_mean`: the mean integral of the number infected, over the mean duration. To compare it with
#'   simulated runs, weight each run by its lifetime.
#' * `infections`: the mean number of times that a node becomes infected, summed over the nodes. The
#'   initial ones count.
#' * If no node can be infected twice, as in SIR, `reached`: a tibble for each row, with `node`,
#'   `degree`, the probability `p` that the node is ever infected, and `p_se`, which is 0.
#'
#' `source` is `"exact"`, `censored` is `FALSE`, and `run` and `n_peak` are `NA`. Where the solver
#' does not reach its tolerance, the means are `NA` and there is a warning.
#' @family exact solutions
#' @examples
#' exact_spread(net_star(100), lambda = c(0.05, 0.1, 0.2))
#'
#' kite <- igraph::make_graph("Krackhardt kite")
#' exact_spread(kite, lambda = 1, model = "sir", initial = 10)$reached[[1]]
#' @export
exact_spread <- function(net, lambda, model = "sis", initial = "hub", ...) {
  check_no_dots(...)
  net <- check_net(net, stored_or_temporal_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  initial <- check_initial(initial, net, model)
  chain <- exact_chain(net, model, initial)
  check_exact_rates(chain, lambda)
  check_memory(8 * net$n_nodes * length(lambda), "The result")

  laws <- exact_laws(chain, lambda, "start")

  converged <- check_exact_converged(laws, lambda)
  each <- function(mean) ifelse(converged, vapply(laws, mean, 0), NA_real_)
  rows <- spread_result(net, lambda, model, "exact", c(
    list(
      lifetime = exp(each(log_duration)), log_lifetime = each(log_duration),
      n_mean = each(mean_infected), infections = each(\(law) sum(law$infections * chain$sizes))
    ),
    if (infects_once(model)) list(reached = lapply(laws, exact_reached, net, chain))
  ))
  with_start_columns(rows, initial, net, model)
}

# A node is infected at most once, so its mean number of infections is a probability.
exact_reached <- function(law, net, chain) {
  p <- if (law$converged) pmin(law$infections[chain$cell], 1) else NA_real_
  tibble::tibble(node = node_labels(net), degree = node_degrees(net), p = p, p_se = 0)
}
