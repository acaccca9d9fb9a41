# Whether the generators are random enough, and the static model's published moment.
# A uniform graph stays uniform under igraph's edge switches, so its assortativity must not drift.
library(metastable)
set.seed(1)

mean_row <- function(case, values, expected) {
  se <- stats::sd(values) / sqrt(length(values))
  data.frame(case, measured = mean(values), se, expected, one_graph_sd = stats::sd(values))
}

drift_row <- function(case, net, samples = 30) {
  degrees <- node_table(net)$degree
  values <- replicate(samples, {
    graph <- igraph::as.igraph(net_configuration(degrees))
    switched <- igraph::rewire(graph, igraph::keeping_degseq(niter = 10 * igraph::ecount(graph)))
    c(igraph::assortativity_degree(graph), igraph::assortativity_degree(switched))
  })
  row <- mean_row(paste("assortativity drift,", case), values[2, ] - values[1, ], 0)
  replace(row, "one_graph_sd", stats::sd(values[1, ]))
}

static <- replicate(10, with(net_summary(net_static(1e5, 4, 10)), k2_mean / k_mean))
print(digits = 4, right = FALSE, row.names = FALSE, rbind(
  drift_row("structural cutoff", net_power_law(5000, 2.3), samples = 150),
  drift_row("natural cutoff", net_power_law(3000, 2.05, k_max = Inf)),
  mean_row("static model <k^2> / <k> (Goltsev et al.)", static, 14.1)
))
