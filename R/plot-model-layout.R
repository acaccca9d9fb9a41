# Where the boxes, arrows and labels of a model's diagram go. Points are complex numbers, and
# lengths are in heights of the labels' font.

# Returns the tables `boxes`, `paths`, `heads` and `labels`, each with its points in `at`.
lay_out_diagram <- function(boxes, labels) {
  arrows <- labels[!duplicated(labels$arrow), ]
  from <- match(arrows$from, boxes$state)
  to <- match(arrows$to, boxes$state)
  at <- state_positions(from, to, nrow(boxes))
  # A figure is wider than it is tall, and so are labels.
  stretch <- stats::median(c(1, 1.4, 1.7 * diff(range(Im(at))) / diff(range(Re(at)))))
  at <- complex(real = stretch * Re(at), imaginary = Im(at)) * (2 * max(Re(boxes$half)) + 3)
  # The tightest layout in which no label is crowded has the largest text. Among many arrows some
  # always are.
  for (spread in 1.2^(if (nrow(arrows) > 40) 6 else 0:6)) {
    boxes$at <- spread * at
    paths <- route_arrows(boxes, from, to)
    labels <- place_labels(labels, paths, boxes)
    if (!any(labels$crowded)) break
  }
  as_table <- function(points) {
    arrow <- rep(seq_along(points), lengths(points))
    tibble::tibble(arrow = arrow, kind = arrows$kind[arrow], at = unlist(points))
  }
  heads <- lapply(paths, arrow_head)
  list(boxes = boxes, paths = as_table(paths), heads = as_table(heads), labels = labels)
}

# Distances in the plane follow those along the arrows. Of several starts, the one is kept that ends
# with the fewest crossings and the least stress. No two states are nearer than 1.
state_positions <- function(from, to, count) {
  graph <- igraph::make_graph(rbind(from, to), n = count, directed = FALSE)
  wanted <- igraph::distances(graph)
  longest <- max(wanted[is.finite(wanted)])
  wanted[!is.finite(wanted)] <- longest + 1
  # A long chain curls up, or its text would be too small.
  if (longest > 5) wanted <- sin(pi * wanted / (longest + 3)) / sin(pi / (longest + 3))
  rank <- seq_len(count)
  starts <- c(list(wanted[1, ] + 1e-3i * sin(rank)), lapply(1:12, \(turn) exp(1i * turn * rank^2)))
  layouts <- lapply(starts, lessen_stress, wanted)
  faults <- vapply(layouts, function(at) {
    stress <- sum((Mod(outer(at, at, `-`)) / wanted - 1)^2, na.rm = TRUE)
    round(stress + count_crossings(at[from], at[to]) / 2, 2)
  }, 0)
  at <- upright(layouts[[which.min(faults)]], from, to)
  at / max(min(stats::dist(cbind(Re(at), Im(at)))), 0.4)
}

# Stress majorization, with weights of one over the squared distances.
lessen_stress <- function(at, wanted) {
  weight <- ifelse(wanted > 0, 1 / wanted^2, 0)
  inverse <- solve(diag(rowSums(weight)) - weight + 1)
  for (step in 1:200) {
    apart <- outer(at, at, `-`)
    at <- c(inverse %*% rowSums(weight * wanted * apart / pmax(Mod(apart), 1e-9)))
  }
  at
}

count_crossings <- function(start, end) {
  side <- function(points) Im(Conj(end - start) * outer(-start, points, `+`))
  parts <- side(start) * side(end) < -1e-9
  sum(parts & t(parts)) / 2
}

# Turns the layout to lie wide, with the first state on the left and its first arrow rising.
upright <- function(at, from, to) {
  at <- at - mean(at)
  elongated <- Mod(sum(at^2)) > 0.05 * sum(Mod(at)^2)
  at <- at * exp(-1i * if (elongated) Arg(sum(at^2)) / 2 else Arg(at[1]))
  if (Re(at[1]) > 0) at <- -at
  if (Im(at[to[1]] - at[from[1]]) < 0) Conj(at) else at
}

# How far each point (row) lies outside each box (column); negative if it is inside.
box_gaps <- function(points, at, half) {
  apart <- outer(points, at, `-`)
  half <- rep(half, each = length(points))
  pmax(abs(Re(apart)) - Re(half), abs(Im(apart)) - Im(half))
}

# The points of each arrow. Those between the same two states fan out, and each then takes the
# least further bend that keeps it clear of other boxes and of the arrows before it.
route_arrows <- function(boxes, from, to) {
  pair <- paste(pmin(from, to), pmax(from, to))
  along <- seq(0, 1, length.out = 61)
  paths <- list()
  for (i in seq_along(from)) {
    ends <- c(from[i], to[i])
    chord <- diff(boxes$at[ends])
    fan <- which(pair == pair[i])
    offset <- max(2.2, 0.2 * Mod(chord)) *
      (match(i, fan) - (length(fan) + 1) / 2) * sign(from[i] - to[i])
    bends <- c(0, 1, -1, 2, -2, 3, -3, 4, -4)
    options <- lapply(offset + bends * 0.08 * Mod(chord), function(height) {
      across <- 4 * along * (1 - along) * height * 1i / Mod(chord)
      points <- boxes$at[from[i]] + chord * (along + across)
      gaps <- box_gaps(points, boxes$at[ends], boxes$half[ends])
      clear <- gaps[, 1] > 0.1 & gaps[, 2] > 0.2
      if (sum(clear) > 2) points[clear] else points
    })
    earlier <- unlist(paths)
    faults <- vapply(options, function(points) {
      5 * sum(box_gaps(points, boxes$at[-ends], boxes$half[-ends]) < 1) +
        sum(rowSums(Mod(outer(points, c(earlier, Inf), `-`)) < 0.7) > 0)
    }, 0)
    paths[[i]] <- options[[which.min(faults + 3 * abs(bends))]]
  }
  paths
}

heading <- function(points, i) {
  step <- points[min(i + 1, length(points))] - points[max(i - 1, 1)]
  exp(1i * Arg(step))
}

arrow_head <- function(points) {
  last <- length(points)
  points[last] + heading(points, last - 1) * c(0.15, -0.75 + 0.3i, -0.75 - 0.3i)
}

# The labels of an arrow stand in a block beside it: as near its middle as they can without
# covering a box, an arrow or another block, and if possible on the side away from the centre.
place_labels <- function(labels, paths, boxes) {
  line_height <- 1.2
  taken <- as.list(boxes[c("at", "half")])
  labels[c("at", "crowded")] <- list(0i, FALSE)
  labels$half <- complex(real = labels$width / 2, imaginary = line_height / 2)
  spots <- expand.grid(side = c(1i, -1i), along = c(0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8))
  for (i in seq_along(paths)) {
    lines <- which(labels$arrow == i)
    half <- max(labels$width[lines]) / 2 + 1i * line_height * length(lines) / 2
    index <- ceiling(spots$along * length(paths[[i]]))
    out <- spots$side * vapply(index, heading, 0i, points = paths[[i]])
    at <- paths[[i]][index] + out * (abs(Re(out)) * Re(half) + abs(Im(out)) * Im(half) + 0.35)
    overlap <- rowSums(pmax(0.3 - box_gaps(at, taken$at, taken$half + half), 0))
    # A label that is as near another arrow as its own would be ambiguous.
    gap <- apply(box_gaps(c(unlist(paths[-i]), Inf), at, rep(half, length(at))), 2, min)
    faults <- 20 * overlap + 10 * (gap < 0.1) + 3 * (gap < 0.6) + 2 * pmax(1.2 - gap, 0) +
      3 * abs(spots$along - 0.5) - 0.1 * cos(Arg(out) - Arg(at + 3i))
    best <- at[which.min(faults)]
    labels$crowded[lines] <- (overlap > 0 | gap < 0.6)[which.min(faults)]
    labels$at[lines] <- best - 1i * line_height * (seq_along(lines) - (length(lines) + 1) / 2)
    taken <- list(at = c(taken$at, best), half = c(taken$half, half))
  }
  labels
}
