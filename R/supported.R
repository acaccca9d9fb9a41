#' Which functions take which networks and models
#'
#' Every function below takes an undirected network, with or without weights, and so a
#' [multiplex][net_multiplex]. The table shows which also take a network that is
#' [directed][as_net], [annealed][net_annealed], [implicit][net_regular] or
#' [temporal][net_temporal]. Anything else is refused, with an error of class
#' `metastable_error_unsupported`.
#'
#' A **lasting** model can stay endemic, as SIS, SIRS and SEIRS can. An **ending** one uses up its
#' susceptible nodes, as SIR and SEIR do. A [model of your own][model_compartments] is one or the
#' other. **CP** is the contact process. These columns are empty where a function takes no model.
#'
#' | Function | Directed | Annealed | Implicit | Temporal | Lasting | Ending | CP |
#' |---|---|---|---|---|---|---|---|
#' | [simulate_qs()] | yes | yes | yes | yes | yes | no | yes |
#' | [simulate_lifespan()] | yes | yes | yes | yes | yes | no | yes |
#' | [susceptibility_peaks()] | yes | yes | yes | yes | yes | yes | yes |
#' | [simulate_spread()] | yes | yes | yes | yes | yes | yes | yes |
#' | [simulate_trajectory()] | yes | yes | yes | yes | yes | yes | yes |
#' | [exact_qs()] | yes | yes | no | yes | yes | no | yes |
#' | [exact_spread()] | yes | yes | no | yes | yes | yes | yes |
#' | [exact_trajectory()] | yes | yes | no | yes | yes | yes | yes |
#' | [epidemic_threshold()] | yes | yes | no | yes | yes | yes | yes |
#' | [mean_field()] | yes | yes | no | no | yes | no | yes |
#' | [mean_field_trajectory()] | yes | yes | no | no | yes | yes | yes |
#' | [outbreak_theory()] | yes | yes | no | no | no | yes | no |
#' | [choose_immunized()] | yes | no | no | no | yes | yes | no |
#' | [eigen_modes()] | yes | yes | no | no | | | |
#' | [spectral_summary()] | yes | yes | no | no | | | |
#' | [spectral_bounds()] | no | yes | no | no | | | |
#' | [top_core()] | no | no | no | no | | | |
#' | [net_summary()] | yes | yes | yes | yes | | | |
#' | [node_table()] | yes | yes | no | yes | | | |
#' | [edge_table()] | yes | no | no | yes | | | |
#' | [net_largest_component()] | yes | no | no | yes | | | |
#' | [net_remove()] | yes | no | no | yes | | | |
#' | [net_annealed()] | no | yes | no | no | | | |
#' | [net_explicit()] | yes | no | yes | no | | | |
#' | [write_net()] | yes | no | no | no | | | |
#'
#' [scaling_study()] takes what [susceptibility_peaks()] does. [net_aggregate()] and
#' [net_shuffle_times()] take temporal networks only. Stages and rates by node go wherever their
#' model does, except that an implicit network takes no rates by node. A function's own page says
#' where a `theory` or a `method` takes less.
#'
#' @name supported
NULL
