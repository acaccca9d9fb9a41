// Divisions of a class into aggregates, whose probabilities elimination can find.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <vector>

#include "markov/classes.h"
#include "markov/clusters.h"
#include "markov/restarted_chain.h"

namespace metastable::markov {

// The aggregate of each member, numbered so that moves make short jumps. Empty if there is no
// division.
using Aggregates = std::vector<std::uint32_t>;

inline Aggregates single_aggregates(const ClassRates& rates) {
  Aggregates aggregates(rates.size());
  std::iota(aggregates.begin(), aggregates.end(), 0);
  return aggregates;
}

// The members that are left hardly faster than the slowest. The class may decay almost as fast, and
// then their probabilities are too sensitive to that rate for sweeps to find.
inline std::vector<std::size_t> slow_members(const ClassRates& rates) {
  constexpr std::size_t kMost = 48;
  const double bound = 2 * rates.total(rates.slowest());
  std::vector<std::size_t> slow;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (rates.total(i) < bound) slow.push_back(i);
  }
  std::stable_sort(slow.begin(), slow.end(),
                   [&](std::size_t a, std::size_t b) { return rates.total(a) < rates.total(b); });
  slow.resize(std::min(slow.size(), kMost));
  return slow;
}

// Members share an aggregate if each cluster has as many infected nodes in both, or under
// `by_stage` as many in every stage. Those `apart` have an aggregate each. Elimination takes about
// `budget` steps.
inline Aggregates counting_aggregates(const RestartedChain& chain, const ClassRates& rates,
                                      bool by_stage, double budget,
                                      const std::vector<std::size_t>& apart) {
  const CellEpidemic& epidemic = chain.epidemic();
  const int kinds = by_stage ? epidemic.stages() : 2;
  const std::vector<NodeMask> clusters = find_clusters(epidemic, rates.moving, kinds, budget);
  if (by_stage && elimination_work(clusters, kinds) > budget) return {};

  // The counts are the digits of a key.
  std::vector<std::vector<std::uint64_t>> worth(epidemic.cells(),
                                                std::vector<std::uint64_t>(epidemic.stages()));
  std::uint64_t digit = apart.size() + 1;
  for (const NodeMask cluster : clusters) {
    for (int kind = 1; kind < kinds; ++kind) {
      if (digit > UINT64_MAX / 64) return {};
      for (int stage = 0; stage < epidemic.stages(); ++stage) {
        if (by_stage ? stage != kind : !epidemic.model.infected[stage]) continue;
        for_each_node(cluster, [&](int node) { worth[node][stage] = digit; });
      }
      digit *= count_nodes(cluster) + 1;
    }
  }
  std::vector<std::uint64_t> keys(rates.size());
  for (std::size_t k = 0; k < apart.size(); ++k) keys[apart[k]] = k + 1;
  std::map<std::uint64_t, std::uint32_t> numbers;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    chain.space().for_each_stage(rates.members[i],
                                 [&](int node, State s) { keys[i] += worth[node][s]; });
    numbers.try_emplace(keys[i]);
  }
  std::uint32_t count = 0;
  for (auto& entry : numbers) entry.second = count++;
  Aggregates aggregates(rates.size());
  for (std::size_t i = 0; i < rates.size(); ++i) aggregates[i] = numbers[keys[i]];
  return aggregates;
}

}  // namespace metastable::markov
