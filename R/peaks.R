#' Find the peaks of the susceptibility
#'
#' On a finite network the epidemic threshold is taken to be where the susceptibility `chi` peaks.
#' A hub, a clique or a layer that becomes active on its own adds a peak of its own. For SIR, and
#' any other model without a quasistationary state, `chi` is that of the outbreaks' final size.
#'
#' A coarse scan runs from where outbreaks have a node or two to where the network saturates, and
#' closes in wherever the prevalence jumps or a part switches on. A maximum counts as a peak if
#' `chi` falls on both sides by more than three standard errors and 3%; doubtful ones get longer
#' runs first. Fresh runs then cover the top quarter of each peak, pass after pass, until a cubic in
#' `log(lambda)` fixes it to the precision asked for. Errors come from the jackknife over those
#' independent runs, so those of `rho` and `lifespan` include the uncertainty of the peak's place,
#' which is most of them.
#'
#' For SIS and the contact process, once hundreds of nodes are infected and a peak is well passed,
#' short runs measure the prevalence alone. `chi` is there about its slope in logarithms, so the
#' scan goes further only if that slope rises or has a kink. Otherwise `curve` ends there; give a
#' `range` to measure `chi` throughout.
#'
#' If only the threshold matters, `peak = "highest"` with `chi_precision = 0.2` is quicker: the scan
#' is rougher, and the runs reach further down the flanks, which fix the place best.
#'
#' A part that becomes active after the highest peak gives only a low, narrow one, since `chi` is
#' divided by the whole prevalence. So the scan's steps of 25% are halved in that tail, and halved
#' again on a multiplex, or if `chi` has a bump or the prevalence a kink there. Where `chi` is below
#' 2, only the steps at a kink are halved. Such peaks are slow to measure and can still be missed: a
#' narrower `range` looks closer. With `peak = "first"` the scan stops once it has passed a peak,
#' which is much quicker.
#'
#' Where a part of the network switches on and off too seldom for the scan's runs, its peak has the
#' verdict `"competing states"`, and its errors reach to the runs on either side. With
#' `peak = "highest"`, a peak converges only if no other peak, and no such run, could be higher.
#'
#' On an implicit network of more than a million nodes the default range ends 3% below the pair
#' approximation of the threshold, so it holds the hub's peak only.
#'
#' @section Temporal networks:
#' On a [net_temporal()] the mean number infected rises and falls with the period, which would swamp
#' the peak. So `chi` is here the variance at a given phase, averaged over the period, over the
#' mean. It is less than that of [simulate_qs()]. Outbreaks begin at random times. A warning says if
#' the contacts pause for so long that an epidemic seldom outlives the pause; a peak is then no
#' threshold for lasting, and may be flat and slow to measure.
#'
#' @section Models without a quasistationary state:
#' Each outbreak starts from one random node (one for each strain). `initial` may name that node,
#' and make others immune. An outbreak's size `s` is its number of infections, counted up to the
#' number of nodes. The measures keep their definitions, with `n` the size of the outbreak that a
#' randomly chosen case belongs to:
#'
#' | Column | In means over outbreaks | |
#' |---|---|---|
#' | `n_mean` | `<s^2> / <s>` | Above the threshold, about the size of a major outbreak. |
#' | `chi` | `<s^3> / <s^2> - <s^2> / <s>` | It peaks sharply at the threshold. |
#' | `variability` | the standard deviation of `s` over its mean | In `curve` only. |
#'
#' The variability, which is often used instead, has a broader peak, and on lattices hardly any. As
#' the network grows both peaks tend to the threshold. On random regular graphs that of `chi` is
#' within about 1% of it from a thousand nodes on; on a square lattice it is 15% too low at a side
#' of 64, so use [scaling_study()] there.
#'
#' If a network has parts that few edges join, a later peak marks where outbreaks begin to pass
#' between them. It can hide the first, and then a warning says so.
#'
#' In SIR and SEIR, with any stages and rates by node, one outbreak gives the size at every
#' `lambda`. Tables in which the order of events matters, as with reinfection, vaccination or
#' several strains, need outbreaks of their own at each. A model in which a node can stay infectious
#' for ever is refused. `lifespan`, `extent` and `n_involved` are `NA`. A `chi_precision` above 0.02
#' counts as 0.02, since fewer outbreaks give errors that cannot be trusted.
#'
#' @inheritParams simulate_qs
#' @inheritSection simulate_qs Checkpoints
#' @param model `"sis"`, `"cp"`, `"sir"`, one of the [models], or your own from
#'   [model_compartments()].
#' @param method A string: one of the methods of [simulate_qs()], or `"outbreaks"`, which takes the
#'   place of the default for a model without a quasistationary state.
#' @param range Two positive numbers, the lambdas between which to search, or `NULL` to find them.
#' @param precision,chi_precision Numbers in (0, 1]: the relative standard errors sought on each
#'   peak's `lambda` and on its height `chi`.
#' @param peak Which peaks to measure: `"all"`, or only the `"first"`, `"last"` or `"highest"`.
#' @param max_events The budget of events for measuring each peak; each point of the scan gets a
#'   tenth of it. By default `2e9 + 1e4 * n_nodes`, of which a peak takes only a tenth or so if it
#'   would need over four times as much.
#' @param ... Further named arguments of [simulate_qs()], for every run: `replicas`, `t_relax`,
#'   `t_average`, `self_activation`, `history_size`, `save_interval` or `initial`. Outbreaks take
#'   only the last.
#' @return A tibble with a row for each `peak`, numbered from the left; it has no rows, with a
#'   warning, if there is none. `lambda`, `chi`, `rho`, `n_mean` and `lifespan` are the values at
#'   the peak, each with a standard error in `<name>_se`; `lifespan` is `NA` where absorptions were
#'   too rare. `n_nodes`, `linear_size`, `model`, `parameters`, `method` and `source` say what was
#'   run, `events` what the peak cost, and `converged` whether it reached its precision; `verdict`
#'   says why not, as in [simulate_qs()]. The rows bind with those of [epidemic_threshold()].
#'
#'   `n_involved` is about how many nodes take part in the fluctuations at the peak. Its `extent` is
#'   `"local"` if they are under a quarter of `sum(k)^2 / sum(k^2)`, the number if all took part in
#'   proportion to their degree `k`, and else `"network-wide"`. The list-column `curve` holds the
#'   runs of the scan and of that peak, as rows of [simulate_qs()] without its list-columns, with
#'   `fitted`, the cubic's value at the runs that it rests on. Runs of outbreaks have their
#'   number, `runs`, in place of the columns about time.
#' @family finite-size scaling
#' @examples
#' set.seed(1)
#' peaks <- susceptibility_peaks(net_star(50), precision = 0.03, chi_precision = 0.03)
#' peaks[c("lambda", "lambda_se", "chi", "chi_se")]
#' autoplot(peaks)
#'
#' susceptibility_peaks(net_regular(1000, 6), model = "sir")$lambda
#' @export
susceptibility_peaks <- function(net, range = NULL, model = "sis", method = "sqs", precision = 0.01,
                                 chi_precision = 0.02, peak = "all",
                                 threads = getOption("metastable.threads", 2), checkpoint = NULL,
                                 max_events = NULL, ...) {
  net <- check_net(net, all_kinds)
  model <- check_model(model, net)
  method <- check_search_method(method, model)
  threads <- check_threads(threads)
  search <- check_search(range, precision, chi_precision, peak, max_events, ...)
  if (method == "outbreaks") check_outbreak_arguments(search)
  store <- open_checkpoint(
    checkpoint, "susceptibility_peaks", describe_settings(net, model, c(method = method, search)),
    draw_seed()
  )

  warn_of_lull(net, model)
  found <- find_peaks(net, model, method, search, store, threads, environment())
  peaks <- found$peaks
  if (nrow(peaks) == 0) warn_of_no_peak(net, found$curve)
  warn_of_peaks(peaks)
  if (peak != "last") warn_of_earlier_onset(peaks)
  with_source(peaks)
}

# Returns the arguments of a search as one list, with those of each run among them.
check_search <- function(range, precision = 0.01, chi_precision = 0.02, peak = "all",
                         max_events = NULL, ..., replicas = NULL, t_relax = NULL, t_average = NULL,
                         self_activation = NULL, history_size = NULL, save_interval = NULL,
                         initial = NULL, call = caller_env()) {
  check_no_dots(..., .call = call)
  if (!is.null(range)) {
    check_numbers(range, above = 0, call = call)
    if (length(range) != 2 || range[1] >= range[2]) {
      refuse("{.arg range} must be two lambdas, the smaller first.", call = call)
    }
  }
  precision <- check_number(precision, above = 0, max = 1, call = call)
  chi_precision <- check_number(chi_precision, above = 0, max = 1, call = call)
  check_choice(peak, c("all", "first", "last", "highest"), call = call)
  max_events <- check_number(max_events, min = 1e4, null = TRUE, infinite = TRUE, call = call)
  mget(setdiff(names(formals(check_search)), c("...", "call")))
}

run_arguments <- c(
  "replicas", "t_relax", "t_average", "self_activation", "history_size", "save_interval", "initial"
)

check_outbreak_arguments <- function(search, call = caller_env()) {
  given <- names(Filter(Negate(is.null), search[setdiff(run_arguments, "initial")]))
  if (length(given) > 0) {
    refuse(c(
      "{.arg {given}} {?is/are} for quasistationary runs, and this search counts outbreaks.",
      i = "{.arg precision} and {.arg max_events} set how many."
    ), "unsupported", call = call)
  }
}

warn_of_no_peak <- function(net, curve) {
  caution(c(no_peak, i = if (largest_degree(net) == 0) {
    "The network has no edges."
  } else if (is_acyclic(net)) {
    "The network has no cycle, so its threshold is infinite."
  } else {
    range_advice(curve)
  }), "no_peak")
}

range_advice <- function(curve) {
  if (NROW(curve) < 2) {
    return("Try a wider {.arg range}.")
  }
  ends <- curve[c(1, nrow(curve)), ]
  rise <- diff(ends$chi) / sqrt(sum(ends$chi_se^2))
  way <- c("falls", "is flat", "rises")[2 + isTRUE(rise > 3) - isTRUE(rise < -3)]
  paste0(
    "It ", way, " from lambda = ", signif(ends$lambda[1], 3), " to ", signif(ends$lambda[2], 3),
    ": try a ", c(falls = "lower", `is flat` = "wider", rises = "higher")[[way]], " {.arg range}."
  )
}

warn_of_peaks <- function(peaks) {
  competing <- peaks$verdict == "competing states"
  if (!all(peaks$converged)) {
    caution(c(
      "The peak near lambda = {signif(peaks$lambda[!peaks$converged], 3)} did not converge.",
      if (any(competing)) {
        c(
          x = "States compete near lambda = {signif(peaks$lambda[competing], 3)}.",
          i = paste(
            "Its errors say where it lies. To measure it, {.fn qs_states} of a run there gives the",
            "rates of switching: {.arg max_events} must pay for thousands of switches."
          )
        )
      },
      if (!all(peaks$converged | competing)) {
        c(i = "Raise {.arg max_events}, or ask for less {.arg precision} or {.arg chi_precision}.")
      }
    ), "unconverged")
  }
}

peak_estimates <- c("lambda", "chi", "rho", "n_mean", "lifespan")

# With no fits, this is the empty table.
peaks_result <- function(net, model, method, fits = list(), curve = NULL, extended = NA) {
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
  verdict <- field(\(fit) fit$verdict, "")
  columns$converged <- verdict == "converged"
  columns$curve <- lapply(fits, function(fit) {
    curve$fitted <- NA_real_
    runs <- rbind(curve, fit$runs)
    shown <- c(seq_len(match("role", names(runs)) - 1), ncol(runs))
    new_result(as.list(runs[order(runs$lambda), shown]), "qs")
  })
  involved <- field(\(fit) nodes_involved(fit$evidence, net$n_nodes))
  columns[c("verdict", "extent", "n_involved")] <- list(
    verdict, c("network-wide", "local")[1 + (involved < peak_rules$local * extended)], involved
  )
  columns$parameters <- each(model$parameters)
  new_result(with_linear_size(columns, net), "peaks")
}

# The core's `Participation`, over these runs.
nodes_involved <- function(runs, n_nodes) {
  sums <- colSums(runs[c("squared_sum", "sum_of_squares")], na.rm = TRUE)
  if (sums[[1]] > 0) signif(clamp(sums[[1]] / max(sums[[2]], 0), c(1, n_nodes)), 2) else NA_real_
}
