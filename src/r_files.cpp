#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "files/bytes.h"
#include "files/edge_list.h"
#include "files/gml.h"
#include "files/numbers.h"
#include "files/rows.h"
#include "files/sample.h"
#include "r_bridge.h"

using namespace metastable;
using Rcpp::Named;

namespace {

// R refuses files of 2 GB or more, so every count of lines, fields and labels fits an `int`.
std::string_view as_text(const Rcpp::RawVector& bytes) {
  if (bytes.size() == 0) return {};
  return {reinterpret_cast<const char*>(RAW(bytes)), static_cast<std::size_t>(bytes.size())};
}

char first_character(const Rcpp::List& list, const char* name) {
  return Rcpp::as<std::string>(list[name]).c_str()[0];
}

Dialect as_dialect(const Rcpp::List& dialect) {
  return {Rcpp::as<std::string>(dialect["sep"]), Rcpp::as<std::string>(dialect["comment"]),
          first_character(dialect, "quote"), Rcpp::as<int>(dialect["skip"])};
}

NumberStyle as_number_style(const Rcpp::List& style) {
  return {NA_REAL, first_character(style, "decimal"), Rcpp::as<bool>(style["points_may_group"]),
          Rcpp::as<bool>(style["text_is_missing"]), Rcpp::as<bool>(style["of_times"])};
}

// The strings `element(0)`, `element(1)`, ...; NA where one has a null `data()`.
template <class Element>
Rcpp::CharacterVector as_strings(std::size_t count, Element element) {
  Rcpp::CharacterVector strings(count);
  for (std::size_t i = 0; i < count; ++i) {
    if (i % (1 << 18) == 0) check_interrupt();
    const auto text = element(i);
    SET_STRING_ELT(strings, static_cast<R_xlen_t>(i),
                   text.data() == nullptr
                       ? NA_STRING
                       : Rf_mkCharLenCE(text.data(), static_cast<int>(text.size()), CE_UTF8));
  }
  return strings;
}

Rcpp::List as_list(const GmlRecords& records) {
  Rcpp::List columns(records.values.size());
  for (R_xlen_t k = 0; k < columns.size(); ++k) {
    columns[k] =
        as_strings(records.line.size(), [&](std::size_t i) { return records.values[k][i]; });
  }
  return Rcpp::List::create(Named("values") = columns, Named("line") = records.line);
}

Rcpp::IntegerVector as_integers(const LargeArray<int>& values) {
  Rcpp::IntegerVector integers = Rcpp::no_init(static_cast<R_xlen_t>(values.size()));
  std::copy(values.begin(), values.end(), integers.begin());
  return integers;
}

Rcpp::IntegerVector as_pair(RowWidth width) {
  return Rcpp::IntegerVector::create(Named("fields") = static_cast<int>(width.fields),
                                     Named("line") = width.line);
}

}  // namespace

// The checksum of all but the first `skip` bytes.
// [[Rcpp::export(rng = false)]]
double core_crc32(const Rcpp::RawVector& bytes, int skip) {
  return crc32(as_text(bytes).substr(skip), check_interrupt);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_survey_text(const Rcpp::RawVector& bytes) {
  const TextSurvey survey = survey_text(as_text(bytes), check_interrupt);
  return Rcpp::List::create(Named("control_line") = survey.control_line,
                            Named("invalid_line") = survey.invalid_line,
                            Named("longest_invalid_run") = survey.longest_invalid_run,
                            Named("has_multibyte") = survey.has_multibyte);
}

// The fields of the first rows, end to end. Reading stops at `max_rows`, or after the row that
// brings the fields to `max_bytes`, counting eight bytes more for each.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_split_rows(const Rcpp::RawVector& bytes, const Rcpp::List& dialect, double max_rows,
                           double max_bytes) {
  RowReader rows(as_text(bytes), as_dialect(dialect), check_interrupt);
  std::string letters;
  std::vector<std::size_t> starts{0};
  std::vector<int> width, line;
  while (static_cast<double>(line.size()) < max_rows &&
         static_cast<double>(letters.size() + 8 * starts.size()) < max_bytes && rows.next()) {
    for (std::size_t column = 0; column < rows.filled(); ++column) {
      letters += rows.field(column);
      starts.push_back(letters.size());
    }
    width.push_back(static_cast<int>(rows.filled()));
    line.push_back(rows.line());
  }
  const auto fields = as_strings(starts.size() - 1, [&](std::size_t i) {
    return std::string_view(letters).substr(starts[i], starts[i + 1] - starts[i]);
  });
  return Rcpp::List::create(
      Named("fields") = fields, Named("width") = width, Named("line") = line,
      Named("complete") = rows.position() == static_cast<std::size_t>(bytes.size()),
      Named("inline_comment_line") = rows.inline_comment_line(),
      Named("doubtful_comment_lines") = rows.doubtful_comment_lines());
}

// The first `width` columns of rows from all over the table.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sample_columns(const Rcpp::RawVector& bytes, const Rcpp::List& dialect, int width) {
  RowReader rows(as_text(bytes), as_dialect(dialect), check_interrupt);
  RowSample sample(width);
  sample.take(rows, bytes.size());
  Rcpp::List columns(width);
  for (int k = 0; k < width; ++k) {
    const std::vector<std::string>& fields = sample.columns[k];
    columns[k] =
        as_strings(fields.size(), [&](std::size_t i) { return std::string_view(fields[i]); });
  }
  return columns;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_parse_numbers(const Rcpp::CharacterVector& fields,
                                       const Rcpp::IntegerVector& line, const Rcpp::List& style) {
  NumberColumn column(as_number_style(style));
  for (R_xlen_t i = 0; i < fields.size(); ++i) {
    if (i % (1 << 20) == 0) check_interrupt();
    column.add(CHAR(STRING_ELT(fields, i)), line.at(i));
  }
  return column.finish();
}

// `columns` holds those of from, to, weight and layer, from 1, with 0 for one that is absent.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_scan_edges(const Rcpp::RawVector& bytes, const Rcpp::List& dialect,
                           const Rcpp::IntegerVector& columns, std::string weight_key,
                           bool allow_blank, const Rcpp::List& style) {
  RowReader rows(as_text(bytes), as_dialect(dialect), check_interrupt);
  EdgeList edges(bytes.size(), as_number_style(style));
  edges.scan(rows, {columns.at(0) - 1, columns.at(1) - 1, columns.at(2) - 1, columns.at(3) - 1,
                    std::move(weight_key), allow_blank});
  const std::vector<double>& weight = edges.weight.finish();
  const std::vector<int> codes = edges.nodes.renumber(edges.from, edges.to, check_interrupt);
  const auto labels =
      as_strings(codes.size(), [&](std::size_t i) { return edges.nodes.label(codes[i]); });
  const int n_layers = edges.layer.empty()
                           ? 0
                           : std::max(0, *std::max_element(edges.layer.begin(), edges.layer.end()));
  const auto layers =
      as_strings(n_layers, [&](std::size_t i) { return edges.layers.label(~static_cast<int>(i)); });
  return Rcpp::List::create(
      Named("from") = as_integers(edges.from), Named("to") = as_integers(edges.to),
      Named("weight") = weight, Named("layer") = as_integers(edges.layer),
      Named("line") = as_integers(edges.line), Named("labels") = labels, Named("layers") = layers,
      Named("numbered") = edges.nodes.all_numbers(), Named("narrowest") = as_pair(edges.narrowest),
      Named("widest") = as_pair(edges.widest),
      Named("inline_comment_line") = rows.inline_comment_line(),
      Named("doubtful_comment_lines") = rows.doubtful_comment_lines());
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_scan_gml(const Rcpp::RawVector& bytes, const std::vector<std::string>& node_keys,
                         const std::vector<std::string>& edge_keys) {
  GmlRecords nodes(node_keys), edges(edge_keys);
  const bool directed = GmlReader(as_text(bytes), check_interrupt).read(nodes, edges);
  return Rcpp::List::create(Named("nodes") = as_list(nodes), Named("edges") = as_list(edges),
                            Named("directed") = directed);
}
