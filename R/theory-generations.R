# The next-generation operator: how one infection leads to others while infections are rare.

# Induced transitions, as steps `from` a stage `to` another. Steps whose rates are in the same
# proportions over the stages that induce them share a `channel`, and so one product with the
# contacts. A neighbour in the stage b induces a step at its `rate` times `profile[channel, b]`.
model_channels <- function(model, rows = which(model$by > 0)) {
  step <- paste(model$from[rows], model$to[rows])
  first <- rows[!duplicated(step)]
  rates <- matrix(0, length(first), length(model$state))
  rates[cbind(match(step, unique(step)), model$by[rows])] <- model$rate[rows]
  rate <- vapply(seq_along(first), \(i) max(rates[i, ]), 0)
  profile <- rates / rate
  key <- vapply(seq_along(first), \(i) toString(signif(profile[i, ], 14)), "")
  list(
    from = model$from[first], to = model$to[first], rate = rate, channel = match(key, unique(key)),
    profile = profile[!duplicated(key), , drop = FALSE]
  )
}

# For each stage, the chance of finding there, in the long run, a node that began susceptible and
# has been left alone: one number, or one for each node.
disease_free_state <- function(model) {
  reach <- spontaneous_reach(model)
  lasting <- reach[1, ] & in_closed_set(reach)
  stages <- seq_along(lasting)
  rate_into <- function(from, to) {
    total_rate(model, which(model$by == 0 & model$from == from & model$to %in% to))
  }
  chance <- rep(list(0), length(stages))
  for (set in unique(lapply(which(lasting), \(stage) which(reach[stage, ])))) {
    entered <- if (all(which(lasting) %in% set)) {
      1
    } else {
      expected_gain(model, lapply(stages, rate_into, set), reach[1, ] & !lasting)[[1]]
    }
    # The time spent in each stage for each unit of time in the first.
    exits <- lapply(set[-1], rate_into, from = set[1])
    times <- c(1, lapply(set[-1], function(stage) {
      spent <- expected_gain(model, as.double(stages == stage), stages %in% set[-1])
      Reduce(`+`, Map(`*`, exits, spent[set[-1]]))
    }))
    chance[set] <- lapply(times, `*`, entered / Reduce(`+`, times))
  }
  chance
}

is_positive <- function(values) vapply(values, \(x) any(x > 0), NA)

# Returns the channels of infection in the disease-free state, with their `transfer`. Its entry [[a,
# b]] is the force that a node goes on to send in the channel b, for each unit that it feels in a.
infection_transfer <- function(model, disease_free = disease_free_state(model)) {
  occupied <- is_positive(disease_free)
  channels <- model_channels(model, which(infecting(model) & occupied[model$from]))
  count <- nrow(channels$profile)
  transfer <- matrix(list(0), count, count)
  for (b in seq_len(count)) {
    sent <- expected_gain(model, channels$profile[b, ])
    for (i in seq_along(channels$from)) {
      a <- channels$channel[i]
      transfer[[a, b]] <- transfer[[a, b]] +
        disease_free[[channels$from[i]]] * channels$rate[i] * sent[[channels$to[i]]]
    }
  }
  c(channels, list(transfer = transfer))
}

# The diagonal blocks of the transfer that can sustain themselves, with the nodes' susceptibility
# and infectivity in them. All that are alike at every node give way to their largest eigenvalue.
# If some infection is passed on for ever, the one block is that of a unit rate, and is `endless`.
generation_blocks <- function(model, disease_free = disease_free_state(model)) {
  transfer <- infection_transfer(model, disease_free)$transfer
  leads <- in_any_steps(matrix(is_positive(transfer), nrow(transfer)))
  sets <- unique(lapply(which(diag(leads)), \(a) which(leads[a, ] & leads[, a])))
  blocks <- lapply(sets, \(set) transfer[set, set, drop = FALSE])
  endless <- any(vapply(unlist(blocks, recursive = FALSE), max, 0) == Inf)
  if (endless) blocks <- list(matrix(list(1)))
  plain <- vapply(blocks, \(block) all(lengths(block) == 1), NA)
  if (any(plain)) {
    largest <- max(vapply(blocks[plain], dense_radius, 0))
    blocks <- c(list(matrix(list(largest))), blocks[!plain])
  }
  factor <- (model$susceptibility %||% 1) * (model$infectivity %||% 1)
  structure(lapply(blocks, map_block, `*`, factor), endless = endless)
}

map_block <- function(block, f, ...) matrix(lapply(block, f, ...), nrow(block))

dense_radius <- function(block) {
  max(Mod(eigen(matrix(unlist(block), nrow(block)), symmetric = FALSE, only.values = TRUE)$values))
}

# The induced transitions that happen without any infected neighbour, because nodes that began
# susceptible induce them.
ambient_rows <- function(model, disease_free = disease_free_state(model)) {
  visited <- which(spontaneous_reach(model)[1, ])
  list(
    uninfected = which(model$by %in% visited & model$from %in% visited),
    infected = which(model$by %in% which(is_positive(disease_free)) & model$infected[model$from])
  )
}

refuse_ambient <- function(rows, model, reason, call) {
  for (row in rows) {
    refuse(c(
      "In {.arg model}, neighbours in {model$states[model$state[model$by[row]]]} act on nodes in
       {model$states[model$state[model$from[row]]]}, so {reason} depends on {.arg lambda}.",
      i = "Look for the onset with {.fn mean_field} or {.fn mean_field_trajectory}."
    ), "unsupported", call = call)
  }
}

# The contacts of an explicit network, weighted so that their top eigenvalue is one over the
# threshold of quenched mean field. They are undirected if the operator is similar to a symmetric
# one. Where rates by node keep strains or channels apart, each has a layer of its own, in which
# node i of `net` is i + (layer - 1) * net$n_nodes.
generation_net <- function(net, model, call = caller_env()) {
  refuse_ambient(unlist(ambient_rows(model)), model, "the course of an infection", call)
  blocks <- generation_blocks(model)
  if (attr(blocks, "endless")) {
    refuse("In {.arg model} some nodes infect others for ever, so its threshold is 0.",
      "unsupported",
      call = call
    )
  }
  if (length(blocks) == 0) blocks <- list(matrix(list(0)))
  share <- sending_factors(net, model["shared"])
  layers <- layered_net(net, lapply(blocks, map_block, `*`, share), call)
  if (layers$n_nodes == net$n_nodes) layers["labels"] <- list(net$labels)
  layers
}

# A layer of `net` for each row of each block, without the edges that carry nothing.
layered_net <- function(net, blocks, call) {
  n <- net$n_nodes
  sizes <- vapply(blocks, nrow, 0L)
  symmetric <- !has_direction(net) && all(sizes == 1)
  edges <- if (symmetric) net else both_ways(net)
  n_links <- length(edges$from) * sum(as.double(sizes)^2)
  check_net_size(n * sum(sizes), n_links, 60 * n_links, call = call)
  parts <- Map(blocks, cumsum(sizes) - sizes, f = function(block, before) {
    Map(block, row(block) + before - 1L, col(block) + before - 1L, f = function(factor, a, b) {
      factor <- rep_len(if (symmetric) sqrt(factor) else factor, n)
      weight <- edge_weights(edges) * factor[edges$to]
      if (symmetric) weight <- weight * factor[edges$from]
      kept <- which(weight > 0)
      list(
        from = edges$from[kept] + a * as.integer(n), to = edges$to[kept] + b * as.integer(n),
        weight = weight[kept]
      )
    })
  })
  all <- do.call(Map, c(c, unlist(parts, recursive = FALSE)))
  if (!symmetric) all <- lapply(all, `[`, order(all$from, all$to, method = "radix"))
  new_net(n * sum(sizes), all$from, all$to, all$weight, directed = !symmetric)
}
