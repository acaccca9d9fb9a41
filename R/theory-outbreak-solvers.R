# The equations of `outbreak_theory()`. Each solver is a function of lambda that returns what
# `major_outbreak()` takes.

# On an annealed network a node's contacts are a Poisson process with targets drawn by degree, so
# each set of equations comes down to one number.
branching_solver <- function(net, infection, seeds) {
  model <- infection$model
  nodes <- seq_len(net$n_nodes)
  sends <- infection$rate * net$degree * (model$infectivity %||% 1)
  receives <- net$degree * (model$susceptibility %||% 1) / max(sum(as.double(net$degree)), 1)
  by_stage <- expected_gain(model, infection$profile)
  periods <- lapply(infection$entries, over_entry, by_stage = by_stage)
  seeded <- sum(sends * Reduce(`+`, Map(`*`, seeds$sources, periods[-1])))
  function(lambda) {
    ignite <- function(entry, x) {
      transmission_chance(model, infection$profile, entry, lambda * sends * x, nodes)
    }
    caught <- function(force) -seeds$susceptible * expm1(-lambda * receives * force)
    open <- receives * seeds$open
    x <- largest_root(sum(open), \(x) sum(open * ignite(infection$entries[[1]], x)))
    sent <- sends * periods[[1]]
    force <- largest_root(seeded + sum(sent), \(force) seeded + sum(sent * caught(force)))
    list(
      ignite = lapply(infection$entries[-1], ignite, x),
      reached = Reduce(`+`, seeds$sources) + caught(force), component = rep(1, net$n_nodes),
      converged = TRUE, one_size = TRUE
    )
  }
}

# The largest x = f(x), for a rising concave f that stays under `top`.
largest_root <- function(top, f) {
  excess <- function(log_x) f(exp(log_x)) / exp(log_x) - 1
  if (top == 0 || excess(log(top) - 50) <= 1e-12) {
    return(0)
  }
  exp(stats::uniroot(excess, log(top) + c(-50, 1), tol = 1e-13)$root)
}

message_rules <- list(
  tolerance = 1e-10,
  # A chance below this is what the iteration has left of a zero.
  zero = 1e-8,
  # A strong component whose outbreak is under this share of the largest does not change its size.
  negligible = 0.01
)

message_solver <- function(net, infection, seeds, largest_lambda, threads, call) {
  model <- infection$model
  links <- usable_links(contact_net(net, model), seeds)
  force <- infection$rate * largest_lambda * node_strengths(links)
  rule <- period_rule(model, infection$profile, infection$entries, force, call)
  forward <- message_links(links, links$from, links$to)
  backward <- message_links(links, links$to, links$from)
  component <- call_core(core_component_numbers(links), call)
  strong <- call_core(core_strong_component_numbers(links), call)
  # Without a step back, a cycle takes three nodes.
  cyclic <- which(tabulate(strong) >= 3)
  around <- component[match(cyclic, strong)]
  sources <- Reduce(`+`, seeds$sources)
  pass <- function(messages, ...) pass_messages(messages, ..., threads = threads, call = call)

  function(lambda) {
    if (length(cyclic) == 0) {
      none <- numeric(net$n_nodes)
      return(list(
        ignite = rep(list(none), length(seeds$nodes)), reached = none, component = component,
        converged = TRUE, one_size = TRUE
      ))
    }
    rate <- pmin(lambda * infection$rate * links$weight, 1e100)
    chances <- lapply(infection$entries, function(entry) {
      transmission_chance(model, infection$profile, entry, rate, links$from)
    })
    scaled_rate <- rate / rule$exit_rate[links$from]
    ignite <- pass(forward, seeds$open[links$to], rate = scaled_rate, rule = rule)
    seeded <- Reduce(`+`, Map(\(share, x) share[links$from] * x, seeds$sources, chances[-1]))
    reach <- pass(backward, seeds$susceptible[links$from] * chances[[1]], seeded)
    solved <- list(
      ignite = ignite$chances[-1], reached = sources + seeds$susceptible * reach$chances[[1]],
      component = component, converged = ignite$converged && reach$converged, one_size = TRUE
    )
    if (anyDuplicated(around) && any(ignite$chances[[1]] > 0)) {
      inside <- strong[links$from] == strong[links$to]
      apart <- pass(backward, inside * seeds$open[links$from] * chances[[1]])
      size <- c(rowsum(apart$chances[[1]], strong))[cyclic]
      solved$one_size <- !anyDuplicated(around[size > message_rules$negligible * max(size)])
      solved$converged <- solved$converged && apart$converged
    }
    solved
  }
}

# The contacts without those that no outbreak from these seeds can use.
usable_links <- function(contacts, seeds) {
  links <- with_edges(contacts, seeds$open[contacts$to] > 0)
  reached <- downstream_of(links, which(Reduce(`+`, seeds$chance) > 0))
  with_edges(links, reached[links$from])
}

# The links in the order of the nodes that read their messages, as src/mean_field/messages.h has it.
message_links <- function(links, reader, writer) {
  order <- order(reader, method = "radix")
  reader <- reader[order]
  writer <- writer[order]
  pair <- pair_classes(pmin(reader, writer), pmax(reader, writer))
  up <- which(reader < writer)
  down <- which(reader > writer)
  reverse <- integer(length(order))
  reverse[up] <- c(0L, down)[1 + match(pair[up], pair[down], 0)]
  reverse[reverse[up]] <- up[reverse[up] > 0]
  list(n_nodes = links$n_nodes, reader = reader, writer = writer, reverse = reverse, order = order)
}

pass_messages <- function(messages, gain, base = 0, rate = 0, rule = NULL, threads, call) {
  messages[c("gain", "base", "rate")] <- lapply(list(gain, base, rate), function(values) {
    rep_len(as.double(values), length(messages$order))[messages$order]
  })
  found <- call_core(core_messages(messages, rule, message_rules$tolerance, threads), call)
  found$chances <- lapply(found$chances, \(chance) chance * (chance >= message_rules$zero))
  found
}
