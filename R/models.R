#' Epidemic models
#'
#' An infected node recovers at rate `mu`. While infected, node \eqn{i} infects a susceptible
#' neighbour \eqn{j} at a rate set by `lambda` and the weight \eqn{w_{ij}} of their edge.
#'
#' | Model | Rate of infection | After recovery |
#' |---|---|---|
#' | `model_sis()` | `lambda * w_ij` | susceptible |
#' | `model_cp()`, the contact process | `lambda * w_ij / sum(w_i)` | susceptible |
#' | `model_sirs()` | `lambda * w_ij` | immune, then susceptible at rate `waning` |
#' | `model_sir()` | `lambda * w_ij` | immune for good |
#'
#' Wherever a function takes a `model`, `"sis"`, `"cp"` and `"sir"` are short for these with
#' `mu = 1`.
#'
#' @param mu A positive number: the rate of recovery.
#' @param waning A positive number: the rate at which an immune node becomes susceptible.
#' @return A list of class `metastable_model`, with `name`, `mu` and `waning`.
#' @examples
#' model_sis()
#' model_sirs(waning = 0.5)
#' @name models
NULL

#' @rdname models
#' @export
model_sis <- function(mu = 1) new_model("sis", mu)

#' @rdname models
#' @export
model_cp <- function(mu = 1) new_model("cp", mu)

#' @rdname models
#' @export
model_sirs <- function(waning, mu = 1) {
  check_number(waning, above = 0)
  new_model("sirs", mu, waning)
}

#' @rdname models
#' @export
model_sir <- function(mu = 1) new_model("sir", mu)

#' @export
print.metastable_model <- function(x, ...) {
  waning <- if (!is.na(x$waning)) paste0(", waning = ", format(x$waning))
  cat("<", toupper(x$name), " model: mu = ", format(x$mu), waning, ">\n", sep = "")
  invisible(x)
}

new_model <- function(name, mu, waning = NA, call = caller_env()) {
  check_number(mu, above = 0, call = call)
  structure(
    list(name = name, mu = as.double(mu), waning = as.double(waning)),
    class = "metastable_model"
  )
}

# Returns the model that an argument `model` stands for.
check_model <- function(model, call = caller_env()) {
  if (inherits(model, "metastable_model")) {
    check_choice(model$name, c("sis", "cp", "sirs", "sir"), call = call)
    if (model$name == "sirs") check_number(model$waning, above = 0, call = call)
    check_number(model$mu, above = 0, call = call)
    return(model)
  }
  if (identical(model, "sirs")) {
    refuse("SIRS has no default rate of waning: use {.code model = model_sirs(waning)}.",
      call = call
    )
  }
  check_choice(model, c("sis", "cp", "sir"), call = call)
  new_model(model, mu = 1)
}
