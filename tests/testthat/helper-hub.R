# Distributions that obey Ferreira's Eq. 1 exactly: a geometric bulk, and a hub with a bump.
known_hub <- function(h_sum, sizes, lambda = 0.19, decay = 0.9, bump = 25) {
  n <- 1:400
  bulk <- decay^n / sum(decay^n)
  shape <- 0.7 * stats::dpois(n, bump) + 0.3 * stats::dgeom(n - 1, 0.06)
  h <- h_sum * shape / sum(shape)
  row <- function(size, p, k_max) {
    table <- tibble::tibble(n = n, p = p, p_se = 0)
    tibble::tibble(n_nodes = size, lambda = lambda, k_max = k_max, distribution = list(table))
  }
  x <- lapply(sizes, function(size) row(size, (bulk + h / size) / (1 + h_sum / size), 100))
  list(x = do.call(rbind, x), reference = row(1e9, bulk, 6), n = n, h = h, bulk = bulk)
}

# Adds errors of known size to each row. They are independent, or else all along `direction`.
with_noise <- function(x, level, direction = NULL) {
  x$distribution <- lapply(x$distribution, function(table) {
    scale <- level * if (is.null(direction)) table$p else direction
    table$p <- table$p + scale * stats::rnorm(if (is.null(direction)) nrow(table) else 1)
    table$p_se <- abs(scale)
    table
  })
  x
}

# The deviations of repeated noisy fits from the truth, in their own standard errors.
noisy_scores <- function(known, times, level, direction = NULL) {
  noisy <- function(x) with_noise(x, level, direction)
  truth <- metastable::hub_decomposition(known$x, known$reference)
  names <- c("h1", "h_sum", "bulk_share", "n_bulk", "n_hub", "n_localized")
  replicate(times, {
    found <- suppressWarnings(
      metastable::hub_decomposition(noisy(known$x), noisy(known$reference)),
      classes = "metastable_warning_misfit"
    )
    curve <- found$distribution[[2]]
    c(
      unlist((found[2, names] - truth[2, names]) / found[2, paste0(names, "_se")]),
      h = ((curve$h - known$h) / curve$h_se)[25]
    )
  })
}
