# How far a configuration is from extinction, for splitting.
#
# In SIS, the chance that an outbreak from some nodes dies out equals the chance that all of them
# are susceptible in the steady state. Mean field makes that a product, so each infected node scores
# -log(1 - rho_i). The other models borrow this score: a poor one costs time, and gives no bias.
# On a directed network, that is the steady state with all edges turned round.

# The `values` of some `nodes`, and that of all `others`.
node_scores <- function(net, lambda, model, threads, call) {
  net <- averaged_net(net)
  like <- sis_likeness(net, model)
  if (like$shared) {
    return(list(nodes = double(), values = double(), others = 1))
  }
  rate <- lambda / like$mu
  if (net$kind == "implicit") {
    return(implicit_scores(net, rate))
  }
  dual <- like$net
  if (net$kind == "explicit" && has_node_rates(model)) {
    yield <- sending_factors(net, model) * infection_yield(model) * like$mu
    dual <- scaled_contacts(net, yield, model$susceptibility %||% 1)
  }
  dual <- reversed_net(dual)
  rho <- steady_states(dual, rate, "qmf", check_model("sis", dual), 0, 1e-6, threads, call)$rho[[1]]
  score <- -log1p(-pmin(rho, 1 - 1e-12))
  if (!isTRUE(max(score) > 0)) score[] <- 1
  list(nodes = as.double(seq_along(score)), values = pmax(score, 1e-3 * max(score)), others = 0)
}

# The mean field of a hub, its neighbours and the rest, in which -log(1 - rho) = log(1 + pressure).
implicit_scores <- function(net, rate) {
  degree <- net$regular_degree
  bulk <- max(0, 1 - 1 / (rate * degree))
  near <- 1
  for (step in 1:100) {
    on_hub <- rate * net$hub_degree * near
    outer <- max(bulk, rate * near / (1 + rate))
    on_near <- rate * (on_hub / (1 + on_hub) + max(0, degree - 1) * outer)
    near <- on_near / (1 + on_near)
  }
  neighbours <- setdiff(hub_neighbours(net), 1)
  pressure <- pmax(c(on_hub, on_near, rate * max(near, degree * bulk)), 1e-6)
  list(
    nodes = c(1, neighbours), values = log1p(rep(pressure[1:2], c(1, length(neighbours)))),
    others = log1p(pressure[3])
  )
}
