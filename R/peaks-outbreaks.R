# Answers the requests of a search for peaks with outbreaks, for a model that has no quasistationary
# state. The policy's `t_average` is then a number of outbreaks.

# NULL if nothing can spread.
outbreak_runner <- function(net, model, search, store, threads, frame, call) {
  outbreaks <- outbreak_setup(net, model, search$initial, threads, frame, call)
  if (is.null(outbreaks) || is_acyclic(net, call)) {
    return(NULL)
  }
  least <- outbreak_rules$least_events
  least <- max(least[["all"]], least[["node"]] * stored_nodes(net))
  outbreaks$max_events <- max(search$max_events / outbreak_rules$chunks, 100 * least)
  measure <- function(requests, tick) {
    first <- requests[1, ]
    goal <- if (first$role == "top") {
      shared_by <- if (outbreaks$sweep) 1 else nrow(requests)
      list(runs = sum(requests$t_average) / shared_by, max_events = search$max_events)
    } else {
      budget <- scan_rules$budget * search$max_events
      list(chi_precision = first$asked, least_events = least, max_events = budget)
    }
    seed <- derive_seed(store$seed, "outbreaks", first$batch, requests$lambda)
    tally <- tally_outbreaks(outbreaks, requests$lambda, goal, seed, store, threads, tick, call)
    outbreak_runs(net, model, requests, tally, goal, outbreaks$sweep)
  }
  answer <- function(requests, tick) {
    kinds <- row_keys(requests, c("batch", "role", "asked", "low", "high"))
    groups <- split(seq_along(kinds), match(kinds, kinds))
    do.call(rbind, lapply(unname(groups), function(rows) {
      measure(requests[rows[order(requests$lambda[rows])], ], \() tick(rows[1] - 1))
    }))
  }
  list(answer = answer, former = \() NULL, landmarks = c(search$landmarks, glances = FALSE))
}

# What `core_size_moments()` takes, but for `max_events`; or NULL if the model has no strain.
outbreak_setup <- function(net, model, initial, threads, frame, call) {
  seeds <- strain_seeds(model)
  if (length(seeds) == 0 || length(seeds) > net$n_nodes) {
    return(NULL)
  }
  start <- if (is.null(initial)) {
    new_start(drawn = rep(1, length(seeds)), drawn_stages = seeds)
  } else {
    check_start(initial, net, model, call)
  }
  if (infected_at_start(start, net$n_nodes, model) > length(seeds)) {
    refuse(c(
      "{.arg initial} may infect one node only, or one for each strain.",
      i = "With more, outbreaks are large at any lambda, and the peak of chi is no threshold."
    ), "unsupported", call = call)
  }
  start$any_time <- is_temporal(net)
  stages <- start_stages(start, model)
  check_outbreaks_end(model, stages, call)
  model <- in_reach(model, stages)
  sweep <- can_sweep(net, model)
  # The event loop would wait for chronic cases to end.
  if (!sweep) model$infected <- model$infected & (may_act(model) | !chronic_stages(model))
  engine <- local_engine(net, model, sweep_bytes(net, threads), frame, call)
  list(engine = engine, start = start, sweep = sweep, largest = net$n_nodes)
}

# Runs rounds of outbreaks at the rising `lambda`s until the goal is met, and saves after each.
tally_outbreaks <- function(outbreaks, lambda, goal, seed, store, threads, tick, call) {
  tally <- read_record(store, task_key(seed))$tally %||% new_tally(length(lambda))
  while (!is.null(round <- next_outbreaks(tally, goal, outbreaks$sweep))) {
    tally$rounds <- tally$rounds + 1
    sums <- call_core(core_size_moments(
      outbreaks, lambda[round$open], round$runs, outbreak_rules$chunks,
      derive_seed(seed, tally$rounds), threads
    ), call)
    tally$sums[, round$open, ] <- tally$sums[, round$open, , drop = FALSE] + sums
    tally$runs[round$open] <- tally$runs[round$open] + round$runs
    write_record(store, task_key(seed), list(tally = tally))
    tick()
  }
  tally
}

# The columns before `role` are those of a peak's curve.
outbreak_runs <- function(net, model, requests, tally, goal, sweep) {
  found <- size_estimates(tally)
  found <- c(list(rho = lapply(found$n_mean, `/`, net$n_nodes)), found)
  estimates <- unlist(lapply(found, `[`, c("estimate", "se")), recursive = FALSE)
  events <- tally_events(tally)
  top <- !is.null(goal$runs)
  converged <- if (top) TRUE else outbreak_shortfall(tally, goal) <= 1
  shifts <- function(name) unname(split(found[[name]]$shifts, col(found[[name]]$shifts)))
  columns <- rlang::list2(
    n_nodes = net$n_nodes, lambda = requests$lambda, model = model$name, method = "outbreaks",
    !!!stats::setNames(estimates, estimate_names(names(found))), runs = tally$runs,
    events = if (top && sweep) diff(c(0, events)) else events, converged = converged,
    source = "simulation", mu = model$mu, waning = model$waning,
    verdict = verdict_from(converged), parameters = model$parameters,
    linear_size = linear_size(net), !!!requests[c("role", "asked", "low", "high", "batch")],
    t_relax = 0, t_average = tally$runs / if (top && sweep) nrow(requests) else 1, replicas = 1,
    absorptions = 0, lifespan = NA_real_, lifespan_se = NA_real_, parts = list(NULL),
    chi_doubt = 0, bias = 0, squared_sum = 0, sum_of_squares = 0, chi_shifts = shifts("chi"),
    n_mean_shifts = shifts("n_mean")
  )
  list2DF(lapply(columns, rep_len, nrow(requests)))
}
