#' Fit a scaling law
#'
#' Fits `y = limit + amplitude * x^exponent * (1 + correction * x^-omega)` to any data frame, with
#' errors that count both each row's own noise and the scatter between samples. It needs no starting
#' values, and warns when the law does not fit. For the exponent and the limit at infinite size, use
#' `form = "asymptotic"`, whose intervals also count the unknown correction.
#'
#' @param formula A formula `y ~ x`. Either side may be an expression in the columns of `data`,
#'   such as `1 / lifespan ~ n_nodes`. `x` must be positive.
#' @param data A data frame with a row for each independent sample. It may come first, from a pipe.
#' @param form A string. `"power"` has `amplitude` and `exponent`, `"shifted"` adds `limit`, and
#'   `"corrected"` adds `correction` and `omega`. `"asymptotic"` has `amplitude`, `exponent` and,
#'   unless `y` grows without bound, `limit`; it averages over the correction.
#' @param fixed A named numeric vector of terms to hold, such as `c(limit = 0, omega = 1)`, or
#'   `NULL`. Form `"asymptotic"` can hold `limit`, `exponent` and `omega`.
#' @param by Columns, as strings or bare names, whose groups are fitted apart, or `NULL` for those
#'   of `dplyr::group_by()`, if any.
#' @param se A string or a bare name: the column with the standard errors of `y`. By default it is
#'   the response's `_se` column, if any, carried through the formula's left side to first order.
#' @param scatter A string: what to assume of the scatter between samples, beyond `se`.
#'   * `"any"`: it may change with `x` in any way.
#'   * `"constant"`: it is the same at every `x`, on the scale of the fit. Without `se`, estimates
#'     and intervals are those of [lm()] and [nls()].
#'   * `"none"`: `se` is the whole error, as on a lattice. This is the chi-squared fit, whose
#'     estimates are those of [lm()] and [nls()] with weights `1 / se^2`.
#' @param ... Must be empty.
#'
#' @section Form "asymptotic":
#' Corrections to scaling bend the data too little to be fitted, yet enough to move an exponent by
#' many standard errors. This form fits thousands of candidate laws, and weights each by its prior
#' probability and by how well it predicts the data. Estimates are the medians of that mixture, and
#' intervals lie between its quantiles. It needs three sizes. The candidates differ in:
#'
#' * **The correction.** Its exponent `omega` runs from 0.25 to 2, unless it is fixed. At the
#'   smallest size kept, the prior makes the correction about 10% of `y - limit`, and also allows
#'   3%, 30% and 100%. Smaller corrections with other exponents are added. With few sizes or much
#'   noise the data cannot overrule this prior, and the interval depends on it.
#' * **The smallest size kept.** Up to half of the sizes may be left out.
#' * **The scatter between samples**, in its level and its trend. It is relative to `y` if `y` stays
#'   clear of 0.
#' * **Where `y` goes**: to 0, to another limit, or to infinity. The likeliest is taken. Printing
#'   says which, as does the column `approaches` of `glance()`, and there is a warning if its chance
#'   is below 75%. The exponent's interval counts all three.
#'
#' A limit that is taken as 0 still has an interval, which shows how large a limit the data could
#' hide. Such a limit can move the exponent out of its interval, so the printout also gives the
#' exponent that would go with it. Fix what you know: `fixed = c(limit = 0)` narrows the exponent's
#' interval, and `fixed = c(exponent = -0.5)` that of the limit. A fixed value outside the 99%
#' interval of the free fit gives a warning.
#'
#' No interval allows for logarithmic factors, for corrections that fade more slowly than `x^-0.25`,
#' or for a crossover beyond the largest size. The test of fit is a chi-squared test of the sizes'
#' means, averaged over the candidates.
#'
#' @section Estimates in the other forms:
#' Form `"power"` is a straight line fitted to `log(y)`, with errors `se / y`, so it describes the
#' geometric mean over samples. The other forms are fitted to `y` itself. Their two exponents are
#' sought over a grid and refined, and the other terms solved exactly. The correction may not exceed
#' the leading term at the largest `x`. Five free terms ask much of any data: with form
#' `"corrected"`, fix `limit` or `omega` where you know them.
#'
#' A row's weight is `1 / (se^2 + s(x)^2)`. The scatter `s(x)` is zero, constant, or a power of `x`:
#' the simplest that the data allow, by restricted maximum likelihood. It is measured among the
#' samples of each size, or, with too few of those, about the law. With `limit` fixed at 0, scatter
#' in proportion to `y` takes the place of constant scatter. If `x` is `n_nodes` and `data` has a
#' `size` column, as a study does, rows of equal `size` count as samples of one size.
#'
#' @section Errors and intervals in the other forms:
#' By default the errors do not rely on the weights being right. They come from the HC2 sandwich
#' estimator, with Satterthwaite's degrees of freedom for each term (the method of Bell and
#' McCaffrey) and an allowance for the uncertain trend of the scatter. Neither an error nor an
#' interval is ever smaller than `se` alone implies.
#'
#' Intervals are profile intervals of the weighted squares, scaled to agree with those errors, so
#' they can be asymmetric. An end that the data do not bound is infinite, with a warning.
#' [confint()][scaling_fit] also gives bootstrap intervals.
#'
#' With one sample for each size, scatter and misfit cannot be told apart, few degrees of freedom
#' remain, and intervals are wide. Every interval assumes that rows are independent and that the
#' form is right. A correction to scaling that the form lacks shows in the drift of `summary()`, not
#' in the errors.
#'
#' @section Test of fit in the other forms:
#' With several samples for a size, this is the lack-of-fit F test, of the sizes' means against the
#' scatter within sizes. With one, or with `scatter = "none"`, it is the chi-squared test against
#' `se`; with no `se` either, the F test for curvature. A p-value below 0.01 gives a warning.
#'
#' @section Coverage of 95% intervals:
#' The scripts `scaling.R` and `asymptotic.R` in `system.file("validation", package = "metastable")`
#' measure how often the intervals hold the true value.
#'
#' | Form | Data | Exponent | Limit |
#' |---|---|---|---|
#' | not asymptotic | 5 sizes, 1 to 20 samples | 94 to 98% | |
#' | `"asymptotic"` | 7 doubling sizes, 4 samples, 1.5% noise, corrections up to 15% | 99% | |
#' | `"asymptotic"` | 4 to 10 sizes, 1 to 20 samples, 0.01 to 5% noise | 90% or more | 94% or more |
#' | `"asymptotic"` | a limit too small to be seen | down to 74% | |
#'
#' In the second row the exponent's intervals are 0.04 to 0.05 wide.
#'
#' @section Doubtful rows:
#' Rows with `NA` are left out. Rows with `converged = FALSE` are used, since leaving out the slow
#' runs could bias the fit. Each gives a warning that names the rows.
#'
#' Zeros and negative numbers under a logarithm are an error. So is a group that mixes values of
#' `peak`, `method`, `model`, `mu`, `waning`, `parameters` or `source`, unless that column is in the
#' formula.
#'
#' @return An object of class `metastable_scaling_fit`. See [scaling_fit] for its methods.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' peaks <- data.frame(n_nodes = rep(10^(3:7), each = 4), lambda_se = 1e-4)
#' peaks$lambda <- 0.2 + (0.8 + rnorm(20, sd = 0.02)) / sqrt(peaks$n_nodes) + rnorm(20, sd = 1e-4)
#'
#' fit <- fit_scaling(lambda ~ n_nodes, peaks, form = "shifted")
#' fit
#' tidy(fit_scaling(lambda ~ n_nodes, peaks, form = "shifted", fixed = c(exponent = -0.5)))
#'
#' # A correction of 12% at the smallest size misleads the pure power law.
#' peaks$chi <- sqrt(peaks$n_nodes) * (1 - 2 * peaks$n_nodes^-0.4) * exp(rnorm(20, sd = 0.015))
#' fit_scaling(chi ~ n_nodes, peaks, form = "asymptotic")
#' @export
fit_scaling <- function(formula, data, form = "power", fixed = NULL, by = NULL, se = NULL,
                        scatter = "any", ...) {
  check_no_dots(...)
  call <- rlang::current_env()
  check_given(formula)
  if (is.data.frame(formula)) {
    check_given(data, "formula")
    piped <- formula
    formula <- data
    data <- piped
  }
  check_scaling_formula(formula)
  check_columns(data, character())
  by <- column_names({{ by }}, data)
  se <- column_names({{ se }}, data)
  check_choice(form, names(form_terms))
  fixed <- check_fixed(fixed, union(form_terms[[form]], if (form == "asymptotic") "omega"), call)
  if ("amplitude" %in% names(fixed)) check_fixed_amplitude(fixed[["amplitude"]], form, call)
  by <- check_groups(by, data)
  check_string(se, null = TRUE)
  check_choice(scatter, c("any", "constant", "none"))

  labels <- c(x = rlang::as_label(formula[[3]]), y = rlang::as_label(formula[[2]]))
  x <- evaluate_column(formula[[3]], data, environment(formula), call)
  y <- evaluate_column(formula[[2]], data, environment(formula), call)
  y_se <- response_errors(formula[[2]], data, environment(formula), se, call)
  values <- stats::setNames(list(x, y, y_se), c(labels, se %||% paste0(labels[["y"]], "_se")))
  used <- usable_rows(values, logged = c(1, if (form == "power") 2), data, call)
  if (scatter == "none" && all(y_se[used] == 0)) {
    refuse('{.code scatter = "none"} needs standard errors. Name their column in {.arg se}.')
  }

  groups <- split_groups(data, by, used)
  laws <- lapply(seq_along(groups$rows), function(g) {
    rows <- groups$rows[[g]]
    check_unmixed(
      data, rows, all.vars(formula), "Filter the rows, or name the groups in {.arg by}.", call
    )
    class <- size_classes(x[rows], if (labels[["x"]] == "n_nodes") data[["size"]][rows])
    law <- new_law(x[rows], y[rows], y_se[rows], class, form, fixed)
    check_enough_sizes(max(class), sizes_needed(law), form, names(groups$rows)[g], call)
    check_magnitudes(law, labels, call)
    fit_law(law, scatter)
  })
  names(laws) <- names(groups$rows)
  caution_laws(laws, form)
  structure(
    list(
      version = 1L, formula = formula, form = form, labels = labels, data = data, used = used,
      keys = groups$keys, rows = groups$rows, laws = laws
    ),
    class = c("metastable_scaling_fit", "metastable")
  )
}

check_scaling_formula <- function(formula, call = caller_env()) {
  check_given(formula, call = call)
  if (!rlang::is_formula(formula, lhs = TRUE)) {
    refuse(
      "{.arg formula} must be a formula like {.code chi ~ n_nodes}, not {describe_value(formula)}.",
      call = call
    )
  }
  if (rlang::is_call(formula[[3]], c("+", "*", ":", "|"))) {
    refuse(c(
      "{.arg formula} must have one variable on its right side.",
      i = "Name groups in {.arg by}, and wrap arithmetic in {.code I()}."
    ), call = call)
  }
  if (all(vapply(as.list(formula)[2:3], rlang::is_call, logical(1), c("log", "log10", "log2")))) {
    refuse("Write {.arg formula} without logarithms: the fit takes them itself.", call = call)
  }
}

check_fixed_amplitude <- function(amplitude, form, call) {
  if (form == "asymptotic") {
    refuse(c(
      "Form {.val asymptotic} cannot hold the {.field amplitude}.",
      i = "It can hold {.field limit}, {.field exponent} and {.field omega}."
    ), call = call)
  }
  if (amplitude == 0 || (form == "power" && amplitude < 0)) {
    refuse("A fixed {.field amplitude} must not be 0, nor negative in form {.val power}.",
      call = call
    )
  }
}

check_enough_sizes <- function(n_sizes, needed, form, group, call) {
  if (n_sizes < needed) {
    refuse(c(
      paste0(
        "Form {.val {form}} needs at least {needed} different sizes here, ",
        "but there {cli::qty(n_sizes)}{?is/are} {n_sizes}{in_groups(group)}."
      ),
      i = if (form == "asymptotic") {
        "Fewer cannot show a correction to scaling. Add sizes, or use form {.val power}."
      } else {
        "Each free term takes a size. Add sizes, or hold terms with {.arg fixed}."
      }
    ), call = call)
  }
}

# Squares and products of what is fitted must stay within the range of doubles.
check_magnitudes <- function(law, labels, call) {
  scales <- c(max(abs(law$z)), sqrt(law$noise))
  if (any(scales > 0 & abs(log10(scales)) > 70)) {
    refuse("{.field {labels[['y']]}} or its error is beyond 1e-70 to 1e70. Rescale it.", "limit",
      call = call
    )
  }
  powers <- abs(law$held[c("exponent", "omega")]) * max(abs(law$log_x))
  if (!law$logged && any(powers > 150, na.rm = TRUE)) {
    refuse("A fixed power of {.field {labels[['x']]}} is beyond 1e-65 to 1e65. Rescale it.",
      "limit",
      call = call
    )
  }
}

is_undetermined <- function(law) {
  if (!is_averaged(law) && (is.null(law$linear) || length(terms_on_edge(law)) > 0)) {
    return(TRUE)
  }
  any(has_open_interval(law_uncertainty(law, law$free, 0.95)))
}

caution_laws <- function(laws, form) {
  misfit <- Filter(\(law) isTRUE(law$test$p.value < 0.01), laws)
  if (length(misfit) > 0) {
    law <- misfit[[1]]
    confounded <- law$test$test == "chi-squared" && law$assumed != "none" && replicate_df(law) == 0
    caution(c(
      paste0(
        if (form == "power") "A pure power law" else "Form {.val {form}}", " does not fit",
        if (confounded) " within the stated errors",
        "{in_groups(names(misfit))} ({describe_test(law$test)})."
      ),
      i = if (confounded) {
        "One sample per size cannot tell that from scatter between samples, which the errors count."
      },
      i = "See the drift in {.fn summary}. Drop small sizes, or try another {.arg form}."
    ), "misfit")
  }
  loose <- Filter(is_undetermined, laws)
  if (length(loose) > 0) {
    caution(c(
      "The data do not determine every term{in_groups(names(loose))}.",
      i = "Trust the intervals, not the estimates. Hold terms with {.arg fixed}, or add sizes."
    ), "undetermined")
  }
  if (form == "asymptotic") {
    return(caution_asymptotes(laws))
  }
  saturated <- Filter(\(law) law$df_residual == 0, laws)
  if (length(saturated) > 0) {
    caution(c(
      "The law passes through every row{in_groups(names(saturated))}, so scatter is not measured.",
      i = "Errors count the stated standard errors alone, and are NA without them."
    ), "saturated")
  }
}
