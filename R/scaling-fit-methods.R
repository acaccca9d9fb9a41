#' Read a fitted scaling law
#'
#' Methods for the result of [fit_scaling()]. With groups, tables start with the grouping columns,
#' and terms in vectors and matrices are named like `method=sqs:exponent`.
#'
#' @param x,object A result of [fit_scaling()].
#' @param component A string, the table wanted: `"terms"`, `"sizes"`, `"slopes"` or `"drift"`.
#' @param level,conf.level A number, the confidence level.
#' @param conf.int `TRUE` or `FALSE`: whether to give the terms' intervals.
#' @param parm The names or positions of the free terms wanted; all by default.
#' @param method A string, the kind of interval.
#'   * `"profile"` is described in [fit_scaling()]. With form `"asymptotic"` it gives the quantiles
#'     of the average over candidates.
#'   * `"wald"` is the estimate plus or minus Student's quantile times its error.
#'   * `"bootstrap"` resamples the samples within each size, at fixed weights, and widens the
#'     percentile interval for the degrees of freedom. It needs two samples at every size, is better
#'     with five or more, and follows [set.seed()]. Form `"asymptotic"` does not take it.
#' @param resamples A whole number of bootstrap resamples.
#' @param newdata A data frame with the columns of the formula's right side and of the groups, or
#'   `NULL` for the rows that were fitted.
#' @param interval A string: `"none"`, or `"confidence"` for the law's interval to first order.
#' @param type A string: `"response"` for `y` less the law, or `"pearson"` for the residual on the
#'   scale of the fit, divided by the row's standard deviation.
#' @param ... Must be empty.
#'
#' @return `tidy()` gives a tibble, by `component`:
#' * `"terms"`: `term`, `estimate`, `std.error`, its degrees of freedom `df`, `conf.low`,
#'   `conf.high`, and whether it was `fixed`.
#' * `"sizes"`: each size `x`, its number of `samples`, and their weighted mean `y` with the error
#'   `y_se` that the weights imply.
#' * `"slopes"`: the local `slope` of `log(abs(y - limit))` against `log(x)` between the sizes
#'   `from` and `to`, with `slope_se`, which takes `limit` as known.
#' * `"drift"`: the exponent (or, if that is fixed, the first free term) fitted to the `sizes` sizes
#'   from `from` up, with its error, its interval and the `p.value` of that fit's test.
#'
#' `summary()` gives a list of the tables `terms`, `fit` (that of `glance()`), `slopes` and `drift`.
#'
#' `glance()` gives a row for each group:
#' * `form`, `nobs`, `sizes`, `df.residual`, `logLik`, `AIC` and `BIC`.
#' * `scatter`: the standard deviation between samples, at the geometric mean of `x`. It is relative
#'   to `y` in form `"power"`, and in form `"asymptotic"` if `y` stays clear of 0.
#' * `scatter.exponent`: the power of `x` that the scatter follows.
#' * `test`, `statistic`, `df`, `df.error`, `p.value`: the test of fit.
#' * In form `"asymptotic"`, what `y` `approaches` (`"zero"`, `"limit"` or `"infinity"`), and
#'   `p.limit`, the probability of a limit other than 0.
#'
#' In form `"asymptotic"` the fitted values include the correction, and a law that grows without
#' bound has no `limit` in any table.
#'
#' `augment()` gives every row of the data, with `.fitted`, `.resid`, `.std.resid` (Pearson's) and
#' `.weight`, which are `NA` in rows left out. `fitted()` and `residuals()` give the rows used.
#'
#' `coef()` gives all terms of the form; `vcov()` and `confint()` give the free ones. `predict()`
#' gives a vector, or with an interval a matrix with columns `fit`, `lwr` and `upr`. `logLik()` is
#' the normal log-likelihood at the fitted weights, as a density of `y` in every form, so that
#' [AIC()] compares forms. For form `"asymptotic"`, which is no single law, that is only a guide.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' peaks <- data.frame(n_nodes = rep(10^(3:6), each = 5))
#' peaks$chi <- 0.4 * sqrt(peaks$n_nodes) * exp(rnorm(20, sd = 0.05))
#' fit <- fit_scaling(chi ~ n_nodes, peaks)
#'
#' summary(fit)
#' confint(fit, "exponent", method = "bootstrap", resamples = 499)
#' predict(fit, data.frame(n_nodes = 1e7), interval = "confidence")
#' @name scaling_fit
NULL

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @rdname scaling_fit
#' @method tidy metastable_scaling_fit
#' @export
tidy.metastable_scaling_fit <- function(x, component = "terms",
                                        conf.int = TRUE, # nolint: object_name_linter.
                                        conf.level = 0.95, # nolint: object_name_linter.
                                        method = "profile", resamples = 1999, ...) {
  check_no_dots(...)
  check_choice(component, c("terms", "sizes", "slopes", "drift"))
  check_flag(conf.int)
  check_level(conf.level)
  check_interval_method(x, method, resamples)
  if (!conf.int) method <- "wald"
  table <- stack_laws(x, switch(component,
    terms = \(law) law_terms(law, form_terms[[x$form]], conf.level, method, resamples),
    sizes = law_sizes,
    slopes = law_slopes,
    drift = \(law) law_drift(law, conf.level)
  ))
  if (!conf.int) {
    return(table[!names(table) %in% c("conf.low", "conf.high")])
  }
  if (component %in% c("terms", "drift")) {
    open <- table[has_open_interval(table), ]
    from <- if (component == "drift") paste(" from", open$from, "up", recycle0 = TRUE)
    caution_open_intervals(unique(paste0(open$term, from)))
  }
  table
}

#' @rdname scaling_fit
#' @method glance metastable_scaling_fit
#' @export
glance.metastable_scaling_fit <- function(x, ...) {
  check_no_dots(...)
  stack_laws(x, function(law) {
    likelihood <- law_likelihood(law)
    tibble::tibble(
      form = x$form, nobs = length(law$z), sizes = max(law$class), df.residual = law$df_residual,
      scatter = sqrt(law$scatter$variance), scatter.exponent = law$scatter$trend, !!!law$test,
      logLik = c(likelihood), AIC = stats::AIC(likelihood), BIC = stats::BIC(likelihood),
      !!!if (is_averaged(law)) glance_destination(law)
    )
  })
}

glance_destination <- function(law) {
  held <- law$destination == "zero" && law$terms[["limit"]] != 0
  list(
    approaches = if (held) "limit" else sub("none", "infinity", law$destination),
    p.limit = if (is.na(law$held[["limit"]])) law$chances[["limit"]] else NA_real_
  )
}

#' @rdname scaling_fit
#' @method augment metastable_scaling_fit
#' @export
augment.metastable_scaling_fit <- function(x, newdata = NULL, ...) {
  check_no_dots(...)
  if (!is.null(newdata)) {
    fitted <- stats::predict(x, newdata)
    return(replace(writable_tibble(newdata), ".fitted", list(fitted)))
  }
  add_to_rows(x, list(
    .fitted = stats::fitted(x), .resid = stats::residuals(x),
    .std.resid = stats::residuals(x, "pearson"), .weight = gather_rows(x, \(law) law$weight)
  ))
}

# The data with more `columns`, which have a value for each row used.
add_to_rows <- function(fit, columns) {
  position <- match(seq_len(nrow(fit$data)), fit$used)
  replace(writable_tibble(fit$data), names(columns), lapply(columns, `[`, position))
}

#' @rdname scaling_fit
#' @export
coef.metastable_scaling_fit <- function(object, ...) {
  terms <- lapply(object$laws, present_terms, form_terms[[object$form]])
  estimates <- unlist(Map(\(law, terms) law$terms[terms], object$laws, terms))
  stats::setNames(estimates, term_labels(object, terms))
}

#' @rdname scaling_fit
#' @importFrom stats vcov
#' @export
vcov.metastable_scaling_fit <- function(object, ...) {
  labels <- term_labels(object)
  group <- rep(seq_along(object$laws), lengths(free_by_law(object)))
  covariance <- matrix(0, length(labels), length(labels), dimnames = list(labels, labels))
  covariance[outer(group, group, "==")] <- unlist(lapply(object$laws, law_covariance))
  covariance
}

#' @rdname scaling_fit
#' @export
confint.metastable_scaling_fit <- function(object, parm = NULL, level = 0.95, method = "profile",
                                           resamples = 1999, ...) {
  check_no_dots(...)
  level <- check_level(level)
  check_interval_method(object, method, resamples)
  free <- free_by_law(object)
  if (is.character(parm) && all(parm %in% unlist(free))) {
    parm <- term_labels(object, lapply(free, \(terms) parm[parm %in% terms]))
  }
  wanted <- choose_terms(parm, term_labels(object))
  terms <- lapply(free, intersect, x = unlist(free)[match(wanted, term_labels(object))])
  ends <- do.call(rbind, Map(function(law, terms) {
    found <- law_uncertainty(law, terms, level, method, resamples)
    cbind(found$conf.low, found$conf.high)
  }, object$laws[lengths(terms) > 0], terms[lengths(terms) > 0]))
  ends <- label_intervals(ends, term_labels(object, terms), level)[wanted, , drop = FALSE]
  caution_open_intervals(wanted[rowSums(is.infinite(ends)) > 0])
  ends
}

label_intervals <- function(ends, terms, level) {
  dimnames(ends) <- list(terms, paste(signif(50 * c(1 - level, 1 + level), 6), "%"))
  ends
}

#' @rdname scaling_fit
#' @export
predict.metastable_scaling_fit <- function(object, newdata = NULL, interval = "none", level = 0.95,
                                           ...) {
  check_no_dots(...)
  check_choice(interval, c("none", "confidence"))
  level <- check_level(level)
  newdata <- newdata %||% object$data[object$used, , drop = FALSE]
  by <- names(object$keys)
  check_columns(newdata, c(by, intersect(all.vars(object$formula[[3]]), names(object$data))))
  call <- rlang::current_env()
  x <- evaluate_column(object$formula[[3]], newdata, environment(object$formula), call)
  if (any(x <= 0, na.rm = TRUE)) refuse("{.field {object$labels[['x']]}} must be above 0.")
  group <- rep(1, length(x))
  if (length(by) > 0) group <- match(group_labels(newdata[by]), names(object$laws))
  if (anyNA(group)) {
    refuse("{.arg newdata} has a group that was not fitted, in {name_rows(which(is.na(group)))}.")
  }
  result <- matrix(NA_real_, length(x), 3, dimnames = list(NULL, c("fit", "lwr", "upr")))
  for (g in unique(group)) {
    result[group == g, ] <- law_band(object$laws[[g]], x[group == g], if (interval != "none") level)
  }
  if (interval == "none") unname(result[, "fit"]) else result
}

# Columns with the law at `x` and the ends of its interval, which are NA without a `level`.
law_band <- function(law, x, level) {
  if (is_averaged(law)) {
    band <- asymptote_quantiles(law, log(x), c(0.5, (1 - level) / 2, (1 + level) / 2))
    return(band[, if (is.null(level)) c(1, NA, NA) else 1:3, drop = FALSE])
  }
  reach <- NA
  if (!is.null(level)) reach <- combination_errors(law, t(law_gradient(law, log(x))), level)$reach
  z <- law_value(law, log(x))
  response_scale(law, cbind(z, z - reach, z + reach, deparse.level = 0))
}

#' @rdname scaling_fit
#' @export
fitted.metastable_scaling_fit <- function(object, ...) {
  gather_rows(object, \(law) response_scale(law, law_value(law)))
}

#' @rdname scaling_fit
#' @export
residuals.metastable_scaling_fit <- function(object, type = "response", ...) {
  check_no_dots(...)
  check_choice(type, c("response", "pearson"))
  if (type == "pearson") {
    return(gather_rows(object, \(law) sqrt(law$weight) * law$residual))
  }
  gather_rows(object, \(law) response_scale(law, law$z)) - stats::fitted(object)
}

#' @rdname scaling_fit
#' @importFrom stats nobs
#' @export
nobs.metastable_scaling_fit <- function(object, ...) length(object$used)

#' @rdname scaling_fit
#' @export
logLik.metastable_scaling_fit <- function(object, ...) {
  parts <- lapply(object$laws, law_likelihood)
  df <- sum(vapply(parts, attr, 0, "df"))
  structure(sum(unlist(parts)), df = df, nobs = length(object$used), class = "logLik")
}

law_likelihood <- function(law) {
  variance <- (if (law$has_se) 1 else law_squares(law) / length(law$z)) / law$weight
  density <- stats::dnorm(law$residual, sd = sqrt(variance), log = TRUE) - law$logged * law$z
  correction <- if (is_averaged(law)) 1 + is.na(law$held[["omega"]]) else 0
  df <- length(law$free) + correction + law$scatter$n_parameters
  structure(sum(density), df = df, nobs = length(law$z), class = "logLik")
}
