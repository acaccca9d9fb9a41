contacts <- data.frame(
  time = c(20, 40, 40, 100), from = c("a", "a", "b", "c"), to = c("b", "b", "c", "a")
)
listed <- tibble::tibble(
  from = c("a", "b", "a"), to = c("b", "c", "c"), weight = 1, start = c(0, 20, 80),
  end = c(40, 40, 100)
)
read_lines <- function(lines, ...) temporal_quietly(local_net_file(lines, ".csv"), ...)

test_that("rows that follow one another are one contact, and the period is their span", {
  net <- temporal_quietly(contacts, step = 20)
  expect_equal(edge_table(net), listed)
  expect_equal(edge_table(net_aggregate(net))$weight, c(0.4, 0.2, 0.2))
  expect_equal(node_table(net)$strength, c(0.6, 0.6, 0.4))
  expect_equal(
    as.list(summary(net)[c("kind", "n_edges", "n_contacts", "k_present", "period", "step")]),
    list(
      kind = "temporal", n_edges = 3, n_contacts = 3, k_present = 1.6 / 3, period = 100, step = 20
    )
  )
  expect_message(expect_identical(net_temporal(contacts), net), "last 20")
  expect_equal(edge_table(temporal_quietly(edge_table(net))), listed)
})

test_that("printing states the unit of rates", {
  expect_output(print(temporal_quietly(contacts, 20)), "Rates are per unit of these times")
  expect_output(print(temporal_quietly(contacts, 20, unit = "seconds")), "100 seconds.*per second")
  days <- transform(contacts, time = as.Date("2021-03-01") + time / 20)
  expect_output(print(temporal_quietly(days)), "5 days in steps of 1, from 2021-03-02.*per day")
})

test_that("a file gives what its table does, however the columns stand", {
  net <- temporal_quietly(contacts, step = 20)
  rows <- function(order, sep) do.call(paste, c(contacts[order], sep = sep))
  files <- list(
    rows(1:3, " "), rows(c(2, 3, 1), "\t"),
    c("Ward 3", "Source;Target;Timestamp", rows(c(2, 3, 1), ";")),
    paste(rows(c(2, 3), " "), 1, contacts$time), paste(rows(1:3, " "), "nurse", "doctor"),
    c("t,i,j,duration", paste0(rows(1:3, ","), ",5"))
  )
  for (lines in files) expect_identical(read_lines(lines, step = 20), net)
  expect_identical(read_lines(rows(1:3, ","), 20, columns = c("time", "from", "to")), net)
  expect_equal(edge_table(read_lines(c("t,i,j,duration", paste0(rows(1:3, ","), ",20")))), listed)
  konect <- read_lines(c("% sym positive", "1 2 3 1600000000", "2 3 1 1600000020"), 20)
  expect_equal(edge_table(konect)$weight, c(3, 1))
})

test_that("starts and ends are found by name, or by their values", {
  names <- list(
    c("start", "end"), c("onset", "terminus"), c("t_start", "t_stop"), c("Time In", "Time Out")
  )
  for (pair in names) {
    table <- stats::setNames(listed[c(4, 5, 1, 2)], c(pair, "id1", "id2"))
    expect_equal(edge_table(temporal_quietly(table)), listed)
  }
  stamps <- paste(listed$from, listed$to, 1.6e9 + listed$start, 1.6e9 + listed$end)
  expect_equal(edge_table(read_lines(stamps)), listed)
  expect_equal(edge_table(temporal_quietly(listed, step = 5))$end, listed$end + 5)
})

test_that("doubt about the times is refused, with advice that works", {
  table <- cbind(contacts, day = 1:4)
  expect_equal(edge_table(follow_advice(temporal_quietly, table, "columns")), listed)
  expect_match(
    refusal_text(read_lines(c("a b 3 20", "b c 1 40", "a c 2 60"))), "weight = 3, time = 4"
  )
  expect_match(refusal_text(net_temporal(contacts, 1e-320)), "last no time")
  expect_match(refusal_text(net_temporal(contacts[-1])), "No column holds times")
  expect_match(refusal_text(net_temporal(transform(contacts, time = c(0, 2, 5, 9)))), "step")
  expect_match(refusal_text(net_temporal(contacts, 20, period = 60)), "at least the span.*100")
  expect_match(refusal_text(net_temporal(transform(listed, end = start))), "last no time")
  expect_match(refusal_text(net_temporal(transform(listed, end = 30))), "row 3 ends before")
  expect_match(refusal_text(read_lines(c("time,from,to", "1,x,y", ",y,z"))), "line 3 is missing")
  expect_match(
    refusal_text(read_lines(c("time,from,to", "1,x,y", "2,x,y", "soon,y,z"))), "time \"soon\""
  )
  expect_error(read_lines("graph [ node [ id 1 ] ]"), class = "metastable_error_unsupported")
  expect_match(refusal_text(net_temporal(contacts, stpe = 20, unit = "s")), "stpe")
})

test_that("overlapping rows merge, add their weights or are counted", {
  rows <- data.frame(from = "a", to = "b", start = c(0, 1), end = c(2, 4))
  expect_message(net <- net_temporal(rows), "Merged 1 row")
  expect_equal(edge_table(net)[3:5], tibble::tibble(weight = 1, start = 0, end = 4))
  expect_equal(edge_table(temporal_quietly(rows, repeats = "count"))$weight, c(1, 2, 1))
  rows$weight <- c(2, 5)
  expect_equal(edge_table(temporal_quietly(rows))$weight, c(2, 7, 5))
  both <- rbind(rows, transform(rows, from = "b", to = "a"))
  expect_identical(temporal_quietly(both), temporal_quietly(rows))
  expect_identical(
    as_net(temporal_quietly(rows), directed = TRUE), temporal_quietly(both, directed = TRUE)
  )
  expect_identical(as_net(temporal_quietly(rows), weights = FALSE), net)
})

test_that("any rows give contacts with the same weight at every moment", {
  skip_on_cran()
  set.seed(1)
  for (case in 1:40) {
    directed <- case %% 2 == 0
    rows <- data.frame(
      from = sample(4, 30, TRUE), to = sample(4, 30, TRUE), start = sample(20, 30, TRUE)
    )
    rows <- transform(rows, end = start + sample(5, 30, TRUE), weight = sample(0:3, 30, TRUE))
    origin <- sample(-3:25, 1)
    net <- temporal_quietly(rows, period = 30, origin = origin, directed = directed)
    weights_at <- function(x, time, shift) {
      now <- x[(time - x$start + shift) %% 30 < x$end - x$start & x$from != x$to, ]
      w <- tapply(now$weight, lapply(now[c("from", "to")], factor, 1:4), sum, default = 0)
      if (directed) w else w + t(w)
    }
    expect_equal(
      lapply(0:29 + 0.5, weights_at, x = edge_table(net), shift = 0),
      lapply(0:29 + 0.5, weights_at, x = rows, shift = origin)
    )
  }
})

test_that("steps that no double holds leave no gaps", {
  net <- temporal_quietly(data.frame(time = 1.6e9 + (0:999) / 10, from = 1, to = 2), step = 0.1)
  expect_equal(edge_table(net)[3:5], tibble::tibble(weight = 1, start = 0, end = 100))
})

test_that("the null models keep the static network", {
  set.seed(1)
  rows <- data.frame(
    time = sample(0:99, 400, TRUE), from = sample(5, 400, TRUE), to = sample(6:9, 400, TRUE)
  )
  for (net in list(temporal_quietly(rows, 1), steps_net(random_steps(directed = TRUE)))) {
    for (null in list(net_shuffle_times(net), net_aggregate(net, net$period / 7.5))) {
      expect_equal(net_aggregate(null), net_aggregate(net))
      expect_false(isTRUE(all.equal(null$contacts, net$contacts)))
    }
  }
  net <- temporal_quietly(rows, 1)
  expect_equal(contact_time(net_shuffle_times(net), 0:100), contact_time(net, 0:100))
  coarse <- edge_table(net_aggregate(temporal_quietly(contacts, 20), 30))
  expect_equal(coarse$weight, c(1, 1 / 3, 1 / 3, 1 / 3, 1))
  expect_error(net_aggregate(net_star(3)), class = "metastable_error_unsupported")
})

test_that("nodes are removed with their contacts", {
  net <- temporal_quietly(contacts, 20)
  expect_equal(edge_table(net_remove(net, "b")), listed[3, ])
  expect_identical(net_largest_component(net), net)
  empty <- net_shuffle_times(net_aggregate(net_remove(net, c("a", "b")), 10))
  expect_equal(nrow(edge_table(as_net(empty, directed = TRUE))), 0)
  expect_equal(epidemic_threshold(empty)$lambda, c(Inf, Inf))
})

test_that("no function takes a temporal network for a static one", {
  net <- temporal_quietly(contacts, 20)
  static_only <- list(
    eigen_modes, spectral_summary, net_annealed, net_explicit, igraph::as.igraph,
    \(x) mean_field(x, 1), \(x) mean_field_trajectory(x, 1, 1), \(x) choose_immunized(x, 1),
    \(x) outbreak_theory(x, 1), \(x) write_net(x, tempfile(fileext = ".csv")),
    \(x) net_multiplex(list(x, x), 1), \(x) epidemic_threshold(x, "qmf")
  )
  for (call in static_only) {
    expect_error(call(net), "net_aggregate", class = "metastable_error_unsupported")
  }
  expect_error(epidemic_threshold(net_star(3), "propagator"), "net_temporal")
})

test_that("a damaged temporal network is refused", {
  net <- temporal_quietly(contacts, 20)
  uses <- list(
    epidemic_threshold, net_shuffle_times, \(x) simulate_spread(x, 1), \(x) exact_qs(x, 1)
  )
  for (fault in list(list(edge = c(1L, 9L, 2L)), list(end = c(40, 500, 40)), list(start = 1))) {
    damaged <- net
    damaged$contacts[names(fault)] <- fault
    for (use in uses) {
      expect_error(use(damaged), "damaged", class = "metastable_error_input")
    }
  }
})

test_that("its figure has the pairs in contact", {
  net <- temporal_quietly(contacts, 20)
  expect_equal(ggplot2::layer_data(autoplot(net))$ymax, c(1, 2, 0, 0, 1))
  dated <- temporal_quietly(transform(contacts, time = as.Date("2021-03-01") + time))
  for (figure in list(autoplot(dated), autoplot(net, "graph"), autoplot(net, "degree"))) {
    expect_gt(nrow(ggplot2::layer_data(figure)), 0)
  }
})

test_that("public contact files have their nodes and pairs", {
  index <- utils::read.csv(shared_file("inputs", "real", "index.csv"))
  for (row in split(index[1:4, ], 1:4)) {
    found <- summary(temporal_quietly(shared_file("inputs", "real", row$file), step = 1))
    expect_equal(c(found$n_nodes, found$n_edges), c(row$n_nodes, row$n_edges))
  }
})

test_that("undirected contacts that are listed both ways keep their weight when directed", {
  rows <- data.frame(
    time = c(0, 0, 1), from = c("a", "b", "b"), to = c("b", "a", "c"), weight = c(3, 3, 5),
    directed = c(FALSE, FALSE, TRUE)
  )
  contacts <- function(rows, ...) {
    with(edge_table(temporal_quietly(rows, directed = TRUE, ...)), paste(from, to, weight))
  }
  expect_identical(contacts(rows), c("a b 3", "b a 3", "b c 5"))
  expect_identical(contacts(rows[-2, ]), c("a b 3", "b a 3", "b c 5"))
  expect_identical(contacts(rows, repeats = "count"), c("a b 2", "b a 2", "b c 1"))
})
