# Keeps tasks away from dead workers. future gives each task to the first node of a cluster that its
# registry lists no future for, dead or alive, and old versions never strike out a future whose
# worker has died. It exports no way to change either, so this file alone uses that registry, as
# future's own backends do. Should that fail, tasks still end, as rows with an error.

future_registry <- function(name, action, future = NULL) {
  registry <- utils::getFromNamespace("FutureRegistry", "future")
  registry(name, action = action, future = future, earlySignal = FALSE)
}

cluster_registry <- function(cluster) paste0("workers-", attr(cluster, "name"))

# Frees the place of a future that failed. If it was on a node of a cluster that no longer works,
# that node is reserved. Returns a list of this reservation, or an empty one.
retire_worker <- function(future) {
  tryCatch(error = \(error) list(), {
    backend <- future[["backend"]]
    cluster <- backend[["workers"]] %||% future[["workers"]]
    on_cluster <- inherits(cluster, "cluster")
    name <- backend[["reg"]] %||%
      if (on_cluster) cluster_registry(cluster) else paste0("multicore-", future[["owner"]])
    succeeds(future_registry(name, "remove", future))
    if (on_cluster) reserve_if_broken(cluster, future[["node"]]) else list()
  })
}

# A future that could not be launched may name no `node`: it was meant for the first free one.
reserve_if_broken <- function(cluster, node) {
  taken <- lapply(future_registry(cluster_registry(cluster), "list"), `[[`, "node")
  free <- setdiff(seq_along(cluster), unlist(taken))
  if (length(node) == 0 || is.na(node)) node <- free[1]
  if (!node %in% free) {
    return(list())
  }
  others <- reserve_nodes(cluster, setdiff(free, node))
  on.exit(release_nodes(others))
  if (succeeds(probe_worker())) list() else reserve_nodes(cluster, node)
}

# A reservation is a future that is never run.
reserve_nodes <- function(cluster, nodes) {
  lapply(nodes, function(node) {
    idle <- future::future(NULL, lazy = TRUE)
    idle[["node"]] <- node
    future_registry(cluster_registry(cluster), "add", idle)
    list(cluster = cluster, future = idle)
  })
}

release_nodes <- function(reservations) {
  for (held in reservations) {
    succeeds(future_registry(cluster_registry(held$cluster), "remove", held$future))
  }
}
