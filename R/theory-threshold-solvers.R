# The thresholds of a static network. Most functions take `radius()`, which gives the top eigenvalue
# of some contacts, and notes whether it converged.

# Weights that span decades can make Hashimoto's matrix too ill-conditioned for Arnoldi's method. Up
# to this many entries it is then stored, and solved as a directed network.
max_stored_steps <- 1e7

threshold_row <- function(theory, net, model, threads, call) {
  status <- rlang::env(converged = TRUE)
  radius <- function(contacts, non_backtracking = FALSE) {
    found <- call_core(core_spectral_radius(contacts, non_backtracking, 1e-11, 2e4, threads), call)
    redo <- non_backtracking && !found$converged
    if (redo && sum(node_degrees(contacts$net)^2) <= max_stored_steps) {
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
  } else {
    switch(theory,
      pair_qmf = pair_threshold(unit_net, radius) / two_state_ratio(model),
      non_backtracking = non_backtracking_threshold(unit_net, model, radius, call),
      node_threshold(theory_contacts(unit_net, theory, model, call), model, radius, call)
    ) / if (model$shared) 1 else weight_unit(net)
  }
  tibble::new_tibble(list(
    theory = theory, lambda = lambda, n_nodes = net$n_nodes, model = model$name, mu = model$mu,
    converged = status$converged
  ))
}

# Of the theories that treat nodes as independent.
node_threshold <- function(contacts, model, radius, call) {
  disease_free <- disease_free_state(model)
  growth <- function(model) {
    blocks <- generation_blocks(model, disease_free)
    top <- max(0, vapply(blocks, block_radius, 0, contacts, model$shared, radius, call))
    if (attr(blocks, "endless") && top > 0) Inf else top
  }
  rows <- ambient_rows(model, disease_free)$infected
  if (length(rows) == 0) {
    return(1 / growth(model))
  }
  # A node that feels no force is never infected, so any will do for it.
  forces <- lapply(disease_free[model$by[rows]], function(chance) {
    force <- contact_force(chance, contacts, model)
    replace(force, force == 0, if (any(force > 0)) max(force) else 1)
  })
  span <- range(spontaneous_rates(model) %||% 1) / rev(range(Map(`*`, forces, model$rate[rows])))
  model$by[rows] <- 0L
  first_unit_growth(span = span, function(lambda) {
    model$by_node[rows] <- lapply(forces, `*`, lambda)
    lambda * growth(model)
  })
}

# The top eigenvalue of one block of the next-generation operator.
block_radius <- function(block, contacts, shared, radius, call) {
  if (identical(lengths(c(block)), 1L)) {
    # Where attempts are shared and none leaks, the contacts have the eigenvalue 1.
    if (shared && is_symmetric(contacts)) {
      return(block[[1]])
    }
    if (!is.null(contacts$net)) {
      return(block[[1]] * radius(contacts))
    }
  }
  share <- attempt_shares(contacts, shared)
  row_radius(map_block(block, \(x) share * row_means(x, contacts)), contacts, radius, call)
}

# The same for a block with a value for each row of the contacts.
row_radius <- function(block, contacts, radius, call) {
  size <- contacts$size
  if (!is.null(contacts$stubs)) {
    loops <- contacts$stubs^2 / size / sum(contacts$stubs)
    return(dense_radius(map_block(block, \(x) sum(x * loops))))
  }
  if (!is.null(contacts$sends)) {
    return(dense_radius(map_block(block, \(x) sum(x * contacts$sends * contacts$receives))))
  }
  unit <- max(vapply(block, max, 0))
  if (unit == 0) {
    return(0)
  }
  block <- map_block(block, `/`, unit)
  if (!is.null(contacts$mixing) && length(block) == 1) {
    mixing <- contacts$mixing * tcrossprod(sqrt(block[[1]] / size))
    return(unit * radius(list(mixing = mixing)))
  }
  layers <- layered_net(contacts$net %||% mixing_net(contacts), list(block), call)
  unit * net_radius(layers, radius)
}

net_radius <- function(net, radius, ...) {
  if (length(net$from) == 0) {
    return(0)
  }
  weight_unit(net) * radius(list(net = in_weight_units(net), loops = TRUE), ...)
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

# The first lambda past the lower bound `from` at which `growth` reaches 1.
unit_growth <- function(growth, from, step = 0.5, to = exp(300)) {
  excess <- function(log_lambda) min(max(log(growth(exp(log_lambda))), -700), 700)
  lower <- log(from)
  below <- excess(lower)
  while (below < 0 && lower < log(to)) {
    above <- excess(lower + step)
    if (above >= 0) {
      bracket <- lower + c(0, step)
      root <- stats::uniroot(excess, bracket, f.lower = below, f.upper = above, tol = 1e-12)
      return(exp(root$root))
    }
    lower <- lower + step
    below <- above
  }
  if (below < 0) Inf else from
}

# The same without a lower bound. Outside the `span` of lambda, `growth` tends to a power of it.
first_unit_growth <- function(growth, span, step = 0.1) {
  from <- span[1] / 1000
  while (growth(from) >= 1) {
    if (from < 1e-30 * span[1]) {
      return(0)
    }
    from <- from / 1000
  }
  found <- unit_growth(growth, from, step, span[2] * 1000)
  if (found < Inf) found else unit_growth(growth, span[2] * 1000, 5, span[2] * 1e15)
}
