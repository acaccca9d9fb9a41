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
#' The first three ignore correlations between the states of neighbours. [mean_field()] has their
#' equations, and says how they treat weights. Their threshold is one over the top eigenvalue of the
#' next-generation operator, which counts the infections that one infection causes while they are
#' rare. So only the mean time spent infectious matters: SIRS, SIR and SEIR have the threshold of
#' SIS, with any number of stages, and the contact process has the threshold `mu`.
#'
#' The threshold is `Inf` where a theory allows no epidemic, as the non-backtracking one does on a
#' tree. Annealed networks have only the first three theories, which agree on them.
#'
#' @section Which to believe:
#' One theory is `preferred` for each model and kind of network. If `theory` leaves it out, no row
#' is.
#'
#' | Case | Preferred | Why |
#' |---|---|---|
#' | annealed network | `"hmf"` | It is exact as the network grows. |
#' | SIR, SEIR | `"non_backtracking"` | It is exact on large random graphs (Wang et al.). |
#' | SIRS, SEIRS | `"non_backtracking"` | Immunity stops a hub's echo (Silva et al.). |
#' | SIS | `"pair_qmf"` | It is closer than `"qmf"` (Mata and Ferreira). |
#' | others | `"qmf"` | It counts the echo between a hub and its neighbours. |
#'
#' The others include SIS with direction, stages or rates by node. For SIS, `"non_backtracking"` can
#' be the closest on a small network, but it misses what large hubs do (Castellano and
#' Pastor-Satorras). The preferred theory can still be far too low: on lattices, on clustered
#' networks, and for SIRS with slow waning. Only [susceptibility_peaks()] measures the threshold.
#'
#' @section Bounds:
#' A threshold is a `lower_bound` where it is a theorem that no epidemic takes off below it, on any
#' network of this kind. The mean number infected then falls exponentially, and the mean size of an
#' outbreak is at most what the theory's linear equations give. That holds for:
#' * `"qmf"`, if nodes stay susceptible until infected and neighbours do nothing but infect those
#'   nodes, as in all the named [models]. On an annealed network the first two theories equal it;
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
#' edge counts with its exact chance of transmission, which gives the exact threshold of a large
#' random network. For SIR and SEIR that chance is `lambda * w / (lambda * w + mu)`, and the
#' threshold is `mu / (m - 2)` on an `m`-regular graph. With `stages` the chance is higher. In other
#' models an edge counts with the mean number of attempts along it.
#'
#' The theory takes models in which nodes stay susceptible until they are infected, neighbours do
#' nothing but infect those nodes, and no strain turns into another. It does not take the contact
#' process. For a model that infects once and has rates by node, it stores every pair of edges that
#' meet, which hubs make costly.
#'
#' @section Temporal networks:
#' A [net_temporal()] has theories of its own, for all models. The default gives the first and the
#' last.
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
#' The cost follows the number of contacts, and no size overflows. A threshold past 1e100 times the
#' static one is `Inf`. Contacts with starts and ends of their own are refused if they keep large
#' groups connected; give them common steps with [net_aggregate()]. So is a model in which
#' uninfected neighbours act on infected nodes.
#'
#' @section Directed networks:
#' Every theory but `"pair_qmf"` takes them. `"hmf"` gives the mean degree over the mean product of
#' in- and out-degree, and `"hmf_correlated"` has a class for each pair of the two. `"qmf"` and
#' `"non_backtracking"` take the largest eigenvalue of any strong component, and so give `Inf` on an
#' acyclic network. The first two know only degrees, and may give a finite threshold there. The
#' threshold of the contact process exceeds `mu` if attempts leak out of every strong component.
#'
#' @inheritParams eigen_modes
#' @param theory Strings from the table, or `NULL` for all that are defined for `net` and `model`.
#' @param model A model such as [model_sis()] or [model_compartments()], or `"sis"`, `"cp"` or
#'   `"sir"`.
#' @param ... Must be empty.
#' @return A tibble with a row for each `theory`: its threshold `lambda`, then `n_nodes`, `model`,
#'   `mu`, whether the eigenvalues behind it `converged`, `waning`, `parameters`, `source` (the
#'   theory's name again), and whether it is `preferred` and a `lower_bound`. For a temporal
#'   network, `lambda_static` has the `"static"` threshold beside each.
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
  net <- check_net(net, c(stored_kinds, "temporal"))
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
