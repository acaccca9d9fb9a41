# Which theories apply, and checks of the arguments that all of them take.

static_theories <- c("hmf", "hmf_correlated", "qmf", "pair_qmf", "non_backtracking")

temporal_theories <- c("propagator", "propagator_discrete", "static")

theories <- c(static_theories, temporal_theories)

# SIS under any name, with the same rates at every node.
is_plain_sis <- function(model) is_two_state(model) && !model$shared && !has_node_rates(model)

# Its rate of infection, over lambda and over its rate of recovery.
two_state_ratio <- function(model) model$rate[model$by > 0] / model$rate[model$by == 0]

takes_model <- function(theory, model) {
  switch(theory,
    pair_qmf = is_plain_sis(model),
    non_backtracking = spreads_by_edges(model),
    TRUE
  )
}

model_needs <- c(
  pair_qmf = "It needs SIS, without stages or rates by node.",
  non_backtracking = "It needs nodes that stay susceptible until infected, neighbours that only
    infect those, strains that stay apart, and rates that are not shared among edges."
)

edge_theories <- c("pair_qmf", "non_backtracking")

undirected_theories <- "pair_qmf"

dynamic_theories <- c("qmf", "hmf", "hmf_correlated", "pair_qmf")

defined_theories <- function(net, model) {
  if (is_temporal(net)) {
    return(temporal_theories)
  }
  setdiff(Filter(\(theory) takes_model(theory, model), static_theories), c(
    if (net$kind == "annealed") edge_theories, if (has_direction(net)) undirected_theories
  ))
}

check_theory <- function(theory, net, model, choices = theories, call = caller_env()) {
  check_not_model(theory, call = call)
  check_choice(theory, choices, several = TRUE, call = call)
  defined <- intersect(choices, defined_theories(net, model))
  for (name in setdiff(theory, defined)) {
    refuse(c(
      if (name %in% temporal_theories) {
        "{.arg theory} {.val {name}} is for temporal networks only: see {.fn net_temporal}."
      } else if (is_temporal(net)) {
        "{.arg theory} {.val {name}} is for static networks, as from {.code net_aggregate(net)}."
      } else if (!takes_model(name, model)) {
        "{.arg theory} {.val {name}} is not defined for the model {.val {model$name}}."
      } else if (has_direction(net)) {
        "{.arg theory} {.val {name}} is for undirected networks only, and {.arg net} is directed."
      } else {
        "{.arg theory} {.val {name}} follows edges, and an annealed network has none."
      },
      i = if (!takes_model(name, model)) model_needs[[name]],
      i = "Use {.or {.val {defined}}}."
    ), "unsupported", call = call)
  }
}

check_tolerance <- function(tolerance, call = caller_env()) {
  check_number(tolerance, min = 1e-14, max = 1e-3, call = call)
}
