#' Separate a hub's part of the quasistationary state from the bulk's
#'
#' Below the threshold, a network of \eqn{N} nodes with one hub has the quasistationary distribution
#' \deqn{p_n = A(N) (p_{n,k} + H_n / N), \quad A(N) = 1 / (1 + \sum_n H_n / N),}{
#'   p_n = A(N) (p_nk + H_n / N),  A(N) = 1 / (1 + sum(H) / N),}
#' where \eqn{p_{n,k}}{p_nk} is that of the network without the hub, and the hub's part \eqn{H_n}
#' does not depend on size (Ferreira et al. 2016, Eq. 1). `hub_decomposition()` finds \eqn{H_n} from
#' results at several sizes. Activity is localized on the hub where \eqn{\sum H / N}{sum(H) / N} is
#' far above 1, and in the bulk where it is far below.
#'
#' @section Choosing sizes:
#' Take sizes on both sides of \eqn{\sum H}{sum(H)}, and large enough to pass [hub_loops()]. If all
#' are far above it, any \eqn{H_1} fits equally well. If all are far below it, their distributions
#' do not differ.
#'
#' Eq. 1 is the limit of large sizes. At a `lambda` where the hub and the bulk are about equally
#' long-lived, the hub's part falls more slowly than it says, and the fitted \eqn{H_1} and
#' \eqn{\sum H}{sum(H)} grow with the sizes. Two sizes cannot show that, and three may not. Fit
#' smaller and larger sizes apart and compare, as `vignette("ferreira")` does.
#'
#' @section Method:
#' Given \eqn{H_1}, each size has its own curve
#' \eqn{H_n = (N p_{1,k} + H_1) p_n / p_1 - N p_{n,k}}{H_n = (N p_1k + H_1) p_n / p_1 - N p_nk},
#' which solves the paper's Eq. 3. The best collapse is found by weighted least squares on the
#' distributions themselves, pooled in bins of \eqn{n} that widen geometrically. The reference
#' enters once, as a measurement with errors of its own. A fit to the curves \eqn{H_n} instead would
#' favour the \eqn{H_1} that shrinks their noise.
#'
#' The errors of \eqn{p_n} within one run are strongly correlated, since its share of time on the
#' hub moves them all together. The standard errors and the test of the collapse therefore assume
#' the worst correlation within each run, and independence between runs. To first order the errors
#' are upper bounds. They do not cover the bias of a run that has not converged.
#'
#' There is a warning if the data cannot determine \eqn{H_1}, if the curves do not collapse (a
#' p-value below 0.01), or if a run had not converged.
#'
#' @param x Rows of [simulate_qs()], bound with [rbind()], for at least two sizes of a network with
#'   the same hub. Each `lambda`, model and hub is decomposed by itself, and repeated rows are
#'   averaged. Any data frame will do that has `n_nodes`, `lambda` and `distribution`. Rates by
#'   node count as one model at all sizes if they are given as a function of the network.
#' @param reference Such rows for the network without the hub, at each `lambda` of `x`. Of several
#'   sizes, the largest is used.
#' @param ... Must be empty.
#' @return A tibble with a row for each case and size. It starts with `n_nodes`, `lambda` and those
#'   of `model`, `method`, `mu`, `waning` and `k_max` (the hub's degree) that `x` has. Its estimates
#'   have standard errors in `<name>_se`, and are `NA` where no collapse is best:
#'   * `h1`, `h_sum`: \eqn{H_1} and \eqn{\sum H}{sum(H)}, the same for all sizes.
#'   * `bulk_share`: \eqn{A(N)}.
#'   * `n_bulk`, `n_hub`: the bulk's and the hub's parts of `n_mean`, the mean number infected. The
#'     first is \eqn{A(N)} times the mean of the reference.
#'   * `n_localized`: the mean number infected in the hub's part, `n_hub / (1 - bulk_share)`.
#'
#'   Then come:
#'   * `misfit`: the mean squared residual of the collapse, in standard errors. It is about 1 or
#'     less where the curves collapse, and `p_value` tests that.
#'   * `determined`: whether `h1` is at least two standard errors above zero.
#'   * `converged`: whether all runs of the case had converged, the reference too.
#'   * `distribution`: a tibble of `n`, `p`, the reference's `p_bulk`, and this size's curve `h`,
#'     each with its error. That of `h` includes that of `h1`. [qs_distribution()] unpacks it.
#'   * `parameters`: those of the model, if `x` has them.
#' @family hub localization
#' @inherit exact_qs references
#' @examples
#' # Runs this short show the collapse, but may warn that they leave H_1 uncertain.
#' set.seed(1)
#' simulate <- function(n, hub = NULL) {
#'   simulate_qs(net_regular(n, 6, hub), 0.1, t_relax = 5000, t_average = 15000)
#' }
#' with_hub <- rbind(simulate(300, hub = 30), simulate(3000, hub = 30))
#' parts <- hub_decomposition(with_hub, reference = simulate(3000))
#' parts[c("n_nodes", "h1", "h1_se", "bulk_share", "n_bulk", "n_hub")]
#' autoplot(parts)
#' @export
hub_decomposition <- function(x, reference, ...) {
  check_no_dots(...)
  check_distributions(x)
  check_distributions(reference)
  call <- environment()
  cases <- lapply(split_cases(with_parameters(x), hub_case_columns), function(rows) {
    decompose_case(rows, matching_reference(reference, rows, call), call)
  })
  result <- new_result(parameters_last(do.call(rbind, cases)), "decomposition")

  caution_at(result, !result$converged, "unconverged", c(
    "Some runs had not converged at lambda = {lambda}.",
    i = "The standard errors do not cover their bias."
  ))
  caution_at(result, !result$determined, "undetermined", c(
    "The data cannot determine H_1 at lambda = {lambda}.",
    i = "Take sizes on both sides of {.code sum(H)}, or run for longer."
  ))
  caution_at(result, result$determined & result$p_value < 0.01, "misfit", c(
    "The curves H_n do not collapse at lambda = {lambda}.",
    i = "Loops may still matter at the smallest size: see {.fn hub_loops}."
  ))
  result
}

hub_case_columns <- c("lambda", "model", "method", "mu", "waning", "k_max", "parameters")

# A result without the column `parameters` is of a model that has none.
with_parameters <- function(x, add = FALSE) {
  if (add || "parameters" %in% names(x)) {
    x$parameters <- as.character(x[["parameters"]] %||% rep("", nrow(x)))
  }
  with_known_parameters(x)
}

parameters_last <- function(x) x[order(names(x) == "parameters")]

# One warning for all the `rows` of `x`. The message may name their `lambda`.
caution_at <- function(x, rows, kind, message) {
  lambda <- unique(signif(x$lambda[which(rows)], 5))
  if (length(lambda) > 0) caution(message, kind)
}

check_distributions <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_columns(x, c("n_nodes", "lambda", "distribution"), arg, call)
  check_numbers(x$n_nodes, min = 1, arg = paste0(arg, "$n_nodes"), call = call)
  check_numbers(x$lambda, min = 0, arg = paste0(arg, "$lambda"), call = call)
  for (row in seq_len(nrow(x))) {
    name <- paste0(arg, "$distribution[[", row, "]]")
    table <- x$distribution[[row]]
    method <- x[["method"]][row]
    if (isTRUE(method %in% names(restart_rules)) && !keeps_history(as.character(method))) {
      refuse(
        "Row {row} of {.arg {arg}} has method {.val {method}}: use {.val sqs} or {.val rat}.",
        "unsupported",
        call = call
      )
    }
    check_columns(table, c("n", "p", "p_se"), name, call)
    check_numbers(table$n, min = 1, whole = TRUE, arg = paste0(name, "$n"), call = call)
    check_numbers(table$p, arg = paste0(name, "$p"), call = call)
    check_numbers(table$p_se, min = 0, arg = paste0(name, "$p_se"), call = call)
    if (!any(table$n == 1 & table$p > 0)) {
      refuse(c(
        "Row {row} of {.arg {arg}} never had just one node infected.",
        i = "The decomposition holds below the threshold: lower {.arg lambda}."
      ), call = call)
    }
    if (anyDuplicated(table$n) > 0 || abs(sum(table$p) - 1) > 1e-3 + 3 * sum(table$p_se)) {
      refuse("{.arg {name}} must list each {.field n} once, with a sum of 1.", call = call)
    }
  }
}

matching_reference <- function(reference, rows, call) {
  described <- \(x) with_parameters(x, add = "model" %in% names(x))
  reference <- described(reference)
  rows <- described(rows)
  shared <- intersect(setdiff(hub_case_columns, "k_max"), intersect(names(rows), names(reference)))
  found <- reference[row_keys(reference, shared) == row_keys(rows[1, ], shared), ]
  if (nrow(found) == 0) {
    refuse(
      "{.arg reference} has no row at lambda = {rows$lambda[1]} with the model and method of
       {.arg x}.",
      call = call
    )
  }
  if (isTRUE(any(found[["k_max"]] >= rows[["k_max"]][1]))) {
    refuse(c(
      "{.arg reference} has a node of degree {max(found$k_max)}, and the hub of {.arg x} has
       {rows$k_max[1]}.",
      i = "{.arg x} is for the networks with the hub, and {.arg reference} for one without."
    ), call = call)
  }
  found[found$n_nodes == max(found$n_nodes), ]
}

decompose_case <- function(rows, reference, call) {
  sizes <- sort(unique(as.double(rows$n_nodes)))
  if (length(sizes) < 2) {
    refuse(c(
      "{.arg x} has only one size at lambda = {rows$lambda[1]}.",
      i = "The decomposition needs two or more, with the same model and the same hub."
    ), call = call)
  }
  runs <- align_distributions(c(
    lapply(sizes, function(size) rows$distribution[rows$n_nodes == size]),
    list(reference$distribution)
  ))
  fit <- fit_hub_collapse(runs, sizes)
  tibble::tibble(
    n_nodes = sizes, rows[1, intersect(hub_case_columns, names(rows))],
    do.call(rbind, lapply(seq_along(sizes), hub_estimates, runs, sizes, fit)),
    misfit = fit$misfit, p_value = fit$p_value,
    determined = isTRUE(fit$h_sum$value > 0 && fit$h1$value > 2 * worst_error(fit$h1$slope, runs)),
    converged = all(rows[["converged"]], reference[["converged"]]),
    distribution = lapply(seq_along(sizes), hub_curve, runs, sizes, fit)
  )
}

# The estimates at size j. Each has a `slope`: its derivative by every probability of every run.
hub_estimates <- function(j, runs, sizes, fit) {
  mean_of <- function(run) {
    list(value = sum(runs$n * runs$p[, run]), slope = runs$n * (col(runs$p) == run))
  }
  total <- mean_of(j)
  uniform <- mean_of(length(sizes) + 1)
  a <- sizes[j] / (sizes[j] + fit$h_sum$value)
  share <- list(value = a, slope = -a^2 / sizes[j] * fit$h_sum$slope)
  bulk <- list(value = a * uniform$value, slope = a * uniform$slope + uniform$value * share$slope)
  hub <- Map(`-`, total, bulk)
  localized <- list(
    value = hub$value / (1 - a), slope = (hub$slope + hub$value / (1 - a) * share$slope) / (1 - a)
  )
  estimates <- list(
    h1 = fit$h1, h_sum = fit$h_sum, bulk_share = share, n_mean = total, n_bulk = bulk, n_hub = hub,
    n_localized = localized
  )
  columns <- estimate_columns(names(estimates))
  columns[] <- unlist(lapply(estimates, \(x) c(x$value, worst_error(x$slope, runs))))
  tibble::as_tibble(columns)
}

# The solution of Ferreira's Eq. 3 at size j.
hub_curve <- function(j, runs, sizes, fit) {
  size <- sizes[j]
  bulk <- length(sizes) + 1
  ratio <- runs$p[, j] / runs$p[1, j]
  first <- size * runs$p[1, bulk] + fit$h1$value
  # What each run adds to the error: through H_1, and then through its own p_n and p_1.
  errors <- outer(abs(ratio), run_errors(fit$h1$slope, runs))
  direct <- function(run) (runs$n > 1) * (runs$se[, run] + abs(ratio) * runs$se[1, run])
  errors[, j] <- errors[, j] + abs(first) / runs$p[1, j] * direct(j)
  errors[, bulk] <- errors[, bulk] + size * direct(bulk)
  tibble::tibble(
    n = runs$n, p = runs$p[, j], p_se = runs$se[, j], p_bulk = runs$p[, bulk],
    p_bulk_se = runs$se[, bulk], h = first * ratio - size * runs$p[, bulk],
    h_se = sqrt(rowSums(errors^2))
  )
}
