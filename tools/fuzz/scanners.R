# The seeds of the scanners are the small files that the tests of the readers write.
Sys.setenv(METASTABLE_SEEDS = commandArgs(trailingOnly = TRUE)[1])
testthat::test_dir("tests/testthat", "^read-", "check",
  package = "metastable", load_package = "installed"
)
