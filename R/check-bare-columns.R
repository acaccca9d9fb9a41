# Lets the caller's arguments `args` name columns of `data` without quotes, as in `y = rho` or
# `by = c(model, mu)`, by turning them into strings. A variable that holds strings or NULL comes
# before a column of its name.
allow_bare_columns <- function(data, args, frame = parent.frame()) {
  for (arg in args) {
    given <- eval(as.call(list(rlang::enquo, as.name(arg))), frame)
    code <- rlang::quo_get_expr(given)
    parts <- if (rlang::is_call(code, "c")) as.list(code)[-1] else list(code)
    if (!any(vapply(parts, is.symbol, NA)) || rlang::quo_is_missing(given)) next
    names <- lapply(parts, column_from_code, names(data), rlang::quo_get_env(given))
    assign(arg, if (length(names) == 1) names[[1]] else unlist(names), frame)
  }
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
  if (name %in% columns && !is.null(value) && !is.character(value)) name else value
}
