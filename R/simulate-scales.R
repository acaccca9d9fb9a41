# What runs and searches must know of a model on a network. It takes passes over all edges, so each
# call finds it once.
epidemic_scales <- function(net, model) {
  list(like = sis_likeness(net, model), lull = longest_lull(net, model))
}

# The longest time, such as a night, that has no more contact than an infection lasts for on
# average. Nothing is forgotten in it.
longest_lull <- function(net, model) {
  if (!is_temporal(net) || length(net$from) == 0) {
    return(0)
  }
  lives <- net$period * model_pace(model)
  count <- ceiling(min(4 * lives, cycle_rules$bins[2]))
  amount <- cummax(contact_time(net, net$period * (0:count) / count))
  total <- amount[count + 1]
  reached <- findInterval(amount + total / max(lives, 1), c(amount, total + amount[-1]))
  min(net$period, max(reached - seq_along(amount)) * net$period / count)
}
