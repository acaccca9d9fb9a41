# A search finds its saved runs by asking for them again. So one that resumes a checkpoint keeps the
# rules of that checkpoint's format, and a change to which runs are asked for needs a new format.
#   sift_traps   whether to pass over a hub that the bulk plainly outlives
#   widest_drop  the largest share by which chi may fall within the window of a peak
#   rough_scan   whether the highest peak is sought with fewer replicas, points and digits
search_rules <- function(format) {
  if (format == 1) {
    return(list(sift_traps = FALSE, widest_drop = 0.25, rough_scan = FALSE))
  }
  list(sift_traps = TRUE, widest_drop = 0.45, rough_scan = TRUE)
}
