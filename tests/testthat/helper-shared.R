# The path of a file in the folder that METASTABLE_SHARED names; skips the test without it.
shared_file <- function(...) {
  folder <- Sys.getenv("METASTABLE_SHARED")
  testthat::skip_if_not(dir.exists(folder), "METASTABLE_SHARED names no folder of shared material")
  file.path(folder, ...)
}
