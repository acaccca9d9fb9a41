# From finished runs to the rows of `simulate_qs()`.

# What a checkpoint keeps of a finished run. Each observable is its value and its error.
run_result <- function(run, job) {
  record <- run$record
  review <- run$plan$review
  goal <- run$goal
  absorptions <- review$total[["absorptions"]]
  error <- review$error
  # Visits to n = 1 are about as few as absorptions, and a count near zero is uncertain by two.
  if (absorptions < run_rules$fewest_absorptions) {
    least <- 2 / review$total[["time"]] / c(p1 = goal$pace, flux = 1)
    error[names(least)] <- sqrt(error[names(least)]^2 + least^2)
  }
  details <- core_sampler_details(
    run$sampler, seq_len(goal$replicas), segment_weights(record$blocks, review[["weigh"]], goal),
    student_factor(goal$replicas * goal$segments)
  )
  if (review$corrected) {
    details$distribution <- tilt_distribution(details$distribution, review$value)
  }
  details$counts <- with_doubts(details$counts, review, goal)
  c(
    Map(c, review$value, unname(error)), details,
    list(
      t_relax = record$t_relax, t_average = record$t_average, events = sum(record$events),
      verdict = run$plan$verdict, absorptions = absorptions, doubt = review$doubt,
      bias = review$bias,
      history_size = record$latest$history$size, save_interval = record$latest$history$interval,
      parts = list(
        id = goal$parts$id, share = review$states$weight, level = record$level,
        isolated = goal$parts$isolated, mixing = mixing_rates(review)
      ),
      states = if (goal$lists_states) state_table(record, review, goal, job$net, job$model),
      blocks = if (goal$one_of_many && !is.null(record$blocks$controls)) record$blocks
    )
  )
}

# The states' mean numbers, with errors that count what the run has not seen: their share of the
# doubt about the number infected, and the weights of the weighted part and of all strains, which
# can be in doubt where that number is not.
with_doubts <- function(counts, review, goal) {
  n <- review$value[["n_mean"]]
  weight_se <- (review$states$high - review$states$low) / 4
  strains <- which(goal$parts$kind == "strain")
  gap <- replace(counts[, "gap"], is.nan(counts[, "gap"]), n * any(review$weighted %in% strains))
  variance <- counts[, "se"]^2 + (counts[, "n"] * review$doubt[["n_mean"]] / n)^2 +
    (gap * sum(weight_se[review$weighted]))^2 +
    (n * max(0, weight_se[setdiff(strains, review$weighted)]))^2
  cbind(counts[, "n"], sqrt(variance))
}

# The weight of the state "on" without each segment in turn, and last with all.
segment_weights <- function(blocks, weigh, goal) {
  count <- goal$replicas * goal$segments + 1
  if (is.null(weigh)) {
    return(double(count))
  }
  left_out <- matrix(0, count, ncol(blocks$sums))
  left_out[unique(blocks$segment), ] <- rowsum(blocks$sums, blocks$segment, reorder = FALSE)
  weigh(rep(colSums(blocks$sums), each = count) - left_out)
}

result_field <- function(results, name, part = 1) {
  values <- vapply(results, function(result) as.double(result[[name]])[part], 0)
  replace(values, is.nan(values), NA)
}

# Results of checkpoint formats 1 and 2 say only whether they converged.
result_verdicts <- function(results) {
  vapply(results, function(result) result$verdict %||% verdict_from(result$converged), "")
}

verdict_from <- function(converged) c("imprecise", "converged")[1 + converged]

# `goal` gives what the rows share, but for `replicas`, which may be given for each.
qs_rows <- function(job, lambda, goal, results, replicas = goal$replicas) {
  field <- function(name, part = 1, from = results) result_field(from, name, part)
  verdict <- result_verdicts(results)
  columns <- list(
    method = goal$method, self_activation = goal$self_activation, replicas = as.integer(replicas),
    converged = verdict == "converged", verdict = verdict, states = lapply(results, `[[`, "states"),
    distribution = lapply(results, function(result) tibble::new_tibble(result$distribution)),
    lifetimes = lapply(results, \(result) tibble::new_tibble(list(lifetime = result$lifetimes)))
  )
  for (name in setdiff(observables, "flux")) {
    columns[estimate_names(name)] <- list(field(name), field(name, 2))
  }
  counts <- c("t_relax", "t_average", "events", "absorptions")
  if (goal$has_history) counts <- c(counts, "history_size", "save_interval")
  columns[counts] <- lapply(counts, field)
  columns$rho <- columns$n_mean / job$net$n_nodes
  columns$rho_se <- columns$n_mean_se / job$net$n_nodes
  seen <- columns$absorptions >= run_rules$fewest_absorptions
  flux <- flux_measure(goal)
  columns$lifespan <- ifelse(seen, lifespan_from(field(flux), goal), NA_real_)
  columns$lifespan_se <- columns$lifespan * field(flux, 2) / field(flux)
  columns$log_lifespan <- log(columns$lifespan)
  if (goal$activity) {
    activity <- lapply(results, `[[`, "activity")
    columns[c("ipr", "ipr_se")] <- list(field("ipr", 1, activity), field("ipr", 2, activity))
    columns$activity <- lapply(activity, function(a) {
      activity_table(job$net, a$rho, a$rho_se, if (is.finite(a$norm)) a$norm else 0)
    })
  }
  counts <- lapply(results, state_counts, job$model, job$net$n_nodes)
  by_state <- function(i) t(vapply(counts, \(count) count[, i], double(length(job$model$states))))
  columns <- c(columns, count_columns(job$model, by_state(1), by_state(2)))
  qs_result(job$net, lambda, job$model, "simulation", columns)
}

# A row for each state, with its mean number and the error. A run that began in a checkpoint of
# version 0.1.1 knows only the number infected.
state_counts <- function(result, model, n_nodes) {
  counts <- result$counts %||% matrix(NA_real_, length(model$states), 2)
  infected <- unique(model$state[model$infected])
  if (length(infected) == 1) counts[infected, ] <- result$n_mean
  if (all(model$infected[-1])) counts[1, ] <- result$n_mean
  counts[1, 1] <- n_nodes - counts[1, 1]
  replace(counts, is.nan(counts), NA)
}
