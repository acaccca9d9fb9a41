# Form "asymptotic" of a collapse or a crossing: the average of the fits under each assumption about
# the corrections to scaling. Their priors are those of `asymptote_rules`.

curve_average_rules <- list(
  # What it costs in Akaike's criterion to leave out a size, beyond the misfit that goes with it.
  dropping = 2,
  # If corrections at least this large, with an omega below `slow`, hold this share of the weight,
  # the true one may be slower than any candidate's.
  large = 0.3, slow = 0.4, suspected = 0.8,
  # The smallest sizes count towards the noise unless they raise its variance by this factor.
  noisier = 1.5
)

# How the corrections depend on size. With coefficients of unit variance, the columns give the
# leading correction, its change with `omega`, and the next one. `prior` has `omega`, `omega_sd`
# and `spread`, the standard deviation of the leading correction at the smallest size.
decay_columns <- function(side, prior) {
  reach <- prior$omega * log(side / min(side))
  further <- asymptote_rules$further * exp(-reach)
  prior$spread * exp(-reach) * cbind(1, prior$omega_sd * reach, further)
}

# A prior so wide that no correction passes for noise.
liberal_prior <- list(omega = 1, omega_sd = 0.15, spread = 1)

sizes_from <- function(curves, first) {
  part <- curves[curves$class >= first, ]
  part$class <- part$class - first + 1
  part
}

# `fit_from(first)` gives a function that fits the sizes from class `first` up, under a prior. That
# gives NULL, or a list of
# * the named `estimate`, its `covariance`, and the `df` of that;
# * `deviance`, minus twice the logarithm of the evidence, which weighs the priors;
# * `akaike`, Akaike's criterion less the number of data, which weighs the smallest sizes;
# * `test()`, which gives its test of fit.
# `omega` is NA if it is unknown. The result is that of `average_fits()`, with the `covariance`,
# the `best` candidate, its `test`, and the `slow_share` of the weight; or NULL if none was fitted.
average_corrections <- function(firsts, omega, fit_from) {
  rules <- asymptote_rules
  grid <- expand.grid(
    omega = if (is.na(omega)) rev(correction_exponents) else omega,
    omega_sd = if (is.na(omega)) rules$omega_sd else 0, spread = rules$corrections, first = firsts
  )
  solvers <- lapply(firsts, fit_from)
  fits <- lapply(seq_len(nrow(grid)), function(i) {
    solvers[[match(grid$first[i], firsts)]](lapply(grid, `[`, i))
  })
  grid <- grid[lengths(fits) > 0, ]
  fits <- fits[lengths(fits) > 0]
  if (length(fits) == 0) {
    return(NULL)
  }
  stack <- function(get) do.call(rbind, lapply(fits, get))
  prior <- rules$correction_prior[match(grid$spread, rules$corrections)]
  deviance <- c(stack(\(fit) fit$deviance)) - 2 * log(prior)
  share <- stats::ave(deviance, grid$first, FUN = score_weights)
  akaike <- stats::ave(share * c(stack(\(fit) fit$akaike)), grid$first, FUN = sum)
  score <- akaike + curve_average_rules$dropping * (grid$first - 1) - 2 * log(share)
  average <- average_fits(
    stack(\(fit) fit$estimate), stack(\(fit) sqrt(diag(fit$covariance))),
    c(stack(\(fit) fit$df)), score
  )
  if (is.null(average)) {
    return(NULL)
  }
  top <- average$kept[which.max(average$weight)]
  slow <- grid$omega < curve_average_rules$slow & grid$spread >= curve_average_rules$large
  c(average, list(
    covariance = averaged_covariance(average, stack(\(fit) c(fit$covariance))),
    best = lapply(grid, `[`, top), test = fits[[top]]$test(),
    slow_share = if (is.na(omega)) sum(average$weight[slow[average$kept]]) else 0
  ))
}

# Stands in for an average when no candidate could be fitted.
undetermined_average <- function(estimate) {
  list(
    covariance = diag(Inf, length(estimate)), estimate = rbind(estimate),
    test = test_of_fit(NA_character_)
  )
}

# The columns of `tidy()` for the terms of either kind of average.
average_estimates <- function(average, level) {
  if (!is.null(average$weight)) {
    return(averaged_terms(average, level))
  }
  tibble::tibble(
    estimate = unname(average$estimate[1, ]), std.error = Inf, df = NA_real_, conf.low = -Inf,
    conf.high = Inf
  )
}

caution_average <- function(fit) {
  terms <- free_estimates(fit, 0.95)
  free <- free_terms(fit)
  window <- range(fit$curves$lambda[fit$curves$class == max(fit$curves$class)])
  ends <- list(lambda_c = window, b = c(0, 5))
  within <- vapply(free, \(term) ends[[term]] %||% c(-Inf, Inf), c(0, 0))
  loose <- free[!(terms$conf.low > within[1, ] & terms$conf.high < within[2, ]) %in% TRUE]
  if (length(loose) > 0) {
    caution(c(
      "The data do not determine {.field {loose}} at infinite size.",
      x = if ("lambda_c" %in% loose) {
        "The interval of {.field lambda_c} reaches beyond the lambdas of the largest size."
      },
      i = "Add sizes, or values of lambda on both sides of the critical point."
    ), "undetermined")
  }
  if (isTRUE(fit$test$p.value < 0.01)) {
    caution(c(
      "No correction to scaling makes the curves fit ({describe_test(fit$test)}).",
      i = "The errors are widened to match, but may not hold. Drop small sizes, or narrow lambda."
    ), "misfit")
  }
  if (isTRUE(fit$average$slow_share > curve_average_rules$suspected)) {
    caution(c(
      "The corrections to scaling are large, and as slow as any that the fit allows for.",
      i = "The intervals may not hold. Logarithmic corrections do this, as does a crossover."
    ), "drift")
  }
}
