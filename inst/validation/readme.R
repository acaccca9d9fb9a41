# Runs the R code of the README as it stands, on a made-up file of contacts. Run it from the
# package's sources. Its figures go to build/readme; the first is the README's own.
source(system.file("validation", "tools", "checks.R", package = "metastable"))
lines <- readLines("README.md")
fences <- matrix(grep("^```", lines), 2)
fences <- fences[, lines[fences[1, ]] == "```r"]
blocks <- apply(fences, 2, \(ends) lines[seq(ends[1] + 1, ends[2] - 1)], simplify = FALSE)
blocks <- Filter(\(block) !any(grepl("install_git", block)), blocks)
check("each task takes ten lines or fewer", lengths(blocks) <= 10)

dir.create("build/readme", showWarnings = FALSE, recursive = TRUE)
setwd("build/readme")
set.seed(1)
metastable::write_net(metastable::net_power_law(2000, gamma = 2.3), "contacts.csv")
grDevices::png("figure-%d.png", width = 6.5, height = 3.8, units = "in", res = 130)
for (block in blocks) print(system.time(source(textConnection(block), echo = TRUE))[["elapsed"]])
invisible(grDevices::dev.off())

# Directed percolation in two dimensions (Hinrichsen, 2000).
found <- tidy(fit, "exponents")
found <- found[match(c("beta", "nu_perp"), found$term), ]
known <- c(0.584, 0.734)
check("the intervals hold the known exponents", found$conf.low < known & known < found$conf.high)
check("the threshold converged", peaks$converged)
finish()
