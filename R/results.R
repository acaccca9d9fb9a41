# The columns of results. Simulation, exact solution and theory fill in the same templates, so
# their rows bind. A class only chooses the figure: all else works from the columns.

new_result <- function(x, kind) {
  tibble::new_tibble(x, nrow = NROW(x[[1]]), class = c(paste0("metastable_", kind), "metastable"))
}

#' @export
autoplot.metastable <- function(object, ...) {
  refuse(c("This table has no figure of its own.", i = "{.fn plot_estimates} draws any table."))
}

#' @export
plot.metastable <- function(x, ...) {
  figure <- autoplot(x, ...)
  print(figure)
  invisible(figure)
}

# The table or list of columns `x`, with a last column `linear_size`: NA but for lattices.
with_linear_size <- function(x, net) {
  x$linear_size <- rep(linear_size(net), NROW(x[[1]]))
  x
}

# The template's columns in its order, with its values wherever `columns` has none.
fill_template <- function(template, columns) {
  stopifnot(all(names(columns) %in% names(template)))
  template[names(columns)] <- columns
  tibble::as_tibble(template)
}

# Each name followed by its standard error, all unknown.
estimate_columns <- function(...) rlang::rep_named(estimate_names(...), list(NA_real_))

# The mean number of nodes in each state has the column `n_<state>`. `n` and `se` have a column for
# each state, and a row for each row of the result.
count_columns <- function(model, n, se = 0 * n) {
  columns <- lapply(seq_along(model$states), \(state) list(n[, state], se[, state]))
  stats::setNames(lapply(unlist(columns, recursive = FALSE), unname), names(unknown_counts(model)))
}

unknown_counts <- function(model) estimate_columns(paste0("n_", model$states))

is_state_column <- function(names) {
  reserved <- paste0("n_", c("nodes", "mean", "immune", "peak", "involved", "active"))
  startsWith(names, "n_") & !endsWith(names, "_se") & !names %in% reserved
}

# Of a result's column names, those of the states' mean numbers, without their errors.
state_columns <- function(names) names[is_state_column(names) & paste0(names, "_se") %in% names]

# Stationary states. `source` is "simulation", "exact" or the name of a theory. The list-columns
# hold a tibble for each row, or NULL: `distribution` (n, p, p_se), `lifetimes` (see
# `qs_lifetimes()`) and `activity` (see `activity_table()`).
qs_result <- function(net, lambda, model, source, columns) {
  with_activity <- "activity" %in% names(columns)
  template <- c(
    list(
      n_nodes = net$n_nodes, lambda = as.double(lambda), model = model$name, method = NA_character_
    ),
    estimate_columns("rho", "n_mean", "chi", "moment_ratio", "p1", "lifespan"),
    list(t_relax = NA_real_, t_average = NA_real_, events = NA_real_, converged = TRUE),
    if (with_activity) estimate_columns("ipr"),
    list(
      log_lifespan = NA_real_, source = source, mu = model$mu, waning = model$waning,
      self_activation = 0, replicas = NA_integer_, history_size = NA_real_,
      save_interval = NA_real_, absorptions = NA_real_, k_max = largest_degree(net),
      distribution = list(NULL), lifetimes = list(NULL)
    ),
    if (with_activity) list(activity = list(NULL)),
    list(verdict = verdict_from(columns[["converged"]] %||% TRUE), states = list(NULL)),
    model["parameters"], unknown_counts(model)
  )
  new_result(with_linear_size(fill_template(template, columns), net), "qs")
}

# `rho` is each node's probability of being infected, in the user's order, and `phi` the same
# vector at unit length. `norm` stands in for the length of `rho` where noise has inflated that.
activity_table <- function(net, rho, rho_se = 0, norm = sqrt(sum(rho^2))) {
  tibble::tibble(
    node = node_labels(net), degree = node_degrees(net), rho = rho, rho_se = rho_se,
    phi = if (norm > 0) rho / norm else NA_real_
  )
}

# Time courses: a row for each lambda and time. Counts are means over all runs, ended ones too.
trajectory_result <- function(net, lambda, time, model, source, columns) {
  template <- c(
    list(
      n_nodes = net$n_nodes, lambda = as.double(lambda), model = model$name, time = as.double(time)
    ),
    estimate_columns("rho", "n_mean", "n_immune", "survival"),
    list(source = source, mu = model$mu, waning = model$waning, runs = NA_real_),
    model["parameters"], unknown_counts(model)
  )
  new_result(with_linear_size(fill_template(template, columns), net), "trajectory")
}

# Outbreaks: a row for each simulated run, or for each lambda with the exact means. `n_mean` is
# the number infected averaged over the outbreak, and `infections` counts the initial ones too.
spread_result <- function(net, lambda, model, source, columns) {
  template <- list(
    n_nodes = net$n_nodes, lambda = as.double(lambda), model = model$name, run = NA_integer_,
    lifetime = NA_real_, censored = FALSE, n_mean = NA_real_, n_peak = NA_real_,
    infections = NA_real_, log_lifetime = NA_real_, source = source, mu = model$mu,
    waning = model$waning
  )
  if ("reached" %in% names(columns)) template$reached <- list(NULL)
  template$parameters <- model$parameters
  new_result(with_linear_size(fill_template(template, columns), net), "spread")
}

estimate_names <- function(...) c(rbind(c(...), paste0(c(...), "_se")))
