# A network is a plain list, so that it saves and travels to workers. Format 1 has:
#   format    1L
#   kind      "explicit" (edges are stored), "annealed" (only degrees) or "implicit" (computed)
#   n_nodes   a double, since an implicit network outgrows an integer
#   from, to  explicit: integers with from < to, sorted by from and then to, each edge once
#   weight    explicit: positive finite doubles, or NULL if unweighted
#   degree    annealed: each node's degree, as integers
#   labels    distinct strings, or NULL for "1", "2", ...
# Generators and derived networks may add fields of their own through `...`.
net_format <- 1L

new_net <- function(n_nodes, from = NULL, to = NULL, weight = NULL, labels = NULL,
                    kind = "explicit", degree = NULL, ...) {
  structure(
    list(
      format = net_format, kind = kind, n_nodes = as.double(n_nodes), from = from, to = to,
      weight = weight, degree = degree, labels = labels, ...
    ),
    class = "metastable_net"
  )
}

node_labels <- function(net) net$labels %||% as.character(seq_len(net$n_nodes))

node_degrees <- function(net) {
  net$degree %||% (tabulate(net$from, net$n_nodes) + tabulate(net$to, net$n_nodes))
}

# The first line of every function that takes a network: converts it, and refuses the kinds that
# the function cannot use.
check_net <- function(net, kinds = "explicit", call = caller_env()) {
  check_given(net, call = call)
  if (!inherits(net, "metastable_net")) refuse("{.arg net} must be a network.", call = call)
  if (!net$kind %in% kinds) {
    refuse(
      "This needs the network's edges, and an {net$kind} network stores none.",
      "unsupported",
      call = call
    )
  }
  net
}
