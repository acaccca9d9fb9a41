#' Epidemic thresholds in theory
#'
#' The infection rate at which each theory's disease-free state loses its stability.
#'
#' | `theory` | Threshold of SIS, over `mu` | Models |
#' |---|---|---|
#' | `"hmf"`, heterogeneous mean field | `k_mean / k2_mean` | all |
#' | `"hmf_correlated"` | 1 over the top eigenvalue of \eqn{k P(k' \mid k)} | all |
#' | `"qmf"`, quenched mean field | 1 over the top eigenvalue of the adjacency matrix | all |
#' | `"pair_qmf"` | `1 / (m - 1)` on an `m`-regular graph | SIS |
#' | `"non_backtracking"` | 1 over the top eigenvalue of Hashimoto's matrix | SIS, SIRS, SIR |
#'
#' The first three ignore correlations between the states of neighbours. So they give SIRS and SIR
#' the threshold of SIS, and the contact process the threshold `mu`. [mean_field()] has their
#' equations, and says how they treat weights.
#'
#' The non-backtracking theory forbids a node to infect the one that infected it. For SIR it takes
#' each edge's chance of transmission to be `lambda * w / (lambda * w + mu)`, which gives the exact
#' threshold of a large random network: `mu / (m - 2)` if that is `m`-regular.
#'
#' The threshold is `Inf` where a theory allows no epidemic, as the non-backtracking one does on a
#' tree. Annealed networks have only the first three theories, which agree on them.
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
#' @param model A model such as [model_sis()], or `"sis"`, `"cp"` or `"sir"`.
#' @return A tibble with a row for each `theory`: its threshold `lambda`, then `n_nodes`, `model`,
#'   `mu`, and whether the eigenvalues behind it `converged`.
#' @family mean-field theory
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' epidemic_threshold(karate)
#' epidemic_threshold(karate, "non_backtracking", model = "sir")
#' @export
epidemic_threshold <- function(net, theory = NULL, model = "sis",
                               threads = getOption("metastable.threads", 2)) {
  net <- check_net(net, stored_kinds)
  model <- check_model(model, net)
  theory <- theory %||% defined_theories(net, model)
  check_theory(theory, net, model)
  check_threads(threads)
  link_vectors <- if (has_direction(net)) 5 else if ("non_backtracking" %in% theory) 24 else 2
  check_memory(200 * net$n_nodes + 16 * link_vectors * length(net$from), "Finding the threshold")

  call <- rlang::current_env()
  rows <- lapply(unname(theory), threshold_row, net, model, threads, call)
  result <- do.call(rbind, rows)
  if (!all(result$converged)) {
    caution(c(
      "The threshold of {.val {theory[!result$converged]}} did not converge.",
      i = "The top eigenvalues crowd together, as they do on long paths and large lattices."
    ), "unconverged")
  }
  result
}

# Weights that span decades can make Hashimoto's matrix too ill-conditioned for Arnoldi's method. Up
# to this many entries it is then stored, and solved as a directed network.
max_stored_steps <- 1e7

threshold_row <- function(theory, net, model, threads, call) {
  status <- rlang::env(converged = TRUE)
  radius <- function(contacts, non_backtracking = FALSE) {
    found <- call_core(core_spectral_radius(contacts, non_backtracking, 1e-11, 2e4, threads), call)
    if (non_backtracking && !found$converged && sum(node_degrees(net)^2) <= max_stored_steps) {
      both <- c(both_ways(contacts$net), net["n_nodes"])
      links <- non_backtracking_links(both, call)
      return(radius(list(net = with_weights(links, both$weight[links$edge]))))
    }
    status$converged <- status$converged && found$converged
    found$value
  }
  unit_net <- in_weight_units(net)
  lambda <- if (!any(node_degrees(net) > 0)) {
    Inf
  } else if (model$name == "cp" && has_direction(net)) {
    class_threshold(directed_contacts(unit_net, theory, model), radius)
  } else if (model$name == "cp") {
    1
  } else {
    switch(theory,
      qmf = 1 / radius(node_contacts(unit_net)),
      pair_qmf = pair_threshold(unit_net, radius),
      non_backtracking = non_backtracking_threshold(unit_net, model, radius, call),
      class_threshold(theory_contacts(unit_net, theory, model, call), radius)
    ) / weight_unit(net)
  }
  tibble::new_tibble(list(
    theory = theory, lambda = lambda * model$mu, n_nodes = net$n_nodes, model = model$name,
    mu = model$mu, converged = status$converged
  ))
}

class_threshold <- function(classes, radius) {
  if (!is.null(classes$net)) {
    return(1 / radius(classes))
  }
  if (!is.null(classes$sends)) {
    return(1 / sum(classes$sends * classes$receives))
  }
  if (is.null(classes$mixing)) {
    return(sum(classes$stubs) / sum(classes$stubs^2 / classes$size))
  }
  1 / radius(list(mixing = classes$mixing / tcrossprod(sqrt(classes$size))))
}

# With t = lambda w, the linearised pair equations are D rho = W rho, where W has t (2 + t) /
# (2 + 2 t) on each edge, and each edge adds t^2 / (2 + 2 t) to the unit diagonal D at both ends.
pair_threshold <- function(net, radius) {
  degree <- node_degrees(net)
  if (max(degree) < 2) {
    return(Inf)
  }
  growth <- function(lambda) {
    rate <- lambda * (net$weight %||% 1)
    half <- rate / (2 + 2 * rate)
    echo <- rate * half
    echoes <- if (is.null(net$weight)) degree * echo else node_strengths(with_weights(net, echo))
    weight <- half * (2 + rate) / sqrt((1 + echoes[net$from]) * (1 + echoes[net$to]))
    radius(list(net = with_weights(net, weight)))
  }
  unit_growth(growth, from = 1 / radius(list(net = net)))
}

non_backtracking_threshold <- function(net, model, radius, call) {
  growth <- if (has_direction(net)) {
    links <- non_backtracking_links(net, call)
    function(weight) radius(list(net = with_weights(links, weight[links$edge])))
  } else {
    function(weight) radius(list(net = with_weights(net, weight)), non_backtracking = TRUE)
  }
  if (model$name != "sir") {
    return(1 / growth(net$weight))
  }
  # Without a component that has two cycles, even certain transmission only breaks even.
  certain <- growth(NULL)
  if (certain < 1 + 1e-10) {
    return(Inf)
  }
  if (is.null(net$weight)) {
    return(1 / (certain - 1))
  }
  unit_growth(function(lambda) growth(1 / (1 + 1 / (lambda * net$weight))), 1 / growth(net$weight))
}

# The first lambda past the lower bound `from` at which `growth` reaches 1.
unit_growth <- function(growth, from) {
  excess <- function(log_lambda) log(growth(exp(log_lambda)))
  lower <- log(from)
  below <- excess(lower)
  while (below < 0 && lower < 300) {
    above <- excess(lower + 0.5)
    if (above >= 0) {
      bracket <- lower + c(0, 0.5)
      root <- stats::uniroot(excess, bracket, f.lower = below, f.upper = above, tol = 1e-11)
      return(exp(root$root))
    }
    lower <- lower + 0.5
    below <- above
  }
  if (below < 0) Inf else from
}
