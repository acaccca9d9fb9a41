# Every error, warning and message of the package is raised here. Texts take cli's inline markup.

# `kind` is "input", "limit", "unsupported" or "checkpoint".
# `call` is the frame of the function that the user called.
refuse <- function(message, kind = "input", call = caller_env(), envir = parent.frame()) {
  class <- c(paste0("metastable_error_", kind), "metastable_error")
  cli::cli_abort(message, class = class, call = call, .envir = envir)
}

caution <- function(message, kind, envir = parent.frame()) {
  class <- c(paste0("metastable_warning_", kind), "metastable_warning")
  cli::cli_warn(message, class = class, .envir = envir)
}

report <- function(message, kind, envir = parent.frame()) {
  class <- c(paste0("metastable_message_", kind), "metastable_message")
  cli::cli_inform(message, class = class, .envir = envir)
}

# Evaluates a call into C++, and gives what it throws the package's own classes.
call_core <- function(expr, call = caller_env()) {
  force(call)
  tryCatch(expr, "C++Error" = function(error) {
    if (inherits(error, "std::bad_alloc")) {
      refuse("The machine ran out of memory.", "limit", call = call)
    }
    # The class is the C++ type, such as "metastable::LimitErrorOf<metastable::cause::ModeCount>".
    type <- class(error)[1]
    kind <- if (startsWith(type, "metastable::LimitError")) "limit" else "input"
    advice <- advice_by_cause[[sub(".*::(\\w+)>$", "\\1", type)]]
    refuse(c("{conditionMessage(error)}", i = advice), kind, call = call)
  })
}

# Lines of plain text as the bullets of a condition, safe from cli's markup.
as_bullets <- function(lines) rlang::set_names(gsub("([{}])", "\\1\\1", lines), "x")
