#' Find the critical point and exponents by data collapse
#'
#' Fits `y = N^a * F((lambda - lambda_c) * N^b)` to curves of `y` against `lambda` at several sizes
#' `N`, with `F` unknown. It needs no starting values.
#'
#' @param data A data frame with a row for each size and `lambda`, such as results of
#'   [simulate_qs()] bound with [rbind()]. Rows with `NA` are left out and rows with
#'   `converged = FALSE` used, each with a warning. It may not mix values of a column `method` or
#'   `model`.
#' @param y A string, the column to collapse. It must be positive.
#' @param lambda,size Strings, the columns of the control parameter and of the size.
#' @param se A string, the column with the standard errors of `y`; by default its `_se` column, if
#'   there is one.
#' @param sample A string, the column that tells the networks of one size apart; by default
#'   `sample`, if there is one.
#' @param correction `TRUE` or `FALSE`: whether to multiply the law by a correction to scaling,
#'   `exp((correction + correction_slope * u) * N^-omega)`, where `u` is the argument of `F`. Few
#'   data sets determine `omega`, so fix it if you can.
#' @param fixed A named numeric vector of terms to hold, such as `c(a = 0)` for a moment ratio or
#'   `c(omega = 1)`, or `NULL`.
#'
#' @section Method:
#' `log(F)` is a penalised cubic spline, whose smoothness is chosen by marginal likelihood. The
#' terms minimise the penalised, weighted squares of `log(y)`. The search covers `b` from 0.01 to 5,
#' and `lambda_c` up to half the data's range beyond either end.
#'
#' Each size needs three values of `lambda`. There must be three sizes, or two if `lambda_c` or `a`
#' is fixed, and one more for each of `correction` and `omega` that is free. Stay near the critical
#' point: the law fails far from it.
#'
#' @section Errors and intervals:
#' Errors are to first order, and allow for `F` being unknown. They grow with the residuals where
#' those exceed `se`, and a chi-squared test with a p-value below 0.01 gives a warning. If every
#' size has several samples, the errors come from the scatter between those, and the test is a
#' conservative F test against that scatter. With one network for each size, its disorder is not
#' counted.
#'
#' Corrections to scaling that the law lacks are not in the errors. Precise data almost always have
#' some: read the drift in `summary()`, which repeats the fit as small sizes are dropped.
#'
#' @return An object of class `metastable_collapse`, with terms `lambda_c`, `a` and `b`, and perhaps
#'   `correction`, `correction_slope` and `omega`. See [curve_fit] for its methods.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' curves <- expand.grid(lambda = seq(0.9, 1.1, by = 0.02), n_nodes = c(100, 400, 1600))
#' u <- (curves$lambda - 1) * sqrt(curves$n_nodes)
#' curves$rho <- (u + sqrt(u^2 + 4)) / sqrt(curves$n_nodes) * exp(rnorm(33, sd = 0.01))
#' curves$rho_se <- 0.01 * curves$rho
#'
#' fit_collapse(curves)
#' @export
fit_collapse <- function(data, y = "rho", lambda = "lambda", size = "n_nodes", se = NULL,
                         sample = NULL, correction = FALSE, fixed = NULL) {
  check_flag(correction)
  terms <- c("lambda_c", "a", "b", if (correction) c("correction", "correction_slope", "omega"))
  fixed <- check_fixed(fixed, terms, rlang::current_env())
  if (isTRUE(fixed["b"] <= 0 | fixed["b"] > 5)) {
    refuse("A fixed {.field b} must be above 0 and at most 5.")
  }
  curves <- read_curves(data, y, lambda, size, se, sample, log_y = TRUE)
  held <- c(lambda_c = NA, a = NA, b = NA, correction = 0, correction_slope = 0, omega = 1)
  held[terms] <- NA
  held[names(fixed)] <- fixed
  check_curve_counts(curves, collapse_sizes_needed(held), lambdas = 3)

  collapse <- solve_collapse(curves, held)
  check_overlap(curves, scaled_distance(curves, collapse$terms), "the best collapse")
  caution_collapse(collapse)
  new_curve_fit("collapse", data, curves, c(y = y, lambda = lambda, size = size),
    estimates = collapse$terms[terms], held = held, errors = collapse$errors, test = collapse$test,
    collapse = collapse
  )
}

# At the critical point log(y) is a line in log(N), and only a third size can show that it is.
collapse_sizes_needed <- function(held) {
  free <- is.na(held)
  2 + all(free[c("lambda_c", "a")]) + sum(free[c("correction", "omega")])
}

caution_collapse <- function(collapse) {
  if (isTRUE(collapse$test$p.value < 0.01)) {
    caution(c(
      "The curves do not collapse within their errors ({describe_test(collapse$test)}).",
      i = "See the drift in {.fn summary}. Drop small sizes, narrow lambda, or add a correction."
    ), "misfit")
  }
  if (length(collapse$loose) > 0) {
    caution(c(
      "The data do not determine {.field {collapse$loose}}, so the errors cannot be trusted.",
      i = "Hold terms with {.arg fixed}, or add sizes and values of lambda near the critical point."
    ), "undetermined")
  }
}

# The fit again without its smallest sizes.
collapse_drift <- function(fit, level) {
  curves <- fit$curves
  starts <- drift_starts(max(curves$class), collapse_sizes_needed(fit$held))
  do.call(rbind, lapply(starts, function(first) {
    part <- curves[curves$class >= first, ]
    part$class <- part$class - first + 1
    collapse <- if (first == 1) fit$collapse else solve_collapse(part, fit$held)
    free <- free_terms(fit)
    failed <- !is.na(first_gap(part, scaled_distance(part, collapse$terms)))
    estimates <- curve_estimates(collapse$terms[free], collapse$errors, level)
    estimates$df <- NULL
    if (failed || length(collapse$loose) > 0) estimates[] <- NA_real_
    tibble::tibble(
      from = min(part$size), sizes = as.integer(max(part$class)), term = free, estimates,
      p.value = collapse$test$p.value
    )
  }))
}
