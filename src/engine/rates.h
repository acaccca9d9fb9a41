// The rates of one model at one lambda, in whole numbers.
//
// Nodes are sorted into a few classes by their total rate: that of their spontaneous transitions
// plus that of their attempts. Every member of a class takes turns at the class's ceiling; a turn
// is a spontaneous transition, an attempt or, for the share by which the node falls short of the
// ceiling, nothing. Ceilings are whole multiples of one unit, so the total rate is a sum of
// integers and cannot drift.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <map>
#include <vector>

#include "engine/kinetics.h"
#include "network/substrate.h"
#include "support/error.h"

namespace metastable {

// A turn draws 64 bits: below `own` the node changes by itself, else
// below `act` it makes an attempt.
struct GroupRates {
  std::uint64_t own, act;
  std::uint32_t base, degree;  // as in `NodeGroup`, here to share a cache line
  std::uint32_t rank;          // the class
};

// A class whose members do one thing only, on the turns whose bits fall below `act`.
struct PlainRate {
  std::uint64_t ceiling = 0, act = 0;
};

// Four numbers in one vector register, which every 64-bit processor has.
using Quad [[gnu::vector_size(16)]] = std::int32_t;

class Rates {
 public:
  static constexpr std::size_t kFewClasses = 8, kMaxClasses = 40;

  const Kinetics* kinetics;
  double unit = 0;  // of rate
  std::size_t classes = 0;
  std::array<std::uint64_t, kMaxClasses> ceiling{};
  // What a member of each class adds to the ends of all classes; see `CumulativeRates`.
  std::array<std::array<Quad, 2>, kFewClasses> rise{};
  // By state, and then by group. Where rates differ by node, `of_node()` completes it.
  std::vector<std::vector<GroupRates>> group;
  PlainRate spontaneous;  // for the network as a whole

  // `table` must outlive the rates.
  Rates(const std::vector<NodeGroup>& groups, const Kinetics& table, double lambda,
        double self_activation)
      : kinetics(&table), group(table.field), attempts_(table.field) {
    double n_nodes = 0;
    for (const NodeGroup& b : groups) n_nodes += b.size;
    const State first = table.lists_all ? 0 : 1;
    Shares shares;
    for (State state = first; state < table.field; ++state) {
      for (const NodeGroup& b : groups) {
        attempts_[state].push_back(lambda * table.row[state].drive * b.attempts);
      }
      add_shares(groups, state, shares);
    }
    const double field = self_activation * n_nodes;
    choose_unit(shares.rbegin()->first, field, n_nodes);
    const std::vector<double> tops = class_tops({shares.begin(), shares.end()});
    set_classes(tops);
    for (State state = first; state < table.field; ++state) {
      const double own = table.row[state].own;
      for (std::size_t g = 0; g < groups.size(); ++g) {
        const double total = own + attempts_[state][g];
        const std::uint8_t rank = rank_of(total, tops);
        group[state].push_back({threshold(own, ceiling[rank]), threshold(total, ceiling[rank]),
                                groups[g].base, groups[g].degree, rank});
      }
    }
    spontaneous = plain(field);
  }

  GroupRates of_node(State state, std::size_t its_group, std::uint64_t id) const {
    GroupRates rates = group[state][its_group];
    const LargeArray<double>& by_id = kinetics->row[state].own_by_id;
    if (by_id.empty()) return rates;
    const double own = by_id[id], total = own + attempts_[state][its_group];
    rates.rank = rank_by_level_[level_of(total) - lowest_level_];
    const auto bits = [scale = bits_per_rate_[rates.rank]](double rate) {
      return static_cast<std::uint64_t>(static_cast<std::int64_t>(rate * scale)) << 2;
    };
    rates.own = bits(own);
    rates.act = bits(total);
    return rates;
  }

 private:
  using Shares = std::map<double, double>;                // of the nodes, by their total rate
  using Levels = std::vector<std::pair<double, double>>;  // the same, as a sequence

  // Rates by node are told apart to one of 16 levels in each octave: the leading bits of a double.
  static std::size_t level_of(double rate) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &rate, sizeof bits);
    return bits >> 48;
  }
  static double above_level(std::size_t level) {
    const std::uint64_t bits = std::uint64_t{level + 1} << 48;
    double rate = 0;
    std::memcpy(&rate, &bits, sizeof rate);
    return rate;
  }

  // Infection finds nodes in proportion to their links, and they stay for 1 / own.
  void add_shares(const std::vector<NodeGroup>& groups, State state, Shares& shares) {
    const Kinetics::Row& row = kinetics->row[state];
    const auto note_own = [&](double own) {
      if (own > 0) slowest_ = std::min(slowest_, own);
      if (kinetics->infected[state] != 0) fastest_recovery_ = std::max(fastest_recovery_, own);
    };
    std::vector<double> by_level(row.own_by_id.empty() ? 0 : 1 << 15);
    note_own(row.own);
    for (std::size_t g = 0; g < groups.size(); ++g) {
      const NodeGroup& b = groups[g];
      const double links = b.degree + 1e-3, attempts = attempts_[state][g];
      if (row.own_by_id.empty()) {
        shares[row.own + attempts] += row.own > 0 ? b.size * links / row.own : 0;
        continue;
      }
      for (std::size_t id = b.first; id < b.first + static_cast<std::size_t>(b.size); ++id) {
        const double own = row.own_by_id[id];
        note_own(own);
        by_level[level_of(std::min(own + attempts, 0x1p1023))] += links / own;
      }
    }
    for (std::size_t level = 0; level < by_level.size(); ++level) {
      if (by_level[level] == 0) continue;
      shares[above_level(level)] += by_level[level];
      lowest_level_ = std::min(lowest_level_, level);
    }
  }

  // Fine enough that rounding wastes few turns, and coarse enough that no total overflows.
  void choose_unit(double fastest, double field, double n_nodes) {
    const double slowest = field > 0 ? std::min(slowest_, field) : slowest_;
    const double largest_total = fastest * std::min(n_nodes, 0x1p32) + field;
    // Where rates differ, the slowest matters little, and a total of 31 bits is quicker to search.
    const double steps = kinetics->is_plain() ? 1024 : 32;
    unit = std::max(slowest / steps, largest_total * 0x1p-61);
    require_moderate(std::isnormal(unit) && std::isnormal(1 / unit) &&
                     fastest <= 1e15 * fastest_recovery_ && slowest >= 1e-15 * fastest_recovery_);
  }

  static void require_moderate(bool moderate) {
    if (moderate) return;
    throw LimitError(
        "The rates are too extreme: all must be within a factor of 1e15 of the rate of recovery.");
  }

  void set_classes(const std::vector<double>& tops) {
    require_moderate(tops.size() <= kMaxClasses);
    classes = tops.size();
    for (std::size_t c = 0; c < classes; ++c) {
      ceiling[c] = in_units(tops[c]);
      // A little short of 2^62 at the ceiling, so that no rounding reaches it.
      bits_per_rate_[c] = (1 - 0x1p-50) * 0x1p62 / static_cast<double>(ceiling[c]) / unit;
      require_moderate(lowest_level_ == SIZE_MAX || tops[c] == 0 || bits_per_rate_[c] < 0x1p1023);
      for (std::size_t end = c; end < kFewClasses; ++end) {
        rise[c][end / 4][end % 4] = static_cast<std::int32_t>(ceiling[c]);
      }
    }
    for (std::size_t level = lowest_level_; level <= level_of(tops.back()); ++level) {
      rank_by_level_.push_back(rank_of(above_level(level), tops));
    }
  }

  static std::uint8_t rank_of(double rate, const std::vector<double>& tops) {
    return static_cast<std::uint8_t>(std::lower_bound(tops.begin(), tops.end() - 1, rate) -
                                     tops.begin());
  }

  std::uint64_t in_units(double rate) const {
    return static_cast<std::uint64_t>(std::ceil(rate / unit));
  }

  std::uint64_t threshold(double rate, std::uint64_t top) const {
    const double share = top > 0 ? rate / unit / static_cast<double>(top) : 0;
    return share < 1 ? static_cast<std::uint64_t>(share * 0x1p64) : UINT64_MAX;
  }

  PlainRate plain(double rate) const {
    return rate > 0 ? PlainRate{in_units(rate), threshold(rate, in_units(rate))} : PlainRate{};
  }

  // No class spans more than a factor of 3, which bounds the idle turns whatever the state. Then
  // the best split is made for as long as it saves more turns than a further class costs.
  static std::vector<double> class_tops(const Levels& levels) {
    std::vector<std::size_t> ends;
    for (std::size_t i = 0; i < levels.size(); ends.push_back(i)) {
      const double bottom = levels[i].first;
      while (i < levels.size() && levels[i].first <= 3 * bottom) ++i;
    }
    while (ends.size() < kFewClasses) {
      double turns = 0, best_saving = 0;
      std::size_t best = 0, i = 0;
      for (const std::size_t end : ends) {
        const double top = levels[end - 1].first;
        double below = 0;
        for (; i < end; ++i) {
          below += levels[i].second;
          const double saving = below * (top - levels[i].first);
          if (saving > best_saving) best = i + 1;
          best_saving = std::max(best_saving, saving);
        }
        turns += below * top;
      }
      if (best_saving < 0.02 * turns) break;
      ends.insert(std::lower_bound(ends.begin(), ends.end(), best), best);
    }
    std::vector<double> tops(ends.size());
    for (std::size_t c = 0; c < ends.size(); ++c) tops[c] = levels[ends[c] - 1].first;
    return tops;
  }

  std::vector<std::vector<double>> attempts_;  // their rates, laid out as `group`
  double slowest_ = std::numeric_limits<double>::infinity(), fastest_recovery_ = 0;
  std::size_t lowest_level_ = SIZE_MAX;
  std::vector<std::uint8_t> rank_by_level_;
  std::array<double, kMaxClasses> bits_per_rate_{};
};

}  // namespace metastable
