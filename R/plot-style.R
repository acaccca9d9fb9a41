# The look that all figures share.

# Okabe and Ito's palette for colour-blind readers, without its yellow, which white swallows.
okabe_ito <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

theme_metastable <- function() {
  ggplot2::theme_bw(base_size = 12) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.spacing.x = ggplot2::unit(14, "pt"),
      strip.background = ggplot2::element_blank(),
      strip.text = ggplot2::element_text(size = 12),
      legend.text = ggplot2::element_text(hjust = 0)
    )
}

# Colours for groups, with viridis where there are more groups than the palette holds.
scale_groups <- function(name = NULL, ...) {
  palette <- function(n) {
    if (n <= length(okabe_ito)) okabe_ito[seq_len(n)] else grDevices::hcl.colors(n + 1)[seq_len(n)]
  }
  scale <- ggplot2::scale_colour_manual(name = name, values = okabe_ito, ...)
  scale$palette <- palette
  scale
}

# Those colours for the rising `sizes` of a `column`.
scale_sizes <- function(column, sizes, ...) {
  scale_groups(axis_title(column), labels = legend_labels(list(sizes)), ...)
}

# Axis labels for log scales: plain numbers near 1, powers of ten otherwise.
log_labels <- function(breaks) {
  shown <- breaks[!is.na(breaks)]
  if (all(shown >= 1e-3 & shown <= 1e3)) {
    plain <- format(breaks, drop0trailing = TRUE, trim = TRUE, scientific = FALSE)
    return(ifelse(is.na(breaks), NA, plain))
  }
  parse(text = powers_of_ten(signif(breaks, 3)))
}

# Numbers in plotmath, as text, such as "3 %*% 10^4".
powers_of_ten <- function(values) {
  power <- floor(log10(abs(values)) + 1e-9)
  digits <- signif(values / 10^power, 7)
  text <- paste0(ifelse(digits == 1, "", paste(digits, "%*% ")), "10^", power)
  ifelse(is.finite(power), text, paste(values))
}

# The values of one column as a legend's entries in plotmath, as text. Numbers share one notation:
# powers of ten if any is far from 1 and those are the shorter.
legend_entries <- function(values) {
  if (is.numeric(values)) {
    magnitudes <- abs(values[is.finite(values) & values != 0])
    short <- all(abs(signif(magnitudes, 2) / magnitudes - 1) < 1e-9)
    if (any(abs(log10(magnitudes)) >= if (short) 5 else 10)) {
      return(powers_of_ten(values))
    }
    values <- trimws(formatC(as.double(values), digits = 7, format = "fg"))
  }
  encodeString(as.character(values), quote = "'")
}

# The values of `source` and `theory` in a reader's words.
source_names <- function(source) {
  words <- c(
    hmf = "heterogeneous mean field", hmf_correlated = "correlated mean field",
    qmf = "quenched mean field", pair_qmf = "pair mean field",
    non_backtracking = "non-backtracking", message_passing = "message passing",
    branching = "branching process", propagator_discrete = "discrete propagator",
    static = "static network"
  )
  source <- as.character(source)
  unname(ifelse(source %in% names(words), words[source], source))
}

with_source_names <- function(keys) {
  coded <- intersect(c("source", "theory"), names(keys))
  keys[coded] <- lapply(keys[coded], source_names)
  keys
}

# A legend's label for each row of a table or list of columns.
legend_labels <- function(keys) {
  keys <- with_source_names(keys)
  entries <- do.call(paste, c(unname(lapply(keys, legend_entries)), sep = ", "))
  parse(text = paste0("list(", entries, ")"), keep.source = FALSE)
}

scale_x_log <- function(...) ggplot2::scale_x_log10(labels = log_labels, ...)

scale_y_log <- function(...) ggplot2::scale_y_log10(labels = log_labels, ...)

# A column's symbol in plotmath, as text; a column with no symbol keeps its name.
column_symbol <- function(column) {
  symbols <- c(
    n_nodes = "italic(N)", lambda = "lambda", rho = "rho", chi = "chi", n = "italic(n)",
    n_mean = "bar(italic(n))", p1 = "italic(p)[1]", p = "italic(p[n])",
    moment_ratio = "'moment ratio'", lifespan = "'lifespan'~tau", time = "italic(t)",
    degree = "italic(k)", k_max = "italic(k)[max]", phi = "phi", ipr = "'IPR'", gamma = "gamma",
    linear_size = "italic(L)"
  )
  unname(ifelse(column %in% names(symbols), symbols[column], encodeString(column, quote = "'")))
}

# The same for the terms of a fit.
term_symbol <- function(term) {
  symbols <- c(lambda_c = "lambda[c]", a = "italic(a)", b = "italic(b)", z = "italic(z)")
  perpendicular <- sub("nu_perp", 'nu[symbol("^")]', term, fixed = TRUE)
  unname(ifelse(term %in% names(symbols), symbols[term], perpendicular))
}

axis_title <- function(column) str2lang(column_symbol(column))

legend_title <- function(columns) {
  str2lang(paste0("list(", paste(column_symbol(columns), collapse = ", "), ")"))
}

# Points with bars from `low` to `high`.
mean_bars <- function(data, size = 2) {
  bars <- ggplot2::aes(ymin = .data$low, ymax = .data$high)
  list(
    ggplot2::geom_linerange(bars, data, na.rm = TRUE, show.legend = FALSE),
    ggplot2::geom_point(data = data, size = size, na.rm = TRUE)
  )
}
