# A search of checkpoint format 1 or 2 kept no list of its runs, and no run its lambda. But a run's
# key is the fingerprint of list(seed, label, lambda, 1), which can be solved for lambda. The label
# was list("scan", precision), or list("peak", log(lambda of the valley to its left), pass). A wrong
# label gives a random number, which is told from a true lambda by where those lay.

# The requests that the finished runs of such a checkpoint answer, or NULL.
former_requests <- function(job, search) {
  if (is.null(job$store$folder) || job$store$format >= 3) {
    return(NULL)
  }
  keys <- sub("[.]ckpt$", "", basename(own_records(job$store$folder, task_pattern)))
  results <- lapply(keys, \(key) read_record(job$store, key)$result)
  former <- vapply(results, \(result) !is.null(result) && is.null(result$verdict), NA)
  if (!any(former)) {
    return(NULL)
  }
  halves <- function(key) as.double(paste0("0x", substring(key, c(6, 14), c(13, 21))))
  prints <- vapply(keys[former], halves, c(0, 0))
  solve <- function(label) core_fingerprint_solve(prints, job$store$seed, label)

  scan <- former_scan(solve, search)
  tops <- lapply(unique(scan$lambda), \(valley) {
    former_passes(solve, valley, max(scan$lambda), results[former], model_pace(job$model))
  })
  requests <- do.call(rbind, c(list(scan), tops))
  if (!is.null(requests)) requests$batch <- match(requests$batch, unique(requests$batch))
  requests
}

labelled <- function(requests, label, batch, replicas = NA) {
  if (!is.null(requests)) {
    requests$batch <- batch
    requests$label <- I(rep(list(label), nrow(requests)))
    requests$replicas <- replicas
  }
  requests
}

# The scan's lambdas lay on its grid, or halved its steps again and again.
former_scan <- function(solve, search) {
  landmarks <- search$landmarks
  grid <- if (is.null(search$range)) {
    min(landmarks$guess, landmarks$highest) * c(1, 1.25)
  } else {
    range_grid(search$range)
  }
  do.call(rbind, lapply(c(0.3, 0.15, 0.1, 0.05, 0.025), function(asked) {
    lambda <- solve(list("scan", asked))
    place <- 2^12 * log(abs(lambda) / grid[1]) / log(grid[2] / grid[1])
    on_grid <- lambda > 0 & abs(place) < 2^20 & abs(place - round(place)) < 1e-6
    found <- sort(lambda[which(on_grid | lambda == landmarks$highest)])
    labelled(scan_requests(found, asked), list("scan", asked), "scan")
  }))
}

# The runs of one pass had the same lengths, and lay between the valley and the end of the scan.
former_passes <- function(solve, valley, highest, results, mu) {
  t_average <- result_field(results, "t_average")
  requests <- NULL
  for (pass in 1:40) {
    label <- list("peak", log(valley), pass)
    lambda <- solve(label)
    found <- which(lambda >= valley & lambda <= highest)
    alike <- vapply(found, \(i) sum(abs(t_average[found] / t_average[i] - 1) < 1e-9), 0)
    found <- found[alike >= 3]
    if (length(found) == 0) break
    found <- found[order(lambda[found])]
    x <- log(lambda[found])
    field <- function(name) result_field(results[found], name)
    # Each replica is absorbed at the rate mu p1.
    replicas <- round(sum(field("absorptions")) / sum(mu * field("p1") * t_average[found]))
    requests <- rbind(requests, labelled(
      new_requests(lambda[found], "top", NA, field("t_relax"), t_average[found],
        window = range(x) + c(-1, 1) * min(diff(x)) / 2
      ),
      label, paste(valley, pass), if (isTRUE(replicas >= 1)) replicas else NA
    ))
  }
  requests
}
