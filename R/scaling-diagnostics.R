# Whether a fitted law holds: a test of fit, local slopes, and the exponent's drift.

# The sharpest test of fit that the data allow.
test_law <- function(law) {
  against_se <- law$has_se & (law$assumed == "none" | replicate_df(law) == 0)
  if (against_se && law$df_residual > 0) {
    return(test_of_fit("chi-squared", law$stated_squares, law$df_residual))
  }
  spare_sizes <- max(law$class) - length(law$free)
  # As the exponent nears 0, the limit and the amplitude grow without bound and cancel.
  rounding <- 4 * .Machine$double.eps * abs(law$terms[["limit"]])
  exact <- max(abs(law$residual)) <= 1e-8 * max(abs(law$z)) + rounding
  if (exact || spare_sizes < 1 + (replicate_df(law) == 0)) {
    return(test_of_fit(NA_character_))
  }
  if (replicate_df(law) == 0) test_curvature(law) else test_size_means(law, spare_sizes)
}

# Whether the sizes' means miss the law by more than the samples of a size scatter.
test_size_means <- function(law, df) {
  sizes <- class_means(law$residual, law$weight, law$class)
  within <- sum(law$weight * (law$residual - sizes$mean[law$class])^2) / replicate_df(law)
  test_of_fit("lack of fit", sum(sizes$weight * sizes$mean^2) / df / within, df, replicate_df(law))
}

# Whether the exponent changes with log(x).
test_curvature <- function(law) {
  bend <- law_gradient(law, columns = "exponent") * (law$log_x - mean(law$log_x))
  root <- sqrt(law$weight)
  bent <- stats::.lm.fit(root * cbind(law_gradient(law), bend), root * law$residual)
  left <- sum(bent$residuals^2)
  df <- law$df_residual - 1
  test_of_fit("curvature", (law_squares(law) - left) / (left / df), 1, df)
}

# An F test, or a chi-squared test if there is no `df_error`.
test_of_fit <- function(test, statistic = NA_real_, df = NA_real_, df_error = NA_real_) {
  p <- if (is.na(df_error)) {
    stats::pchisq(statistic, df, lower.tail = FALSE)
  } else {
    stats::pf(statistic, df, df_error, lower.tail = FALSE)
  }
  list(test = test, statistic = statistic, df = df, df.error = df_error, p.value = p)
}

describe_test <- function(test) {
  if (is.na(test$test)) {
    return("not testable with these data")
  }
  statistic <- if (is.na(test$df.error)) "chi-squared" else paste0(test$test, ", F")
  df <- paste(round(stats::na.omit(c(test$df, test$df.error)), 1), collapse = " and ")
  p <- if (isTRUE(test$p.value < 1e-10)) "< 1e-10" else paste("=", signif(test$p.value, 2))
  paste0(statistic, " = ", signif(test$statistic, 3), " on ", df, " df, p ", p)
}

# The weighted mean at each size, with the error that the weights imply.
law_sizes <- function(law) {
  sizes <- class_means(law$residual, law$weight, law$class)
  log_x <- class_means(law$log_x, law$weight, law$class)$mean
  y <- response_scale(law, law_value(law, log_x) + sizes$mean)
  known <- law$has_se || law$df_residual > 0
  unit <- if (!known) NA else if (law$has_se || law$scatter$variance > 0) 1 else 0
  tibble::tibble(
    x = signif(exp(log_x), 12), samples = tabulate(law$class), y = y,
    y_se = unit * (if (law$logged) y else 1) / sqrt(sizes$weight)
  )
}

# The slope of log|y - limit| against log(x) between successive sizes.
law_slopes <- function(law) {
  sizes <- law_sizes(law)
  height <- sizes$y - law$terms[["limit"]]
  from <- seq_len(nrow(sizes) - 1)
  run <- diff(log(sizes$x))
  one_side <- ifelse(height[from] * height[from + 1] > 0, 1, NA)
  variance <- (sizes$y_se / height)^2
  tibble::tibble(
    from = sizes$x[from], to = sizes$x[-1], slope = one_side * diff(log(abs(height))) / run,
    slope_se = one_side * sqrt(variance[-nrow(sizes)] + variance[-1]) / run
  )
}

# The fit again without its smallest sizes. It follows the exponent, or else the first free term.
law_drift <- function(law, level) {
  term <- if ("exponent" %in% law$free) "exponent" else law$free[1]
  rows <- lapply(drift_starts(max(law$class), sizes_needed(law)), function(first) {
    kept <- law$class >= first
    if (first > 1 && sum(kept) == length(law$free)) {
      return(NULL)
    }
    part <- law
    part[c("log_x", "z", "noise")] <- lapply(law[c("log_x", "z", "noise")], `[`, kept)
    part$class <- law$class[kept] - first + 1
    part <- fit_law(part, law$assumed)
    if (!term %in% part$free) {
      return(NULL)
    }
    tibble::tibble(
      from = signif(exp(min(part$log_x)), 12), sizes = as.integer(max(part$class)),
      law_terms(part, term, level)[c("term", "estimate", "std.error", "conf.low", "conf.high")],
      p.value = part$test$p.value
    )
  })
  do.call(rbind, rows)
}

# The table of `tidy()` for some terms of one law.
law_terms <- function(law, terms, level, ...) {
  terms <- present_terms(law, terms)
  free <- intersect(terms, law$free)
  uncertainty <- lapply(law_uncertainty(law, free, level, ...), `[`, match(terms, free))
  tibble::tibble(
    term = terms, estimate = unname(law$terms[terms]), !!!uncertainty, fixed = !terms %in% free
  )
}
