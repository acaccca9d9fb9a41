# The components of an undirected network, as parts.

# As `flow_structure()`, for an undirected network.
mutual_flow <- function(net, sources) {
  component <- call_core(core_component_numbers(net))
  lasting <- if (!is.null(sources)) component %in% component[sources] else TRUE
  list(component = component, lasting = lasting, cyclic = net)
}

# A part that fills a lesser component becomes that component.
mark_components <- function(parts, component, main) {
  sizes <- tabulate(component)
  home <- component[vapply(parts$nodes, `[`, 0, 1)]
  whole <- parts$size == sizes[home]
  parts$kind[whole] <- "component"
  parts$priority[whole] <- parts$eigenvalue[whole]
  searched <- home == main | sizes[home] >= part_rules$large_component * length(component)
  pick_rows(parts, ifelse(whole, home != main, searched))
}

# One more part has all lesser components.
with_lesser_components <- function(parts, flow, main, strength) {
  component <- flow$component
  lesser <- which(component != main & flow$lasting)
  all_lesser <- parts$kind == "component" & parts$size == length(lesser)
  parts$priority[all_lesser] <- Inf
  if (length(lesser) == 0 || any(all_lesser)) {
    return(parts)
  }
  sums <- rowsum(cbind(1, strength[lesser], strength[lesser]^2), component[lesser])
  eigenvalue <- max(0, sums[, 3] / sums[, 2], na.rm = TRUE)
  stack_rows(parts, new_parts("component", list(lesser), eigenvalue,
    priority = Inf, attempts = max(sums[, 2] / sums[, 1]), piece = max(sums[, 1])
  ))
}
