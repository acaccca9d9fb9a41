# The least-squares fit behind `hub_decomposition()`, and its errors.
#
# With S = sum(H) and N_0 the smallest size, Ferreira's Eq. 1 reads
#   p_n(N) = p_nk + w(N) v_n,   w(N) = (N_0 + S) / (N + S),   v_n = (H_n - S p_nk) / (N_0 + S).
# Given S, each bin of n is a straight line in w, on which the reference is the point at w = 0. That
# leaves a search in one variable, t = log(1 + S / N_0), which stays smooth through S = 0.

# `tables` holds, for each run, one or more distributions to be averaged. Returns the numbers
# infected `n` that any has seen, and matrices `p` and `se` with a column for each run.
align_distributions <- function(tables) {
  n <- sort(unique(unlist(lapply(unlist(tables, recursive = FALSE), `[[`, "n"))))
  total <- function(repeats, column, power) {
    spread <- function(table) replace(double(length(n)), match(table$n, n), table[[column]]^power)
    Reduce(`+`, lapply(repeats, spread))^(1 / power) / length(repeats)
  }
  columns <- function(...) do.call(cbind, lapply(tables, total, ...))
  list(n = n, p = columns("p", 1), se = columns("p_se", 2))
}

# Even an exact probability has the error of its rounding.
floored_errors <- function(runs) pmax(runs$se, 1e-13 * abs(runs$p))

# The most that each run can add to the error of an estimate whose derivatives by the probabilities
# are `slope`: sum(|slope| se), if all its errors conspire. They add up to zero, so a constant may
# be taken off the slopes, and their weighted median gives the tightest bound.
run_errors <- function(slope, runs) {
  se <- floored_errors(runs)
  vapply(seq_len(ncol(se)), function(run) {
    rising <- order(slope[, run])
    middle <- rising[match(TRUE, cumsum(se[rising, run]) >= sum(se[, run]) / 2)]
    sum(abs(slope[, run] - slope[middle, run]) * se[, run])
  }, 0)
}

worst_error <- function(slope, runs) sqrt(sum(run_errors(slope, runs)^2))

# Each n's bin. The first is n = 1 alone, and the last takes in the tail, from where some run knows
# too little for its errors to serve as weights.
count_bins <- function(runs) {
  known <- rowSums(runs$p <= pmax(3 * runs$se, 1e-12)) == 0
  last <- max(2, match(FALSE, c(known, FALSE)) - 1)
  bin <- floor(4 * log2(runs$n[pmin(seq_along(runs$n), last)]))
  match(bin, unique(bin))
}

# A weighted straight line in `w` through each row of `y`.
fit_lines <- function(y, weight, w) {
  share <- weight / rowSums(weight)
  centre <- drop(share %*% w)
  offset <- outer(-centre, w, `+`)
  to_slope <- weight * offset / rowSums(weight * offset^2)
  slope <- rowSums(to_slope * y)
  list(
    slope = slope, residual = y - rowSums(share * y) - slope * offset,
    to_slope = to_slope, to_intercept = share - centre * to_slope
  )
}

# Returns `h1` and `h_sum`, each as its `value` and its `slope` by every probability of every run,
# and the test of the collapse.
fit_hub_collapse <- function(runs, sizes) {
  bin <- count_bins(runs)
  y <- rowsum(runs$p, bin)
  se <- rowsum(floored_errors(runs), bin)
  weight <- 1 / pmax(se, 1e-4 * apply(se, 1, max), 1e-100)^2
  growth <- sizes / sizes[1] - 1
  w_at <- function(t) c(1 / (1 + growth * exp(-t)), 0)
  lines_at <- function(t) fit_lines(y, weight, w_at(t))
  squares <- function(t) sum(weight * lines_at(t)$residual^2)
  # How the fitted values move with t, for fixed lines.
  motion <- function(t) outer(lines_at(t)$slope, w_at(t) * (1 - w_at(t)))
  descent <- function(t) sum(weight * lines_at(t)$residual * motion(t))

  t <- lowest_point(squares, descent, seq(-7, 7 + log1p(max(growth)), by = 0.2))
  unexplained <- fit_lines(motion(t), weight, w_at(t))$residual
  t_slope <- weight * unexplained / sum(weight * unexplained^2)

  # H_1 = (N_0 + S) v_1 + S p_1k is linear in the first bin.
  to_h1 <- function(t) {
    lines <- lines_at(t)
    sizes[1] * (exp(t) * lines$to_slope[1, ] + expm1(t) * lines$to_intercept[1, ])
  }
  h1_slope <- t_slope * sum((to_h1(t + 1e-5) - to_h1(t - 1e-5)) * y[1, ]) / 2e-5
  h1_slope[1, ] <- h1_slope[1, ] + to_h1(t)

  # If all bins err together, they are worth no more degrees of freedom than one of them has.
  freedom <- length(sizes) - 1
  misfit <- squares(t) / max(1, nrow(y) * freedom - 1)
  list(
    h1 = list(value = sum(to_h1(t) * y[1, ]), slope = h1_slope[bin, , drop = FALSE]),
    h_sum = list(
      value = sizes[1] * expm1(t), slope = sizes[1] * exp(t) * t_slope[bin, , drop = FALSE]
    ),
    misfit = misfit, p_value = stats::pchisq(misfit * freedom, freedom, lower.tail = FALSE)
  )
}

# Where `f` is least, or NA if that is not inside `grid`. The root of its rate of `descent` has all
# the digits, of which a search on `f` itself would lose half.
lowest_point <- function(f, descent, grid) {
  best <- which.min(vapply(grid, f, 0))
  ends <- c(NA, grid, NA)[best + c(0, 2)]
  if (!isTRUE(descent(ends[1]) > 0 && descent(ends[2]) < 0)) {
    return(NA_real_)
  }
  stats::uniroot(descent, ends, tol = 1e-15)$root
}
