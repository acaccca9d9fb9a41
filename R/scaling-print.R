# How fits print.

#' @export
print.metastable_scaling_fit <- function(x, ...) {
  writeLines(law_heading(x))
  for (g in seq_along(x$laws)) {
    law <- x$laws[[g]]
    group <- if (ncol(x$keys) > 0) paste0(names(x$laws)[g], ": ")
    cat("\n", group, length(law$z), " rows at ", max(law$class), " sizes\n", sep = "")
    cat_terms(law_terms(law, form_terms[[x$form]], 0.95))
    if (is_averaged(law)) writeLines(strwrap(describe_destination(law), exdent = 2))
    cat("Scatter between samples: ", describe_scatter(law, x$labels[["x"]]), "\n", sep = "")
    cat("Test of fit: ", describe_test(law$test), "\n", sep = "")
  }
  invisible(x)
}

#' @rdname scaling_fit
#' @export
summary.metastable_scaling_fit <- function(object, level = 0.95, ...) {
  check_no_dots(...)
  level <- check_level(level)
  tables <- list(
    terms = tidy(object, conf.level = level), fit = glance(object),
    slopes = tidy(object, "slopes"), drift = tidy(object, "drift", conf.level = level)
  )
  limits <- unlist(lapply(Filter(is_averaged, object$laws), describe_destination))
  if (ncol(object$keys) > 0) limits <- paste0(names(limits), ": ", limits, recycle0 = TRUE)
  new_fit_summary(tables, c(law_heading(object), strwrap(limits, exdent = 2)), level)
}

# `titles` replace the usual titles of some tables.
new_fit_summary <- function(tables, heading, level, titles = NULL) {
  titles <- c(titles,
    terms = paste0("Terms, with ", 100 * level, "% intervals"), fit = "Goodness of fit",
    slopes = "Local slopes", drift = "Drift as small sizes are dropped"
  )
  structure(tables, heading = heading, titles = titles, class = "metastable_fit_summary")
}

#' @export
print.metastable_fit_summary <- function(x, ...) {
  writeLines(attr(x, "heading"))
  for (name in names(x)) {
    cat("\n", attr(x, "titles")[[name]], ":\n", sep = "")
    print(as.data.frame(x[[name]]), digits = 5, row.names = FALSE)
  }
  invisible(x)
}

law_heading <- function(fit) {
  x <- fit$labels[["x"]]
  if (!is.symbol(fit$formula[[3]])) x <- paste0("(", x, ")")
  shifted <- "limit" %in% unlist(lapply(fit$laws, present_terms, form_terms[[fit$form]]))
  law <- paste0(
    "Scaling law: ", fit$labels[["y"]], " = ", if (shifted) "limit + ",
    "amplitude * ", x, "^exponent",
    if (fit$form == "corrected") paste0(" * (1 + correction * ", x, "^-omega)"),
    if (fit$form == "asymptotic") " * (1 + unknown corrections)"
  )
  c(law, describe_doubtful_rows(fit))
}

describe_doubtful_rows <- function(fit) {
  left_out <- setdiff(seq_len(nrow(fit$data)), fit$used)
  doubtful <- intersect(fit$used, which(unconverged_rows(fit$data)))
  c(
    if (length(left_out) > 0) paste("Left out for NA:", name_rows(left_out)),
    if (length(doubtful) > 0) paste("Used but not converged:", name_rows(doubtful))
  )
}

cat_terms <- function(terms) {
  shown <- function(column) format_to_error(terms[[column]], terms$std.error)
  interval <- paste0("[", shown("conf.low"), ", ", shown("conf.high"), "]")
  table <- cbind(
    estimate = shown("estimate"),
    std.error = ifelse(terms$fixed, "fixed", shown("std.error")),
    `95% interval` = ifelse(terms$fixed, "", interval)
  )
  rownames(table) <- paste0("  ", terms$term)
  print(table, quote = FALSE, right = TRUE)
}

# Each value down to the second digit of its error.
format_to_error <- function(value, error) {
  decimals <- rep_len(1 - floor(log10(error)), length(value))
  plain <- is.finite(decimals) & decimals >= 0 & decimals <= 9 & abs(value) < 1e9
  plain[is.na(plain)] <- FALSE
  ifelse(plain, sprintf("%.*f", as.integer(ifelse(plain, decimals, 0)), value),
    sprintf("%.6g", value)
  )
}

describe_scatter <- function(law, x) {
  if (law$assumed == "none") {
    return("not counted")
  }
  if (law$scatter$variance == 0) {
    return(if (law$has_se) "none seen beyond the stated errors" else "none")
  }
  deviation <- sqrt(law$scatter$variance)
  relative <- law$logged || isTRUE(law$sizes$logged)
  level <- if (relative) paste0(signif(100 * deviation, 2), "%") else signif(deviation, 2)
  if (law$scatter$trend == 0) {
    return(level)
  }
  middle <- signif(exp(mean(law$log_x)), 2)
  paste0(level, " * (", x, " / ", middle, ")^", signif(law$scatter$trend, 2))
}
