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
    origin <- if (inherits(net$origin, "Date")) .POSIXct(86400 * unclass(net$origin), "UTC")
    bins[1:2] <- lapply(bins[1:2], \(time) (origin %||% net$origin) + time * unit_seconds[[net$unit]])
  }
  ggplot2::ggplot(bins, ggplot2::aes(xmin = .data$start, xmax = .data$end, ymax = .data$pairs)) +
    ggplot2::geom_rect(ggplot2::aes(ymin = 0), fill = okabe_ito[1]) +
    ggplot2::labs(
      x = if (!dated) paste0("time in the period", if (!is.null(net$unit)) paste0(" (", net$unit, ")")),
      y = "pairs in contact"
    ) +
    theme_metastable()
}
