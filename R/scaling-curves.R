# What `fit_collapse()` and `fit_crossing()` share: curves of y against lambda at several sizes,
# read from a data frame and smoothed.

# The names of the columns of `data` that a fit's arguments give. Pass each as in `{{ y }}`.
curve_columns <- function(data, y, lambda, size, se, sample, call = caller_env()) {
  check_columns(data, character(), call = call)
  columns <- lapply(rlang::enquos(y = y, lambda = lambda, size = size, se = se, sample = sample),
    \(argument) column_names(!!argument, data)
  )
  for (arg in names(columns)) {
    check_string(columns[[arg]], null = arg %in% c("se", "sample"), arg = arg, call = call)
  }
  check_columns(data, unlist(columns, use.names = FALSE), call = call)
  columns
}

# A tibble of the rows to fit: `row` (in the data), `lambda`, `size`, `class` (see
# `size_classes()`), `sample`, `y`, `y_se`, which is 0 if there are no errors, and `side`, the size
# in which corrections to scaling are powers: the linear size on lattices, and else `size`.
read_curves <- function(data, columns, log_y, call = caller_env()) {
  y <- columns$y
  lambda <- columns$lambda
  size <- columns$size
  values <- lapply(c(size, y, lambda), \(name) evaluate_column(as.symbol(name), data, NULL, call))
  values[[4]] <- response_errors(as.symbol(y), data, NULL, columns$se, call)
  names(values) <- c(size, y, lambda, columns$se %||% paste0(y, "_se"))
  used <- usable_rows(values, logged = c(1, if (log_y) 2), data, call)
  check_unmixed(data, used, c(y, lambda, size), "Filter the rows, and fit each kind apart.", call)

  class <- size_classes(values[[1]][used], if (size == "n_nodes") data[["size"]][used])
  labels <- data[[columns$sample %||% "sample"]][used] %||% rep(1, length(used))
  curves <- tibble::tibble(
    row = used, lambda = values[[3]][used], size = values[[1]][used], class = class,
    sample = match(labels, unique(labels)), y = values[[2]][used], y_se = values[[4]][used]
  )
  sides <- data[["linear_size"]][used]
  curves$side <- if (isTRUE(power_of_side(curves$size, sides) > 0)) sides else curves$size
  if (anyDuplicated(curves[c("lambda", "class", "sample")]) && !has_samples(curves)) {
    report(c(
      "Rows of equal {.field {size}} and {.field {lambda}} count as independent runs.",
      i = "If they come from different networks, name the column that says which in {.arg sample}."
    ), "repeats")
  }
  curves
}

has_samples <- function(curves) {
  all(tapply(curves$sample, curves$class, \(sample) length(unique(sample))) > 1)
}

# The power of `side` that `size` is.
side_power <- function(curves) power_of_side(curves$size, curves$side)

class_sizes <- function(curves) as.vector(tapply(curves$size, curves$class, mean))

check_curve_counts <- function(curves, sizes, lambdas, call = caller_env()) {
  n_sizes <- max(curves$class)
  if (n_sizes < sizes) {
    refuse(c(
      "This fit needs at least {sizes} different sizes, but the data have {n_sizes}.",
      i = "Bind the curves of several sizes with {.fn rbind}."
    ), call = call)
  }
  counts <- tapply(curves$lambda, curves$class, \(lambda) length(unique(lambda)))
  if (min(counts) < lambdas) {
    refuse(paste(
      "Each size needs at least {lambdas} values of lambda,",
      "but size {class_sizes(curves)[which.min(counts)]} has {min(counts)}."
    ), call = call)
  }
}

# The first size whose range of `x` has no stretch in common with the next one's, or NA.
first_gap <- function(curves, x) {
  ends <- vapply(split(x, curves$class), range, c(0, 0))
  last <- ncol(ends)
  match(TRUE, ends[1, -1] >= ends[2, -last] | ends[1, -last] >= ends[2, -1])
}

check_overlap <- function(curves, x, what, call = caller_env()) {
  apart <- first_gap(curves, x)
  if (!is.na(apart)) {
    refuse(c(
      "The curves of sizes {class_sizes(curves)[apart + 0:1]} do not overlap in {what}.",
      i = "Give each size values of lambda on both sides of the critical point."
    ), call = call)
  }
}

# A penalised spline on [0, 1] through each column of `y`; see `core_fit_spline()`. A `spline` has
# the rows' `weight`, `n_basis` and `smoothing`.
smooth_columns <- function(spline, t, y, at = numeric()) {
  call_core(core_fit_spline(t, as.matrix(y), spline$weight, spline$n_basis, spline$smoothing, at))
}

# The smoothing of greatest marginal likelihood. The weights' unit of variance is estimated within
# `unit`, a range; `df` is the number of rows less that of unpenalised terms.
choose_smoothing <- function(spline, t, y, df, unit) {
  deviance <- function(log_smoothing) {
    spline$smoothing <- exp(log_smoothing)
    fit <- smooth_columns(spline, t, y)
    squares <- sum(fit$residuals^2)
    variance <- min(max(squares / df, unit[1], 1e-300), unit[2])
    squares / variance + df * log(variance) + fit$log_determinant -
      (spline$n_basis - 3) * log_smoothing
  }
  grid <- log(mean(spline$weight)) + seq(-12, 14, by = 2)
  deviances <- vapply(grid, deviance, 0)
  # With one degree of freedom and no stated errors, every smoothing is as likely. What a parabola
  # leaves over then counts as noise.
  if (isTRUE(diff(range(deviances)) < 1e-3)) {
    return(exp(max(grid)))
  }
  best <- grid[which.min(deviances)]
  exp(stats::optimize(deviance, best + c(-2, 2), tol = 0.01)$minimum)
}
