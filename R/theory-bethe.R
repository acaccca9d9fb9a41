#' Modes localized on hubs in a Bethe lattice
#'
#' The closed forms of Goltsev et al. (Eqs. 10 to 14) for the eigenvectors that decay away from one
#' hub, or from two joined hubs, in an infinite tree. [net_bethe()] builds the finite trees.
#'
#' Write \eqn{B} for `degree - 1`. A mode falls by a factor \eqn{a} with each step from the hubs,
#' and has the eigenvalue \eqn{a + B / a}. It exists, with finite length, if \eqn{a^2 > B}. It is
#' `localized`, in that it lies above the uniform mode and so sets the threshold, if its eigenvalue
#' exceeds `degree`. For one hub \eqn{a^2} is `hub * weight^2 - B`, and the criterion is
#' `hub > (B^2 + B) / weight^2`.
#'
#' @param degree A number of at least 2: the degree of ordinary nodes. For a random network use
#'   `k2_mean / k_mean`, which need not be whole.
#' @param hub One or two numbers of at least 1: the degrees of the hubs.
#' @param weight A positive number: the weight of each edge of a single hub, or of the edge between
#'   two. All other edges have weight 1.
#' @param ... Must be empty.
#' @return A tibble with a row for each hub's `mode`, and its `degree`, `hub`, `hub_2` and `weight`.
#'   The next five columns are `NA` for a mode that does not exist.
#' * `eigenvalue`, `ipr`: as in [eigen_modes()].
#' * `decay`: the factor \eqn{a}.
#' * `phi_hub`, `phi_hub_2`: the components on the hubs. At \eqn{n} steps from a hub the component
#'   is the hub's over \eqn{a^n}, times `weight` if there is only one hub.
#' * `localized`: whether the mode exists and its eigenvalue exceeds `degree`.
#' * `k_localized`: the degree above which a single hub is localized; `NA` for two hubs.
#' @inherit eigen_modes references
#' @family spectral theory
#' @examples
#' bethe_modes(degree = 6, hub = 100)
#' bethe_modes(degree = 3, hub = c(10, 8), weight = 2)
#' @export
bethe_modes <- function(degree, hub, weight = 1, ...) {
  check_no_dots(...)
  degree <- check_number(degree, min = 2, max = 1e15)
  check_numbers(hub, min = 1, max = 1e15)
  if (length(hub) > 2) {
    refuse("{.arg hub} must hold the degrees of one or two hubs, not {length(hub)}.")
  }
  weight <- check_number(weight, min = 1e-15, max = 1e15)

  hub <- c(hub)
  branching <- degree - 1
  single <- length(hub) == 1
  modes <- (if (single) one_hub_mode else two_hub_modes)(branching, hub, weight)
  eigenvalue <- modes$decay + branching / modes$decay
  setting <- list(degree = degree, hub = hub[1], hub_2 = hub[2], weight = weight)
  tibble::tibble(
    mode = seq_along(hub), !!!lapply(setting, as.double), eigenvalue = eigenvalue, !!!modes,
    localized = !is.na(eigenvalue) & modes$decay > branching,
    k_localized = if (single) branching * degree / weight^2 else NA_real_
  )
}

one_hub_mode <- function(branching, hub, weight) {
  a2 <- hub * weight^2 - branching
  a2[a2 <= branching] <- NA
  on_hub <- (a2 - branching) / (2 * a2)
  list(
    ipr = on_hub^2 * (1 + hub * weight^4 / (a2^2 - branching)), decay = sqrt(a2),
    phi_hub = sqrt(on_hub), phi_hub_2 = NA_real_
  )
}

two_hub_modes <- function(branching, hub, weight) {
  excess <- hub - branching - 1
  total <- sum(excess) + weight^2
  discriminant <- diff(excess)^2 + weight^2 * (2 * sum(excess) + weight^2)
  a2 <- if (discriminant >= 0) (total + c(1, -1) * sqrt(discriminant)) / 2 else c(NA_real_, NA)
  a2[a2 <= branching] <- NA
  # Either hub's equation gives the ratio of the components. The one with the larger difference
  # loses fewer digits.
  gap_1 <- a2 - excess[1]
  gap_2 <- a2 - excess[2]
  link <- weight * sqrt(a2)
  ratio <- as.double(ifelse(abs(gap_1) >= abs(gap_2), gap_1 / link, link / gap_2))
  first <- sqrt((a2 - branching) / (a2 + excess[1] + ratio^2 * (a2 + excess[2])))
  second <- ratio * first
  list(
    ipr = (first^4 * (a2^2 + excess[1]) + second^4 * (a2^2 + excess[2])) / (a2^2 - branching),
    decay = sqrt(a2), phi_hub = first, phi_hub_2 = second
  )
}
