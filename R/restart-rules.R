# What R must know of each QS method. The core's `restart_rule()` has what it does.
#   history      whether it restarts from earlier configurations, so that an absorption counts
#                against the state in which it happens
#   spontaneous  whether nodes are infected from outside the network
#   at_hub       whether it infects the hub, wherever the run began
#   in_place     whether the activity goes on from where it died out
#   from_law     whether it restarts from the very law that it samples
#   exact        whether it has a chain that `exact_qs()` can solve
restart_rules <- local({
  rule <- function(exact, history = FALSE, spontaneous = FALSE, at_hub = FALSE, in_place = FALSE,
                   from_law = FALSE) {
    mget(c("history", "spontaneous", "at_hub", "in_place", "from_law", "exact"))
  }
  list(
    sqs = rule(TRUE, history = TRUE, from_law = TRUE), rat = rule(FALSE, history = TRUE),
    rbc = rule(TRUE, in_place = TRUE), hub = rule(TRUE, at_hub = TRUE),
    self = rule(TRUE, spontaneous = TRUE)
  )
})

keeps_history <- function(method) restart_rules[[method]]$history

# A search for peaks can also count outbreaks, which nothing restarts.
search_methods <- c(names(restart_rules), "outbreaks")
