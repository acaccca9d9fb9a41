# One answer from many candidate fits of the same terms, such as those that differ in their
# correction to scaling or in the smallest size kept. Each candidate stands for a Student
# distribution about its estimate, and the answer is read from their weighted mixture, so that it
# counts both their own errors and their scatter. Nothing here knows what was fitted.

# The exponents `omega` of a correction that are tried when it is unknown, in steps of sqrt(2).
correction_exponents <- 2^seq(-2, 1, by = 0.5)

# Candidates that together hold less than this share of the weight are left out.
negligible_weight <- 1e-4

# The smallest size class of each of `at_most` fits, which keep `needed` or more of `n_sizes`.
first_sizes <- function(n_sizes, needed, at_most) {
  last <- max(n_sizes - needed + 1, 1)
  unique(round(seq(1, last, length.out = min(at_most, last))))
}

# Those of the candidates, which also keep at least half of the sizes.
candidate_starts <- function(n_sizes, needed) {
  first_sizes(n_sizes, max(needed, ceiling(n_sizes / 2)), at_most = 4)
}

# Those of the refits that show the drift.
drift_starts <- function(n_sizes, needed) first_sizes(n_sizes, needed, at_most = 10)

# Weights that sum to 1, from scores on the scale of a deviance, such as Akaike's criterion.
score_weights <- function(score) {
  weight <- exp((min(score) - score) / 2)
  weight / sum(weight)
}

# `estimate` and `std_error` have a row for each candidate and a named column for each term. `df`
# is a like matrix, a number for each candidate, or one number. `score` is as in `score_weights()`.
# Candidates with a score, an estimate or an error that is not finite are left out; `kept` has the
# positions of the rest, which the other fields describe. NULL if there are none.
average_fits <- function(estimate, std_error, df, score) {
  df <- matrix(df, nrow(estimate), ncol(estimate), dimnames = dimnames(estimate))
  dimnames(std_error) <- dimnames(estimate)
  kept <- which(is.finite(score + rowSums(estimate) + rowSums(std_error)))
  if (length(kept) == 0) {
    return(NULL)
  }
  kept <- kept[order(score[kept], decreasing = TRUE)]
  kept <- sort(kept[cumsum(score_weights(score[kept])) > negligible_weight])
  rows <- \(table) table[kept, , drop = FALSE]
  list(
    kept = kept, weight = score_weights(score[kept]), estimate = rows(estimate),
    std_error = rows(std_error), df = rows(df)
  )
}

# The columns of `tidy()`, with a row for each term. The estimate is the mixture's median, the error
# its root mean square about that, and the interval lies between its quantiles, so it can be
# lopsided. One candidate gives back its own estimate, error and Student interval.
averaged_terms <- function(average, level) {
  estimate <- averaged_quantiles(average, 0.5)
  offset <- sweep(average$estimate, 2, estimate)
  tibble::tibble(
    estimate = estimate,
    std.error = unname(sqrt(colSums(average$weight * (average$std_error^2 + offset^2)))),
    df = unname(1 / colSums(average$weight / average$df)),
    conf.low = averaged_quantiles(average, (1 - level) / 2),
    conf.high = averaged_quantiles(average, (1 + level) / 2)
  )
}

# The covariance whose diagonal is the square of those errors. `covariances` has the own covariance
# matrix of every candidate that was given to `average_fits()`, flattened into a row.
averaged_covariance <- function(average, covariances) {
  offset <- sweep(average$estimate, 2, averaged_quantiles(average, 0.5))
  own <- colSums(average$weight * covariances[average$kept, , drop = FALSE])
  crossprod(offset, average$weight * offset) + own
}

# For each term, the value below which the mixture has probability `p`.
averaged_quantiles <- function(average, p) {
  vapply(seq_len(ncol(average$estimate)), function(j) {
    centre <- average$estimate[, j]
    error <- pmax(average$std_error[, j], .Machine$double.xmin)
    df <- average$df[, j]
    own <- centre + error * stats::qt(p, df)
    excess <- \(value) sum(average$weight * stats::pt((value - centre) / error, df)) - p
    ends <- range(own)
    at_ends <- c(excess(ends[1]), excess(ends[2]))
    if (at_ends[1] >= 0 || at_ends[2] <= 0) {
      return(ends[if (at_ends[1] >= 0) 1 else 2])
    }
    # Light candidates can lie many orders of magnitude away, so the search stretches its scale
    # about the heaviest.
    heaviest <- which.max(average$weight)
    unit <- max(error[heaviest], 1e-100 * diff(ends))
    value <- \(stretched) own[heaviest] + unit * sinh(stretched)
    bracket <- asinh((ends - own[heaviest]) / unit)
    value(stats::uniroot(\(stretched) excess(value(stretched)), bracket,
      f.lower = at_ends[1], f.upper = at_ends[2], tol = 1e-9
    )$root)
  }, 0)
}

# Large corrections can make up for a term that is held at a wrong value, and then bias the others.
# So the `fixed` values are set beside the `ends` of their intervals in a fit that holds nothing.
fixed_level <- 0.99

caution_fixed <- function(fixed, ends, where = "") {
  wrong <- which(fixed < ends$conf.low | fixed > ends$conf.high)
  if (length(wrong) > 0) {
    caution(c(
      "The data contradict the fixed {.field {names(fixed)[wrong]}}{where}.",
      as_bullets(sprintf(
        "Left free, %s has the %g%% interval [%.5g, %.5g].", names(fixed), 100 * fixed_level,
        ends$conf.low, ends$conf.high
      )[wrong]),
      i = "The other terms make up for it, and may be biased. Leave it out of {.arg fixed}."
    ), "misfit")
  }
}
