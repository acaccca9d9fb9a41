# Which theories apply, and checks of the arguments that all of them take.

# The models for which each theory is defined.
theory_models <- list(
  hmf = c("sis", "cp", "sirs", "sir"),
  hmf_correlated = c("sis", "cp", "sirs", "sir"),
  qmf = c("sis", "cp", "sirs", "sir"),
  pair_qmf = "sis",
  non_backtracking = c("sis", "sirs", "sir")
)

edge_theories <- c("pair_qmf", "non_backtracking")

undirected_theories <- "pair_qmf"

dynamic_theories <- c("qmf", "hmf", "hmf_correlated", "pair_qmf")

defined_theories <- function(net, model) {
  theories <- names(Filter(function(models) model$name %in% models, theory_models))
  setdiff(theories, c(
    if (net$kind == "annealed") edge_theories, if (has_direction(net)) undirected_theories
  ))
}

check_theory <- function(theory, net, model, choices = names(theory_models), call = caller_env()) {
  check_choice(theory, choices, several = TRUE, call = call)
  defined <- intersect(choices, defined_theories(net, model))
  for (name in setdiff(theory, defined)) {
    refuse(c(
      if (!model$name %in% theory_models[[name]]) {
        "{.arg theory} {.val {name}} is not defined for the model {.val {model$name}}."
      } else if (has_direction(net)) {
        "{.arg theory} {.val {name}} is for undirected networks only, and {.arg net} is directed."
      } else {
        "{.arg theory} {.val {name}} follows edges, and an annealed network has none."
      },
      i = "Use {.or {.val {defined}}}."
    ), "unsupported", call = call)
  }
}

check_tolerance <- function(tolerance, call = caller_env()) {
  check_number(tolerance, min = 1e-14, max = 1e-3, call = call)
}
