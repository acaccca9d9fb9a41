#' Exact time courses
#'
#' Solves the master equation of an epidemic for the mean counts, and the probability of survival,
#' at given times.
#'
#' Stars and complete graphs are followed by implicit steps of adaptive length, each with a relative
#' error below 1e-9. Their number hardly grows with the size of the network or with the last time.
#' Values below 1e-20 lose that precision.
#'
#' Other networks are followed by uniformization of the full generator. The work grows with the
#' last time multiplied by the largest total rate, until the law given survival has settled; later
#' times then cost nothing. A call that would need more than ten million steps stops with an error.
#'
#' @inheritSection exact_qs Networks and limits
#' @inheritParams exact_spread
#' @param times A numeric vector of times, each at least 0, in any order.
#' @return A tibble with a row for each `lambda` and time:
#' * `n_nodes`, `lambda`, `model`, `time`, `mu`, `waning`: the parameters.
#' * `n_mean` and `rho`: the mean number and share infected, over all outbreaks, ended ones too.
#'   Divide by `survival` for the mean over those that survive.
#' * `n_immune`: the mean number immune, which is 0 for SIS and the contact process.
#' * `survival`: the probability that someone is infected.
#'
#' `source` is `"exact"`, every standard error (`_se`) is 0, and `runs` is `NA`.
#' @family exact solutions
#' @examples
#' exact_trajectory(net_star(100), lambda = 0.2, times = c(0, 1, 10, 100))
#'
#' exact_trajectory(net_complete(6), lambda = 0.5, times = 0:5, model = model_sirs(waning = 0.2))
#' @export
exact_trajectory <- function(net, lambda, times, model = "sis", initial = "hub") {
  net <- check_net(net, stored_kinds)
  check_numbers(lambda, min = 0)
  check_numbers(times, min = 0)
  model <- check_model(model, net)
  contacts <- exact_contacts(net, model)
  initial <- check_initial(initial, net, model)
  starts <- chain_starts(contacts, initial)
  check_exact_rates(contacts, lambda, model)
  check_memory(200 * length(lambda) * length(times), "The result")

  call <- environment()
  rising <- sort(unique(as.double(times)))
  courses <- solve_each_lambda(lambda, function(lambda) {
    chain_course(exact_chain(contacts, lambda, model), starts, rising, call)
  })

  gather <- function(field) unlist(lapply(courses, function(x) x[[field]][match(times, rising)]))
  trajectory_result(
    net, rep(lambda, each = length(times)), rep(times, length(lambda)), model, "exact",
    with_zero_errors(list(
      rho = gather("infected") / net$n_nodes, n_mean = gather("infected"),
      n_immune = gather("immune"), survival = gather("survival")
    ))
  )
}

# The parts of a network evolve independently, so each is followed alone. One start may seed
# several of them; a random start seeds one or another.
chain_course <- function(chain, starts, times, call) {
  total <- list(infected = 0, immune = 0, survival = 0)
  for (cells in chain_parts(chain, "weak")) {
    inside <- sub_starts(starts, cells)
    if (inside$share == 0) next
    part <- call_core(core_exact_course(sub_chain(chain, cells), inside, times), call)
    if (length(starts$infected) == 1) part$survival <- part$survival * (1 - total$survival)
    total <- Map(function(sum, term) sum + inside$share * term, total, part)
  }
  total
}
