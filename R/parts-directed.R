# Where activity can last in a directed network. Only a strong component with a cycle can hold it,
# and it then feeds all that lies downstream.

# The nodes that `sources` can infect in any number of steps, themselves included.
downstream_of <- function(net, sources) call_core(core_downstream(net, as.integer(sources)))

is_acyclic <- function(net, call = caller_env()) {
  has_direction(net) && max(call_core(core_strong_component_numbers(net), call)) == net$n_nodes
}

# Returns, in the user's order:
#   component  each node's strong component
#   lasting    whether the node can be infected in the long run
#   cyclic     the network of the edges that lie on cycles among those nodes
# With no such edge, a run that restarts from its past ends up at a node that infects no other.
#   lone       the node that stays infected for the longest `time`, if those differ and it lies on
#              no cycle: it may outlive every cycle
flow_structure <- function(net, rule, sources = NULL, time = 1) {
  component <- call_core(core_strong_component_numbers(net))
  on_cycle <- (tabulate(component) > 1)[component]
  if (rule$at_hub) sources <- hub_node(net)
  lasting <- if (is.null(sources)) rep(TRUE, net$n_nodes) else downstream_of(net, sources)
  lone <- NULL
  if (!rule$at_hub && !rule$spontaneous) {
    slowest <- if (length(time) > 1) which(lasting & time == max(time[lasting]))
    if (!any(on_cycle[slowest])) lone <- slowest[which.max(component[slowest])]
    holders <- c(which(lasting & on_cycle), lone)
    if (length(holders) == 0) holders <- which.max(component * lasting)
    if (length(holders) < sum(lasting) && !rule$in_place) lasting <- downstream_of(net, holders)
  }
  cyclic <- net
  if (max(component) > 1) {
    edges <- edges_where(net, \(from, to) component[from] == component[to] & lasting[from])
    cyclic[c("from", "to", "weight")] <- list(net$from[edges], net$to[edges], net$weight[edges])
  }
  list(component = component, lasting = lasting, cyclic = cyclic, lone = lone)
}

# Activity must both enter and leave a node to return to it, so the two strengths count alike.
return_strengths <- function(net) {
  strength <- node_strengths(net)
  if (has_direction(net)) sqrt(strength * node_strengths(reversed_net(net))) else strength
}

# A part for each strong component that has a cycle, and one for all of them past the limit. Any
# may outlive the others, and even the largest may be lost to those that it feeds. `strength` and
# `attempts` are each node's, along the edges that lie on cycles.
strong_parts <- function(net, flow, strength, attempts, rule) {
  strength[flow$lone] <- 1e-6 * min(strength[strength > 0], 1)
  nodes <- which(strength > 0)
  component <- flow$component[nodes]
  if (all(component == component[1]) && length(nodes) == sum(flow$lasting)) {
    return(NULL)
  }
  sums <- rowsum(cbind(1, strength[nodes], strength[nodes]^2, attempts[nodes]), component)
  eigenvalue <- sums[, 3] / sums[, 2]
  rank <- order(order(seq_along(eigenvalue) != which.max(sums[, 2]), -eigenvalue))
  part <- pmin(rank, part_rules$most[["component"]])
  members <- unname(split(nodes, part[match(component, sort(unique(component)))]))
  most <- function(values) as.vector(tapply(values, part, max))
  parts <- new_parts("component", members, most(eigenvalue),
    priority = Inf, attempts = most(sums[, 4] / sums[, 1]), piece = most(sums[, 1])
  )
  if (!rule$at_hub && !rule$spontaneous) {
    exits <- edges_where(net, function(from, to) {
      strength[from] > 0 & flow$component[from] != flow$component[to]
    })
    fed <- downstream_of(net, net$to[exits])
    parts$isolated <- !vapply(members, \(nodes) any(fed[nodes]), NA)
  }
  parts
}

# Refuses a rule that would hold the activity wherever it has flowed to.
check_rule_fits <- function(net, method, call = caller_env()) {
  if (!restart_rules[[method]]$in_place || !has_direction(net)) {
    return(invisible())
  }
  strong <- call_core(core_strong_component_numbers(net), call)
  if (max(strong) > max(call_core(core_component_numbers(net), call))) {
    refuse(c(
      "Method {.val {method}} would trap the activity at nodes that cannot pass it back.",
      x = "{.arg net} has edges that lie on no cycle.",
      i = "Use {.code method = \"sqs\"}, or only {.fn net_largest_component}."
    ), "unsupported", call = call)
  }
}

# Activity that cannot last would only have to be forgotten, and a history can be slow to do that.
# `lasting` is empty if it can last anywhere.
start_within <- function(start, lasting, model) {
  if (length(lasting) == 0) {
    return(start)
  }
  given <- intersect(start_sources(start, model), lasting)
  if (length(given) > 0) {
    return(new_start(given, start$node_stages[match(given, start$nodes)]))
  }
  new_start(utils::head(lasting, 2^20), infected_start_stages(start, model))
}

report_acyclic <- function(goal, call) {
  cause <- "No cycle is within reach, so an outbreak that lasts is down to one node at a dead end."
  advice <- "{.fn simulate_spread} follows whole outbreaks."
  if (goal$activity) {
    refuse(c(cause, x = "Which node that is cannot be sampled.", i = advice), "unsupported",
      call = call
    )
  }
  report(c(cause, i = advice), "acyclic")
}
