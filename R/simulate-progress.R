# Starts a progress bar that ends with `frame`, and returns the function that moves it. cli shows it
# only once a call has taken a few seconds, and redraws it a few times a second at most. A knitted
# document would keep its lines, so it gets none.
local_progress <- function(name, total = NA, frame = parent.frame()) {
  if (isTRUE(getOption("knitr.in.progress"))) {
    return(function(done, status = NULL) invisible())
  }
  bar <- cli::cli_progress_bar(name, total = total, auto_terminate = FALSE, .envir = frame)
  function(done, status = NULL) {
    cli::cli_progress_update(set = done, status = status, id = bar, .envir = frame)
  }
}
