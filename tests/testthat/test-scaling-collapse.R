test_that("the spline solves its penalised least squares", {
  set.seed(1)
  for (n_basis in c(4, 7, 20)) {
    t <- c(0, 1, stats::runif(10))
    y <- stats::rnorm(12)
    spline <- list(weight = stats::rexp(12), n_basis = n_basis, smoothing = stats::rexp(1))
    basis <- splines::splineDesign(-3:n_basis / (n_basis - 3), t)
    penalty <- diff(diag(n_basis), differences = 3)
    normal <- crossprod(basis, spline$weight * basis) + spline$smoothing * crossprod(penalty)
    covariance <- basis %*% solve(normal, t(basis))
    fit <- smooth_columns(spline, t, y, at = t)
    expect_equal(fit$values, c(covariance %*% (spline$weight * y)))
    expect_equal(crossprod(fit$spread), covariance)
    expect_equal(fit$log_determinant, c(determinant(normal)$modulus))
    expect_equal(sum(fit$residuals^2), sum(spline$weight * y * (y - fit$values)))
  }
})

test_that("the spline keeps parabolas, however far apart the weights and the smoothing are", {
  set.seed(1)
  for (case in 1:40) {
    n <- sample(c(5, 30, 300), 1)
    t <- stats::runif(n)^sample(1:2, 1)
    spline <- list(
      weight = 10^stats::runif(n, -5, 5), n_basis = sample(4:24, 1),
      smoothing = 10^stats::runif(1, -6, 10)
    )
    terms <- matrix(stats::rnorm(6), 3)
    y <- outer(t, 0:2, `^`) %*% terms
    fit <- smooth_columns(spline, t, y, at = 0:4 / 4)
    expect_equal(fit$values, c(outer(0:4 / 4, 0:2, `^`) %*% terms[, 1]), tolerance = 1e-6)
    expect_lt(sum(fit$residuals^2), 1e-24 * (sum(spline$weight) + spline$smoothing))
  }
})

test_that("a spline that nothing determines is refused", {
  spline <- list(weight = rep(1, 5), n_basis = 6, smoothing = 1)
  refused <- function(message, t = 0:4 / 4, at = numeric(), ...) {
    expect_error(smooth_columns(utils::modifyList(spline, list(...)), t, 1:5, at), message,
      class = "metastable_error"
    )
  }
  for (weight in c(0, -1, Inf, NaN)) refused("too few", weight = rep(weight, 5))
  refused("too few", smoothing = Inf)
  refused("NaN", t = c(0:3 / 4, NaN))
  refused("NaN", at = NaN)
  refused("differ in length", t = 0:1)
})

collapse_quietly <- function(...) {
  suppressWarnings(fit_collapse(...), classes = paste0("metastable_warning_", c("misfit", "drift")))
}

test_that("random laws are recovered within 4.5 standard errors", {
  set.seed(2)
  for (case in 1:12) {
    truth <- c(10^stats::runif(1, -2, 1), stats::runif(1, -1, 1), stats::runif(1, 0.3, 1.2))
    data <- expand.grid(u = seq(-2, 3, length.out = 12), n_nodes = 50 * 3^(0:3))
    data$u <- data$u + stats::runif(48, -0.2, 0.2)
    data$lambda <- truth[1] * (1 + data$u / data$n_nodes^truth[3])
    shape <- if (case %% 2 == 0) 1 / (1 + data$u^2) else log1p(exp(2 * data$u))
    data$chi <- data$n_nodes^truth[2] * shape * exp(stats::rnorm(48, sd = 0.01))
    if (case %% 3 > 0) data$chi_se <- 0.01 * data$chi
    terms <- tidy(collapse_quietly(data, "chi"))
    expect_lt(max(abs(terms$estimate - truth) / terms$std.error), 4.5)
    expect_lt(max(terms$std.error[2:3]), 0.03)
  }
})

# The standard deviation of 30 estimates has a relative error of 0.13; 3.5 of those are allowed.
test_that("errors match the scatter of estimates, also with disorder between samples", {
  skip_on_cran()
  set.seed(3)
  for (samples in c(1, 6)) {
    terms <- replicate(30, {
      data <- scaling_curves(samples = samples, disorder = if (samples > 1) 0.03 else 0)
      data$moment_ratio <- NULL
      as.matrix(tidy(collapse_quietly(data))[c("estimate", "std.error")])
    })
    ratio <- sqrt(rowMeans((terms[, 1, ] - c(1, -0.3, 0.5))^2) / rowMeans(terms[, 2, ]^2))
    expect_lt(max(abs(log(ratio))), 3.5 * 0.13)
  }
})

test_that("a correction to scaling is noticed, and can be fitted", {
  set.seed(4)
  data <- scaling_curves(sizes = 50 * 2^(0:5), correction = 5)
  expect_warning(plain <- fit_collapse(data), class = "metastable_warning_misfit")
  drift <- tidy(plain, "drift")
  bias <- abs(drift$estimate[drift$term == "a"] + 0.3)
  expect_lt(bias[3], bias[1])
  tilt <- exp(2 * data$u / data$n_nodes)
  data[c("rho", "rho_se")] <- tilt * data[c("rho", "rho_se")]
  terms <- tidy(collapse_quietly(data, correction = TRUE))
  expect_lt(max(abs(terms$estimate - c(1, -0.3, 0.5, 5, 2, 1)) / terms$std.error), 4)
})

test_that("disorder between samples does not pass for misfit, nor hide it", {
  set.seed(7)
  sizes <- 50 * 2^(0:5)
  expect_no_warning(fit_collapse(scaling_curves(sizes, samples = 4, disorder = 0.05)))
  data <- scaling_curves(sizes, samples = 4, disorder = 0.005, correction = 10)
  expect_warning(fit_collapse(data), "lack of fit", class = "metastable_warning_misfit")
})

test_that("any terms can be held, and any columns named", {
  set.seed(5)
  data <- with(scaling_curves(), data.frame(L = n_nodes, p = lambda, m = rho, dm = rho_se))
  truth <- c(lambda_c = 1, a = -0.3, b = 0.5)
  for (held in list(1, 2, 3, 1:2, 2:3, c(1, 3))) {
    fit <- collapse_quietly(data, "m", "p", "L", "dm", fixed = truth[held])
    expect_identical(coef(fit)[held], truth[held])
    expect_lt(max(abs(coef(fit) - truth)[-held] / sqrt(diag(vcov(fit)))), 4)
    expect_identical(rownames(confint(fit)), names(truth)[-held])
  }
  rows <- augment(fit)
  expect_equal(rows$.y, data$m / data$L^coef(fit)[["a"]])
  expect_equal(sum((rows$.resid / data$dm)^2), glance(fit)$statistic, tolerance = 0.02)
  expect_output(print(summary(fit)), "m = L\\^a.*Drift")
})

test_that("curves that cannot be collapsed are refused, and no row is lost in silence", {
  set.seed(6)
  data <- scaling_curves()
  refused <- function(fit, reason) expect_error(fit, reason, class = "metastable_error_input")
  refused(fit_collapse(data[1:18, ]), "at least 3 different sizes")
  refused(fit_collapse(data[-(1:7), ]), "size 100 has 2")
  refused(fit_collapse(within(data, rho[2] <- 0)), "above 0.*row 2")
  refused(fit_collapse(within(data, lambda <- lambda + log(n_nodes))), "do not overlap")
  refused(fit_collapse(cbind(data, model = c("cp", "sis"))), "mixes several values of model")
  refused(fit_collapse(data, "chi"), "lacks the column chi")
  refused(fit_collapse(data, fixed = c(omega = 1)), "must name terms")
  expect_warning(fit <- collapse_quietly(within(data, rho[2] <- NA)), "row 2 of 36")
  expect_equal(nobs(fit), 35)
  expect_message(collapse_quietly(scaling_curves(samples = 2)[-2]), "independent runs")
})
