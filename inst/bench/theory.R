# The speed of the eigensolver and of quenched mean field, as ratios measured side by side.
# Usage: Rscript theory.R [nodes = 1e6] [parts = modes,qmf] [exponents = 2.3,3.5]
library(metastable)

given <- commandArgs(trailingOnly = TRUE)
setting <- replace(c("1e6", "modes,qmf", "2.3,3.5"), seq_along(given), given)
n_nodes <- as.double(setting[1])
parts <- strsplit(setting[2], ",")[[1]]
exponents <- as.double(strsplit(setting[3], ",")[[1]])

# The value of the last run, and the seconds of the quickest.
timed <- function(run, repeats = 1) {
  seconds <- Inf
  for (i in seq_len(repeats)) seconds <- min(seconds, system.time(value <- run())[["elapsed"]])
  list(value = value, seconds = seconds)
}

comparison <- function(rival, threads, ours, theirs, our_error, their_error, target, over = FALSE) {
  data.frame(
    rival = rival, threads = threads, our_s = signif(ours, 2), rival_s = signif(theirs, 2),
    our_error = signif(our_error, 2), rival_error = signif(their_error, 2),
    ratio = paste0(if (over) ">", signif(theirs / ours, 3)), target = target
  )
}

# Each rival is given its own form of the network ready made, and is asked for a relative residual
# of 1e-10. We are then asked for the residual that it reached, down to our limit of 1e-14, and our
# time includes building the adjacency lists.
top_mode <- function(net, adjacency) {
  graph <- igraph::make_graph(rbind(net$from, net$to), n = net$n_nodes, directed = FALSE)
  rivals <- list(igraph = function() {
    igraph::eigen_centrality(graph, options = list(tol = 1e-10))$vector
  })
  if (requireNamespace("RSpectra", quietly = TRUE)) {
    rivals$RSpectra <- function() {
      RSpectra::eigs_sym(adjacency, 1, which = "LA", opts = list(tol = 1e-10))$vectors[, 1]
    }
  }
  residual <- function(f) {
    f <- f / sqrt(sum(f^2))
    image <- as.vector(adjacency %*% f)
    sqrt(sum((image - sum(f * image) * f)^2)) / sum(f * image)
  }
  do.call(rbind, lapply(names(rivals), function(name) {
    theirs <- timed(rivals[[name]], repeats = 2)
    reached <- residual(theirs$value)
    do.call(rbind, lapply(1:2, function(threads) {
      ours <- timed(\() eigen_modes(net, tolerance = max(reached, 1e-14), threads = threads), 3)
      error <- residual(ours$value$eigenvector[[1]]$phi)
      comparison(name, threads, ours$seconds, theirs$seconds, error, reached, target = 1.5)
    }))
  }))
}

# Plain iteration needs some 1e4 products here. It is stopped once it has run 15 times as long as
# we did, and then the ratio is a lower bound. Errors are relative to the largest activity.
near_threshold <- function(net, adjacency) {
  lambda <- 1.001 * epidemic_threshold(net, "qmf")$lambda
  solve_to <- function(tolerance, threads) {
    mean_field(net, lambda, tolerance = tolerance, threads = threads)$activity[[1]]$rho
  }
  truth <- solve_to(1e-12, threads = 2)
  error <- function(rho) max(abs(rho - truth)) / max(truth)
  ours <- timed(\() solve_to(1e-6, threads = 1))
  goal <- max(error(ours$value), 1e-6)
  rho <- rep(1, net$n_nodes)
  seconds <- 0
  while (error(rho) > goal && seconds < 15 * ours$seconds) {
    seconds <- seconds + system.time(gcFirst = FALSE, for (i in 1:20) {
      force <- lambda * as.vector(Matrix::crossprod(adjacency, rho))
      rho <- force / (1 + force)
    })[["elapsed"]]
  }
  comparison("plain iteration", 1, ours$seconds, seconds, error(ours$value), error(rho),
    target = 10, over = error(rho) > goal
  )
}

rows <- lapply(exponents, function(gamma) {
  set.seed(1)
  net <- net_power_law(n_nodes, gamma)
  adjacency <- Matrix::sparseMatrix(
    c(net$from, net$to), c(net$to, net$from),
    x = 1, dims = c(n_nodes, n_nodes)
  )
  cbind(gamma, rbind(
    if ("modes" %in% parts) top_mode(net, adjacency),
    if ("qmf" %in% parts) near_threshold(net, adjacency)
  ))
})
cat("Power-law networks of", format(n_nodes), "nodes\n")
print(do.call(rbind, rows), row.names = FALSE, width = 100)
