# A study that is killed at 20 random moments, and resumed each time, must end as an unbroken one.
library(metastable)
options(cli.progress_show_after = Inf)
stopifnot(.Platform$OS.type == "unix")
options(metastable.checkpoint_seconds = 0)

study <- function(checkpoint = NULL) {
  set.seed(1)
  scaling_study(\(n) net_regular(n, 6), c(100, 200, 400), samples = 6, checkpoint = checkpoint)
}
unbroken <- study()
# Saving after every round slows the study, and the moments should fall all over it.
seconds <- system.time(study(tempfile()))[["elapsed"]]

folder <- tempfile()
set.seed(2)
kills <- 0
for (delay in stats::runif(20, 0.02, 0.08) * seconds) {
  child <- parallel::mcparallel(study(folder))
  if (is.null(parallel::mccollect(child, wait = FALSE, timeout = delay))) {
    tools::pskill(child$pid, tools::SIGKILL)
    suppressWarnings(parallel::mccollect(child))
    kills <- kills + 1
  }
}
finished <- length(list.files(folder, "^task.*ckpt$"))
same <- identical(study(folder), unbroken)
cat("Killed", kills, "times, with", finished, "of 18 networks done by then. Identical:", same, "\n")
stopifnot(same)
