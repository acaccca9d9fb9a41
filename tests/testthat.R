library(testthat)
library(metastable)

test_check("metastable")
