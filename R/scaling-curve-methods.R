#' Read a collapse or a crossing
#'
#' Methods for the results of [fit_collapse()] and [fit_crossing()].
#'
#' @param x,object A result of [fit_collapse()] or [fit_crossing()].
#' @param component A string, the table wanted: `"terms"` or `"drift"`.
#' @inheritParams scaling_fit
#'
#' @return `tidy()` gives a tibble, by `component`:
#' * `"terms"`: `term`, `estimate`, `std.error`, its degrees of freedom `df`, `conf.low`,
#'   `conf.high`, and whether it was `fixed`.
#' * `"drift"`, for a collapse: each free `term` fitted to the `sizes` sizes from `from` up, with
#'   its error, its interval and the `p.value` of that fit's test. Estimates that those sizes do
#'   not determine are `NA`.
#' * `"drift"`, for a crossing: the `estimate` of where sizes `from` and `to` cross, with its error
#'   and interval, and the height `y` there.
#'
#' `summary()` gives a list of those tables and that of `glance()`, which has `nobs`, `sizes`, and
#' the `test` of fit with its `statistic`, `df`, `df.error` and `p.value`.
#'
#' `augment()` gives every row of the data with `.fitted` and `.resid`, and for a collapse the
#' scaled coordinates `.x` and `.y`. They are `NA` in rows left out.
#'
#' `coef()` gives all terms; `vcov()` and `confint()` give the free ones.
#'
#' `autoplot()` gives a ggplot: for a collapse, the curves before and after it, with `F`; for a
#' crossing, the curves with their splines and the critical point's 95% interval.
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

# `errors` are those of `curve_errors()` for the terms that are NA in `held`.
new_curve_fit <- function(kind, data, curves, labels, ...) {
  structure(
    list(version = 1L, data = data, used = curves$row, curves = curves, labels = labels, ...),
    class = c(paste0("metastable_", kind), "metastable_curve_fit", "metastable")
  )
}

is_collapse <- function(fit) inherits(fit, "metastable_collapse")

is_corrected <- function(fit) "omega" %in% names(fit$estimates)

free_terms <- function(fit) names(which(is.na(fit$held)))

#' @rdname curve_fit
#' @method tidy metastable_curve_fit
#' @export
tidy.metastable_curve_fit <- function(x, component = "terms",
                                      conf.int = TRUE, # nolint: object_name_linter.
                                      conf.level = 0.95, # nolint: object_name_linter.
                                      ...) {
  check_no_dots(...)
  check_choice(component, c("terms", "drift"))
  check_flag(conf.int)
  check_level(conf.level)
  table <- if (component == "terms") {
    free <- match(names(x$estimates), free_terms(x))
    errors <- curve_estimates(x$estimates[free_terms(x)], x$errors, conf.level)[free, -1]
    tibble::tibble(
      term = names(x$estimates), estimate = unname(x$estimates), errors, fixed = is.na(free)
    )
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
    height <- scaled_height(curves, x$collapse$terms)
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
  covariance <- floored_covariance(object$errors$observed, object$errors$stated)
  dimnames(covariance) <- rep(list(free_terms(object)), 2)
  covariance
}

#' @rdname curve_fit
#' @export
confint.metastable_curve_fit <- function(object, parm = NULL, level = 0.95, ...) {
  check_no_dots(...)
  check_level(level)
  free <- free_terms(object)
  table <- curve_estimates(object$estimates[free], object$errors, level)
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
  check_level(level)
  tables <- list(
    terms = tidy(object, conf.level = level), fit = glance(object),
    drift = tidy(object, "drift", conf.level = level)
  )
  titles <- if (!is_collapse(object)) c(drift = "Crossings of successive sizes")
  new_fit_summary(tables, curve_heading(object), level, titles)
}

#' @export
print.metastable_curve_fit <- function(x, ...) {
  writeLines(c(curve_heading(x), ""))
  cat(length(x$used), " rows at ", max(x$curves$class), " sizes\n", sep = "")
  cat_terms(tidy(x))
  if (has_samples(x$curves)) cat("Errors are from the scatter between samples.\n")
  cat("Test of fit: ", describe_test(x$test), "\n", sep = "")
  invisible(x)
}

curve_heading <- function(fit) {
  name <- as.list(fit$labels)
  last <- utils::tail(fit$crossings$pairs, 1)
  heading <- if (is_collapse(fit)) {
    correction <- paste0(" * exp((correction + correction_slope * u) * ", name$size, "^-omega)")
    c(
      paste0("Collapse: ", name$y, " = ", name$size, "^a * F(u)", correction[is_corrected(fit)]),
      paste0("  with u = (", name$lambda, " - lambda_c) * ", name$size, "^b")
    )
  } else if (is.null(fit$drift_exponent)) {
    paste("Crossing of", name$y, "at sizes", format(last$from), "and", format(last$to))
  } else {
    paste0("Crossings of ", name$y, ", extrapolated as ", name$size, "^-", fit$drift_exponent)
  }
  c(heading, describe_doubtful_rows(fit))
}
