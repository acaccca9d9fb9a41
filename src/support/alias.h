// Walker's alias method: a draw from fixed weights at constant cost, however spread they are.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/random.h"

namespace metastable {

// A draw that lands on this column keeps it with probability keep / 2^32, else takes `other`.
struct AliasColumn {
  std::uint32_t keep, other;
};

// Fills `size` columns from weights that are non-negative with a positive sum. It keeps its
// scratch space, since a weighted network needs a table for every node.
class AliasBuilder {
 public:
  void build(const double* weight, std::uint32_t size, AliasColumn* columns) {
    double sum = 0;
    for (std::uint32_t i = 0; i < size; ++i) sum += weight[i];
    share_.resize(size);
    short_.clear();
    tall_.clear();
    for (std::uint32_t i = 0; i < size; ++i) {
      share_[i] = weight[i] / sum * size;
      columns[i] = {0, i};
      (share_[i] < 1 ? short_ : tall_).push_back(i);
    }
    while (!short_.empty() && !tall_.empty()) {
      const std::uint32_t filled = short_.back(), donor = tall_.back();
      short_.pop_back();
      columns[filled] = {static_cast<std::uint32_t>(share_[filled] * 0x1p32), donor};
      share_[donor] = (share_[donor] + share_[filled]) - 1;
      if (share_[donor] < 1) {
        tall_.pop_back();
        short_.push_back(donor);
      }
    }
  }

 private:
  std::vector<double> share_;
  std::vector<std::uint32_t> short_, tall_;
};

class AliasTable {
 public:
  AliasTable() = default;
  explicit AliasTable(const std::vector<double>& weight) : columns_(weight.size()) {
    AliasBuilder().build(weight.data(), static_cast<std::uint32_t>(weight.size()), columns_.data());
  }

  // The product's upper half is the column, and its lower half a further uniform number.
  std::uint32_t draw(std::uint64_t bits) const {
    const auto index = static_cast<std::uint32_t>(multiply_high(bits, columns_.size()));
    const AliasColumn& column = columns_[index];
    return (bits * columns_.size()) >> 32 < column.keep ? index : column.other;
  }

 private:
  std::vector<AliasColumn> columns_;
};

}  // namespace metastable
