# Checks of plain arguments. Each names the argument, what it must be and what it was.

# One finite number from `min` to `max`; `above` is an open lower bound. Returns it as a plain cell.
check_number <- function(x, min = -Inf, max = Inf, above = -Inf, whole = FALSE, null = FALSE,
                         infinite = FALSE, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (null && is.null(x)) {
    return(NULL)
  }
  if (!is.numeric(x) || length(x) != 1 || !in_range(x, min, max, above, whole, infinite)) {
    wanted <- paste0("a ", if (whole) "whole ", "number", describe_range(min, max, above))
    refuse(paste0("{.arg {arg}} must be ", wanted, ", not {describe_value(x)}."), call = call)
  }
  plain_cell(x)
}

# One or more such numbers. They may be an array, as from `table()` or `tapply()`.
check_numbers <- function(x, min = -Inf, max = Inf, above = -Inf, whole = FALSE,
                          arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  wanted <- paste0(if (whole) "whole " else "finite ", "numbers", describe_range(min, max, above))
  if (!is.numeric(x) || length(x) == 0) {
    refuse("{.arg {arg}} must hold {wanted}, not {describe_value(x)}.", call = call)
  }
  bad <- match(FALSE, in_range(x, min, max, above, whole, infinite = FALSE))
  if (!is.na(bad)) {
    refuse(paste0("{.arg {arg}} must hold ", wanted, ", but element {bad} is {x[bad]}."),
      call = call
    )
  }
}

check_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!rlang::is_bool(x)) {
    refuse("{.arg {arg}} must be `TRUE` or `FALSE`, not {describe_value(x)}.", call = call)
  }
  plain_cell(x)
}

check_string <- function(x, null = FALSE, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (!(null && is.null(x)) && !(rlang::is_string(x) && nzchar(x))) {
    refuse("{.arg {arg}} must be one string, not {describe_value(x)}.", call = call)
  }
}

check_choice <- function(x, choices, several = FALSE, arg = caller_arg(x), call = caller_env()) {
  sized <- length(x) == 1 || (several && length(x) > 1)
  if (!is.character(x) || !sized || !all(x %in% choices)) {
    meant <- if (is.character(x)) nearest_names(setdiff(x, choices), choices)
    refuse(c(
      "{.arg {arg}} must be {.or {.val {choices}}}, not {describe_value(x)}.",
      i = if (length(meant) > 0) "Did you mean {.val {meant}}?"
    ), call = call)
  }
}

# A data frame with these columns.
check_columns <- function(x, columns, arg = caller_arg(x), call = caller_env()) {
  check_given(x, arg, call)
  if (!is.data.frame(x)) {
    refuse("{.arg {arg}} must be a data frame, not {describe_value(x)}.", call = call)
  }
  absent <- setdiff(columns, names(x))
  if (length(absent) > 0) {
    refuse("{.arg {arg}} lacks the {cli::qty(absent)}column{?s} {.field {absent}}.", call = call)
  }
}

# A misspelt argument must not vanish into `...`. What was meant is looked for among the arguments
# of the caller, and of the function that the user called.
check_no_dots <- function(..., .call = caller_env()) {
  if (...length() > 0) {
    given <- rlang::names2(rlang::enexprs(...))
    frames <- Filter(is.environment, list(parent.frame(), .call))
    known <- unlist(lapply(frames, \(frame) names(formals(rlang::frame_fn(frame) %||% c))))
    meant <- nearest_names(setdiff(given, c("", "seed")), setdiff(known, c("...", "call")))
    given[given == ""] <- "(unnamed)"
    refuse(c(
      "Unknown argument{?s}: {.arg {given}}.",
      i = if (length(meant) > 0) "Did you mean {.arg {meant}}?",
      i = if ("seed" %in% given) "To repeat a result, call {.fn set.seed} first."
    ), call = .call)
  }
}

# For each of `given`, the nearest of `known`, if a slip of case, a swap of two letters or a change
# of a third of them leads there.
nearest_names <- function(given, known) {
  unique(unlist(lapply(given[!is.na(given) & validEnc(given)], function(name) {
    distance <- utils::adist(name, known, ignore.case = TRUE)
    sorted <- function(word) intToUtf8(sort(utf8ToInt(enc2utf8(word))))
    distance[distance == 2 & vapply(known, sorted, "") == sorted(name)] <- 1
    if (any(distance <= nchar(name) / 3)) known[which.min(distance)]
  })))
}

check_threads <- function(threads, call = caller_env()) {
  check_number(threads, min = 1, max = 1024, whole = TRUE, call = call)
}

check_given <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (missing(x)) refuse("{.arg {arg}} is missing, and has no default.", call = call)
}

# R will not recycle a matrix of one cell along a vector.
plain_cell <- function(x) if (is.array(x)) as.vector(x) else x

in_range <- function(x, min, max, above, whole, infinite) {
  !is.na(x) & (infinite | is.finite(x)) & x >= min & x <= max & x > above & (!whole | x == round(x))
}

describe_range <- function(min, max, above) {
  bounds <- c(
    if (min > -Inf) paste("of at least", format(min)),
    if (above > -Inf) paste("above", format(above)),
    if (max < Inf) paste("up to", format(max))
  )
  if (length(bounds) > 0) paste0(" ", paste(bounds, collapse = " and "))
}

# The second argument is not always the model.
check_not_model <- function(x, arg = caller_arg(x), call = caller_env()) {
  named <- rlang::is_string(x) && tolower(x) %in% names(named_models)
  if (named || inherits(x, "metastable_model")) {
    refuse(c("{.arg {arg}} takes no model.", i = "Give it by name, as {.arg model}."), call = call)
  }
}
