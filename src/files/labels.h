// Gives each distinct label a node number.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "files/bytes.h"
#include "support/memory.h"

namespace metastable {

// Stands for a blank field among codes and node numbers. R takes it for NA.
constexpr int kNoLabel = std::numeric_limits<int>::min();

// Whether `label` is a whole number as a program would print it: "7", but not "007" or "+7".
inline bool is_plain_number(std::string_view label) {
  return !label.empty() && (label[0] != '0' || label.size() == 1) &&
         std::all_of(label.begin(), label.end(), is_digit);
}

// Most large files label nodes by small numbers. Those are their own codes, which spares the scan
// a hash and a cache miss for each; all other labels get negative codes from a hash table.
class LabelTable {
 public:
  // Numbers below `direct_limit` are coded directly, at four bytes for each up to the largest.
  explicit LabelTable(std::size_t direct_limit) : direct_limit_(direct_limit) {}

  int code(std::string_view label) {
    if (label.empty()) return kNoLabel;
    if (label.size() > 9) return ~intern(label);
    std::size_t value = 0;
    bool plain = label[0] != '0' || label.size() == 1;
    for (const char digit : label) {
      plain &= is_digit(digit);
      value = 10 * value + static_cast<unsigned char>(digit - '0');
    }
    if (!plain || value >= direct_limit_) return ~intern(label);
    largest_ = std::max(largest_, static_cast<int>(value));
    return static_cast<int>(value);
  }

  // Turns the codes into node numbers from 1, and returns each node's code. Nodes are in numeric
  // order if all labels are plain numbers, and otherwise in order of first appearance.
  std::vector<int> renumber(LargeArray<int>& from, LargeArray<int>& to, ScanPoll poll) const {
    const auto n_hashed = static_cast<int>(ends_.size());
    std::vector<int> numbers(ends_.size() + static_cast<std::size_t>(largest_ + 1), 0), codes;
    int* const number = numbers.data() + n_hashed;
    const auto each_end = [&](auto visit) {
      for (std::size_t e = 0; e < from.size(); ++e) {
        if (e % (1 << 20) == 0) poll();
        if (from[e] != kNoLabel) visit(from[e]);
        if (to[e] != kNoLabel) visit(to[e]);
      }
    };
    const auto admit = [&](int code) {
      codes.push_back(code);
      number[code] = static_cast<int>(codes.size());
    };
    if (all_numbers_) {
      each_end([&](int code) { number[code] = 1; });
      for (int code = 0; code <= largest_; ++code) {
        if (number[code] != 0) admit(code);
      }
      for (const int id : hashed_by_value(poll)) admit(~id);
    }
    each_end([&](int& code) {
      if (number[code] == 0) admit(code);
      code = number[code];
    });
    return codes;
  }

  std::string label(int code) const {
    return code >= 0 ? std::to_string(code) : std::string(hashed(~code));
  }
  bool all_numbers() const { return all_numbers_; }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    int id = -1;
  };

  std::string_view hashed(int id) const {
    const std::size_t start = id == 0 ? 0 : ends_[id - 1];
    return std::string_view(letters_).substr(start, ends_[id] - start);
  }

  std::vector<int> hashed_by_value(ScanPoll poll) const {
    std::vector<int> ids(ends_.size());
    for (std::size_t id = 0; id < ids.size(); ++id) ids[id] = static_cast<int>(id);
    std::size_t comparisons = 0;
    std::sort(ids.begin(), ids.end(), [&](int a, int b) {
      if (++comparisons % (1 << 20) == 0) poll();
      const std::string_view left = hashed(a), right = hashed(b);
      return left.size() != right.size() ? left.size() < right.size() : left < right;
    });
    return ids;
  }

  int intern(std::string_view label) {
    if (2 * ends_.size() >= slots_.size()) grow();
    const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(label));
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash & mask;
    for (; slots_[at].id >= 0; at = (at + 1) & mask) {
      if (slots_[at].hash == hash && hashed(slots_[at].id) == label) return slots_[at].id;
    }
    slots_[at] = {hash, static_cast<int>(ends_.size())};
    letters_ += label;
    ends_.push_back(letters_.size());
    all_numbers_ = all_numbers_ && is_plain_number(label);
    return slots_[at].id;
  }

  void grow() {
    LargeArray<Slot> larger(std::max<std::size_t>(64, 2 * slots_.size()));
    const std::size_t mask = larger.size() - 1;
    for (const Slot slot : slots_) {
      if (slot.id < 0) continue;
      std::size_t at = slot.hash & mask;
      while (larger[at].id >= 0) at = (at + 1) & mask;
      larger[at] = slot;
    }
    slots_.swap(larger);
  }

  std::size_t direct_limit_;
  int largest_ = -1;
  bool all_numbers_ = true;
  std::string letters_;            // The hashed labels, end to end.
  std::vector<std::size_t> ends_;  // Where each of them ends.
  LargeArray<Slot> slots_;
};

}  // namespace metastable
