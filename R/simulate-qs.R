#' Simulate the quasistationary state
#'
#' On a finite network every epidemic dies out. Its quasistationary (QS) state is what it looks like
#' while it lasts. `simulate_qs()` samples that state with exact Gillespie dynamics at each
#' `lambda`, for as long as the `precision` requires.
#'
#' @section Methods:
#' | `method` | When the last infected node recovers |
#' |---|---|
#' | `"sqs"` | Jump to an earlier configuration. The only method that gives the true QS law. |
#' | `"rat"` | Infect the mean number of nodes, drawn in proportion to their time infected. |
#' | `"rbc"` | Return to the configuration just before. |
#' | `"hub"` | Infect the node of largest degree. |
#' | `"self"` | Nothing: susceptible nodes are always infected at the rate `self_activation`. |
#'
#' `"sqs"` and `"rat"` draw on a history of the latest configurations, saved evenly in time.
#' Under `"self"`, averages include the time with no one infected. `"sqs"` restores the immune
#' nodes too; the other methods leave them as they are, apart from those that they infect.
#'
#' @section Strains and dead ends:
#' A strain that has died out cannot return, unless another mutates into it. So the QS state is that
#' of the longest-lived strain, which need not be the one that excludes its rivals, and strains are
#' competing states. [simulate_trajectory()] shows how they compete. With several strains, `"hub"`
#' and `"self"` are refused. So is `"rbc"` if some infected state cannot bring back the others.
#'
#' @section Directed networks:
#' Only a strong component with a cycle can hold the activity, and it feeds all that lies
#' downstream. The QS state is that of the longest-lived one, so strong components are competing
#' states. `rho` still counts all nodes. With no cycle, `n_mean` is 1. Degrees are out-degrees.
#' `"rbc"` is refused if an edge lies on no cycle, since it would trap the activity downstream.
#'
#' @section Temporal networks:
#' On a [net_temporal()] the QS law is periodic, and results are averages over the period, so `chi`
#' includes the rise and fall of the mean. A restart keeps its phase, and `lifespan` is the period
#' over minus the logarithm of surviving one. Each stage of a run has a multiple of 16 periods, to
#' which given times are rounded up. `history_size` counts periods. With `"sqs"` and `"rat"`, the
#' period may be 32,768 times as long as an infection at most. `vignette("temporal")` has more.
#'
#' @section Run lengths and errors:
#' Replicas relax for a time that doubles until its latter half is stationary, and then average
#' until the precision is reached. While that is cheap they go on until `chi` is known to three
#' times `precision`. A standard error is the largest of the jackknife errors over whole replicas
#' and over parts of them, so it allows both for autocorrelation and for replicas that disagree.
#'
#' For SIS and the contact process, averages are rid of the noise that chance is known to have put
#' there, which near a threshold saves most of the events. The distribution is adjusted
#' to agree with them. With a given `t_average`, or `activity = TRUE`, all are plain time averages.
#'
#' @section Verdicts:
#' A hub, a dense group or a region can switch on and off more rarely than a run is long. The run
#' finds such parts, counts their switches, and weights their states. What it has not seen of them
#' is part of the standard errors of `rho`, `n_mean`, `chi`, `moment_ratio` and `p1`.
#'
#' | `verdict` | Meaning | What to do |
#' |---|---|---|
#' | `"converged"` | Stationary, precise, and nothing unseen can matter. | |
#' | `"imprecise"` | The errors hold, but exceed `precision`. | Raise `max_events`. |
#' | `"drifting"` | It is not yet stationary. | Raise `max_events`. |
#' | `"competing states"` | The errors span states that seldom switch. | See [qs_states()]. |
#'
#' A given `t_average` waives the precision, but no other test; raise it and `t_relax` in place of
#' `max_events`. One warning names all runs that did not converge. `vignette("methods")` has the
#' details.
#'
#' @section Checkpoints:
#' With `checkpoint = "folder"`, finished tasks are saved at once, and running ones every
#' `getOption("metastable.checkpoint_seconds", 30)` seconds. The same call then resumes, and gives
#' exactly the result of an unbroken run; it keeps the seed of the first call. Further lambdas, or
#' in a study further sizes and samples, reuse what is done. A checkpoint of another network or of
#' other settings is refused. A damaged file is reported and its task redone.
#'
#' @param net A network, or anything that [as_net()] takes.
#' @param lambda Non-negative numbers: the rates of infection.
#' @param model `"sis"`, `"cp"`, one of the [models], or your own from [model_compartments()].
#' @param method One of the strings in the table below.
#' @param precision A number in (0, 1]: the relative standard error sought on `rho`.
#' @param t_relax,t_average The times for which each replica relaxes and averages, or `NULL` to
#'   have them found. A time that is given is run exactly.
#' @param replicas A whole number: the independent runs at each `lambda`.
#' @param activity If `TRUE`, also measure each node's probability of being infected, and the
#'   inverse participation ratio. This takes up to 200 bytes a node.
#' @param threads A whole number. Results do not depend on it.
#' @param checkpoint The path of a folder in which to save the work, or `NULL`.
#' @param ... Unused; the arguments after it must be named in full.
#' @param chi_precision A number in (0, 1]: a relative standard error that `chi` must reach too.
#' @param self_activation A positive number: the rate at which each susceptible node is infected
#'   under method `"self"`. By default `mu / n_nodes`, where `1 / mu` is the mean time infected.
#' @param history_size,save_interval The number of configurations in the history and the time
#'   between them, or `NULL` to have them found.
#' @param max_events The budget of events at each `lambda`, over all replicas; a third of it is for
#'   relaxation at most. By default `1e9 + 1000 * n_nodes`, which does not limit a time that is
#'   given.
#' @param initial Where the replicas start, as in [simulate_spread()]. By default all nodes are
#'   infected, up to about a million: half of largest degree and half spread over the rest. Given
#'   nodes confine the run to their components, and given states to their strains. On an implicit
#'   network the replicas start at the hub or at a random node, in turn.
#' @return A tibble with a row for each `lambda`. With \eqn{n} the number infected and averages
#'   over time, its estimates are these, each with a standard error in `<name>_se`:
#'   * `rho`, `n_mean`: \eqn{\langle n \rangle / N} and \eqn{\langle n \rangle}.
#'   * `chi`: the susceptibility
#'     \eqn{(\langle n^2 \rangle - \langle n \rangle^2) / \langle n \rangle}.
#'   * `moment_ratio`: \eqn{\langle n^2 \rangle / \langle n \rangle^2}.
#'   * `p1`: the probability of one infected node.
#'   * `lifespan`: one over the rate at which the last infected node recovers, which for SIS is
#'     `1 / (mu * p1)`. It and its natural logarithm `log_lifespan` are `NA` after fewer than 10
#'     absorptions, with a message; [simulate_lifespan()] measures them then.
#'   * `n_S`, `n_I` and so on: the mean number in each of the model's states.
#'   * `ipr`, with `activity = TRUE`: the inverse participation ratio, free of the bias from noise.
#'
#'   The other columns say what was run: `n_nodes`, `lambda`, `model`, `method`, `source`, `mu`,
#'   `waning`, `parameters`, `self_activation`, `replicas`, `t_relax`, `t_average`, the final
#'   `history_size` and `save_interval`, all `events` (spontaneous transitions and attempts), the
#'   `absorptions` while averaging, the `verdict`, and `converged`, whether that is `"converged"`.
#'   `k_max` is the network's largest degree, and `linear_size` the side of a [net_lattice()].
#'   [qs_distribution()] and its relatives unpack the list-columns `distribution`, `lifetimes` and
#'   `activity`, and [qs_states()] unpacks `states`.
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
