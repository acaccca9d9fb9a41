# What the scripts that end in a verdict share.

quietly <- function(expr) {
  suppressMessages(suppressWarnings(expr, classes = "metastable_warning_unconverged"))
}

over_seeds <- function(count, simulate) {
  do.call(rbind, lapply(seq_len(count), function(seed) {
    set.seed(seed)
    tibble::add_column(quietly(simulate()), seed = seed)
  }))
}

# The network of a row of two_groups.csv.
two_groups <- function(case) {
  group <- rep(1:2, c(case$n1, case$n2))
  weights <- matrix(c(case$w11, case$w21, case$w12, case$w22), 2)[group, group]
  diag(weights) <- 0
  quietly(metastable::as_net(weights, directed = case$use == "directed"))
}

show <- function(title, rows) {
  cat("\n", title, "\n", sep = "")
  print(as.data.frame(rows), digits = 4, row.names = FALSE)
}

outcome <- new.env()

check <- function(claim, holds) {
  passed <- isTRUE(all(holds))
  outcome$failed <- c(outcome$failed, !passed)
  cat(if (passed) "  ok:" else "  FAILED:", claim, "\n")
}

finish <- function() quit(status = as.integer(any(outcome$failed)))
