#' Simulate the mean time to extinction
#'
#' Above its threshold an epidemic can outlast any simulation. `simulate_lifespan()` measures its
#' mean time to extinction from the quasistationary state, however long that is.
#'
#' It begins with a run of [simulate_qs()]. The column `route` says how it went on:
#'
#' * `"plain"`: the epidemic died out at least five times, and the run was extended until the
#'   lifespan was precise.
#' * `"splitting"`: whenever the activity dips, the run is copied. Copies that sink further are
#'   copied again, and those that recover are dropped. Each copy carries a weight that makes up for
#'   this, so the weight that dies out in a unit of time is an unbiased estimate of `1 / lifespan`.
#'   The cost grows about as the square of `log_lifespan`.
#'
#' The verdict is `"competing states"`, and the error `NA`, in two cases: if the quasistationary run
#' has that verdict, or if the way to extinction leads through another long-lived state.
#' `vignette("algorithms")` has more on splitting.
#'
#' @inheritParams simulate_qs
#' @inheritSection simulate_qs Checkpoints
#' @param precision A number in (0, 1]: the standard error sought on `log_lifespan`, which is the
#'   relative error of `lifespan`. Splitting takes a value above 0.18 as 0.18, since the error of
#'   a shorter run cannot be trusted.
#' @param max_events The most events at each `lambda`. By default `3e9 + 1000 * n_nodes`.
#' @param ... Must be empty.
#' @return A tibble with a row for each `lambda`. `log_lifespan` is the natural logarithm of the
#'   mean time to extinction, and `lifespan` that time, which is `Inf` past 1e308; each has its
#'   standard error in `<name>_se`. The other columns say what was run: `n_nodes`, `lambda`,
#'   `model`, `route`, `events`, `converged`, `verdict` (as in [simulate_qs()]), `source`, `mu`,
#'   `waning`, `parameters` (see [models]) and `linear_size` (see [net_lattice()]).
#' @family simulators
#' @seealso [exact_qs()] for small networks, stars and complete graphs.
#' @examples
#' set.seed(1)
#' lifespans <- simulate_lifespan(net_star(100), lambda = c(0.2, 0.4, 0.6, 0.8), precision = 0.15)
#' lifespans[c("lambda", "log_lifespan", "log_lifespan_se", "route")]
#' autoplot(lifespans, reference = exact_qs(net_star(100), seq(0.15, 0.85, by = 0.05)))
#' @export
simulate_lifespan <- function(net, lambda, model = "sis", precision = 0.1,
                              threads = getOption("metastable.threads", 2), checkpoint = NULL,
                              max_events = NULL, ...) {
  check_no_dots(...)
  net <- check_net(net, all_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  precision <- check_number(precision, above = 0, max = 1)
  threads <- check_threads(threads)
  max_events <- check_number(max_events, min = 1e4, null = TRUE, infinite = TRUE)
  goal <- lifespan_goal(net, model, precision, max_events)
  store <- open_checkpoint(
    checkpoint, "simulate_lifespan",
    describe_settings(net, model, list(precision = precision, max_events = max_events)), draw_seed()
  )

  lambda <- as.double(lambda)
  job <- new_job(net, model, goal, store, threads,
    policy = next_lifespan_plan, result = lifespan_result
  )
  tick <- local_progress("Measuring lifespans", length(lambda))
  result <- lifespan_rows(job, lambda, drive_tasks(job, new_tasks(job, lambda, goal), tick))

  warn_of_lifespans(result)
  result
}

lifespan_goal <- function(net, model, precision, max_events, call = caller_env()) {
  max_events <- min(max_events %||% (3e9 + 1000 * stored_nodes(net)), .Machine$double.xmax)
  goal <- qs_goal(net, model,
    precision = splitting_rules$qs_precision, max_events = splitting_rules$qs_budget * max_events,
    call = call
  )
  c(goal, list(lifespan_precision = precision, max_events = max_events))
}

lifespan_result <- function(run, job) {
  review <- run$plan$review
  flux <- flux_measure(run$goal)
  estimate <- run$plan$estimate %||% list(
    log_lifespan = log(lifespan_from(review$value[[flux]], run$goal)),
    se = review$error[[flux]] / review$value[[flux]]
  )
  verdict <- run$plan$verdict
  list(
    log_lifespan = c(estimate$log_lifespan, if (verdict == "competing states") NA else estimate$se),
    route = if (is.null(review)) "splitting" else "plain", events = sum(run$record$events),
    verdict = verdict
  )
}

lifespan_rows <- function(job, lambda, results) {
  log_lifespan <- result_field(results, "log_lifespan")
  se <- result_field(results, "log_lifespan", 2)
  verdict <- result_verdicts(results)
  rows <- tibble::tibble(
    n_nodes = job$net$n_nodes, lambda = lambda, model = job$model$name,
    log_lifespan = log_lifespan, log_lifespan_se = se, lifespan = exp(log_lifespan),
    lifespan_se = exp(log_lifespan) * se, route = vapply(results, `[[`, "", "route"),
    events = result_field(results, "events"), converged = verdict == "converged", verdict = verdict,
    source = "simulation", mu = job$model$mu, waning = job$model$waning,
    parameters = job$model$parameters
  )
  new_result(with_linear_size(rows, job$net), "lifespan")
}

warn_of_lifespans <- function(rows) {
  competing <- rows$verdict == "competing states"
  if (!all(rows$converged)) {
    caution(c(
      "The lifespan did not converge at lambda = {signif(rows$lambda[!rows$converged], 5)}.",
      if (any(competing)) {
        c(
          x = "States compete at lambda = {signif(rows$lambda[competing], 5)}, so the error is NA.",
          i = "{.code qs_states(simulate_qs(net, lambda))} lists the parts that can stay active.",
          i = "Measure the lifespan of each as a network of its own."
        )
      },
      if (!all(rows$converged | competing)) {
        c(i = "The events ran out: raise {.arg max_events}, or allow a larger {.arg precision}.")
      }
    ), "unconverged")
  }
}
