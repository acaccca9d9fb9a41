# Whether an implicit network is as random as the configuration model that it stands for.
#   Rscript implicit.R [samples]
# Cycles of length r in a random k-regular graph are Poisson with mean (k - 1)^r / (2 r), and its
# second eigenvalue tends to 2 sqrt(k - 1). Stored networks give the values at each finite size.
library(metastable)
set.seed(1)
samples <- as.double(c(commandArgs(trailingOnly = TRUE), 200)[1])

adjacency <- function(from, to, n) {
  half <- Matrix::sparseMatrix(from, to, x = 1, dims = c(n, n))
  half + Matrix::t(half)
}

# Loops, double edges, triangles and squares.
cycles <- function(n, degree) {
  edges <- metastable:::implicit_edges(net_regular(n, degree, implicit = TRUE), n * degree)
  loop <- edges$from == edges$to
  multiple <- adjacency(edges$from[!loop], edges$to[!loop], n)
  a <- sign(multiple)
  paths <- a %*% a
  k <- Matrix::diag(paths)
  c(
    sum(loop), sum(choose(multiple@x, 2)) / 2, sum(paths * a) / 6,
    (sum(paths@x^2) - sum(2 * k^2 - k)) / 8
  )
}

cycle_rows <- function(n, degree, times) {
  counts <- replicate(times, cycles(n, degree))
  data.frame(
    n, degree,
    measure = paste("cycles of length", 1:4), measured = rowMeans(counts),
    se = apply(counts, 1, stats::sd) / sqrt(times), expected = (degree - 1)^(1:4) / (2 * 1:4),
    variance_over_mean = apply(counts, 1, stats::var) / rowMeans(counts)
  )
}

eigenvalue_row <- function(n, degree, times) {
  second <- function(implicit) {
    replicate(times, {
      net <- suppressMessages(net_explicit(net_regular(n, degree, implicit = implicit)))
      eigen_modes(net, 2)$eigenvalue[2]
    })
  }
  implicit <- second(TRUE)
  stored <- second(FALSE)
  data.frame(
    n, degree,
    implicit = mean(implicit), stored = mean(stored),
    difference_se = sqrt((stats::var(implicit) + stats::var(stored)) / times),
    largest = max(implicit), limit = 2 * sqrt(degree - 1)
  )
}

# At a size that cannot be stored: how often two stubs in the same row or column of the Feistel
# network's table have partners in the same row or column, over how often chance would have it.
alignment_row <- function(n, pairs = 2e6) {
  net <- net_regular(n, 4, implicit = TRUE)
  width <- sqrt(4 * n)
  even <- function() 2 * floor(stats::runif(pairs) * width / 2)
  stubs <- unique(even() + width * even())
  chance <- length(stubs) / width
  partner <- function(stubs) metastable:::core_implicit_stubs(net, stubs + 1)$partner - 1
  first <- partner(stubs)
  counts <- unlist(lapply(c(1, width), function(step) {
    second <- partner(stubs + step)
    c(sum(first %/% width == second %/% width), sum(first %% width == second %% width))
  }))
  data.frame(
    n,
    stubs = rep(c("row", "column"), each = 2), partners = c("row", "column"),
    over_chance = counts / chance, se = 1 / sqrt(chance)
  )
}

show <- function(...) print(rbind(...), digits = 4, row.names = FALSE)
show(
  cycle_rows(1000, 6, 5 * samples), cycle_rows(2^12, 4, samples), cycle_rows(3e4, 6, samples / 4)
)
show(eigenvalue_row(2000, 6, samples / 5), eigenvalue_row(2^12, 4, samples / 10))
show(alignment_row(2^18), alignment_row(2^28))
