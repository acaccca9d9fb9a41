# A 64-bit seed for the core, in two halves, from R's generator: this is how `set.seed()` acts.
draw_seed <- function() floor(stats::runif(2) * 2^32)

# The seed of the task that `...` identifies. It owes nothing to the other tasks of the same call,
# so tasks can be added, reordered or resumed.
derive_seed <- function(seed, ...) core_fingerprint(list(seed, ...))

# Evaluates `expr` with R's generator set from `seed`, and leaves the caller's stream as it was.
with_seed <- function(seed, expr) {
  global <- globalenv()
  before <- if (exists(".Random.seed", global)) mget(".Random.seed", global)
  set.seed(seed[1] %/% 2, "Mersenne-Twister", "Inversion", "Rejection")
  on.exit(if (is.null(before)) rm(".Random.seed", envir = global) else list2env(before, global))
  expr
}
