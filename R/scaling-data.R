# From a user's data frame to the rows that a fit uses. No row is left out, and no doubtful one
# used, without a word.

# The numbers that `expr` gives in `data`, one for each row.
evaluate_column <- function(expr, data, env, call) {
  label <- rlang::as_label(expr)
  if (is.symbol(expr)) check_columns(data, label, arg = "data", call = call)
  value <- tryCatch(eval(expr, data, env), error = function(error) {
    refuse("Cannot compute {.code {label}} from the data: {conditionMessage(error)}", call = call)
  })
  if (!is.numeric(value) || length(value) != nrow(data)) {
    refuse("{.code {label}} must give a number for each row, not {describe_value(value)}.",
      call = call
    )
  }
  as.double(value)
}

# The response's standard errors: column `se`, or else those of the one column in `expr` that has
# an `_se` column, carried through `expr` to first order. Zeros where there are none.
response_errors <- function(expr, data, env, se, call) {
  if (!is.null(se)) {
    return(evaluate_column(as.symbol(se), data, env, call))
  }
  noisy <- Filter(\(name) !all(is.na(data[[paste0(name, "_se")]])), all.vars(expr))
  if (length(noisy) > 1) {
    refuse(c(
      "The errors of {.field {noisy}} cannot be combined without their correlation.",
      i = "Put the error of {.code {rlang::as_label(expr)}} in a column, and name it in {.arg se}."
    ), call = call)
  }
  if (length(noisy) == 0) {
    return(numeric(nrow(data)))
  }
  error <- evaluate_column(as.symbol(paste0(noisy, "_se")), data, env, call)
  if (is.symbol(expr)) {
    return(error)
  }
  nudged <- function(by) {
    data[[noisy]] <- data[[noisy]] + by * error
    evaluate_column(expr, data, env, call)
  }
  sign(error) * abs(nudged(1e-3) - nudged(-1e-3)) / 2e-3
}

# Which rows to fit. `values` is a list of columns named as the user knows them, the response's
# standard errors last; `logged` says which of them go under a logarithm.
usable_rows <- function(values, logged, data, call) {
  complete <- Reduce(`&`, lapply(values, Negate(is.na)))
  holed <- names(values)[vapply(values, anyNA, logical(1))]
  if (!any(complete)) {
    refuse(c(
      "{.arg data} has no complete row to fit.",
      i = if (length(holed) > 0) "There is NA in {.field {holed}}."
    ), call = call)
  }
  reject <- function(bad, name, wanted, hint = NULL) {
    bad <- which(complete & bad)
    if (length(bad) > 0) {
      refuse(c("{.field {name}} must be {wanted}, but is not in {name_rows(bad)}.", i = hint),
        call = call
      )
    }
  }
  for (j in seq_along(values)) {
    reject(is.infinite(values[[j]]), names(values)[j], "finite")
    reject(j %in% logged & values[[j]] <= 0, names(values)[j], "above 0",
      hint = "The fit takes its logarithm. Mend those rows, or filter them out."
    )
  }
  se <- values[[length(values)]]
  reject(se <= 0 & any(se[complete] != 0), names(values)[length(values)], "above 0",
    hint = "A row with no error would take all the weight. Give errors for all rows, or for none."
  )
  caution_rows(complete, holed, data)
  which(complete)
}

caution_rows <- function(complete, holed, data) {
  if (!all(complete)) {
    failures <- if (is.character(data[["error"]])) stats::na.omit(data[["error"]][!complete])
    caution(c(
      "Left out {name_rows(which(!complete))} of {nrow(data)}, for NA in {.field {holed}}.",
      i = if (length(failures) > 0) "The first failed task said: {failures[1]}"
    ), "dropped")
  }
  doubtful <- which(complete & unconverged_rows(data))
  if (length(doubtful) > 0) {
    caution(c(
      "The fit uses {name_rows(doubtful)}, which did not converge.",
      i = "Run longer, or fit {.code subset(data, converged)} and compare."
    ), "unconverged")
  }
}

unconverged_rows <- function(data) {
  if (is.logical(data[["converged"]])) !data[["converged"]] %in% TRUE else logical(nrow(data))
}

# Different peaks, methods, models and theories follow different laws. `axes` are the columns that
# the fit is about, and `hint` says how to part the rest.
check_unmixed <- function(data, rows, axes, hint, call) {
  data <- with_known_parameters(data)
  kinds <- c("peak", "method", "model", "mu", "waning", "parameters", "source")
  kinds <- setdiff(intersect(kinds, names(data)), axes)
  mixed <- Filter(\(kind) length(unique(stats::na.omit(data[[kind]][rows]))) > 1, kinds)
  if (length(mixed) > 0) {
    refuse(c(
      "{.arg data} mixes several values of {.field {mixed}}, which need not scale alike.",
      i = hint,
      i = "To pool them on purpose, remove {.field {mixed}} from the data."
    ), call = call)
  }
}

# Each row's size, as the rank 1, 2, ... of its class. The samples of one nominal `size` of a study
# can differ in `n_nodes`, as largest components do, and are still replicates.
size_classes <- function(x, nominal = NULL) {
  if (!is.null(nominal) && !anyNA(nominal)) x <- stats::ave(x, match(nominal, unique(nominal)))
  match(x, sort(unique(x)))
}
