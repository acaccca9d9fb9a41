# Which rows of a figure belong together, and so share a colour or a panel.

# The package's own columns that tell cases apart.
case_keys <- c(
  "n_nodes", "model", "method", "mu", "waning", "parameters", "self_activation", "k_max"
)

own_text_columns <- c(
  "model", "method", "source", "parameters", "theory", "verdict", "extent", "route", "separation",
  "error", "node"
)

# The user's columns that tell cases apart: the groups of `dplyr::group_by()`, and text that was
# added, as by `dplyr::bind_rows(.id = )`. Text that differs in each of many rows names no cases.
user_keys <- function(object) {
  names_cases <- function(values) {
    is_text <- is.character(values) || is.factor(values)
    is_text && (anyDuplicated(values) > 0 || length(values) <= length(okabe_ito))
  }
  added <- setdiff(names(Filter(names_cases, as.list(object))), own_text_columns)
  union(group_columns(object), added[!vapply(as.list(object)[added], is_cell_text, NA)])
}

figure_keys <- function(object, own = case_keys) union(user_keys(object), own)

# The rows of `object` and of `reference` in the columns that they share. `reference` is NULL, a
# table or a list of tables.
with_reference <- function(object, reference, columns, call = caller_env()) {
  check_drawable(object, columns, call)
  bind_shared(figure_tables(object, reference, columns, call))
}

check_drawable <- function(object, columns, call) {
  check_columns(object, columns, call = call)
  if (nrow(object) == 0) refuse("{.arg object} has no rows.", call = call)
}

# `object` and then each table of `reference`, which must have the `columns`.
figure_tables <- function(object, reference, columns, call = caller_env()) {
  if (!is.null(reference) && !rlang::is_bare_list(reference)) reference <- list(reference)
  for (table in reference) check_columns(table, columns, arg = "reference", call = call)
  tables <- lapply(c(list(object), reference), tibble::as_tibble)
  c(tables[1], lapply(tables[-1], with_user_keys, object, user_keys(object)))
}

# Only simulations count events.
warn_of_lost_source <- function(object) {
  if (any(object[["events"]] > 0 & object[["source"]] != "simulation", na.rm = TRUE)) {
    caution(c(
      'Simulated rows whose {.field source} is not "simulation" are drawn without their errors.',
      i = "Put labels of your own, such as an {.arg .id}, in a column of another name."
    ), "source")
  }
}

# A row of `table` takes each of the user's `keys` that it lacks from the rows of `object` with the
# same network and model, if those agree in it.
with_user_keys <- function(table, object, keys) {
  shared <- Reduce(intersect, list(setdiff(case_keys, "method"), names(table), names(object)))
  for (key in setdiff(keys, names(table))) {
    cases <- row_keys(object, shared)
    first <- !duplicated(row_keys(object, c(shared, key)))
    torn <- cases[first][duplicated(cases[first])]
    alike <- match(row_keys(table, shared), replace(cases, cases %in% torn, NA))
    table[[key]] <- object[[key]][alike]
  }
  table
}

bind_shared <- function(tables) {
  tables <- fill_columns(lapply(tables, tibble::as_tibble))
  shared <- Reduce(intersect, lapply(tables, names))
  do.call(rbind, lapply(tables, `[`, shared))
}

# Adds `group`, from those of `keys` that differ between rows, and returns the legend's texts too.
group_rows <- function(rows, keys, by, call = caller_env()) {
  rows <- with_known_parameters(rows)
  if (!is.null(by)) check_choice(by, names(Filter(is.atomic, rows)), several = TRUE, call = call)
  by <- by %||% differing_keys(rows, keys)
  if (length(by) == 0) {
    rows$group <- factor("all")
    return(list(rows = rows, by = by))
  }
  shown <- shown_keys(rows, by)
  texts <- lapply(shown, \(key) if (is.numeric(key)) sprintf("%.6g", key) else key)
  group <- do.call(paste, c(unname(texts), sep = ", "))
  # Sources keep the order in which they were given.
  ranks <- if (identical(by, "source")) seq_along(group) else do.call(order, unname(rows[by]))
  rows$group <- factor(group, unique(group[ranks]))
  list(
    rows = rows, by = by, labels = legend_labels(shown[match(levels(rows$group), group), ]),
    title = legend_title(by)
  )
}

differing_keys <- function(rows, keys) {
  by <- Filter(function(key) length(unique(stats::na.omit(rows[[key]]))) > 1, keys)
  # Where one key settles another, as the size does the default self-activation, it is enough.
  for (key in rev(by[-1])) {
    if (nrow(unique(rows[setdiff(by, key)])) == nrow(unique(rows[by]))) by <- setdiff(by, key)
  }
  if (length(by) == 0 && length(unique(rows[["source"]])) > 1) "source" else by
}

# A row that has no text in a key, as a theory has no method, goes by its source.
shown_keys <- function(rows, by) {
  shown <- rows[by]
  for (key in names(Filter(\(values) !is.numeric(values) && anyNA(values), shown))) {
    unknown <- is.na(shown[[key]])
    shown[[key]] <- as.character(shown[[key]])
    if (!is.null(rows[["source"]])) shown[[key]][unknown] <- source_names(rows$source[unknown])
  }
  if (is.character(shown[["parameters"]])) shown$parameters[shown$parameters == ""] <- "none"
  shown
}

# Where the colour tells the source, a simulation's key is a point and a solution's a line.
group_legend <- function(grouped) {
  groups <- levels(grouped$rows$group)
  if (length(grouped$by) == 0) {
    return(scale_groups(limits = groups, guide = "none"))
  }
  if (!identical(grouped$by, "source")) {
    return(scale_groups(grouped$title, limits = groups, labels = grouped$labels))
  }
  pointed <- groups == "simulation"
  keys <- list(linetype = as.integer(!pointed), shape = ifelse(pointed, 19, NA))
  scale_groups(
    limits = groups, labels = source_names, guide = ggplot2::guide_legend(override.aes = keys)
  )
}

# Each row's values of the user's keys as text, for a figure whose colours mean something else.
user_panels <- function(object) {
  columns <- as.list(object)[user_keys(object)]
  columns <- Filter(\(values) length(unique(values)) > 1, columns)
  if (length(columns) == 0) columns <- list(character(nrow(object)))
  do.call(paste, c(unname(columns), sep = ", "))
}

panel_facets <- function(panel) list(if (length(unique(panel)) > 1) ggplot2::facet_wrap("panel"))
