# Results that dplyr has grouped. Each verb on a grouped table rebuilds its class, which would lose
# the one that chooses the figure, so these methods put that back.

group_columns <- function(x) setdiff(as.character(names(attr(x, "groups"))), ".rows")

# `x` with the kind of result that `template` is, if it is still a table.
with_kind_of <- function(x, template) {
  if (!is.data.frame(x)) {
    return(x)
  }
  is_ours <- function(classes) startsWith(classes, "metastable")
  kind <- setdiff(class(template)[is_ours(class(template))], "metastable_grouped")
  grouped <- inherits(x, c("grouped_df", "rowwise_df"))
  class(x) <- c(if (grouped) "metastable_grouped", kind, class(x)[!is_ours(class(x))])
  x
}

# nolint start: object_name_linter, object_length_linter. The generics fix these names.
#' @exportS3Method dplyr::group_by
group_by.metastable <- function(.data, ...) with_kind_of(NextMethod(), .data)

#' @exportS3Method dplyr::rowwise
rowwise.metastable <- function(data, ...) with_kind_of(NextMethod(), data)

#' @exportS3Method dplyr::ungroup
ungroup.metastable_grouped <- function(x, ...) with_kind_of(NextMethod(), x)

#' @exportS3Method dplyr::dplyr_row_slice
dplyr_row_slice.metastable_grouped <- function(data, i, ...) with_kind_of(NextMethod(), data)

#' @exportS3Method dplyr::dplyr_col_modify
dplyr_col_modify.metastable_grouped <- function(data, cols) with_kind_of(NextMethod(), data)

#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.metastable_grouped <- function(data, template) {
  with_kind_of(NextMethod(), template)
}

#' @export
`[.metastable_grouped` <- function(x, ...) with_kind_of(NextMethod(), x)

#' @export
`[<-.metastable_grouped` <- function(x, ..., value) with_kind_of(NextMethod(), x)

#' @export
`[[<-.metastable_grouped` <- function(x, ..., value) with_kind_of(NextMethod(), x)

#' @export
`$<-.metastable_grouped` <- function(x, name, value) with_kind_of(NextMethod(), x)

#' @export
`names<-.metastable_grouped` <- function(x, value) with_kind_of(NextMethod(), x)
# nolint end

# As for any grouped table, dplyr binds the rows and renews the groups.
#' @export
rbind.metastable_grouped <- function(...) dplyr::bind_rows(...)
