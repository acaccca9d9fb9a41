# A small result of every kind, made once.
every_result <- local({
  made <- NULL
  function() {
    if (is.null(made)) made <<- withr::with_seed(1, suppressMessages(make_every_result()))
    made
  }
})

# nolint start: object_usage_linter. It cannot see the other helpers.
make_every_result <- function() {
  star <- net_star(10)
  state <- simulate_qs(star, c(0.3, 0.6), precision = 0.1, activity = TRUE)
  theory <- mean_field(star, c(0.5, 1))
  outbreaks <- simulate_spread(net_complete(30), c(0.1, 0.2), "sir", runs = 30)
  known <- known_hub(1e6, 10^(5:7))
  cliques <- igraph::make_full_graph(8) + igraph::make_full_graph(9) + igraph::path(1, 9)
  sizes <- lapply(c(200, 1e6), function(n) {
    simulate_spread(net_regular(n, 6, hub = 20, implicit = TRUE), 0.1, runs = 50)
  })
  list(
    qs = state, exact = exact_qs(star, c(0.3, 0.6)), theory = theory,
    distribution = qs_distribution(state), activity = qs_activity(state),
    lifetimes = qs_lifetimes(state), states = qs_states(simulate_qs(cliques, 0.3, precision = 0.1)),
    lifespan = simulate_lifespan(net_complete(10), c(0.2, 0.3), precision = 0.3),
    peaks = susceptibility_peaks(star, precision = 0.1, t_relax = 50, t_average = 300),
    study = quick_study(samples = 1), threshold = epidemic_threshold(net_complete(10)),
    spread = outbreaks, outbreaks = summary(outbreaks),
    trajectory = simulate_trajectory(star, 0.5, 0:3, runs = 10),
    immunized = choose_immunized(net_complete(6), 2), modes = eigen_modes(star, 2),
    bounds = spectral_bounds(star), ipr = ipr(theory), nav = nav_distribution(theory),
    fractions = fractional_averages(theory), comparison = compare_activity(state[2, ], theory[2, ]),
    decomposition = hub_decomposition(known$x, known$reference),
    loops = hub_loops(do.call(rbind, sizes), tolerance = 10)
  )
}
# nolint end
