# Tells the user of the runs that did not converge: why not, and what to do.

# `given` says whether the user set the length of the averaging.
warn_of_verdicts <- function(rows, given = FALSE) {
  failed <- rows$verdict != "converged"
  if (!any(failed)) {
    return(invisible())
  }
  at <- function(verdict) signif(rows$lambda[rows$verdict == verdict], 5)
  longer <- if (given) "{.arg t_relax} and {.arg t_average}" else "{.arg max_events}"
  competing <- which(rows$verdict == "competing states")
  caution(c(
    "The simulation did not converge at lambda = {signif(rows$lambda[failed], 5)}.",
    if (length(competing) > 0) {
      c(
        x = "States compete at lambda = {at('competing states')}. The errors allow for each.",
        i = competition_advice(rows$states[[competing[1]]], longer),
        i = "{.fn qs_states} lists the parts that switch."
      )
    },
    if (length(at("drifting")) > 0) {
      c(i = paste0(
        "At lambda = {at('drifting')} the replicas disagree or still drift: raise ", longer, "."
      ))
    },
    if (length(at("imprecise")) > 0) {
      c(i = paste0(
        "At lambda = {at('imprecise')} ",
        if (given) "the events ran out" else "the errors are larger than you asked for",
        ": raise {.arg max_events}", if (!given) ", or allow a larger {.arg precision}", "."
      ))
    }
  ), "unconverged")
}

# Longer runs help only a part that was seen to switch both ways.
competition_advice <- function(states, longer) {
  if (!any(states$competing)) {
    return(paste0(
      "The replicas settled in different states, or in one that a few nodes may outlive: raise ",
      longer, ". If that does not help, see the verdicts in {.code vignette(\"methods\")}."
    ))
  }
  part <- states[1, ]
  if (part$kind == "strain") {
    return(paste(
      "The strain of", as_bullets(toString(part$nodes[[1]])), "may or may not outlive the rest.",
      "Start one strain at a time with {.arg initial}, or follow them all with",
      "{.fn simulate_trajectory}."
    ))
  }
  if (part$kind == "endemic state") {
    return(paste0(
      "The endemic state is seldom lost, and a small outbreak seldom grows into it: raise ", longer,
      ", or use {.code method = \"sqs\"}."
    ))
  }
  name <- paste0("A ", part$kind, " of ", counted(part$size, "node"))
  if (part$kind == "component") {
    return(paste(
      name, "may or may not outlive the rest. Simulate one component at a time, such as",
      "{.fn net_largest_component}, and compare them with {.fn simulate_lifespan}."
    ))
  }
  if (part$switches > state_rules$many_switches) {
    return(paste0(
      name, " leaves the epidemic about equally long-lived whether it is on or off, so its share",
      " of the time is slow to settle: raise ", longer, " tenfold."
    ))
  }
  if (!anyNA(c(part$rate_on, part$rate_off))) {
    return(paste0(
      name, " switched ", counted(part$switches, "time"), ", too seldom to tell its share of the",
      " time: raise ", longer, " tenfold."
    ))
  }
  paste0(
    name, " was never seen to switch ", if (is.na(part$rate_on)) "on" else "off",
    ". Raising ", longer, " may find such a switch. If it does not, the states are as good as",
    " separate: simulate the network with and without those nodes."
  )
}

report_unseen_lifespans <- function(rows) {
  unseen <- is.na(rows$lifespan)
  if (any(unseen)) {
    report(c(
      "{.field lifespan} is NA at lambda = {signif(rows$lambda[unseen], 5)}.",
      x = "The epidemic died out fewer than {run_rules$fewest_absorptions} times there.",
      i = "{.fn simulate_lifespan} measures lifespans of any length."
    ), "lifespan")
  }
}
