# Rscript tools/dependencies.R PURPOSE list      names the Debian packages of what DESCRIPTION lacks
# Rscript tools/dependencies.R PURPOSE install   installs it from CRAN
arguments <- commandArgs(trailingOnly = TRUE)
fields <- c("Imports", "LinkingTo", paste0("Config/Needs/", arguments[1]))
if (arguments[1] != "run") fields <- c(fields, "Suggests")
entries <- stats::na.omit(read.dcf("DESCRIPTION", fields)[1, ])
entries <- trimws(unlist(strsplit(entries, ",")))
packages <- sub("[ (].*", "", entries)
oldest <- ifelse(grepl(">=", entries), sub(".*>= *([0-9.-]+).*", "\\1", entries), "0.0")

missing_packages <- function() {
  present <- function(package, version) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
  }
  unique(packages[!mapply(present, packages, oldest)])
}

if (arguments[2] == "list") {
  cat(sprintf("r-cran-%s", tolower(missing_packages())))
  quit()
}

# Without a library to write to, neither these packages nor this one could be installed.
if (file.access(.libPaths()[1], 2) != 0) {
  personal <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(personal, showWarnings = FALSE, recursive = TRUE)
  .libPaths(personal)
}
if (length(missing_packages()) > 0) {
  if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  # fs, which testthat and rmarkdown need, otherwise asks for the system's libuv.
  Sys.setenv(USE_BUNDLED_LIBUV = "1")
  utils::install.packages(missing_packages(), Ncpus = 2)
}
if (length(missing_packages()) > 0) {
  stop("Could not install: ", toString(missing_packages()), call. = FALSE)
}
