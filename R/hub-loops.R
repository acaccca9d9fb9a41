#' Check that finite loops no longer matter
#'
#' In a finite network an outbreak can come back to the hub along a loop, which lengthens its life.
#' [hub_decomposition()] needs sizes at which that is negligible. `hub_loops()` compares the mean
#' lifetime of outbreaks from the hub with that at the largest size (Ferreira et al. 2016).
#'
#' @param x Results of [simulate_spread()] at two or more sizes, bound with [rbind()]. To compare
#'   several hubs at once, add a column that tells them apart.
#' @param tolerance A positive number: the relative change in the lifetime that does not matter.
#' @param ... Must be empty.
#' @return A tibble with a row for each case and size. It has `n_nodes`, `lambda` and the other
#'   columns that tell cases apart, and:
#'   * `lifetime`, `lifetime_se`: the mean lifetime and its standard error.
#'   * `excess`, `excess_se`: the ratio to the lifetime at the largest size, less 1. They are `NA`
#'     at the largest size.
#'   * `negligible`: `TRUE` if the excess is within the `tolerance` by two standard errors, `FALSE`
#'     if it is outside by as much, and `NA` if that needs more runs. The largest size passes if the
#'     one before it does. Where outbreaks were censored it is `NA`, with a warning.
#' @family hub localization
#' @inherit exact_qs references
#' @examples
#' set.seed(1)
#' outbreaks <- lapply(c(200, 1e6, 1e9), function(n) {
#'   simulate_spread(net_regular(n, 6, hub = 50, implicit = TRUE), lambda = 0.18, runs = 5000)
#' })
#' loops <- hub_loops(do.call(rbind, outbreaks), tolerance = 0.1)
#' loops[c("n_nodes", "lifetime", "excess", "excess_se", "negligible")]
#' autoplot(loops)
#' @export
hub_loops <- function(x, tolerance = 0.05, ...) {
  check_no_dots(...)
  outcomes <- c("lifetime", "n_mean", "n_peak", "infections")
  check_columns(x, c("n_nodes", "lambda", "run", "censored", outcomes))
  check_numbers(x$n_nodes, min = 1)
  check_numbers(x$lifetime, min = 0)
  tolerance <- check_number(tolerance, above = 0)

  x <- with_parameters(x)
  means <- suppressMessages(summary.metastable_spread(x), classes = "metastable_message_censored")
  varying <- c("n_nodes", "linear_size", "runs", "censored", estimate_names(outcomes))
  keys <- setdiff(names(means), varying)
  call <- environment()
  cases <- lapply(split_cases(means, keys), function(rows) {
    if (nrow(rows) < 2) {
      refuse("{.arg x} has only one size at lambda = {rows$lambda}. Add another.", call = call)
    }
    rows <- rows[order(rows$n_nodes), ]
    tibble::tibble(
      rows[c("n_nodes", keys, "lifetime", "lifetime_se")], excess_lifetime(rows, tolerance)
    )
  })
  caution_at(means, means$censored > 0, "censored", c(
    "Outbreaks were censored at lambda = {lambda}, so their lifetime is a lower bound.",
    i = "Raise {.arg t_max} or {.arg max_events}."
  ))
  new_result(parameters_last(do.call(rbind, cases)), "loops")
}

# `rows` are the means of one case, by rising size.
excess_lifetime <- function(rows, tolerance) {
  last <- nrow(rows)
  ratio <- replace(rows$lifetime / rows$lifetime[last], last, NA)
  relative <- rows$lifetime_se / rows$lifetime
  se <- ratio * sqrt(relative^2 + relative[last]^2)
  margin <- tolerance - abs(ratio - 1)
  decided <- abs(margin) >= 2 * se & rows$censored == 0 & rows$censored[last] == 0
  negligible <- ifelse(decided, margin > 0, NA)
  negligible[last] <- negligible[last - 1] || NA
  tibble::tibble(excess = ratio - 1, excess_se = se, negligible = negligible)
}
