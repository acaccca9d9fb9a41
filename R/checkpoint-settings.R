# A checkpoint serves only the computation that began it: how that is described, and compared.

# The settings that a checkpoint must share with the call that resumes it, by their arguments.
describe_settings <- function(net, model, arguments) {
  described <- list(network = net_fingerprint(net), model = model_identity(model))
  c(described, model[c("mu", "waning")], arguments)
}

net_fingerprint <- function(net) {
  fields <- c(
    "kind", "n_nodes", "from", "to", "weight", "degree", "labels", "regular_degree", "hub_degree",
    "key", if (has_direction(net)) "directed", if (is_temporal(net)) c("contacts", "period")
  )
  core_fingerprint(lapply(fields, function(field) net[[field]]))
}

# The name, and whatever else `mu` and `waning` do not say. A function may give other rates by node
# each time that it is called.
model_identity <- function(model) {
  values <- model[c("by_node", "susceptibility", "infectivity")]
  paste(c(
    model$name, if (nzchar(model$parameters)) model$parameters,
    if (has_node_rates(model)) paste0("#", hex_digits(core_fingerprint(values)))
  ), collapse = ", ")
}

check_same_settings <- function(stored, wanted, folder, call) {
  same <- function(name) isTRUE(all.equal(stored[[name]], wanted[[name]], tolerance = 0))
  differing <- Filter(Negate(same), names(stored))
  if (length(differing) == 0) {
    return(invisible())
  }
  if ("call" %in% differing) differing <- "call"
  lines <- vapply(differing, function(name) {
    if (name == "network") {
      return("The network is another one.")
    }
    show <- function(x) paste(deparse(x, control = NULL), collapse = "")
    paste0("`", name, "` was ", show(stored[[name]]), " and is now ", show(wanted[[name]]), ".")
  }, "")
  refuse(c(
    "The checkpoint in {.file {folder}} belongs to a different computation.",
    as_bullets(lines),
    i = "Repeat the original call, or choose another folder."
  ), "checkpoint", call = call)
}
