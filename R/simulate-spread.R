#' Simulate outbreaks from a given start
#'
#' Follows independent outbreaks until they die out, with no restart: the spreading experiment.
#' A run costs what its outbreak costs, however large the network.
#'
#' @inheritParams simulate_qs
#' @param model `"sis"`, `"cp"`, `"sir"`, one of the [models], or your own from
#'   [model_compartments()].
#' @param initial Who is infected at first: `"hub"` (the node of largest degree), `"random"` (one
#'   node), `"all"`, a fraction of the nodes such as `0.01`, or the labels of nodes. Random nodes
#'   are drawn anew in each run. Wrap a label that is one of these words in [I()].
#'
#'   These nodes enter the state that an infection leads to, which in SEIR is E. A list of such
#'   choices, named by state, puts nodes in any states, as in `list(I = "hub", R = 0.3)`. Labels are
#'   placed first, and fractions are drawn from the other nodes; `"all"` then means the rest.
#' @param runs A whole number: the outbreaks at each `lambda`.
#' @param t_max A positive number: the time at which an outbreak is censored.
#' @param max_events The number of events after which an outbreak is censored. By default there is
#'   no limit if `t_max` is given, or if every outbreak must end because no node is infected twice.
#'   Otherwise an outbreak might last almost for ever, so the default is `1e6`, and a warning says
#'   if that was reached.
#' @param final_only `TRUE` if you want only the final sizes, in `infections`. For SIR, SEIR and
#'   similar models, one outbreak then gives the size at every `lambda`, which is much quicker. The
#'   rows of one `run` are then not independent, the measures of time are `NA`, and there is no
#'   `reached`. Other models that have a final size, and temporal networks, are simulated as usual.
#' @param random_time For a [net_temporal()]: `TRUE` to begin each outbreak at a random moment of
#'   the period, from which its time then counts, or `FALSE` to begin all at the period's start.
#' @param ... Must be empty.
#' @return A tibble with a row for each `lambda` and `run`:
#'   * `lifetime`, and its natural logarithm `log_lifetime`: the time until no one is infected, or
#'     until the run was `censored`;
#'   * `n_mean`, `n_peak`: the number infected, averaged over the lifetime and at its largest;
#'   * `infections`: all of them, the initial ones included;
#'   * `reached`, if no node can be infected twice and the network is not implicit: a list-column
#'     of tibbles, the same for all runs at one `lambda`. It has each `node`, its `degree`, and the
#'     probability `p` that an outbreak reaches it, with `p_se`;
#'   * `n_nodes`, `linear_size`, `model`, `source`, `mu`, `waning` and `parameters`: what was run;
#'   * `n_initial`, the number infected at first, and `recurrent`: whether the model has a
#'     quasistationary state, so that an outbreak need not end by itself.
#'
#'   [summary()][summary.metastable_spread] gives the means at each `lambda`, and the probability
#'   and final size of a major outbreak. [autoplot()][plot_outbreaks] draws them.
#' @family simulators
#' @seealso [exact_spread()] for the exact means on small networks, and [outbreak_theory()] for
#'   major outbreaks on large ones.
#' @examples
#' set.seed(1)
#' outbreaks <- simulate_spread(net_star(100), lambda = c(0.05, 0.1, 0.2))
#' summary(outbreaks)
#' autoplot(outbreaks)
#'
#' sir <- simulate_spread(igraph::make_graph("Zachary"), 0.5, model = "sir")
#' sir$reached[[1]]
#' @export
simulate_spread <- function(net, lambda, model = "sis", initial = "hub", runs = 1000, t_max = Inf,
                            threads = getOption("metastable.threads", 2), max_events = NULL,
                            final_only = FALSE, random_time = FALSE, ...) {
  check_no_dots(...)
  net <- check_net(net, all_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  start <- check_start(initial, net, model)
  start$any_time <- check_random_time(random_time, net)
  runs <- check_runs(runs)
  t_max <- check_number(t_max, above = 0, infinite = TRUE)
  max_events <- check_number(max_events, min = 1, null = TRUE, infinite = TRUE)
  threads <- check_threads(threads)
  final_only <- check_flag(final_only)
  stages <- start_stages(start, model)
  if (final_only) check_outbreaks_end(model, stages, environment())
  if (final_only && (t_max < Inf || !is.null(max_events))) {
    refuse("{.arg final_only} needs whole outbreaks: drop {.arg t_max} and {.arg max_events}.")
  }
  columns <- if (final_only && can_sweep(net, in_reach(model, stages))) {
    swept_columns(net, lambda, in_reach(model, stages), start, runs, threads)
  } else {
    fate_columns(net, lambda, model, start, runs, t_max, max_events, threads)
  }
  columns$run <- rep(seq_len(runs), length(lambda))
  rows <- spread_result(net, rep(lambda, each = runs), model, "simulation", columns)
  with_start_columns(rows, start, net, model)
}

swept_columns <- function(net, lambda, model, start, runs, threads, call = caller_env()) {
  bytes <- 250 * runs * length(lambda) + sweep_bytes(net, threads)
  outbreaks <- list(
    engine = local_engine(net, model, bytes, call = call), start = start, sweep = TRUE,
    largest = Inf, max_events = Inf
  )
  rising <- sort(unique(lambda))
  tick <- local_progress("Simulating", runs)
  sizes <- call_core(core_final_sizes(outbreaks, rising, runs, draw_seed(), threads, tick), call)
  list(infections = c(sizes[, match(lambda, rising)]))
}

fate_columns <- function(net, lambda, model, start, runs, t_max, max_events, threads,
                         call = caller_env()) {
  stages <- start_stages(start, model)
  once <- infects_once(in_reach(model, stages))
  endless <- is.null(max_events) && t_max == Inf && !(once && always_recovers(model, stages))
  if (endless && !any(model$infected[model$from] & !model$infected[model$to])) {
    refuse("In {.arg model} no infection ever ends, so give {.arg t_max}.", call = call)
  }
  budget <- max_events %||% if (endless) 1e6 else Inf
  with_reached <- once && net$kind != "implicit"

  result_bytes <- length(lambda) * (250 * runs + 30 * with_reached * net$n_nodes)
  engine <- local_engine(net, model, result_bytes, call = call)
  fates <- run_outbreaks(lambda, runs, function(rate, seed, tick) {
    core_spread(engine, rate, start, runs, t_max, budget, with_reached, seed, threads, tick)
  }, call)

  names <- c("lifetime", "censored", "n_mean", "n_peak", "infections")
  columns <- lapply(rlang::set_names(names), function(name) unlist(lapply(fates, `[[`, name)))
  columns$log_lifetime <- log(columns$lifetime)
  if (with_reached) {
    columns$reached <- rep(lapply(fates, reached_table, net = net, runs = runs), each = runs)
  }
  if (endless && any(columns$censored)) {
    caution(c(
      "{sum(columns$censored)} outbreak{?s} outlasted a million events, and {?is/are} censored.",
      i = paste0(
        "Set {.arg t_max} or {.arg max_events}",
        if (has_qs_state(model)) ", or measure with {.fn simulate_lifespan}", "."
      )
    ), "censored")
  }
  columns
}

# Adds what the summary must know to tell a major outbreak from a minor one.
with_start_columns <- function(rows, start, net, model) {
  rows$n_initial <- infected_at_start(start, net$n_nodes, model)
  rows$recurrent <- has_qs_state(model, start_stages(start, model))
  rows
}

check_random_time <- function(random_time, net, call = caller_env()) {
  random_time <- check_flag(random_time, call = call)
  random_time && is_temporal(net)
}

check_runs <- function(runs, call = caller_env()) {
  check_number(runs, min = 1, max = .Machine$integer.max, whole = TRUE, call = call)
}

# Calls `simulate(lambda, seed, tick)` for each lambda, under one progress bar.
run_outbreaks <- function(lambda, runs, simulate, call = caller_env()) {
  seed <- draw_seed()
  tick <- local_progress("Simulating", length(lambda) * runs)
  lapply(seq_along(lambda), function(i) {
    tick((i - 1) * runs)
    call_core(simulate(lambda[i], derive_seed(seed, i), \(done) tick((i - 1) * runs + done)), call)
  })
}

reached_table <- function(fate, net, runs) {
  p <- fate$reached
  tibble::tibble(
    node = node_labels(net), degree = node_degrees(net), p = p, p_se = mean_error(p, p, runs)
  )
}

# The standard error of a mean over runs, from the means of the values and of their squares.
mean_error <- function(mean, mean_square, runs) {
  if (runs < 2) NA_real_ * mean else sqrt(pmax(0, mean_square - mean^2) / (runs - 1))
}
