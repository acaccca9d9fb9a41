# From a network to the Markov chains that the core solves.

exact_limits <- c(lumped = 2e6, two_states = 22, three_states = 13, rate = 1e100)

# Divides the nodes into cells of interchangeable ones. Returns each node's `cell`, the cells'
# `sizes`, and `rates`: how fast one node of a cell (row) infects one of another at lambda = 1.
# A `lumped` network has two cells, the hub and the rest; in any other each node is a cell.
exact_contacts <- function(net, model, call = caller_env()) {
  n <- net$n_nodes
  immunity <- model$name %in% c("sirs", "sir")
  if (net$kind == "explicit") call_core(core_check_edges(net), call)
  if (!isTRUE(all(net$degree >= 0))) {
    refuse("{.arg net} is a damaged network. Build it again.", call = call)
  }
  if (!immunity && n > 1 && n <= exact_limits[["lumped"]]) {
    rates <- lumped_rates(net, model)
    if (!is.null(rates)) {
      check_memory(700 * n, "The exact chain", call = call)
      cell <- replace(rep(2L, n), hub_node(net), 1L)
      return(list(lumped = TRUE, cell = cell, sizes = tabulate(cell), rates = rates))
    }
  }
  limit <- exact_limits[[if (immunity) "three_states" else "two_states"]]
  if (n > limit) {
    refuse(c(
      "{.arg net} has {format_count(n)} nodes, and exact {toupper(model$name)} takes {limit}.",
      i = if (!immunity) {
        "Stars and complete graphs may have {format_count(exact_limits[['lumped']])}."
      },
      i = "Use {.fn simulate_qs}, {.fn simulate_spread} or {.fn simulate_trajectory}."
    ), "limit", call = call)
  }
  check_memory(230 * (2 + immunity)^n, "The exact chain", call = call)
  list(lumped = FALSE, cell = seq_len(n), sizes = rep(1L, n), rates = node_rates(net, model))
}

# The rates among the hub and the rest, or NULL unless the rest are all alike.
lumped_rates <- function(net, model) {
  if (!is_mutual(net)) {
    return(NULL)
  }
  degree <- node_degrees(net)
  hub <- hub_node(net)
  k <- as.double(c(degree[hub], degree[-hub][1]))
  if (any(degree[-hub] != k[2]) || any(net$weight != net$weight[1])) {
    return(NULL)
  }
  if (net$kind == "annealed") {
    return(annealed_rates(k, sum(as.double(degree)), model))
  }
  others <- net$n_nodes - 1
  star <- k[1] == others && k[2] == 1
  if (!star && !k[2] %in% c(0, others)) {
    return(NULL)
  }
  linked <- rbind(c(0, k[1] > 0), c(k[1] > 0, k[2] == others))
  if (model$name == "cp") linked / pmax(k, 1) else linked * (net$weight[1] %||% 1)
}

# Whether each edge passes infection both ways.
is_mutual <- function(net) {
  if (!has_direction(net)) {
    return(TRUE)
  }
  turned <- order(net$to, net$from)
  identical(net$to[turned], net$from) && identical(net$from[turned], net$to)
}

node_rates <- function(net, model) {
  if (net$kind == "annealed") {
    degree <- as.double(net$degree)
    return(annealed_rates(degree, sum(degree), model) * (1 - diag(net$n_nodes)))
  }
  weight <- matrix(0, net$n_nodes, net$n_nodes)
  weight[cbind(net$from, net$to)] <- edge_weights(net)
  if (!has_direction(net)) weight <- weight + t(weight)
  strength <- rowSums(weight)
  if (model$name == "cp") weight / ifelse(strength > 0, strength, 1) else weight
}

annealed_rates <- function(degree, stubs, model) {
  attempts <- if (model$name == "cp") degree > 0 else degree
  outer(attempts, degree / max(stubs, 1))
}

# Products of a few rates must stay within the range of a double.
check_exact_rates <- function(contacts, lambda, model, self_activation = 0, call = caller_env()) {
  logs <- function(x) log(x[!is.na(x) & x > 0])
  rates <- c(
    outer(logs(lambda), logs(contacts$rates), "+"),
    logs(c(model$mu, model$waning, self_activation))
  )
  if (any(abs(rates) > log(exact_limits[["rate"]]) + 1e-9)) {
    refuse(c(
      "Every rate must be 0 or lie from {1 / exact_limits[['rate']]} to {exact_limits[['rate']]}.",
      i = "Rescale {.arg lambda}, the weights of {.arg net} or the rates of {.arg model}."
    ), "limit", call = call)
  }
}

# The process at one lambda. `by_node` says whether each node's activity is wanted.
exact_chain <- function(contacts, lambda, model, self_activation = 0, by_node = FALSE) {
  contacts$rates <- lambda * contacts$rates
  c(contacts, list(model = model, self_activation = self_activation, by_node = by_node))
}

# The process on some of the cells, while no other is infected.
sub_chain <- function(chain, cells) {
  chain$sizes <- chain$sizes[cells]
  chain$rates <- chain$rates[cells, cells, drop = FALSE]
  chain
}

# Which cell can infect which. A lumped chain stays whole.
chain_graph <- function(chain) {
  igraph::graph_from_adjacency_matrix(1 * (chain$rates > 0 | chain$lumped))
}

# The cells of each "strong" or "weak" component. A weak one evolves on its own.
chain_parts <- function(chain, mode) {
  unname(split(seq_along(chain$sizes), igraph::components(chain_graph(chain), mode)$membership))
}

# Whether the row's cell can infect the column's in any number of steps, or is that cell.
chain_reach <- function(chain) is.finite(igraph::distances(chain_graph(chain), mode = "out"))

cells_fed_by <- function(chain, cells) which(colSums(chain_reach(chain)[cells, , drop = FALSE]) > 0)

# The ways to begin: the number `infected` in each cell, and the `probability` of each.
chain_starts <- function(chain, initial) {
  count <- function(cells) tabulate(cells, length(chain$sizes))
  switch(initial$kind,
    nodes = list(infected = list(count(chain$cell[initial$nodes])), probability = 1),
    all = list(infected = list(chain$sizes), probability = 1),
    random = list(
      infected = lapply(seq_along(chain$sizes), count),
      probability = chain$sizes / sum(chain$sizes)
    )
  )
}

# The starts that infect some of `cells`, given that one does, which has probability `share`.
sub_starts <- function(starts, cells) {
  infected <- lapply(starts$infected, `[`, cells)
  inside <- vapply(infected, sum, 0) > 0
  share <- sum(starts$probability[inside])
  list(infected = infected[inside], probability = starts$probability[inside] / share, share = share)
}

# Like `lapply()` over lambda, with a progress bar.
solve_each_lambda <- function(lambda, solve) {
  cli::cli_progress_bar("Solving", total = length(lambda))
  results <- vector("list", length(lambda))
  for (i in seq_along(lambda)) {
    results[[i]] <- solve(lambda[[i]])
    cli::cli_progress_update()
  }
  results
}
