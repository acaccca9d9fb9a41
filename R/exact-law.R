# Stationary laws of exact chains. A law is a list of
#   log_p      the logarithm of the probability of 0, 1, ..., N infected
#   activity   for each cell, the probability that a given node of it is infected
#   log_alone  for each cell, the logarithm of the probability that it holds the only infected
#   converged

# The law of a process that lives on `cells` only. `method` is a QS method, or "start".
solve_on_cells <- function(chain, cells, method, starts, call) {
  found <- call_core(
    core_exact_law(sub_chain(chain, cells), method, sub_starts(starts, cells)), call
  )
  none <- rep(-Inf, length(chain$sizes))
  list(
    log_p = c(found$log_p, rep(-Inf, sum(chain$sizes[-cells]))),
    activity = replace(exp(none), cells, found$activity),
    log_alone = replace(none, cells, found$log_alone),
    converged = found$converged
  )
}

# The long-run laws from the all-infected start, one for each of the `restart_rules` that has one.

self_activated_law <- function(chain, hub, call) {
  solve_on_cells(chain, seq_along(chain$sizes), "self", hub_starts(chain, hub), call)
}

hub_restart_law <- function(chain, hub, call) {
  solve_on_cells(chain, cells_fed_by(chain, chain$cell[hub]), "hub", hub_starts(chain, hub), call)
}

quasistationary_law <- function(chain, hub, call) {
  law_over_parts(chain, "sqs", \(laws, parts) longest_lived_law(laws, chain, parts, call), call)
}

reflected_law <- function(chain, hub, call) {
  law_over_parts(chain, "rbc", \(laws, parts) last_part_law(laws, chain, parts, call), call)
}

hub_starts <- function(chain, hub) chain_starts(chain, list(kind = "nodes", nodes = hub))

# Solves each strong component by itself. If there are several, `combine(laws, parts)` joins them.
law_over_parts <- function(chain, method, combine, call) {
  if (all(chain$rates == 0)) {
    return(lone_survivor_law(chain))
  }
  parts <- chain_parts(chain, "strong")
  singles <- chain_starts(chain, list(kind = "random"))
  laws <- lapply(parts, function(cells) solve_on_cells(chain, cells, method, singles, call))
  if (length(parts) == 1) laws[[1]] else combine(laws, parts)
}

# With no transmission one node is left, and each is as likely as any other.
lone_survivor_law <- function(chain) {
  n <- sum(chain$sizes)
  list(
    log_p = c(-Inf, 0, rep(-Inf, n - 1)), activity = rep(1 / n, length(chain$sizes)),
    log_alone = log(chain$sizes / n), converged = TRUE
  )
}

# A reflecting boundary keeps the infection for ever in whichever part was the last to hold it.
last_part_law <- function(laws, chain, parts, call) {
  outbreak <- outbreak_law(chain, chain_starts(chain, list(kind = "all")), call)
  law <- mix_laws(laws, vapply(parts, function(cells) log_total(outbreak$log_alone[cells]), 0))
  law$converged <- law$converged && outbreak$converged
  law
}

# The share of an outbreak's time spent in each state. It is the stationary law of a process that
# starts afresh whenever it dies, which it does once per mean lifetime, at the rate mu p1.
outbreak_law <- function(chain, starts, call) {
  # The solver needs every configuration of its cells to be within reach of its starts.
  fed <- lapply(starts$infected, function(infected) cells_fed_by(chain, infected > 0))
  alike <- unname(split(seq_along(fed), match(fed, fed)))
  laws <- lapply(alike, function(i) {
    solve_on_cells(chain, fed[[i[1]]], "start", lapply(starts, `[`, i), call)
  })
  share <- vapply(alike, function(i) sum(starts$probability[i]), 0)
  mix_laws(laws, log(share) - vapply(laws, function(law) law$log_p[2], 0))
}

mix_laws <- function(laws, log_weight) {
  if (length(laws) == 1) {
    return(laws[[1]])
  }
  log_weight <- log_weight - log_total(log_weight)
  rows <- function(field) do.call(rbind, lapply(laws, `[[`, field))
  list(
    log_p = apply(rows("log_p") + log_weight, 2, log_total),
    activity = colSums(rows("activity") * exp(log_weight)),
    log_alone = apply(rows("log_alone") + log_weight, 2, log_total),
    converged = all(rows("converged"))
  )
}

# log(sum(exp(x))), without overflow.
log_total <- function(x) {
  top <- max(x)
  if (is.finite(top)) top + log(sum(exp(x - top))) else top
}

mean_infected <- function(law) sum((seq_along(law$log_p) - 1) * exp(law$log_p))

# Counted from the mode, as the rounding of the mean would swamp a tiny variance.
variance_infected <- function(law) {
  p <- exp(law$log_p)
  offset <- seq_along(p) - which.max(p)
  sum((offset - sum(offset * p))^2 * p)
}

log_one_infected <- function(law) law$log_p[2]

# Returns whether each law converged, with one warning for those that did not.
check_exact_converged <- function(laws, lambda) {
  converged <- vapply(laws, `[[`, TRUE, "converged")
  if (!all(converged)) {
    caution(c(
      "The exact solution did not converge at lambda = {signif(lambda[!converged], 6)}.",
      i = "This can happen with clusters that are barely linked, or with rates of extreme sizes."
    ), "unconverged")
  }
  converged
}

# Adds a standard error of zero for each column.
with_zero_errors <- function(columns) {
  c(columns, rlang::rep_named(paste0(names(columns), "_se"), list(0)))
}
