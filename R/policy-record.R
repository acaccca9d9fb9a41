# The record of a run: all that its policy knows. It is plain data, and a checkpoint holds it.
#   phase      "new", "relaxing", "averaging" or "splitting"
#   t_relax, t_average, events   so far; times are of each replica
#   age        the time that lies behind the present configurations, which restarts set back
#   latest     of the replicas' latest stage: length, cut_short, event_rate (of all), nodes, history
#   blocks     the `sums` in each state of the weighted part, with each row's `replica` and
#              `segment`: of the latest stage of relaxation, or of all the averaging
#   parts      a row of sums for each part, over the same time; `least_infected` goes with it
#   probes     for each state, the latest stage of each part's probe
#   probed     which probes ran in the latest stage, counting those of "off" first
#   probe_events   of all probes; `events` counts them too
#   splitting  see `next_lifespan_plan()`
#   level      each part's number infected while it is on; NULL before the survey
#   surveyed, surveys   the counts of the surveys, and their number
#   weighted, moved_at   the weighted part or NULL, and when replicas were last moved

moment_names <- c("time", "n", "n_squared", "time_at_one", "absorptions", "switches")
count_names <- c("switched_on", "inspections", "count", "count_squared")

new_record <- function(n_parts) {
  columns <- c(moment_names, count_names, "least_count", "least_infected", "events", "age")
  probes <- matrix(0, n_parts, length(columns), dimnames = list(NULL, columns))
  probes[, c("least_count", "least_infected")] <- Inf
  list(
    phase = "new", t_relax = 0, t_average = 0, events = c(relaxing = 0, averaging = 0),
    probe_events = 0, probes = list(off = probes, on = probes), moved_at = 0
  )
}

# The record after the stage of `plan` gave `sums`.
add_stage <- function(record, plan, sums) {
  switch(plan$kind,
    survey = add_survey(record, sums),
    probing = add_probes(record, plan, sums),
    splitting = add_splitting(record, plan, sums),
    add_replicas(record, plan, sums)
  )
}

add_survey <- function(record, sums) {
  record$events[["relaxing"]] <- record$events[["relaxing"]] + sum(sums$replicas[, "events"])
  record$surveyed <- sums$parts[, count_names, drop = FALSE] + (record$surveyed %||% 0)
  record$surveys <- sum(record[["surveys"]], 1)
  record$level <- part_levels(record$surveyed, 1)
  record
}

# If all replicas lose a part at once, they see only its aftermath, so the survey still counts.
# But where it saw far more than a long probe does, that was the decay of a large region, and marks
# so high would label one state now on and now off.
updated_levels <- function(record) {
  surveyed <- record$surveyed %||% 0
  probed <- record$probes$on
  inflated <- probed[, "inspections"] >= state_rules$probed_level & !is.null(record$surveyed) &
    part_levels(probed, 0) >= state_rules$lost_level &
    part_levels(record$surveyed %||% probed, 0) > state_rules$inflated * part_levels(probed, 0)
  part_levels(pooled_counts(record) + (!inflated) * surveyed, record$level)
}

# Weighted by the count itself, so that the inspections at which a part lingers near zero say
# little.
part_levels <- function(sums, before) {
  unname(ifelse(sums[, "count"] > 0, sums[, "count_squared"] / sums[, "count"], before))
}

add_replicas <- function(record, plan, sums) {
  stage <- plan$stages[[1]]
  ran <- sums$replicas
  time <- mean(ran[, "time"])
  events <- sum(ran[, "events"])
  cut_short <- time < stage$length * (1 - 1e-9)
  record$age <- run_age(record) + time / (1 + restart_delay(record, plan, sums, time))
  averaging <- plan$kind == "averaging"
  goes_on <- averaging && record$phase == "averaging"
  if (!averaging) record <- count_as_relaxation(record)
  clock <- if (averaging) "t_average" else "t_relax"
  record[[clock]] <- record[[clock]] + if (cut_short) time else stage$length
  record$events[[plan$kind]] <- record$events[[plan$kind]] + events
  record$latest <- list(
    length = stage$length, cut_short = cut_short, event_rate = events / time,
    nodes = 1 + mean(ran[, "nodes"]), history = plan$history
  )
  record$phase <- plan$kind
  record$probed <- NULL
  record["weighted"] <- list(plan$weighted)
  record$moved_at <- plan$moved_at %||% record$moved_at
  record$blocks <- join_blocks(if (goes_on) record$blocks, sums, stage$segments)
  if (nrow(sums$parts) > 0) {
    record$parts <- join_parts(rbind(if (goes_on) record$parts, sums$parts), length(record$level))
    record$least_infected <- min(if (goes_on) record$least_infected, ran[, "least_infected"])
    record$level <- updated_levels(record)
  }
  record
}

# A checkpoint may lack the age.
run_age <- function(record) record[["age"]] %||% (record$t_relax + record$t_average)

# For each unit of time, how far restarts set a replica back: by half its history each.
restart_delay <- function(record, plan, sums, time) {
  if (is.null(plan$history) || time == 0) {
    return(0)
  }
  elapsed <- record$t_relax + record$t_average + time / 2
  restarts <- sum(sums$off[, "absorptions"], sums$on[, "absorptions"]) / nrow(sums$replicas)
  restarts / time * min(plan$history$size * plan$history$interval, elapsed) / 2
}

# Averaging that has turned out not to be stationary.
count_as_relaxation <- function(record) {
  record$t_relax <- record$t_relax + record$t_average
  record$t_average <- 0
  record$events[] <- c(sum(record$events), 0)
  record
}

blocks_per_stage <- 16

join_blocks <- function(before, sums, segments) {
  counts <- sums$replicas[, "blocks"]
  replica <- rep.int(seq_along(counts), counts)
  segment <- (replica - 1) * segments + ((sequence(counts) - 1) * segments) %/% blocks_per_stage + 1
  blocks <- list(sums = cbind(sums$off, sums$on), replica = replica, segment = segment)
  if (nrow(sums$controls %||% matrix(0, 0)) > 0) blocks$controls <- sums$controls
  if (is.null(before)) {
    return(blocks)
  }
  rows <- order(c(before$replica, replica))
  joined <- function(name) {
    both <- rbind(before[[name]], blocks[[name]])
    if (NROW(both) == length(rows)) both[rows, , drop = FALSE]
  }
  list(
    sums = joined("sums"), controls = joined("controls"),
    replica = c(before$replica, replica)[rows], segment = c(before$segment, segment)[rows]
  )
}

# `rows` goes through all parts, again and again.
join_parts <- function(rows, n_parts) {
  joined <- rowsum(rows, rep_len(seq_len(n_parts), nrow(rows)), reorder = FALSE)
  least <- matrix(rows[, "least_count"], n_parts)
  joined[, "least_count"] <- least[cbind(seq_len(n_parts), max.col(-least, "first"))]
  rownames(joined) <- NULL
  joined
}

pooled_counts <- function(record) {
  record$parts[, count_names, drop = FALSE] + record$probes$on[, count_names, drop = FALSE]
}

add_probes <- function(record, plan, sums) {
  n_parts <- length(record$level)
  probe <- rep.int(seq_along(plan$stages), sums$replicas[, "blocks"])
  for (i in seq_along(plan$stages)) {
    part <- plan$stages[[i]]$weighted
    state <- if (plan$stages[[i]]$share_on == 1) "on" else "off"
    ran <- sums$replicas[i, ]
    record$probes[[state]][part, ] <- c(
      colSums(sums[[state]][probe == i, , drop = FALSE]),
      sums$parts[(i - 1) * n_parts + part, c(count_names, "least_count")],
      ran[c("least_infected", "events")], record$probes[[state]][part, "age"] + ran[["time"]]
    )
  }
  record$probed <- vapply(plan$stages, \(stage) stage$weighted + n_parts * stage$share_on, 0)
  record$level <- updated_levels(record)
  events <- sum(sums$replicas[, "events"])
  record$probe_events <- record$probe_events + events
  record$events[[record$phase]] <- record$events[[record$phase]] + events
  record
}
