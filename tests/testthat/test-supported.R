# The table of ?supported, as a matrix of "yes", "no" and "".
supported_table <- function() {
  source <- testthat::test_path("..", "..", "man", "supported.Rd")
  installed <- function() tools::Rd_db("metastable")$supported.Rd
  page <- if (file.exists(source)) tools::parse_Rd(source) else installed()
  lines <- strsplit(paste(as.character(page), collapse = ""), "\n")[[1]]
  lines <- sub("\\cr", " ", grep("\\tab ", lines, fixed = TRUE, value = TRUE), fixed = TRUE)
  cells <- trimws(do.call(rbind, strsplit(lines, "\\tab", fixed = TRUE)))
  functions <- sub(".*[{]([a-z_]+)[(][)].*", "\\1", cells[-1, 1])
  matrix(cells[-1, -1], length(functions), dimnames = list(functions, cells[1, -1]))
}

# "yes" if the function gives a result and "no" if it refuses by name. Any other error is one.
support_of <- function(name, net, model) {
  given <- list(
    net = net, model = model, lambda = 1, times = 0:1, runs = 2, t_max = 5, n = 1, precision = 0.5,
    chi_precision = 0.5, range = c(0.5, 3), max_events = 1e4, file = withr::local_tempfile(),
    nodes = node_labels(net)[1], format = "gml"
  )
  given <- given[intersect(names(given), names(formals(name)))]
  tryCatch(
    {
      suppressMessages(suppressWarnings(do.call(name, given), classes = "metastable_warning"))
      "yes"
    },
    metastable_error_unsupported = function(error) "no"
  )
}

test_that("the table of support has every function that takes a network", {
  takes_net <- Filter(\(name) "net" %in% names(formals(name)), getNamespaceExports("metastable"))
  expect_setequal(c(rownames(supported_table()), "net_aggregate", "net_shuffle_times"), takes_net)
})

test_that("each function takes the networks and models that the table says, and no others", {
  skip_on_cran()
  set.seed(1)
  edges <- data.frame(from = c(1, 2, 3, 4, 1), to = c(2, 3, 4, 1, 3))
  nets <- list(
    Plain = as_net(edges), Weighted = as_net(cbind(edges, weight = c(1, 2, 1, 2, 1.5))),
    Multiplex = net_multiplex(list(net_complete(2), net_complete(2)), 1),
    Directed = as_net(edges, directed = TRUE), Annealed = net_annealed(edges),
    Implicit = net_regular(40, 4, implicit = TRUE),
    Temporal = net_temporal(cbind(time = 1:5, edges), step = 1)
  )
  models <- list(
    Lasting = "sis", Lasting = model_sirs(1), Lasting = model_sis(mu = c(1, 2, 1, 2)),
    Ending = "sir", Ending = model_sir(stages = 2), CP = "cp"
  )
  table <- cbind(supported_table(), Plain = "yes", Weighted = "yes", Multiplex = "yes")
  for (name in rownames(table)) {
    usual <- if (table[name, "Lasting"] == "no") "sir" else "sis"
    found <- vapply(nets, \(net) support_of(name, net, usual), "")
    if ("model" %in% names(formals(name))) {
      found <- c(found, vapply(models, \(model) support_of(name, nets$Plain, model), ""))
    }
    expect_identical(found, table[name, names(found)], label = name)
    expect_setequal(names(found), colnames(table)[table[name, ] != ""])
  }
  by_node <- model_sis(mu = rep(1:2, 20))
  expect_identical(support_of("simulate_qs", nets$Implicit, by_node), "no")
})
