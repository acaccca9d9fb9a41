// From raw rows with times to the contacts of a temporal network.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "network/edge_list.h"
#include "network/simplify.h"
#include "support/error.h"

namespace metastable {

// Turns the rows of each pair into contacts that do not overlap, and that differ in weight where
// one follows another at once. Rows with an invalid weight are left out, as for a static network.
class ContactMerger {
 public:
  // Overlapping rows add their weights if there are any, and otherwise merge.
  ContactMerger(const RawEdges& raw, const double* start, const double* end, const Poll& poll)
      : adds_(raw.weight != nullptr), poll_(poll) {
    rows_.reserve(raw.size);
    for (std::size_t i = 0; i < raw.size; ++i) {
      const Node a = static_cast<Node>(raw.from[i]) - 1, b = static_cast<Node>(raw.to[i]) - 1;
      if (std::max(a, b) >= raw.n_nodes || !(start[i] < end[i])) {
        throw InputError("A contact names a node that is not there, or lasts no time.");
      }
      const double weight = adds_ ? raw.weight[i] : 1;
      repairs_.zeros += weight == 0;
      if (!(weight > 0 && std::isfinite(weight))) continue;
      repairs_.loops += a == b;
      if (a != b) rows_.push_back({listing_key(a, b, raw.directed), start[i], end[i], weight});
    }
    std::size_t comparisons = 0;
    std::sort(rows_.begin(), rows_.end(), [&](const TimedListing& x, const TimedListing& y) {
      poll_at(++comparisons, poll);
      return std::tuple(x.pair(), x.start, x.end, x.weight, x.key) <
             std::tuple(y.pair(), y.start, y.end, y.weight, y.key);
    });
    count_repeats();
  }

  const Repairs& repairs() const { return repairs_; }

  // Keeps one row of each two, if all are `mirrored`.
  void drop_mirror_images() {
    if (!repairs_.mirrored) return;
    const auto turned = [](const TimedListing& row) { return (row.key & 1) != 0; };
    rows_.erase(std::remove_if(rows_.begin(), rows_.end(), turned), rows_.end());
  }

  // Calls pair(from, to), with 0-based nodes, and then contact(start, end, weight) for each of its
  // contacts in order.
  template <class OnPair, class OnContact>
  void each_contact(const OnPair& pair, const OnContact& contact) const {
    Open open;
    for (std::size_t first = 0, last = 0; first < rows_.size(); first = last) {
      while (last < rows_.size() && rows_[last].pair() == rows_[first].pair())
        poll_at(++last, poll_);
      pair(low_end(rows_[first].key), high_end(rows_[first].key) >> 1);
      merge(first, last, open, contact);
    }
  }

 private:
  struct TimedListing {
    EdgeKey key;  // see `listing_key()`
    double start, end, weight;

    EdgeKey pair() const { return key >> 1; }
  };
  // Of the rows that have begun.
  using EndAndWeight = std::pair<double, double>;
  using Open = std::priority_queue<EndAndWeight, std::vector<EndAndWeight>, std::greater<>>;

  void count_repeats() {
    std::size_t overlaps = 0, mirror_images = 0;
    std::ptrdiff_t balance = 0;
    double latest = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const TimedListing& row = rows_[i];
      const TimedListing& before = rows_[i - (i > 0)];
      const bool same_pair = i > 0 && before.pair() == row.pair();
      const bool alike = same_pair && before.start == row.start && before.end == row.end &&
                         before.weight == row.weight;
      if (!alike && std::exchange(balance, 0) != 0) repairs_.mirrored = false;
      balance += (row.key & 1) != 0 ? 1 : -1;
      mirror_images += row.key & 1;
      repairs_.both_ways += same_pair && before.key != row.key;
      overlaps += same_pair && row.start < latest;
      latest = same_pair ? std::max(latest, row.end) : row.end;
    }
    if (balance != 0 || rows_.empty()) repairs_.mirrored = false;
    repairs_.repeats = overlaps - (repairs_.mirrored ? mirror_images : 0);
  }

  // The running sum of the weights is rid of its rounding whenever one row or none is open.
  template <class OnContact>
  void merge(std::size_t next, std::size_t last, Open& open, const OnContact& contact) const {
    double since = 0, weight = 0, sum = 0;
    while (next < last || !open.empty()) {
      const double time = std::min(next < last ? rows_[next].start : HUGE_VAL,
                                   open.empty() ? HUGE_VAL : open.top().first);
      for (; !open.empty() && open.top().first == time; open.pop()) sum -= open.top().second;
      if (open.size() < 2) sum = open.empty() ? 0 : open.top().second;
      for (; next < last && rows_[next].start == time; ++next) {
        open.emplace(rows_[next].end, rows_[next].weight);
        sum += rows_[next].weight;
      }
      if (std::isinf(sum)) throw InputError("Overlapping weights add up to infinity.");
      const double present = open.empty() ? 0 : adds_ ? std::max(sum, open.top().second) : 1;
      if (present == weight) continue;
      if (weight > 0) contact(since, time, weight);
      since = time;
      weight = present;
    }
  }

  bool adds_;
  const Poll& poll_;
  LargeArray<TimedListing> rows_;
  Repairs repairs_;
};

}  // namespace metastable
