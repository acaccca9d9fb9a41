#' Simulate the time course of an epidemic
#'
#' Averages independent outbreaks at the given times, with no restart of those that die out.
#'
#' @inheritParams simulate_spread
#' @param times Non-negative numbers: the times at which to count, in any order.
#' @param ... Must be empty.
#' @return A tibble with a row for each `lambda` and `time`. Its estimates are means over all
#'   `runs`, the ended ones too, each with a standard error in `<name>_se`: `n_mean` and `rho`, the
#'   number and share of nodes infected; `n_S`, `n_I` and so on, the number in each state;
#'   `n_immune`, those that are neither infected nor susceptible; and `survival`, the share of runs
#'   in which someone is infected. `n_mean / survival` is the mean over surviving runs. `n_nodes`,
#'   `model`, `source`, `mu`, `waning` and `parameters` say what was run.
#' @family simulators
#' @seealso [exact_trajectory()] and [mean_field_trajectory()], whose rows bind to these.
#' @examples
#' set.seed(1)
#' course <- simulate_trajectory(net_star(50), lambda = c(0.1, 0.3), times = 0:20)
#' autoplot(course)
#' @export
simulate_trajectory <- function(net, lambda, times, model = "sis", initial = "hub", runs = 1000,
                                threads = getOption("metastable.threads", 2), random_time = FALSE,
                                ...) {
  check_no_dots(...)
  net <- check_net(net, all_kinds)
  check_numbers(lambda, min = 0)
  check_numbers(times, min = 0)
  model <- check_model(model, net)
  start <- check_start(initial, net, model)
  start$any_time <- check_random_time(random_time, net)
  runs <- check_runs(runs)
  threads <- check_threads(threads)

  counts <- 8 + length(model$states)
  engine <- local_engine(net, model, length(times) * counts * (1100 + 50 * length(lambda)))
  rising <- sort(unique(as.double(times)))
  sums <- run_outbreaks(lambda, runs, function(rate, seed, tick) {
    core_trajectory(engine, rate, start, runs, rising, seed, threads, tick)
  })

  # The columns are those of the core's `CountSums`.
  mean_of <- function(name) {
    do.call(rbind, lapply(sums, \(sum) sum[[name]][match(times, rising), , drop = FALSE])) / runs
  }
  n <- mean_of("sums")
  se <- matrix(mean_error(n, mean_of("squares"), runs), nrow(n))
  n[, 4] <- net$n_nodes - n[, 4]
  trajectory_result(
    net, rep(lambda, each = length(times)), rep(times, length(lambda)), model, "simulation",
    c(
      list(
        rho = n[, 2] / net$n_nodes, rho_se = se[, 2] / net$n_nodes, n_mean = n[, 2],
        n_mean_se = se[, 2], n_immune = n[, 3], n_immune_se = se[, 3], survival = n[, 1],
        survival_se = se[, 1], runs = as.double(runs)
      ),
      count_columns(model, n[, -(1:3), drop = FALSE], se[, -(1:3), drop = FALSE])
    )
  )
}
