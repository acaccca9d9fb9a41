# Tells the user why a search found no peak, or why a peak may mislead, and what to do.

# A study keeps these words in its column `error`, and knows them there.
no_peak <- "The susceptibility has no significant peak."

warn_of_no_peak <- function(net, curve) {
  caution(c(no_peak, i = if (largest_degree(net) == 0) {
    "The network has no edges."
  } else if (is_acyclic(net)) {
    "The network has no cycle, so its threshold is infinite."
  } else {
    range_advice(curve)
  }), "no_peak")
}

range_advice <- function(curve) {
  if (NROW(curve) < 2) {
    return("Try a wider {.arg range}.")
  }
  ends <- curve[c(1, nrow(curve)), ]
  advice <- function(trend, range) {
    between <- paste(signif(ends$lambda, 3), collapse = " to ")
    paste0("It ", trend, " from lambda = ", between, ": try a ", range, " {.arg range}.")
  }
  rise <- diff(ends$chi) / sqrt(sum(ends$chi_se^2))
  if (!isTRUE(abs(rise) > scan_rules$errors[["sure"]])) {
    advice("is flat", "wider")
  } else if (rise > 0) {
    advice("rises", "higher")
  } else {
    advice("falls", "lower")
  }
}

warn_of_peaks <- function(peaks) {
  if (!all(peaks$converged)) {
    caution(c(
      "The peak near lambda = {signif(peaks$lambda[!peaks$converged], 3)} did not converge.",
      peak_advice(peaks)
    ), "unconverged")
  }
}

# The bullets of a warning about those `peaks` that did not converge.
peak_advice <- function(peaks) {
  competing <- peaks$verdict == "competing states"
  c(
    if (any(competing)) {
      near <- toString(unique(signif(peaks$lambda[competing], 3)), width = 60)
      c(
        x = paste0(
          "States compete near lambda = ", near, ": a part of the network switches on and off too ",
          "seldom. The errors allow for that."
        ),
        i = "{.code qs_states(simulate_qs(net, lambda))} gives the rates of switching there.",
        i = "To measure the peak, {.arg max_events} must allow thousands of switches."
      )
    },
    if (!all(peaks$converged | competing)) {
      c(i = "Raise {.arg max_events}, or allow a larger {.arg precision} or {.arg chi_precision}.")
    }
  )
}

# The variability is largest about where outbreaks first grow large. If it has fallen far by the
# first peak of chi, that peak marks something else.
warn_of_earlier_onset <- function(peaks) {
  peaks <- peaks[peaks$method == "outbreaks" & peaks$peak %in% 1, ]
  onset <- unlist(Map(function(curve, lambda) {
    there <- curve$variability[which.min(abs(log(curve$lambda / lambda)))]
    sure <- curve$variability - scan_rules$errors[["trend"]] * curve$variability_se
    top <- which.max(sure * (curve$lambda < lambda))
    if (there < outbreak_rules$onset * sure[top]) curve$lambda[top] else NA
  }, peaks$curve, peaks$lambda))
  first <- which(!is.na(onset))[1]
  if (!is.na(first)) {
    caution(c(
      paste(
        "Large outbreaks begin near lambda = {signif(onset[first], 2)}, well below the peak at",
        "{signif(peaks$lambda[first], 3)}."
      ),
      i = "That peak marks where they pass between parts of the network, or grow in a further one.",
      i = "See {.field variability} in {.field curve}, or search each part on its own."
    ), "onset")
  }
}

warn_of_lull <- function(lull, net, model) {
  lives <- lull * model_pace(model)
  if (isTRUE(lives > log(net$n_nodes) + cycle_rules$lull_margin)) {
    caution(c(
      "The contacts pause for {signif(lives, 2)} times as long as an infection lasts.",
      x = "An epidemic on {format_count(net$n_nodes)} nodes seldom outlives that, at any lambda.",
      i = "So a peak shows where it spreads between two pauses, and not where it persists."
    ), "lull")
  }
}
