#' Simulate the quasistationary state
#'
#' On a finite network every epidemic dies out. Its quasistationary (QS) state is what it looks like
#' while it lasts. `simulate_qs()` samples that state with exact Gillespie dynamics at each
#' `lambda`, for as long as the `precision` requires.
#'
#' @section Methods:
#' The methods differ in what they do when the last infected node recovers, which is called an
#' absorption. They agree wherever that is rare.
#'
#' | `method` | At an absorption |
#' |---|---|
#' | `"sqs"` | Jump to an earlier configuration. Only this method gives the true QS law. |
#' | `"rat"` | Infect the mean number of nodes, drawn in proportion to their time infected. |
#' | `"rbc"` | Return to the configuration just before. |
#' | `"hub"` | Infect the node of largest degree. |
#' | `"self"` | Wait: susceptible nodes are always infected at the rate `self_activation`. |
#'
#' `"sqs"` and `"rat"` draw on a history of the latest configurations, saved evenly in time. `"sqs"`
#' restores the immune nodes too; the other methods change only the nodes that they infect. Under
#' `"self"`, averages include the time with no one infected.
#'
#' @section Run lengths and errors:
#' Each `lambda` has several independent replicas. They first relax, for a time that doubles until
#' its latter half is stationary. They then average until `rho` has reached its `precision`. If that
#' was cheap, they go on until the relative error of `chi` is within three times `precision`.
#'
#' Standard errors allow for autocorrelation and for replicas that disagree: each is the largest of
#' the jackknife errors over whole replicas and over pieces of them.
#'
#' For SIS and the contact process, control variates remove much of the noise, which near a
#' threshold saves most of the events. The distribution is adjusted to agree with the corrected
#' averages. With a given `t_average`, or `activity = TRUE`, all are plain time averages.
#' `vignette("algorithms")` has the details.
#'
#' @section Verdicts:
#' A part of the network, such as a hub or a dense group, can switch between active and quiet too
#' seldom for a run to show it. The run therefore looks for such parts, and estimates their rates of
#' switching. The standard errors of `rho`, `n_mean`, `chi`, `moment_ratio` and `p1` include the
#' uncertainty of those rates.
#'
#' | `verdict` | Meaning | What to do |
#' |---|---|---|
#' | `"converged"` | The run is stationary and precise, and no rare switch can matter. | |
#' | `"imprecise"` | The errors hold, but exceed `precision`. | Raise `max_events`. |
#' | `"drifting"` | The run is not yet stationary. | Raise `max_events`. |
#' | `"competing states"` | A rare switch may change the result. | See [qs_states()]. |
#'
#' One warning names all runs that did not converge, with advice. If you give `t_average`, the
#' precision is not tested but all else is; raise it and `t_relax` in place of `max_events`. See
#' "What a verdict means" in `vignette("methods")`.
#'
#' @section Strains and dead ends:
#' A strain is a set of infected states that keeps itself going, and a dead end is an infected state
#' that infects no one, such as a chronic one.
#'
#' A strain that has died out cannot return, unless another mutates into it. So the QS state is that
#' of the longest-lived strain, which need not be the one that would exclude its rivals. Strains
#' that live about equally long are competing states; [simulate_trajectory()] shows how they
#' compete. Several strains need method `"sqs"` or `"rat"`. `"rbc"` is also refused if some infected
#' state cannot bring back the others.
#'
#' @section Directed networks:
#' Only a strong component with a cycle can stay active, and it infects all that lies downstream.
#' The QS state is that of the longest-lived such component; two that live about equally long are
#' competing states. With no cycle, `n_mean` is 1. `rho` still counts all nodes, and degrees are
#' out-degrees. `"rbc"` is refused if an edge lies on no cycle, since it would trap the activity
#' downstream.
#'
#' @section Temporal networks:
#' On a [net_temporal()] the QS law is periodic. Results are averages over the period, so `chi`
#' includes the rise and fall of the mean. A restart stays at the same moment of the period.
#' `lifespan` is `-period / log(s)`, with `s` the probability of surviving one period.
#'
#' `t_relax` and `t_average` are rounded up to multiples of 16 periods, and `history_size` counts
#' periods. Under `"sqs"` and `"rat"`, a period may be at most 32,768 times as long as an infection.
#' `vignette("temporal")` has more.
#'
#' @section Checkpoints:
#' With `checkpoint = "folder"`, finished runs are saved at once, and unfinished ones every
#' `getOption("metastable.checkpoint_seconds", 30)` seconds. Repeat the call to resume. It keeps the
#' seed of the first call, and gives exactly the result of an unbroken one. You may add lambdas, or
#' in a study sizes and samples, and what is done is reused. A checkpoint of another network or of
#' other settings is refused. If a file is damaged, a warning says so and its work is redone.
#'
#' @param net A network, or anything that [as_net()] takes.
#' @param lambda Non-negative numbers: the rates of infection.
#' @param model `"sis"`, `"cp"`, one of the [models], or your own from [model_compartments()].
#' @param method `"sqs"`, `"rat"`, `"rbc"`, `"hub"` or `"self"`: how a run goes on when the epidemic
#'   dies out. See Methods.
#' @param precision A number in (0, 1]: the relative standard error sought on `rho`.
#' @param t_relax,t_average The times for which each replica relaxes and then averages. By default
#'   they are chosen to reach the `precision`.
#' @param replicas A whole number: the independent runs at each `lambda`.
#' @param activity If `TRUE`, also measure each node's probability of being infected, and the
#'   inverse participation ratio. This takes up to 200 bytes a node.
#' @param threads A whole number. Results do not depend on it.
#' @param checkpoint The path of a folder in which to save the work, or `NULL`.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param chi_precision A number in (0, 1]: a relative standard error that `chi` must reach too.
#' @param self_activation A positive number: the rate at which each susceptible node is infected
#'   under method `"self"`. By default `mu / n_nodes`, where `1 / mu` is the mean time infected.
#' @param history_size,save_interval The number of configurations in the history, and the time
#'   between them. By default they grow with the run.
#' @param max_events The most events at each `lambda`, over all replicas. Relaxation may take a
#'   third of them. The default is `1e9 + 1000 * n_nodes`, but it never cuts short a time that you
#'   give.
#' @param initial Where the replicas start, as in [simulate_spread()]. If you name nodes, the run
#'   stays in their components; if you name states, it keeps to their strains. By default all nodes
#'   are infected, or in a larger network about a million: the half million of largest degree, and
#'   as many spread over the rest. On an implicit network, the replicas start in turn at the hub and
#'   at a random node.
#' @return A tibble with a row for each `lambda`. With \eqn{n} the number infected and averages
#'   over time, its estimates are these, each with a standard error in `<name>_se`:
#'   * `rho`, `n_mean`: \eqn{\langle n \rangle / N} and \eqn{\langle n \rangle}.
#'   * `chi`: the susceptibility
#'     \eqn{(\langle n^2 \rangle - \langle n \rangle^2) / \langle n \rangle}.
#'   * `moment_ratio`: \eqn{\langle n^2 \rangle / \langle n \rangle^2}.
#'   * `p1`: the probability of one infected node.
#'   * `lifespan`: the mean time between absorptions, which for SIS is `1 / (mu * p1)`. It and its
#'     natural logarithm `log_lifespan` are `NA`, with a message, if there were fewer than 10
#'     absorptions; use [simulate_lifespan()] then.
#'   * `n_S`, `n_I` and so on: the mean number in each of the model's states.
#'   * `ipr`, with `activity = TRUE`: the inverse participation ratio, free of the bias from noise.
#'
#'   `verdict` is described below, and `converged` says whether it is `"converged"`.
#'
#'   The list-columns are `distribution`, `lifetimes`, `activity` and `states`. Unpack them with
#'   [qs_distribution()], [qs_lifetimes()], [qs_activity()] and [qs_states()].
#'
#'   The other columns say what was run:
#'   * the network's `n_nodes`, its largest degree `k_max`, and for a [net_lattice()] its side
#'     `linear_size`;
#'   * `lambda`, `model`, `mu`, `waning`, `parameters`, `method`, `self_activation` and `source`;
#'   * `replicas`, `t_relax`, `t_average`, and the final `history_size` and `save_interval`;
#'   * the `absorptions` while averaging, and all `events`: attempts to infect, and transitions
#'     that a node makes on its own.
#' @family simulators
#' @seealso [exact_qs()] for small networks, [susceptibility_peaks()] for the threshold.
#' @examples
#' set.seed(1)
#' curve <- simulate_qs(net_regular(300, 6), lambda = c(0.15, 0.2, 0.25), precision = 0.03)
#' curve[c("lambda", "rho", "rho_se", "chi", "chi_se")]
#' autoplot(curve)
#' @export
simulate_qs <- function(net, lambda, model = "sis", method = "sqs", precision = 0.01,
                        t_relax = NULL, t_average = NULL, replicas = 8, activity = FALSE,
                        threads = getOption("metastable.threads", 2), checkpoint = NULL, ...,
                        chi_precision = NULL, self_activation = NULL, history_size = NULL,
                        save_interval = NULL, max_events = NULL, initial = NULL) {
  check_no_dots(...)
  net <- check_net(net, all_kinds)
  check_numbers(lambda, min = 0)
  model <- check_model(model, net)
  threads <- check_threads(threads)
  arguments <- mget(setdiff(names(formals(qs_goal)), c("net", "model", "call")))
  goal <- rlang::inject(qs_goal(net, model, !!!arguments))
  store <- open_checkpoint(
    checkpoint, "simulate_qs", describe_settings(net, model, arguments), draw_seed()
  )

  lambda <- as.double(lambda)
  held_runs <- min(length(lambda), runs_held(threads, replicas))
  activity_bytes <- activity * net$n_nodes * (32 * (replicas + 7) * held_runs + 40 * length(lambda))
  job <- new_job(net, model, goal, store, threads, activity_bytes)
  tick <- local_progress("Simulating", length(lambda))
  result <- qs_rows(job, lambda, goal, drive_tasks(job, new_tasks(job, lambda, goal), tick))

  warn_of_verdicts(result, given = !is.null(t_average))
  report_unseen_lifespans(result)
  result
}
