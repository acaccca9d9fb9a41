# The top eigenvalue of a network's contacts while its nodes are removed.

removal_rules <- list(
  # On the residual. The error of a symmetric matrix's eigenvalue is about its square.
  symmetric_tolerance = 1e-8,
  directed_tolerance = 1e-11,
  max_iterations = 2e4,
  # Entries of an eigenvector that differ by a smaller share are equal.
  tie = 1e-6,
  # Lanczos's vectors get this many bytes, within these bounds on their number.
  basis_bytes = 1e9,
  basis_width = c(30, 500)
)

# `contacts` are those of `generation_net()`, with one or more layers of `n_nodes` each. Removes
# `count` nodes, or fewer if the eigenvalue falls to zero: those of `order`, or if that is empty
# those that the top mode picks. Returns each `node`, and the `radius` and whether it `converged`,
# which begin with those of the whole network.
removal_radii <- function(contacts, n_nodes, order, count, threads, progress, call) {
  rules <- removal_rules
  if (has_direction(contacts) || contacts$n_nodes > n_nodes) {
    check_memory(400 * contacts$n_nodes + 200 * length(contacts$from), "Choosing the nodes", call)
    return(directed_removal_radii(contacts, n_nodes, order, count, threads, progress, call))
  }
  width <- stats::median(c(rules$basis_width, rules$basis_bytes %/% (4 * n_nodes)))
  check_memory((4 * width + 60) * n_nodes + 40 * length(contacts$from), "Choosing the nodes", call)
  # Products are quicker without weights, where those are all alike.
  unit <- if (length(contacts$weight) > 0) max(contacts$weight) else 1
  contacts <- with_weights(contacts, unless_all_one(edge_weights(contacts) / unit))
  found <- call_core(call = call, core_removal_radii(
    contacts, order, count, width, rules$symmetric_tolerance, rules$max_iterations, threads,
    progress
  ))
  found$radius <- found$radius * unit
  found
}

directed_removal_radii <- function(contacts, n_nodes, order, count, threads, progress, call) {
  if (!has_direction(contacts)) contacts <- scaled_contacts(contacts, 1, 1)
  found <- list(node = integer(), radius = double(), converged = logical())
  for (step in seq_len(count + 1)) {
    top <- if (length(order) == 0) {
      # An edge between strong components changes no eigenvalue. Where two that tie are joined by
      # one, the left and right eigenvectors would have no node in common.
      component <- call_core(core_strong_component_numbers(contacts), call)
      contacts <- with_edges(contacts, component[contacts$from] == component[contacts$to])
      top_directed_mode(contacts, threads, call)
    } else {
      call_core(call = call, core_spectral_radius(
        list(net = in_weight_units(contacts)), FALSE, removal_rules$directed_tolerance,
        removal_rules$max_iterations, threads
      ))
    }
    found$radius[step] <- top$value * weight_unit(contacts)
    found$converged[step] <- top$converged
    progress(step - 1)
    if (step > count || top$value == 0) break
    node <- if (length(order) > 0) order[step] else leading_node(top$share, n_nodes, found$node)
    found$node[step] <- node
    kept <- rep_len(seq_len(n_nodes) != node, contacts$n_nodes)
    contacts <- with_edges(contacts, kept[contacts$from] & kept[contacts$to])
  }
  found
}

# Its `value` in the unit of the weights, and each row's `share` in that value.
top_directed_mode <- function(contacts, threads, call) {
  mode <- call_core(call = call, core_directed_modes(
    in_weight_units(contacts), 1, removal_rules$directed_tolerance, removal_rules$max_iterations,
    threads
  ))
  share <- if (!is.null(mode$vector[[1]])) Mod(mode$vector[[1]]) * Mod(mode$spread[[1]])
  list(value = Re(mode$value), converged = mode$converged, share = share)
}

# A node has the shares of all its layers.
leading_node <- function(share, n_nodes, removed) {
  share <- replace(rowSums(matrix(share, n_nodes), na.rm = TRUE), removed, -1)
  match(TRUE, share >= max(share) * (1 - removal_rules$tie))
}
