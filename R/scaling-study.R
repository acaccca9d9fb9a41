#' Measure the susceptibility's peaks over sizes and samples
#'
#' Builds networks of each size, and runs [susceptibility_peaks()] on each. The table goes straight
#' into [fit_scaling()].
#'
#' @section Processes and clusters:
#' Each network is one task with its own random stream, so results are the same however the tasks
#' are run. By default they run one after the other, on `threads` threads. Under any other
#' [future::plan()] they go to its workers, largest first, and each worker builds its own network.
#' `vignette("scaling")` has an example for Slurm.
#'
#' Workers on one machine share its memory limit equally; see [metastable-package]. All workers
#' should see the checkpoint folder under the same path. If one does not, a warning says so, and its
#' tasks are saved only when they end.
#'
#' @section Failures and Ctrl-C:
#' A task that fails leaves a row of `NA`, with its message in the column `error`, and a warning
#' says so. The other rows are kept. With a checkpoint, repeating the call runs the failed tasks
#' again.
#'
#' If a task cannot be launched, or its worker dies, it is tried once more after the other tasks,
#' with the same random stream. A dead worker gets no further task. The workers of `"multisession"`
#' and `"multicore"` are replaced, at the latest when none is left. If a cluster of your own loses
#' all its nodes, the remaining tasks fail.
#'
#' Ctrl-C or an error cancels the running tasks, if your version of future has `cancel()`. A
#' `"cluster"` plan also needs `interrupts = TRUE`, and nodes from [parallelly::makeClusterPSOCK()].
#' If tasks cannot be cancelled, a message says how many may still be running. They go on saving to
#' the checkpoint, and it is safe to repeat the call meanwhile.
#'
#' @inheritParams susceptibility_peaks
#' @inheritSection simulate_qs Checkpoints
#' @param network A function of one size that returns a network, such as
#'   `\(n) net_power_law(n, 2.3)`.
#' @param sizes Distinct positive numbers, to be passed to `network`.
#' @param samples A whole number, or one for each size: how many networks to build.
#' @param model One model, or several as a vector of names or a list. All run on the same networks.
#'   Give rates by node as functions of the network, which may draw them at random.
#' @param method One or several of the methods of [susceptibility_peaks()]. If there are several
#'   models, those without a quasistationary state always take `"outbreaks"`.
#' @param peak `"all"`, or the peak to follow across sizes: `"first"`, `"last"` or `"highest"`.
#'   Only that one is then measured, and it is peak 1 at every size.
#' @param range `NULL`, two lambdas, or a function of the size that returns them.
#' @param threads A whole number: the threads of each task. By default
#'   `getOption("metastable.threads", 2)`, but 1 on the workers of a plan, which share the cores.
#' @param ... Further named arguments of [susceptibility_peaks()], such as `precision`.
#' @return A tibble with a row for each `size`, `sample`, model, method and peak. It has the columns
#'   of [susceptibility_peaks()], the model's `mu` and `waning`, and `error`, which is `NA` unless
#'   the task failed or found no peak.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' peaks <- scaling_study(net_star, sizes = c(20, 40, 80), samples = 1, precision = 0.05)
#' peaks[c("size", "lambda", "lambda_se", "chi")]
#' autoplot(peaks)
#' @export
scaling_study <- function(network, sizes, samples = 4, model = "sis", method = "sqs", peak = "all",
                          range = NULL, threads = NULL, checkpoint = NULL, ...) {
  check_given(network)
  if (!is.function(network)) {
    refuse(c(
      "{.arg network} must be a function of the size, not {describe_value(network)}.",
      i = "For example {.code function(n) net_regular(n, 6)}."
    ))
  }
  tasks <- study_tasks(sizes, samples)
  cases <- study_cases(model, method)
  for (i in seq_along(tasks)) {
    between <- if (is.function(range)) range(tasks[[i]]$size) else range
    tasks[[i]]$search <- check_search(between, peak = peak, ...)
  }
  if (!is.null(threads)) threads <- check_threads(threads)
  search <- tasks[[1]]$search
  check_run_arguments(search, cases)
  if (is.function(range)) search$range <- "a function"
  shapes <- lapply(cases, `[[`, "shape")
  described <- list(
    model = sapply(shapes, model_identity), mu = sapply(shapes, `[[`, "mu"),
    waning = sapply(shapes, `[[`, "waning")
  )
  described$method <- sapply(cases, `[[`, "method")
  store <- open_checkpoint(checkpoint, "scaling_study", c(described, search), draw_seed())

  rows <- run_study(tasks, network, cases, store, threads, environment())
  warn_of_study(rows)
  if (peak != "last") warn_of_earlier_onset(rows)
  rows
}

warn_of_study <- function(rows) {
  failed <- rows[!is.na(rows$error), ]
  if (nrow(failed) > 0) {
    # A scheduler's reason can hold a whole log.
    reasons <- cli::ansi_strtrim(failed$error, 300)
    failures <- paste0("Size ", failed$size, ", sample ", failed$sample, ": ", reasons)
    caution(c(
      "{nrow(failed)} row{?s} of the study {?is/are} empty; column {.field error} says why.",
      as_bullets(utils::head(failures, 5))
    ), "task")
  }
  peaks <- rows[is.na(rows$error), ]
  if (!all(peaks$converged)) {
    caution(c(
      "{sum(!peaks$converged)} peak{?s} did not converge; column {.field verdict} says why.",
      peak_advice(peaks)
    ), "unconverged")
  }
}

study_tasks <- function(sizes, samples, call = caller_env()) {
  check_numbers(sizes, above = 0, call = call)
  check_numbers(samples, min = 1, max = 1e5, whole = TRUE, call = call)
  if (anyDuplicated(sizes)) {
    refuse("{.arg sizes} repeats {sizes[anyDuplicated(sizes)]}: use {.arg samples}.", call = call)
  }
  if (!length(samples) %in% c(1, length(sizes))) {
    refuse("{.arg samples} must be one number, or one for each size.", call = call)
  }
  samples <- rep_len(samples, length(sizes))
  Map(list, size = rep(as.double(sizes), samples), sample = sequence(samples))
}

# Every pair of `model` and `method`. `shape` is the model's table without its rates by node.
study_cases <- function(model, method, call = caller_env()) {
  several <- length(model) > 0 && (is.character(model) || rlang::is_bare_list(model))
  models <- lapply(if (several) unname(model) else list(model), as_model, call = call)
  check_choice(method, search_methods, several = TRUE, call = call)
  # `unique()` takes functions with the same text for equal.
  first <- vapply(models, \(model) Position(\(other) identical(other, model), models), 0L)
  unlist(lapply(models[unique(first)], function(model) {
    shape <- check_model(model, NULL, call)
    # Among several, each model takes the methods that are for its kind.
    own <- unique(method)
    if (length(unique(first)) > 1) {
      own <- if (has_qs_state(shape)) setdiff(own, "outbreaks") else "outbreaks"
    }
    own <- vapply(if (length(own) > 0) own else method, check_search_method, "", shape, call)
    lapply(unique(own), \(method) list(model = model, method = method, shape = shape))
  }), recursive = FALSE)
}

# On a stand-in network, so that a wrong argument stops the study before its first task.
check_run_arguments <- function(search, cases, call = caller_env()) {
  given <- Filter(Negate(is.null), search[setdiff(run_arguments, "initial")])
  cases <- Filter(\(case) case$method != "outbreaks", cases)
  if (length(cases) == 0) check_outbreak_arguments(search, call)
  for (case in cases) {
    rlang::inject(qs_goal(net_star(1), case$shape, case$method, !!!given, call = call))
  }
}
