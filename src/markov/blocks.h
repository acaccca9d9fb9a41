// Divisions of a class into blocks, whose probabilities elimination can find.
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

// The block of each member, numbered so that moves make short jumps. Empty if there is no division.
using Blocks = std::vector<std::uint32_t>;

inline Blocks single_blocks(const ClassRates& rates) {
  Blocks blocks(rates.size());
  std::iota(blocks.begin(), blocks.end(), 0);
  return blocks;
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

// Members share a block if each cluster has as many infected nodes in both, or under `by_stage` as
// many in every stage. Those `apart` have a block each. Elimination takes about `budget` steps.
inline Blocks counting_blocks(const RestartedChain& chain, const ClassRates& rates, bool by_stage,
                              double budget, const std::vector<std::size_t>& apart) {
  const CellEpidemic& process = chain.process();
  const int kinds = by_stage ? process.stages() : 2;
  const std::vector<NodeMask> clusters = find_clusters(process, rates.moving, kinds, budget);
  if (by_stage && elimination_work(clusters, kinds) > budget) return {};

  // The counts are the digits of a key.
  std::vector<std::vector<std::uint64_t>> worth(process.cells(),
                                                std::vector<std::uint64_t>(process.stages()));
  std::uint64_t digit = apart.size() + 1;
  for (const NodeMask cluster : clusters) {
    for (int kind = 1; kind < kinds; ++kind) {
      if (digit > UINT64_MAX / 64) return {};
      for (int stage = 0; stage < process.stages(); ++stage) {
        if (by_stage ? stage != kind : !process.model.infected[stage]) continue;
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
  Blocks blocks(rates.size());
  for (std::size_t i = 0; i < rates.size(); ++i) blocks[i] = numbers[keys[i]];
  return blocks;
}

}  // namespace metastable::markov
