# What the scripts in this folder share. Each is run as `Rscript <paper>.R [output folder]`, and
# writes its tables to that folder, by default results/. Unfinished work is kept in checkpoints/
# there, so a script that was stopped resumes. METASTABLE_THREADS sets the number of threads.
library(metastable)
options(metastable.threads = as.integer(Sys.getenv("METASTABLE_THREADS", "1")), warn = 1)

output_folder <- c(commandArgs(trailingOnly = TRUE), "results")[1]

# The table `name`, such as "silva-star". Unless its file exists, `make(checkpoint)` computes it.
# Its seed follows from its name, so it does not depend on which other tables were finished.
result_table <- function(name, make) {
  if (!file.exists(table_path(name))) {
    message("Computing ", name)
    set.seed(sum(utf8ToInt(name) * seq_len(nchar(name))^2))
    checkpoint <- file.path(output_folder, "checkpoints", name)
    write_table(make(checkpoint), name)
    remove_folder(checkpoint)
  }
  utils::read.csv(table_path(name), skip = 1)
}

# `unlink()` would take a name such as "run[1]" for a wildcard.
remove_folder <- function(path) unlink(path.expand(path), recursive = TRUE, expand = FALSE)

table_path <- function(name) file.path(output_folder, paste0(name, ".csv"))

# Keeps six digits, and no list-columns. The first line gives the command.
write_table <- function(table, name) {
  columns <- lapply(Filter(is.atomic, as.list(table)), \(x) if (is.double(x)) signif(x, 6) else x)
  dir.create(output_folder, showWarnings = FALSE, recursive = TRUE)
  partial <- tempfile(name, output_folder, ".part")
  writeLines(c(
    paste0("# Rscript inst/reproduce/", sub("-.*", "", name), ".R inst/reproduce/results"),
    utils::capture.output(utils::write.csv(columns, row.names = FALSE))
  ), partial)
  invisible(file.rename(partial, table_path(name)))
}

bind_over <- function(values, make) do.call(rbind, lapply(values, make))

# Rows of a table of published values. The 95% interval comes from `se`, with `df` degrees of
# freedom, unless `low` and `high` are given.
published_row <- function(paper, setting, quantity, published, estimate, sizes, verdict,
                          se = 0, df = Inf, low = estimate - stats::qt(0.975, df) * se,
                          high = estimate + stats::qt(0.975, df) * se) {
  published <- as.character(published)
  data.frame(paper, setting, quantity, published, estimate, low, high, sizes, verdict)
}

# A verdict on a number that was printed as the text `published`, and so is rounded. Where the
# interval misses it, the verdict says by how much the estimate does.
verdict_on <- function(published, estimate, low = estimate, high = estimate) {
  value <- as.double(published)
  rounding <- 0.5 * 10^-nchar(sub("^[^.]*\\.?", "", published))
  gap <- paste0(signif(100 * abs(estimate / value - 1), 2), "%")
  missed <- paste(gap, ifelse(abs(estimate) > abs(value), "larger", "smaller"), "than published")
  ifelse(low <= value + rounding & high >= value - rounding, "agrees", missed)
}

# A row of published values, with its verdict. `samples` are independent estimates, or a single one
# with its error `se`.
measured_row <- function(paper, setting, quantity, published, samples, sizes, se = 0) {
  count <- length(samples)
  row <- published_row(paper, setting, quantity, published, mean(samples), sizes, NA,
    se = if (count > 1) stats::sd(samples) / sqrt(count) else se,
    df = if (count > 1) count - 1 else Inf
  )
  row$verdict <- verdict_on(published, row$estimate, row$low, row$high)
  row
}

# A row of published values from one `term` of a result of `fit_scaling()`, with its verdict.
fitted_row <- function(paper, setting, quantity, published, fit, sizes, term = "exponent") {
  terms <- tidy(fit)
  found <- terms[terms$term == term, ]
  published_row(paper, setting, quantity, published, found$estimate, sizes,
    verdict_on(published, found$estimate, found$conf.low, found$conf.high),
    low = found$conf.low, high = found$conf.high
  )
}
