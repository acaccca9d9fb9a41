#' The probability and final size of a major outbreak, in theory
#'
#' For models in which a node is infected once at most, such as SIR and SEIR. On a network with
#' edges the theory is message passing, and on an annealed network it is the branching process.
#' Both are exact on large random graphs.
#'
#' The probability and the final size differ, even from a random start. A node that recovers early
#' fails on all its edges at once, so with exponential periods a major outbreak is less likely than
#' its final size suggests. More `stages` bring the two together. A latent period changes neither.
#'
#' Both are 0 up to the `"non_backtracking"` threshold of [epidemic_threshold()], or on an annealed
#' network up to that of `"hmf"`. They are computed to about seven digits.
#'
#' @section Where it is not exact:
#' * The theory assumes that paths from a node never meet again. Short loops make both numbers
#'   too high: on lattices, on clustered networks such as those of coauthors, and on small ones. It
#'   even gives a small clique major outbreaks of its own.
#' * Only an outbreak that could go on for ever counts as major. So a tree, a ring or an acyclic
#'   network has none, although a simulated outbreak may cover most of it.
#' * Close to the threshold, a finite network has no sharp line between minor and major outbreaks.
#' * The final size is that of an outbreak that takes hold wherever it can. If communities are
#'   joined by only a few edges, real outbreaks may miss some. Components that no edge joins are
#'   treated apart. Where one strong component of a directed network feeds another, and both can
#'   sustain an outbreak, `final_size` is `NA`, with a warning.
#'
#' @section Models and starts:
#' Weights, direction, stages and rates by node are all taken. A table may have any number of latent
#' and infectious states, and an infection may lead to several, in fixed proportions. Models with
#' reinfection, several strains, vaccination during the outbreak, or infections that never end are
#' refused.
#'
#' `initial` can make nodes immune, as in `list(I = "random", R = 0.3)`. If it infects several
#' nodes, they and their minor outbreaks count in the final size. Below the threshold no outbreak is
#' major, however many nodes begin it.
#'
#' @inheritParams simulate_spread
#' @param model `"sir"`, a model from [model_sir()] or [model_seir()], or your own from
#'   [model_compartments()].
#' @param initial Who is infected at first, as in [simulate_spread()].
#' @param ... Must be empty.
#' @return A tibble with a row for each `lambda`, which binds and plots with the
#'   [summary][summary.metastable_spread] of simulated outbreaks:
#'   * `p_major`, the probability of a major outbreak;
#'   * `final_size`, the share of all nodes that a major outbreak infects, or `NA` if there is none;
#'   * `p_major_se` and `final_size_se`, which are 0;
#'   * `converged`: whether the equations were solved. If not, both are `NA`, with a warning;
#'   * `n_nodes`, `model`, `mu`, `waning`, `parameters`, and `source`, which is `"message_passing"`
#'     or `"branching"`.
#' @references Karrer and Newman, A message passing approach for general epidemic models, Phys. Rev.
#'   E 82, 016101 (2010).
#' @family mean-field theory
#' @examples
#' set.seed(1)
#' net <- net_regular(1000, 6)
#' outbreak_theory(net, c(0.2, 0.3, 0.4, 0.5))[c("lambda", "p_major", "final_size")]
#'
#' runs <- simulate_spread(net, c(0.1, 0.4, 0.5, 0.7), "sir", runs = 200)
#' autoplot(summary(runs), reference = outbreak_theory(net, seq(0.1, 0.7, by = 0.03)))
#' @export
outbreak_theory <- function(net, lambda, model = "sir", initial = "hub",
                            threads = getOption("metastable.threads", 2), ...) {
  check_no_dots(...)
  net <- check_net(net, stored_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  start <- check_initial(initial, net, model)
  threads <- check_threads(threads)
  infection <- check_single_infection(model, start)
  check_memory(
    300 * net$n_nodes + 700 * length(net$from) + 2000 * largest_degree(net), "Message passing"
  )

  call <- rlang::current_env()
  seeds <- seed_chances(start, infection, net$n_nodes)
  annealed <- net$kind == "annealed"
  solve <- if (annealed) {
    branching_solver(net, infection, seeds)
  } else {
    message_solver(net, infection, seeds, max(lambda), threads, call)
  }
  tick <- local_progress("Solving", length(lambda))
  fates <- lapply(seq_along(lambda), function(i) {
    tick(i - 1)
    major_outbreak(solve(lambda[i]), seeds)
  })

  columns <- do.call(Map, c(c, fates))
  warn_of_outbreak_theory(lambda, columns)
  new_result(tibble::as_tibble(list(
    n_nodes = net$n_nodes, lambda = as.double(lambda), model = model$name,
    source = if (annealed) "branching" else "message_passing", mu = model$mu, waning = model$waning,
    parameters = model$parameters, p_major = columns$p_major, p_major_se = 0 * columns$p_major,
    final_size = columns$final_size, final_size_se = 0 * columns$final_size,
    converged = columns$converged
  )), "outbreaks")
}

# Returns the `model` within reach of the start, the `rate` and `profile` of its one way to infect,
# the infected stages that are `seeded`, and the `entries` of an infection and of each of those.
check_single_infection <- function(model, start, call = caller_env()) {
  stages <- start_stages(start, model)
  model <- in_reach(model, stages)
  induced <- model$by > 0
  channels <- model_channels(model)
  cause <- if (!infects_once(model)) {
    "a node can be infected twice"
  } else if (!always_recovers(model, stages)) {
    "an infection may last for ever"
  } else if (any(model$from[induced] != 1 | !infecting(model)[induced])) {
    "neighbours do more than infect susceptible nodes"
  } else if (any(model$from[!induced] == 1 | model$to[!induced] == 1)) {
    "nodes enter or leave the susceptible state on their own"
  } else if (!any(induced)) {
    "the nodes of {.arg initial} can infect no others"
  } else if (nrow(channels$profile) > 1) {
    "the course of an infection depends on who passed it on, as with several strains"
  }
  if (!is.null(cause)) {
    refuse(c(
      paste0("The theory of outbreaks does not take the model {.val {model$name}}: ", cause, "."),
      i = "Use {.fn simulate_spread}."
    ), "unsupported", call = call)
  }
  none <- numeric(length(model$state))
  seeded <- stages[model$infected[stages]]
  list(
    model = model, rate = sum(channels$rate), profile = channels$profile[1, ], seeded = seeded,
    entries = c(
      list(replace(none, channels$to, channels$rate / sum(channels$rate))),
      lapply(seeded, \(stage) replace(none, stage, 1))
    )
  )
}

# A start as chances. For each seeded stage it has the `nodes` that are named, the number `drawn`
# from the `pool`, and each node's `chance` to be one of them. A node is `open` unless it is immune.
# Only several seeds count as `sources` of the final size: one alone is lost in a large network.
seed_chances <- function(start, infection, n_nodes) {
  model <- infection$model
  counts <- drawn_counts(start, n_nodes)
  named <- seeds_in_turn(start$node_stages, model$seeds)
  drawn <- seeds_in_turn(c(start$drawn_stages, start$rest), model$seeds)
  pool <- replace(rep(TRUE, n_nodes), start$nodes, FALSE)
  chance_of <- function(stages) {
    share <- sum(counts[drawn %in% stages]) / max(sum(pool), 1)
    replace(pool * share, start$nodes, named %in% stages)
  }
  seeds <- list(
    nodes = lapply(infection$seeded, \(stage) start$nodes[named == stage]),
    drawn = vapply(infection$seeded, \(stage) sum(counts[drawn == stage]), 0), pool = pool,
    chance = lapply(infection$seeded, chance_of), open = 1 - chance_of(which(!model$infected)[-1])
  )
  several <- sum(lengths(seeds$nodes), seeds$drawn) > 1
  seeds$sources <- lapply(seeds$chance, `*`, several)
  seeds$susceptible <- pmax(seeds$open - Reduce(`+`, seeds$sources), 0)
  seeds
}

# From a solver's answer: for each seeded stage, each node's chance to `ignite` a major outbreak;
# its chance to be `reached` by one; its `component`; and whether outbreaks have `one_size`.
major_outbreak <- function(nodes, seeds) {
  chance_in <- function(part) {
    fails <- Map(nodes$ignite, seeds$nodes, seeds$drawn, f = function(ignite, named, drawn) {
      by_part <- function(x) c(rowsum(x, part))
      one_drawn <- by_part(ignite * seeds$pool) / max(sum(seeds$pool), 1)
      by_part(replace(0 * ignite, named, log1p(-pmin(ignite[named], 1)))) +
        if (drawn > 0) drawn * log1p(-pmin(one_drawn, 1)) else 0
    })
    -expm1(Reduce(`+`, fails))
  }
  p_major <- chance_in(0 * nodes$component)
  # A component that cannot sustain an outbreak has only its seeds' minor ones.
  sustains <- c(rowsum(Reduce(`+`, nodes$ignite), nodes$component)) > 0
  given_major <- ifelse(sustains, chance_in(nodes$component) / p_major, 1)
  size <- sum(given_major * rowsum(nodes$reached, nodes$component)) / length(nodes$reached)
  list(
    p_major = if (nodes$converged) p_major else NA_real_,
    final_size = if (nodes$converged && p_major > 0 && nodes$one_size) size else NA_real_,
    converged = nodes$converged, one_size = nodes$one_size
  )
}

warn_of_outbreak_theory <- function(lambda, columns) {
  if (!all(columns$converged)) {
    caution(c(
      "The theory did not converge at lambda = {signif(lambda[!columns$converged], 4)}.",
      i = "That can happen very near the threshold, most of all on networks of long paths."
    ), "unconverged")
  }
  if (!all(columns$one_size)) {
    caution(c(
      "Major outbreaks have no one size at lambda = {signif(lambda[!columns$one_size], 4)}.",
      i = "One strong component feeds another, and each can sustain them.",
      i = "Use {.fn simulate_spread}."
    ), "several_sizes")
  }
}
