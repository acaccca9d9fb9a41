#' Exact quasistationary states
#'
#' Solves the Markov chain of an epidemic for the state that a quasistationary (QS) simulation
#' samples. The rows have the columns of simulated ones, so the two bind and plot together.
#'
#' | `method` | When the last infection ends |
#' |---|---|
#' | `"sqs"` | The true QS law: the long-run law given that the epidemic survives. |
#' | `"rbc"` | The configuration just before returns at once. |
#' | `"hub"` | The node of largest degree is infected at once. The others stay as they are. |
#' | `"self"` | Nothing: susceptible nodes are always infected at the rate `self_activation`. |
#'
#' Under `"self"` all averages include the time with no one infected. The simulators' `"rat"`
#' depends on a run's past, and has no chain to solve.
#'
#' @section Where the start matters:
#' The result is always the limit from a start with every node infected. The start matters only if
#' the epidemic can take a step that it can never undo, as when a component or a strain dies out.
#' Under `"sqs"`, what remains is whatever lasts longest, with all that it gives rise to:
#' * Of several components, the longest-lived. Identical ones share equally.
#' * On a directed network, the longest-lived strong component and all that it can infect. With no
#'   cycle and equal rates, that is a single node at the end of a longest path.
#' * Of several strains, the longest-lived and those that it mutates to. If two that never turn into
#'   each other last equally long, `converged` is `FALSE`, with a warning.
#' * An infected state that infects no one, if one node stays in it longer than the epidemic lasts.
#'
#' Under `"rbc"` each component counts by its chance of being the last to die out. It is refused if
#' an edge lies on no cycle, since it would trap the activity downstream. `"self"` is refused if the
#' nodes leave the susceptible state for good.
#'
#' @section Networks and limits:
#' A model with \eqn{k} states on \eqn{N} nodes has \eqn{k^N} configurations, and the limit is
#' 4,194,304. Each stage counts as a state, and a state that cannot occur does not.
#'
#' | States of the model | 2 (SIS) | 3 (SIRS) | 4 (SEIRS) | 5 | 6 | 7 or 8 |
#' |---|---|---|---|---|---|---|
#' | Most nodes | 22 | 13 | 11 | 9 | 8 | 7 |
#'
#' The time taken grows with the number of configurations, to a minute or so for each `lambda` at
#' the limit. Every rate must be 0 or lie from 1e-100 to 1e100.
#'
#' SIS and the contact process may have 2,000,000 nodes on a star or a complete graph with equal
#' weights, or on an annealed network with equal degrees but for one hub. These shapes are
#' recognised whatever the labels, and the models whatever their name. Only the hub may then have
#' rates of its own, and no susceptibility or infectivity may be 0.
#'
#' On a [net_temporal()] the limits are 1,024 configurations (10 nodes for SIS, 5 for SEIRS), 10,000
#' changes of the contacts in a period, and a billion periods. Outbreaks begin at the start of the
#' period. The QS law is periodic, and the result is its average over the period. `lifespan` is
#' `-period / log(p)`, where `p` is the probability of surviving one period.
#'
#' In an annealed network node \eqn{i} infects another node \eqn{j} at the rate
#' \eqn{\lambda k_i k_j / \sum k}, or \eqn{\lambda k_j / \sum k} in the contact process. With all
#' degrees equal to \eqn{k} it is a complete graph with weights \eqn{k / N}, and stores no edges:
#' for a complete graph too large to hold, use `net_annealed(net_regular(N, k))`.
#'
#' @section Method:
#' Stars and complete graphs reduce to the state of the hub and the number of other infected nodes
#' (Ferreira et al. 2016, Eq. 4). That chain is solved by elimination without subtraction
#' (Grassmann-Taksar-Heyman), in numbers of extended range, so a lifespan of 1e5000 is as precise
#' as one of 10. The QS law comes from inverse iteration on it.
#'
#' Other networks use the full generator, which is never stored. It is split into classes of
#' configurations that all lead to each other, and these are solved in turn. Gauss-Seidel sweeps
#' alternate with the same elimination on the numbers infected in a few clusters of nodes, until no
#' configuration's probability changes by more than a part in 1e11. Where links are weak, rates
#' differ widely or several states are infected, two different guesses must also reach the same
#' answer. Expect 8 or more correct digits, or else a warning.
#'
#' @param net A network, or anything that [as_net()] takes. It may be weighted, directed,
#'   annealed or temporal.
#' @param lambda A numeric vector of infection rates, each at least 0.
#' @param model A model from [models] or [model_compartments()], or the name of one.
#' @param method One of `"sqs"`, `"rbc"`, `"hub"` and `"self"`.
#' @param activity `TRUE` to add each node's probability of being infected.
#' @param self_activation A positive number, for `method = "self"`: the rate of spontaneous
#'   infection, whatever a node's susceptibility. `NULL` stands for the default of [simulate_qs()],
#'   which is `mu / N` for SIS.
#' @param ... Must be empty.
#' @return A tibble with a row for each `lambda`. With \eqn{n} infected among \eqn{N} nodes:
#' * `n_nodes`, `lambda`, `model`, `method`, `mu`, `waning`, `self_activation`, `parameters`: what
#'   was solved.
#' * `k_max`: the network's largest degree.
#' * `rho` and `n_mean`: \eqn{\langle n \rangle / N} and \eqn{\langle n \rangle}.
#' * `chi`: the susceptibility, the variance of \eqn{n} over its mean.
#' * `moment_ratio`: \eqn{\langle n^2 \rangle / \langle n \rangle^2}.
#' * `p1`: the probability that \eqn{n = 1}.
#' * `lifespan`: one over the rate at which the last infection ends, which for SIS is
#'   `1 / (mu * p1)`. It is `Inf` past the range of a double; `log_lifespan`, its natural logarithm,
#'   still holds it.
#' * `n_S`, `n_I` and so on: the mean number of nodes in each state of the model.
#' * `converged`: `FALSE`, with a warning, if the solver did not reach its tolerance.
#' * `distribution`: a tibble for each row, with `n`, its probability `p`, and `p_se`.
#' * If `activity = TRUE`, `activity`: a tibble for each row, with `node`, `degree`, the node's
#'   probability `rho` of being infected, `rho_se`, and `phi`, which is `rho` at unit length; and
#'   `ipr`, the inverse participation ratio `sum(phi^4)`.
#'
#' `source` is `"exact"`, and every standard error (`_se`) is 0. The columns that describe a run of
#' [simulate_qs()], such as `t_relax` and `events`, are `NA` or empty.
#' @references Ferreira, da Costa, Dorogovtsev and Mendes (2016). Metastable localization of
#'   diseases in complex networks. *Physical Review E* 94, 062305.
#' @family exact solutions
#' @examples
#' exact_qs(net_star(100), lambda = c(0.05, 0.1, 0.2))
#'
#' # A lifespan far past the range of a double, as a power of ten
#' exact_qs(net_star(10000), lambda = 0.5)$log_lifespan / log(10)
#'
#' kite <- igraph::make_graph("Krackhardt kite")
#' exact_qs(kite, lambda = 2, model = "cp", activity = TRUE)$activity[[1]]
#'
#' exact_qs(net_star(5), lambda = 2, model_seirs(0.5, waning = 1))[c("n_E", "n_I", "lifespan")]
#' @export
exact_qs <- function(net, lambda, model = "sis", method = "sqs", activity = FALSE,
                     self_activation = NULL, ...) {
  check_no_dots(...)
  net <- check_net(net, stored_or_temporal_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  check_exact_method(method, model)
  activity <- check_flag(activity)
  check_rule_fits(net, method)
  self_activation <- check_self_activation(self_activation, method, net, model)
  chain <- with_self_activation(exact_chain(net, model, new_start(rest = 0)), self_activation)
  check_exact_rates(chain, lambda)
  check_memory((24 + 32 * activity) * net$n_nodes * length(lambda), "The result")

  laws <- exact_laws(chain, lambda, method, activity)

  qs_result(net, lambda, model, "exact", c(
    list(
      method = method, self_activation = as.double(self_activation),
      converged = check_exact_converged(laws, lambda),
      distribution = lapply(laws, exact_distribution, with_empty = self_activation > 0)
    ),
    exact_estimates(laws, net),
    if (activity) exact_activities(laws, net, chain),
    count_columns(model, sum_stages(do.call(rbind, lapply(laws, `[[`, "in_stage")), chain))
  ))
}

check_exact_method <- function(method, model, call = caller_env()) {
  check_qs_method(method, model, call)
  if (!restart_rules[[method]]$exact) {
    refuse(c(
      "Method {.val {method}} has no exact chain.",
      i = "Compare its simulations with the exact law of {.code method = \"sqs\"}."
    ), "unsupported", call = call)
  }
}

exact_estimates <- function(laws, net) {
  n_mean <- vapply(laws, mean_infected, 0)
  chi <- vapply(laws, variance_infected, 0) / n_mean
  log_p1 <- vapply(laws, \(law) law$log_p[2], 0)
  log_lifespan <- vapply(laws, log_duration, 0)
  estimates <- list(
    rho = n_mean / net$n_nodes, n_mean = n_mean, chi = chi, moment_ratio = 1 + chi / n_mean,
    p1 = exp(log_p1), lifespan = exp(log_lifespan)
  )
  c(with_zero_errors(estimates), list(log_lifespan = log_lifespan))
}

exact_distribution <- function(law, with_empty) {
  n <- seq(if (with_empty) 0L else 1L, length(law$log_p) - 1L)
  tibble::tibble(n = n, p = exp(law$log_p[n + 1]), p_se = 0)
}

exact_activities <- function(laws, net, chain) {
  tables <- lapply(laws, function(law) activity_table(net, law$activity[chain$cell]))
  list(ipr = vapply(tables, function(x) sum(x$phi^4), 0), ipr_se = 0, activity = tables)
}
