# Times read_net() beside igraph::read_graph() on one edge list.
# Usage: Rscript reading.R [lines, 1e7 by default]
library(metastable)

n_lines <- as.double(c(commandArgs(trailingOnly = TRUE), 1e7)[1])
file <- tempfile(fileext = ".txt")
set.seed(1)
ids <- as.character(seq_len(n_lines / 10) - 1L)
connection <- file(file, "wb")
for (piece in 1:10) {
  # Node, space, node, line end: as separate strings, so that R need not build each line.
  parts <- rbind(sample(ids, replace = TRUE), " ", sample(ids, replace = TRUE), "\n")
  writeLines(parts, connection, sep = "")
}
close(connection)
rm(ids, parts)

seconds <- function(expr) system.time(expr)[["elapsed"]]
invisible(loadNamespace("igraph"))
# igraph goes first, so that R's garbage collector does not charge it for the labels.
theirs <- seconds(igraph::read_graph(file, "edgelist", directed = FALSE))
# Only read_net() labels the nodes and drops loops and repeats, and it is timed with that work.
ours <- seconds(suppressMessages(read_net(file)))
unlink(file, expand = FALSE)

print(data.frame(
  case = paste("edge list of", format(n_lines), "lines"), read_net_s = ours, igraph_s = theirs,
  ratio = round(theirs / ours, 2), target = 1
), row.names = FALSE)
