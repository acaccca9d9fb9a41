#' Choose whom to immunize
#'
#' Removes nodes one at a time so as to raise the threshold of quenched mean field, and gives that
#' threshold after each. [net_remove()] makes the network without them, on which a simulation can
#' check the gain.
#'
#' | `method` | The next node |
#' |---|---|
#' | `"spectral"` | has the largest entry in the top eigenvector of what remains |
#' | `"degree"` | has the next largest degree in the whole network |
#' | `"core"` | has the next largest core number in the whole network; degree breaks ties |
#' | `"random"` | is drawn at random |
#'
#' To first order, `"spectral"` takes the node whose removal raises the threshold most. It is
#' greedy, so some other set of `n` nodes may do better. On a directed network it takes the largest
#' product of the left and right eigenvectors. It alone heeds weights and rates by node. Degrees and
#' cores are those of [node_table()]. Of nodes that tie, the earliest goes first.
#'
#' If several parts of the network share the top eigenvalue, the threshold stays level until each
#' has lost a node. A method stops early once the threshold is `Inf`: when no edge is left, or on a
#' directed network no cycle.
#'
#' Each node costs one search for an eigenvalue, which takes several times longer on a directed
#' network.
#'
#' @section Models:
#' The threshold is that of `epidemic_threshold(net_remove(net, nodes), "qmf", model)`, where nodes
#' keep the rates that they have in the whole network. To make that call yourself with rates by
#' node, name the rates by label. A function would compute them anew from the smaller network.
#'
#' The contact process is refused, since a node that loses a neighbour only turns its attempts on
#' the others. So is a model in which an infection never ends, or in which uninfected neighbours act
#' on other nodes.
#'
#' @param net A network, or anything that [as_net()] takes. It may be weighted or directed.
#' @param n A whole number: the most nodes to remove.
#' @param method Strings from the table. Several are run side by side.
#' @param model `"sis"`, `"sir"`, or another of the [models] but the contact process.
#' @inheritParams epidemic_threshold
#' @param ... Must be empty.
#' @return A tibble of class `metastable_immunized`, with a row for each `method` and node in turn:
#' * `removed`: how many nodes are gone, this one included.
#' * `node`, `degree`: its label, and its degree in the whole network.
#' * `lambda`: the threshold without these nodes.
#' * `lambda_intact`: the threshold of the whole network.
#' * `converged`: whether the eigenvalues behind both thresholds converged.
#' * `n_nodes`, `model`, `mu`, `waning`, `parameters`: the whole network's size, and the model.
#' @family spectral theory
#' @examples
#' set.seed(1)
#' net <- net_power_law(1000, 2.5)
#' chosen <- choose_immunized(net, 20, c("spectral", "degree", "core", "random"))
#' chosen
#' autoplot(chosen)
#' net_remove(net, subset(chosen, method == "spectral"))
#' @export
choose_immunized <- function(net, n = 20, method = "spectral", model = "sis",
                             threads = getOption("metastable.threads", 2), ...) {
  check_no_dots(...)
  net <- check_net(net, c("explicit", "directed"))
  n <- check_number(n, min = 1, whole = TRUE)
  check_choice(method, c("spectral", "degree", "core", "random"), several = TRUE)
  model <- check_model(model, net)
  threads <- check_threads(threads)
  if (model$shared) {
    refuse(c(
      "{.fn choose_immunized} does not take the contact process.",
      i = "A node that loses a neighbour shares its attempts among the others, and loses none."
    ), "unsupported")
  }

  call <- rlang::current_env()
  contacts <- generation_net(net, model)
  count <- min(n, net$n_nodes)
  degree <- node_degrees(net)
  rows <- do.call(rbind, lapply(unique(method), function(method) {
    order <- removal_order(net, method, count, call)
    progress <- local_progress(paste0("Removing nodes (", method, ")"), count)
    found <- removal_radii(contacts, net$n_nodes, order, count, threads, progress, call)
    tibble::tibble(
      method = method, removed = seq_along(found$node),
      node = net$labels[found$node] %||% as.character(found$node), degree = degree[found$node],
      lambda = 1 / found$radius[-1], lambda_intact = 1 / found$radius[1],
      converged = found$converged[-1] & found$converged[1], n_nodes = net$n_nodes,
      model = model$name, !!!model[c("mu", "waning", "parameters")]
    )
  }))
  if (nrow(rows) == 0) report("No node need be removed: the threshold is already infinite.", "rows")
  if (!all(rows$converged)) {
    caution(c(
      "The threshold did not converge in {name_rows(which(!rows$converged))}.",
      i = "The top eigenvalues crowd together, as they do on long paths and large lattices."
    ), "unconverged")
  }
  new_result(rows, "immunized")
}

# The places of the first `count` nodes, or none if the spectrum is to choose them.
removal_order <- function(net, method, count, call) {
  utils::head(n = count, switch(method,
    spectral = integer(),
    degree = order(-node_degrees(net)),
    core = order(-call_core(core_core_numbers(net), call), -node_degrees(net)),
    random = sample.int(net$n_nodes, count)
  ))
}
