test_that("every rewriting of an edge list gives the same network", {
  skip_on_cran()
  withr::local_seed(1)
  words <- c("NA", "007", "7", "Zo\u00eb", "M\u00fcller", "O'Neil", "C#", "x.y", "TRUE", "1e3")
  for (labels in list(words, c(0:8, "5000000000"))) {
    for (weighted in c(FALSE, TRUE)) {
      pairs <- t(utils::combn(labels, 2))[sample(45, 25), ]
      x <- data.frame(source = pairs[, 1], target = pairs[, 2])
      if (weighted) x$weight <- sample(40, 25) / 4
      forms <- rewritings(x)
      net <- as_net_quietly(x)
      for (way in names(forms)) expect_identical(read_content(forms[[way]]), net, info = way)
    }
  }
})

test_that("ids are labels", {
  expect_identical(read_content(c("10 20", "20 5000000000"))$labels, c("10", "20", "5000000000"))
  ends <- function(lines) read_content(lines)[c("n_nodes", "from", "to")]
  expect_identical(ends(c("2 0", "1 2", "3 1")), ends(c("3 1", "2 3", "4 2")))
  expect_edges(c("9007199254740992 9007199254740993"), "9007199254740992-9007199254740993")
  expect_edges(c("Le Mans\tSt Ives", "St Ives\tLa Paz"), c("Le Mans-St Ives", "La Paz-St Ives"))
  expect_edges(c("Doe, J;Roe, R", "Roe, R;Poe, E"), c("Doe, J-Roe, R", "Poe, E-Roe, R"))
  expect_edges(c("from,to", "\"a,\"\"b\"\"\nc\",d"), "a,\"b\"\nc-d")
  expect_edges(c("'a b' 'c'", "'c' 'd'"), c("a b-c", "c-d"))
  expect_edges(c("u v", "v w"), c("u-v", "v-w"))
  expect_edges(c("node1 node2", "node2 node3"), c("node1-node2", "node2-node3"))
  expect_edges(c("P1 P7", "P3 P4", "P4 P5"), c("P1-P7", "P3-P4", "P4-P5"))
  expect_note(c("7 8", "007 8"), "look alike")
  expect_note(c("Zo\u00eb b", "Zoe\u0308 b"), "look alike")
  expect_note(c("1,2", "#REF!,3"), "line 2 as comments")
  expect_note(c("1 2", "2 3", "3 4", "Total 3"), "\"Total\".*line 4")
})

test_that("repairs and guesses come in one message, and a clean file has none", {
  file <- local_net_file(c("% asym", "1 2 2", "2 1 3", "3 3 1"))
  messages <- capture_messages(net <- read_net(file))
  expect_length(messages, 1)
  for (note in c("third column", "undirected", "adding", "1 loop")) expect_match(messages, note)
  expect_identical(edge_strings(net), "1-2:5")
  expect_edges(c("a b 2", "b a 2"), "a-b:2")
  expect_edges(c("a b 2", "b c 3"), c("a-b", "b-c"), weights = FALSE)
  expect_silent(read_net(local_net_file(c("from,to", "a,b"))))
  expect_note(c("from,to,VALUE", "a,b,2"), "Took \"VALUE\" as the weight")
  expect_note(c("who,whom", "1,2", "2,3"), "line 1.*header")
  expect_note(c("id,caller,called,room", "1,a,b,x", "2,b,c,x"), "left out.*\"id\" and \"room")
  expect_note(c("a b", "a b"), "repeats = \"count\"")
})

test_that("unknown names, arrows and grouped thousands are understood", {
  expect_edges(c("Calls, in May", "who,whom,n", "a,b,2"), "a-b:2")
  expect_edges(c("Person A,Person B", "Ana,Bo"), "Ana-Bo")
  expect_edges(c(",0,1", "0,a,b", "1,b,c"), c("a-b", "b-c"))
  expect_edges(c("a -> b", "// more", "b -> c"), c("a-b", "b-c"))
  expect_edges(c("a;b;1.000,5", "b;c;2,5"), c("a-b:1000.5", "b-c:2.5"))
  expect_refusal(c("(1, 2)", "(2, 3)"), "brackets")
})

test_that("a bad weight is an error at its line, or dropped on request", {
  skip_on_cran()
  for (bad in c("-1", "NA", "", "Inf", "1e999", "heavy", "0x10", "5 kg")) {
    lines <- c("from,to,weight", "", "a,b,2", paste0("b,c,", bad))
    expect_refusal(lines, "[Ll]ine 4.*weights = FALSE")
    expect_edges(lines, c("a-b", "b-c"), weights = FALSE)
    expect_edges(lines, "a-b:2", invalid_weights = "drop")
    advice <- refusal_text(read_content(lines))
    expect_identical(grepl("invalid_weights", advice), bad %in% c("-1", "Inf", "1e999"))
  }
})

test_that("weights that are all missing leave every edge", {
  for (rule in c("error", "drop")) {
    lines <- c("from,to,weight", "a,b,", "b,c,NA")
    expect_edges(lines, c("a-b", "b-c"), invalid_weights = rule)
    expect_note(lines, "Every weight is missing", invalid_weights = rule)
  }
  expect_false(grepl("drop", refusal_text(read_content(c("a b -1", "b c -2")))))
})

test_that("a blank id is missing, and its row can be left out", {
  for (blank in c("", "  ", "\" \"", "\u00a0")) {
    lines <- c("from,to,weight", "a,b,2", paste0("c,", blank, ",x"), paste0(blank, ",a,3"))
    expect_refusal(lines, "Line 3.*missing_ids = \"drop\"")
    net <- read_content(sub("x", "", lines), missing_ids = "drop")
    expect_identical(list(net$labels, edge_strings(net)), list(c("a", "b", "c"), "a-b:2"))
  }
  expect_edges(c("600 11 12", "620 12", "640 12 13", "660 11 13"), c("11-12", "12-13", "11-13"),
    missing_ids = "drop"
  )
  expect_edges(c("x,a,b", ",b,c"), "a-b", columns = c("layer", "from", "to"), missing_ids = "drop")
  expect_note(c("from,to", "a,b", "b,NA"), "\"NA\" as a node")
})

test_that("row names are no end, and a header that is one short need not have them", {
  expect_edges(c("from to", "3 1 2", "5 2 3", "9 1 3"), c("1-2", "1-3", "2-3"))
  expect_edges(c("from to", "2 3 0.5", "1 2 7"), c("1-2:7", "2-3:0.5"))
  expect_edges(c("head tail", "tail fin", "fin head"), c("head-tail", "fin-tail", "fin-head"))
})

test_that("an ambiguous file names the argument that settles it", {
  settled <- function(lines, edges, ...) {
    expect_refusal(lines, names(list(...))[1])
    expect_edges(lines, edges, ...)
  }
  settled(c("a;b;1,250", "b;c;2"), c("a-b:1.25", "b-c:2"), decimal = ",")
  settled(c("a;b;1,250", "b;c;2"), c("a-b:1250", "b-c:2"), decimal = ".")
  settled(c("a;b;1.250", "b;c;2"), c("a-b:1250", "b-c:2"), decimal = ",")
  settled(c("a;b;1.000", "b;c;2,5"), c("a-b:1000", "b-c:2.5"), decimal = ",")
  settled(c("who,whom", "a,b", "b,c"), c("a-b", "b-c"), header = TRUE)
  settled(c("who,whom", "a,b", "b,c"), c("a-b", "b-c", "who-whom"), header = FALSE)
  settled(c("a,b", "#c,b", "b,d"), c("a-b", "#c-b", "b-d"), comment = "")
  settled(c("a,b", "#c,b", "b,d"), c("a-b", "b-d"), comment = "#")
  settled(c("from,to", "#c,b", "b,d"), c("#c-b", "b-d"), comment = "")
  settled(c("Tags", "#c,b", "b,d", "d,e"), c("#c-b", "b-d", "d-e"), comment = "")
  settled(c("from,to", "#c,#d"), "#c-#d", comment = "")
  settled(c("a,x;b,x", "b,x;c,x"), c("a,x-b,x", "b,x-c,x"), sep = ";")
  settled(c("a b c", "a c b", "b c a"), c("a-c", "b-c"), columns = c(NA, "from", "to"))
  settled(c("1 2 3", "2 1 3", "3 1 2"), c("1-2", "1-3", "2-3"), format = "adjlist")
  settled(c("1,2,1,5", "2,3,2,5"), c("1-2:1", "2-3:2"), columns = c("from", "to", "weight"))
  settled(c("4 5", "1 2", "1 3", "1 4", "2 3", "2 4"), c("1-2", "1-3", "1-4", "2-3", "2-4"),
    header = TRUE
  )
  settled(as_file_bytes("\u0418\u0432\u0430\u043d b 2", encoding = "CP1251"),
    "b-\u0418\u0432\u0430\u043d:2",
    encoding = "CP1251"
  )
})

test_that("a broken row is an error at its line", {
  expect_refusal(c("from,to,weight", "a,b,1", "b,c,1,5"), "Line 3 has 4 fields")
  expect_refusal(c("Oslo Rome", "Oslo New York"), "Line 2 has 3 fields")
  expect_refusal(c("1 2 0.5", "2 3", "3 4 1"), "Line 1 has 3 fields")
  expect_refusal(c("1 2", "1 3", "2"), "Line 3 has nothing in column 2")
  expect_refusal(c("from,to", "a,b", "\"b,c", "c,d"), "Line 3 opens a quote")
  expect_refusal(c("from,to", "a,b", "from,to", "b,c"), "Line 3 repeats the header")
  expect_refusal(c(as_file_bytes("1 2"), as.raw(0), as_file_bytes("2 3")), "Line 2 has a control")
  expect_refusal(c(as_file_bytes("\u00e9 b"), as.raw(0xe9), as_file_bytes(" b")), "Line 2 is not")
})

test_that("the conventions of NetworkX, Gephi and SNAP are followed", {
  dictionaries <- c("a b {'c': 'x, y', 'weight': np.float64(0.5)}", "b c {'weight': 2, 'c': 1}")
  expect_edges(dictionaries, c("a-b:0.5", "b-c:2"))
  expect_edges(c("a b {}", "b c {}"), c("a-b", "b-c"))
  expect_refusal(c(paste(1:600, 0, "{}"), "1 2 {'weight': 2}"), "line 1 is NA")
  expect_edges("a b {'km': 3}", "a-b:3", columns = c(weight = "km"))
  expect_edges(c("Source,Target,Type,Id,Label,Weight", "a,b,Directed,0,,2.0"), "a-b:2")
  expect_edges(c("edge id,Source ID,Target ID", "1,a,b"), "a-b")
  expect_note(c("# Nodes: 5 Edges: 1", "1 2"), "claims 5 nodes")
})

test_that("layers are merged, picked or coupled", {
  lines <- c("1 a b 1", "1 b c 2", "2 a b 4")
  roles <- c("layer", "from", "to", "weight")
  expect_edges(lines, c("a-b:5", "b-c:2"), columns = roles)
  expect_edges(lines, "a-b:4", columns = roles, layer = 2)
  expect_refusal(lines, "no `layer` \"3\"", columns = roles, layer = 3)
  expect_identical(
    read_content(lines, columns = roles, coupling = 0.5),
    as_net(utils::read.table(text = lines), columns = roles, coupling = 0.5)
  )
})
