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
  std::string weight_key;  // If not empty, the weight is this entry of a Python dictionary.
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
      from.push_back(nodes.code(label(rows, columns.from)));
      to.push_back(nodes.code(label(rows, columns.to)));
      line.push_back(rows.line());
      if (columns.layer >= 0) layer.push_back(~layers.code(label(rows, columns.layer)) + 1);
      if (columns.weight >= 0) {
        const std::string_view field = rows.field(columns.weight);
        const std::string& key = columns.weight_key;
        weight.add(key.empty() ? field : dictionary_entry(field, key), rows.line());
      }
      if (rows.width() < narrowest.fields) narrowest = {rows.width(), rows.line()};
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
  static std::string_view label(const RowReader& rows, int column) {
    const std::string_view field = rows.field(column);
    if (field.empty()) {
      refuse_line(rows.line(), "has nothing in column " + std::to_string(column + 1) +
                                   ". Mend it, or give `sep` or `columns`; if it names a node "
                                   "without edges, set `format = \"adjlist\"`.");
    }
    return field;
  }
};

}  // namespace metastable
