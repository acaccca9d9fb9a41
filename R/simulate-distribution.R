# The distribution of the number infected, made to agree with a run's corrected averages.

# Of all distributions with the `p1`, `n_mean` and `chi` of `value`, the nearest to the one that was
# seen is that times exp(a + b n + c n^2). Newton's method finds it. The errors stay those of the
# shares of time, and so are on the safe side.
tilt_distribution <- function(distribution, value) {
  above <- distribution$n > 1
  spread <- sqrt(value[["chi"]] * value[["n_mean"]])
  powers <- outer((distribution$n - value[["n_mean"]]) / spread, 0:2, "^")
  p <- replace(distribution$p, !above, value[["p1"]])
  for (step in seq_len(control_rules$most_tilts)) {
    lacking <- c(1, 0, 1) - crossprod(powers, p)
    if (max(abs(lacking)) < 1e-13) break
    tilt <- qr.coef(qr(crossprod(powers, p * above * powers)), lacking)
    tilt <- drop(powers %*% replace(tilt, is.na(tilt), 0)) * above
    p <- p * exp(tilt / max(1, tilt))
  }
  distribution$p_se <- distribution$p_se * p / distribution$p
  distribution$p <- p
  distribution
}
