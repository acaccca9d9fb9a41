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
    error[["p1"]] <- sqrt(error[["p1"]]^2 + (2 / (goal$mu * review$total[["time"]]))^2)
  }
  details <- core_sampler_details(
    run$sampler, seq_len(goal$replicas), segment_weights(record$blocks, review[["weigh"]], goal),
    student_factor(goal$replicas * goal$segments)
  )
  c(
    Map(c, review$value, unname(error)), details,
    list(
      t_relax = record$t_relax, t_average = record$t_average, events = sum(record$events),
      verdict = run$plan$verdict, absorptions = absorptions, doubt = review$doubt,
      history_size = record$latest$history$size, save_interval = record$latest$history$interval,
      parts = list(id = goal$parts$id, share = review$states$weight, level = record$level),
      states = state_table(record, review, goal, job$net)
    )
  )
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
  for (name in observables) columns[estimate_names(name)] <- list(field(name), field(name, 2))
  counts <- c("t_relax", "t_average", "events", "absorptions")
  if (goal$kills) counts <- c(counts, "history_size", "save_interval")
  columns[counts] <- lapply(counts, field)
  columns$rho <- columns$n_mean / job$net$n_nodes
  columns$rho_se <- columns$n_mean_se / job$net$n_nodes
  seen <- columns$absorptions >= run_rules$fewest_absorptions
  columns$lifespan <- ifelse(seen, 1 / (job$model$mu * columns$p1), NA_real_)
  columns$lifespan_se <- columns$lifespan * columns$p1_se / columns$p1
  columns$log_lifespan <- log(columns$lifespan)
  if (goal$activity) {
    activity <- lapply(results, `[[`, "activity")
    columns[c("ipr", "ipr_se")] <- list(field("ipr", 1, activity), field("ipr", 2, activity))
    columns$activity <- lapply(activity, function(a) {
      activity_table(job$net, a$rho, a$rho_se, if (is.finite(a$norm)) a$norm else 0)
    })
  }
  qs_result(job$net, lambda, job$model, "simulation", columns)
}
