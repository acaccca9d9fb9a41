#' @section Where to start:
#' | To | Use |
#' |---|---|
#' | Get a network | [read_net()], [as_net()], or a generator such as [net_power_law()] |
#' | Keep the times of contacts | [net_temporal()], [net_aggregate()], [net_shuffle_times()] |
#' | Choose a model, or write one | [models], [model_compartments()] |
#' | Find a threshold | [susceptibility_peaks()], and [epidemic_threshold()] for theory |
#' | Measure an endemic state | [simulate_qs()], [simulate_lifespan()], [mean_field()] |
#' | Follow outbreaks | [simulate_spread()], [simulate_trajectory()], [outbreak_theory()] |
#' | Solve a small network exactly | [exact_qs()], [exact_spread()], [exact_trajectory()] |
#' | See where the activity sits | [qs_activity()], [qs_states()], [ipr()], [eigen_modes()] |
#' | Choose whom to immunize | [choose_immunized()] |
#' | Measure exponents | [scaling_study()], [fit_scaling()], [fit_collapse()] |
#'
#' [supported] says which networks and models each function takes. `vignette("metastable")` is a
#' first tour, and `vignette("methods")` has the definitions and limits.
#'
#' @section Results:
#' Results are tibbles, in which an estimate `x` has its standard error in `x_se`. [set.seed()]
#' fixes them, and [autoplot()][plot_results] draws them, also after dplyr's verbs. [rbind()] binds
#' those of one kind, whether simulated, exact or theoretical.
#'
#' Some have a small table in each row, which [qs_distribution()] and its relatives unpack.
#' [write.csv()] writes only its size, such as `<table:31>` for 31 rows. If a step such as
#' `as.data.frame()` or `merge()` has made a plain table, first drop those columns, with
#' `Filter(is.atomic, x)`.
#'
#' @section Saved work:
#' Networks, models and results are plain R data, which [saveRDS()] keeps whole. Later releases will
#' open them, and resume checkpoints. From a checkpoint of release 0.1.1 or earlier, a simulation
#' that was still running goes on from its last configurations, and counts its time so far as
#' relaxation.
#'
#' @section Options:
#' * `metastable.threads`: the default number of threads, 2 if unset. Results never depend on it.
#' * `metastable.memory_limit`: the most memory, in bytes, that one call may plan to take in one
#'   process. A larger request is refused before any is taken. If unset, it is 80% of the least of
#'   the machine's memory and the limits of a container (cgroup v1 or v2), a Slurm job, a Windows
#'   job object, `ulimit -v` and `ulimit -d`. The workers of a [scaling_study()] on one machine then
#'   divide among them all but the limits that hold for each process, such as `ulimit`.
#' * `metastable.outbreak_limit`: the most memory, in bytes, that one outbreak on an implicit
#'   network may take; `5e8` if unset, which is about three million nodes.
#' * `metastable.checkpoint_seconds`: how often a checkpoint saves running tasks; 30 if unset.
#'
#' @section Conditions:
#' Every error has class `metastable_error`, with `metastable_error_input` for an argument or file
#' that is wrong, `metastable_error_limit` for one that is too large,
#' `metastable_error_checkpoint` for a checkpoint that cannot be used, or
#' `metastable_error_unsupported` for a combination that has no meaning. Warnings have class
#' `metastable_warning`, and messages `metastable_message`.
#'
#' @keywords internal
#' @useDynLib metastable, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang .data %||% caller_arg caller_env
"_PACKAGE"

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' @importFrom generics tidy
#' @export
generics::tidy
