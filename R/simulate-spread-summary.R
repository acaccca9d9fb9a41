#' Summarise outbreaks, and tell the minor from the major ones
#'
#' Above its threshold, an outbreak of SIR either dies out early or reaches a large share of the
#' network, and the mean over all runs describes neither. The summary gives the probability of a
#' major outbreak and its final size, beside the means over all runs.
#'
#' @section How the two kinds are told apart:
#' Major outbreaks gather around one size, and almost no outbreak is between a sixth and a half of
#' it. The cut between the kinds lies in that gap, and the errors include what any other cut in it
#' would change. The column `separation` says what was found:
#'
#' | `separation` | Meaning | `p_major` |
#' |---|---|---|
#' | `"separated"` | A gap lies between the two kinds. | the share above it |
#' | `"minor only"` | No outbreak is large, as below the threshold. | 0 |
#' | `"major only"` | Every outbreak is large. | 1 |
#' | `"overlapping"` | There is no gap, or too few runs to show one. | `NA` |
#' | `"local"` | There is a gap, but the larger outbreaks reach few of the nodes. | `NA` |
#' | `"several sizes"` | Large outbreaks form several groups, as with communities. | `NA` |
#' | `"censored"` | Too many runs were cut off before their kind was clear. | `NA` |
#' | `"given cut"` | You set `cut`. | the share that reach it |
#'
#' The kinds overlap near the threshold and on small networks. Any split would then depend on where
#' it is made, so a message asks for a `cut`.
#'
#' On `N` nodes, a group counts as major from `N^(2/3)` infections on, which is the size of the
#' largest outbreaks at the threshold of a random graph. With `"minor only"`, no run is twice that
#' large, and the error of `p_major` includes every run above `sqrt(N)`. Both limits rise with the
#' number infected at first, since many minor outbreaks add up to a large one. Just above the
#' threshold, major outbreaks may be too rare or too small to show, and only that error allows for
#' them.
#'
#' A censored run above the cut counts as major, and makes `final_size` unknown. Models with a
#' quasistationary state, such as SIS, have no final size, and get a `p_major` only with a `cut`.
#'
#' @param object A result of [simulate_spread()] or [exact_spread()], or rows of several.
#' @param ... Must be empty.
#' @param cut A positive number: the `infections` from which an outbreak counts as major, or if
#'   below 1, that share of the nodes. `NULL` finds the cut for each case. With a cut of your own,
#'   the errors are those of sampling alone.
#' @return A tibble with a row for each `lambda`, which binds and plots with [outbreak_theory()].
#'   Each estimate has its standard error in `<name>_se`.
#'   * `runs`, and the number `censored`;
#'   * the means over all runs of `lifetime`, `n_mean` (over all their time), `n_peak` and
#'     `infections`. Where runs were censored, `lifetime` and `infections` are lower bounds;
#'   * `p_major`, the probability of a major outbreak;
#'   * `final_size`, the mean infections of a major outbreak over the number of nodes;
#'   * `minor_size`, the mean infections of a minor outbreak;
#'   * `major_cut`, the infections from which an outbreak was counted as major, and `separation`.
#'
#'   Runs form a case if they agree in `lambda`, the model, the size and any columns that you added,
#'   or after `dplyr::group_by()`, only those of yours that are groups. No column records who was
#'   infected at first, or the network's edges, so add one before you bind results that differ in
#'   those.
#' @family simulators
#' @examples
#' set.seed(1)
#' runs <- simulate_spread(net_regular(1000, 6), c(0.1, 0.5), "sir", runs = 300)
#' summary(runs)[c("lambda", "p_major", "p_major_se", "final_size", "separation")]
#' summary(runs, cut = 0.05)$p_major
#' autoplot(runs)
#' @export
summary.metastable_spread <- function(object, ..., cut = NULL) {
  if (...length() > 0) caution("Only an argument named {.arg cut} is used here.", "arguments")
  cut <- check_number(cut, above = 0, null = TRUE)
  rows <- summarise_outbreaks(object, cut)
  report_unparted(rows)
  rows
}

outbreak_measures <- c("lifetime", "n_mean", "n_peak", "infections")

outbreak_keys <- function(runs) {
  of_runs <- c("run", "censored", "log_lifetime", "reached", "n_initial", "recurrent")
  setdiff(names(runs), c(outbreak_measures, of_runs))
}

added_outbreak_keys <- function(runs) {
  setdiff(outbreak_keys(runs), c("lambda", "source", "linear_size", case_keys))
}

# If dplyr has grouped the runs, no other column of the user's tells their cases apart.
with_grouped_keys <- function(runs) {
  groups <- group_columns(runs)
  if (length(groups) == 0) {
    return(runs)
  }
  tibble::as_tibble(runs)[setdiff(names(runs), setdiff(added_outbreak_keys(runs), groups))]
}

# Each call numbers its runs from 1, so a label of calls makes no more cases than a number repeats.
warn_of_split_calls <- function(runs, keys) {
  added <- added_outbreak_keys(runs)
  splits <- function(case) {
    length(unique(row_keys(case, added))) > max(table(case$run, useNA = "ifany"))
  }
  if (length(added) > 0 && any(vapply(split_cases(runs, setdiff(keys, added)), splits, NA))) {
    caution(c(
      "The runs of one simulation are summarised apart, by the added column{?s} {.field {added}}.",
      i = "Drop what you computed from the runs, or name the cases with {.fn dplyr::group_by}."
    ), "split")
  }
}

summarise_outbreaks <- function(object, cut, call = caller_env()) {
  check_columns(object, c("lambda", "run", "censored", outbreak_measures), call = call)
  if (nrow(object) == 0) refuse("{.arg object} has no rows.", call = call)
  object <- with_grouped_keys(object)
  keys <- outbreak_keys(object)
  warn_of_split_calls(object, keys)
  pooled <- FALSE
  means <- summarise_cases(object, keys, function(runs) {
    if (anyDuplicated(runs$run)) pooled <<- TRUE
    c(mean_columns(runs), kind_columns(runs, cut))
  })
  if (pooled) {
    report(c(
      "Outbreaks from several calls are pooled, since no column tells them apart.",
      i = "If their networks or starts differ, add a column that says so before binding them."
    ), "repeats")
  }
  if (any(means$censored > 0, na.rm = TRUE)) {
    report(c(
      "Censored outbreaks count as if they had ended, so the mean lifetime is a lower bound.",
      i = "{.fn simulate_lifespan} measures lifespans of any length."
    ), "censored")
  }
  shown <- c(keys, "runs", "censored", estimate_names(outbreak_measures), names(unknown_kinds))
  new_result(means[unique(shown)], "outbreaks")
}

mean_columns <- function(runs) {
  exact <- anyNA(runs$run)
  columns <- list(runs = if (exact) NA_integer_ else nrow(runs), censored = sum(runs$censored))
  for (name in outbreak_measures) {
    weight <- if (name == "n_mean" && !exact) runs$lifetime / mean(runs$lifetime) else 1
    estimate <- mean(weight * runs[[name]])
    error <- if (exact) 0 else stats::sd(weight * (runs[[name]] - estimate)) / sqrt(nrow(runs))
    columns[estimate_names(name)] <- list(estimate, error)
  }
  columns
}

unparted_reasons <- c(
  overlapping = "their sizes overlap, as near the threshold, on small networks or with many seeds",
  local = "the larger outbreaks fill only a small part of the network, such as a component",
  `several sizes` = "large outbreaks come in several sizes, as they do with communities",
  censored = "too many were censored early. Raise {.arg t_max} or {.arg max_events}"
)

report_unparted <- function(rows) {
  found <- intersect(names(unparted_reasons), rows$separation)
  lines <- vapply(found, function(separation) {
    lambda <- unique(signif(rows$lambda[rows$separation %in% separation], 4))
    paste0("At lambda = ", toString(lambda, width = 60), ", ", unparted_reasons[[separation]], ".")
  }, "")
  if (length(found) > 0) {
    report(c(
      "Minor and major outbreaks cannot be told apart, so {.field p_major} is NA.",
      rlang::set_names(lines, "x"),
      i = if (any(found != "censored")) "Look at {.fn autoplot}, and set {.arg cut} if one suits."
    ), "unparted")
  }
}
