built <- function(figure) ggplot2::ggplot_build(figure)$data

# The number of colours or of panels, whichever is the larger.
count_series <- function(figure) {
  max(vapply(Filter(nrow, built(figure)), \(layer) nrow(unique(layer[intersect(
    c("colour", "PANEL"), names(layer)
  )])), 0))
}

test_that("there is a result of every kind that has a figure", {
  skip_on_cran()
  methods <- grep("^autoplot[.]metastable_", ls(asNamespace("metastable")), value = TRUE)
  not_tables <- paste0("metastable_", c("curve_fit", "model", "net", "scaling_fit"))
  kinds <- vapply(every_result(), \(result) class(result)[1], "")
  expect_setequal(c(kinds, not_tables), sub("autoplot.", "", methods, fixed = TRUE))
})

test_that("every result goes into a CSV file whole, and says what a list-column held", {
  file <- withr::local_tempfile()
  for (result in every_result()) {
    for (rows in list(result, rbind(result, result)[-1, ])) {
      write.csv(rows, file, row.names = FALSE)
      back <- read.csv(file)
      expect_identical(dim(back), dim(rows))
      numbers <- names(Filter(is.numeric, rows))
      expect_equal(lapply(back[numbers], as.double), lapply(rows[numbers], as.double))
    }
  }
  exact <- every_result()$exact
  write.table(exact, file)
  expect_identical(read.table(file)$distribution, rep("<table:11>", 2))
  write.csv2(exact, file)
  expect_identical(read.csv2(file)$lifetimes, c(NA, NA))
})

test_that("saved, grouped and augmented results are written too, and are left as they were", {
  saved <- Filter(is.data.frame, readRDS(test_path("saved", "format-2", "results.rds")))
  study <- every_result()$study
  tables <- c(saved, list(augment(suppressWarnings(fit_scaling(chi ~ n_nodes, study)))))
  if (rlang::is_installed("dplyr")) tables <- c(tables, list(dplyr::group_by(study, n_nodes)))
  file <- withr::local_tempfile()
  for (rows in tables) {
    write.csv(rows, file, row.names = FALSE)
    expect_identical(dim(read.csv(file)), dim(rows))
  }
  copy <- study
  copy[] <- lapply(copy, identity)
  copy[1, "chi"] <- study$chi[1]
  expect_identical(copy, study)
})

test_that("a grouped result keeps its figure through dplyr's verbs", {
  skip_on_cran()
  skip_if_not_installed("dplyr")
  for (result in every_result()) {
    grouped <- dplyr::group_by(dplyr::mutate(result, all = 1), all)
    expect_equal(built(autoplot(grouped)), built(autoplot(result)), label = class(result)[1])
  }
  rows <- every_result()$exact
  grouped <- dplyr::group_by(rows, model)
  changed <- list(
    dplyr::filter(grouped, TRUE), dplyr::mutate(grouped, one = 1), dplyr::arrange(grouped, rho),
    dplyr::select(grouped, -p1), dplyr::rename(grouped, p = p1), dplyr::ungroup(grouped),
    rbind(grouped[1, ], grouped[2, ]), dplyr::left_join(grouped, data.frame(mu = 1), "mu"),
    dplyr::mutate(dplyr::rowwise(rows), top = max(distribution$n))
  )
  for (table in changed) expect_equal(built(autoplot(table)), built(autoplot(rows)))
  expect_identical(class(dplyr::ungroup(grouped)), class(rows))
  expect_identical(dplyr::summarise(grouped, top = max(rho))$top, max(rows$rho))
  expect_identical(dplyr::group_size(rbind(grouped, grouped)), 4L)
})

test_that("groups, and the column that bind_rows() adds, tell the cases of every figure apart", {
  skip_on_cran()
  skip_if_not_installed("dplyr")
  for (result in every_result()) {
    alone <- count_series(autoplot(result))
    named <- dplyr::bind_rows(a = result, b = result, .id = "name")
    numbered <- dplyr::group_by(dplyr::mutate(named, name = match(name, letters)), name)
    for (rows in list(named, numbered)) {
      expect_gte(count_series(autoplot(rows)), 2 * alone, label = class(result)[1])
    }
  }
})

test_that("the package's own text is never taken for the user's", {
  for (result in every_result()) {
    expect_identical(setdiff(user_keys(result), "kind"), character(), label = class(result)[1])
  }
})

test_that("a reference takes the colour of the named rows that it belongs to", {
  skip_if_not_installed("dplyr")
  exact <- lapply(c(small = 5, large = 9), \(leaves) exact_qs(net_star(leaves), 1:3))
  rows <- dplyr::bind_rows(exact, .id = "star")
  figure <- autoplot(rows, rho, reference = mean_field(net_star(9), 1:3))
  expect_identical(as.character(figure$data$group[7:9]), rep("large", 3))
  expect_identical(unique(qs_distribution(rows)$star), c("small", "large"))
})

test_that("a column computed from the runs splits their summary only with a warning", {
  skip_if_not_installed("dplyr")
  runs <- every_result()$spread
  derived <- dplyr::mutate(runs, share = infections / n_nodes)
  expect_warning(suppressMessages(summary(derived)), "share", class = "metastable_warning_split")
  quietly <- function(code) expect_silent(suppressMessages(code))
  by_lambda <- dplyr::group_by(derived, lambda)
  expect_identical(quietly(summary(by_lambda)), every_result()$outbreaks)
  expect_equal(built(quietly(autoplot(by_lambda))), built(autoplot(runs)))
  named <- dplyr::bind_rows(a = runs, b = runs[runs$run > 3, ], .id = "name")
  expect_identical(quietly(summary(named))$name, c("a", "a", "b", "b"))
})

test_that("an id keeps its labels whatever its name, and a figure says what it lacks", {
  skip_if_not_installed("dplyr")
  rows <- every_result()$qs
  for (id in c("x", "y", "low", "group", "name")) {
    figure <- autoplot(dplyr::bind_rows(a = rows, b = rows, .id = id))
    expect_identical(levels(figure$data$group), c("a", "b"))
  }
  expect_warning(autoplot(replace(rows, "source", "a")), class = "metastable_warning_source")
  figure <- autoplot(rows, chi, reference = every_result()$theory)
  expect_match(figure$labels$caption, "No chi.*quenched mean field")
  expect_error(autoplot(writable_tibble(rows)), "plot_estimates", class = "metastable_error_input")
})
