# Control variates: takes from the blocks of a run the part of their noise that can be measured.
#
# The core sums, for each block, things whose mean is zero:
#   luck      of the turns, as `engine/luck.h` defines it, times the powers 0 to 4 of sqrt(n)
#   change    in n and n^2 over the block. Under "sqs" a restart counts as one from the mean, so
#             that its luck, and any lag of the history, are among the controls.
# A regression over the blocks finds how the averages follow these, and that much is taken off. Each
# block gets its slopes from the other folds, so that their noise gives no bias, and errors are
# taken afterwards, from the scatter of the corrected blocks.
#
# That needs a broad law of n. In a narrow one the powers can single out a level whose rarer move no
# fold has seen. Its luck is then just the time spent there, and the signal would be taken off.

# Keeping them slows the events by about a tenth, so an averaging that they do not help drops them.
# A run with a weighted part never has them: its weights do that work. Nor does one whose luck the
# engine cannot log, whatever is wanted here.
wants_controls <- function(record, review, goal, averaging) {
  goal$controls && (!averaging || goal$one_of_many || isTRUE(review$corrected) ||
    NROW(record$blocks$sums) < control_rules$fewest_blocks)
}

# The blocks of one run, with corrected `sums`; or NULL if that would not help.
correct_run <- function(blocks, goal) {
  if (goal$one_of_many || NROW(blocks$controls) < control_rules$fewest_blocks) {
    return(NULL)
  }
  pieces <- ceiling(control_rules$fewest_folds / max(blocks$replica))
  fold <- blocks$replica * pieces + floor(block_places(blocks) * pieces)
  fold <- match(fold, unique(fold))
  correct_blocks(list(blocks), fold, 1 - diag(max(fold)), goal)[[1]]
}

# The same for a list of runs across a peak, each too short to fit slopes of its own. `place` is
# their log(lambda), in widths of the peak's window.
correct_runs <- function(runs, place, goal) {
  nearness <- exp(-abs(outer(place, place, "-")) / control_rules$reach)
  diag(nearness) <- 0
  fold <- rep.int(seq_along(runs), vapply(runs, \(blocks) nrow(blocks$sums), 0L))
  correct_blocks(runs, fold, nearness, goal)
}

# `fold` numbers the blocks of all `runs` in turn, and fold i takes its slopes from fold j with the
# weight `nearness[i, j]`.
correct_blocks <- function(runs, fold, nearness, goal) {
  terms <- control_terms(runs, goal)
  if (!isTRUE(terms$variance >= control_rules$least_variance)) {
    return(NULL)
  }
  x <- terms$centred
  k <- ncol(x)
  both <- cbind(x, terms$y)
  members <- split(seq_along(fold), fold)
  products <- nearness %*% t(vapply(members, function(rows) {
    crossprod(x[rows, , drop = FALSE], both[rows, , drop = FALSE])
  }, double(k * (k + 3))))
  lending <- nearness %*% lengths(members)
  corrected <- terms$y
  for (i in seq_len(nrow(products))) {
    rows <- members[[i]]
    slopes <- control_slopes(matrix(products[i, ], k), control_rules$ridge / lending[i])
    # The mean from which restarts count is itself corrected.
    feedback <- diag(3) + rbind(terms$restart_rate[rows[1]] * slopes[1:2, ], 0)
    if (isTRUE(is_damped(feedback))) {
      residuals <- terms$y[rows, , drop = FALSE] - terms$x[rows, , drop = FALSE] %*% slopes
      corrected[rows, ] <- residuals %*% solve(feedback, tol = 0)
    }
  }
  shift <- (corrected - terms$y) * correction_share(terms, corrected)
  if (isTRUE(any(shift != 0))) shift_sums(runs, shift, terms)
}

# For each block: `y`, by how much its sums exceed those at its run's means, and the controls `x`.
# Powers are taken about `centre`, which keeps their digits.
control_terms <- function(runs, goal) {
  stacked <- function(name) do.call(rbind, lapply(runs, `[[`, name))
  sums <- stacked("sums")
  controls <- stacked("controls")
  run <- rep.int(seq_along(runs), vapply(runs, \(blocks) nrow(blocks$sums), 0L))
  time <- sums[, "time"]
  rates <- function(x) (rowsum(x, run, reorder = FALSE) / c(rowsum(time, run)))[run, , drop = FALSE]
  centre <- sum(sums[, "n"]) / sum(time)
  about <- function(first, second) cbind(first, second - 2 * centre * first)
  y <- cbind(about(sums[, "n"], sums[, "n_squared"]), sums[, "time_at_one"])
  means <- rates(y)
  restarts <- sums[, "absorptions"] * restart_rules[[goal$method]]$from_law
  change <- about(controls[, "change_1"], controls[, "change_2"]) +
    if (restart_rules[[goal$method]]$from_law) {
      restarts * means[, 1:2]
    } else {
      about(controls[, "restarted_1"], controls[, "restarted_2"])
    }
  binomials <- outer(0:4, 0:4, \(j, k) choose(k, j) * (-sqrt(centre))^pmax.int(k - j, 0))
  x <- cbind(change, controls[, paste0("luck_", 0:4)] %*% binomials)
  list(
    x = x, centred = x - time * rates(x), y = y - time * means, run = run, time = time,
    centre = centre, restart_rate = rates(restarts), means = means, rates = rates,
    variance = min(means[, 2] + (2 * centre - means[, 1]) * means[, 1]),
    absorptions = c(rowsum(sums[, "absorptions"], run))
  )
}

# From the sums of products of the controls with themselves, and then with the three averages.
control_slopes <- function(products, ridge) {
  own <- seq_len(nrow(products))
  scale <- sqrt(pmax.int(diag(products), .Machine$double.xmin))
  correlation <- products[, own] / tcrossprod(scale) + diag(ridge, length(own))
  if (!all(is.finite(correlation))) {
    return(0 * products[, -own])
  }
  solve(correlation, products[, -own] / scale, tol = 0) / scale
}

# Whether both eigenvalues of the upper left 2 by 2 have real parts above the least.
is_damped <- function(feedback) {
  excess <- feedback[1:2, 1:2] - diag(control_rules$least_damping, 2)
  sum(diag(excess)) > 0 && excess[1] * excess[4] > excess[2] * excess[3]
}

# None of the correction if it gains too little, and not all if it gains too much.
correction_share <- function(terms, corrected) {
  scatter <- function(y) {
    y <- y - terms$time * terms$rates(y)
    variance <- y[, 2] - 2 * (terms$means[, 1] - terms$centre) * y[, 1]
    c(sum(y[, 1]^2), sum(variance^2))
  }
  left <- scatter(corrected) / scatter(terms$y)
  if (!isTRUE(sqrt(prod(left)) < 1 / control_rules$gain[["least"]])) {
    return(0)
  }
  1 - sqrt(max(0, 1 / control_rules$gain[["most"]] - min(left)))
}

# A run whose corrected averages are impossible stays as it is.
shift_sums <- function(runs, shift, terms) {
  shift[, 2] <- shift[, 2] + 2 * terms$centre * shift[, 1]
  shift[, 3] <- shift[, 3] * (terms$absorptions >= control_rules$fewest_absorptions)[terms$run]
  lapply(seq_along(runs), function(i) {
    blocks <- runs[[i]]
    sums <- blocks$sums[, 2:4, drop = FALSE] + shift[terms$run == i, , drop = FALSE]
    means <- colSums(sums) / sum(terms$time[terms$run == i])
    if (all(means[1] > 1, means[2] > means[1]^2, means[3] >= 0, means[3] < 1)) {
      blocks$sums[, 2:4] <- sums
    }
    blocks
  })
}

# The `value` and `se` of the observables from corrected blocks, given their `plain` values. All
# folds share most of the noise in their slopes, which their scatter therefore lacks. It is a share
# of the correction that falls with the number of blocks `lending` to the fit.
corrected_estimates <- function(blocks, plain, lending = nrow(blocks$sums)) {
  found <- block_estimates(blocks$sums, blocks$replica, block_places(blocks), NULL)
  found$se <- sqrt(found$se^2 + control_rules$slopes / lending * (found$value - plain)^2)
  found
}
