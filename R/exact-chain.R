# From a network, a model and a start to the Markov chain that the core solves. A chain is a list of
#   cell, sizes    each node's cell of interchangeable ones, and the cells' sizes
#   lumped         whether there are two cells, the hub and the rest; if not, each node is a cell
#   hub            the hub's cell
#   contacts       what multiplies a rate that a node of the row's cell induces in the column's
#   durations      on a temporal network: those of its steps, each with a layer of `contacts`
#   model          the model with only the stages that can occur, and its rates by cell
#   placed, pool   the start: a count for each cell and stage, and one for each stage that the other
#                  nodes draw from

exact_limits <- c(lumped = 2e6, states = 2^22, rate = 1e100)

# The chain at lambda = 1.
exact_chain <- function(net, model, start, call = caller_env()) {
  if (net$kind != "annealed") call_core(core_check_edges(net), call)
  if (!isTRUE(all(net$degree >= 0))) {
    refuse("{.arg net} is a damaged network. Build it again.", call = call)
  }
  n <- net$n_nodes
  stages <- reachable_stages(model, start_stages(start, model))
  reached <- only_stages(model, stages)
  contacts <- if (can_lump_model(reached, net) && !is_temporal(net)) lumped_contacts(net, reached)
  lumped <- !is.null(contacts)
  if (lumped) {
    check_memory(700 * n, "The exact chain", call = call)
    cell <- replace(rep(2L, n), hub_node(net), 1L)
  } else {
    check_chain_size(net, reached, call)
    cell <- seq_len(n)
  }
  steps <- if (is_temporal(net)) temporal_steps(net, reached, call)
  contacts <- contacts %||% steps$contacts %||% pairwise_contacts(net, reached)
  sizes <- tabulate(cell)
  first <- match(seq_along(sizes), cell)
  factors <- lapply(model[c("infectivity", "susceptibility")], \(x) x[first] %||% (1 + 0 * sizes))
  contacts <- contacts * c(outer(factors$infectivity, factors$susceptibility))
  contacts[c(diag(sizes, length(sizes)) == 1)] <- 0
  reached$by_node <- lapply(reached$by_node, `[`, first)
  c(
    list(
      cell = cell, sizes = sizes, lumped = lumped, hub = cell[hub_node(net)], contacts = contacts,
      model = reached, durations = steps$durations
    ),
    start_counts(start, model$seeds, stages, cell)
  )
}

# The model with these stages alone, numbered anew.
only_stages <- function(model, stages) {
  model <- in_reach(model, stages)
  model[c("from", "to", "by")] <- lapply(model[c("from", "to", "by")], match, stages, 0L)
  model[c("state", "infected")] <- lapply(model[c("state", "infected")], `[`, stages)
  model$seeds <- match(intersect(model$seeds, stages), stages)
  model
}

check_chain_size <- function(net, model, call) {
  n <- net$n_nodes
  stages <- length(model$state)
  states <- (if (is_temporal(net)) temporal_limits else exact_limits)[["states"]]
  most <- floor(log(states, stages) + 1e-9)
  if (n > most) {
    refuse(c(
      "{.arg net} has {format_count(n)} nodes, and the exact chain of this model takes {most}.",
      i = "It has {stages}^N states, and may have {format_count(states)}.",
      i = if (is_two_state(model) && !is_temporal(net)) {
        "Stars and complete graphs may have {format_count(exact_limits[['lumped']])} nodes."
      },
      i = "Use {.fn simulate_qs}, {.fn simulate_spread} or {.fn simulate_trajectory}."
    ), "limit", call = call)
  }
  changes <- sum(!duplicated(model$from * stages + model$to))
  tables <- 8 * n * changes * stages^ceiling(n / 2)
  check_memory(370 * stages^n + tables, "The exact chain", call = call)
}

# Whether the model has two stages, and treats all nodes but the hub alike. A factor of zero would
# leave some counts out of reach.
can_lump_model <- function(model, net) {
  hub <- hub_node(net)
  alike <- function(x) all(x[-hub] == x[-hub][1], x > 0)
  by_node <- c(model$by_node, model[c("susceptibility", "infectivity")])
  is_two_state(model) && net$n_nodes > 1 && net$n_nodes <= exact_limits[["lumped"]] &&
    all(vapply(by_node, alike, NA))
}

# The contacts among the hub and the rest, or NULL unless the rest are all alike.
lumped_contacts <- function(net, model) {
  degree <- node_degrees(net)
  hub <- hub_node(net)
  k <- as.double(c(degree[hub], degree[-hub][1]))
  if (!all(degree[-hub] == k[2], net$weight == net$weight[1]) || !is_mutual(net)) {
    return(NULL)
  }
  if (net$kind == "annealed") {
    return(annealed_contacts(k, sum(as.double(degree)), model))
  }
  others <- net$n_nodes - 1
  star <- k[1] == others && k[2] == 1
  if (!star && !k[2] %in% c(0, others)) {
    return(NULL)
  }
  linked <- rbind(c(0, k[1] > 0), c(k[1] > 0, k[2] == others))
  if (model$shared) linked / pmax(k, 1) else linked * (net$weight[1] %||% 1)
}

# Whether each edge passes infection both ways.
is_mutual <- function(net) {
  if (!has_direction(net)) {
    return(TRUE)
  }
  turned <- order(net$to, net$from)
  identical(net$to[turned], net$from) && identical(net$from[turned], net$to)
}

pairwise_contacts <- function(net, model) {
  if (net$kind == "annealed") {
    degree <- as.double(net$degree)
    return(annealed_contacts(degree, sum(degree), model))
  }
  weight <- matrix(0, net$n_nodes, net$n_nodes)
  weight[cbind(net$from, net$to)] <- edge_weights(net)
  if (!has_direction(net)) weight <- weight + t(weight)
  strength <- rowSums(weight)
  if (model$shared) weight / ifelse(strength > 0, strength, 1) else weight
}

annealed_contacts <- function(degree, stubs, model) {
  attempts <- if (model$shared) degree > 0 else degree
  outer(attempts, degree / max(stubs, 1))
}

# Returns `placed` and `pool`, over the `stages` that can occur.
start_counts <- function(start, seeds, stages, cell) {
  in_turn <- function(wanted) match(seeds_in_turn(wanted, seeds), stages)
  nodes <- start$nodes
  wanted <- start$node_stages
  pool <- rep(start$drawn_stages, start$drawn)
  rest <- rep(c(start$rest, 1L)[1], length(cell) - length(nodes) - length(pool))
  if (length(pool) == 0) {
    nodes <- c(nodes, setdiff(seq_along(cell), nodes))
    wanted <- c(wanted, rest)
  } else {
    pool <- c(pool, rest)
  }
  cells <- max(cell)
  placed <- tabulate(cell[nodes] + cells * (in_turn(wanted) - 1L), cells * length(stages))
  list(placed = matrix(placed, cells), pool = tabulate(in_turn(pool), length(stages)))
}

# Products of a few rates must stay within the range of a double.
check_exact_rates <- function(chain, lambda, call = caller_env()) {
  model <- chain$model
  logs <- function(x) if (any(x > 0)) log(range(x[x > 0]))
  induced <- list(logs(lambda), logs(chain$contacts), logs(model$rate[model$by > 0]))
  rates <- c(logs(spontaneous_rates(model)), Reduce(`+`, induced))
  if (any(abs(rates) > log(exact_limits[["rate"]]) + 1e-9)) {
    refuse(c(
      "Every rate must be 0 or lie from {1 / exact_limits[['rate']]} to {exact_limits[['rate']]}.",
      i = "Rescale {.arg lambda}, the weights of {.arg net} or the rates of {.arg model}."
    ), "limit", call = call)
  }
}

# The chain in which susceptible nodes also enter the first seed on their own.
with_self_activation <- function(chain, rate) {
  added <- list(from = 1L, to = chain$model$seeds[1], by = 0L, rate = rate, by_node = list(NULL))
  if (rate > 0) chain$model[names(added)] <- Map(c, chain$model[names(added)], added)
  chain
}

# Calls `solve()` on the chain at each lambda, with a progress bar.
solve_each_lambda <- function(chain, lambda, solve) {
  tick <- local_progress("Solving", length(lambda))
  results <- vector("list", length(lambda))
  for (i in seq_along(lambda)) {
    results[[i]] <- solve(replace(chain, "contacts", list(lambda[[i]] * chain$contacts)))
    tick(i)
  }
  results
}

# From a column for each stage of the chain to one for each of the user's states.
sum_stages <- function(in_stage, chain) {
  in_stage %*% outer(chain$model$state, seq_along(chain$model$states), `==`)
}
