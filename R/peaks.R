#' Find the peaks of the susceptibility
#'
#' On a finite network the epidemic threshold is taken to be where the susceptibility `chi` peaks.
#' A hub, a clique or a layer that becomes active on its own adds a peak of its own. For SIR, and
#' any other model without a quasistationary state, `chi` is that of the outbreaks' final size.
#'
#' If you want only the threshold, `peak = "highest"` with `chi_precision = 0.2` is quicker than the
#' default. `peak = "first"` is quicker too, since the search stops once it has passed a peak.
#'
#' @section How peaks are found:
#' 1. A scan raises `lambda` in steps of 25%, from where outbreaks have a node or two to where the
#'    network saturates. It takes finer steps where the prevalence jumps or a part of the network
#'    becomes active.
#' 2. A maximum counts as a peak if `chi` falls on both sides of it by 3% plus three standard
#'    errors. A doubtful one gets longer runs first.
#' 3. New, independent runs are spread over the top of each peak, until a cubic in `log(lambda)`
#'    gives its place and height to the precision that you ask for.
#'
#' Standard errors come from the jackknife over those runs. The errors of `rho` and `lifespan` are
#' mostly due to the uncertainty of the peak's place.
#'
#' For SIS and the contact process, the scan may end early. Once hundreds of nodes are infected and
#' a peak is well passed, `chi` is about the slope of `log(rho)` against `log(lambda)`. Short runs
#' then measure `rho` alone, and the scan goes on only if that slope rises or has a kink. Give a
#' `range` if you want `chi` throughout.
#'
#' @section What a search can miss:
#' * A part that becomes active after the highest peak gives only a low, narrow one, since `chi` is
#'   divided by the whole prevalence. So the scan halves its steps there. It halves them again on a
#'   multiplex, or if `chi` has a bump or the prevalence a kink. Where `chi` is below 2, it halves
#'   only the steps at a kink. Such a peak can still be missed, and is slow to measure; a narrow
#'   `range` looks closer.
#' * If a part switches on and off too seldom, its peak has the verdict `"competing states"`. Its
#'   errors then reach to the scan's runs on either side.
#' * With `peak = "highest"`, a peak converges only if nothing else could be higher: no other peak,
#'   and no run of the scan that is drifting or has competing states.
#' * On an implicit network of more than a million nodes, the default range holds only the hub's
#'   peak. It ends 3% below the threshold of the pair approximation.
#'
#' @section Temporal networks:
#' On a [net_temporal()] the mean number infected rises and falls with the period, which would hide
#' the peak. So `chi` here uses the variance at a fixed moment of the period, averaged over all
#' moments. It is less than the `chi` of [simulate_qs()]. Outbreaks begin at random times.
#'
#' A warning says if the contacts pause for so long that an epidemic seldom outlives the pause. A
#' peak then shows where it spreads between two pauses, and may be flat and slow to measure.
#'
#' @section Models without a quasistationary state:
#' These are measured on outbreaks, each from one random node, or one for each strain. `initial` may
#' name that node, and make others immune. An outbreak's size `s` is its number of infections,
#' counted up to the number of nodes. `n_mean` and `chi` keep their definitions, with `n` the size
#' of the outbreak that a randomly chosen case belongs to. With `<>` for a mean over outbreaks:
#'
#' | Column | Definition | Note |
#' |---|---|---|
#' | `n_mean` | `<s^2> / <s>` | Above the threshold, about the size of a major outbreak. |
#' | `chi` | `<s^3> / <s^2> - <s^2> / <s>` | It peaks sharply at the threshold. |
#' | `variability` | the standard deviation of `s` over its mean | In `curve` only. |
#'
#' The variability is often used in place of `chi`, but its peak is broader, and on lattices it has
#' hardly any. Both peaks tend to the threshold as the network grows. On random regular graphs of a
#' thousand nodes or more, that of `chi` is within about 1% of it. On a square lattice of side 64 it
#' is 15% too low, so use [scaling_study()] there.
#'
#' If few edges join the parts of a network, a later peak marks where outbreaks begin to pass
#' between them. It can hide the first peak, and then a warning says so.
#'
#' SIR and SEIR are quickest, also with stages and rates by node, since on a static network one
#' outbreak gives the size at every `lambda`. Models with reinfection, vaccination or several
#' strains need new outbreaks at each. A model in which a node can stay infectious for ever is
#' refused.
#'
#' @inheritParams simulate_qs
#' @inheritSection simulate_qs Checkpoints
#' @param model `"sis"`, `"cp"`, `"sir"`, one of the [models], or your own from
#'   [model_compartments()].
#' @param method One of the methods of [simulate_qs()], or `"outbreaks"`, which is the default for
#'   a model without a quasistationary state.
#' @param range Two positive numbers, the lambdas between which to search, or `NULL` to find them.
#' @param precision,chi_precision Numbers in (0, 1]: the relative standard errors sought on each
#'   peak's `lambda` and on its height `chi`. Outbreaks take a `chi_precision` above 0.02 as 0.02,
#'   since the errors of fewer outbreaks cannot be trusted.
#' @param peak Which peaks to measure: `"all"`, or only the `"first"`, `"last"` or `"highest"`.
#' @param max_events The most events for measuring each peak. Each run of the scan may take a tenth
#'   as many. The default is `2e9 + 1e4 * n_nodes`. If a peak looks set to need over four times the
#'   default, the search stops measuring it early.
#' @param ... Further named arguments of [simulate_qs()], for every run: `replicas`, `t_relax`,
#'   `t_average`, `self_activation`, `history_size`, `save_interval` or `initial`. Outbreaks take
#'   only `initial`.
#' @return A tibble with a row for each `peak`, numbered from the left. If there is none, it has no
#'   rows, and a warning says so. The rows bind with those of [epidemic_threshold()].
#'   * `lambda`, `chi`, `rho`, `n_mean` and `lifespan`: the values at the peak, each with a standard
#'     error in `<name>_se`. `lifespan` is `NA` if the epidemic died out too seldom.
#'   * `converged` and `verdict`: as in [simulate_qs()].
#'   * `n_involved`: about how many nodes take part in the fluctuations at the peak. If all did, in
#'     proportion to their degree `k`, it would be `sum(k)^2 / sum(k^2)`.
#'   * `extent`: `"local"` if `n_involved` is under a quarter of that, and else `"network-wide"`.
#'   * `curve`: a list-column with the runs of the scan and of that peak, as rows of [simulate_qs()]
#'     without its list-columns. `fitted` is the cubic's value at the runs that it was fitted to.
#'   * `events`: what the peak cost, without the scan.
#'   * `n_nodes`, `linear_size`, `model`, `parameters`, `method` and `source`: what was run.
#'
#'   For outbreaks, `lifespan`, `n_involved` and `extent` are `NA`, and `curve` has the number of
#'   `runs` in place of the columns about time.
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
    check_not_model(range, call = call)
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
