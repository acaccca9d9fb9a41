# What an event of each model costs, beside one of plain SIS on the same power law of 1e6 nodes.
# Each lambda lies above that model's threshold, where hundreds or thousands of nodes are infected.
library(metastable)
time_averaging <- source(system.file("bench/timing/averaging.R", package = "metastable"))$value
compare <- source(system.file("bench/timing/compare.R", package = "metastable"))$value
set.seed(1)

core <- net_power_law(1e6, 2.3)
run <- function(model, lambda = 0.0127, t_average = 3e3) {
  function() {
    time_averaging(core, lambda, "sqs", model = model, t_relax = 200, t_average = t_average)
  }
}
table_of <- function(from, to, rate, by) model_compartments(data.frame(from, to, rate, by), "I")
spread <- function(sdlog) stats::rlnorm(1e6, sdlog = sdlog)

cases <- list(
  "SIS as a table" = run(table_of(c("S", "I"), c("I", "S"), 1, c("I", NA))),
  "SIRS" = run(model_sirs(waning = 1), 0.02),
  "SEIRS" = run(model_seirs(incubation = 0.5, waning = 0.1), 0.03),
  "SIS in three stages" = run(model_sis(stages = 3)),
  "log-normal recovery, sdlog 0.5" = run(model_sis(mu = spread(0.5))),
  "log-normal recovery, sdlog 1" = run(model_sis(mu = spread(1)), 0.01),
  "log-normal susceptibility" = run(model_sis(susceptibility = spread(0.5))),
  "partial immunity" = run(
    table_of(c("S", "I", "R", "R"), c("I", "R", "I", "S"), c(1, 1, 0.5, 0.2), c("I", NA, "I", NA)),
    0.02
  )
)
targets <- c("<= 1.05", "", "<= 2", "", "<= 2", "<= 2", "", "")
results <- do.call(rbind, Map(compare, names(cases), targets, cases, list(run("sis"))))
options(width = 120)
print(results, digits = 3, row.names = FALSE)
