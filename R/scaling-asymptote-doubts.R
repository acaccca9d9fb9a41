# What a law of form "asymptotic" says about its own doubts.

# Which destination an averaged law took, and how sure that is.
describe_destination <- function(law) {
  if (!is.na(law$held[["limit"]])) {
    return(character())
  }
  chance <- \(place) paste0(max(round(100 * law$chances[[place]]), 1), "%")
  others <- setdiff(names(which(law$chances >= 0.01)), law$destination)
  names <- c(zero = "a limit of 0", limit = "a limit other than 0", none = "no limit")
  taken <- c(
    zero = "taken as 0; its interval shows how large a one the data could hide.",
    limit = "fitted.", none = "none, since the law grows without bound."
  )
  rivals <- vapply(others, function(place) {
    exponent <- if ("exponent" %in% law$free) {
      rows <- candidate_destinations(law$candidates) == place
      row <- average_term(candidate_terms(law), "exponent", 0.95, rows)
      ends <- format_to_error(c(row$conf.low, row$conf.high), row$std.error)
      paste0(", with the exponent in [", ends[1], ", ", ends[2], "]")
    }
    paste0("The chance of ", names[[place]], " is ", chance(place), exponent, ".")
  }, "")
  paste(c("Limit:", taken[[law$destination]], rivals), collapse = " ")
}

# The destination that was taken has less than three chances in four.
is_torn <- function(law) is.na(law$held[["limit"]]) && max(law$chances) < 0.75

# Most of the weight is on the largest of `asymptote_rules$corrections`.
needs_large_correction <- function(law) law$correction > 0.7

# A fitted limit that y has far to go to, at a speed that a power of log(x) could also keep.
has_remote_limit <- function(law) {
  last <- law_value(law, max(law$sizes$log_x))
  law$destination == "limit" && "exponent" %in% law$free &&
    abs(law$terms[["exponent"]]) * diff(range(law$sizes$log_x)) < 1 &&
    abs(last - law$terms[["limit"]]) > 0.2 * abs(last)
}

# An approach to a limit slows down. This y has far to go, and at its largest sizes moves
# at twice its usual speed.
speeds_up <- function(law) {
  sizes <- law_sizes(law)
  speed <- abs(diff(sizes$y) / diff(log(sizes$x)))
  has_remote_limit(law) && speed[length(speed)] > 2 * stats::median(speed)
}

caution_fixed_asymptote <- function(law, where) {
  terms <- c("limit", "exponent")
  fixed <- law$held[terms][!is.na(law$held[terms])]
  law$held[terms] <- NA
  if (length(fixed) > 0 && max(law$class) > sizes_needed(law)) {
    freed <- fit_asymptote(law)
    # A law that grows has no limit to set beside a fixed one.
    fixed <- fixed[names(fixed) %in% freed$free]
    caution_fixed(fixed, asymptote_terms(freed, names(fixed), fixed_level), where)
  }
}

caution_asymptotes <- function(laws) {
  for (g in seq_along(laws)) caution_fixed_asymptote(laws[[g]], in_groups(names(laws)[g]))
  torn <- Filter(is_torn, laws)
  if (length(torn) > 0) {
    caution(c(
      "The data cannot tell whether there is a limit{in_groups(names(torn))}.",
      i = "{describe_destination(torn[[1]])}",
      i = "Add larger sizes, or hold what you know with {.arg fixed}, such as {.code c(limit = 0)}."
    ), "ambiguous")
  }
  remote <- Filter(\(law) !is_torn(law) && has_remote_limit(law) && !speeds_up(law), laws)
  if (length(remote) > 0) {
    caution(c(
      "The limit lies far beyond the data{in_groups(names(remote))}.",
      i = "Its interval assumes a power law. A logarithm is as slow, and may have another limit.",
      i = "Add larger sizes, or hold the {.field exponent} with {.arg fixed}."
    ), "ambiguous")
  }
  far <- Filter(\(law) needs_large_correction(law) || speeds_up(law), laws)
  if (length(far) > 0) {
    caution(c(
      "The data are far from any power law{in_groups(names(far))}.",
      i = "They need a correction as large as the law itself, and the intervals may not hold.",
      i = "See the local slopes in {.fn autoplot}. Drop small sizes, or add larger ones."
    ), "misfit")
  }
}
