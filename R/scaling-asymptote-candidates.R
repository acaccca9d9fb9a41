# The candidate fits of form "asymptotic", and their scores: minus twice the logarithm of prior
# probability times evidence. src/scaling/asymptote.h has the law that each one fits.
#
# A table of candidates is a numeric matrix. Its columns are the scatter `model` (see
# `summarise_sizes()`), the `first` size kept, the `family`, the priors of the exponent and of the
# correction, and the `score`.

asymptote_families <- c(logarithmic = 1, no_limit = 2, limit = 3)

asymptote_rules <- list(
  # The standard deviation of the leading correction at the smallest size kept, and its prior.
  corrections = c(0.03, 0.1, 0.3, 1), correction_prior = c(0.15, 0.68, 0.15, 0.02),
  # That of each further correction, as a share of the leading one's.
  further = 0.3,
  # Half of a step of `correction_exponents`, so that the values between them are covered.
  omega_sd = 0.15,
  # Where the fit is not linear in the exponent, a candidate covers a narrow band of it.
  bands = exp(seq(log(0.05), log(8), by = 0.25)), band_sd = 0.15,
  # The size of the exponent of an approach to a limit is log-normal.
  usual_exponent = 0.6, log_exponent_sd = 0.8,
  # The prior odds of a law that approaches a limit, and of one that grows from an offset, against
  # one with neither.
  limit_odds = 3, offset_odds = 0.03,
  # The factor on those odds if y keeps one sign, and its limit has the other.
  crossing_odds = 0.1,
  # A law with no limit and an exponent nearer to 0 than this is one with a limit in disguise.
  flat_exponent = 0.1,
  # A size that is left out may lie anywhere within this share of the law's height.
  stray = 0.5,
  # The prior odds of each choice of the smallest size against the one below it.
  dropping_odds = 0.5,
  # Bands and scatter models that score this much worse than the best, under a liberal correction,
  # are not tried with the others; nor are more than `pairs` of them for each destination.
  screen = 14, pairs = 80,
  # How many candidates are kept for each destination.
  kept = 1000
)

# The scored candidates of a law, with the columns of `solve_candidates()`.
weigh_candidates <- function(law) {
  rules <- asymptote_rules
  firsts <- candidate_starts(length(law$sizes$log_x), 3)
  models <- cbind(model = seq_len(nrow(law$sizes$models)), score = law$sizes$models$score)
  pairs <- cross_candidates(models, exponent_bands(law))
  pairs <- cbind(pairs, pair = seq_len(nrow(pairs)))
  liberal <- correction_priors(law, 0.5, 0.3, 1, unique(range(firsts)))
  trial <- score_candidates(law, cross_candidates(pairs, liberal))
  corrections <- correction_priors(
    law, correction_exponents, rules$corrections, rules$correction_prior, firsts
  )
  score_candidates(law, cross_candidates(promising_pairs(pairs, trial), corrections))
}

# The `pairs` of a band and a scatter model that did well in `trial`. Where there are too many, a
# systematic sample stands for them, whose scores make up for the chance of being left out.
promising_pairs <- function(pairs, trial) {
  rules <- asymptote_rules
  trial <- trial[order(trial[, "pair"], trial[, "score"]), , drop = FALSE]
  trial <- trial[!duplicated(trial[, "pair"]), , drop = FALSE]
  destination <- candidate_destinations(trial)
  chosen <- lapply(unique(destination), function(place) {
    own <- trial[destination == place, , drop = FALSE]
    # The limits that the data allow are reported even where the limit is taken as 0.
    worst <- min(trial[, "score"]) + rules$screen * if (place == "limit") 3 else 1
    own <- own[own[, "score"] < min(own[, "score"] + rules$screen, worst), , drop = FALSE]
    chance <- rep(1, nrow(own))
    if (nrow(own) > rules$pairs) chance <- pmin(rules$pairs * score_weights(own[, "score"] / 2), 1)
    pairs <- pairs[own[, "pair"], , drop = FALSE]
    pairs[, "score"] <- pairs[, "score"] + 2 * log(chance)
    pairs[diff(floor(cumsum(c(0.5, chance)))) > 0, , drop = FALSE]
  })
  do.call(rbind, c(list(pairs[0, ]), chosen))
}

# Every row of `a` beside every row of `b`, with the sum of their scores.
cross_candidates <- function(a, b) {
  i <- rep(seq_len(nrow(a)), nrow(b))
  j <- rep(seq_len(nrow(b)), each = nrow(a))
  a <- a[i, , drop = FALSE]
  a[, "score"] <- a[, "score"] + b[j, "score"]
  cbind(a, b[j, colnames(b) != "score", drop = FALSE])
}

correction_priors <- function(law, omegas, sizes, prior, firsts) {
  known <- !is.na(law$held[["omega"]])
  exponents <- cbind(
    omega = if (known) law$held[["omega"]] else omegas,
    omega_sd = if (known) 0 else asymptote_rules$omega_sd, score = 0
  )
  sizes <- cbind(
    leading_sd = sizes, further_sd = asymptote_rules$further * sizes, score = -2 * log(prior)
  )
  dropping <- -2 * log(asymptote_rules$dropping_odds) * (seq_along(firsts) - 1)
  cross_candidates(cross_candidates(exponents, sizes), cbind(first = firsts, score = dropping))
}

# The families that `fixed` allows, each in the bands of the exponent that it needs.
exponent_bands <- function(law) {
  rules <- asymptote_rules
  held <- law$held
  band <- function(family, exponent, sd, prior) {
    family <- asymptote_families[[family]]
    cbind(family, exponent, exponent_sd = sd, score = -2 * log(prior))
  }
  logarithmic <- law$sizes$logged && held[["limit"]] %in% c(0, NA)
  plain <- if (logarithmic) "logarithmic" else "no_limit"
  odds <- \(exponent) ifelse(exponent < 0, rules$limit_odds, rules$offset_odds)
  if (!is.na(held[["exponent"]])) {
    exponent <- held[["exponent"]]
    shifted <- is.na(held[["limit"]]) && exponent != 0
    return(rbind(
      band(plain, exponent, 0, 1), if (shifted) band("limit", exponent, 0, odds(exponent))
    ))
  }
  exponent <- c(-rules$bands, rules$bands)
  sd <- rules$band_sd * abs(exponent)
  share <- stats::dnorm(log(rules$bands / rules$usual_exponent), sd = rules$log_exponent_sd)
  width <- abs(exponent) * log(rules$bands[2] / rules$bands[1])
  rbind(
    if (logarithmic) {
      band(plain, 0, Inf, 1)
    } else {
      band(plain, c(0, exponent), c(rules$bands[1] / 2, sd), c(1.75 * rules$bands[1], width))
    },
    if (is.na(held[["limit"]])) band("limit", exponent, sd, odds(exponent) * share / sum(share))
  )
}

# The sizes' means and variances on the scale of y.
plain_sizes <- function(sizes) {
  if (!sizes$logged) {
    return(sizes[c("mean", "variance")])
  }
  y <- sizes$sign * exp(sizes$mean)
  list(mean = y, variance = y^2 * sizes$variance)
}

# The core's fits of `candidates`. Those of the logarithmic family are on the scale of log|y|, and
# the others on that of y less any fixed limit, in units of the largest |y|.
solve_candidates <- function(law, candidates, at = numeric(), slopes = FALSE) {
  sizes <- law$sizes
  plain <- plain_sizes(sizes)
  logarithmic <- candidates[, "family"] == asymptote_families[["logarithmic"]]
  candidates[, "model"] <- candidates[, "model"] + logarithmic * nrow(sizes$models)
  priors <- c("exponent", "exponent_sd", "omega", "omega_sd", "leading_sd", "further_sd")
  fits <- call_core(core_fit_asymptotes(
    sizes$log_x, cbind((plain$mean - nan_to_zero(law$held[["limit"]])) / law$unit, sizes$mean),
    cbind(plain$variance / law$unit^2, sizes$variance),
    candidates[, c("model", "first", "family", priors), drop = FALSE], at, slopes
  ))
  colnames(fits$terms) <- c("deviance", "squares", "offset", "height", "power", paste0("v", 1:9))
  fits
}

# Scores compare densities of y / unit at all sizes, kept or not. Failed candidates are left out.
score_candidates <- function(law, candidates) {
  fits <- solve_candidates(law, candidates)$terms
  plain <- plain_sizes(law$sizes)
  y <- plain$mean / law$unit
  variance <- plain$variance / law$unit^2
  place <- candidates[, c("first", "model"), drop = FALSE]
  height <- if (law$sizes$logged) pmin(abs(y), diff(range(y))) else diff(range(y))
  strays <- log((asymptote_rules$stray * height)^2 + 2 * pi * exp(2) * variance)
  dropped <- (apply(strays, 2, cumsum) - strays)[place]
  log_squares <- log(y^2)
  jacobian <- apply(log_squares, 2, \(column) rev(cumsum(rev(column))))[place]
  logarithmic <- candidates[, "family"] == asymptote_families[["logarithmic"]]
  candidates[, "score"] <- candidates[, "score"] + fits[, "deviance"] + dropped +
    ifelse(logarithmic, jacobian, 0) - 2 * log(term_density(law, candidates, fits, y, variance))
  cbind(candidates, fits)[is.finite(candidates[, "score"] + rowSums(fits)), , drop = FALSE]
}

# The prior density of the terms that the core leaves flat. In every family the larger end of the
# law is flat in its logarithm. With a limit, so is the relative change from end to end, over nine
# e-folds of either sign; without one, the exponent has Cauchy's distribution.
term_density <- function(law, candidates, fits, y, variance) {
  family <- candidates[, "family"]
  power <- fits[, "power"]
  rise <- power * (max(law$sizes$log_x) - law$sizes$log_x[candidates[, "first"]])
  best <- which.min(law$sizes$models$score)
  ends <- abs(y[c(1, nrow(y)), best])
  errors <- sqrt(variance[c(1, nrow(y)), best])
  ends <- pmax(ends, errors)
  change <- sqrt(diff(log(ends))^2 + sum((errors / ends)^2))
  density <- abs(expm1(rise)) / (prod(ends) * 18 * change)
  if (law$sizes$logged) {
    crossing <- stats::pnorm(-law$sizes$sign * fits[, "offset"] / sqrt(fits[, "v1"]))
    density <- density * (1 - (1 - asymptote_rules$crossing_odds) * crossing)
  }
  plain <- family != asymptote_families[["limit"]]
  exponent <- if (is.na(law$held[["exponent"]])) stats::dcauchy(power) else 1
  if (all(is.na(law$held[c("limit", "exponent")]))) {
    exponent <- exponent * -expm1(-(power / asymptote_rules$flat_exponent)^2)
  }
  level <- ifelse(family == asymptote_families[["no_limit"]], exp(pmax(rise, 0)) / max(ends), 1)
  replace(density, plain, (exponent * level)[plain])
}

# Where each candidate leads: to a "limit" that it fits, to "zero" (or a fixed limit), or to "none".
candidate_destinations <- function(candidates) {
  fitted <- candidates[, "family"] == asymptote_families[["limit"]]
  c("zero", "limit", "none", "none")[1 + fitted + 2 * (candidates[, "power"] >= 0)]
}

# At most `n` candidates that stand for all: a systematic sample in the order of their exponents.
thin_candidates <- function(candidates, n) {
  if (nrow(candidates) <= n) {
    return(candidates)
  }
  score <- candidates[, "score"]
  sorted <- order(candidates[, "power"])
  passed <- floor(n * cumsum(score_weights(score)[sorted]) + 0.5)
  count <- diff(c(0, passed))
  total <- min(score) - 2 * log(sum(exp((min(score) - score) / 2)))
  candidates <- candidates[sorted[count > 0], , drop = FALSE]
  candidates[, "score"] <- total - 2 * log(count[count > 0] / n)
  candidates
}
