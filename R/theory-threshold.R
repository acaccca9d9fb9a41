#' Epidemic thresholds in theory
#'
#' The infection rate at which each theory's disease-free state loses its stability.
#'
#' | `theory` | Threshold of SIS, over `mu` | Models |
#' |---|---|---|
#' | `"hmf"`, heterogeneous mean field | `k_mean / k2_mean` | all |
#' | `"hmf_correlated"` | 1 over the top eigenvalue of \eqn{k P(k' \mid k)} | all |
#' | `"qmf"`, quenched mean field | 1 over the top eigenvalue of the adjacency matrix | all |
#' | `"pair_qmf"` | `1 / (m - 1)` on an `m`-regular graph | SIS with one rate of recovery |
#' | `"non_backtracking"` | 1 over the top eigenvalue of Hashimoto's matrix | see below |
#'
#' The first three theories treat neighbours as independent; [mean_field()] has their equations.
#' Their threshold is the `lambda` at which one infection causes one more, while infections are
#' rare. Only the mean time spent infectious matters for that. So SIRS, SIR and SEIR have the
#' threshold of SIS, with any number of stages, and the contact process has the threshold `mu`.
#'
#' The threshold is `Inf` where a theory allows no epidemic, as `"non_backtracking"` does on a tree.
#' An annealed network takes only the first three theories, and they agree on it.
#'
#' @section Which to believe:
#' The column `preferred` marks one theory for each model and kind of network. If `theory` leaves
#' that one out, no row is marked.
#'
#' | Case | Preferred | Why |
#' |---|---|---|
#' | annealed network | `"hmf"` | It is exact as the network grows. |
#' | SIR, SEIR | `"non_backtracking"` | It is exact on large random graphs (Wang et al.). |
#' | SIRS, SEIRS | `"non_backtracking"` | Immunity stops quick reinfection (Silva et al.). |
#' | SIS | `"pair_qmf"` | It is closer than `"qmf"` (Mata and Ferreira). |
#' | others | `"qmf"` | It lets a hub and its neighbours reinfect each other. |
#'
#' The others include SIS with direction, stages or rates by node. For SIS, `"non_backtracking"` can
#' be the closest on a small network, but it misses what large hubs do (Castellano and
#' Pastor-Satorras). The preferred theory can still be far too low: on lattices, on clustered
#' networks, and for SIRS with slow waning. Only [susceptibility_peaks()] measures the threshold.
#'
#' @section Bounds:
#' `lower_bound` is `TRUE` where it is a theorem that no epidemic takes off below the threshold. The
#' mean number infected then falls exponentially, and the mean size of an outbreak is at most what
#' the theory's linear equations give. That holds for:
#' * `"qmf"`, if a node stays susceptible until a neighbour infects it, and neighbours have no other
#'   effect, as in all the named [models]. On an annealed network it then holds for `"hmf"` and
#'   `"hmf_correlated"` too;
#' * `"pair_qmf"`, whose linear equations leave out only terms that slow the epidemic (Ogura and
#'   Preciado);
#' * `"non_backtracking"`, if a node is infected once at most (Karrer and Newman). For SIS it is no
#'   bound: it is infinite on a star.
#'
#' No theory is an upper bound. A peak of the susceptibility on a small network is not a sharp
#' threshold, and may lie below a bound.
#'
#' @section Beside simulations:
#' `rbind()` and `dplyr::bind_rows()` join these rows with those of [susceptibility_peaks()] and
#' [scaling_study()], in any order. `source` tells them apart, and a column that a row lacks is
#' `NA`. [autoplot()][plot_peaks] draws the table, alone or joined.
#'
#' A table saved by release 0.1.1 is a plain tibble, and `rbind()` goes by its first argument, so
#' put such a table last.
#'
#' @section Models of your own:
#' * The disease-free state is the one that susceptible nodes settle in when left alone. With
#'   vaccination, some or all of them are then vaccinated.
#' * Of several strains, the one with the lowest threshold sets it.
#' * If a node can stay infectious for ever, as in SI, the threshold is 0.
#' * With rates by node, `"hmf"` and `"hmf_correlated"` average within each class the product of a
#'   node's susceptibility, infectivity and time spent infectious. That is exact on an annealed
#'   network.
#' * Where reinfection or cooperation makes a model bistable, a large epidemic can last below this
#'   threshold. [mean_field()] finds it.
#' * If uninfected neighbours act on infected nodes, the course of an infection depends on `lambda`
#'   too, and there may be several thresholds. The first is returned, from a search in steps of 10%.
#' * A model whose disease-free state depends on `lambda`, because uninfected nodes act on each
#'   other in it, is refused.
#'
#' @section The non-backtracking theory:
#' It forbids a node to infect the one that infected it. If a node can be infected only once, each
#' edge counts with its exact chance of transmission. For SIR and SEIR that chance is
#' `lambda * w / (lambda * w + mu)`, and the threshold is `mu / (m - 2)` on an `m`-regular graph.
#' With `stages` the chance is higher. In other models an edge counts with the mean number of
#' attempts to infect along it.
#'
#' A node must stay susceptible until a neighbour infects it, neighbours may have no other effect,
#' and no strain may turn into another. The contact process is refused. If nodes are infected only
#' once and rates differ by node, the memory needed grows as the sum of the squared degrees.
#'
#' @section Temporal networks:
#' A [net_temporal()] has three theories of its own. `theory = NULL` gives `"propagator"` and
#' `"static"`.
#'
#' | `theory` | For SIS, the `lambda` at which the spectral radius is 1 for |
#' |---|---|
#' | `"propagator"` | the product over the period of `exp((lambda * A(t) - mu) * dt)` |
#' | `"propagator_discrete"` | the product of `1 + (lambda * A(t) - mu) * step` (Valdano et al.) |
#' | `"static"` | the same with the mean of `A(t)`: it is `"qmf"` on [net_aggregate()] |
#'
#' `"propagator"` is quenched mean field with the contacts in their order. It is `preferred`, and a
#' `lower_bound` where `"qmf"` is one. It lets a pair infect each other again and again, so it is
#' far too low where one contact is likely to transmit. `"static"` is no bound. In the discrete form
#' each rate times the network's `step` is a probability, and weights count linearly.
#'
#' The time taken grows with the number of contacts. A threshold above 1e100 times the static one is
#' given as `Inf`. Two cases are refused:
#' * Large groups of nodes stay connected while their contacts start and end one by one. Give the
#'   contacts common steps with [net_aggregate()].
#' * In the model, uninfected neighbours act on infected nodes.
#'
#' @section Directed networks:
#' Every theory but `"pair_qmf"` takes them.
#' * `"hmf"` gives the mean degree over the mean product of in- and out-degree. `"hmf_correlated"`
#'   has a class for each pair of in- and out-degree. Both know only the degrees, and may give a
#'   finite threshold on a network with no cycle.
#' * `"qmf"` and `"non_backtracking"` take the largest eigenvalue of any strong component, and so
#'   give `Inf` if there is no cycle.
#' * In `"qmf"`, the threshold of the contact process exceeds `mu` if an edge leads out of every
#'   strong component that has a cycle.
#'
#' @inheritParams eigen_modes
#' @param theory Strings from the tables. `NULL` gives all that are defined for `net` and `model`,
#'   except `"propagator_discrete"`.
#' @param model A model such as [model_sis()] or [model_compartments()], or `"sis"`, `"cp"` or
#'   `"sir"`.
#' @param ... Must be empty.
#' @return A tibble with a row for each `theory`:
#' * `theory`, `source`: its name.
#' * `lambda`: its threshold.
#' * `preferred`, `lower_bound`: see "Which to believe" and "Bounds".
#' * `converged`: whether the eigenvalues behind the threshold converged. If not, there is a
#'   warning.
#' * `n_nodes`, `model`, `mu`, `waning`, `parameters`: the setting.
#' * `lambda_static`, for a temporal network: the `"static"` threshold.
#' @references
#' Castellano and Pastor-Satorras, Phys. Rev. E 98, 052313 (2018).
#'
#' Karrer and Newman, Phys. Rev. E 82, 016101 (2010).
#'
#' Mata and Ferreira, arXiv:1305.5153.
#'
#' Ogura and Preciado, arXiv:1706.08602.
#'
#' Silva, Silva, Rodrigues and Ferreira, arXiv:2206.00822.
#'
#' Valdano, Ferreri, Poletto and Colizza, Phys. Rev. X 5, 021005 (2015).
#'
#' Wang, Liu, Zhong, Tang, Gao and Stanley, Sci. Rep. 6, 24676 (2016).
#' @family mean-field theory
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' epidemic_threshold(karate)
#' autoplot(epidemic_threshold(karate))
#' epidemic_threshold(karate, "non_backtracking", model = "sir")
#' epidemic_threshold(karate, model = model_seir(incubation = 0.5, stages = 4))
#' @export
epidemic_threshold <- function(net, theory = NULL, model = "sis",
                               threads = getOption("metastable.threads", 2), ...) {
  check_no_dots(...)
  net <- check_net(net, stored_or_temporal_kinds)
  model <- check_model(model, net)
  theory <- theory %||% setdiff(defined_theories(net, model), "propagator_discrete")
  check_theory(theory, net, model)
  threads <- check_threads(threads)
  link_vectors <- if (has_direction(net)) 5 else if ("non_backtracking" %in% theory) 24 else 2
  check_memory(200 * net$n_nodes + 16 * link_vectors * length(net$from), "Finding the threshold")

  call <- rlang::current_env()
  refuse_ambient(ambient_rows(model)$uninfected, model, "the disease-free state", call)
  static <- if (is_temporal(net)) threshold_row("qmf", averaged_net(net), model, threads, call)
  result <- do.call(rbind, lapply(unname(theory), function(name) {
    if (is.null(static)) {
      return(threshold_row(name, net, model, threads, call))
    }
    found <- if (name != "static") {
      propagator_threshold(net, model, static$lambda, name != "propagator", threads, call)
    }
    replace(static, c("theory", names(found)), c(name, found))
  }))
  if (!all(result$converged)) {
    caution(c(
      "The threshold of {.val {theory[!result$converged]}} did not converge.",
      i = "The top eigenvalues crowd together, as they do on long paths and large lattices.",
      i = if (is_temporal(net)) "Or the period is so short that {.val static} serves as well."
    ), "unconverged")
  }
  result[c("waning", "parameters", "source")] <- list(model$waning, model$parameters, result$theory)
  result$preferred <- result$theory == preferred_theory(net, model)
  result$lower_bound <- result$theory %in% bounding_theories(net, model)
  result$lambda_static <- static$lambda
  new_result(result, "threshold")
}
