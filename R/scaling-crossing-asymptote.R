# Form "asymptotic" of a crossing. At the critical point each size's curve has the height
# y_c + corrections, and the heights of different sizes are independent. So lambda_c is where they
# best follow that law; no exponent but the corrections' enters.

# The fields of the fit. `start` has lambda_c and y_c from the crossing of the largest sizes, and
# `errors_of(loads)` gives the errors of estimates with those loads (see `find_crossing()`).
asymptotic_crossing <- function(curves, smooths, start, errors_of) {
  loads <- unlist(lapply(smooths, function(smooth) {
    spread <- curve_at(smooth, start[["lambda_c"]])$spread
    spread / sqrt(sum(spread^2))
  }))
  noise <- excess_variance(errors_of(cbind(loads)), crossprod(loads))
  has_se <- any(curves$y_se > 0)
  height <- max(abs(start[["y_c"]]), diff(range(curves$y)))
  excess <- max(noise[["excess"]], if (has_se) 1 else (1e-6 * height)^2)
  readers <- lapply(smooths, curve_reader, excess)
  sides <- as.vector(tapply(curves$side, curves$class, mean))
  average <- average_corrections(candidate_starts(max(curves$class), 3), NA, function(first) {
    kept <- seq(first, length(smooths))
    function(prior) {
      fit <- solve_heights(readers[kept], height * decay_columns(sides[kept], prior), start[[1]])
      if (!is.null(fit)) c(fit, df = noise[["df"]])
    }
  })
  average <- average %||% undetermined_average(start)
  estimates <- stats::setNames(average_estimates(average, 0.95)$estimate, names(start))
  list(estimates = estimates, average = average, test = average$test)
}

# A function of lambda that gives a curve's height, slope and standard error. Beyond its ends the
# curve goes straight on, and its error grows as if the slope were unknown.
curve_reader <- function(smooth, excess) {
  grid <- seq(smooth$ends[1], smooth$ends[2], length.out = 201)
  at <- curve_at(smooth, grid)
  height <- stats::splinefun(grid, at$values, method = "natural")
  error <- stats::approxfun(grid, sqrt(excess * colSums(at$spread^2)), rule = 2)
  function(lambda) {
    slope <- height(lambda, deriv = 1)
    beyond <- max(smooth$ends[1] - lambda, lambda - smooth$ends[2], 0)
    c(height(lambda), slope, error(lambda) + abs(slope) * beyond)
  }
}

# Gauss-Newton steps from `lambda`, to a candidate as `average_corrections()` takes it, or NULL.
# `decays` multiply coefficients of unit variance, whose priors are the last rows of the design.
solve_heights <- function(readers, decays, lambda) {
  rows <- seq_along(readers)
  for (iteration in 1:50) {
    at <- t(vapply(readers, \(read) read(lambda), numeric(3)))
    design <- rbind(cbind(-at[, 2], 1, decays) / at[, 3], cbind(0, 0, diag(ncol(decays))))
    target <- c(at[, 1] / at[, 3], numeric(ncol(decays)))
    decomposition <- if (all(is.finite(design))) qr(design, tol = 1e-10)
    if (!identical(decomposition$rank, ncol(design))) {
      return(NULL)
    }
    step <- qr.coef(decomposition, target)
    unit <- chol2inv(qr.R(decomposition))
    if (abs(step[1]) < 0.02 * sqrt(unit[1, 1])) {
      residuals <- qr.resid(decomposition, target)
      n_fitted <- sum(design[rows, ] %*% unit * design[rows, ])
      # With the priors' share of the squares, the corrections use up no degrees of freedom.
      squares <- sum(residuals^2)
      df <- length(rows) - 2
      return(list(
        estimate = c(lambda_c = lambda + step[[1]], y_c = step[[2]]),
        covariance = max(1, squares / df) * unit[1:2, 1:2],
        deviance = squares + 2 * sum(log(abs(diag(decomposition$qr)))) + 2 * sum(log(at[, 3])),
        akaike = sum(residuals[rows]^2) + 2 * n_fitted - length(rows),
        test = \() test_of_fit("chi-squared", squares, df)
      ))
    }
    lambda <- lambda + step[[1]] * if (iteration > 10) 0.5 else 1
  }
  NULL
}
