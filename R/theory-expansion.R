# Quenched mean field within the span of the top eigenvectors (Goltsev Eq. 4).

check_modal_expansion <- function(modes, net, theory, model, call = caller_env()) {
  if (is.null(modes)) {
    return(invisible())
  }
  if (has_direction(net)) {
    refuse("{.arg modes} is for undirected networks only, and {.arg net} is directed.",
      "unsupported",
      call = call
    )
  }
  if (!is.numeric(modes) || length(modes) == 0) check_numbers(modes, call = call)
  for (m in setdiff(modes, Inf)) check_mode_count(m, net, arg = "modes", call = call)
  if (any(theory != "qmf") || !is_plain_sis(model)) {
    refuse("{.arg modes} needs {.code theory = \"qmf\"} and SIS, without stages or rates by node.",
      "unsupported",
      call = call
    )
  }
}

most_modes <- function(modes) max(modes[is.finite(modes)])

# Takes and returns what `steady_states()` does. The truncated equations have many solutions, and
# starting from the full steady state picks the one that approximates it.
expand_in_modes <- function(states, modes, count, lambda, self_activation, model, tolerance) {
  recovery <- recovery_rate(model)
  modes <- lapply(modes[c("value", "vector", "converged")], utils::head, count)
  basis <- do.call(cbind, modes$vector)
  solved <- Map(function(rho, rate) {
    gain <- rate * modes$value * two_state_ratio(model)
    solve_expansion(basis, gain, self_activation / recovery, rho, tolerance)
  }, states$rho, lambda)
  rho <- lapply(solved, function(x) drop(basis %*% x$amplitude))
  list(
    rho = rho, counts = cbind(vapply(rho, sum, 0)),
    converged = vapply(solved, function(x) x$converged, TRUE) & all(modes$converged)
  )
}

# Newton's method for the amplitudes c = V' (h / (1 + h)), where h = f + V (gain * c).
solve_expansion <- function(basis, gain, self_activation, rho, tolerance) {
  force_at <- function(amplitude) self_activation + drop(basis %*% (gain * amplitude))
  # Halves a step until it stays well short of the pole at h = -1.
  advance <- function(amplitude, step) {
    least <- (1 + force_at(amplitude)) / 2 - 1
    while (any(force_at(amplitude + step) < least, na.rm = TRUE)) step <- step / 2
    amplitude + step
  }
  amplitude <- advance(0 * gain, drop(crossprod(basis, rho)))
  for (iteration in seq_len(100)) {
    force <- force_at(amplitude)
    residual <- drop(crossprod(basis, force / (1 + force))) - amplitude
    size <- max(abs(amplitude))
    if (isTRUE(max(abs(residual)) <= 1e-14 * size)) {
      return(list(amplitude = amplitude, converged = TRUE))
    }
    slope <- crossprod(basis / (1 + force)) * rep(gain, each = length(gain))
    step <- tryCatch(solve(diag(length(gain)) - slope, residual), error = function(singular) NA)
    if (!all(is.finite(step))) break
    amplitude <- advance(amplitude, step)
    if (max(abs(step)) <= tolerance * size) {
      return(list(amplitude = amplitude, converged = TRUE))
    }
  }
  list(amplitude = amplitude, converged = FALSE)
}
