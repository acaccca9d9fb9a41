# Policies work on small matrices, thousands of times in a search. These take a fraction of the time
# of `pmax()` and `ifelse()`, which is mostly spent on attributes.

# The result has the shape of `x`.
larger <- function(x, ...) {
  x[] <- pmax.int(x, ...)
  x
}

# The result has the shape of `test`.
either <- function(test, yes, no) {
  chosen <- rep_len(no, length(test))
  rows <- which(test)
  chosen[rows] <- rep_len(yes, length(test))[rows]
  chosen[is.na(test)] <- NA
  dim(chosen) <- dim(test)
  chosen
}

clamp <- function(x, limits) min(max(x, limits[[1]]), limits[[2]])
