standing <- function(column, net, model) {
  rows <- epidemic_threshold(net, model = model)
  rows$theory[rows[[column]]]
}

test_that("one theory is preferred, and bounds are marked by model and network", {
  net <- as_net(igraph::make_graph("Zachary"))
  cases <- list(
    list(net, "sis", "pair_qmf", c("qmf", "pair_qmf")),
    list(net, "sir", "non_backtracking", c("qmf", "non_backtracking")),
    list(net, model_sirs(1), "non_backtracking", "qmf"),
    list(net, model_sis(stages = 2), "qmf", "qmf"),
    list(net, "cp", "qmf", "qmf"),
    list(as_net(net, directed = TRUE), "sis", "qmf", "qmf"),
    list(net_annealed(net), "sis", "hmf", c("hmf", "hmf_correlated", "qmf"))
  )
  for (case in cases) {
    expect_identical(standing("preferred", case[[1]], case[[2]]), case[[3]])
    expect_identical(standing("lower_bound", case[[1]], case[[2]]), case[[4]])
  }
  expect_false(any(epidemic_threshold(net, c("hmf", "qmf"))$preferred))
  # Where the recovered are easier to infect, an epidemic can last below every theory's threshold.
  bistable <- model_compartments(tibble::tribble(
    ~from, ~to, ~rate, ~by, "S", "I", 1, "I", "I", "R", 1, NA, "R", "I", 9, "I", "R", "S", 1, NA
  ), "I")
  expect_length(standing("lower_bound", net, bistable), 0)
})

test_that("each bound is where linear equations that exceed the exact outbreak diverge", {
  for (seed in 1:4) {
    set.seed(seed)
    weights <- upper.tri(diag(7)) * runif(49, 0.3, 2) * (runif(49) < 0.7)
    weights <- weights + t(weights)
    net <- suppressMessages(as_net(weights))
    links <- which(weights > 0, arr.ind = TRUE)
    w <- weights[links]
    onward <- outer(links[, 1], links[, 2], `==`) & outer(links[, 2], links[, 1], `!=`)
    leaves <- outer(links[, 1], 1:7, `==`)
    # Infections along links beget others: generation(lambda), from those that all nodes begin.
    generation <- list(
      qmf = \(lambda) lambda * w * outer(links[, 1], links[, 2], `==`),
      pair_qmf = \(lambda) {
        lambda * w / (2 + lambda * w) * (outer(links[, 1], links[, 2], `==`) + onward)
      },
      non_backtracking = \(lambda) lambda * w / (1 + lambda * w) * onward
    )
    for (theory in names(generation)) {
      model <- if (theory == "non_backtracking") "sir" else "sis"
      bound <- epidemic_threshold(net, theory, model)
      expect_true(bound$lower_bound)
      expect_equal(max(Mod(eigen(generation[[theory]](bound$lambda))$values)), 1)
      for (lambda in bound$lambda * c(0.05, 0.5)) {
        rate <- lambda * w
        first <- leaves[, 1] * rate / switch(theory, qmf = 1, pair_qmf = 1 + rate / 2, 1 + rate)
        most <- 1 + sum(solve(diag(length(w)) - generation[[theory]](lambda), first))
        expect_lte(exact_spread(net, lambda, model, initial = 1)$infections, most)
      }
    }
  }
})

test_that("thresholds bind with peaks and studies, in any order, and draw together", {
  skip_on_cran()
  read <- function(file) readRDS(test_path("saved", "format-2", file))$result
  set.seed(1)
  theory <- epidemic_threshold(net_star(10))
  finite <- unique(signif(theory$lambda[1:4], 6))
  peaks <- susceptibility_peaks(net_star(10), precision = 0.1, t_relax = 50, t_average = 300)
  lines <- function(figure) {
    layers <- ggplot2::ggplot_build(figure)$data
    sort(unlist(lapply(layers, \(layer) c(layer$xintercept, layer$yintercept))))
  }
  for (simulated in list(read("search.rds"), read("study.rds"))) {
    count <- nrow(simulated)
    rows <- rbind(simulated, theory)
    expect_identical(rows$source, c(rep("simulation", count), theory$theory))
    expect_identical(rows$lambda, c(simulated$lambda, theory$lambda))
    expect_identical(rows$lambda_se, c(simulated$lambda_se, rep(NA, 5)))
    turned <- rbind(theory, simulated)
    expect_equal(turned[c(5 + seq_len(count), 1:5), names(rows)], rows, ignore_attr = TRUE)
    expect_equal(nrow(rbind(rows, simulated, NULL, theory)), 2 * nrow(rows))
    expect_equal(lines(autoplot(turned, log = "")), finite, tolerance = 1e-5)
  }
  expect_equal(lines(autoplot(simulated, reference = theory, log = "")), finite, tolerance = 1e-5)
  expect_match(autoplot(rbind(peaks, theory))$labels$caption, "non-backtracking = Inf")
  expect_equal(ggplot2::layer_data(autoplot(theory), 2)$x, theory$lambda[1:4])
  expect_error(autoplot(peaks, reference = exact_qs(net_star(3), 1)), "reference")
  expect_error(autoplot(theory[5, ]), "no finite", class = "metastable_error_input")

  released <- tibble::as_tibble(theory)[1:6]
  expect_identical(rbind(theory, released)$preferred, c(theory$preferred, rep(NA, 5)))
  expect_identical(rbind(peaks, released)$source, c("simulation", theory$theory))
  expect_equal(lines(autoplot(peaks, reference = released, log = "")), finite, tolerance = 1e-5)
  expect_named(rbind(theory[1:2], data.frame(theory = "mine", lambda = 1)), c("theory", "lambda"))

  skip_if_not_installed("dplyr")
  for (rows in list(dplyr::bind_rows(peaks, theory), dplyr::bind_rows(theory, peaks))) {
    expect_setequal(rows$source, c("simulation", theory$theory))
    expect_equal(lines(autoplot(rows, log = "")), finite, tolerance = 1e-5)
  }
})

test_that("a figure names the model of a theory that is not the simulated one's", {
  skip_on_cran()
  set.seed(34)
  net <- net_complete(20)
  peaks <- susceptibility_peaks(net, c(0.02, 0.15), "sir", precision = 0.1)
  legend <- function(model) {
    figure <- autoplot(peaks, reference = epidemic_threshold(net, "qmf", model))
    toString(ggplot2::ggplot_build(figure)$plot$scales$get_scales("linetype")$get_labels())
  }
  expect_match(legend("sis"), "quenched mean field for sis")
  expect_match(legend(model_sir(mu = 2)), "with other rates")
  expect_no_match(legend("sir"), " for ")
})
