# A regular network that is computed from `key` instead of stored. Node 1 has degree `hub_degree`.
new_implicit_net <- function(n, degree, hub) {
  new_net(n,
    kind = "implicit", regular_degree = as.double(degree), hub_degree = as.double(hub %||% degree),
    key = draw_seed()
  )
}
