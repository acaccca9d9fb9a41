# Where an epidemic begins. A start puts nodes in stages in this order, and leaves any others
# susceptible:
#   nodes, node_stages    these places in the user's order
#   drawn, drawn_stages   for each entry, so many of the other nodes, drawn anew in each run
#   rest                  the stage of all other nodes, if it has an entry; under `many`, only of
#                         about a million of them
#   any_time              whether it falls anywhere in the period of a temporal network
# The stage 0 stands for the model's `seeds`, which the nodes take in turn.
new_start <- function(nodes = double(), node_stages = 0, drawn = double(), drawn_stages = 0,
                      rest = integer(), many = FALSE) {
  list(
    nodes = as.double(nodes), node_stages = rep_len(as.integer(node_stages), length(nodes)),
    drawn = as.double(drawn), drawn_stages = rep_len(as.integer(drawn_stages), length(drawn)),
    rest = as.integer(rest), many = many, any_time = FALSE
  )
}

# The stages that a start names.
start_stages <- function(start, model) {
  stages <- c(start$node_stages, start$drawn_stages, start$rest)
  seeded <- sum(start$node_stages == 0, start$drawn[start$drawn_stages == 0])
  if (any(start$rest == 0)) seeded <- length(model$seeds)
  unique(c(stages[stages > 0], utils::head(model$seeds, min(seeded, length(model$seeds)))))
}

infected_start_stages <- function(start, model) {
  intersect(start_stages(start, model), which(model$infected))
}

# How many nodes a start draws for each of its `drawn_stages`, and leaves for its `rest`.
drawn_counts <- function(start, n_nodes) {
  c(start$drawn, rep(n_nodes - length(start$nodes) - sum(start$drawn), length(start$rest)))
}

infected_at_start <- function(start, n_nodes, model) {
  stages <- c(start$node_stages, start$drawn_stages, start$rest)
  counts <- c(rep(1, length(start$nodes)), drawn_counts(start, n_nodes))
  sum(counts[c(TRUE, model$infected)[stages + 1]])
}

# These stages, with the `seeds` in turn wherever they have a 0.
seeds_in_turn <- function(stages, seeds) {
  replace(stages, stages == 0, rep_len(seeds, sum(stages == 0)))
}

# Returns the start.
check_initial <- function(initial, net, model, call = caller_env()) {
  if (is.list(initial)) {
    return(start_in_states(initial, net, model, call))
  }
  if (any(names(initial) %in% model$states[-model$state[model$seeds[1]]])) {
    refuse(c(
      "To name states, {.arg initial} must be a list.",
      i = "It gives labels or fractions, as in {.code list(I = \"hub\", R = 0.3)}."
    ), call = call)
  }
  start_in(0, initial, net, "initial", call)
}

start_in_states <- function(initial, net, model, call) {
  states <- rlang::names2(initial)
  if (length(initial) == 0 || !all(states %in% model$states) || anyDuplicated(states)) {
    refuse(c(
      "As a list, {.arg initial} must name each of its states once.",
      i = "The model has the states {.val {model$states}}."
    ), call = call)
  }
  stages <- first_stage(model, states)
  starts <- Map(start_in, stages, initial, list(net), paste0("initial$", states), list(call))
  start <- replace(do.call(Map, c(c, unname(starts))), c("many", "any_time"), FALSE)
  twice <- start$nodes[anyDuplicated(start$nodes)]
  if (length(twice) > 0) {
    refuse("{.arg initial} puts the node {.val {net$labels[twice] %||% twice}} in two states.",
      call = call
    )
  }
  # Fractions that sum to 1 may each have been rounded up.
  others <- net$n_nodes - length(start$nodes) - sum(start$drawn)
  if (others < -sum(start$drawn > 1) / 2 || length(start$rest) > 1) {
    refuse("{.arg initial} places more nodes than the network has.", call = call)
  }
  largest <- which.max(start$drawn)
  start$drawn[largest] <- start$drawn[largest] + min(others, 0)
  if (others <= 0) start$rest <- integer()
  if (!any(model$infected[start_stages(start, model)])) {
    refuse(c(
      "{.arg initial} infects no node.",
      i = "Put one in {.or {.val {model$states[unique(model$state[model$infected])]}}}."
    ), call = call)
  }
  start
}

# Numbers are labels, as they are in files.
start_in <- function(stage, who, net, arg, call) {
  if (!inherits(who, "AsIs") && rlang::is_string(who, c("hub", "random", "all"))) {
    return(switch(who,
      hub = new_start(hub_node(net), stage),
      random = new_start(drawn = 1, drawn_stages = stage),
      all = new_start(rest = stage)
    ))
  }
  if (is.factor(who)) who <- as.character(who)
  if (!(is.character(who) || is.numeric(who)) || length(who) == 0) {
    refuse(paste(
      "{.arg {arg}} must be {.val hub}, {.val random}, {.val all}, a fraction or the labels of",
      "nodes, not {describe_value(who)}."
    ), call = call)
  }
  nodes <- match_nodes(unclass(who), net)
  if (!anyNA(nodes)) {
    return(new_start(unique(nodes), stage))
  }
  if (!is_fraction(who, may_be_zero = stage > 0)) {
    refuse("{.arg {arg}} names {.val {who[is.na(nodes)]}}, which the network lacks.", call = call)
  }
  new_start(drawn = max(1, round(who * net$n_nodes))[who > 0], drawn_stages = stage)
}

is_fraction <- function(x, may_be_zero) {
  !inherits(x, "AsIs") && is.numeric(x) && isTRUE(x < 1 & (x > 0 | x == 0 & may_be_zero))
}

# The nodes that a start infects, or NULL if they may be any.
start_sources <- function(start, model) {
  infects <- function(stages) c(TRUE, model$infected)[stages + 1]
  if (!any(infects(c(start$drawn_stages, start$rest)))) start$nodes[infects(start$node_stages)]
}
