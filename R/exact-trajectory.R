#' Exact time courses
#'
#' Solves the master equation of an epidemic for the mean counts, and the probability of survival,
#' at given times.
#'
#' On stars and complete graphs, SIS and the contact process are followed by implicit steps, each
#' with a relative error below 1e-9. The number of steps hardly grows with the size of the network
#' or with the last time. Values below 1e-20 lose that precision.
#'
#' All other cases use uniformization. Its work is proportional to the last time multiplied by the
#' largest total rate. Once the law given survival has stopped changing, later times cost next to
#' nothing, unless uninfected nodes act on each other. A call that needs more than ten million steps
#' stops with an error.
#'
#' [exact_qs()] lists the networks and sizes that can be solved.
#'
#' @inheritParams exact_spread
#' @param times A numeric vector of times, each at least 0, in any order.
#' @param ... Must be empty.
#' @return A tibble with a row for each `lambda` and time:
#' * `n_nodes`, `lambda`, `model`, `time`, `mu`, `waning`, `parameters`: what was solved.
#' * `n_mean` and `rho`: the mean number and share infected, over all outbreaks, ended ones too.
#'   Divide by `survival` for the mean over those that survive.
#' * `n_immune`: the mean number that are neither infected nor susceptible.
#' * `n_S`, `n_I` and so on: the mean number in each state. Nodes go on changing after an outbreak
#'   has ended, as when immunity wanes.
#' * `survival`: the probability that someone is infected.
#'
#' `source` is `"exact"`, every standard error (`_se`) is 0, and `runs` is `NA`.
#' @family exact solutions
#' @examples
#' exact_trajectory(net_star(100), lambda = 0.2, times = c(0, 1, 10, 100))
#'
#' exact_trajectory(net_complete(6), lambda = 0.5, times = 0:5, model = model_sirs(waning = 0.2))
#' @export
exact_trajectory <- function(net, lambda, times, model = "sis", initial = "hub", ...) {
  check_no_dots(...)
  net <- check_net(net, stored_or_temporal_kinds)
  check_numbers(lambda, min = 0)
  check_numbers(times, min = 0)
  model <- check_model(model, net)
  initial <- check_initial(initial, net, model)
  chain <- exact_chain(net, model, initial)
  check_exact_rates(chain, lambda)
  check_memory((200 + 40 * length(model$state)) * length(lambda) * length(times), "The result")

  call <- environment()
  rising <- sort(unique(as.double(times)))
  courses <- solve_each_lambda(chain, lambda, \(chain) chain_course(chain, rising, call))

  rows <- match(times, rising)
  in_stage <- do.call(rbind, lapply(courses, \(x) x$in_stage[rows, , drop = FALSE]))
  infected <- drop(in_stage %*% chain$model$infected)
  trajectory_result(
    net, rep(lambda, each = length(times)), rep(times, length(lambda)), model, "exact", c(
      with_zero_errors(list(
        rho = infected / net$n_nodes, n_mean = infected,
        n_immune = drop(in_stage %*% c(FALSE, !chain$model$infected[-1])),
        survival = unlist(lapply(courses, \(x) x$survival[rows]))
      )),
      count_columns(model, sum_stages(in_stage, chain))
    )
  )
}

# The components of a network evolve independently, so each can be followed alone. Survival follows
# from theirs if nothing is drawn at the start, or if only one node is infected.
chain_course <- function(chain, times, call) {
  if (!is.null(chain$durations)) {
    return(temporal_course(chain, times, call))
  }
  fixed <- all(chain$pool == 0)
  single <- sum((colSums(chain$placed) + chain$pool)[chain$model$infected]) == 1
  parts <- if (chain$lumped || !(fixed || single)) list(chain) else chain_components(chain)
  total <- list(in_stage = 0, survival = 0)
  for (part in parts) {
    course <- call_core(core_exact_course(part, times), call)
    if (fixed) course$survival <- course$survival * (1 - total$survival)
    total <- Map(`+`, total, course)
  }
  total
}

chain_components <- function(chain) {
  graph <- igraph::graph_from_adjacency_matrix(1 * (chain$contacts > 0))
  lapply(split(chain$cell, igraph::components(graph, "weak")$membership), function(nodes) {
    chain$sizes <- chain$sizes[nodes]
    chain$contacts <- chain$contacts[nodes, nodes, drop = FALSE]
    chain$model$by_node <- lapply(chain$model$by_node, `[`, nodes)
    chain$placed <- chain$placed[nodes, , drop = FALSE]
    chain
  })
}
