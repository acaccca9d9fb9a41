test_that("a name is short for the model with unit recovery rate", {
  expect_identical(check_model("cp"), model_cp())
  expect_identical(check_model(model_sirs(0.5, mu = 2))$mu, 2)
  expect_output(print(model_sirs(0.5)), "SIRS model: mu = 1, waning = 0.5")
})

test_that("bad rates and names are refused by name", {
  expect_error(model_sis(mu = -1), "`mu` must be a number above 0", class = "metastable_error")
  expect_error(model_cp(mu = NA), "`mu`", class = "metastable_error")
  expect_error(model_sirs(), "`waning` is missing", class = "metastable_error")
  expect_error(check_model("sirs"), "model_sirs", class = "metastable_error")
  expect_error(check_model("seir"), "`model` must be", class = "metastable_error")
})
