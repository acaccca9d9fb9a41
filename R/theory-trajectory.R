#' Time courses in mean-field theory
#'
#' Integrates the equations of [mean_field()] from a given start, and returns the columns of
#' [simulate_trajectory()]. It takes every model, SIR and SEIR too.
#'
#' The method is the adaptive Runge-Kutta pair of Dormand and Prince. A step lasts at most a few
#' times the inverse of the fastest rate at any node, even once the state is steady. A call that
#' needs more than 1e7 steps for one `lambda` stops with an error.
#'
#' @inheritParams mean_field
#' @param times Numbers of at least 0: the times to report.
#' @param model A model such as [model_sis()] or [model_compartments()], or `"sis"`, `"cp"` or
#'   `"sir"`. `"pair_qmf"` takes only SIS, without stages or rates by node.
#' @param initial Who is infected at time 0, as in [simulate_spread()]. Where a simulation would
#'   draw nodes at random, each node that it could draw is given an equal probability.
#' @param tolerance A number from 1e-14 to 1e-3: the relative error allowed in each step.
#' @param ... Must be empty.
#' @return A tibble of class `metastable_trajectory`, with a row for each theory, `lambda` and
#'   `time`, in that order. It has the columns of [simulate_trajectory()], of which these are
#'   filled:
#' * `n_nodes`, `lambda`, `model`, `time`, `mu`, `waning`, `parameters`: the setting.
#' * `source`: the name of the theory.
#' * `rho`, `n_mean`: the fraction and the number of nodes infected.
#' * `n_immune`: the number that are neither infected nor susceptible.
#' * `n_<state>`: the number in each state of the model.
#' * `rho_se`, `n_mean_se`, `n_immune_se`, `n_<state>_se`: zero, since nothing is sampled.
#' @family mean-field theory
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' course <- mean_field_trajectory(karate, lambda = 0.4, times = 0:5, model = "sir")
#' course[c("time", "n_mean", "n_immune")]
#' @export
mean_field_trajectory <- function(net, lambda, times, theory = "qmf", model = "sis",
                                  initial = "hub", self_activation = 0, tolerance = 1e-8,
                                  threads = getOption("metastable.threads", 2), ...) {
  check_no_dots(...)
  net <- check_net(net, stored_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  check_numbers(times, min = 0, max = 1e7 / rate_unit(model))
  check_theory(theory, net, model, dynamic_theories)
  initial <- check_initial(initial, net, model)
  self_activation <- check_number(self_activation, min = 0)
  tolerance <- check_tolerance(tolerance)
  threads <- check_threads(threads)
  per_edge <- if ("pair_qmf" %in% theory) 170 else 24
  rows <- as.double(length(times)) * length(lambda) * length(theory)
  per_stage <- 130 * net$n_nodes + 50 * rows
  check_memory(
    per_stage * length(model$state) + per_edge * length(net$from) + 300 * rows, "The time course"
  )

  rising <- sort(unique(times))
  at <- c(outer(match(times, rising), (seq_along(lambda) - 1) * length(rising), "+"))
  call <- rlang::current_env()
  do.call(rbind, lapply(unname(theory), function(name) {
    contacts <- mean_field_contacts(net, name, model, call)
    progress <- local_progress(paste("Integrating", name), length(lambda) * length(rising))
    counts <- call_core(core_mean_field_trajectory(
      contacts, lambda * if (contacts$pairs) two_state_ratio(model) else 1,
      rising * rate_unit(model), mean_field_table(model, contacts),
      start_chances(initial, contacts, model), self_activation / rate_unit(model), tolerance,
      threads, progress
    ), call)
    counts <- matrix(pmax(counts, 0), ncol = length(model$state) - 1, byrow = TRUE)
    counts <- with_susceptible(counts[at, , drop = FALSE], net)
    infected <- rowSums(counts[, model$infected, drop = FALSE])
    columns <- list(
      rho = infected / net$n_nodes, rho_se = 0, n_mean = infected, n_mean_se = 0,
      n_immune = rowSums(counts[, !model$infected & model$state > 1, drop = FALSE]), n_immune_se = 0
    )
    trajectory_result(
      net, rep(lambda, each = length(times)), rep(times, length(lambda)), model, name,
      c(columns, stage_count_columns(model, counts))
    )
  }))
}
