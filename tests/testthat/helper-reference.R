# Exact values computed apart from the package: small graphs from the full generator by inverse
# iteration, and stars in 120-digit arithmetic.
reference_table <- function(name) {
  utils::read.csv(testthat::test_path("reference", paste0(name, ".csv")))
}

# The network of a row of the small graphs, whose edges are written "i-j" or "i-j:weight".
reference_net <- function(edges) {
  fields <- strsplit(strsplit(edges, " ")[[1]], "[-:]")
  table <- as.data.frame(do.call(rbind, fields))
  names(table) <- c("from", "to", "weight")[seq_along(table)]
  if (ncol(table) == 3) table$weight <- as.double(table$weight)
  metastable::as_net(table)
}

reference_model <- function(row) {
  switch(row$model,
    sis = metastable::model_sis(row$mu),
    cp = metastable::model_cp(row$mu),
    sirs = metastable::model_sirs(row$waning, row$mu)
  )
}

# Passes if every estimate lies within `limit` standard errors of its expected value.
expect_within_se <- function(estimate, se, expected, limit = 4) {
  z <- ifelse(abs(estimate - expected) <= 1e-9 * abs(expected), 0, (estimate - expected) / se)
  worst <- which.max(replace(abs(z), is.na(z), Inf))
  testthat::expect(
    length(z) > 0 && isTRUE(all(abs(z) <= limit)),
    sprintf(
      "Estimate %s (number %s) is %.1f standard errors from %s.",
      format(estimate[worst]), worst, z[worst], format(rep_len(expected, length(z))[worst])
    )
  )
}

expect_like_exact <- function(found, exact, columns = c("rho", "chi", "moment_ratio", "p1")) {
  for (name in columns) expect_within_se(found[[name]], found[[paste0(name, "_se")]], exact[[name]])
}

expect_lifespan <- function(found, exact) {
  testthat::expect_true(all(found$converged))
  expect_within_se(found$log_lifespan, found$log_lifespan_se, exact)
}
