# A sheet of a workbook becomes tab-separated text, so that it is read as any other table is.

sheet_as_text <- function(archive, reading) {
  check_unused(reading, c("sep", "encoding", if (is.null(reading$zipped)) "member"), "a workbook")
  check_workbook(archive, reading)
  with_readxl <- function(expr) attempt_reading(expr, "is not a sound xlsx workbook", reading)
  names <- with_readxl(readxl::excel_sheets(archive$path))
  read_sheet <- function(sheet, ...) {
    with_readxl(readxl::read_xlsx(archive$path, sheet,
      col_names = FALSE, col_types = "list", progress = FALSE, .name_repair = "minimal", ...
    ))
  }
  sheet <- choose_sheet(names, function(name) ncol(read_sheet(name, n_max = 50)) > 1, reading)
  # From A1, so that the lines of the text are the rows of the sheet.
  as_text <- function(sheet) {
    cells <- read_sheet(sheet, range = readxl::cell_limits(c(1, 1), c(NA, NA)))
    columns <- lapply(unname(cells), cells_as_fields)
    columns <- columns[cumsum(vapply(columns, function(column) any(nzchar(column)), NA)) > 0]
    rows <- do.call(paste, c(columns, sep = "\t"))
    charToRaw(enc2utf8(paste0(rows, "\n", collapse = "", recycle0 = TRUE)))
  }
  text <- as_text(sheet)
  if (length(text) == 0) refuse("The sheet {.val {sheet}} is empty.", call = reading$call)
  listing <- node_list_beside(sheet, names)
  if (!is.na(listing)) reading$node_list <- list(name = listing, bytes = as_text(listing))
  reading$sep <- "\t"
  text
}

# readxl trusts a workbook's structure, and takes memory for all cells up to the farthest.
check_workbook <- function(archive, reading) {
  check_expansion(sum(archive$sizes), archive$limit, reading)
  parts <- grepl("[.](xml|rels)$", archive$names)
  check_text_size(sum(archive$sizes[parts]), reading, growth = 30)
  for (name in archive$names[parts]) {
    document <- parse_xml(unzip_member(archive, name, reading), reading)
    if (xml2::xml_name(document) == "worksheet") check_sheet_cells(document, reading)
  }
}

check_sheet_cells <- function(document, reading) {
  find <- function(name, which = "") {
    find_elements(document, sprintf("/descendant::*[local-name() = '%s']%s", name, which))
  }
  filled <- xml2::xml_text(find("c", "[node()]/@r"))
  addresses <- c(filled, xml2::xml_text(find("c", "[not(node())]/@r")))
  # Text must be where the cell's type says that it is.
  lacking <- function(type, child) {
    length(find("c", sprintf("[@t = '%s'][node()][not(*[local-name() = '%s'])]", type, child))) > 0
  }
  # Cells without an address follow one another along their row.
  counted_rows <- find("row", "[*[not(@r)]]")
  rows <- xml2::xml_attr(counted_rows, "r", default = "1")
  valid <- grepl("^[A-Z]{1,3}[1-9][0-9]{0,6}$", c(addresses, sprintf("A%s", rows)))
  if (!all(valid) || lacking("s", "v") || lacking("inlineStr", "is")) {
    refuse("The workbook has a damaged cell. Open it and save it again.", call = reading$call)
  }
  widths <- xml2::xml_length(counted_rows)
  n_rows <- max(0, as.double(c(sub("^[A-Z]+", "", filled), rows))) + length(rows)
  n_columns <- max(0, column_numbers(unique(sub("[0-9]+$", "", filled)))) + max(0, widths)
  if (n_rows * n_columns > max(4e6, 20 * (length(filled) + sum(widths)))) {
    refuse(
      "A sheet spans {n_rows} by {n_columns} cells, nearly all empty. Clear its stray cells.",
      "limit",
      call = reading$call
    )
  }
}

column_numbers <- function(names) {
  vapply(strsplit(names, ""), \(x) sum(match(x, LETTERS) * 26^(rev(seq_along(x)) - 1)), 0)
}

choose_sheet <- function(names, has_table, reading) {
  asked <- reading$sheet
  if (is.null(asked)) {
    found <- if (length(names) > 1) Filter(has_table, without_readme(names)) else names
    if (length(found) > 1) found <- only_edges(found)
    if (length(names) > 1 && length(found) == 1) {
      add_note(reading, "Read the sheet ", in_quotes(found), " (`sheet` picks another).")
    }
  } else {
    found <- names[if (is.character(asked)) names == asked else seq_along(names) == asked]
  }
  if (length(found) != 1) {
    refuse("{.arg sheet} must pick one of the sheets {.val {names}}.", call = reading$call)
  }
  found
}

cells_as_fields <- function(cells) {
  fields <- character(length(cells))
  number <- vapply(cells, function(cell) is.double(cell) && !is.object(cell), NA)
  fields[number] <- format_exactly(as.double(unlist(cells[number])))
  other <- !number & !is.na(cells)
  text <- trimws(vapply(cells[other], as.character, ""), whitespace = "[\\h\\v]")
  fields[other] <- quote_fields(text, grepl("[\t\r\n\"]", text))
  fields
}
