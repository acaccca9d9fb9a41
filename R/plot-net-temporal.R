# The number of pairs in contact, over the period of a temporal network.

most_activity_bins <- 300

activity_figure <- function(net) {
  step <- net[["step"]] %||% (net$period / most_activity_bins)
  width <- step * ceiling(net$period / step / most_activity_bins - 1e-9)
  borders <- c(width * (seq_len(ceiling(net$period / width - 1e-9)) - 1), net$period)
  bins <- data.frame(
    start = utils::head(borders, -1), end = borders[-1],
    pairs = pmax(0, diff(contact_time(net, borders, 1)) / diff(borders))
  )
  dated <- inherits(net$origin, c("Date", "POSIXct"))
  if (dated) {
    origin <- net$origin
    if (inherits(origin, "Date")) origin <- .POSIXct(86400 * unclass(origin), "UTC")
    bins[1:2] <- lapply(bins[1:2], \(time) origin + time * unit_seconds[[net$unit]])
  }
  unit <- if (!is.null(net$unit)) paste0(" (", net$unit, ")")
  ggplot2::ggplot(bins, ggplot2::aes(xmin = .data$start, xmax = .data$end, ymax = .data$pairs)) +
    ggplot2::geom_rect(ggplot2::aes(ymin = 0), fill = okabe_ito[1]) +
    ggplot2::labs(x = if (!dated) paste0("time in the period", unit), y = "pairs in contact") +
    theme_metastable()
}
