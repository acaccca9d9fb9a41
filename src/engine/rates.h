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
#include <utility>
#include <vector>

#include "engine/class_tops.h"
#include "engine/kinetics.h"
#include "network/substrate.h"
#include "support/error.h"

namespace metastable {

// A turn draws 64 bits: below `own` the node changes by itself, else below `act` it makes an
// attempt.
struct GroupRates {
  std::uint64_t own, act;
  std::uint32_t base, degree;  // as in `NodeGroup`, here to share a cache line
  std::uint32_t rank;          // the class
};

// For a state whose spontaneous rate differs by node.
struct GradedGroup {
  double attempts;  // their rate
  std::uint32_t base, degree;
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
  double lambda;
  double field = 0;  // the rate of spontaneous attempts, on the network as a whole
  double unit = 0;   // of rate
  std::size_t classes = 0;
  std::array<std::uint64_t, kMaxClasses> ceiling{};
  // What a member of each class adds to the ends of all classes; see `CumulativeRates`.
  std::array<std::array<Quad, 2>, kFewClasses> rise{};
  // By state, and then by group. A state has entries in only one of the two.
  std::vector<std::vector<GroupRates>> group;
  std::vector<std::vector<GradedGroup>> graded;
  PlainRate spontaneous;  // of the field

  // `table` must outlive the rates.
  Rates(const std::vector<NodeGroup>& groups, const Kinetics& table, double infection_rate,
        double self_activation)
      : kinetics(&table), lambda(infection_rate), group(table.field), graded(table.field) {
    double n_nodes = 0;
    for (const NodeGroup& g : groups) n_nodes += g.size;
    const State first = table.lists_all ? 0 : 1;
    Shares shares;
    for (State state = first; state < table.field; ++state) {
      for (const NodeGroup& g : groups) {
        graded[state].push_back({lambda * table.row[state].drive * g.attempts, g.base, g.degree});
      }
      add_shares(groups, state, shares);
    }
    field = self_activation * n_nodes;
    choose_unit(shares.rbegin()->first, n_nodes);
    const std::vector<double> tops =
        class_tops({shares.begin(), shares.end()}, table.is_plain() ? 3 : 16, kFewClasses);
    set_classes(tops);
    for (State state = first; state < table.field; ++state) {
      if (!table.row[state].own_by_node.empty()) continue;
      const double own = table.row[state].own;
      for (const GradedGroup& g : std::exchange(graded[state], {})) {
        const std::uint8_t rank = rank_of(own + g.attempts, tops);
        group[state].push_back({threshold(own, ceiling[rank]),
                                threshold(own + g.attempts, ceiling[rank]), g.base, g.degree,
                                rank});
      }
    }
    spontaneous = plain(field);
  }

  // For a node of a graded state, whose spontaneous rate is `own`.
  std::uint32_t rank_of(const GradedGroup& g, double own) const {
    return rank_by_level_[level_of(own + g.attempts) - lowest_level_];
  }
  GroupRates of_node(const GradedGroup& g, double own, std::uint32_t rank) const {
    const auto bits = [scale = bits_per_rate_[rank]](double rate) {
      return static_cast<std::uint64_t>(static_cast<std::int64_t>(rate * scale)) << 2;
    };
    return {bits(own), bits(own + g.attempts), g.base, g.degree, rank};
  }

 private:
  using Shares = std::map<double, double>;  // of the nodes, by their total rate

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
    const RateGrades& grades = row.own_by_node;
    std::vector<double> by_level(grades.empty() ? 0 : 1 << 15);
    note_own(row.own);
    for (std::size_t i = 0; i < groups.size(); ++i) {
      const NodeGroup& g = groups[i];
      const double links = g.degree + 1e-3, attempts = graded[state][i].attempts;
      if (grades.empty()) {
        shares[row.own + attempts] += row.own > 0 ? g.size * links / row.own : 0;
        continue;
      }
      for (std::size_t id = g.first; id < g.first + static_cast<std::size_t>(g.size); ++id) {
        const double own = grades.top(grades.by_id()[id]);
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
  void choose_unit(double fastest, double n_nodes) {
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

  double slowest_ = std::numeric_limits<double>::infinity(), fastest_recovery_ = 0;
  std::size_t lowest_level_ = SIZE_MAX;
  std::vector<std::uint8_t> rank_by_level_;
  std::array<double, kMaxClasses> bits_per_rate_{};
};

}  // namespace metastable
