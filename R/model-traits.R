# What follows from a model's transitions. All take the form of `check_model()`.

# Which transitions make a node infected.
infecting <- function(model) !model$infected[model$from] & model$infected[model$to]

# Whether the row's stage leads to the column's, in one or more of these steps.
stage_reach <- function(model, from = model$from, to = model$to) {
  step <- matrix(FALSE, length(model$state), length(model$state))
  step[cbind(from, to)] <- TRUE
  in_any_steps(step)
}

# From whether the row leads to the column in one step, to whether it does in one or more.
in_any_steps <- function(leads) {
  for (via in seq_len(nrow(leads))) leads <- leads | outer(leads[, via], leads[via, ], `&`)
  leads
}

# Whether a node in the row's stage is in the column's, or can come to it on its own.
spontaneous_reach <- function(model) {
  alone <- model$by == 0
  stage_reach(model, model$from[alone], model$to[alone]) | diag(length(model$state)) == 1
}

# For each stage of a matrix `reach`, whether all the stages that it leads to lead back.
in_closed_set <- function(reach) rowSums(reach & !t(reach)) == 0

# Whether a node in the row's infected stage can give rise to one in the column's: by turning into
# it, or by acting on a neighbour.
begetting <- function(model) {
  from <- c(model$from, model$by)
  to <- c(model$to, model$to)
  kept <- from %in% which(model$infected) & model$infected[to]
  stage_reach(model, from[kept], to[kept])
}

# The sets of infected stages that can each keep an epidemic going on their own.
model_strains <- function(model) {
  begets <- begetting(model)
  both <- begets & t(begets)
  rows <- which(model$by > 0)
  rows <- rows[both[cbind(model$by[rows], model$to[rows])]]
  unique(lapply(model$to[rows], \(stage) which(both[stage, ])))
}

# The first stage that an infection leads to, and that of each further strain.
seed_stages <- function(model, otherwise) {
  rows <- which(infecting(model))
  entries <- model$to[rows[order(model$from[rows] != 1)]]
  if (length(entries) == 0) {
    return(otherwise)
  }
  of_strains <- vapply(model_strains(model), \(stages) c(intersect(entries, stages), stages)[1], 0L)
  c(entries[1], setdiff(of_strains, reachable_stages(model, entries[1])))
}

# The stages that a node can come to, if nodes begin in `stages` or are susceptible.
reachable_stages <- function(model, stages = model$seeds) {
  stages <- union(1L, stages)
  repeat {
    more <- union(stages, model$to[model$from %in% stages & model$by %in% c(0, stages)])
    if (length(more) == length(stages)) {
      return(sort(stages))
    }
    stages <- more
  }
}

# The model without the transitions that cannot happen from such a start.
in_reach <- function(model, stages = model$seeds) {
  reachable <- reachable_stages(model, stages)
  with_transitions(model, model$from %in% reachable & model$by %in% c(0, reachable))
}

with_transitions <- function(model, kept) {
  fields <- c("from", "to", "by", "rate", "by_node")
  replace(model, fields, lapply(model[fields], `[`, kept))
}

# The infected stages that a node which is left alone never recovers from.
chronic_stages <- function(model) {
  model$infected & rowSums(spontaneous_reach(model)[, !model$infected, drop = FALSE]) == 0
}

# Whether every infection ends on its own.
always_recovers <- function(model, stages = model$seeds) {
  !any(chronic_stages(model)[reachable_stages(model, stages)])
}

# Whether every node becomes susceptible again on its own.
always_returns <- function(model) all(spontaneous_reach(model)[reachable_stages(model), 1])

# Whether every infection ends, and every node can always be infected again.
has_qs_state <- function(model, stages = model$seeds) {
  model <- in_reach(model, stages)
  returns <- rowSums(stage_reach(model)[, model$infected, drop = FALSE]) > 0
  always_recovers(model, stages) && all(returns[reachable_stages(model, stages)])
}

# Whether no node can be infected a second time.
infects_once <- function(model) {
  after <- colSums(stage_reach(model)[model$infected, , drop = FALSE]) > 0
  !any(after[model$from[infecting(model)]])
}

# Whether nodes stay susceptible until a neighbour infects them, and neighbours do nothing else.
only_infects_susceptibles <- function(model) {
  induced <- model$by > 0
  all((model$from == 1) == induced & infecting(model) == induced)
}

# SIS and the contact process, under any name: one transition each way between two stages.
is_two_state <- function(model) {
  length(model$state) == 2 && identical(sort(model$by), c(0L, 2L)) &&
    all(model$from == ifelse(model$by == 0, 2, 1))
}

# The rate at which any infected node stops being so, if that is one number; else NA. The flux of
# absorption is then this times `p1`.
recovery_rate <- function(model) {
  ends <- model$infected[model$from] & !model$infected[model$to]
  if (any(model$by[ends] > 0) || any(lengths(model$by_node[ends]) > 0)) {
    return(NA_real_)
  }
  rates <- vapply(which(model$infected), \(stage) sum(model$rate[ends & model$from == stage]), 0)
  if (all(rates == rates[1]) && rates[1] > 0) rates[1] else NA_real_
}

# For each stage, the mean of what a node gains from there until its spontaneous transitions take it
# out of the stages `within`. It gains at the rate `gain[[stage]]`, and also leaves at the rate
# `loss[[stage]]`. Each rate and each result is one number, or one for each node. A node that gains
# for ever gives Inf. Stages are eliminated in turn, which needs no subtraction.
expected_gain <- function(model, gain, within = model$infected, loss = 0) {
  count <- length(model$state)
  gain <- rep_len(as.list(gain), count)
  loss <- rep_len(as.list(loss), count)
  move <- matrix(list(NULL), count, count)
  for (i in which(model$by == 0 & within[model$from])) {
    from <- model$from[i]
    if (within[model$to[i]]) {
      move[[from, model$to[i]]] <- (move[[from, model$to[i]]] %||% 0) + transition_rate(model, i)
    } else {
      loss[[from]] <- loss[[from]] + transition_rate(model, i)
    }
  }
  over <- function(x, y) ifelse(x == 0 & y >= 0, 0, x / y)
  onward <- function(stage) which(lengths(move[stage, ]) > 0)
  for (stage in which(within)) {
    move[stage, stage] <- list(NULL)
    total <- Reduce(`+`, move[stage, onward(stage)], loss[[stage]])
    gain[[stage]] <- over(gain[[stage]], total)
    loss[[stage]] <- ifelse(total == 0, 1, over(loss[[stage]], total))
    move[stage, onward(stage)] <- lapply(move[stage, onward(stage)], over, total)
    for (from in which(lengths(move[, stage]) > 0 & seq_len(count) > stage)) {
      rate <- move[[from, stage]]
      gain[[from]] <- gain[[from]] + rate * gain[[stage]]
      loss[[from]] <- loss[[from]] + rate * loss[[stage]]
      for (to in onward(stage)) {
        move[[from, to]] <- (move[[from, to]] %||% 0) + rate * move[[stage, to]]
      }
      move[from, stage] <- list(NULL)
    }
  }
  for (stage in rev(which(within))) {
    later <- Map(`*`, move[stage, onward(stage)], gain[onward(stage)])
    gain[[stage]] <- Reduce(`+`, later, gain[[stage]])
  }
  replace(gain, !within, list(0))
}
