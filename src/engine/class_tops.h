// Chooses the classes of rates, so that few turns are idle.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace metastable {

using RateShares = std::vector<std::pair<double, double>>;  // rising rates, each with its share

struct ClassSplit {
  std::size_t end = 0;  // of the lower class
  double saving = 0;    // of turns
  double turns = 0;     // without the split
};

// The best place to part the rates from `begin` to before `end`, with no side wider than `span`.
inline ClassSplit best_split(const RateShares& rates, std::size_t begin, std::size_t end,
                             double span) {
  ClassSplit best;
  const double top = rates[end - 1].first;
  double below = 0;
  for (std::size_t i = begin; i < end; ++i) {
    below += rates[i].second;
    const double saving = below * (top - rates[i].first);
    const bool narrow = i + 1 < end && rates[i].first <= span * rates[begin].first &&
                        top <= span * rates[i + 1].first;
    if (narrow && saving > best.saving) best = {i + 1, saving};
  }
  best.turns = below * top;
  return best;
}

// The largest rate of each class. No class spans more than a factor of `span`, which bounds the
// idle turns whatever the state. Up to `few` classes, the best split is then made for as long as it
// saves more turns than a further class costs, and each border is moved to where it serves best.
inline std::vector<double> class_tops(const RateShares& rates, double span, std::size_t few) {
  std::vector<std::size_t> ends{0};
  for (std::size_t i = 0; i < rates.size(); ends.push_back(i)) {
    const double bottom = rates[i].first;
    while (i < rates.size() && rates[i].first <= span * bottom) ++i;
  }
  while (ends.size() <= few) {
    ClassSplit best;
    double turns = 0;
    for (std::size_t c = 1; c < ends.size(); ++c) {
      const ClassSplit split = best_split(rates, ends[c - 1], ends[c], span);
      turns += split.turns;
      if (split.saving > best.saving) best = split;
    }
    if (best.saving <= 0.02 * turns) break;
    ends.insert(std::lower_bound(ends.begin(), ends.end(), best.end), best.end);
  }
  for (int pass = 0; pass < 20; ++pass) {
    for (std::size_t c = 1; c + 1 < ends.size(); ++c) {
      const ClassSplit split = best_split(rates, ends[c - 1], ends[c + 1], span);
      if (split.saving > 0) ends[c] = split.end;
    }
  }
  std::vector<double> tops;
  for (std::size_t c = 1; c < ends.size(); ++c) tops.push_back(rates[ends[c] - 1].first);
  return tops;
}

}  // namespace metastable
