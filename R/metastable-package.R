#' @section Results:
#' Results are tibbles, in which an estimate `x` has its standard error in `x_se`. [rbind()] binds
#' those of one kind, whether simulated, exact or theoretical, and [saveRDS()] keeps them whole.
#' Some have list-columns, which a CSV file cannot hold: write `Filter(is.atomic, result)`.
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
