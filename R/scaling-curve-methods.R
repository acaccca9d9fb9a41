#' Read a collapse or a crossing
#'
#' Methods for the results of [fit_collapse()] and [fit_crossing()].
#'
#' @param x,object A result of [fit_collapse()] or [fit_crossing()].
#' @param component A string, the table wanted: `"terms"`, `"drift"` or `"exponents"`.
#' @param type A string, or `NULL` for `"drift"` with form `"asymptotic"` and `"fit"` otherwise.
#'   * `"fit"`: the collapsed rows with `F`, less any fitted corrections; for a crossing, the curves
#'     with their splines and the critical point's 95% interval.
#'   * `"curves"`: the rows before the collapse.
#'   * `"drift"`: the table of that name. Diamonds show the asymptotic form's estimates.
#' @inheritParams scaling_fit
#'
#' @return `tidy()` gives a tibble, by `component`:
#' * `"terms"`: `term`, `estimate`, `std.error`, its degrees of freedom `df`, `conf.low`,
#'   `conf.high`, and whether it was `fixed`.
#' * `"drift"`, for a collapse: each free `term` fitted to the `sizes` sizes from `from` up, with
#'   its error, its interval and the `p.value` of that fit's test. Estimates that those sizes do
#'   not determine are `NA`. For the asymptotic form these are plain fits.
#' * `"drift"`, for a crossing: the `estimate` of where sizes `from` and `to` cross, with its error
#'   and interval, and the height `y` there.
#' * `"exponents"`, for a collapse on lattices: `lambda_c` and the critical exponents by name, with
#'   the columns of `"terms"`. See [fit_collapse()].
#'
#' `summary()` gives a list of those tables and that of `glance()`, which has `nobs`, `sizes`, and
#' the `test` of fit with its `statistic`, `df`, `df.error` and `p.value`.
#'
#' `augment()` gives every row of the data with `.fitted` and `.resid`, and for a collapse the
#' scaled coordinates `.x` and `.y`. They are `NA` in rows left out.
#'
#' `coef()` gives all terms; `vcov()` and `confint()` give the free ones.
#'
#' `autoplot()` gives a ggplot, which for lattices is in terms of the linear size.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' curves <- expand.grid(lambda = seq(0.9, 1.1, by = 0.02), n_nodes = c(100, 400, 1600))
#' u <- (curves$lambda - 1) * sqrt(curves$n_nodes)
#' curves$moment_ratio <- 1 + plogis(-u) + rnorm(33, sd = 0.005)
#'
#' tidy(fit_crossing(curves), "drift")
#' confint(fit_collapse(curves, "moment_ratio", fixed = c(a = 0)))
#' @name curve_fit
NULL

# `fields` have the `errors` of `curve_errors()` for the terms that are NA in `held`, or with form
# "asymptotic" the `average` of `average_corrections()`.
new_curve_fit <- function(kind, data, curves, columns, fields) {
  labels <- unlist(columns[c("y", "lambda", "size")])
  structure(
    c(list(version = 1L, data = data, used = curves$row, curves = curves, labels = labels), fields),
    class = c(paste0("metastable_", kind), "metastable_curve_fit", "metastable")
  )
}

is_asymptotic <- function(fit) !is.null(fit[["average"]])

is_collapse <- function(fit) inherits(fit, "metastable_collapse")

is_corrected <- function(fit) "omega" %in% names(fit$estimates)

free_terms <- function(fit) names(which(is.na(fit$held)))

free_estimates <- function(fit, level) {
  if (is_asymptotic(fit)) {
    return(average_estimates(fit$average, level))
  }
  curve_estimates(fit$estimates[free_terms(fit)], fit$errors, level)
}

curve_terms <- function(fit, level) {
  free <- match(names(fit$estimates), free_terms(fit))
  tibble::tibble(
    term = names(fit$estimates), estimate = unname(fit$estimates),
    free_estimates(fit, level)[free, -1], fixed = is.na(free)
  )
}

# log(F) at each row of a collapse, if its terms and corrections are right.
collapse_height <- function(fit) {
  scaled_height(fit$curves, fit$collapse$terms) - (fit$collapse[["correction"]] %||% 0)
}

#' @rdname curve_fit
#' @method tidy metastable_curve_fit
#' @export
tidy.metastable_curve_fit <- function(x, component = "terms",
                                      conf.int = TRUE, # nolint: object_name_linter.
                                      conf.level = 0.95, # nolint: object_name_linter.
                                      ...) {
  check_no_dots(...)
  check_choice(component, c("terms", "drift", "exponents"))
  check_flag(conf.int)
  check_level(conf.level)
  table <- if (component == "terms") {
    curve_terms(x, conf.level)
  } else if (component == "exponents") {
    if (is.null(collapse_lattice(x))) {
      refuse(c(
        "Only a collapse on lattices of one shape, in up to four dimensions, names its exponents.",
        i = "The data need the column {.field linear_size}, as from a {.fn net_lattice}."
      ), "unsupported")
    }
    lattice_terms(x, conf.level)
  } else if (is_collapse(x)) {
    collapse_drift(x, conf.level)
  } else {
    estimates <- curve_estimates(x$crossings$lambda, x$crossings$errors, conf.level)
    estimates$df <- NULL
    tibble::tibble(x$crossings$pairs, estimates, y = x$crossings$y)
  }
  if (conf.int) table else table[!names(table) %in% c("conf.low", "conf.high")]
}

#' @rdname curve_fit
#' @method glance metastable_curve_fit
#' @export
glance.metastable_curve_fit <- function(x, ...) {
  check_no_dots(...)
  tibble::tibble(nobs = length(x$used), sizes = max(x$curves$class), !!!x$test)
}

#' @rdname curve_fit
#' @method augment metastable_curve_fit
#' @export
augment.metastable_curve_fit <- function(x, ...) {
  check_no_dots(...)
  curves <- x$curves
  if (is_collapse(x)) {
    height <- collapse_height(x)
    fitted <- curves$y * exp(x$collapse$log_f - height)
    scaled <- list(.x = scaled_distance(curves, x$collapse$terms), .y = exp(height))
  } else {
    values <- Map(\(...) curve_at(...)$values, x$smooths, split(curves$lambda, curves$class))
    fitted <- unsplit(values, curves$class)
    scaled <- NULL
  }
  add_to_rows(x, c(list(.fitted = fitted, .resid = curves$y - fitted), scaled))
}

#' @rdname curve_fit
#' @export
coef.metastable_curve_fit <- function(object, ...) object$estimates

#' @rdname curve_fit
#' @export
vcov.metastable_curve_fit <- function(object, ...) {
  covariance <- object[["average"]]$covariance %||%
    floored_covariance(object$errors$observed, object$errors$stated)
  dimnames(covariance) <- rep(list(free_terms(object)), 2)
  covariance
}

#' @rdname curve_fit
#' @export
confint.metastable_curve_fit <- function(object, parm = NULL, level = 0.95, ...) {
  check_no_dots(...)
  level <- check_level(level)
  free <- free_terms(object)
  table <- free_estimates(object, level)
  ends <- label_intervals(cbind(table$conf.low, table$conf.high), free, level)
  ends[choose_terms(parm, free), , drop = FALSE]
}

#' @rdname curve_fit
#' @export
nobs.metastable_curve_fit <- function(object, ...) length(object$used)

#' @rdname curve_fit
#' @export
summary.metastable_curve_fit <- function(object, level = 0.95, ...) {
  check_no_dots(...)
  level <- check_level(level)
  tables <- list(
    terms = tidy(object, conf.level = level), fit = glance(object),
    drift = tidy(object, "drift", conf.level = level)
  )
  if (!is.null(collapse_lattice(object))) tables$exponents <- lattice_terms(object, level)
  titles <- c(
    exponents = "Critical exponents, from the linear size",
    drift = if (!is_collapse(object)) "Crossings of successive sizes",
    drift = if (is_asymptotic(object)) "Plain fits as small sizes are dropped"
  )
  new_fit_summary(tables, curve_heading(object), level, titles)
}

#' @export
print.metastable_curve_fit <- function(x, ...) {
  writeLines(c(curve_heading(x), ""))
  cat(length(x$used), " rows at ", max(x$curves$class), " sizes\n", sep = "")
  cat_terms(tidy(x))
  if (!is.null(collapse_lattice(x))) {
    cat("Critical exponents, from the linear size:\n")
    exponents <- lattice_terms(x, 0.95)
    cat_terms(exponents[!exponents$term %in% names(x$estimates), ])
  }
  if (!is_asymptotic(x) && !is_corrected(x) && is.null(x$drift_exponent)) {
    cat("Errors leave out corrections to scaling; form = \"asymptotic\" counts them.\n")
  }
  if (has_samples(x$curves)) cat("Errors are from the scatter between samples.\n")
  cat("Test of fit: ", describe_test(x$test), "\n", sep = "")
  invisible(x)
}

curve_heading <- function(fit) {
  name <- as.list(fit$labels)
  last <- utils::tail(fit$crossings$pairs, 1)
  heading <- if (is_collapse(fit)) {
    correction <- paste0(" * exp((correction + correction_slope * u) * ", name$size, "^-omega)")
    factor <- c(correction[is_corrected(fit)], " * (1 + unknown corrections)"[is_asymptotic(fit)])
    c(
      paste0("Collapse: ", name$y, " = ", name$size, "^a * F(u)", factor),
      paste0("  with u = (", name$lambda, " - lambda_c) * ", name$size, "^b")
    )
  } else if (is_asymptotic(fit)) {
    paste("Crossings of", name$y, "at infinite size, with unknown corrections")
  } else if (is.null(fit$drift_exponent)) {
    paste("Crossing of", name$y, "at sizes", format(last$from), "and", format(last$to))
  } else {
    paste0("Crossings of ", name$y, ", extrapolated as ", name$size, "^-", fit$drift_exponent)
  }
  c(heading, describe_doubtful_rows(fit))
}
