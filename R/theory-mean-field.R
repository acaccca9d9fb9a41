#' Steady states in mean-field theory
#'
#' The steady state of a model, with each node's activity, in the columns of [simulate_qs()], so
#' that theory and simulation bind and plot together.
#'
#' @section Theories:
#' In `"qmf"`, quenched mean field, nodes are independent. In SIS, node \eqn{i} is infected with
#' probability \eqn{\rho_i}, and
#' \deqn{d\rho_i / dt = -\mu \rho_i + (1 - \rho_i) (f + \lambda \sum_j w_{ij} \rho_j),}
#' where \eqn{f} is `self_activation`. The contact process divides \eqn{w_{ij}} by the strength
#' (the summed weights) of \eqn{j}. Any other model has such an equation for each state and stage,
#' with a term for each row of its table.
#'
#' `"hmf"`, heterogeneous mean field, is the same on the annealed network, whose \eqn{w_{ij}} is
#' the product of two strengths over the sum of all. `"hmf_correlated"` keeps the network's degree
#' correlations: it spreads the weight between any two classes of degree evenly over their nodes.
#' On an annealed network these three agree. In all of them each node keeps its own rates.
#'
#' `"pair_qmf"` follows the joint state of the two ends of each edge, and takes the neighbours of a
#' susceptible node to be independent. Each edge has its own rate `lambda * w`. It is for SIS,
#' without stages or rates by node.
#'
#' On a directed network \eqn{w_{ij}} is the weight of the edge from \eqn{j} to \eqn{i}, and the
#' contact process divides by the out-strength. `"hmf"` takes the out-strength of \eqn{j} times the
#' in-strength of \eqn{i}, and `"hmf_correlated"` has a class for each pair of in- and out-degree.
#' `"pair_qmf"` and `modes` are for undirected networks only.
#'
#' @section Which state:
#' SIS, the contact process, SIRS and SEIRS have just one stable steady state, which is solved for
#' directly. So is that of any other model whose nodes go round one cycle of states, if a test rules
#' out oscillations on every network.
#'
#' All other models are followed in time until they come to rest. At the start every node is newly
#' infected, with an equal chance of each strain. Mind that:
#' * There may be other steady states, as with partial immunity or competing strains. Try other
#'   starts in [mean_field_trajectory()].
#' * If the epidemic oscillates, or still moves after 1e6 steps, its last state is returned with
#'   `converged = FALSE`. That can happen where rates differ by a factor of 1e5 or more.
#' * Near a threshold the cost grows as one over the distance to it.
#'
#' @section Method:
#' The direct solver is Newton's method, started from the fully infected state. Its cost grows only
#' as the logarithm of the distance to the threshold. At a relative distance `d`, rounding leaves a
#' relative error of about `1e-15 / d`.
#'
#' Without self-activation, a state in which no activity exceeds 1e-10 is returned as zero, with
#' `NA` for `ipr` and `phi`. [eigen_modes()] gives their limits at the threshold.
#'
#' With `modes = m`, the activity is confined to the top `m` eigenvectors (Goltsev et al., Eq. 4),
#' and `source` is `"qmf_m_modes"` with the number in place of `m`. That is accurate near the
#' threshold, and exact with all modes. Far above the threshold a few modes can give activities
#' outside \eqn{[0, 1]}, or have no solution.
#'
#' @inheritParams eigen_modes
#' @param lambda Numbers of at least 0: the rates of infection.
#' @param theory One or more of `"qmf"`, `"hmf"`, `"hmf_correlated"` and `"pair_qmf"`.
#' @param model A model that has a quasistationary state, such as [model_sis()] or
#'   [model_seirs()], or `"sis"` or `"cp"`. See [model_compartments()].
#' @param self_activation A number of at least 0: the rate at which each susceptible node is
#'   infected spontaneously. If there are several strains, it is infected with the first.
#' @param modes `NULL` for the full solution, or whole numbers: how many eigenvectors to solve in.
#'   `Inf` stands for the full solution. It needs SIS and `theory = "qmf"`.
#' @param tolerance A number from 1e-14 to 1e-3: the error allowed in each node's activity, as a
#'   fraction of the largest.
#' @param ... Must be empty.
#' @return A tibble of class `metastable_qs`, with a row for each theory, number of `modes` and
#'   `lambda`. It has the columns of [simulate_qs()], of which these are filled:
#' * `n_nodes`, `lambda`, `model`, `mu`, `waning`, `parameters`, `self_activation`: the setting.
#' * `k_max`: the largest degree.
#' * `source`: the name of the theory.
#' * `rho`, `n_mean`: the fraction and the number of nodes infected.
#' * `n_<state>`: the number of nodes in each state of the model.
#' * `ipr`: the inverse participation ratio of the activities.
#' * `rho_se`, `n_mean_se`, `ipr_se`, `n_<state>_se`: zero, since nothing is sampled.
#' * `converged`: whether the solver reached `tolerance`. If not, there is a warning too.
#' * `activity`: a list of tibbles with `node`, `degree`, each node's `rho`, `rho_se` and `phi`,
#'   which is `rho` scaled to unit length.
#' @references Goltsev, Dorogovtsev, Oliveira and Mendes (2012), Localization and spreading of
#'   diseases in complex networks. *Physical Review Letters* 109, 128702.
#'
#'   Silva and Ferreira (2021), Dissecting localization phenomena of dynamical processes on
#'   networks. *Journal of Physics: Complexity*.
#' @family mean-field theory
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' states <- mean_field(karate, lambda = c(0.2, 0.3), theory = c("qmf", "pair_qmf"))
#' states[c("source", "lambda", "rho", "ipr")]
#' states$activity[[1]]
#'
#' mean_field(karate, lambda = 0.2, modes = c(1, 2, Inf))$rho
#' mean_field(karate, 0.3, model = model_seirs(0.5, 0.1))[c("n_S", "n_E", "n_I", "n_R")]
#' @export
mean_field <- function(net, lambda, theory = "qmf", model = "sis", self_activation = 0,
                       modes = NULL, tolerance = 1e-10,
                       threads = getOption("metastable.threads", 2), ...) {
  check_no_dots(...)
  net <- check_net(net, stored_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  if (!has_qs_state(model)) {
    refuse(c(
      "{.arg model} has no lasting epidemic to solve for: some infection never ends, or some node
       can never be infected again.",
      i = "{.fn mean_field_trajectory} follows every model in time."
    ), "unsupported")
  }
  check_theory(theory, net, model, dynamic_theories)
  self_activation <- check_number(self_activation, min = 0)
  check_modal_expansion(modes, net, theory, model)
  tolerance <- check_tolerance(tolerance)
  threads <- check_threads(threads)
  rows <- length(lambda) * length(theory) * max(1, length(modes))
  per_node <- 100 * length(model$state) + 40 * rows
  check_memory(net$n_nodes * per_node + 40 * length(net$from), "Keeping every node's activity")

  call <- rlang::current_env()
  result <- do.call(rbind, lapply(unname(theory), function(name) {
    full <- steady_states(net, lambda, name, model, self_activation, tolerance, threads, call)
    if (any(is.finite(modes))) basis <- find_modes(net, most_modes(modes), threads, call = call)
    do.call(rbind, lapply(unname(modes) %||% Inf, function(m) {
      if (m == Inf) {
        return(steady_state_rows(net, lambda, model, name, self_activation, full))
      }
      states <- expand_in_modes(full, basis, m, lambda, self_activation, model, tolerance)
      steady_state_rows(net, lambda, model, paste0("qmf_", m, "_modes"), self_activation, states)
    }))
  }))
  if (!all(result$converged)) {
    caution(c(
      "The solver did not converge at lambda = {signif(result$lambda[!result$converged], 7)}.",
      i = if (!is.null(modes)) {
        "Use more {.arg modes}."
      } else if (is.null(stable_cycle(model))) {
        "The course may oscillate, or settle very slowly: see {.fn mean_field_trajectory}."
      } else {
        "Raise {.arg tolerance}."
      }
    ), "unconverged")
  }
  result
}

# A list of `rho`, which holds the nodes' activities at each lambda, the `counts` of the stages
# after the susceptible one, with a row for each lambda, and `converged`.
steady_states <- function(net, lambda, theory, model, self_activation, tolerance, threads, call) {
  model <- in_reach(model)
  contacts <- mean_field_contacts(net, theory, model, call)
  falling <- sort(unique(lambda), decreasing = TRUE)
  progress <- local_progress(paste("Solving", theory), length(falling))
  cycle <- stable_cycle(model)
  states <- call_core(call = call, if (is.null(cycle)) {
    settled_courses(contacts, falling, model, self_activation, tolerance, threads, progress)
  } else {
    cycle_states(contacts, falling, model, cycle, self_activation, tolerance, threads, progress)
  })[match(lambda, falling)]
  list(
    rho = lapply(states, \(state) state$rho[contacts$row]),
    counts = do.call(rbind, lapply(states, `[[`, "counts")),
    converged = vapply(states, `[[`, NA, "converged")
  )
}

# Each of these two returns `rho`, `counts` and `converged` for each lambda.
settled_courses <- function(contacts, lambda, model, self_activation, tolerance, threads,
                            progress) {
  table <- mean_field_table(model, contacts)
  seeded <- tabulate(model$seeds, length(model$state))[-1] / length(model$seeds)
  start <- rep(seeded, each = length(contacts$size))
  lapply(seq_along(lambda), function(j) {
    on.exit(progress(j))
    core_mean_field_settled(
      contacts, lambda[j], table, start, self_activation / rate_unit(model), tolerance, threads
    )
  })
}

cycle_states <- function(contacts, lambda, model, cycle, self_activation, tolerance, threads,
                         progress) {
  # The largest of each factor goes with the rates: the pair theory takes no others.
  sent <- Reduce(`+`, Map(`*`, cycle$stay, cycle$rate))
  period <- on_rows(cycle$period / max(cycle$period), contacts)
  contacts$receiving <- contacts$receiving * period
  contacts$sending <- contacts$sending * on_rows(sent / max(sent), contacts) / period
  # The solver of directed networks takes the factors in the weights.
  if (has_node_rates(model) && has_direction(contacts$net) && is.null(contacts$group)) {
    contacts$net <- scaled_contacts(contacts$net, contacts$sending, contacts$receiving)
  }
  found <- core_mean_field(
    contacts, lambda * max(sent), period, self_activation * max(cycle$period), tolerance, threads,
    progress
  )
  shares <- lapply(cycle$stay, \(stay) on_rows(stay / cycle$period, contacts))
  infected <- Reduce(`+`, shares[model$infected[cycle$stages]])
  Map(found$rho, found$converged, f = function(away, converged) {
    counts <- double(length(model$state))
    counts[cycle$stages] <- vapply(shares, \(share) sum(contacts$size * share * away), 0)
    list(rho = infected * away, counts = counts[-1], converged = converged)
  })
}

steady_state_rows <- function(net, lambda, model, source, self_activation, states) {
  activity <- lapply(states$rho, function(rho) {
    activity_table(net, rho, norm = if (anyNA(rho)) 0 else norm(cbind(rho), "F"))
  })
  rho <- vapply(states$rho, mean, 1)
  qs_result(net, lambda, model, source, c(list(
    rho = rho, rho_se = 0, n_mean = rho * net$n_nodes, n_mean_se = 0,
    ipr = vapply(activity, function(nodes) unit_ipr(nodes$phi), 1), ipr_se = 0,
    converged = states$converged, self_activation = as.double(self_activation), activity = activity
  ), stage_count_columns(model, with_susceptible(states$counts, net))))
}
