#' Implicit networks
#'
#' `net_regular(n, degree, hub, implicit = TRUE)` makes a random regular network whose edges are
#' computed each time they are followed, and never stored. It is made at once and takes no memory,
#' whatever its size, and it is the same graph in every replica, call and saved copy.
#' `net_explicit()` stores the edges of a small one, for the functions that need them all.
#'
#' @section Method:
#' This is the configuration model, with node 1 as the hub. Each node has a stub, or half-edge, for
#' each of its edges. A pseudo-random permutation shuffles the stubs, and neighbours in the shuffled
#' order are joined. The permutation is a Feistel cipher whose key is drawn when the network is
#' made, so [set.seed()] fixes the graph.
#'
#' @section Loops and double edges:
#' Unlike a stored network, an implicit one keeps the few loops and double edges of its pairing. On
#' average there are \eqn{\nu / 2} loops and \eqn{\nu^2 / 4} double edges, with
#' \eqn{\nu = \langle k (k - 1) \rangle / \langle k \rangle}{nu = <k (k - 1)> / <k>}. For degree 6
#' that is 2.5 and 6.25, however large the network. A hub of degree \eqn{q} has a loop or a double
#' edge with a probability of about \eqn{q^2 / (2 N)}, so keep \eqn{q} well below
#' \eqn{\sqrt N}{sqrt(N)}.
#'
#' In a simulation an attempt along a loop infects no one, and a double edge transmits at twice the
#' rate. `net_explicit()` drops the loops and merges the double edges, and says how many there were.
#'
#' @section What takes an implicit network:
#' The simulators do, with every method, and so do [susceptibility_peaks()] and [net_summary()].
#' Whatever needs a number for every node or edge refuses it: the theories, the exact solvers,
#' tables and files, `activity = TRUE`, `initial = "all"`, and models with rates by node or in
#' which susceptible nodes act.
#'
#' @section Simulating with a hub:
#' Half the replicas of [simulate_qs()] start on the hub, and half elsewhere. Near the crossover of
#' [hub_decomposition()], activity passes very slowly between the hub and the rest, and the result
#' has `converged = FALSE` for as long as the replicas disagree. They can also agree on the wrong
#' state, in which the hub is inactive:
#' * if they all start alike, so leave `initial` unset;
#' * if they have all lost the hub, which in a very large network they almost never reach again. So
#'   where the hub is active for a small share of the time, set a long `t_relax`.
#'
#' @section Limits:
#' An implicit network may have up to 1e13 nodes and 2^61 edges, and degrees below 2^31.
#'
#' A simulation holds only the nodes that are not susceptible, at up to 160 bytes each. It stops
#' with an error of class `metastable_error_limit` once a replica needs more than
#' `getOption("metastable.outbreak_limit", 5e8)` bytes, which is about 3 million nodes. Above the
#' threshold a fixed share of the nodes is infected, so a large implicit network is of use only
#' below the threshold or close to it. The history of method `"sqs"` takes a further 8 bytes for
#' each node of each configuration that a replica stores.
#'
#' `net_explicit()` takes about 40 bytes an edge, and has the limits of [net_regular()].
#'
#' @param net An implicit network. A static network with stored edges is returned as it is.
#' @param ... Must be empty.
#' @return A network with stored edges, and the same nodes in the same order.
#' @family derived networks
#' @aliases implicit_networks
#' @examples
#' set.seed(1)
#' huge <- net_regular(1e12, degree = 6, hub = 100, implicit = TRUE)
#' summary(simulate_spread(huge, lambda = 0.15))
#'
#' net_explicit(net_regular(1000, degree = 6, implicit = TRUE))
#' @export
net_explicit <- function(net, ...) {
  check_no_dots(...)
  net <- check_net(net, c("explicit", "directed", "implicit"))
  if (net$kind == "explicit") {
    return(net)
  }
  n_edges <- (net$hub_degree + (net$n_nodes - 1) * net$regular_degree) / 2
  check_net_size(net$n_nodes, n_edges, 8 * net$n_nodes + 40 * n_edges)
  edges <- implicit_edges(net, 2 * n_edges)
  build_net(edges$from, edges$to, n_nodes = net$n_nodes)
}

# A regular network that is computed from `key` instead of stored. Node 1 has degree `hub_degree`.
new_implicit_net <- function(n, degree, hub) {
  new_net(n,
    kind = "implicit", regular_degree = as.double(degree), hub_degree = as.double(hub %||% degree),
    key = draw_seed()
  )
}

# Each pair of stubs once, loops and repeats included. Batches bound the memory that stubs take.
implicit_edges <- function(net, n_stubs, batch = 2^20, call = caller_env()) {
  look_up <- function(stubs) call_core(core_implicit_stubs(net, stubs), call)
  parts <- lapply(seq_len(ceiling(n_stubs / batch)), function(i) {
    stubs <- seq((i - 1) * batch + 1, min(i * batch, n_stubs))
    ends <- look_up(stubs)
    first <- stubs < ends$partner
    list(from = ends$owner[first], to = look_up(ends$partner[first])$owner) |> lapply(as.integer)
  })
  lapply(c(from = "from", to = "to"), \(end) as.integer(unlist(lapply(parts, `[[`, end))))
}
