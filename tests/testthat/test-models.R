table_of <- function(...) tibble::tribble(~from, ~to, ~rate, ~by, ...)
sis_rows <- table_of("S", "I", 1, "I", "I", "S", 1, NA)

test_that("a name is short for the model with unit recovery rate", {
  expect_identical(as_model("cp"), model_cp())
  expect_identical(as_model(model_sirs(0.5, mu = 2))$mu, 2)
  expect_output(print(model_sirs(0.5)), "SIRS model: mu = 1, waning = 0.5")
})

test_that("bad rates and names are refused by name", {
  expect_error(model_sis(mu = -1), "`mu` must be a number above 0", class = "metastable_error")
  expect_error(model_cp(mu = NA), "`mu`", class = "metastable_error")
  expect_error(model_sis(mu = c(1, 0)), "element 2", class = "metastable_error")
  expect_error(model_sis(infectivity = c(1, NA)), "`infectivity`", class = "metastable_error")
  expect_error(model_sirs(), "`waning` is missing", class = "metastable_error")
  expect_error(model_seir(), "`incubation` is missing", class = "metastable_error")
  expect_error(as_model("sirs"), "model_sirs", class = "metastable_error")
  expect_error(as_model("seir"), "model_seir", class = "metastable_error")
  expect_error(as_model("zombie"), "`model` must be", class = "metastable_error")
  expect_error(model_sis(stages = 1.5), "`stages`", class = "metastable_error")
  expect_error(model_sir(stages = c(R = 2)), "`stages`", class = "metastable_error")
  expect_error(model_sis(stages = 1e9), "may have 100", class = "metastable_error_limit")
})

test_that("a faulty table is refused by its row", {
  refused <- function(row, cause) {
    expect_error(
      model_compartments(rbind(sis_rows, do.call(table_of, row)), "I"), paste0("Row 3.*", cause),
      class = "metastable_error_input"
    )
  }
  refused(list("I", "I", 1, NA), "itself")
  refused(list("I", NA, 1, NA), "lacks")
  refused(list("I", "R", -1, NA), "rate")
  refused(list("I", "R", NA, NA), "rate")
  refused(list("I", "s", 1, NA), "case")
  refused(list("I", "mean", 1, NA), "clash")
  refused(list("S", "I", 1, "J"), "by")
  refused(list("S", "I", 2, "I"), "repeats")
  refused(list("S", "I", 1, NA), "infected\\sneighbour")
  refused(list("I", "S", c(1, 2), "S"), "each\\snode")
  expect_error(model_compartments(sis_rows, "E"), "`infected`", class = "metastable_error")
  expect_error(model_compartments(sis_rows, c("S", "I")), "No row", class = "metastable_error")
  expect_error(model_compartments(sis_rows[1:3], "I"), "lacks", class = "metastable_error")
})

test_that("a table reads as a file gives it, and a named model is its own table", {
  text <- "from,to,rate,by\nS, E,1,I\nE,I,0.5,\nI,R,1,NA\nR,S,0.1,"
  read <- model_compartments(utils::read.csv(text = text, stringsAsFactors = TRUE), c("I", "E"))
  expect_identical(as.data.frame(read), as.data.frame(model_seirs(0.5, 0.1)))
  expect_output(print(read), "S +E +lambda \\* w +I.*infected: E, I")

  runs <- lapply(list("sis", model_compartments(sis_rows, "I")), function(model) {
    set.seed(1)
    simulate_qs(net_star(30), 0.3, model, precision = 0.05)[c("n_mean", "lifespan", "events")]
  })
  expect_identical(runs[[1]], runs[[2]])
})

test_that("rates by node follow the nodes' order or their labels, and nothing else", {
  net <- as_net(data.frame(from = c("b", "b"), to = c("a", "c")))
  rates <- function(mu, on = net) transition_rate(check_model(model_sis(mu), on), 2)
  expect_identical(node_table(net)$node, c("b", "a", "c"))
  expect_identical(rates(c(2, 1, 3)), c(2, 1, 3))
  expect_identical(rates(c(a = 1, z = 9, c = 3, b = 2)), c(2, 1, 3))
  expect_identical(rates(table(c("a", "b", "b", "c", "c", "c"))), c(2, 1, 3))
  expect_identical(rates(\(net) node_table(net)$degree), c(2, 1, 1))
  expect_message(expect_identical(rates(c(a = 2)), 2), "every node")
  expect_error(rates(c(1, 2)), "2 values, for 3 nodes", class = "metastable_error")
  expect_error(rates(c(a = 1, b = 2, d = 3)), "\"c\"", class = "metastable_error")
  expect_error(rates(c(a = 1, b = 2, c = 3, a = 4)), "twice", class = "metastable_error")
  expect_error(rates(\(net) -1), "mu\\(net\\)", class = "metastable_error")
  implicit <- net_regular(1e9, 4, implicit = TRUE)
  expect_error(rates(c(1, 2), implicit), class = "metastable_error_unsupported")
})

test_that("models that differ in anything differ in their columns", {
  scaled <- function(factor) model_sis(\(net) factor * node_table(net)$degree)
  expect_length(study_cases(list(scaled(1), scaled(2)), "sqs"), 2)
  models <- list(
    model_sis(), model_sis(stages = 2), model_sis(c(1, 2)), model_sis(c(2, 1)),
    model_sis(c(a = 1, b = 2)), model_sis(c(b = 1, a = 2)), model_sis(infectivity = 2),
    scaled(1), scaled(2), model_seir(1), model_seir(2), model_compartments(sis_rows, "I"),
    model_compartments(replace(sis_rows, "rate", 2), "I")
  )
  expect_false(anyDuplicated(lapply(models, model_columns)) > 0)
})

test_that("the mean time infected solves the linear equations of any table", {
  set.seed(1)
  for (i in 1:20) {
    model <- check_model(random_model(3, qs = TRUE, most_stages = 9), net_star(2))
    rates <- matrix(0, length(model$state), length(model$state))
    for (row in which(model$by == 0)) {
      rates[model$from[row], model$to[row]] <- rep_len(transition_rate(model, row), 3)[3]
    }
    generator <- (rates - diag(rowSums(rates)))[model$infected, model$infected, drop = FALSE]
    found <- vapply(expected_gain(model, 1)[model$infected], \(x) rep_len(x, 3)[3], 0)
    expect_equal(found, rowSums(solve(-generator)))
  }
})
