# Values, counts and sizes as they are put in messages.

describe_value <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (is.array(x)) {
    size <- paste(dim(x), collapse = " by ")
    return(paste(if (is.matrix(x)) "a matrix" else "an array", "of size", size))
  }
  if (is.object(x) || !is.atomic(x)) {
    return(paste0("an object of class <", class(x)[1], ">"))
  }
  if (length(x) == 1) {
    return(deparse(unname(x), control = NULL)[1])
  }
  paste("a", mode(x), "vector of length", length(x))
}

in_quotes <- function(text) {
  long <- nchar(text) > 40
  encodeString(ifelse(long, paste0(substr(text, 1, 40), "..."), text), quote = "\"")
}

format_count <- function(count) {
  format(round(count), big.mark = ",", scientific = any(count >= 1e15), trim = TRUE)
}

counted <- function(count, noun) paste0(format_count(count), " ", noun, if (count != 1) "s")

name_rows <- function(rows) {
  shown <- paste(utils::head(rows, 8), collapse = ", ")
  more <- if (length(rows) > 8) paste(" and", length(rows) - 8, "more")
  paste0(if (length(rows) == 1) "row " else "rows ", shown, more)
}

gigabytes <- function(bytes) paste(format(signif(bytes / 1e9, 3)), "GB")
