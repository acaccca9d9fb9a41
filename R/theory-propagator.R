# The threshold of a temporal network, in the linear theory that treats nodes as independent.

# Returns `lambda`, and whether it `converged`. The `static` threshold is where the search begins.
propagator_threshold <- function(net, model, static, discrete, threads, call) {
  refuse_ambient(unlist(ambient_rows(model)), model, "the course of an infection", call)
  strains <- linear_strains(model)
  step <- if (discrete) check_discrete(net, strains, call) else 0
  # With no cycle, or an infection that never ends, the order of contacts changes nothing.
  if (static %in% c(0, Inf)) {
    return(list(lambda = static, converged = TRUE))
  }
  check_memory(130 * length(net$contacts$edge) + 300 * net$n_nodes * length(model$state),
    "Finding the threshold", call
  )
  # The collector cannot see the core's memory coming.
  if (length(net$contacts$edge) > 1e6) gc()
  carrying <- averaged_net(net)
  if (any(c(model$infectivity, model$susceptibility) == 0)) carrying <- contact_net(carrying, model)
  component <- node_components(carrying, call, strong = TRUE)
  search <- list(
    guess = static, largest = 1e100 * static, scale = net$period * model_pace(model), step = step
  )
  found <- lapply(strains, function(strain) {
    call_core(core_propagator_threshold(net, component, strain, search, threads), call)
  })
  list(
    lambda = min(Inf, vapply(found, `[[`, 0, "lambda")),
    converged = all(vapply(found, `[[`, NA, "converged"))
  )
}

# For each set of infected stages that can sustain itself while infections are rare, a model of the
# form that the core's `LinearModel` takes. Its first stage stands for all others.
linear_strains <- function(model) {
  disease_free <- disease_free_state(model)
  enters <- infecting(model) & is_positive(disease_free)[model$from] & model$by > 0
  model <- with_transitions(model, enters | model$by == 0 & model$infected[model$from])
  induced <- model$by > 0
  susceptibility <- model$susceptibility %||% 1
  model$by_node[induced] <- lapply(disease_free[model$from[induced]], `*`, susceptibility)
  same <- lengths(model$by_node) == 1
  model$rate[same] <- model$rate[same] * as.double(unlist(model$by_node[same]))
  model$by_node[same] <- list(NULL)
  lapply(model_strains(model), function(stages) {
    among <- model$by %in% stages & model$to %in% stages
    own <- with_transitions(model, among | !induced & model$from %in% stages)
    own$by <- ifelse(own$by > 0, match(own$by, stages) + 1L, 0L)
    own[c("from", "to")] <- lapply(own[c("from", "to")], \(stage) match(stage, stages, 0L) + 1L)
    count <- length(stages) + 1
    replace(own, c("state", "infected", "seeds"), list(seq_len(count), seq_len(count) > 1, 2L))
  })
}

# Returns the step, in which a rate times the step is a probability.
check_discrete <- function(net, strains, call) {
  step <- net[["step"]]
  if (is.null(step)) {
    refuse(c(
      "The discrete form needs contacts that begin and end on whole steps.",
      i = "{.code net_aggregate(net, step)} puts them there, if the step divides the period."
    ), "unsupported", call = call)
  }
  for (strain in strains) {
    alone <- which(strain$by == 0)
    leaving <- lapply(split(alone, strain$from[alone]), total_rate, model = strain)
    fastest <- max(0, unlist(leaving))
    if (fastest * step >= 1) {
      refuse(c(
        "In the discrete form, a rate times the step is a probability, and must be below 1.",
        x = "The step is {step}, and {.arg model} leaves a state at the rate {fastest}.",
        i = "Give slower rates, as in {.code model_sis(mu = {signif(0.5 / step, 2)})}."
      ), call = call)
    }
  }
  step
}
