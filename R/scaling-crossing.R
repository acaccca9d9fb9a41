#' Find the critical point from crossings of the moment ratio
#'
#' At the critical point the moment ratio does not depend on size, so its curves for different sizes
#' cross there. This finds where each size's curve crosses the next one's.
#'
#' @inheritParams fit_collapse
#' @param y A string, the column whose curves cross.
#' @param drift_exponent `NULL` to take the crossing of the two largest sizes as the critical point.
#'   Or a positive number, to extrapolate the crossings as `lambda_c + A * N^-drift_exponent`, with
#'   `N` the geometric mean of each pair. In theory it is `b + omega` of [fit_collapse()].
#' @param form A string. `"plain"` uses the crossings as `drift_exponent` says. `"asymptotic"` finds
#'   where they lead at infinite size, with intervals that count the unknown drift.
#' @param ... Must be empty.
#'
#' @section Method:
#' Each size's curve is a penalised cubic spline, whose smoothness is chosen by marginal likelihood,
#' through at least four values of `lambda`. A crossing counts only if the two curves differ by two
#' standard errors on each side of it; of several, the clearest is taken. A pair without one is left
#' out with a warning.
#'
#' Errors are to first order, and allow for successive crossings sharing a curve. They grow with the
#' residuals where those exceed `se`. If every size has several samples, they come from the scatter
#' between those.
#'
#' Corrections to scaling make the crossings drift with size, and the plain form's errors leave that
#' out. A test compares the first crossing with the last, or with the extrapolation, and a p-value
#' below 0.01 gives a warning.
#'
#' @section The asymptotic form:
#' At the critical point each curve has the height `y_c`, plus corrections that fall with size.
#' `lambda_c` is the value at which the heights fit that law best. The corrections, the average over
#' them and the warnings are as in [fit_collapse()]. Every curve counts, and should reach to both
#' sides of the critical point, but only one pair has to cross clearly. The form needs three sizes,
#' and is better with six.
#'
#' @return An object of class `metastable_crossing`, with the terms `lambda_c` and `y_c`, the height
#'   of the crossing of the largest sizes, or at infinite size. See [curve_fit] for its methods.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' curves <- expand.grid(lambda = seq(0.9, 1.1, by = 0.02), n_nodes = c(100, 400, 1600))
#' u <- (curves$lambda - 1) * sqrt(curves$n_nodes)
#' curves$moment_ratio <- 1 + plogis(-u) + rnorm(33, sd = 0.005)
#' curves$moment_ratio_se <- 0.005
#'
#' fit_crossing(curves)
#' fit_crossing(curves, form = "asymptotic")
#' @export
fit_crossing <- function(data, y = "moment_ratio", lambda = "lambda", size = "n_nodes", se = NULL,
                         sample = NULL, drift_exponent = NULL, form = "plain", ...) {
  check_no_dots(...)
  columns <- curve_columns(data, {{ y }}, {{ lambda }}, {{ size }}, {{ se }}, {{ sample }})
  drift_exponent <- check_number(drift_exponent, above = 0, max = 10, null = TRUE)
  check_choice(form, c("plain", "asymptotic"))
  asymptotic <- form == "asymptotic"
  if (asymptotic && !is.null(drift_exponent)) {
    refuse("Form {.val asymptotic} averages over the drift: leave out {.arg drift_exponent}.")
  }
  curves <- read_curves(data, columns, log_y = FALSE)
  check_curve_counts(curves, sizes = 2 + (asymptotic || !is.null(drift_exponent)), lambdas = 4)
  check_overlap(curves, curves$lambda, columns$lambda)

  smooths <- lapply(split(curves, curves$class), smooth_curve)
  total <- function(part) sum(vapply(smooths, `[[`, 0, part))
  scale <- total("squares") / (nrow(curves) - 3 * length(smooths))
  df <- max(total("df"), 1)
  crossings <- lapply(seq_len(length(smooths) - 1), function(first) {
    find_crossing(smooths, first, if (any(curves$y_se > 0)) 1 else scale)
  })
  sizes <- class_sizes(curves)
  found <- !vapply(crossings, is.null, logical(1))
  # The asymptotic form uses every curve, whether it clearly crosses the next or not.
  if (!asymptotic || !any(found)) check_crossings(found, sizes, 1 + !is.null(drift_exponent))
  pairs <- tibble::tibble(from = sizes[which(found)], to = sizes[which(found) + 1])
  crossings <- crossings[found]

  errors_of <- function(loads) {
    curve_errors(curves, crossprod(loads), scale, df, crossing_pulls(curves, smooths, loads))
  }
  table <- list(
    pairs = pairs, lambda = vapply(crossings, `[[`, 0, "lambda"),
    y = vapply(crossings, `[[`, 0, "y"), errors = errors_of(crossing_loads(crossings))
  )
  fields <- plain_crossing(crossings, table, drift_exponent, errors_of)
  if (asymptotic) fields <- asymptotic_crossing(curves, smooths, fields$estimates, errors_of)
  fit <- new_curve_fit("crossing", data, curves, columns, c(
    fields, list(held = c(lambda_c = NA, y_c = NA), smooths = smooths, crossings = table)
  ))
  if (asymptotic) {
    caution_average(fit)
  } else if (isTRUE(fit$test$p.value < 0.01)) {
    caution(c(
      "The crossings drift with size ({describe_test(fit$test)}), so {.field lambda_c} may be off.",
      i = 'Add larger sizes, or extrapolate with {.code form = "asymptotic"}.'
    ), "drift")
  }
  fit
}

crossing_loads <- function(crossings) do.call(cbind, lapply(crossings, `[[`, "load"))

# Every estimate is a combination of the crossings' positions and the last one's height.
plain_crossing <- function(crossings, table, drift_exponent, errors_of) {
  loads <- crossing_loads(crossings)
  last <- crossings[[length(crossings)]]
  contrasts <- crossing_contrasts(table$pairs, crossprod(loads), drift_exponent)
  list(
    estimates = c(lambda_c = sum(contrasts$threshold * table$lambda), y_c = last$y),
    test = test_drift(sum(contrasts$drift * table$lambda), errors_of(loads %*% contrasts$drift)),
    errors = errors_of(cbind(loads %*% contrasts$threshold, last$y_load)),
    drift_exponent = drift_exponent
  )
}

# The spline through one size's rows. Stated errors are taken at their word here: a few points
# cannot tell a bend in the curve from extra noise.
smooth_curve <- function(curve) {
  has_se <- any(curve$y_se > 0)
  smooth <- list(
    weight = if (has_se) curve$y_se^-2 else rep(1, nrow(curve)), ends = range(curve$lambda),
    n_basis = min(length(unique(curve$lambda)) + 2, 24), y = curve$y
  )
  smooth$t <- (curve$lambda - smooth$ends[1]) / diff(smooth$ends)
  unit <- if (has_se) c(1, 1) else c(0, Inf)
  smooth$smoothing <- choose_smoothing(smooth, smooth$t, curve$y, nrow(curve) - 3, unit)
  fit <- smooth_columns(smooth, smooth$t, curve$y, at = smooth$t)
  smooth$squares <- sum(fit$residuals^2)
  # Without stated errors, only what the spline leaves over tells of the noise.
  smooth$df <- nrow(curve) - if (has_se) 3 else sum(fit$spread^2)
  smooth
}

curve_at <- function(smooth, lambda) {
  smooth_columns(smooth, smooth$t, smooth$y, at = (lambda - smooth$ends[1]) / diff(smooth$ends))
}

# The clearest crossing of curve `first` and the next, or NULL. A `load` has an entry for each basis
# function of every curve, and the dot product of two is the covariance of their estimates.
find_crossing <- function(smooths, first, scale) {
  pair <- smooths[first + 0:1]
  ends <- vapply(pair, `[[`, c(0, 0), "ends")
  grid <- seq(max(ends[1, ]), min(ends[2, ]), length.out = 201)
  at <- lapply(pair, curve_at, grid)
  variance <- scale * (colSums(at[[1]]$spread^2) + colSums(at[[2]]$spread^2))
  z <- (at[[2]]$values - at[[1]]$values) / sqrt(variance + 1e-300)
  changes <- which(diff(z > 0) != 0)
  clarity <- vapply(changes, function(i) {
    side <- if (z[i] > 0) 1 else -1
    min(max(side * z[seq_len(i)]), max(-side * z[-seq_len(i)]))
  }, 0)
  if (!any(clarity >= 2)) {
    return(NULL)
  }
  gap <- function(lambda) curve_at(pair[[2]], lambda)$values - curve_at(pair[[1]], lambda)$values
  step <- 1e-4 * (grid[2] - grid[1])
  root <- stats::uniroot(gap, grid[changes[which.max(clarity)] + 0:1], tol = 1e-4 * step)$root

  at <- lapply(pair, curve_at, root + c(0, -step, step))
  slope <- vapply(at, \(curve) diff(curve$values[2:3]) / (2 * step), 0)
  load <- function(factors) {
    by_curve <- lapply(smooths, \(smooth) numeric(smooth$n_basis))
    by_curve[first + 0:1] <- Map(\(curve, factor) factor * curve$spread[, 1], at, factors)
    unlist(by_curve, use.names = FALSE) / (slope[[2]] - slope[[1]])
  }
  list(
    lambda = root, y = at[[1]]$values[1], load = load(c(1, -1)),
    y_load = load(c(slope[[2]], -slope[[1]]))
  )
}

check_crossings <- function(found, sizes, needed, call = caller_env()) {
  if (all(found)) {
    return(invisible())
  }
  pairs <- paste(sizes[which(!found)], "and", sizes[which(!found) + 1], collapse = "; ")
  problem <- c(
    paste0("The curves do not clearly cross for sizes ", pairs, "."),
    i = "Widen the range of lambda, or lower the errors."
  )
  if (sum(found) < needed) refuse(problem, call = call)
  caution(c(problem, i = "The fit uses the other crossings."), "dropped")
}

# The weights on the crossings that give the threshold, and those that give the first crossing's
# departure from what the fit expects of it: zeros if it has no freedom to depart.
crossing_contrasts <- function(pairs, covariance, drift_exponent) {
  each <- diag(nrow(pairs))
  if (is.null(drift_exponent)) {
    return(list(threshold = each[, nrow(pairs)], drift = each[, 1] - each[, nrow(pairs)]))
  }
  middle <- sqrt(pairs$from * pairs$to)
  design <- cbind(1, (middle / middle[1])^-drift_exponent)
  whiten <- backsolve(chol(covariance), each, transpose = TRUE)
  line <- qr.coef(qr(whiten %*% design), whiten)
  list(threshold = line[1, ], drift = (each[, 1] - colSums(line)) * (nrow(pairs) > 2))
}

# How far each row's residual moves the estimates whose loads are the columns of `loads`.
crossing_pulls <- function(curves, smooths, loads) {
  curve <- rep(seq_along(smooths), vapply(smooths, `[[`, 0, "n_basis"))
  pulls <- matrix(0, nrow(curves), ncol(loads))
  for (k in seq_along(smooths)) {
    smooth <- smooths[[k]]
    fit <- smooth_columns(smooth, smooth$t, smooth$y, at = smooth$t)
    pulls[curves$class == k, ] <- smooth$weight * (smooth$y - fit$values) *
      crossprod(fit$spread, loads[curve == k, , drop = FALSE])
  }
  pulls
}

test_drift <- function(departure, errors) {
  variance <- max(errors$observed, errors$stated)
  if (variance == 0) {
    return(test_of_fit(NA_character_))
  }
  test_of_fit("drift", departure^2 / variance, 1, unname(errors$df))
}
