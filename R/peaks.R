#' Find the peaks of the susceptibility
#'
#' On a finite network the epidemic threshold is taken to be where the susceptibility `chi` peaks.
#' A hub, a clique or a layer that becomes active on its own adds a peak of its own.
#'
#' A coarse scan runs from where outbreaks have a node or two to where the network saturates, and
#' closes in wherever the prevalence jumps. A maximum counts as a peak if `chi` falls on both sides
#' by more than three standard errors and 3%; doubtful ones get longer runs first. Fresh runs
#' then cover the top quarter of each peak, pass after pass, until a cubic in `log(lambda)` fixes it
#' to the precision asked for. Errors come from the jackknife over those independent runs, so those
#' of `rho` and `lifespan` include the uncertainty of the peak's place, which is most of them.
#'
#' If only the threshold matters, `peak = "highest"` with `chi_precision = 0.2` is several times as
#' quick: the scan is rougher and ends sooner, and the runs reach further down the flanks, which
#' fix the place best.
#'
#' A part that becomes active after the highest peak gives only a low, narrow one, since `chi` is
#' divided by the whole prevalence. So the scan's steps of 25% are halved in that tail, and halved
#' again on a multiplex, or if `chi` has a bump or the prevalence a kink there. Such peaks are slow
#' to measure and can still be missed: a narrower `range` looks closer. With `peak = "first"` the
#' scan stops once it has passed a peak, which is much quicker.
#'
#' On an implicit network of more than a million nodes the default range ends 3% below the pair
#' approximation of the threshold, so it holds the hub's peak only.
#'
#' @inheritParams simulate_qs
#' @inheritSection simulate_qs Checkpoints
#' @param range Two positive numbers, the lambdas between which to search, or `NULL` to find them.
#' @param precision,chi_precision Numbers in (0, 1]: the relative standard errors sought on each
#'   peak's `lambda` and on its height `chi`.
#' @param peak Which peaks to measure: `"all"`, or only the `"first"`, `"last"` or `"highest"`.
#' @param max_events The budget of events for measuring each peak; each point of the scan gets a
#'   tenth of it. By default `2e9 + 1e4 * n_nodes`.
#' @param ... Further named arguments of [simulate_qs()], for every run: `replicas`, `t_relax`,
#'   `t_average`, `self_activation`, `history_size`, `save_interval` or `initial`.
#' @return A tibble with a row for each `peak`, numbered from the left; it has no rows, with a
#'   warning, if there is none. `lambda`, `chi`, `rho`, `n_mean` and `lifespan` are the values at
#'   the peak, each with a standard error in `<name>_se`; `lifespan` is `NA` where absorptions were
#'   too rare. `n_nodes`, `model` and `method` say what was run, `events` what the peak cost, and
#'   `converged` whether it reached its precision. The list-column `curve` holds the runs of the
#'   scan and of that peak, as rows of [simulate_qs()] without its list-columns, with `fitted`, the
#'   cubic's value at the runs that it rests on.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' peaks <- susceptibility_peaks(net_star(50), precision = 0.03, chi_precision = 0.03)
#' peaks[c("lambda", "lambda_se", "chi", "chi_se")]
#' autoplot(peaks)
#' @export
susceptibility_peaks <- function(net, range = NULL, model = "sis", method = "sqs", precision = 0.01,
                                 chi_precision = 0.02, peak = "all",
                                 threads = getOption("metastable.threads", 2), checkpoint = NULL,
                                 max_events = NULL, ...) {
  net <- check_net(net, all_kinds)
  model <- check_model(model)
  check_qs_method(method, model)
  check_threads(threads)
  search <- check_search(range, precision, chi_precision, peak, max_events, ...)
  store <- open_checkpoint(
    checkpoint, "susceptibility_peaks", describe_settings(net, model, c(method = method, search)),
    draw_seed()
  )

  peaks <- find_peaks(net, model, method, search, store, threads, environment())

  if (nrow(peaks) == 0) {
    caution(
      c("The susceptibility has no significant peak.", i = "Try another {.arg range}."), "no_peak"
    )
  } else if (!all(peaks$converged)) {
    caution(c(
      "The peak near lambda = {signif(peaks$lambda[!peaks$converged], 3)} did not converge.",
      i = "Raise {.arg max_events}, or ask for less {.arg precision} or {.arg chi_precision}."
    ), "unconverged")
  }
  peaks
}

# Returns the arguments of a search as one list, with those of each run among them.
check_search <- function(range, precision = 0.01, chi_precision = 0.02, peak = "all",
                         max_events = NULL, ..., replicas = NULL, t_relax = NULL, t_average = NULL,
                         self_activation = NULL, history_size = NULL, save_interval = NULL,
                         initial = NULL, call = caller_env()) {
  check_no_dots(..., call = call)
  if (!is.null(range)) {
    check_numbers(range, above = 0, call = call)
    if (length(range) != 2 || range[1] >= range[2]) {
      refuse("{.arg range} must be two lambdas, the smaller first.", call = call)
    }
  }
  check_number(precision, above = 0, max = 1, call = call)
  check_number(chi_precision, above = 0, max = 1, call = call)
  check_choice(peak, c("all", "first", "last", "highest"), call = call)
  check_number(max_events, min = 1e4, null = TRUE, infinite = TRUE, call = call)
  mget(setdiff(names(formals(check_search)), c("...", "call")))
}

run_arguments <- c(
  "replicas", "t_relax", "t_average", "self_activation", "history_size", "save_interval", "initial"
)

find_peaks <- function(net, model, method, search, store, threads, call) {
  search$max_events <- search$max_events %||%
    (2e9 + 1e4 * if (net$kind == "implicit") 0 else net$n_nodes)
  given <- Filter(Negate(is.null), search[run_arguments])
  search$rules <- search_rules(store$format)
  traps <- find_traps(net, search$rules$sift_traps)
  # What the user has set overrides what the search would choose.
  settings_for <- function(...) {
    arguments <- utils::modifyList(list(...), given)
    rlang::inject(qs_settings(net, model, method, !!!arguments, traps = traps, call = call))
  }
  sides <- length(settings_for()$sides)

  engine <- local_engine(net, model, call = call)
  job <- list(
    net = net, model = model, engine = engine, store = store, threads = threads, call = call
  )
  tick <- local_progress("Searching for peaks")
  finished <- 0
  simulate <- function(lambda, settings, label) {
    rows <- run_sweep(job, lambda, settings, label, \(done) tick(finished + done))
    finished <<- finished + length(lambda)
    rows[!vapply(rows, is.list, NA)]
  }
  # The scan needs the shape only, but takes what precision is cheap. The highest peak needs least.
  rough <- search$rules$rough_scan && search$peak == "highest"
  scan <- function(lambda, chi_precision = if (rough) 0.3 else 0.15) {
    settings <- settings_for(
      precision = 0.1, chi_precision = chi_precision, replicas = if (rough && sides == 1) 2 else 4,
      max_events = search$max_events / 10
    )
    settings[c("chi_wish", "wish_events")] <- list(0.02, 1e6)
    simulate(lambda, settings, list("scan", chi_precision))
  }
  measure <- function(lambda, label, ...) {
    simulate(lambda, settings_for(replicas = sides, ...), label)
  }

  curve <- scan_curve(scan, net, model, search$range, search$peak, rough)
  fits <- list()
  for (top in choose_peaks(curve, search$peak)) {
    bracket <- bracket_peak(curve, top, scan, search)
    curve <- bracket$curve
    fits <- c(fits, list(measure_peak(bracket, search, measure)))
  }
  peaks_result(net, model, method, Filter(Negate(is.null), fits), curve)
}

peak_estimates <- c("lambda", "chi", "rho", "n_mean", "lifespan")

# With no fits, this is the empty table.
peaks_result <- function(net, model, method, fits = list(), curve = NULL) {
  field <- function(get, type = 0) vapply(fits, get, type)
  each <- function(value) rep(value, length(fits))
  columns <- list(
    n_nodes = each(net$n_nodes), model = each(model$name), method = each(method),
    peak = seq_along(fits)
  )
  for (name in peak_estimates) {
    columns[[name]] <- field(\(fit) fit$estimate[[name]])
    columns[[paste0(name, "_se")]] <- field(\(fit) fit$se[[name]])
  }
  columns$events <- field(\(fit) fit$events)
  columns$converged <- field(\(fit) fit$converged, NA)
  columns$curve <- lapply(fits, function(fit) {
    curve$fitted <- NA_real_
    by_lambda(curve, fit$runs)
  })
  new_result(columns, "peaks")
}

by_lambda <- function(...) {
  runs <- rbind(...)
  runs[order(runs$lambda), ]
}
