# Models in which a node goes round one cycle of stages. Their steady states are those of SIS, with
# factors at each node, and so only the largest can be stable.

# The cycle of a model whose steady state is known to be unique and stable, or else NULL.
stable_cycle <- function(model) {
  cycle <- model_cycle(in_reach(model))
  if (!is.null(cycle) && is_stable_cycle(cycle)) cycle
}

# Returns NULL for a model with no such cycle. Else the `stages` after the susceptible one in their
# order, the mean `stay` in each, its `rate` of infecting others, and the `period`, which is the sum
# of the stays. The model must have a quasistationary state, and no transition that is out of reach.
model_cycle <- function(model) {
  channels <- model_channels(model)
  alone <- which(model$by == 0)
  if (!identical(channels$from, 1L) || anyDuplicated(c(1L, model$from[alone]))) {
    return(NULL)
  }
  rows <- integer()
  stage <- channels$to
  while (stage != 1) {
    rows <- c(rows, alone[model$from[alone] == stage])
    stage <- model$to[rows[length(rows)]]
  }
  stay <- lapply(rows, \(i) 1 / transition_rate(model, i))
  list(
    stages = model$from[rows], stay = stay, period = Reduce(`+`, stay),
    rate = channels$rate * channels$profile[1, model$from[rows]]
  )
}

# Whether that steady state is stable on any network, at any lambda. FALSE means unproven.
#
# Let G be the Laplace transform of a node's rate of infecting others after its own infection, and P
# that of the chance that it is not yet susceptible again. Under the force h, it passes on a swing
# in that force with the gain |G / G(0)| / |1 + h P|, relative to the steady state's. If no gain
# exceeds 1, no swing grows. The least |1 + h P| is 1 where Re(P) >= 0, and else |Im(P) / P|.
is_stable_cycle <- function(cycle) {
  # With two stages Re(P) >= 0. In SEIRS, Re(P) < 0 needs |G / G(0)| < 1 / 2, and that suffices.
  count <- length(cycle$stages)
  if (count <= 2 || identical(cycle$rate > 0, c(FALSE, TRUE, FALSE))) {
    return(TRUE)
  }
  shares <- lapply(cycle$stay, `/`, cycle$period)
  kinds <- !duplicated(Reduce(pair_classes, lapply(shares, signif, 10), 0 * cycle$period))
  if (sum(kinds) * count > most_tested_stages) {
    return(FALSE)
  }
  shares <- lapply(shares, \(share) rep_len(share, length(kinds))[kinds])
  if (min(unlist(shares)) < 1e-12) {
    return(FALSE)
  }
  # Re(P) >= 0 until the phase of the return reaches pi, which is above the frequency 1.
  for (frequency in exp(seq(0, log(100 / min(unlist(shares))), by = 0.005))) {
    passed <- Reduce(\(x, share) x / (1 + 1i * frequency * share), shares, 1, accumulate = TRUE)[-1]
    sent <- Map(`*`, shares, cycle$rate)
    gain <- Mod(Reduce(`+`, Map(`*`, sent, passed))) / Reduce(`+`, sent)
    away <- (1 - passed[[count]]) / 1i
    if (any(Re(away) < 0 & gain > 0.98 * abs(Im(away)) / Mod(away))) {
      return(FALSE)
    }
  }
  TRUE
}

# The test takes a second or two for this many stages, over all kinds of node.
most_tested_stages <- 1e4
