# The coarse curve of the susceptibility, and its significant peaks.
# `simulate(lambda, chi_precision)` gives rows of it.

scan_step <- 1.25

scan_curve <- function(simulate, net, model, range, peak, rough = FALSE) {
  enough <- function(curve) peak == "first" && passed_a_peak(curve)
  curve <- if (is.null(range)) {
    scan_outward(simulate, net, model, \(curve) enough(curve) || (rough && none_higher(curve)))
  } else {
    scan_range(simulate, range, enough)
  }
  # A narrow peak can hide between two points, but the prevalence jumps across it.
  for (pass in 1:12) {
    jumps <- which(abs(diff(log(curve$n_mean))) > log(3))
    if (length(jumps) == 0) break
    curve <- by_lambda(curve, simulate(midpoints(curve, jumps)))
  }
  curve <- curve[which(curve$chi > 0), ]
  if (!is.null(range)) curve <- resolve_top(curve, simulate)
  if (peak %in% c("all", "last")) {
    curve <- resolve_tail(curve, simulate, layered = !is.null(net$node_data$layer))
  }
  settle_doubts(curve, simulate)
}

# Whether a peak stands out, and chi has since fallen well below it or begun to rise again.
passed_a_peak <- function(curve) {
  curve <- curve[which(curve$chi > 0), ]
  tops <- peak_points(curve)
  last <- nrow(curve)
  length(tops) > 0 && (curve$chi[last] < 0.6 * curve$chi[tops[1]] ||
    curve$chi[last] > curve$chi[last - 1] + 2 * curve$chi_se[last])
}

# Where a part of the network turns active, the variance of n is of the order of its size. Once so
# many are infected that a higher peak would need ten times the size of the whole, none will follow.
none_higher <- function(curve) {
  last <- nrow(curve)
  top <- max(0, curve$chi, na.rm = TRUE)
  isTRUE(curve$chi[last] < top / 4 && top * curve$rho[last] > 10)
}

scan_range <- function(simulate, range, enough) {
  steps <- max(6, ceiling(diff(log(range)) / log(scan_step)))
  lambda <- exp(seq(log(range[1]), log(range[2]), length.out = steps + 1))
  curve <- NULL
  for (pair in split(lambda, (0:steps) %/% 2)) {
    curve <- rbind(curve, simulate(pair))
    if (enough(curve)) break
  }
  curve
}

# A peak in the first or last step of a range has no point on its outer slope, and does not stand
# out until the steps beside the highest point are halved.
resolve_top <- function(curve, simulate) {
  for (pass in 1:2) {
    if (nrow(curve) < 2 || length(peak_points(curve)) > 0) break
    gaps <- intersect(which.max(curve$chi) - 1:0, seq_len(nrow(curve) - 1))
    curve <- by_lambda(curve, simulate(midpoints(curve, gaps), 0.05))
  }
  curve
}

# A layer or a community that turns active after the highest peak gives a low and narrow one, which
# coarse steps miss, so those of the tail are halved. A step that then lands on it shows a bump in
# chi, and one that passes over it a kink in the prevalence. Either has them halved again.
resolve_tail <- function(curve, simulate, layered) {
  halve <- function(curve) {
    gaps <- tail_gaps(curve)
    gaps <- gaps[diff(log(curve$lambda))[gaps] > log(scan_step) / 3]
    if (length(gaps) == 0) curve else by_lambda(curve, simulate(midpoints(curve, gaps), 0.1))
  }
  curve <- halve(curve)
  gaps <- tail_gaps(curve)
  bump <- any(vapply(gaps, \(i) stands_out(curve, i, errors = 0.5), NA))
  if (any(layered, bump, has_kink(curve, gaps))) halve(curve) else curve
}

# The steps from where chi has fallen to half of its highest value, for as long as it exceeds 2.
tail_gaps <- function(curve) {
  gaps <- seq_len(max(0, nrow(curve) - 1))
  fallen <- gaps > which.max(curve$chi) & curve$chi[gaps] < max(0, curve$chi) / 2
  gaps[cumsum(fallen) > 0 & gaps <= max(0, which(curve$chi > 2))]
}

# Past a lone transition, the logarithm of the slope d log(n) / d log(lambda) is convex. At a kink
# it lies above the chord of the steps on either side, by 4% and by two standard errors more.
has_kink <- function(curve, gaps) {
  step <- diff(log(curve$lambda))
  rise <- pmax(diff(log(curve$n_mean)), 1e-9)
  noise <- curve$n_mean_se / curve$n_mean
  error <- sqrt(noise[-1]^2 + noise[-nrow(curve)]^2) / rise
  any(vapply(gaps, function(i) {
    three <- i + -1:1
    share <- sum(step[three[1:2]]) / sum(step[three] * c(1, 2, 1))
    weights <- c(share - 1, 1, -share)
    bend <- sum(weights * log(rise / step)[three])
    isTRUE(bend > 0.04 + 2 * sqrt(sum((weights * error[three])^2)))
  }, NA))
}

midpoints <- function(curve, gaps) sqrt(curve$lambda[gaps] * curve$lambda[gaps + 1])

# From a guess at the threshold, down to where outbreaks are tiny and up to where all is active.
scan_outward <- function(simulate, net, model, enough) {
  rates <- landmark_rates(net, model)
  curve <- simulate(min(rates$guess, rates$highest))
  tiny <- min(2.5, 1 + 0.1 * (net$n_nodes - 1))
  while (isTRUE(curve$n_mean[1] > tiny) && curve$lambda[1] > 1e-3 * rates$guess) {
    curve <- by_lambda(curve, simulate(curve$lambda[1] / scan_step^(1:2)))
  }
  # Saturating a large network is costly, and seldom shows a further peak.
  full <- if (net$n_nodes > 1e5) 0.25 else 0.6
  if (model$name == "sirs") full <- full * model$waning / (model$waning + model$mu)
  repeat {
    last <- nrow(curve)
    past <- all(curve$chi[last] < 0.8 * max(0, curve$chi, na.rm = TRUE), curve$rho[last] > full)
    if (isTRUE(past) || enough(curve) || curve$lambda[last] >= rates$highest) {
      return(curve)
    }
    curve <- by_lambda(curve, simulate(min(curve$lambda[last] * scan_step, rates$highest)))
  }
}

# `guess` is the mean-field threshold of the bulk or of the hub, whichever is lower. At `highest`, a
# typical node makes 30 attempts while it is infected.
landmark_rates <- function(net, model) {
  contact <- model$name == "cp"
  if (net$kind == "implicit") {
    degree <- max(net$regular_degree, 2)
    highest <- if (net$n_nodes > 1e6) 0.97 / (degree - 1) else 30 / degree
    rates <- list(guess = 1 / max(degree, sqrt(net$hub_degree)), highest = highest)
    return(lapply(rates, \(rate) model$mu * rate * if (contact) degree else 1))
  }
  strength <- node_strengths(net)
  strength <- if (contact || all(strength == 0)) 1 else strength[strength > 0]
  hub <- if (contact) 1 else max(strength) / sqrt(max(node_degrees(net), 1))
  list(
    guess = model$mu / max(sum(strength^2) / sum(strength), hub),
    highest = 30 * model$mu / stats::median(strength)
  )
}

# The peaks that `peak` asks for, each with its `lambda` and those of the valleys that bound it.
choose_peaks <- function(curve, peak) {
  tops <- peak_points(curve)
  bounds <- c(1, tops, nrow(curve))
  valleys <- Map(\(a, b) curve$lambda[a - 1 + which.min(curve$chi[a:b])],
    utils::head(bounds, -1), bounds[-1]
  )
  peaks <- lapply(seq_along(tops), \(p) list(valleys = c(valleys[[p]], valleys[[p + 1]])))
  switch(peak,
    all = peaks,
    first = utils::head(peaks, 1),
    last = utils::tail(peaks, 1),
    highest = peaks[which.max(curve$chi[tops])]
  )
}

peak_points <- function(curve) Filter(\(i) stands_out(curve, i), seq_len(nrow(curve)))

stands_out <- function(curve, i, errors = 3) all(falls_away(curve, i, errors))

# For each side of point i, whether chi falls by 3% there, and by `errors` standard errors more.
falls_away <- function(curve, i, errors = 3) {
  error <- curve$chi_se / curve$chi
  drop <- log(curve$chi[i] / curve$chi) - errors * sqrt(error[i]^2 + error^2)
  vapply(slopes_of(curve, i), \(side) isTRUE(any(drop[side] > 0.03)), NA)
}

# The points on each side of point i, as far as chi stays below its value there.
slopes_of <- function(curve, i) {
  index <- seq_len(nrow(curve))
  lapply(list(rev(index[index < i]), index[index > i]), function(side) {
    side[cumsum(curve$chi[side] > curve$chi[i]) == 0]
  })
}

# Runs again, more precisely, the maxima that may or may not be peaks, and the minima in doubt.
settle_doubts <- function(curve, simulate) {
  for (chi_precision in c(0.05, 0.025)) {
    likely <- Filter(\(i) stands_out(curve, i, errors = 0.5), seq_len(nrow(curve)))
    doubtful <- Filter(\(i) !stands_out(curve, i), likely)
    again <- unique(unlist(lapply(doubtful, function(i) {
      sides <- slopes_of(curve, i)[!falls_away(curve, i)]
      c(i, vapply(sides, \(side) side[which.min(curve$chi[side])], 0L))
    })))
    again <- again[curve$chi_se[again] > chi_precision * curve$chi[again]]
    if (length(again) > 0) curve[again, ] <- simulate(curve$lambda[again], chi_precision)
  }
  curve
}

# Adds points until the top of a peak is located. Returns the `curve`, the `limits` and the `window`
# of the peak in log(lambda), the share `drop` by which chi falls within it, and the runs `near` it.
bracket_peak <- function(curve, top, simulate, search) {
  # The steep flanks say most about a peak's place, so the window takes in as much of them as the
  # cubic's misfit allows. Below a quarter, that misfit shrinks with the square of the drop.
  wide <- min(search$rules$widest_drop, 0.25 * (search$chi_precision / 0.02)^(1 / 3))
  if (wide > 0.25) {
    bracket <- bracket_drop(curve, top, simulate, wide)
    if (cubic_misfit(bracket$window, wide)[["lambda"]] <= search$precision / 3) {
      return(bracket)
    }
    curve <- bracket$curve
  }
  drop <- 0.25 * sqrt(min(1, search$chi_precision / 0.02, search$precision / 0.005))
  bracket_drop(curve, top, simulate, drop)
}

bracket_drop <- function(curve, top, simulate, drop) {
  for (pass in 1:12) {
    runs <- curve[curve$lambda >= top$valleys[1] & curve$lambda <= top$valleys[2], ]
    x <- log(runs$lambda)
    summit <- which.max(runs$chi - runs$chi_se)
    floors <- runs$chi[c(1, nrow(runs))]
    levels <- pmax((1 - drop) * runs$chi[summit], floors + (runs$chi[summit] - floors) / 3)
    left <- max(1, which(x < x[summit] & runs$chi <= levels[1]))
    right <- min(nrow(runs), which(x > x[summit] & runs$chi <= levels[2]))
    window <- c(level_passed(runs, left, levels[1]), level_passed(runs, right - 1, levels[2]))
    gaps <- left:(right - 1)
    # No true peak is much narrower than 1 / sqrt(N); runs that jump between states can seem so.
    wide <- gaps[diff(x)[gaps] > max(0.7 * diff(window), 0.3 / sqrt(runs$n_nodes[1]))]
    if (length(wide) == 0) break
    curve <- by_lambda(curve, simulate(midpoints(runs, wide)))
  }
  list(
    curve = curve, limits = log(top$valleys), window = window, drop = drop,
    near = runs[left:right, ], summit = runs[summit, ]
  )
}

# Where chi passes `level` between run i and the next, in log(lambda).
level_passed <- function(runs, i, level) {
  x <- log(runs$lambda[i + 0:1])
  share <- (level - runs$chi[i]) / (runs$chi[i + 1] - runs$chi[i])
  x[1] + diff(x) * if (is.finite(share)) min(1, max(0, share)) else 0.5
}
