# A model as a table.

#' @export
print.metastable_model <- function(x, ...) {
  model <- as_model(x)
  table <- model_table(model)
  rows <- table$transitions
  induced <- !is.na(rows$by)
  rate <- vapply(rows$rate, describe_node_values, "")
  contact <- if (table$shared) "lambda * w / sum(w)" else "lambda * w"
  rate[induced] <- paste0(ifelse(rate == "1", "", paste(rate, "* ")), contact)[induced]
  columns <- list(from = rows$from, to = rows$to, rate = rate, by = replace(rows$by, !induced, ""))
  lines <- do.call(paste, c(Map(\(name, cells) format(c(name, cells)), names(columns), columns),
    sep = "  "
  ))
  factors <- unlist(lapply(model[c("susceptibility", "infectivity")], describe_node_values))
  notes <- c(
    susceptible = table$susceptible, infected = toString(table$infected), factors,
    stages = if (!is.null(model$stages)) toString(paste(model$stages, "in", names(model$stages)))
  )
  writeLines(c(
    model_title(model), paste0("  ", trimws(lines, "right")), paste0(names(notes), ": ", notes)
  ))
  invisible(x)
}

#' @export
as.data.frame.metastable_model <- function(x, ...) {
  as.data.frame(model_table(as_model(x))$transitions)
}

model_title <- function(model) {
  if (!is.null(model[["transitions"]])) {
    return(paste0("<Compartment model: ", model$name, ">"))
  }
  rates <- union("mu", named_models[[model$name]]$rates)
  values <- vapply(model[rates], \(x) if (rlang::is_scalar_double(x)) format(x) else "by node", "")
  paste0("<", toupper(model$name), " model: ", toString(paste(rates, "=", values)), ">")
}

describe_node_values <- function(x) {
  if (is.function(x)) {
    "by node, from a function"
  } else if (length(x) > 1) {
    paste0("by node, ", format(min(x), digits = 3), " to ", format(max(x), digits = 3))
  } else if (!is.null(x)) {
    format(x)
  }
}
