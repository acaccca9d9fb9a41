// The static model: pairs are drawn in proportion to the product of their nodes' fitnesses, until
// there are enough distinct ones. Equal fitnesses give the Erdos-Renyi graph G(n, m).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "network/edge_list.h"
#include "support/alias.h"
#include "support/random.h"

namespace metastable {

// Each round draws only as many pairs as are missing, so it stops where single draws would.
inline void draw_sparse_pairs(const std::vector<double>& fitness, Random& random,
                              const EdgeSpan& out, const Poll& poll) {
  const AliasTable nodes(fitness);
  LargeArray<EdgeKey> keys;
  for (std::size_t filled = 0; filled < out.size; filled += keys.size()) {
    keys.resize(out.size - filled);
    for (std::size_t e = 0; e < keys.size(); ++e) {
      poll_at(e, poll);
      keys[e] = edge_key(nodes.draw(random.bits()), nodes.draw(random.bits()));
    }
    const auto sorted = sort_edges(keys.size(), static_cast<Node>(fitness.size()), poll,
                                   [&](std::size_t e) { return PlainEdge{keys[e]}; });
    const EdgeSpan earlier{out.from, out.to, filled};
    keys.clear();
    for (std::size_t e = 0; e < sorted.size(); ++e) {
      poll_at(e, poll);
      const EdgeKey key = sorted[e].key;
      const bool repeat = (e > 0 && sorted[e - 1].key == key) || earlier.find(key) < filled;
      if (low_end(key) != high_end(key) && !repeat) keys.push_back(key);
    }
    out.merge(filled, keys);
  }
}

// The same law with no repeats to reject: each pair is first drawn after an exponential time whose
// rate is its product of fitnesses, and the earliest pairs win.
inline void race_all_pairs(const std::vector<double>& fitness, Random& random, const EdgeSpan& out,
                           const Poll& poll) {
  const auto n_nodes = static_cast<Node>(fitness.size());
  const auto run = [&](Random stream, const auto& visit) {
    std::size_t step = 0;
    for (Node a = 0; a < n_nodes; ++a) {
      for (Node b = a + 1; b < n_nodes; ++b) {
        poll_at(step++, poll);
        visit(edge_key(a, b), static_cast<float>(stream.exponential() / (fitness[a] * fitness[b])));
      }
    }
  };
  LargeArray<float> times;
  times.reserve(std::size_t{n_nodes} * (n_nodes - 1) / 2);
  run(random, [&](EdgeKey /*key*/, float time) { times.push_back(time); });
  const auto last = times.begin() + static_cast<std::ptrdiff_t>(out.size - 1);
  std::nth_element(times.begin(), last, times.end());

  // The same stream gives the same times again, now in the order that edges are stored.
  auto ties = std::count(times.begin(), last + 1, *last);
  std::size_t e = 0;
  run(random, [&](EdgeKey key, float time) {
    if (time < *last || (time == *last && ties-- > 0)) out.set(e++, key);
  });
}

// Node i has fitness i^(-1 / (gamma - 1)). `out` is no larger than the number of pairs.
inline void static_graph(Node n_nodes, double gamma, Random& random, const EdgeSpan& out,
                         const Poll& poll) {
  if (out.size == 0) return;
  std::vector<double> fitness(n_nodes);
  for (Node i = 0; i < n_nodes; ++i) {
    poll_at(i, poll);
    fitness[i] = std::pow(i + 1.0, -1 / (gamma - 1));
  }
  if (4 * std::uint64_t{out.size} < std::uint64_t{n_nodes} * (n_nodes - 1) / 2) {
    draw_sparse_pairs(fitness, random, out, poll);
  } else {
    race_all_pairs(fitness, random, out, poll);
  }
}

}  // namespace metastable
