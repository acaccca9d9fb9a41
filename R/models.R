#' Epidemic models
#'
#' The usual models, each a table of transitions as in [model_compartments()]. While infectious,
#' node \eqn{i} infects a susceptible neighbour \eqn{j} at a rate set by `lambda` and the weight
#' \eqn{w_{ij}} of their edge. It recovers at rate `mu`.
#'
#' | Model | States | Rate of infection | After recovery |
#' |---|---|---|---|
#' | `model_sis()` | S, I | `lambda * w_ij` | susceptible |
#' | `model_cp()`, the contact process | S, I | `lambda * w_ij / sum(w_i)` | susceptible |
#' | `model_sirs()` | S, I, R | `lambda * w_ij` | immune, then susceptible at rate `waning` |
#' | `model_sir()` | S, I, R | `lambda * w_ij` | immune for good |
#' | `model_seirs()`, `model_seir()` | S, E, I, R | `lambda * w_ij` | as SIRS and SIR |
#'
#' A node in the latent state E counts as infected, but infects no one. Wherever a function takes a
#' `model`, `"sis"`, `"cp"` and `"sir"` are short for these with `mu = 1`.
#'
#' @section Rates by node:
#' Any spontaneous rate, `susceptibility` and `infectivity` may differ between nodes. Give
#' * a vector in the order of the nodes, as [node_table()] lists them;
#' * a vector named by their labels, in any order, which may name further nodes too; or
#' * a function of the network that returns either, as a [scaling_study()] needs.
#'
#' Implicit networks, which store nothing for each node, take none of these.
#'
#' @param mu A positive number, or one for each node: the rate of recovery.
#' @param waning A positive number, or one for each node: the rate at which immunity ends.
#' @param incubation A positive number, or one for each node: the rate at which a latent node
#'   becomes infectious. The mean latent period is `1 / incubation`.
#' @param susceptibility,infectivity `NULL`, or non-negative numbers, one for each node. A node's
#'   susceptibility multiplies every rate at which a neighbour acts on it, and its infectivity every
#'   rate at which it acts on a neighbour.
#' @param stages A whole number: the time in each infected state has a gamma distribution of this
#'   shape, with its mean unchanged. Name the numbers, as in `c(E = 2, R = 4)`, to choose the
#'   states. A model may have 100 states and stages in all.
#' @param ... Must be empty.
#' @return A list of class `metastable_model`. It prints as a table, which `as.data.frame()`
#'   returns, and [autoplot()] draws it.
#'
#'   Results describe their model in the columns `model` (its name), `mu`, `waning` and
#'   `parameters`, a string with all the rest. Where a rate differs by node its column is `NA`, and
#'   `parameters` has a fingerprint of its values.
#' @family models
#' @examples
#' model_sirs(waning = 0.5)
#' model_seir(incubation = 0.5, stages = c(E = 3))
#'
#' star <- net_star(20)
#' slow_hub <- model_sis(mu = c(0.2, rep(1, 20)))
#' epidemic_threshold(star, "qmf", slow_hub)
#' @name models
NULL

#' @rdname models
#' @export
model_sis <- function(mu = 1, susceptibility = NULL, infectivity = NULL, stages = 1, ...) {
  check_no_dots(...)
  new_model("sis", list(mu = mu), susceptibility, infectivity, stages)
}

#' @rdname models
#' @export
model_cp <- function(mu = 1, susceptibility = NULL, infectivity = NULL, stages = 1, ...) {
  check_no_dots(...)
  new_model("cp", list(mu = mu), susceptibility, infectivity, stages)
}

#' @rdname models
#' @export
model_sirs <- function(waning, mu = 1, susceptibility = NULL, infectivity = NULL, stages = 1, ...) {
  check_no_dots(...)
  check_given(waning)
  new_model("sirs", list(mu = mu, waning = waning), susceptibility, infectivity, stages)
}

#' @rdname models
#' @export
model_sir <- function(mu = 1, susceptibility = NULL, infectivity = NULL, stages = 1, ...) {
  check_no_dots(...)
  new_model("sir", list(mu = mu), susceptibility, infectivity, stages)
}

#' @rdname models
#' @export
model_seir <- function(incubation, mu = 1, susceptibility = NULL, infectivity = NULL, stages = 1,
                       ...) {
  check_no_dots(...)
  check_given(incubation)
  new_model("seir", list(mu = mu, incubation = incubation), susceptibility, infectivity, stages)
}

#' @rdname models
#' @export
model_seirs <- function(incubation, waning, mu = 1, susceptibility = NULL, infectivity = NULL,
                        stages = 1, ...) {
  check_no_dots(...)
  check_given(incubation)
  check_given(waning)
  rates <- list(mu = mu, waning = waning, incubation = incubation)
  new_model("seirs", rates, susceptibility, infectivity, stages)
}

# In each of these a node goes along one `path` of states. I induces its first step, and the others
# have the `rates` that are named. Under `shared`, a node's weights are scaled to a sum of 1.
named_models <- list(
  sis = list(path = c("S", "I", "S"), rates = "mu"),
  cp = list(path = c("S", "I", "S"), rates = "mu", shared = TRUE),
  sirs = list(path = c("S", "I", "R", "S"), rates = c("mu", "waning")),
  sir = list(path = c("S", "I", "R"), rates = "mu"),
  seir = list(path = c("S", "E", "I", "R"), rates = c("incubation", "mu")),
  seirs = list(path = c("S", "E", "I", "R", "S"), rates = c("incubation", "mu", "waning"))
)

# A model holds what its maker was given. That of format 1 has only `name`, `mu` and `waning`, and
# names no format.
model_format <- 2L

# `fields` are the rates of a named model, or the `transitions`, `infected` and `susceptible` of a
# table.
new_model <- function(name, fields, susceptibility = NULL, infectivity = NULL, stages = 1,
                      call = caller_env()) {
  model <- list(name = name, mu = NA_real_, waning = NA_real_)
  if (is.null(fields$transitions)) {
    fields <- Map(check_node_values, fields, names(fields), list(call))
  }
  model[names(fields)] <- fields
  factors <- Filter(Negate(is.null), mget(c("susceptibility", "infectivity")))
  model[names(factors)] <- Map(check_node_values, factors, names(factors), list(call), TRUE)
  model$stages <- check_stages(stages, model_table(model), call)
  plain <- length(model) == 3 && all(vapply(model[-1], rlang::is_scalar_double, NA))
  structure(c(model, if (!plain) list(format = model_format)), class = "metastable_model")
}

# Returns the `transitions`, the states that are `infected` and `susceptible`, and `shared`.
model_table <- function(model) {
  if (!is.null(model[["transitions"]])) {
    return(c(model[c("transitions", "infected", "susceptible")], shared = FALSE))
  }
  named <- named_models[[model$name]]
  list(
    transitions = new_transitions(
      utils::head(named$path, -1), named$path[-1], c(1, unname(model[named$rates])),
      c("I", rep(NA, length(named$rates)))
    ),
    infected = intersect(named$path, c("E", "I")), susceptible = "S", shared = isTRUE(named$shared)
  )
}

# Returns the model that an argument `model` stands for. A user may have edited it, so it is made
# again from its fields.
as_model <- function(model, call = caller_env()) {
  if (!inherits(model, "metastable_model")) {
    return(named_model(model, call))
  }
  if (isTRUE(model[["format"]] > model_format)) {
    refuse("{.arg model} was saved by a newer {.pkg metastable}: update the package.", call = call)
  }
  fields <- if (is.null(model[["transitions"]])) {
    check_choice(model$name, names(named_models), call = call)
    lapply(rlang::set_names(named_models[[model$name]]$rates), \(rate) model[[rate]])
  } else {
    check_string(model$name, call = call)
    check_table(model$transitions, model$infected, model$susceptible, call)
  }
  new_model(
    model$name, fields, model$susceptibility, model$infectivity, model$stages %||% 1, call
  )
}

named_model <- function(model, call) {
  names <- names(named_models)
  name <- if (rlang::is_string(model)) names[names == model | toupper(names) == model]
  needed <- if (length(name) == 1) setdiff(named_models[[name]]$rates, "mu")
  if (length(needed) > 0) {
    refuse(paste(
      "{toupper(name)} has no default rate of {needed}:",
      "use {.code model = model_{name}({toString(needed)})}."
    ), call = call)
  }
  if (length(name) != 1) {
    refuse(c(
      paste(
        "{.arg model} must be {.val sis}, {.val cp}, {.val sir}, or what a function such as",
        "{.fn model_sis} or {.fn model_compartments} returns, not {describe_value(model)}."
      ),
      i = if (is.function(model)) "Call the function, as in {.code model = model_sis()}."
    ), call = call)
  }
  new_model(name, list(mu = 1))
}
