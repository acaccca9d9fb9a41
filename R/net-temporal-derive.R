#' Average or shuffle the times of a temporal network
#'
#' Two null models that show how much the timing of contacts matters. Both keep each pair's mean
#' weight over the period, so the time-averaged network stays the same.
#'
#' `net_aggregate()` cuts the period into steps, and replaces each pair's contacts in a step by one
#' that lasts the whole step. Its weight is the pair's mean weight over that step, which in an
#' unweighted network is the share of the step spent in contact. With no `step` it averages over the
#' whole period, and returns a static network.
#'
#' `net_shuffle_times()` permutes the times among the contacts at random. If the network has a
#' `step`, long contacts are first cut into single steps. Each step then keeps its number of
#' contacts, but long contacts are broken up. Without a `step`, the contacts exchange their starts
#' and keep their lengths. Where contacts of one pair come to overlap, their weights are added.
#'
#' @param net A result of [net_temporal()].
#' @param step The new length of a step: a positive number in the network's unit of time, or a
#'   `difftime`. Steps count from the start of the period, and the last may be shorter.
#' @param ... Must be empty.
#' @return A temporal network, or from `net_aggregate()` with no `step` a static one. Rates keep
#'   their unit.
#' @family derived networks
#' @examples
#' set.seed(1)
#' rows <- data.frame(time = rep(0:99, each = 3), from = sample(20, 300, TRUE), to = 21:23)
#' contacts <- net_temporal(rows, step = 1)
#' net_aggregate(contacts)
#' nulls <- list(contacts, net_shuffle_times(contacts), net_aggregate(contacts, step = 10))
#' sapply(nulls, \(net) epidemic_threshold(net, "propagator", model_sis(mu = 0.1))$lambda)
#' @export
net_aggregate <- function(net, step = NULL, ...) {
  check_no_dots(...)
  call <- rlang::current_env()
  net <- check_temporal(net)
  if (is.null(step)) {
    return(averaged_net(net))
  }
  step <- check_time_length(step)
  step <- min(in_unit(step, net$unit, "step", call), net$period)
  if (net$period / step > most_steps) refuse("{.arg step} is too short beside the period.")
  check_memory(400 * length(net$contacts$edge), "Averaging the contacts")
  rows <- weighted_rows(net)
  border <- function(steps) pmin(steps * step, net$period)
  whole <- is_whole_steps(net$period, step)
  if (whole) net$period <- round(net$period / step) * step
  first <- floor(rows$start / step + 1e-9)
  last <- pmax(first, ceiling(rows$end / step - 1e-9) - 1)
  spread <- function(first, last, kept) {
    own <- pick_rows(rows, kept)
    start <- border(first[kept])
    end <- border(last[kept] + 1)
    own$weight <- own$weight * (pmin(own$end, end) - pmax(own$start, start)) / (end - start)
    pick_rows(replace(own, c("start", "end"), list(start, end)), start < end)
  }
  rows <- stack_rows(
    spread(first, first, last >= first), spread(first + 1, last - 1, last > first + 1),
    spread(last, last, last > first)
  )
  net["step"] <- list(if (whole) step)
  with_contacts(net, merge_contacts(rows, net))
}

#' @rdname net_aggregate
#' @export
net_shuffle_times <- function(net, ...) {
  check_no_dots(...)
  net <- check_temporal(net)
  rows <- weighted_rows(net)
  step <- net[["step"]]
  if (is.null(step)) {
    start <- rows$start[sample.int(length(rows$start))]
    end <- start + (rows$end - rows$start)
  } else {
    counts <- round((rows$end - rows$start) / step)
    check_net_size(net$n_nodes, sum(counts), 160 * sum(counts))
    rows <- pick_rows(rows, rep.int(seq_along(counts), counts))
    steps <- (round(rows$start / step) + sequence(counts) - 1)[sample.int(sum(counts))]
    start <- steps * step
    end <- (steps + 1) * step
  }
  rows <- pick_rows(replace(rows, c("start", "end"), list(start, end)), start < end)
  with_contacts(net, merge_contacts(rows, net))
}

check_temporal <- function(net, call = caller_env()) {
  net <- check_net(net, all_kinds, call)
  if (!is_temporal(net)) {
    refuse(c("{.arg net} has no times.", i = "{.fn net_temporal} makes a network that has."),
      "unsupported",
      call = call
    )
  }
  call_core(core_check_edges(net), call)
  net
}
