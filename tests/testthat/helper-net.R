# Whether a network keeps the invariants of its format: a simple graph with sorted edges.
is_simple_net <- function(net) {
  inside <- all(
    c(net$from, net$to) %in% seq_len(net$n_nodes),
    if (has_direction(net)) net$from != net$to else net$from < net$to
  )
  sorted <- !is.unsorted(net$from * (net$n_nodes + 1) + net$to, strictly = TRUE)
  is.integer(net$from) && is.integer(net$to) && inside && sorted
}

# Each edge as "from-to", or "from-to:weight" in a weighted network.
edge_words <- function(net) {
  edges <- metastable::edge_table(net)
  words <- paste(edges$from, edges$to, sep = "-")
  if (is.null(net$weight)) words else paste(words, edges$weight, sep = ":")
}

# Passes if `counts` agree with the probabilities `p`. The p-value 6e-5 is 4 standard errors.
expect_frequencies <- function(counts, p = rep(1, length(counts))) {
  test <- stats::chisq.test(as.vector(counts), p = p / sum(p))
  testthat::expect_gt(test$p.value, 6e-5)
}
