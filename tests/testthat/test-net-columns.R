test_that("ends and weights are found by name, then by position", {
  words <- function(...) edge_words(as_net_quietly(data.frame(...)))
  expect_identical(words(Id = 9, Target = "b", VALUE = 2, Source = "a"), "a-b:2")
  expect_identical(words(Weight = "2.5", x = "a", y = "b"), "a-b:2.5")
  expect_identical(words(x = "a", y = "b", weight = factor(7)), "a-b:7")
  expect_identical(words(x = "a", y = "b", kind = "friend"), "a-b")
  expect_identical(words(x = "a", y = "b", year = 1999), "a-b")
  expect_identical(words(x = "a", y = "b", calls = 3), "a-b:3")
  expect_message(as_net(data.frame(x = "a", y = "b", calls = 3)), "third column")
  expect_error(words(x = "a", y = "b", weight = "big"), "big", class = "metastable_error_input")
  expect_error(words(x = "a"), "two columns", class = "metastable_error_input")
})

test_that("`columns` takes names, positions or roles in order", {
  edges <- data.frame(w = 4, skipped = 0, x = "a", y = "b")
  ways <- list(
    c(from = "x", to = "y", weight = "w"), c(from = 3, to = 4, weight = 1), c("x", "y", "w"),
    list(from = "x", to = 4, weight = 1), c("weight", NA, "from", "to")
  )
  for (columns in ways) expect_identical(edge_words(as_net(edges, columns = columns)), "a-b:4")
  wrong <- list(c(from = "x"), c(from = "x", to = "z"), c(from = 3, to = 3), c(end = 1), 3:4, sum)
  for (columns in wrong) {
    expect_error(as_net(edges, columns = columns), "columns", class = "metastable_error_input")
  }
})

# A ring of `n` nodes with chords, whose pairs meet again and again.
random_contacts <- function(ids, rows) {
  first <- sample(length(ids), rows, replace = TRUE)
  second <- (first + sample(0:2, rows, replace = TRUE)) %% length(ids) + 1
  data.frame(a = ids[first], b = ids[second])
}

random_times <- function(rows) {
  moments <- sort(sample(1e5, rows))
  list(
    ticks = 600 + 20 * sort(sample(rows, replace = TRUE)), unix = 1.6e9 + moments,
    milliseconds = 1.6e12 + moments, hours = moments / 3600, rows = seq_len(rows),
    days = sort(sample(0:9, rows, replace = TRUE)),
    dates = as.Date("2021-03-01") + moments %/% 5000,
    clock = as.POSIXct("2021-03-01", tz = "UTC") + moments,
    iso = format(as.POSIXct("2021-03-01", tz = "UTC") + moments, "%Y-%m-%dT%H:%M:%SZ"),
    european = format(as.Date("2021-03-01") + moments %/% 5000, "%d.%m.%Y")
  )
}

table_lines <- function(x, header) {
  c(if (header) paste(names(x), collapse = ","), do.call(paste, c(lapply(x, as_labels), sep = ",")))
}

test_that("named contacts give their network, whatever the order of the columns", {
  skip_on_cran()
  withr::local_seed(1)
  ends <- list(
    c("sender", "recipient"), c("Caller", "Callee"), c("id1", "id2"), c("tail", "head"),
    c("user_a", "user_b"), c("from_farm", "to_farm"), c("i", "j"), c("wer", "wen")
  )
  times <- c("t", "day", "week", "ts", "datetime", "onset", "start", "contactTime", "sent_date")
  for (case in 1:24) {
    contacts <- random_contacts(if (case %% 2 == 0) 1:8 else letters[1:8], 30)
    x <- cbind(contacts, sample(random_times(30), 1), seq_len(30))
    names(x) <- c(ends[[case %% 8 + 1]], sample(times, 1), sample(c("edge_id", "ID", "row"), 1))
    x <- x[sample(4)]
    weights <- case %% 3 > 0
    expect_identical(edge_strings(as_net_quietly(x, weights)), igraph_edges(contacts))
    expect_edges(table_lines(x, header = TRUE), igraph_edges(contacts), weights = weights)
  }
})

test_that("contacts without names give their network, in a file and a data frame alike", {
  withr::local_seed(2)
  for (kind in names(random_times(5))) {
    for (order in list(c(3, 1, 2), 1:3)) {
      contacts <- random_contacts(sample(list(1:8, 1001:1008, letters[1:8]), 1)[[1]], 60)
      x <- stats::setNames(cbind(contacts, random_times(60)[kind])[order], c("V1", "V2", "V3"))
      expect_identical(edge_strings(as_net_quietly(x)), igraph_edges(contacts), info = kind)
      expect_edges(table_lines(x, header = FALSE), igraph_edges(contacts))
    }
  }
})

test_that("weights without a name are still weights", {
  withr::local_seed(3)
  for (case in 1:20) {
    x <- as.data.frame(igraph::as_edgelist(igraph::sample_gnm(10, 25)))
    x$weight <- list(sample(3, 25, TRUE), sample(10, 25, TRUE), sample(99, 25) / 8)[[case %% 3 + 1]]
    if (case %% 2 == 0) x <- x[sample(25), ]
    expect_edges(table_lines(x, header = FALSE), igraph_edges(x))
  }
})

test_that("a long table is judged by all of its parts", {
  withr::local_seed(4)
  contacts <- rbind(data.frame(a = rep(1, 2e4), b = 2), random_contacts(1:8, 40))
  x <- data.frame(V1 = 20 * seq_len(nrow(contacts)), V2 = contacts$a, V3 = contacts$b)
  expect_identical(edge_strings(as_net_quietly(x)), igraph_edges(contacts))
  expect_edges(table_lines(x, header = FALSE), igraph_edges(contacts))
  quoted <- sprintf("%.0f,\"a\n%.0f\",\"a\n%.0f\"", x$V1, x$V2, x$V3)
  expect_length(read_content(quoted)$from, length(igraph_edges(contacts)))
})

test_that("weak evidence is refused, and the first advice gives the network", {
  triangle <- c("1-2", "1-3", "2-3")
  tables <- list(
    c("1 1 2", "2 2 3", "3 1 3"), c("20 40 1 2", "40 60 2 3", "60 80 1 3", "80 100 1 2"),
    c("from,to,id1,id2", "4,5,1,2", "4,6,2,3", "5,6,1,3", "4,6,1,2"),
    c("1 2 600", "2 3 620", "1 3 640")
  )
  for (lines in tables) {
    file <- local_net_file(lines)
    expect_identical(edge_strings(follow_advice(read_quietly, file)), triangle)
    x <- utils::read.table(file, grepl("^f", lines[1]), if (grepl(",", lines[1])) "," else "")
    expect_identical(edge_strings(follow_advice(as_net_quietly, x)), triangle)
  }
  numbered <- list(
    data.frame(V1 = 1:8, V2 = c(0, 0, 0, 1, 1, 3, 5, 4), V3 = c(2, 2, 2, 0, 5, 2, 1, 3)),
    data.frame(V1 = 1:8, V2 = c(8, 4, 2, 7, 35, 15, 20, 34), V3 = c(14, 1, 3, 26, 10, 20, 24, 6))
  )
  for (x in numbered) {
    expect_identical(edge_strings(follow_advice(as_net_quietly, x)), igraph_edges(x[-1]))
  }
  rising <- local_net_file(paste(1:5, 2:6, 11:15))
  expect_identical(follow_advice(read_quietly, rising, "columns")$weight, as.double(11:15))
  layered <- local_net_file(c("1 a b 1", "1 b c 2", "2 a c 4", "2 a b 4"))
  expect_identical(edge_strings(follow_advice(read_quietly, layered)), c("a-b:5", "a-c:4", "b-c:2"))
})

test_that("what describes the ends is not taken for them, or for a weight", {
  x <- data.frame(t = 1:4, i = c(1, 2, 1, 3), j = c(2, 3, 3, 4))
  x[c("Ci", "Cj")] <- x[c("i", "j")] %% 2
  edges <- c("1-2", "1-3", "2-3", "3-4")
  expect_identical(edge_strings(as_net_quietly(x[-1])), edges)
  names(x) <- c("day", "who", "whom", "age1", "age2")
  for (order in list(1:5, c(4, 5, 2, 3))) {
    expect_identical(edge_strings(as_net_quietly(x[order])), edges)
  }
})

test_that("the ends may be two kinds of node, or a hub and its leaves", {
  words <- function(...) edge_words(as_net_quietly(data.frame(...)))
  expect_identical(words(pupil = c("a", "b"), class = "x", grade = 2:3), c("a-x:2", "x-b:3"))
  expect_identical(words(name = c("a", "b"), friend = c("b", "c"), age = 3), c("a-b:3", "b-c:3"))
  weight <- c(3, 1, 4, 1, 5, 9, 2, 6)
  expect_identical(words(p = 1, q = 2:9, r = weight), paste0("1-", 2:9, ":", weight))
})

test_that("a table without two ends is refused", {
  refused <- function(x, pattern) expect_error(as_net(x), pattern, class = "metastable_error_input")
  refused(data.frame(date = as.Date("2021-03-01") + 0:1, person = c("a", "b")), "holds times")
  refused(data.frame(h1 = c("P", "Q", "P"), m1 = 1, h2 = "Q", m2 = c(1, 2, 2)), "paste")
  refused(data.frame(time = 1:2, caller = c("a", "b"), duration = 5:6), "a measure")
  refused(data.frame(day = c("1", "2", "Total"), i = 1:3, j = c(2, 3, 5)), "totals")
  refused(utils::read.table(text = c("from to", "a b")), "header = TRUE")
  days <- data.frame(from = as.Date("2021-03-01"), to = as.Date("2021-03-02"))
  expect_identical(edge_words(as_net(days)), "2021-03-01-2021-03-02")
})
