# Checks of the arguments that choose a fit's terms and intervals.

# `fixed` as a named numeric vector of some of `terms`.
check_fixed <- function(fixed, terms, call) {
  if (length(fixed) == 0) {
    return(numeric())
  }
  if (is.list(fixed) && all(lengths(fixed) == 1)) fixed <- unlist(fixed)
  check_numbers(fixed, call = call)
  if (!rlang::is_named(fixed) || anyDuplicated(names(fixed)) || !all(names(fixed) %in% terms)) {
    refuse(c(
      "{.arg fixed} must name terms of this fit, each once: {.or {.val {terms}}}.",
      i = "For example, {.code fixed = c({terms[2]} = 0.5)}."
    ), call = call)
  }
  if (all(terms %in% names(fixed))) refuse("{.arg fixed} leaves no term to fit.", call = call)
  check_fixed_correction(fixed, terms, call)
  fixed
}

check_fixed_correction <- function(fixed, terms, call) {
  if (isTRUE(fixed["omega"] <= 0)) refuse("A fixed {.field omega} must be above 0.", call = call)
  sizes <- fixed[intersect(c("correction", "correction_slope"), terms)]
  if (length(sizes) > 0 && isTRUE(all(sizes == 0)) && !"omega" %in% names(fixed)) {
    refuse("With {.field correction} fixed at 0, {.field omega} has no effect: fix it too.",
      call = call
    )
  }
}

check_level <- function(level, arg = caller_arg(level), call = caller_env()) {
  check_number(level, above = 0, max = 0.9999, arg = arg, call = call)
}

check_interval_method <- function(fit, method, resamples, call = caller_env()) {
  check_choice(method, c("profile", "wald", "bootstrap"), call = call)
  resamples <- check_number(resamples, min = 99, max = 1e6, whole = TRUE, call = call)
  if (method != "bootstrap") {
    return(invisible())
  }
  if (identical(fit$form, "asymptotic")) {
    refuse(c(
      "The bootstrap cannot count the unknown correction of form {.val asymptotic}.",
      i = 'Use {.code method = "profile"}, which does.'
    ), "unsupported", call = call)
  }
  if (any(vapply(fit$laws, \(law) min(tabulate(law$class)), 0) < 2)) {
    refuse(c(
      "The bootstrap needs at least two samples at every size.",
      i = 'Use {.code method = "profile"}, which does not.'
    ), call = call)
  }
  check_memory(16 * resamples * length(fit$used), "This bootstrap", call = call)
}

choose_terms <- function(parm, labels, call = caller_env()) {
  chosen <- if (is.numeric(parm)) labels[parm] else parm %||% labels
  if (!is.character(chosen) || length(chosen) == 0 || !all(chosen %in% labels)) {
    refuse("{.arg parm} must choose among the free terms, {.val {labels}}.", call = call)
  }
  chosen
}
