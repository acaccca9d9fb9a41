# The policy of a search for peaks: from whatever runs there are to the next ones, or to the peaks.
#
# `runs` has the columns of `simulate_qs()`, and those of the request that each run answers:
#   role        "scan"; "glance", see `next_glances()`; or "top" for a run of given length across
#               the top of a peak
#   asked       for the scan, the precision of chi
#   low, high   for the top, the window in log(lambda) over which its pass was spread
#   mixed       for the top, whether it need not follow parts; see `parts_mix()`
#   batch       the number of the request
# `search` has the user's arguments, and the `landmarks` of the network.

# Returns `requests`, or else the `fits` of the peaks and the scan's `curve`.
next_runs <- function(runs, search) {
  curve <- scan_curve(runs)
  requests <- next_scan(curve, search, runs[runs$role == "glance", ])
  if (!is.null(requests)) {
    return(list(requests = requests))
  }
  curve <- curve[which(curve$chi > 0), ]
  brackets <- lapply(choose_peaks(curve, search$peak), bracket_peak, curve = curve, search = search)
  gaps <- unlist(lapply(brackets, `[[`, "missing"))
  if (length(gaps) > 0) {
    return(list(requests = scan_requests(gaps, usual_precision(search))))
  }
  steps <- lapply(brackets, next_pass, runs = runs[runs$role == "top", ], search = search)
  requests <- do.call(rbind, lapply(steps, `[[`, "requests"))
  if (!is.null(requests)) {
    return(list(requests = requests))
  }
  fits <- Filter(Negate(is.null), lapply(steps, `[[`, "fit"))
  list(fits = judge_choice(fits, curve, search$peak), curve = curve)
}

new_requests <- function(lambda, role, asked = NA, t_relax = NA, t_average = NA,
                         window = c(NA, NA)) {
  if (length(lambda) > 0) {
    columns <- list(
      lambda = lambda, role = role, asked = asked, t_relax = t_relax, t_average = t_average,
      low = window[1], high = window[2], mixed = FALSE
    )
    list2DF(lapply(columns, rep_len, length(lambda)))
  }
}

# What a checkpoint lists with each request. NA stands for the usual number.
request_replicas <- function(requests, search) {
  few <- requests$role == "scan" & requests$lambda <= (search$landmarks$partless %||% 0)
  ifelse(few, search$replicas %||% scan_rules$replicas[["few"]], NA)
}

# For a run of the scan. One for the highest peak needs few, unless a part may outlive the rest.
usual_replicas <- function(search) {
  rough <- search$peak == "highest" && search$landmarks$partless > 0
  scan_rules$replicas[[if (rough) "few" else "usual"]]
}

# The peaks that `peak` asks for, each with the lambdas of the valleys that bound it. For the
# highest, those are all that the scan cannot tell from it.
choose_peaks <- function(curve, peak) {
  tops <- peak_points(curve)
  bounds <- c(1, tops, nrow(curve))
  valleys <- Map(\(a, b) curve$lambda[a - 1 + which.min(curve$chi[a:b])],
    utils::head(bounds, -1), bounds[-1]
  )
  peaks <- lapply(seq_along(tops), \(p) list(valleys = c(valleys[[p]], valleys[[p + 1]])))
  margin <- scan_rules$errors[["trend"]] * curve$chi_se[tops]
  switch(peak,
    all = peaks,
    first = utils::head(peaks, 1),
    last = utils::tail(peaks, 1),
    highest = peaks[curve$chi[tops] + margin >= max(-Inf, curve$chi[tops] - margin)]
  )
}

# A peak is the highest only if no other can be, and no run whose states compete.
judge_choice <- function(fits, curve, peak) {
  if (peak != "highest" || length(fits) == 0) {
    return(fits)
  }
  errors <- scan_rules$errors[["trend"]]
  height <- vapply(fits, \(fit) fit$estimate[["chi"]], 0)
  se <- vapply(fits, \(fit) fit$se[["chi"]], 0)
  best <- which.max(height)
  fit <- fits[[best]]
  outside <- log(curve$lambda) < fit$limits[1] | log(curve$lambda) > fit$limits[2]
  unsettled <- curve[outside & !is_settled(curve), ]
  if (any(unsettled$chi + errors * unsettled$chi_se > height[best], na.rm = TRUE)) {
    fit$verdict <- "competing states"
  }
  tied <- height[best] - height[-best] < errors * sqrt(se[best]^2 + se[-best]^2)
  if (fit$verdict == "converged" && any(tied, na.rm = TRUE)) fit$verdict <- "imprecise"
  list(fit)
}

is_settled <- function(runs) runs$verdict %in% c("converged", "imprecise")
