# How often the 95% intervals of fit_scaling() cover the true exponent, on synthetic data with five
# sizes and scatter between samples. Usage: Rscript scaling.R [data sets in each case] [cases...]
library(metastable)
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
n_sets <- if (length(arguments) > 0) arguments[1] else 1000

sizes <- 100 * 4^(0:4)
laws <- list(
  power = c(limit = 0, exponent = 0.5, correction = 0),
  shifted = c(limit = 0.2, exponent = -0.5, correction = 0),
  corrected = c(limit = 0, exponent = 0.5, correction = 50)
)

# `scatter` and `noise` are relative to y - limit, and the scatter goes as x^trend. Stated errors
# vary threefold between rows, and are given only if `se`.
draw <- function(case) {
  law <- laws[[case$form]]
  x <- rep(sizes, each = case$samples)
  height <- 2 * x^law[["exponent"]] * (1 + law[["correction"]] / x)
  noise <- case$noise * runif(length(x), 0.5, 1.5)
  scatter <- case$scatter * (x / sizes[3])^case$trend
  deviate <- if (case$skewed) rexp(length(x)) - 1 else rnorm(length(x))
  error <- scatter * deviate + rnorm(length(x), sd = noise)
  data <- data.frame(x = x, y = law[["limit"]] + height * (1 + error))
  if (case$se) data$y_se <- noise * height * (1 + error)
  data
}

cases <- read.table(header = TRUE, text = "
  form      held  samples se    scatter noise trend skewed method
  power     -     1       TRUE  0.03    0.01  0     FALSE  profile
  power     -     1       FALSE 0.03    0.01  0     FALSE  profile
  power     -     1       TRUE  0.03    0.01  -0.5  FALSE  profile
  power     -     2       TRUE  0.03    0.01  0     FALSE  profile
  power     -     2       FALSE 0.03    0.01  -0.5  FALSE  profile
  power     -     4       TRUE  0.03    0.01  0     FALSE  profile
  power     -     4       TRUE  0.03    0.01  -0.5  FALSE  profile
  power     -     4       TRUE  0.01    0.03  0     FALSE  profile
  power     -     4       FALSE 0.03    0.01  0     TRUE   profile
  power     -     20      TRUE  0.03    0.01  -0.5  FALSE  profile
  power     -     8       TRUE  0.03    0.01  -0.5  FALSE  bootstrap
  shifted   -     1       TRUE  0.03    0.01  0.5   FALSE  profile
  shifted   -     1       TRUE  0.03    0.01  0     FALSE  profile
  shifted   -     1       FALSE 0.03    0.01  0     FALSE  profile
  shifted   -     2       TRUE  0.03    0.01  0     FALSE  profile
  shifted   -     2       FALSE 0.03    0.01  0     FALSE  profile
  shifted   -     4       TRUE  0.03    0.01  0     FALSE  profile
  shifted   -     4       FALSE 0.2     0.01  0.5   FALSE  profile
  shifted   -     20      TRUE  0.03    0.01  0     FALSE  profile
  corrected limit 1       TRUE  0.01    0.003 0     FALSE  profile
  corrected limit 4       TRUE  0.01    0.003 0     FALSE  profile
  corrected both  4       FALSE 0.01    0.003 -0.25 FALSE  profile
  corrected -     4       TRUE  0.01    0.003 0     FALSE  profile
")
if (length(arguments) > 1) cases <- cases[arguments[-1], ]
held <- list(limit = c(limit = 0), both = c(limit = 0, omega = 1))

measure <- function(case) {
  set.seed(as.integer(rownames(case)))
  truth <- laws[[case$form]][c("exponent", if (case$form == "shifted") "limit")]
  outcomes <- replicate(n_sets, {
    misfit <- FALSE
    fit <- withCallingHandlers(
      fit_scaling(y ~ x, draw(case), case$form, fixed = held[[case$held]]),
      metastable_warning = function(warning) {
        misfit <<- misfit || inherits(warning, "metastable_warning_misfit")
        invokeRestart("muffleWarning")
      }
    )
    ends <- confint(fit, names(truth), method = case$method, resamples = 199)
    covered <- (ends[, 1] <= truth & truth <= ends[, 2]) %in% TRUE
    c(covered[1:2], ends[1, 2] - ends[1, 1], misfit)
  })
  percent <- round(100 * rowMeans(outcomes), 1)
  data.frame(
    exponent = percent[1], limit = percent[2],
    width = signif(median(outcomes[3, ], na.rm = TRUE), 2), misfit = percent[4]
  )
}

cat(
  "exponent, limit: % of intervals that hold the truth; expected 92 to 98, standard error",
  signif(100 * sqrt(0.95 * 0.05 / n_sets), 2), "\nwidth: of the exponent's median interval",
  "\nmisfit: % warned; expected 1, but more with one sample and `se`, where scatter counts too\n\n"
)
options(width = 120)
results <- lapply(seq_len(nrow(cases)), \(i) measure(cases[i, ]))
print(cbind(cases, do.call(rbind, results)))
