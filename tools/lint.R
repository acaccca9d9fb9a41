# Lints all R code. The package must be installed, so that lintr knows its functions.
files <- list.files(c("R", "tests", "inst", "tools", "vignettes"), "[.](R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)
files <- setdiff(files, "R/RcppExports.R")
cores <- if (.Platform$OS.type == "unix") as.integer(Sys.getenv("JOBS", "2")) else 1
for (package in c("metastable", "lintr")) loadNamespace(package)
lints <- parallel::mclapply(files, lintr::lint, mc.cores = cores)
for (found in Filter(length, lints)) print(found)

# All files of R/ share one namespace, in which a second definition would silently win.
defined <- unlist(lapply(Sys.glob("R/*.R"), function(file) {
  assignments <- Filter(\(code) is.call(code) && identical(code[[1]], quote(`<-`)), parse(file))
  vapply(assignments, function(code) deparse(code[[2]]), "")
}))
twice <- unique(defined[duplicated(defined)])
if (length(twice) > 0) message("Defined twice in R/: ", toString(twice))
quit(status = as.integer(sum(lengths(lints)) + length(twice) > 0))
