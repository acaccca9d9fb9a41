// Scans a table with one edge in each row.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "files/labels.h"
#include "files/numbers.h"
#include "files/rows.h"
#include "support/memory.h"

namespace metastable {

// Columns count from 0; a negative one is absent.
struct EdgeColumns {
  int from = 0, to = 1, weight = -1, layer = -1;
  std::string weight_key;    // If not empty, the weight is this entry of a Python dictionary.
  bool allow_blank = false;  // Otherwise a blank end or layer is an error.
};

// The value under `key` in a dictionary like "{'weight': np.float64(0.5)}"; empty if it has none.
inline std::string_view dictionary_entry(std::string_view dictionary, const std::string& key) {
  std::size_t start = dictionary.find('\'' + key + "':");
  if (start == std::string_view::npos) start = dictionary.find('"' + key + "\":");
  if (start == std::string_view::npos) return {};
  std::string_view value = dictionary.substr(start + key.size() + 3);
  value = value.substr(0, value.find_first_of(",}"));
  if (value.find("np.") <= 1) value.remove_prefix(value.find('(') + 1);
  value.remove_prefix(std::min(value.size(), value.find_first_not_of(" '\"")));
  return value.substr(0, value.find_last_not_of(" '\")") + 1);
}

struct RowWidth {
  std::size_t fields;
  int line;
};

struct EdgeList {
  // Tying the direct tables to the size of the text keeps one large label from taking memory.
  EdgeList(std::size_t text_size, NumberStyle style)
      : nodes(text_size / 2 + 1024), layers(0), weight(style) {}

  void scan(RowReader& rows, const EdgeColumns& columns) {
    while (rows.next()) {
      from.push_back(nodes.code(label(rows, columns.from, columns.allow_blank)));
      to.push_back(nodes.code(label(rows, columns.to, columns.allow_blank)));
      line.push_back(rows.line());
      if (columns.layer >= 0) {
        const int code = layers.code(label(rows, columns.layer, columns.allow_blank));
        layer.push_back(code == kNoLabel ? kNoLabel : -code);
      }
      if (columns.weight >= 0) {
        const std::string_view field = rows.field(columns.weight);
        const std::string& key = columns.weight_key;
        weight.add(key.empty() ? field : dictionary_entry(field, key), rows.line());
      }
      if (rows.width() < narrowest.fields && from.back() != kNoLabel && to.back() != kNoLabel) {
        narrowest = {rows.width(), rows.line()};
      }
      if (rows.filled() > widest.fields) widest = {rows.filled(), rows.line()};
    }
  }

  LabelTable nodes, layers;
  LargeArray<int> from, to;  // Codes of `nodes`.
  LargeArray<int> layer;     // From 1, in order of first appearance; layer i has code -i.
  LargeArray<int> line;
  NumberColumn weight;
  RowWidth narrowest{SIZE_MAX, 0}, widest{0, 0};

 private:
  static std::string_view label(const RowReader& rows, int column, bool allow_blank) {
    std::string_view field = rows.field(column);
    // Only quotes keep spaces, so the first character settles nearly every field.
    if (!field.empty() && field[0] == ' ' && field.find_first_not_of(' ') == std::string_view::npos)
      field = {};
    if (field.empty() && !allow_blank) {
      refuse_line<InputErrorOf<cause::BlankId>>(
          rows.line(), "has nothing in column " + std::to_string(column + 1) + ".");
    }
    return field;
  }
};

}  // namespace metastable
