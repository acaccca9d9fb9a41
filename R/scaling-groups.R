# Groups of rows that are fitted apart.

check_groups <- function(by, data, call = caller_env()) {
  by <- by %||% group_columns(data)
  if (!is.character(by)) {
    refuse("{.arg by} must hold column names, not {describe_value(by)}.", call = call)
  }
  check_columns(data, by, call = call)
  if (!all(vapply(by, \(name) is.atomic(data[[name]]), logical(1)))) {
    refuse("{.arg by} must not name a list-column.", call = call)
  }
  unique(by)
}

# `keys` has a row for each group, in sorted order, and `rows` the rows of each, by its label.
split_groups <- function(data, by, used) {
  if (length(by) == 0) {
    return(list(keys = tibble::new_tibble(list(), nrow = 1L), rows = list(used)))
  }
  keys <- tibble::as_tibble(as.list(data)[by])[used, ]
  labels <- group_labels(keys)
  first <- intersect(do.call(order, c(unname(keys), method = "radix")), which(!duplicated(labels)))
  list(keys = keys[first, ], rows = split(used, factor(labels, labels[first])))
}

group_labels <- function(keys) {
  do.call(paste, c(unname(Map(paste0, names(keys), "=", keys)), sep = ", "))
}

in_groups <- function(labels) {
  if (length(labels) > 0) paste0(" for ", paste(labels, collapse = "; ")) else ""
}

# The tables that `table(law)` gives, stacked beside their groups' columns.
stack_laws <- function(fit, table) {
  parts <- lapply(unname(fit$laws), table)
  keys <- lapply(fit$keys, rep, vapply(parts, nrow, 0L))
  stacked <- do.call(rbind, parts)
  clashing <- names(keys) %in% names(stacked)
  if (any(clashing)) names(keys)[clashing] <- paste0(names(keys)[clashing], "_group")
  tibble::as_tibble(c(keys, stacked))
}

# The numbers that `value(law)` gives for each law's rows, in the order of the data.
gather_rows <- function(fit, value) {
  unlist(lapply(fit$laws, value), use.names = FALSE)[order(unlist(fit$rows))]
}

free_by_law <- function(fit) lapply(fit$laws, `[[`, "free")

# `terms` has a vector of names for each law.
term_labels <- function(fit, terms = free_by_law(fit)) {
  names <- unlist(terms, use.names = FALSE)
  if (ncol(fit$keys) == 0) names else paste0(rep(names(fit$laws), lengths(terms)), ":", names)
}
