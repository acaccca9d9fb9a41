# A model as all computations take it: on one network, with its states cut into stages, each of
# which lasts an exponential time. Stages are numbered, and the first is the susceptible state.
#   name, mu, waning, parameters   what results say of the model
#   states                         the names of the user's states
#   state, infected                for each stage: its place in `states`, and whether it counts
#   from, to, by, rate, by_node    for each transition with a positive rate. `by` is 0 if it is
#                                  spontaneous; `by_node` has NULL, or a factor for each node
#   susceptibility, infectivity    NULL, or a factor for each node
#   shared                         whether each node's weights are scaled to a sum of 1
#   seeds                          the stages that a start infects, in turn: one for each strain

# Returns that form of an argument `model`.
check_model <- function(model, net, call = caller_env()) {
  model <- as_model(model, call)
  table <- model_table(model)
  rows <- table$transitions
  names <- if (is.null(model[["transitions"]])) c("", named_models[[model$name]]$rates)
  names <- names %||% paste0("transitions$rate[[", seq_len(nrow(rows)), "]]")
  rates <- Map(node_values, rows$rate, list(net), names, list(call))
  factors <- lapply(rlang::set_names(c("susceptibility", "infectivity")), function(name) {
    node_values(model[[name]] %||% 1, net, name, call, zero = TRUE)
  })
  induced <- !is.na(rows$by)
  rates[induced] <- lapply(rates[induced], `*`, prod(unlist(factors[lengths(factors) == 1])))
  staged <- c(
    model_columns(model), split_into_stages(table, rates, model$stages),
    lapply(factors, \(values) if (length(values) > 1) values), table["shared"]
  )
  first <- rows$to[rows$to %in% table$infected & !rows$from %in% table$infected][1]
  staged$seeds <- seed_stages(staged, first_stage(staged, first))
  staged
}

split_into_stages <- function(table, rates, stages) {
  rows <- table$transitions
  states <- table_states(table)
  count <- rep(1, length(states))
  count[match(names(stages), states)] <- as.double(stages)
  state <- rep(seq_along(states), count)
  of <- function(name) which(state == match(name, states))
  steps <- function(from, to, by, rate, times = 1) {
    grid <- expand.grid(from = seq_along(from), by = by)
    by_node <- length(rate) > 1
    list(
      from = from[grid$from], to = rep_len(to, length(from))[grid$from], by = grid$by,
      rate = rep(times * if (by_node) 1 else rate, nrow(grid)),
      by_node = rep(list(if (by_node) rate), nrow(grid))
    )
  }
  of_rows <- lapply(seq_along(rates), function(i) {
    from <- of(rows$from[i])
    if (is.na(rows$by[i])) {
      steps(max(from), of(rows$to[i])[1], 0L, rates[[i]], length(from))
    } else {
      steps(from, of(rows$to[i])[1], of(rows$by[i]), rates[[i]])
    }
  })
  within_states <- lapply(names(stages), function(name) {
    total <- Reduce(`+`, rates[rows$from == name & is.na(rows$by)])
    steps(of(name)[-length(of(name))], of(name)[-1], 0L, total, length(of(name)))
  })
  all <- do.call(Map, c(c, of_rows, within_states))
  c(
    list(states = states, state = state, infected = states[state] %in% table$infected),
    lapply(all, `[`, all$rate > 0)
  )
}

first_stage <- function(model, state) match(match(state, model$states), model$state)

# One number, or one for each node.
transition_rate <- function(model, i) model$rate[i] * (model$by_node[[i]] %||% 1)

# The sum of the rates of the transitions in `rows`.
total_rate <- function(model, rows) Reduce(`+`, lapply(rows, transition_rate, model = model), 0)

# The rates of all spontaneous transitions at all nodes, in one vector.
spontaneous_rates <- function(model) {
  unlist(lapply(which(model$by == 0), transition_rate, model = model))
}

has_node_rates <- function(model) {
  !all(vapply(c(model$by_node, model[c("susceptibility", "infectivity")]), is.null, NA))
}

# The columns in which results describe a model.
model_columns <- function(model) {
  plain <- function(x) if (rlang::is_scalar_double(x)) x else NA_real_
  rest <- model[setdiff(names(model), c("name", "format", "infected", "susceptible"))]
  rest <- rest[!(names(rest) %in% c("mu", "waning") & vapply(rest, rlang::is_scalar_double, NA))]
  if (!is.null(rest$transitions)) rest$transitions <- model_table(model)
  shown <- vapply(names(rest), function(name) {
    value <- rest[[name]]
    if (name == "stages") {
      paste(names(value), value, sep = ":", collapse = " ")
    } else if (rlang::is_scalar_double(value)) {
      format(value, digits = 12)
    } else {
      paste0("#", substr(hex_digits(core_fingerprint(as_plain_data(value))), 1, 8))
    }
  }, "")
  list(
    name = model$name, mu = plain(model$mu), waning = plain(model$waning),
    parameters = paste(names(rest), shown, sep = " = ", collapse = ", ")
  )
}

# What a fingerprint should see. It ignores names, and cannot read a function, so that becomes its
# text and the data that it names.
as_plain_data <- function(x) {
  if (is.function(x)) {
    names <- setdiff(all.vars(body(x)), names(formals(x)))
    data <- lapply(names, \(name) tryCatch(get0(name, environment(x)), error = \(error) NULL))
    data <- Filter(\(value) is.atomic(value) || is.data.frame(value), data)
    return(list(deparse(x, control = NULL), as_plain_data(data)))
  }
  if (is.list(x)) lapply(x, as_plain_data) else list(names(x), if (is.numeric(x)) x else paste(x))
}
