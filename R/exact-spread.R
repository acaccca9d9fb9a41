#' Exact means of an outbreak
#'
#' Solves the Markov chain of an epidemic for the means over all outbreaks from a given start. An
#' outbreak ends when no one is infected.
#'
#' The time that an outbreak spends in each state is, but for a factor, the stationary law of a
#' process that starts afresh whenever it ends. That law is found as in [exact_qs()], so very long
#' lifetimes keep their precision. SIR never returns to a state, and needs no iteration.
#'
#' @inheritSection exact_qs Networks and limits
#' @inheritParams exact_qs
#' @param initial Who is infected at the start, with everyone else susceptible: `"hub"` (the node
#'   of largest degree), `"random"` (one node, averaged over all), `"all"`, or a vector of labels.
#'   Write `I("hub")` for a node that has one of those words as its label.
#' @return A tibble with a row for each `lambda`:
#' * `n_nodes`, `lambda`, `model`, `mu`, `waning`: the parameters.
#' * `lifetime`: the mean duration, which is `Inf` past the range of a double; `log_lifetime`, its
#'   natural logarithm, still holds it.
#' * `n_mean`: the mean integral of the number infected, over the mean duration. To compare it with
#'   simulated runs, weight each run by its lifetime.
#' * `infections`: the mean number of infections, the initial ones included.
#' * For SIR, `reached`: a tibble for each row, with `node`, `degree`, the probability `p` that the
#'   node is ever infected, and `p_se`, which is 0.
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
exact_spread <- function(net, lambda, model = "sis", initial = "hub") {
  net <- check_net(net, stored_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  contacts <- exact_contacts(net, model)
  initial <- check_initial(initial, net, model)
  starts <- chain_starts(contacts, initial)
  check_exact_rates(contacts, lambda, model)
  check_memory(8 * net$n_nodes * length(lambda), "The result")

  call <- environment()
  laws <- solve_each_lambda(lambda, function(lambda) {
    outbreak_law(exact_chain(contacts, lambda, model), starts, call)
  })

  # Each infection ends in one recovery, so their mean number is mu * n_mean * lifetime.
  converged <- check_exact_converged(laws, lambda)
  log_p1 <- ifelse(converged, vapply(laws, log_one_infected, 0), NA_real_)
  n_mean <- ifelse(converged, vapply(laws, mean_infected, 0), NA_real_)
  log_lifetime <- -log_p1 - log(model$mu)
  spread_result(net, lambda, model, "exact", c(
    list(
      lifetime = exp(log_lifetime), log_lifetime = log_lifetime, n_mean = n_mean,
      infections = n_mean * exp(-log_p1)
    ),
    if (model$name == "sir") list(reached = lapply(laws, exact_reached, net))
  ))
}

# Under SIR a node recovers at most once, so its mean number of recoveries is a probability.
exact_reached <- function(law, net) {
  p <- pmin(law$activity * exp(-log_one_infected(law)), 1)
  tibble::tibble(node = node_labels(net), degree = node_degrees(net), p = p, p_se = 0)
}
