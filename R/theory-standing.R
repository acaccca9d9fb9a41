# What is known of each theory's threshold: which to prefer, and which are bounds.

preferred_theory <- function(net, model) {
  defined <- defined_theories(net, model)
  reach <- in_reach(model)
  # Without a spell of immunity, a hub and its neighbours keep infecting each other.
  immune <- !any(reach$infected[reach$from] & reach$to == 1)
  ranked <- c(
    "propagator", if (net$kind == "annealed") "hmf", "pair_qmf", if (immune) "non_backtracking",
    "qmf"
  )
  intersect(ranked, defined)[1]
}

# The theories whose linear equations bound the true process from above.
#
# Quenched mean field treats every target as susceptible, which can only add infections if nothing
# but the infection of susceptible nodes is induced. The pair theory's equations are the exact ones
# with P(S S I) raised to P(S I) and P(I S I) lowered to 0. Where nodes are infected once, each is
# reached along a path that never steps back, whose edges transmit independently.
bounding_theories <- function(net, model) {
  model <- in_reach(model)
  if (!only_infects_susceptibles(model)) {
    return(character())
  }
  c(
    "qmf", "propagator", "pair_qmf", if (infects_once(model)) "non_backtracking",
    if (net$kind == "annealed") c("hmf", "hmf_correlated")
  )
}
