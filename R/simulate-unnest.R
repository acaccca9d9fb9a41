#' Unpack the list-columns of a quasistationary result
#'
#' These turn the tables that sit in the rows of a result into one long table.
#'
#' Each replica keeps up to 4,096 lifetimes, evenly spread over its averaging. Under method `"sqs"`
#' they are exponential with mean `lifespan`. After the first thousand events of a lifetime, mean
#' waiting times take the place of random ones, which lowers its variance by 0.1% at most.
#'
#' @param x A result of [simulate_qs()] or [exact_qs()], or rows of several bound together.
#'   For `qs_activity()` it must have been made with `activity = TRUE`, or by [mean_field()].
#' @param ... Must be empty.
#' @return A tibble. It starts with the columns that say which row of `x` a line belongs to: `case`,
#'   the number of that row, and its `n_nodes`, `lambda`, `model`, `method` and `source`. Then come:
#'   * from `qs_distribution()`, a line for each number infected `n` that was seen, with its
#'     probability `p` and standard error `p_se`;
#'   * from `qs_activity()`, a line for each `node`, with its `degree`, its probability `rho` of
#'     being infected, `rho_se`, and `phi`, which is `rho` scaled to unit length. Noise would
#'     inflate that length, so it is estimated from products of different replicas' values;
#'   * from `qs_lifetimes()`, a line for each sampled `lifetime`, the time between two absorptions.
#' @family simulators
#' @examples
#' set.seed(1)
#' star <- simulate_qs(net_star(30), lambda = 0.3, precision = 0.03, activity = TRUE)
#' qs_distribution(star)
#' qs_activity(star)
#' autoplot(qs_lifetimes(star))
#' @export
qs_distribution <- function(x, ...) {
  check_no_dots(...)
  unnest_cases(x, "distribution", "{.fn simulate_qs} and {.fn exact_qs} give one.")
}

#' @rdname qs_distribution
#' @export
qs_activity <- function(x, ...) {
  check_no_dots(...)
  unnest_cases(x, "activity", "Run it again with {.code activity = TRUE}.")
}

#' @rdname qs_distribution
#' @export
qs_lifetimes <- function(x, ...) {
  check_no_dots(...)
  unnest_cases(x, "lifetimes", "Only {.fn simulate_qs} records them.")
}

unnest_cases <- function(x, column, hint, call = caller_env()) {
  check_columns(x, "lambda", call = call)
  tables <- x[[column]]
  present <- vapply(tables, is.data.frame, NA)
  if (!any(present)) refuse(c("{.arg x} holds no {column}.", i = hint), call = call)
  if (!all(present)) {
    report("{cli::qty(sum(!present))}Row{?s} {which(!present)} of {.arg x}: no {column}.", "rows")
  }
  case <- rep.int(which(present), vapply(tables[present], nrow, 0L))
  keys <- intersect(c("n_nodes", "lambda", "model", "method", "source"), names(x))
  fields <- rlang::set_names(names(tables[present][[1]]))
  new_result(c(
    list(case = case),
    pick_rows(as.list(x)[keys], case),
    lapply(fields, function(field) do.call(c, unname(lapply(tables, `[[`, field)))),
    pick_rows(as.list(x)[setdiff(user_keys(x), c("case", keys, fields))], case)
  ), column)
}
