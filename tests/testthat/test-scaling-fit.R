test_that("a power law agrees with lm() on the logarithms", {
  set.seed(1)
  for (samples in c(1, 3, 10)) {
    data <- scaling_samples(samples, exponent = stats::runif(1, -2, 2))
    line <- stats::lm(log(y) ~ log(x), data)
    fit <- fit_quietly(y ~ x, data[c("x", "y")], scatter = "constant")
    expect_equal(coef(fit), c(amplitude = exp(coef(line)[[1]]), exponent = coef(line)[[2]]))
    expect_equal(confint(fit), rbind(exp(confint(line)[1, ]), confint(line)[2, ]),
      ignore_attr = TRUE
    )
    expect_equal(c(logLik(fit)), c(logLik(line)) - sum(log(data$y)))
    expect_equal(attr(logLik(fit), "df"), 3)
    new <- data.frame(x = c(10, 1e6))
    expect_equal(predict(fit, new, "confidence"), exp(predict(line, new, interval = "confidence")),
      ignore_attr = TRUE
    )

    weighted <- stats::lm(log(y) ~ log(x), data, weights = (y / y_se)^2)
    fit <- fit_quietly(y ~ x, data, scatter = "none")
    expect_equal(coef(fit)[["exponent"]], coef(weighted)[[2]])
    expect_equal(vcov(fit)[2, 2], summary(weighted)$cov.unscaled[2, 2])
    expect_equal(glance(fit)$statistic, stats::deviance(weighted))

    rows <- augment(fit_quietly(y ~ x, data))
    expect_equal(log(rows$.fitted), fitted(stats::lm(log(y) ~ log(x), rows, weights = .weight)),
      ignore_attr = TRUE
    )
  }
})

test_that("the shifted and corrected forms agree with nls()", {
  set.seed(2)
  for (case in 1:10) {
    exponent <- sample(c(-1, 1), 1) * stats::runif(1, 0.3, 0.8)
    data <- scaling_samples(limit = 0.2, exponent = exponent, scatter = 0, noise = 0.005)
    model <- stats::nls(y ~ limit + amplitude * x^exponent, data,
      start = c(limit = 0.2, amplitude = 2, exponent = exponent), weights = y_se^-2
    )
    fit <- fit_quietly(y ~ x, data, "shifted", scatter = "none")
    expect_equal(coef(fit), coef(model), tolerance = 1e-5)
    expect_equal(vcov(fit), summary(model)$cov.unscaled, tolerance = 1e-4)

    data <- scaling_samples(exponent = exponent, correction = 50, scatter = 0, noise = 0.002)
    model <- stats::nls(y ~ amplitude * x^exponent * (1 + correction * x^-omega), data,
      start = c(amplitude = 2, exponent = exponent, correction = 50, omega = 1), weights = y_se^-2
    )
    fit <- fit_quietly(y ~ x, data, "corrected", fixed = c(limit = 0), scatter = "none")
    expect_equal(coef(fit)[-1], coef(model), tolerance = 1e-4)
    expect_equal(vcov(fit), summary(model)$cov.unscaled, tolerance = 1e-3)
  }
})

test_that("exact data give back their law, whichever terms are held", {
  set.seed(3)
  x <- 10 * 3^(0:7)
  for (case in 1:40) {
    truth <- c(
      limit = stats::rnorm(1), amplitude = sample(c(-2, 3), 1),
      exponent = sample(c(-1, 1), 1) * stats::runif(1, 0.3, 0.6),
      correction = stats::runif(1, 1, 3), omega = stats::runif(1, 0.8, 1.5)
    )
    y <- truth[[1]] + truth[[2]] * x^truth[[3]] * (1 + truth[[4]] * x^-truth[[5]])
    fixed <- sample(truth, sample(0:4, 1))
    fit <- fit_quietly(y ~ x, data.frame(x, y), "corrected", fixed)
    expect_equal(coef(fit), truth, tolerance = 1e-4)
    expect_identical(rownames(vcov(fit)), setdiff(names(truth), names(fixed)))
  }
  expect_no_warning(fit <- fit_scaling(y ~ x, data.frame(x, y = 3 * x^2), fixed = c(amplitude = 3)))
  expect_equal(confint(fit), cbind(2, 2), ignore_attr = TRUE)
})

test_that("groups are fitted apart, and keep the rows' order", {
  set.seed(4)
  parts <- list(rat = scaling_samples(exponent = -1), sqs = scaling_samples())
  data <- rbind(cbind(parts$sqs, method = "sqs"), cbind(parts$rat, method = "rat"))[sample(40), ]
  fit <- fit_quietly(y ~ x, data, by = "method")
  for (method in names(parts)) {
    alone <- fit_quietly(y ~ x, parts[[method]])
    terms <- paste0("method=", method, ":", c("amplitude", "exponent"))
    expect_equal(tidy(fit)[tidy(fit)$method == method, -1], tidy(alone), tolerance = 1e-4)
    expect_equal(vcov(fit)[terms, terms], vcov(alone), ignore_attr = TRUE, tolerance = 1e-4)
    expect_equal(confint(fit, terms[2]), confint(alone, 2), ignore_attr = TRUE, tolerance = 1e-4)
  }
  expect_equal(fitted(fit) + residuals(fit), data$y)
  expect_equal(predict(fit, data), fitted(fit))
  expect_equal(nobs(fit), 40)
  expect_output(print(fit), "method=rat: 20 rows at 5 sizes")
  expect_error(predict(fit, data.frame(x = 1, method = "hub")), "not fitted")
  expect_error(fit_scaling(y ~ x, data), "mixes several values of method")
  skip_if_not_installed("dplyr")
  expect_equal(coef(fit_quietly(y ~ x, dplyr::group_by(data, method))), coef(fit))
})

test_that("errors follow an expression, or come from a named column", {
  set.seed(5)
  data <- scaling_samples()
  direct <- tidy(fit_quietly(y ~ x, data, scatter = "none"))
  inverse <- tidy(fit_quietly(1 / y ~ x, data, scatter = "none"))
  expect_equal(inverse$estimate[2], -direct$estimate[2])
  expect_equal(inverse$std.error[2], direct$std.error[2])
  names(data)[3] <- "spread"
  expect_equal(tidy(fit_quietly(y ~ x, data, se = "spread", scatter = "none")), direct)
})

test_that("samples of one nominal size are replicates though their node counts differ", {
  set.seed(6)
  data <- scaling_samples()
  study <- data.frame(size = data$x, n_nodes = data$x - rep(0:3, 5), chi = data$y)
  expect_equal(glance(fit_quietly(chi ~ n_nodes, study))$sizes, 5)
})

test_that("doubtful rows are named, in a warning and in print", {
  set.seed(7)
  data <- cbind(scaling_samples(), converged = TRUE, error = NA_character_)
  failed <- within(data, {
    y[3] <- NA
    error[3] <- "no {peak}"
  })
  expect_warning(fit <- fit_scaling(y ~ x, failed), "row 3 of 20.*no \\{peak\\}")
  expect_equal(coef(fit), coef(fit_scaling(y ~ x, data[-3, ])))
  expect_identical(which(is.na(augment(fit)$.fitted)), 3L)
  expect_output(print(fit), "Left out for NA: row 3")

  data$converged[c(2, 5)] <- FALSE
  expect_warning(fit <- fit_scaling(y ~ x, data), "rows 2, 5", class = "metastable_warning")
  expect_output(print(fit), "not converged: rows 2, 5")
})

test_that("data that cannot be fitted are refused, with the reason", {
  set.seed(8)
  data <- scaling_samples()
  refused <- function(fit, reason) expect_error(fit, reason, class = "metastable_error_input")
  refused(fit_scaling(y ~ x, data[1:8, ], "shifted"), "at least 3 different sizes.*are 2")
  refused(fit_scaling(y ~ x, within(data, y[4] <- 0)), "y must be above 0.*row 4")
  refused(fit_scaling(y ~ x, within(data, x[2] <- -1), "shifted"), "x must be above 0.*row 2")
  refused(fit_scaling(y ~ x, within(data, y[4] <- Inf)), "finite.*row 4")
  refused(fit_scaling(y ~ x, within(data, y_se[1] <- 0)), "y_se must be above 0")
  refused(fit_scaling(y ~ x, within(data, y <- NA_real_)), "no complete row")
  refused(fit_scaling(y ~ x, data[0, ]), "no complete row")
  refused(fit_scaling(y ~ size, data), "lacks the column size")
  refused(fit_scaling(y ~ x + y_se, data), "one variable")
  refused(fit_scaling(log(y) ~ log(x), data), "without logarithms")
  refused(fit_scaling("y ~ x", data), "`formula` must be a formula")
  refused(fit_scaling(y ~ x), "`data` is missing")
  refused(fit_scaling(y ~ x, data, fixed = c(limit = 1)), "must name terms")
  refused(fit_scaling(y ~ x, data, fixed = c(amplitude = 1, exponent = 1)), "no term to fit")
  refused(fit_scaling(y ~ x, data[1:2], scatter = "none"), "needs standard errors")
  refused(fit_scaling(y ~ x, data, by = 1), "column names")
  expect_error(fit_scaling(y * 1e200 ~ x, data, "shifted"), class = "metastable_error_limit")
  expect_error(fit_scaling(y ~ x, data, "shifted", c(exponent = 500)), "Rescale")
})

test_that("a fit with nothing to spare, or nothing to find, says so", {
  two <- data.frame(x = c(10, 100), y = c(1, 10))
  expect_warning(fit <- fit_scaling(y ~ x, two), class = "metastable_warning_saturated")
  expect_equal(tidy(fit)$estimate, c(0.1, 1))
  expect_true(all(is.na(confint(fit))))
  fit <- fit_quietly(y ~ x, cbind(two, y_se = 0.1 * two$y))
  expect_equal(tidy(fit)$std.error[2], 0.1 * sqrt(2) / log(10))
  expect_warning(fit_scaling(y ~ x, data.frame(x = 1:6, y = 1), "shifted"),
    class = "metastable_warning_undetermined"
  )
  expect_warning(fit_scaling(log(x) ~ x, data.frame(x = 10^(1:5)), "shifted"),
    class = "metastable_warning_undetermined"
  )
})

test_that("rounding in a law whose terms cancel is not taken for a misfit", {
  for (base in 2:20) {
    fit <- fit_quietly(log(x) ~ x, data.frame(x = base^(1:5)), "shifted")
    expect_identical(glance(fit)$p.value, NA_real_)
  }
})

test_that("theories and rates are not pooled, unless the formula is about them", {
  rows <- do.call(rbind, lapply(c(10, 20, 40), function(leaves) {
    mean_field(net_star(leaves), 1, c("qmf", "hmf"))
  }))
  expect_error(fit_scaling(rho ~ n_nodes, rows), "values of source", class = "metastable_error")
  data <- data.frame(x = 1:6, waning = c(1, 2, 4), y = 3 * c(1, 2, 4)^0.5 * rep(1:2, each = 3))
  expect_error(fit_scaling(y ~ x, data), "values of waning", class = "metastable_error")
  expect_equal(coef(fit_quietly(y ~ waning, data))[["exponent"]], 0.5)
})

test_that("models that differ only in their parameters are not pooled unasked", {
  rows <- expand.grid(n_nodes = 10^(2:5), parameters = c(NA, "stages = I:3"))
  rows$parameters <- as.character(rows$parameters)
  rows$chi <- rows$n_nodes^ifelse(is.na(rows$parameters), 0.5, 0.7) * c(1.01, 0.99)
  expect_error(fit_scaling(chi ~ n_nodes, rows), "parameters", class = "metastable_error_input")
  expect_length(fit_scaling(chi ~ n_nodes, rows, by = "parameters")$laws, 2)
})
