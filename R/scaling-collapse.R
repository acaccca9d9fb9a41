#' Find the critical point and exponents by data collapse
#'
#' Fits `y = N^a * F((lambda - lambda_c) * N^b)` to curves of `y` against `lambda` at several sizes
#' `N`, with `F` unknown. It needs no starting values. With `form = "asymptotic"` it gives the terms
#' at infinite size. On lattices it also names the critical exponents.
#'
#' @param data A data frame with a row for each size and `lambda`, such as results of
#'   [simulate_qs()] bound with [rbind()]. Its rows are checked as "Doubtful rows" in
#'   [fit_scaling()] says. The next five arguments name its columns, with or without quotes.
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
#' @param form A string. `"plain"` takes the law to hold at the sizes given. `"asymptotic"` allows
#'   for unknown corrections to scaling, and has wider intervals that count them.
#' @param ... Must be empty.
#'
#' @section Method:
#' `log(F)` is a penalised cubic spline, whose smoothness is chosen by marginal likelihood. The
#' terms minimise the penalised, weighted squares of `log(y)`. The search covers `b` from 0.01 to 5,
#' and `lambda_c` up to half the data's range beyond either end.
#'
#' Each size needs three values of `lambda`. The fit needs three sizes, or two if `lambda_c` or `a`
#' is fixed. A free `correction`, a free `omega` and the asymptotic form each need one more. Stay
#' near the critical point: the law fails far from it.
#'
#' @section Errors and intervals:
#' Errors are to first order, and allow for `F` being unknown. They grow with the residuals where
#' those exceed `se`, and a chi-squared test with a p-value below 0.01 gives a warning. If every
#' size has several samples, the errors come from the scatter between those, and the test is a
#' conservative F test against that scatter. With one network for each size, its disorder is not
#' counted.
#'
#' The plain form's errors leave out corrections to scaling. The fit tests for a correction in `y`,
#' and in the column `moment_ratio` if the data have it. About one fit in a hundred warns of a
#' correction that is not there. A correction too small to be detected can still move the terms by
#' several standard errors.
#'
#' @section The asymptotic form:
#' `log(y)` gains corrections that fall as `N^-omega` and `N^(-2 * omega)`, and others in
#' `lambda - lambda_c`. Each may change the height and the shape of the curves. On lattices the
#' powers are of the linear size.
#'
#' The fit is repeated over the values of `omega`, the sizes of the correction and the smallest
#' sizes kept that [fit_scaling()] lists for its asymptotic form. The fits are averaged, so the
#' intervals count both their errors and their scatter. The corrections are weighted by their
#' marginal likelihood, and the smallest sizes by Akaike's criterion. A known `omega` can be
#' `fixed`.
#'
#' Six or more sizes, over a factor of ten or more, give useful intervals. Small sizes help, since
#' they show the corrections. It warns if a term is not determined, if no correction fits, if the
#' corrections are large and slow, or if a fixed term lies outside its 99% interval in the free fit.
#' The intervals do not cover a crossover beyond the largest size, nor logarithmic corrections, as
#' in four dimensions: those pass for slow powers.
#'
#' @section Lattices:
#' Results on a [net_lattice()] have its `linear_size`, `L`. `a` and `b` remain powers of `size`,
#' and `tidy(fit, "exponents")`, the printout and the figures give the powers of `L` by name:
#'
#' | `y` | At the critical point | Also given |
#' |---|---|---|
#' | `rho` | `L^(-beta/nu_perp)` | `beta` |
#' | `n_mean` | `L^(d - beta/nu_perp)` | `beta` |
#' | `chi` | `L^((beta+gamma)/nu_perp)` | `beta+gamma` |
#' | `lifespan`, `1 / p1` | `L^z` | `nu_parallel` |
#' | `moment_ratio` | constant: fix `a` at 0 | |
#'
#' Every collapse gives `1/nu_perp` and `nu_perp`. `gamma` is the exponent of `N` times the variance
#' of the prevalence, which `chi` divides by `rho`. The heights' exponents are named for the methods
#' `"sqs"` and `"rat"` only. The lattices must have one shape, and at most four dimensions.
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
#' fit_collapse(curves, fixed = c(lambda_c = 1), form = "asymptotic")
#' @export
fit_collapse <- function(data, y = "rho", lambda = "lambda", size = "n_nodes", se = NULL,
                         sample = NULL, correction = FALSE, fixed = NULL, form = "plain", ...) {
  check_no_dots(...)
  columns <- curve_columns(data, {{ y }}, {{ lambda }}, {{ size }}, {{ se }}, {{ sample }})
  correction <- check_flag(correction)
  check_choice(form, c("plain", "asymptotic"))
  asymptotic <- form == "asymptotic"
  if (asymptotic && correction) {
    refuse("Form {.val asymptotic} has its own corrections: leave out {.arg correction}.")
  }
  terms <- c("lambda_c", "a", "b", if (correction) c("correction", "correction_slope", "omega"))
  fixed <- check_fixed(fixed, c(terms, if (asymptotic) "omega"), rlang::current_env())
  if (all(terms %in% names(fixed))) refuse("{.arg fixed} leaves no term to fit.")
  if (isTRUE(fixed["b"] <= 0 | fixed["b"] > 5)) {
    refuse("A fixed {.field b} must be above 0 and at most 5.")
  }
  curves <- read_curves(data, columns, log_y = TRUE)
  held <- c(lambda_c = NA, a = NA, b = NA, correction = 0, correction_slope = 0, omega = 1)
  held[terms] <- NA
  held[names(fixed)] <- fixed
  check_curve_counts(curves, collapse_sizes_needed(held) + asymptotic, lambdas = 3)

  collapse <- solve_collapse(curves, held)
  check_overlap(curves, scaled_distance(curves, collapse$terms), "the best collapse")
  omega <- if (asymptotic) unname(fixed["omega"]) * side_power(curves)
  fields <- if (asymptotic) {
    asymptotic_collapse(curves, collapse, held, omega)
  } else {
    list(
      estimates = collapse$terms[terms], errors = collapse$errors, test = collapse$test,
      collapse = collapse
    )
  }
  fit <- new_curve_fit("collapse", data, curves, columns, c(fields, list(held = held)))
  if (asymptotic) caution_average(fit) else caution_collapse(fit)
  if (asymptotic) caution_fixed_collapse(curves, held, omega)
  fit
}

# At the critical point log(y) is a line in log(N), and only a third size can show that it is.
collapse_sizes_needed <- function(held) {
  free <- is.na(held)
  2 + all(free[c("lambda_c", "a")]) + sum(free[c("correction", "omega")])
}

caution_collapse <- function(fit) {
  collapse <- fit$collapse
  remedy <- 'Use {.code form = "asymptotic"}, whose intervals count corrections to scaling.'
  if (isTRUE(collapse$test$p.value < 0.01)) {
    caution(c(
      "The curves do not collapse within their errors ({describe_test(collapse$test)}).",
      i = remedy, i = "Or see the drift in {.fn summary}, and drop small sizes or narrow lambda."
    ), "misfit")
  } else if (!is_corrected(fit) && length(collapse$loose) == 0) {
    tests <- test_corrections(fit)
    worst <- which.min(vapply(tests, `[[`, 0, "p.value"))
    if (length(worst) > 0 && tests[[worst]]$p.value < 0.01 / length(tests)) {
      caution(c(
        paste(
          "These sizes show a correction to scaling in {.field {names(tests)[worst]}}",
          "({describe_test(tests[[worst]])}), so the estimates may be biased."
        ),
        i = remedy
      ), "drift")
    }
  }
  if (length(collapse$loose) > 0) {
    caution(c(
      "The data do not determine {.field {collapse$loose}}, so the errors cannot be trusted.",
      i = "Hold terms with {.arg fixed}, or add sizes and values of lambda near the critical point."
    ), "undetermined")
  }
}

# Tests for a correction to scaling, named by column. In y it can hide in a shift of the terms. The
# moment ratio of the same runs has no exponent `a` to hide it in, so it is tested too.
test_corrections <- function(fit) {
  test <- function(curves, held) test_correction(curves, held, fit$collapse$point)
  tests <- stats::setNames(list(test(fit$curves, fit$held)), fit$labels[["y"]])
  ratio <- lapply(estimate_names("moment_ratio"), \(name) fit$data[[name]][fit$used])
  known <- vapply(ratio, \(column) is.numeric(column) && all(is.finite(column) & column > 0), NA)
  if (all(known) && is.null(tests$moment_ratio)) {
    curves <- replace(fit$curves, c("y", "y_se"), ratio)
    tests$moment_ratio <- test(curves, replace(fit$held, "a", 0))
  }
  tests
}

# Wald's test of the two terms of a correction, with a middling omega. Where the sizes are too few
# for both, it is of the slope alone.
test_correction <- function(curves, held, start) {
  tested <- c(if (max(curves$class) > collapse_sizes_needed(held)) "correction", "correction_slope")
  held[tested] <- NA
  held[["omega"]] <- 0.75 / side_power(curves)
  collapse <- solve_collapse(curves, held, start)
  place <- match(tested, names(which(is.na(held))))
  errors <- collapse$errors
  covariance <- floored_covariance(errors$observed, errors$stated)[place, place, drop = FALSE]
  if (length(collapse$loose) > 0 || !all(is.finite(covariance) & diag(covariance) > 0)) {
    return(test_of_fit(NA_character_))
  }
  z <- collapse$terms[tested] / sqrt(diag(covariance))
  statistic <- sum(z * qr.coef(qr(stats::cov2cor(covariance)), z), na.rm = TRUE) / length(z)
  test_of_fit("correction", statistic, length(z), min(errors$df[place]))
}

# The plain fit again without its smallest sizes.
collapse_drift <- function(fit, level) {
  curves <- fit$curves
  starts <- drift_starts(max(curves$class), collapse_sizes_needed(fit$held))
  do.call(rbind, lapply(starts, function(first) {
    part <- sizes_from(curves, first)
    known <- first == 1 && !is_asymptotic(fit)
    collapse <- if (known) fit$collapse else solve_collapse(part, fit$held)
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
