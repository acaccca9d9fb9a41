// The rates of one model at one lambda, in whole numbers.
//
// Infected nodes are sorted into a few classes by their total rate, mu + lambda * attempts. Every
// member of a class takes turns at the class's ceiling; a turn is a recovery, an attempt or, for
// the share by which the node falls short of the ceiling, nothing. Ceilings are whole multiples of
// one unit, so the total rate is a sum of integers and cannot drift.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "network/substrate.h"
#include "support/error.h"
#include "support/model.h"

namespace metastable {

// A turn draws 64 bits: below `recover` the node recovers, else below `act` it makes an attempt.
struct GroupRates {
  std::uint64_t recover, act;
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

  Model model;
  double unit;          // of rate
  std::size_t classes;  // of infected nodes
  std::array<std::uint64_t, kMaxClasses> ceiling{};
  // What a member of each class adds to the ends of all classes; see `CumulativeRates`.
  std::array<std::array<Quad, 2>, kFewClasses> rise{};
  std::vector<GroupRates> group;
  PlainRate waning;       // for each immune node
  PlainRate spontaneous;  // for the network as a whole

  Rates(const std::vector<NodeGroup>& groups, const Model& process, double lambda,
        double self_activation)
      : model(process) {
    const auto rate_of = [&](const NodeGroup& b) { return model.mu + lambda * b.attempts; };
    // Infection finds nodes in proportion to their links.
    std::map<double, double> share;
    double n_nodes = 0;
    for (const NodeGroup& b : groups) {
      share[rate_of(b)] += b.size * (b.degree + 1e-3);
      n_nodes += b.size;
    }
    const double field = self_activation * n_nodes;
    choose_unit(share.rbegin()->first, field, n_nodes);
    const std::vector<double> tops = class_tops({share.begin(), share.end()});
    classes = tops.size();
    for (std::size_t c = 0; c < classes; ++c) {
      ceiling[c] = in_units(tops[c]);
      for (std::size_t end = c; end < kFewClasses; ++end) {
        rise[c][end / 4][end % 4] = static_cast<std::int32_t>(ceiling[c]);
      }
    }
    for (const NodeGroup& b : groups) {
      const auto rank = std::lower_bound(tops.begin(), tops.end(), rate_of(b)) - tops.begin();
      group.push_back({threshold(model.mu, ceiling[rank]), threshold(rate_of(b), ceiling[rank]),
                       b.base, b.degree, static_cast<std::uint32_t>(rank)});
    }
    waning = plain(model.waning);
    spontaneous = plain(field);
  }

 private:
  using Levels = std::vector<std::pair<double, double>>;  // rising rates, each with its share

  // Fine enough that rounding wastes few turns, and coarse enough that no total overflows.
  void choose_unit(double fastest, double field, double n_nodes) {
    double slowest = model.mu;
    for (const double rate : {model.waning, field}) {
      if (rate > 0) slowest = std::min(slowest, rate);
    }
    const double largest_total =
        std::max(fastest, model.waning) * std::min(n_nodes, 0x1p32) + field;
    unit = std::max(slowest / 1024, largest_total * 0x1p-61);
    if (!std::isnormal(unit) || !std::isnormal(1 / unit) || fastest > 1e15 * model.mu ||
        slowest < 1e-15 * model.mu) {
      throw LimitError("The rates are too extreme: all must be within a factor of 1e15 of `mu`.");
    }
  }

  std::uint64_t in_units(double rate) const {
    return static_cast<std::uint64_t>(std::ceil(rate / unit));
  }

  std::uint64_t threshold(double rate, std::uint64_t top) const {
    const double share = rate / unit / static_cast<double>(top);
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
};

}  // namespace metastable
