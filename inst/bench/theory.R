# The speed of the eigensolver and of quenched mean field, as ratios measured side by side.
# Usage, in the folder of the sources:
#   Rscript inst/bench/theory.R [nodes = 1e6] [parts = 1,10,qmf] [exponents = 2.3,3.5] [rounds = 3]
# A part that is a number k finds k modes, on a network of nodes / k. The part "models" instead
# times each theory for several models, as ratios to SIS, and goes alone.
library(metastable)

given <- commandArgs(trailingOnly = TRUE)
setting <- replace(c("1e6", "1,10,qmf", "2.3,3.5", "3"), seq_along(given), given)
n_nodes <- as.double(setting[1])
parts <- strsplit(setting[2], ",")[[1]]
exponents <- as.double(strsplit(setting[3], ",")[[1]])
rounds <- as.integer(setting[4])

compiled <- new.env()
if (!all(parts %in% c("qmf", "models"))) {
  libraries <- vapply(c("RcppEigen", "RSpectra"), \(x) system.file("include", package = x), "")
  folders <- c(normalizePath("src", mustWork = TRUE), libraries)
  Sys.setenv(PKG_CPPFLAGS = paste("-isystem", shQuote(folders), collapse = " "))
  Rcpp::sourceCpp("inst/bench/timing/spectra.cpp", env = compiled)
}

# The programs take turns. Gives each one's last value, and the seconds of its quickest round.
timed <- function(runs) {
  results <- lapply(runs, function(run) list(seconds = Inf))
  for (name in rep(names(runs), rounds)) {
    seconds <- system.time(value <- runs[[name]]())[["elapsed"]]
    results[[name]] <- list(value = value, seconds = min(seconds, results[[name]]$seconds))
  }
  results
}

comparison <- function(rival, threads, ours, theirs, our_error, their_error, over = FALSE) {
  data.frame(
    rival = rival, threads = threads, our_s = signif(ours, 2), rival_s = signif(theirs, 2),
    our_error = signif(our_error, 2), rival_error = signif(their_error, 2),
    ratio = paste0(if (over) ">", signif(theirs / ours, 3))
  )
}

# All are asked for a relative residual of 1e-10, and the error is the largest that they leave.
# "Spectra" has our matrix, start and threads, and like us must first build the adjacency lists.
# RSpectra and igraph have their own starts, and are given their form of the network ready made.
# Only we search again for repeated eigenvalues, and check the residuals.
top_modes <- function(net, adjacency, k) {
  tolerance <- 1e-10
  ours <- function(threads) {
    lapply(eigen_modes(net, k, tolerance, threads = threads)$eigenvector, `[[`, "phi")
  }
  runs <- list(
    ours_1 = \() ours(1), Spectra_1 = \() compiled$plain_spectra(net, k, tolerance, 1),
    ours_2 = \() ours(2), Spectra_2 = \() compiled$plain_spectra(net, k, tolerance, 2),
    RSpectra_1 = function() {
      found <- RSpectra::eigs_sym(adjacency, k, which = "LA", opts = list(tol = tolerance))
      lapply(seq_len(k), function(j) found$vectors[, j])
    }
  )
  if (k == 1) {
    graph <- igraph::make_graph(rbind(net$from, net$to), n = net$n_nodes, directed = FALSE)
    runs$igraph_1 <- \() igraph::eigen_centrality(graph, options = list(tol = tolerance))["vector"]
  }
  error <- function(vectors) {
    f <- vapply(vectors, function(x) c(x) / sqrt(sum(x^2)), double(net$n_nodes))
    image <- as.matrix(adjacency %*% f)
    values <- colSums(f * image)
    sqrt(max(colSums((image - f * rep(values, each = nrow(f)))^2))) / max(values)
  }
  found <- timed(runs)
  do.call(rbind, lapply(strsplit(setdiff(names(runs), c("ours_1", "ours_2")), "_"), function(name) {
    us <- found[[paste0("ours_", name[2])]]
    them <- found[[paste0(name[1], "_", name[2])]]
    comparison(name[1], name[2], us$seconds, them$seconds, error(us$value), error(them$value))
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
  ours <- timed(list(ours = \() solve_to(1e-6, threads = 1)))$ours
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
    over = error(rho) > goal
  )
}

# At twice each model's threshold. Partial immunity is followed in time until it comes to rest.
against_sis <- function(net) {
  partial <- data.frame(
    from = c("S", "I", "R", "R"), to = c("I", "R", "I", "S"), rate = c(1, 1, 0.3, 0.5),
    by = c("I", NA, "I", NA)
  )
  models <- list(
    sis = model_sis(), by_node = model_sis(stats::rlnorm(net$n_nodes, 0, 0.5)),
    seirs = model_seirs(1, 0.5), partial = model_compartments(partial, "I")
  )
  seconds <- t(vapply(models, function(model) {
    lambda <- 2 * epidemic_threshold(net, "qmf", model)$lambda
    found <- timed(list(
      threshold = \() epidemic_threshold(net, "qmf", model),
      steady_state = \() mean_field(net, lambda, model = model),
      trajectory = \() mean_field_trajectory(net, lambda, 5, model = model, initial = 0.01)
    ))
    vapply(found, `[[`, 0, "seconds")
  }, double(3)))
  data.frame(model = names(models), signif(sweep(seconds, 2, seconds["sis", ], `/`), 2))
}

rows <- Map(rep(exponents, each = length(parts)), parts, f = function(gamma, part) {
  k <- if (part %in% c("qmf", "models")) 1 else as.integer(part)
  set.seed(1)
  net <- net_power_law(round(n_nodes / k), gamma)
  adjacency <- Matrix::sparseMatrix(
    c(net$from, net$to), c(net$to, net$from),
    x = 1, dims = c(net$n_nodes, net$n_nodes)
  )
  found <- switch(part,
    qmf = near_threshold(net, adjacency),
    models = against_sis(net),
    top_modes(net, adjacency, k)
  )
  cbind(gamma, nodes = net$n_nodes, part, found)
})
print(do.call(rbind, rows), row.names = FALSE, width = 100)
