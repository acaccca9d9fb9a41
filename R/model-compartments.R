#' A compartment model of your own
#'
#' Turns a table of transitions into a model that the simulators, the exact chains and the theories
#' all take. It can have latent periods, several infectious states, partial immunity, vaccination
#' and competing strains.
#'
#' Each row takes a node `from` one state `to` another. If `by` is `NA`, that happens on its own at
#' the `rate`. Otherwise it happens at `rate * lambda * w` for each neighbour in the state `by`,
#' where `w` is the weight of the edge from that neighbour. A row with the rate 0 never happens.
#'
#' The epidemic ends when no node is `infected`, so only an infected neighbour can infect a node.
#' For infection from outside the network, see `method = "self"` in [simulate_qs()].
#'
#' A node that is infected at the start enters the first state in the table that the infection of a
#' susceptible node leads to. If the model has several strains, such nodes take them in turn. The
#' argument `initial` of [simulate_spread()] can put nodes in any state.
#'
#' A model has a quasistationary state if every infection ends, and every node can always be
#' infected again, at once or later. SIR has none.
#'
#' Rates may differ between nodes: see "Rates by node" in [models].
#'
#' @inheritParams models
#' @param transitions A data frame with the columns `from`, `to` and `by`, which name states, and
#'   `rate`. As a list-column, `rate` may give a spontaneous transition a positive rate for each
#'   node.
#' @param infected Strings: the states that count as infected, in `n_mean`, `rho` and `chi`.
#' @param susceptible A string: the state in which nodes begin. By default it is S, or else
#'   the first in `from` that an infection leads out of.
#' @param name A string, for the column `model` of results.
#' @param ... Must be empty.
#' @inherit models return
#' @family models
#' @examples
#' partial <- model_compartments(
#'   tibble::tribble(
#'     ~from, ~to, ~rate, ~by,
#'     "S",   "I", 1,     "I",
#'     "I",   "R", 1,     NA,
#'     "R",   "I", 0.3,   "I",
#'     "R",   "S", 0.1,   NA
#'   ),
#'   infected = "I", name = "partial immunity"
#' )
#' partial
#' autoplot(partial)
#' exact_qs(net_star(5), lambda = 1, model = partial)[c("n_S", "n_I", "n_R", "lifespan")]
#' @export
model_compartments <- function(transitions, infected, susceptibility = NULL, infectivity = NULL,
                               stages = 1, susceptible = NULL, name = "custom", ...) {
  check_no_dots(...)
  check_given(infected)
  check_string(name)
  fields <- check_table(transitions, infected, susceptible)
  new_model(name, fields, susceptibility, infectivity, stages)
}

most_stages <- 100

# `rate` is a list.
new_transitions <- function(from, to, rate, by) {
  if (all(vapply(rate, rlang::is_scalar_double, NA))) rate <- unlist(rate)
  tibble::new_tibble(list(from = from, to = to, rate = rate, by = by), nrow = length(from))
}

# The susceptible state, and then the others as the table brings them in.
table_states <- function(table) {
  unique(c(table$susceptible, rbind(table$transitions$from, table$transitions$to)))
}

# Returns the three arguments in their standard forms.
check_table <- function(transitions, infected, susceptible, call = caller_env()) {
  rows <- check_transitions(transitions, call)
  states <- unique(c(rbind(rows$from, rows$to)))
  if (is.factor(infected)) infected <- as.character(infected)
  check_choice(infected, states, several = TRUE, call = call)
  infects <- !rows$from %in% infected & rows$to %in% infected
  refuse_row(infects & !rows$by %in% infected, c(
    "infects a node that has no infected neighbour, so the epidemic could never end.",
    i = "Name an infected state in {.field by}, or check {.arg infected}."
  ), rows, call)
  if (!any(infects)) {
    refuse(c(
      "No row of {.arg transitions} infects a node.",
      i = "One must lead to an {.arg infected} state from a state that is not."
    ), call = call)
  }
  healthy <- setdiff(states, infected)
  susceptible <- susceptible %||% c(intersect("S", healthy), rows$from[infects])[1]
  check_choice(susceptible, healthy, call = call)
  list(transitions = rows, infected = intersect(states, infected), susceptible = susceptible)
}

check_transitions <- function(transitions, call) {
  check_columns(transitions, c("from", "to", "rate", "by"), call = call)
  if (!nrow(transitions) %in% seq_len(most_stages^2)) {
    refuse("{.arg transitions} must have from 1 to {format_count(most_stages^2)} rows.",
      call = call
    )
  }
  settings <- intersect(names(transitions), c("stages", "susceptibility", "infectivity"))
  if (length(settings) > 0) {
    refuse("Give {.arg {settings}} as an argument, not as a column of {.arg transitions}.",
      call = call
    )
  }
  rows <- lapply(c(from = "from", to = "to", by = "by"), state_column, transitions, call)
  fault <- function(wrong, message) refuse_row(wrong, message, rows, call)
  fault(is.na(rows$from) | is.na(rows$to), "lacks a state in {.field from} or {.field to}.")
  fault(rows$from == rows$to, "leads from a state to itself.")
  states <- unique(c(rbind(rows$from, rows$to)))
  names_any <- function(wrong) rows$from %in% states[wrong] | rows$to %in% states[wrong]
  fault(
    names_any(duplicated(gsub(" ", "", states)) | duplicated(toupper(states))),
    "has a state that differs from an earlier one only in case or spaces."
  )
  fault(
    names_any(!is_state_column(paste0("n_", states))),
    "has a state whose column {.code n_<state>} would clash with another in the results."
  )
  fault(!rows$by %in% c(NA, states), c(
    "has a state in {.field by} that no row leads from or to.",
    i = "The states are {.val {unique(c(rows$from, rows$to))}}. Write {.code NA} for none."
  ))
  fault(duplicated(list2DF(rows)), "repeats an earlier row. Give their rates as one sum.")
  rate <- lapply(seq_along(rows$from), function(i) {
    value <- transitions$rate[[i]]
    zero <- is.numeric(value) && length(value) == 1
    tryCatch(check_node_values(value, "rate", call, zero), metastable_error = function(error) {
      fault(seq_along(rows$from) == i, c("has a faulty rate.", as_bullets(conditionMessage(error))))
    })
  })
  fault(!is.na(rows$by) & !vapply(rate, rlang::is_scalar_double, NA), c(
    "has a rate for each node, but is induced by a neighbour.",
    i = "Use {.arg susceptibility} or {.arg infectivity}."
  ))
  new_transitions(rows$from, rows$to, rate, rows$by)
}

# An empty cell, as files have it, is no state.
state_column <- function(name, transitions, call) {
  column <- transitions[[name]]
  if (!is.atomic(column) || !is.null(dim(column))) {
    refuse("Column {.field {name}} of {.arg transitions} must hold one state in each row.",
      call = call
    )
  }
  column <- trimws(as.character(column))
  replace(column, column == "", NA)
}

# Refuses the first row that is `wrong`. `message` goes on from its description.
refuse_row <- function(wrong, message, rows, call) {
  row <- match(TRUE, wrong)
  if (!is.na(row)) {
    message[1] <- paste(
      "Row {row} of {.arg transitions} ({rows$from[row]} to {rows$to[row]})", message[1]
    )
    refuse(message, call = call)
  }
}

# Returns the numbers above 1, named by state, or NULL.
check_stages <- function(stages, table, call) {
  check_numbers(stages, min = 1, whole = TRUE, call = call)
  rows <- table$transitions
  timed <- rows$from[is.na(rows$by) & !vapply(rows$rate, identical, NA, 0)]
  timed <- intersect(table_states(table)[-1], timed)
  if (is.null(names(stages)) && length(stages) == 1) {
    if (stages > 1 && !any(timed %in% table$infected)) {
      refuse("{.arg stages} needs an infected state that ends on its own.", call = call)
    }
    stages <- stats::setNames(rep(stages, length(timed)), timed)[timed %in% table$infected]
  }
  if (!all(rlang::names2(stages) %in% timed) || anyDuplicated(names(stages))) {
    refuse(c(
      "{.arg stages} must be one number, or name each of its states once.",
      i = "The states that can have stages are {.val {timed}}."
    ), call = call)
  }
  total <- length(table_states(table)) + sum(stages - 1)
  if (total > most_stages) {
    refuse("The model has {format_count(total)} states and stages, and may have {most_stages}.",
      "limit",
      call = call
    )
  }
  staged <- intersect(timed, names(stages)[stages > 1])
  if (length(staged) > 0) stats::setNames(as.double(stages[staged]), staged)
}
