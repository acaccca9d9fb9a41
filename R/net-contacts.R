# The contacts of a temporal network: from rows and back, and their averages over time.

# The rows, and those of them that are `turned` once more the other way.
with_turned <- function(rows, turned) {
  turned <- rep_len(turned, length(rows$from))
  stack_rows(rows, pick_rows(replace(rows, c("from", "to"), rows[c("to", "from")]), turned))
}

# `rows` has `from`, `to`, `start`, `end` and `weight`. Those that lie outside the period of `net`
# are moved into it.
merge_contacts <- function(rows, net, add_mirrored = TRUE, call = caller_env()) {
  rows <- within_period(rows, net$period, net[["step"]])
  call_core(core_merge_contacts(
    rows$from, rows$to, as.double(rows$weight), rows$start, rows$end, net$n_nodes,
    has_direction(net), net$period, add_mirrored
  ), call)
}

within_period <- function(rows, period, step) {
  if (min(0, rows$start) == 0 && max(0, rows$end) <= period) {
    return(rows)
  }
  times <- c("start", "end")
  moved <- function(rows, by) {
    shifted <- lapply(rows[times], `-`, by)
    if (!is.null(step)) shifted <- lapply(shifted, \(x) round(x / step) * step)
    replace(rows, times, shifted)
  }
  rows <- moved(rows, period * floor(rows$start / period))
  rows <- stack_rows(rows, moved(pick_rows(rows, rows$end > period), period))
  rows[times] <- list(pmax(rows$start, 0), pmin(rows$end, period))
  pick_rows(rows, rows$start < rows$end)
}

# The temporal network with the nodes and the clock of `net`, and the contacts that are `merged`.
with_contacts <- function(net, merged) {
  net[c("format", "kind", "from", "to", "weight", "contacts")] <- list(
    3L, "temporal", merged$from, merged$to,
    unless_all_one(pmax(merged$weight, .Machine$double.xmin)), merged$contacts
  )
  structure(unclass(net)[order(names(net) == "directed")], class = class(net))
}

contact_rows <- function(net) {
  contacts <- net$contacts
  list(
    from = net$from[contacts$edge], to = net$to[contacts$edge], weight = contacts$weight,
    start = contacts$start, end = contacts$end
  )
}

weighted_rows <- function(net) {
  rows <- contact_rows(net)
  replace(rows, "weight", list(rows$weight %||% rep.int(1, length(rows$from))))
}

# The static network of mean weights. Any other kind of network stays as it is.
averaged_net <- function(net) {
  if (!is_temporal(net)) {
    return(net)
  }
  new_net(net$n_nodes, net$from, net$to, net$weight, net$labels, directed = has_direction(net))
}

# A temporal network under the `weights` and `directed` of `as_net()`.
changed_temporal <- function(net, weights, directed, call) {
  directed <- directed %||% has_direction(net)
  if (directed == has_direction(net) && (weights || is.null(net$contacts$weight))) {
    return(net)
  }
  call_core(core_check_edges(net), call)
  rows <- contact_rows(net)
  if (!weights) rows["weight"] <- list(NULL)
  if (directed && !has_direction(net)) rows <- with_turned(rows, TRUE)
  net$directed <- if (directed) TRUE
  with_contacts(net, merge_contacts(rows, net, add_mirrored = FALSE, call))
}

# For each of the `times`, the integral up to it of the sum of the contacts' `weight`.
contact_time <- function(net, times, weight = net$contacts$weight %||% 1) {
  since <- function(moments) {
    bin <- factor(findInterval(moments, times) + 1L, seq_along(times))
    sums <- function(x) cumsum(tapply(rep_len(x, length(moments)), bin, sum, default = 0))
    times * sums(weight) - sums(weight * moments)
  }
  unname(since(net$contacts$start) - since(net$contacts$end))
}
