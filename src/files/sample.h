// Takes rows from all parts of a table, from which to judge what its columns hold.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "files/rows.h"
#include "support/error.h"

namespace metastable {

// Runs of consecutive rows at even distances, and the last rows. A short table is taken whole.
class RowSample {
 public:
  static constexpr std::size_t kRuns = 50, kRowsInRun = 100, kLastBytes = 2000;

  explicit RowSample(std::size_t width) : columns(width) {}

  void take(RowReader& rows, std::size_t text_size) {
    // A jump loses count of the lines, so a fault is left for the full scan to report.
    try {
      for (std::size_t run = 0; run < kRuns; ++run) {
        rows.skip_to(text_size / kRuns * run);
        for (std::size_t row = 0; row < kRowsInRun && rows.next(); ++row) add(rows);
      }
      if (text_size > kLastBytes) rows.skip_to(text_size - kLastBytes);
      while (rows.next()) add(rows);
    } catch (const InputError&) {
      return;
    } catch (const LimitError&) {
      return;
    }
  }

  std::vector<std::vector<std::string>> columns;

 private:
  void add(const RowReader& rows) {
    for (std::size_t k = 0; k < columns.size(); ++k) columns[k].emplace_back(rows.field(k));
  }
};

}  // namespace metastable
