# The names of the columns of `data` that an argument gives, with or without quotes, as in `y = rho`
# or `by = c(model, mu)`. Call it as `column_names({{ y }}, data)`. A variable that holds NULL or
# names of columns comes before a column of its own name.
column_names <- function(argument, data) {
  given <- rlang::enquo(argument)
  code <- rlang::quo_get_expr(given)
  parts <- if (rlang::is_call(code, "c")) as.list(code)[-1] else list(code)
  if (!any(vapply(parts, is.symbol, NA))) {
    return(rlang::eval_tidy(given))
  }
  names <- lapply(parts, column_from_code, names(data), rlang::quo_get_env(given))
  if (length(names) == 1) names[[1]] else unlist(names)
}

column_from_code <- function(code, columns, env) {
  name <- if (is.symbol(code)) as.character(code)
  if (is.null(name) || startsWith(name, "..")) {
    return(eval(code, env))
  }
  if (!exists(name, env)) {
    return(name)
  }
  value <- eval(code, env)
  names_columns <- is.null(value) || is.character(value) && all(value %in% columns)
  if (is.function(value) || name %in% columns && !names_columns) name else value
}
