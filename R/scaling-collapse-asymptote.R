# Form "asymptotic" of a collapse: corrected collapses under every prior, from every size up.

# The fields of the fit. `plain` is the collapse with no correction, and `omega` is NA if unknown.
asymptotic_collapse <- function(curves, plain, held, omega) {
  terms <- plain$terms[c("lambda_c", "a", "b")]
  free <- names(which(is.na(held)))
  firsts <- candidate_starts(max(curves$class), collapse_sizes_needed(held) + 1)
  pilot <- pilot_collapse(curves, plain, free, firsts)
  average <- if (!is.null(pilot)) average_collapses(curves, pilot, free, firsts, omega)
  if (is.null(average)) {
    average <- undetermined_average(terms[free])
    return(list(estimates = terms, average = average, test = average$test, collapse = plain))
  }
  terms[free] <- averaged_quantiles(average, 0.5)
  list(
    estimates = terms, average = average, test = average$test,
    collapse = collapse_at(curves, pilot, replace(plain$terms, names(terms), terms), average$best)
  )
}

caution_fixed_collapse <- function(curves, held, omega) {
  terms <- c("lambda_c", "a", "b")
  fixed <- which(!is.na(held[terms]))
  freed <- replace(held, terms, NA)
  if (length(fixed) > 0 && max(curves$class) > collapse_sizes_needed(freed)) {
    average <- asymptotic_collapse(curves, solve_collapse(curves, freed), freed, omega)$average
    caution_fixed(held[terms][fixed], average_estimates(average, fixed_level)[fixed, ])
  }
}

# The rows from size class `first` up, and their spline with its weights times `factor`.
collapse_part <- function(curves, spline, first, factor) {
  spline$weight <- factor * spline$weight[curves$class >= first]
  spline$smoothing <- factor * spline$smoothing
  list(curves = as.list(sizes_from(curves, first)), spline = spline)
}

# A start for the candidates: `terms`, the `spline` with its smoothing chosen again, and the
# `factor` that makes its weights inverse variances, on `df` degrees of freedom.
pilot_collapse <- function(curves, plain, free, firsts) {
  has_se <- any(curves$y_se > 0)
  spline <- plain$spline
  terms <- plain$terms
  misfit <- mean((scaled_height(curves, terms) - plain$log_f)^2)
  factor <- if (has_se) 1 else 1 / max(misfit, 1e-12)
  liberal <- function(first) {
    part <- collapse_part(curves, spline, first, factor)
    prior <- complete_prior(part$curves, liberal_prior, terms)
    solve_corrected(part$curves, part$spline, terms, free, prior)
  }
  for (round in 1:2) {
    fit <- liberal(1)
    if (is.null(fit)) break
    terms <- fit$terms
    df <- max(nrow(curves) - 3 - fit$n_fitted, 1)
    spline$smoothing <- choose_smoothing(spline, fit$t, fit$height, df, c(has_se, Inf))
  }
  noises <- do.call(rbind, lapply(firsts, function(first) {
    fit <- liberal(first)
    if (!is.null(fit) && (first == 1 || fit$df >= 5)) {
      scale <- sum(fit$residuals^2) / fit$df
      implied <- crossprod(fit$gains)
      rows <- sizes_from(curves, first)
      errors <- curve_errors(rows, implied, scale, fit$df, fit$residuals * fit$gains)
      excess_variance(errors, implied)
    }
  }))
  if (is.null(noises)) {
    return(NULL)
  }
  calm <- noises[, "excess"] <= curve_average_rules$noisier * min(noises[, "excess"])
  noise <- noises[which(calm)[1], ]
  list(
    terms = terms, spline = spline, df = noise[["df"]],
    factor = min(factor / noise[["excess"]], if (has_se) 1 else 1e12)
  )
}

average_collapses <- function(curves, pilot, free, firsts, omega) {
  dropped <- cumsum(c(0, own_curve_scores(curves, pilot$factor * pilot$spline$weight)))
  average_corrections(firsts, omega, function(first) {
    part <- collapse_part(curves, pilot$spline, first, pilot$factor)
    terms <- pilot$terms
    function(prior) {
      prior <- complete_prior(part$curves, prior, pilot$terms)
      fit <- solve_corrected(part$curves, part$spline, terms, free, prior)
      if (is.null(fit)) {
        return(NULL)
      }
      terms <<- fit$terms
      squares <- sum(fit$residuals^2)
      list(
        estimate = fit$terms[free], covariance = max(1, squares / fit$df) * fit$covariance,
        df = pilot$df, deviance = fit$deviance,
        akaike = squares - fit$df + fit$n_fitted + dropped[[first]],
        test = function() {
          residuals <- fit$residuals / sqrt(pilot$factor)
          weight <- part$spline$weight / pilot$factor
          test_collapse(sizes_from(curves, first), weight, residuals, fit$df)
        }
      )
    }
  })
}

# A size that is left out is scored by a spline of its own. As for those that are kept, the score
# is its squares less their degrees of freedom, which is 0 on average.
own_curve_scores <- function(curves, weight) {
  curves[c("y", "y_se")] <- list(log(curves$y), 1 / sqrt(weight))
  vapply(split(curves, curves$class), function(curve) {
    if (length(unique(curve$lambda)) < 4) {
      return(0)
    }
    smooth <- smooth_curve(curve)
    fit <- smooth_columns(smooth, smooth$t, smooth$y, at = smooth$t)
    sum(smooth$weight * ((smooth$y - fit$values)^2 + colSums(fit$spread^2))) - nrow(curve)
  }, 0)
}

# The collapse of all rows at the given terms, with the `correction` to each row's log(y).
collapse_at <- function(curves, pilot, terms, prior) {
  part <- collapse_part(curves, pilot$spline, 1, pilot$factor)
  prior <- complete_prior(part$curves, prior, terms)
  fit <- project_corrected(part$curves, part$spline, terms, prior)
  list(
    terms = terms, spline = pilot$spline, correction = scaled_height(curves, terms) - fit$height,
    log_f = smooth_columns(pilot$spline, fit$t, fit$height, at = fit$t)$values
  )
}
