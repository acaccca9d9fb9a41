# What a search for peaks knows of its network and model before any run.

# `like` is from `sis_likeness()`. Returns:
#   guess, highest   the lambdas at which the scan begins, and at which it must end
#   tiny, full       the n_mean and the rho at which it has gone far enough down, and up
#   extended         how many nodes take part in activity that follows strength everywhere
#   layered, pace    whether the network is a multiplex, and `model_pace()`
search_landmarks <- function(net, model, like) {
  rules <- scan_rules
  susceptible <- contact_prevalence(net, model) * highest_prevalence(model)
  extended <- net$n_nodes
  if (net$kind == "implicit") {
    degree <- max(net$regular_degree, 2)
    vast <- net$n_nodes > rules$vast
    highest <- if (vast) rules$vast_share / (degree - 1) else rules$attempts / degree
    highest <- like$mu * highest * if (like$shared) degree else 1
  } else {
    if (has_direction(like$net)) {
      flow <- flow_structure(like$net, restart_rules$sqs)
      susceptible <- susceptible * mean(flow$lasting)
      like$net <- flow$cyclic
    }
    strength <- linked_strengths(like)
    highest <- rules$attempts * like$mu / stats::median(strength)
    if (!like$shared) extended <- sum(strength)^2 / sum(strength^2)
  }
  list(
    guess = threshold_guess(like), highest = highest, extended = extended,
    tiny = min(rules$tiny, 1 + rules$tiny_share * (net$n_nodes - 1)),
    full = susceptible * rules$full[[if (net$n_nodes > rules$large) "large" else "small"]],
    layered = !is.null(like$net$node_data$layer), pace = model_pace(model)
  )
}

# `densest` is the lowest mean-field threshold of a part, and up to `partless` none is followed.
part_landmarks <- function(parts) {
  densest <- attr(parts, "mu") / max(0, parts$eigenvalue)
  list(densest = densest, partless = if (any(parts$rival)) 0 else densest)
}

# Short runs from all nodes infected serve only where the prevalence relaxes as fast as its slope
# says, and layers are likely to have peaks of their own. A small budget could not pay for them.
can_glance <- function(net, model, search) {
  given <- !vapply(search[c("t_relax", "t_average", "initial", "self_activation")], is.null, NA)
  all(
    is_two_state(model), !has_node_rates(model), !net$kind %in% c("implicit", "temporal"), !given,
    is.null(net$node_data$layer),
    scan_rules$budget * search$max_events >= sum(glance_rules$most_events * c(1, net$n_nodes))
  )
}

# The share of their time that nodes are infected, if every contact infects at once.
contact_prevalence <- function(net, model) {
  if (!is_temporal(net) || !has_qs_state(model) || length(net$from) == 0) {
    return(1)
  }
  rows <- contact_rows(net)
  if (!has_direction(net)) rows <- with_turned(rows, TRUE)
  rows <- pick_rows(rows[c("to", "start", "end")], order(rows$to, rows$start))
  # Each node gets a stretch of time of its own, so that one running maximum serves all.
  latest <- cummax(rows$end + 2 * net$period * rows$to) - 2 * net$period * rows$to
  first <- !duplicated(rows$to)
  before <- c(0, utils::head(latest, -1))
  before[first] <- latest[c(first[-1], TRUE)] - net$period
  gaps <- pmax(0, rows$start - before) * model_pace(model)
  (sum(first) - sum(gaps + expm1(-gaps)) / model_pace(model) / net$period) / net$n_nodes
}
