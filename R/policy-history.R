# Chooses how many configurations a history holds and how far apart in time, and bounds its bias.

# For a replica that will have run until `end`, restarts at this `rate`, and holds so many `nodes`.
size_history <- function(end, rate, nodes, replicas, goal, averaging = FALSE, longest = Inf) {
  rules <- history_rules
  longest <- min(longest, end * lull_share(rate, goal$lull))
  rate <- min(rate, 1 / goal$period)
  nodes <- nodes * goal$phases
  restarts <- rate * end
  settled <- if (restarts > rules$settled_absorptions) "relaxing" else "falling"
  share <- rules$span[[if (averaging) "averaging" else settled]]
  span <- min(end * min(share, rules$root_factor * sqrt(replicas / (restarts + 1))), longest)
  closest <- closest_saves(goal)
  size <- clamp(rules$per_lifespan * rate * span, rules$size)
  size <- ceiling(min(size, span / closest, max(rules$fewest, rules$most_nodes / nodes)))
  interval <- max(span / size, closest, na.rm = TRUE)
  renewal <- min(rules$renewal[["lifespans"]] / (rate * interval), rules$renewal[["most"]])
  list(size = max(size, 1), interval = interval, span = span, renewal = renewal)
}

closest_saves <- function(goal) max(history_rules$closest / goal$pace, goal$period)

# The history of the replicas' next stage. The user's choices wait until the start is forgotten.
plan_history <- function(record, review, goal, length, averaging) {
  end <- record$t_relax + record$t_average + length
  nodes <- record$latest$nodes %||% 1
  rate <- if (is.null(review)) 0 else absorption_rate(review)
  young <- !averaging && is_young(record, goal)
  longest <- if (young) history_rules$young_span * max(goal$memory, 1 / rate) else Inf
  history <- size_history(end, rate, nodes, goal$replicas, goal, averaging, longest)
  if (averaging || ends_relaxation(end, goal)) {
    if (!is.null(goal$save_interval)) {
      history$size <- ceiling(clamp(history$span / goal$save_interval, history_rules$size))
    }
    history$size <- goal$history_size %||% history$size
    history$interval <- goal$save_interval %||%
      max(history$span / history$size, closest_saves(goal))
  }
  saved <- min(history$size, end / history$interval) * goal$replicas * goal$phases
  history$bytes <- if (nodes < history_rules$largest_outbreak) saved * (8 * nodes + 80) else 0
  history
}

# Each state's history turns over in the same time, so its size follows its weight.
split_history <- function(size, share_on) {
  pmax.int(ceiling(size * c(1 - share_on, share_on)), min(size, history_rules$fewest_of_state))
}

# Far below the threshold one node is infected nearly all the time, and the activity moves on only
# when it infects another. Restarts set the run back so often that it may never get to the nodes
# that it favours, however long it is. Until it has, the excess of n_mean over 1 is in doubt: by as
# much as it differs from `first_excess`, that of mean field, but no more than itself, or than two
# infections add. Returns the error of each observable.
lone_node_errors <- function(record, review, goal) {
  if (is.null(goal$first_excess)) {
    return(0)
  }
  pace <- goal$model_pace
  excess <- max(0, review$value[["n_mean"]] - 1, na.rm = TRUE)
  doubt <- min(abs(goal$first_excess - excess), excess + 2 / pace / review$total[["time"]])
  exp(-run_age(record) * pace * excess) * doubt * c(1, 1, 1, 1, pace)
}
