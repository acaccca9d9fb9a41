#' The crossover from a hub to the bulk
#'
#' Finds the `lambda` at which the hub and the bulk have equal shares of the quasistationary state,
#' \eqn{\sum_n H_n / N = 1}{sum(H) / N = 1} (Ferreira et al. 2016).
#'
#' It takes the nearest values of `lambda` at which \eqn{\sum H}{sum(H)} is at least two standard
#' errors above and below \eqn{N}, and fits a weighted straight line to
#' \eqn{\log \sum H}{log(sum(H))} between them. If `m` other values lie between those two, the line
#' also takes in `m` more on each side. Of several crossings it takes the last. It uses only the
#' rows that are `determined`, and never extrapolates: without a crossing the result is `NA`, with a
#' warning.
#'
#' The standard error follows from those of \eqn{\sum H}{sum(H)}. With three or more values of
#' `lambda` it also includes an error of interpolation: the distance between the crossings of the
#' line and of a parabola.
#'
#' @param x A result of [hub_decomposition()] at several values of `lambda`.
#' @param n_nodes Positive numbers: the sizes whose crossover is wanted. They need not have been
#'   simulated. By default, those of `x`.
#' @param ... Must be empty.
#' @return A tibble with a row for each hub, model and size `n_nodes`:
#' * `lambda`, `lambda_se`: the crossover and its standard error.
#' * `lambda_below`, `lambda_above`: the values between which it was interpolated.
#' * `converged`: whether the runs behind it converged; `NA` if `x` does not say.
#' * `model`, `method`, `mu`, `waning`, `k_max`, `parameters`: copied from `x`, if it has them.
#' @family hub localization
#' @inherit exact_qs references
#' @examples
#' # Four columns of a decomposition are enough.
#' parts <- data.frame(lambda = c(0.17, 0.18, 0.19), h_sum = c(4e7, 6e6, 1e6), determined = TRUE)
#' parts$h_sum_se <- 0.1 * parts$h_sum
#' hub_crossover(parts, n_nodes = c(3e6, 1e7))
#' @export
hub_crossover <- function(x, n_nodes = NULL, ...) {
  check_no_dots(...)
  check_columns(x, c("lambda", "h_sum", "h_sum_se", "determined", if (is.null(n_nodes)) "n_nodes"))
  check_numbers(x$lambda, min = 0)
  if (!is.logical(x$determined)) refuse("{.arg x$determined} must hold `TRUE` or `FALSE`.")
  for (name in c("h_sum", "h_sum_se")) {
    if (!is.numeric(x[[name]]) && !is.logical(x[[name]])) {
      refuse("{.arg x${name}} must hold numbers, not {describe_value(x[[name]])}.")
    }
  }
  usable <- which(x$determined)
  if (length(usable) > 0) {
    check_numbers(x$h_sum[usable], above = 0, arg = "x$h_sum")
    check_numbers(x$h_sum_se[usable], min = 0, arg = "x$h_sum_se")
  }
  check_numbers(n_nodes %||% x$n_nodes, above = 0, arg = "n_nodes")

  keys <- intersect(setdiff(hub_case_columns, "lambda"), names(x))
  result <- do.call(rbind, lapply(split_cases(with_parameters(x), keys), function(rows) {
    sizes <- as.double(n_nodes %||% sort(unique(rows$n_nodes)))
    points <- rows[which(rows$determined), ]
    points <- points[match(sort(unique(points$lambda)), points$lambda), ]
    crossings <- lapply(sizes, function(size) hub_crossing(points, size))
    tibble::tibble(n_nodes = sizes, do.call(rbind, crossings), rows[1, keys])
  }))
  if (anyNA(result$lambda)) {
    caution(c(
      "{.code sum(H)} does not clearly cross N = {unique(result$n_nodes[is.na(result$lambda)])}.",
      i = "Decompose at values of {.arg lambda} on both sides of the crossover."
    ), "undetermined")
  }
  result
}

# `points` has one row for each lambda, in rising order.
hub_crossing <- function(points, size) {
  y <- log(points$h_sum / size)
  se <- pmax(points$h_sum_se / points$h_sum, 1e-12)
  clear <- which(abs(y) > 2 * se)
  flips <- which(diff(sign(y[clear])) != 0)
  crossing <- tibble::tibble(
    lambda = NA_real_, lambda_se = NA_real_, lambda_below = NA_real_, lambda_above = NA_real_,
    converged = NA
  )
  if (length(flips) == 0) {
    return(crossing)
  }
  ends <- clear[max(flips) + 0:1]
  bounds <- points$lambda[ends]
  widened <- function(by) seq(max(1, ends[1] - by), min(length(y), ends[2] + by))
  # Among points closer than their noise, the first clear ones tend to be outliers, and a line that
  # ended on them would be too steep.
  unclear <- diff(ends) - 1
  inside <- widened(unclear)
  u <- (points$lambda - bounds[1]) / diff(bounds)
  # The matrix that takes the y of these rows to the coefficients of a polynomial in u.
  to_polynomial <- function(rows, degree) {
    qr.coef(qr(outer(u[rows], 0:degree, `^`) / se[rows], LAPACK = TRUE), diag(1 / se[rows]))
  }
  to_line <- to_polynomial(inside, 1)
  line <- drop(to_line %*% y[inside])
  root <- min(max(-line[1] / line[2], 0), 1)
  variance <- sum((c(1, root) %*% to_line * se[inside])^2)
  around <- widened(unclear + 1)
  bend <- if (length(around) > 2) sum(root^(0:2) * to_polynomial(around, 2) %*% y[around]) else 0
  crossing[] <- list(
    bounds[1] + root * diff(bounds), sqrt(variance + bend^2) / abs(line[2]) * diff(bounds),
    bounds[1], bounds[2], all((points[["converged"]] %||% NA)[inside])
  )
  crossing
}
