# What the mean-field solvers take: the rows of their equations, the table, and a start.

# The contacts of `theory_contacts()`, in which the nodes of a row are alike in their rates too. If
# that splits any row, `group` has each new row's old one. `node` has one node of each row, and
# `sending` and `receiving` are the factors of src/mean_field/contacts.h.
mean_field_contacts <- function(net, theory, model, call) {
  contacts <- theory_contacts(net, theory, model, call)
  sending <- attempt_shares(contacts, model$shared)
  receiving <- if (is_symmetric(contacts)) 1 / contacts$size else 1
  rates <- Filter(Negate(is.null), c(model$by_node, model[c("susceptibility", "infectivity")]))
  row <- contacts$row
  if (length(contacts$size) < net$n_nodes) row <- Reduce(pair_classes, rates, row)
  if (max(row) > length(contacts$size)) {
    group <- replace(integer(max(row)), row, contacts$row)
    size <- as.double(tabulate(row))
    sending <- (sending / contacts$size)[group] * size
    receiving <- rep_len(receiving, length(contacts$size))[group]
    contacts[c("group", "row", "size")] <- list(group, row, size)
  }
  contacts$node <- replace(integer(length(contacts$size)), contacts$row, seq_along(row))
  contacts$sending <- sending * on_rows(model$infectivity %||% 1, contacts)
  contacts$receiving <- receiving * on_rows(model$susceptibility %||% 1, contacts)
  contacts
}

# `x` is one number, or one for each node.
on_rows <- function(x, contacts) {
  if (length(x) == 1) rep(x, length(contacts$size)) else x[contacts$node]
}

# The solvers' unit of time is the inverse of this: `mu` in SIS.
rate_unit <- function(model) {
  pace <- model_pace(model)
  if (is.finite(pace)) pace else 1
}

# The model on the rows of the contacts, in that unit, with its `channels`.
mean_field_table <- function(model, contacts) {
  model$rate <- model$rate / rate_unit(model)
  model$by_node <- lapply(model$by_node, `[`, contacts$node)
  c(model, list(channels = model_channels(model)))
}

# The chance of each stage but the susceptible one, in each row. The nodes of a row feel the same
# forces, so their mean is all that matters.
start_chances <- function(start, contacts, model) {
  n_rows <- length(contacts$size)
  stages <- length(model$state)
  in_turn <- function(stages) seeds_in_turn(stages, model$seeds)
  placed <- function(nodes, in_stages) {
    cells <- contacts$row[nodes] + n_rows * (in_turn(in_stages) - 1)
    matrix(tabulate(cells, n_rows * stages), n_rows)
  }
  others <- which(replace(rep(TRUE, length(contacts$row)), start$nodes, FALSE))
  counts <- placed(start$nodes, start$node_stages)
  if (length(others) > 0) {
    drawn <- tabulate(in_turn(rep(start$drawn_stages, start$drawn)), stages) / length(others)
    rest <- placed(others, rep(c(start$rest, 1L)[1], length(others)))
    counts <- counts + outer(rowSums(rest), drawn) + max(1 - sum(drawn), 0) * rest
  }
  counts[, -1, drop = FALSE] / contacts$size
}

# From the numbers in each stage but the susceptible one, with a row for each case, to those in all.
with_susceptible <- function(counts, net) cbind(pmax(net$n_nodes - rowSums(counts), 0), counts)

stage_count_columns <- function(model, counts) {
  count_columns(model, t(rowsum(t(counts), model$state)), matrix(0, 1, length(model$states)))
}
