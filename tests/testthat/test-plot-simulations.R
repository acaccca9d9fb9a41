layer_of <- function(figure, geom) {
  index <- Position(\(layer) inherits(layer$geom, geom), figure$layers)
  ggplot2::layer_data(figure, index)
}

test_that("simulations are points with error bars, under the line of a reference", {
  set.seed(1)
  found <- simulate_qs(net_star(10), c(0.3, 0.6), precision = 0.1)
  exact <- exact_qs(net_star(10), 2:7 / 10)
  for (figure in list(autoplot(found, reference = exact), autoplot(rbind(found, exact)))) {
    expect_equal(layer_of(figure, "GeomPoint")$y, found$chi)
    expect_equal(layer_of(figure, "GeomLinerange")$ymax, found$chi + found$chi_se)
    expect_equal(layer_of(figure, "GeomLine")$y, exact$chi)
  }
  expect_equal(layer_of(autoplot(found, "rho", log = "y"), "GeomPoint")$y, log10(found$rho))
  expect_error(autoplot(found, "model"), "`y`", class = "metastable_error")
})

test_that("cases get their own colours, and filtered rows still plot", {
  set.seed(2)
  rows <- rbind(
    simulate_qs(net_star(10), c(0.3, 0.6), precision = 0.1),
    simulate_qs(net_star(20), c(0.3, 0.6), precision = 0.1)
  )
  expect_length(unique(layer_of(autoplot(rows), "GeomPoint")$colour), 2)
  expect_length(unique(layer_of(autoplot(qs_distribution(rows)), "GeomPoint")$colour), 4)
  skip_if_not_installed("dplyr")
  expect_equal(nrow(layer_of(autoplot(dplyr::filter(rows, lambda > 0.5)), "GeomPoint")), 2)
})

test_that("every kind of result draws without a warning", {
  skip_on_cran()
  set.seed(3)
  withr::local_pdf(NULL)
  star <- net_star(10)
  state <- simulate_qs(star, c(0.3, 0.6), precision = 0.1, activity = TRUE)
  study <- quick_study(samples = 1)
  results <- list(
    state, state[1, ], qs_distribution(state), qs_activity(state), qs_lifetimes(state),
    mean_field(star, c(0.5, 1)), exact_qs(star, 1), simulate_spread(star, c(0.3, 0.6)),
    exact_spread(star, c(0.3, 0.6)), simulate_trajectory(star, 0.5, 0:3), study,
    susceptibility_peaks(star, precision = 0.1, t_relax = 50, t_average = 300)
  )
  for (result in results) expect_silent(expect_s3_class(plot(result), "ggplot"))
})

test_that("the density of lifetimes integrates to one", {
  set.seed(4)
  times <- qs_lifetimes(simulate_qs(net_star(10), 0.5, precision = 0.1))
  bins <- layer_of(autoplot(times, log = ""), "GeomPoint")
  expect_equal(sum(bins$y) * diff(bins$x)[1], 1)
})

test_that("a theory binds to a simulation, and is drawn beside it in its own colour", {
  set.seed(5)
  found <- simulate_qs(net_star(10), c(0.5, 1), precision = 0.1)
  theory <- mean_field(net_star(10), c(0.5, 0.7, 1), c("qmf", "hmf"))
  rows <- rbind(found, NULL, theory)
  expect_s3_class(rows, "metastable_qs")
  expect_equal(rows$ipr, c(NA, NA, theory$ipr))
  expect_equal(rbind(theory, found)$activity, c(theory$activity, list(NULL, NULL)))
  expect_named(rbind(found, found), names(found))
  for (figure in list(autoplot(rows), autoplot(found, reference = theory))) {
    points <- layer_of(figure, "GeomPoint")
    lines <- layer_of(figure, "GeomLine")
    expect_equal(points$y, found$rho)
    expect_equal(lines$y, theory$rho)
    expect_length(unique(c(points$colour, lines$colour)), 3)
  }
})

test_that("tables that were unpacked apart and then bound keep their cases apart", {
  set.seed(6)
  state <- simulate_qs(net_star(10), c(0.3, 0.9), precision = 0.1, activity = TRUE)
  for (unpack in list(qs_activity, qs_lifetimes)) {
    apart <- autoplot(rbind(unpack(state[1, ]), unpack(state[2, ])))
    expect_equal(layer_of(apart, "GeomPoint"), layer_of(autoplot(unpack(state)), "GeomPoint"))
  }
  bars <- layer_of(autoplot(qs_activity(state[1, ]), log = ""), "GeomLinerange")
  expect_equal((bars$ymax - bars$y)[bars$x == 10], state$activity[[1]]$rho_se[1])
})

test_that("distributions whose parameters look alike get a line each", {
  rows <- rbind(exact_qs(net_star(5), 1), exact_qs(net_star(5), 1, model_sis(mu = 2)))
  expect_length(unique(layer_of(autoplot(qs_distribution(rows)), "GeomLine")$group), 2)
})

test_that("what cannot be drawn is left out or refused", {
  refused <- function(figure, text) expect_error(figure, text, class = "metastable_error_input")
  star <- net_star(10)
  state <- exact_qs(star, c(0.3, 0.6), activity = TRUE)
  refused(autoplot(state, x = "waning"), "no finite waning")
  refused(autoplot(state, by = "distribution"), "`by`")
  refused(autoplot(state, reference = star), "metastable_net")
  refused(autoplot(state, reference = sum), "`reference`")
  refused(autoplot(mean_field(star, c(0.01, 0.02)), log = "y"), "above 0")
  for (result in list(qs_activity(state), exact_spread(star, 1), spectral_bounds(star))) {
    refused(autoplot(result[0, ]), "no rows")
  }
  holed <- plot_estimates(data.frame(lambda = c(1, NA, 3), chi = 4:6), "chi")
  expect_equal(layer_of(holed, "GeomPoint")$y, c(4, 6))
})

test_that("a peak has error bars in lambda and in chi", {
  skip_on_cran()
  set.seed(7)
  peak <- susceptibility_peaks(net_star(10), precision = 0.1, t_relax = 50, t_average = 300)
  bars <- utils::tail(ggplot2::ggplot_build(autoplot(peak, log = ""))$data, 2)
  expect_equal(c(bars[[1]]$xmin, bars[[1]]$xmax), peak$lambda + c(-1, 1) * peak$lambda_se)
  expect_equal(c(bars[[2]]$ymin, bars[[2]]$ymax), peak$chi + c(-1, 1) * peak$chi_se)
})

test_that("a peak's figure shows every run, over the fitted curve", {
  skip_on_cran()
  set.seed(7)
  peak <- susceptibility_peaks(net_star(10), precision = 0.1, t_relax = 50, t_average = 300)
  figure <- autoplot(peak, log = "")
  expect_setequal(layer_of(figure, "GeomPoint")$y, peak$curve[[1]]$chi)
  geoms <- vapply(figure$layers, \(layer) class(layer$geom)[1], "")
  expect_lt(max(which(geoms == "GeomLine")), min(which(geoms == "GeomPoint")))
})

test_that("legends name sources in words", {
  net <- net_regular(20, 4)
  theory <- mean_field(net, c(0.5, 1), c("qmf", "pair_qmf"))
  scale_labels <- function(figure, aesthetic) {
    toString(ggplot2::ggplot_build(figure)$plot$scales$get_scales(aesthetic)$get_labels())
  }
  labels <- c(
    scale_labels(autoplot(theory), "colour"),
    scale_labels(autoplot(theory, by = c("source", "mu")), "colour"),
    scale_labels(autoplot(theory, by = "mu"), "linetype"),
    scale_labels(autoplot(ipr(theory)), "colour"),
    toString(levels(autoplot(epidemic_threshold(net))$data$name))
  )
  expect_match(labels, "pair mean field")
  expect_no_match(labels, "qmf")
})

test_that("rows of NA are left out, and refused if there are no others", {
  skip_on_cran()
  set.seed(8)
  star <- net_star(10)
  known <- known_hub(1e6, 10^(5:7))
  results <- list(
    simulate_spread(star, c(0.3, 0.6), runs = 20), hub_decomposition(known$x, known$reference),
    susceptibility_peaks(star, precision = 0.1, t_relax = 50, t_average = 300)
  )
  drawn <- function(rows) ggplot2::ggplot_build(autoplot(rows))$data
  for (result in results) {
    expect_equal(drawn(result[c(seq_len(nrow(result)), NA), ]), drawn(result))
    expect_error(autoplot(result[NA_integer_, ]), class = "metastable_error_input")
  }
})

test_that("errors that are text are refused by name", {
  refused <- function(call, text) expect_error(call, text, class = "metastable_error_input")
  table <- expand.grid(lambda = 1:4, n_nodes = 1:3, chi = 1, chi_se = "0.1")
  refused(plot_estimates(table, "chi"), "chi_se")
  refused(fit_scaling(1 / chi ~ n_nodes, table), "chi_se")
  refused(fit_collapse(table, "chi"), "chi_se")
  refused(fit_crossing(table, "chi"), "chi_se")
  refused(autoplot(replace(ipr(1:3), "ipr_se", "0.1")), "ipr_se")
  parts <- data.frame(lambda = 1, h_sum = 1, h_sum_se = "0.1", determined = FALSE)
  refused(hub_crossover(parts, 10), "h_sum_se")
})

made_up_course <- function(model, lambda = 0.5, source = "exact") {
  model <- check_model(model, net_star(5))
  counts <- count_columns(model, outer(1:3, seq_along(model$states)))
  trajectory_result(net_star(5), lambda, 0:2, model, source, c(list(n_mean = 7:9), counts))
}

test_that("a trajectory shows each state, unless its model is an older or a two-state one", {
  seirs <- made_up_course(model_seirs(0.5, 0.1))
  curves <- layer_of(autoplot(seirs), "GeomLine")
  expect_equal(unname(split(curves$y, curves$group)), lapply(1:4, `*`, 1:3))
  expect_length(unique(curves$colour), 4)
  expect_equal(layer_of(autoplot(seirs, "n_R"), "GeomLine")$y, seirs$n_R)
  expect_equal(layer_of(autoplot(seirs, c("n_R", "n_E")), "GeomLine")$y, c(seirs$n_R, seirs$n_E))
  for (model in list("sis", "sir", model_sirs(0.1), model_sis(stages = 3))) {
    expect_equal(layer_of(autoplot(made_up_course(model)), "GeomLine")$y, 7:9)
  }
  expect_equal(nrow(layer_of(autoplot(made_up_course("sir"), "states"), "GeomLine")), 9)
  expect_error(autoplot(seirs, c("n_E", "rho")), "`y`", class = "metastable_error_input")

  old <- readRDS(test_path("saved", "format-2", "results.rds"))$trajectory
  expect_equal(layer_of(autoplot(old, reference = seirs), "GeomPoint")$y, old$n_mean)
  expect_error(autoplot(old, "states"), "no column", class = "metastable_error_input")
})

test_that("the curves of states have a panel for each case, which its sources share", {
  withr::local_pdf(NULL)
  seir <- model_seir(0.5)
  rows <- rbind(made_up_course(seir, source = "simulation"), made_up_course("sis", 1))
  figure <- plot(rows, reference = made_up_course(seir))
  expect_equal(c(table(layer_of(figure, "GeomLine")$PANEL)), c(`1` = 12, `2` = 6))
  expect_equal(c(table(layer_of(figure, "GeomPoint")$PANEL)), c(`1` = 12, `2` = 0))
  title <- figure$facet$params$labeller(data.frame(panel = levels(figure$data$panel)))[[1]][[2]]
  expect_identical(title, quote(list(lambda == "1")))
})

test_that("series that differ only in their parameters are told apart", {
  plain <- made_up_course("sis")
  staged <- made_up_course(model_sis(stages = 3))
  colours <- function(...) length(unique(layer_of(autoplot(...), "GeomLine")$colour))
  expect_equal(colours(rbind(plain, staged)), 2)
  expect_equal(colours(staged, reference = plain[names(plain) != "parameters"]), 2)
  expect_equal(colours(staged, reference = replace(plain, "parameters", NA_character_)), 2)
})
