# Random models, for property-based tests.

# What a random table may have, and how often it does.
table_features <- c(
  latent = 0.35, # a state E before I
  second = 0.25, # a second infectious state A
  immunity = 0.5, # recovery leads to R
  partial = 0.4, # R and V can be infected
  lasting = 0.3, # R and V never wane
  vaccination = 0.2, # S turns to V on its own
  strains = 0.25, # a second strain J
  mutation = 0.5, # I turns to J, and perhaps back
  chronic = 0.1, # an infected state C that infects no one
  induced = 0.25, # a neighbour induces something other than an infection
  stages = 0.3, by_node = 0.35, factors = 0.35,
  zeros = 0.15 # a node has no susceptibility, or no infectivity
)

# A model for `n_nodes` nodes, with at most `most_stages` stages in all. `...` forces features on or
# off, as in `strains = FALSE`. The attribute `qs` says whether the model has a quasistationary
# state; the argument asks for one that has, or has not. The attribute `features` has those drawn.
random_model <- function(n_nodes, ..., qs = NA, most_stages = 5) {
  forced <- c(...)
  stopifnot(names(forced) %in% names(table_features))
  for (try in 1:10000) {
    drawn <- stats::runif(length(table_features)) < table_features
    has <- as.list(replace(drawn, names(forced), as.logical(forced)))
    rows <- random_transitions(has)
    states <- unique(c(rows$from, rows$to))
    timed <- setdiff(rows$from[is.na(rows$by)], "S")
    stages <- if (has$stages) stats::setNames(sample(2:3, 1), sample(timed, 1)) else 1
    lasts <- !(has$lasting && !has$partial && any(c("R", "V") %in% states))
    if (length(states) + sum(stages - 1) > most_stages || isTRUE(qs != lasts)) next
    model <- metastable::model_compartments(
      with_random_rates(rows, if (has$by_node) n_nodes else 1),
      infected = intersect(states, c("E", "I", "A", "J", "C")),
      susceptibility = random_factors(n_nodes, has), infectivity = random_factors(n_nodes, has),
      stages = stages
    )
    return(structure(model, qs = lasts, features = names(which(unlist(has)))))
  }
  stop("No table has these features.")
}

# nolint start: cyclocomp_linter. It has a branch for each feature.
random_transitions <- function(has) {
  step <- function(from, to, by = NA_character_) {
    expand.grid(from = from, to = to, by = by, stringsAsFactors = FALSE)
  }
  coin <- function() stats::runif(1) < 0.5
  entry <- if (has$latent) "E" else "I"
  after <- if (has$immunity) "R" else "S"
  protected <- c(if (has$immunity) "R", if (has$vaccination) "V")
  open <- c("S", if (has$partial) protected)
  rows <- rbind(
    step(open, entry, c("I", if (has$second) "A")), step("I", after),
    if (has$latent) step("E", "I"),
    if (has$second) rbind(step(if (coin()) entry else "I", "A"), step("A", after)),
    if (has$chronic) rbind(step("I", "C"), step("C", after)),
    if (has$vaccination) step("S", "V"),
    if (!has$lasting && length(protected) > 0) step(protected, "S"),
    if (has$strains) rbind(step(open, "J", "J"), step("J", if (coin()) after else "S")),
    if (has$strains && has$mutation) rbind(step("I", "J"), if (coin()) step("J", "I"))
  )
  if (has$induced) {
    others <- rbind(
      step("I", after, c("S", "I", protected)),
      if (has$latent) step("E", "I", "I"),
      if (has$vaccination) step("S", "V", c("I", "V")),
      if (has$strains) step("I", "J", "J")
    )
    rows <- rbind(rows, others[sample(nrow(others), 1), ])
  }
  rows
}
# nolint end

# At least one spontaneous rate has `n_values` values.
with_random_rates <- function(rows, n_values) {
  varies <- is.na(rows$by) & stats::runif(nrow(rows)) < 0.5
  varies[match(NA, rows$by)] <- TRUE
  rate <- lapply(ifelse(varies, n_values, 1), stats::runif, 0.4, 2)
  tibble::tibble(from = rows$from, to = rows$to, rate = rate, by = rows$by)
}

random_factors <- function(n_nodes, has) {
  if (has$factors) {
    factors <- stats::runif(n_nodes, 0.4, 2)
    replace(factors, if (has$zeros && n_nodes > 1) sample(n_nodes, 1), 0)
  }
}

# A random model on a random graph, directed or not and weighted or not, whose chain has at most
# `most_states` states. `...` goes to `random_model()`.
# nolint start: object_usage_linter. It cannot see the other helpers.
random_table_case <- function(most_states, ...) {
  n <- 2 + sample.int(floor(log(most_states, 3) + 1e-9) - 2, 1)
  model <- random_model(n, ..., most_stages = floor(most_states^(1 / n) + 1e-9))
  directed <- stats::runif(1) < 0.4
  weights <- random_directed_matrix(n, stats::runif(1, 0.4, 1), weighted = stats::runif(1) < 0.7)
  if (!directed) weights <- weights * upper.tri(weights) + t(weights * upper.tri(weights))
  net <- if (directed) directed_net(weights) else net_of_weights(weights)
  exact_case(weights, exp(stats::runif(1, -2, 1.5)), model, net)
}
# nolint end
