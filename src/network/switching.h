// The configuration model for any possible degrees: build one graph, then shuffle its edges.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "network/degrees.h"
#include "network/edge_list.h"
#include "network/edge_set.h"
#include "support/error.h"
#include "support/random.h"

namespace metastable {

// Havel and Hakimi: any node may be joined to those with the most stubs left, and the rest stays
// possible. Laying off the smallest first gives hubs their many small neighbours, as in a typical
// graph. Among equals the last are used, which keeps `left` sorted. The degrees must be possible.
inline LargeArray<EdgeKey> havel_hakimi(const Degrees& degrees, Random& random, const Poll& poll) {
  std::vector<Node> node(degrees.size), at_least(degrees.largest() + std::size_t{2});
  for (Node i = 0; i < degrees.size; ++i) ++at_least[degrees.of[i]];
  std::partial_sum(at_least.rbegin(), at_least.rend(), at_least.rbegin());
  std::vector<Node> next(at_least.begin() + 1, at_least.end());
  std::vector<int> left(degrees.size);
  for (Node i = 0; i < degrees.size; ++i) {  // by falling degree, with ties in random order
    const Node place = next[degrees.of[i]]++, first = at_least[degrees.of[i] + 1];
    node[place] = i;
    left[place] = degrees.of[i];
    std::swap(node[place], node[first + random.below(place - first + 1)]);
  }

  LargeArray<EdgeKey> edges;
  edges.reserve(degrees.sum() / 2);
  for (Node last = degrees.size - 1; last > 0; --last) {
    const auto wanted = static_cast<Node>(left[last]);
    if (wanted == 0) continue;
    const int tie = left[wanted - 1];
    const Node above = std::min(at_least[tie + 1], last), end = std::min(at_least[tie], last);
    const auto join = [&](Node first, Node stop) {
      for (Node i = stop; i-- > first;) {
        poll_at(edges.size(), poll);
        edges.push_back(edge_key(node[last], node[i]));
        at_least[left[i]--] = i;
      }
    };
    join(end - (wanted - above), end);
    join(0, above);
  }
  return edges;
}

// Kleitman and Wang: any node may send its edges to the others with the most in-stubs left, ties
// going to those with the most out-stubs left, and the rest stays possible. The degrees must be
// possible. Nodes are shuffled first, so that exchanging two of equal degrees leaves the law of the
// result as it is.
inline LargeArray<EdgeKey> kleitman_wang(const Degrees& degrees, Random& random, const Poll& poll) {
  std::vector<Node> node(degrees.size);
  for (Node i = 0; i < degrees.size; ++i) {
    poll_at(i, poll);
    node[i] = i;
    std::swap(node[i], node[random.below(i + 1)]);
  }
  // In-stubs, out-stubs and place. The out-stubs are put right only when a node comes to the top.
  using Waiting = std::tuple<int, int, Node>;
  std::priority_queue<Waiting> waiting;
  for (Node i = 0; i < degrees.size; ++i) {
    poll_at(i, poll);
    if (degrees.in[node[i]] > 0) waiting.emplace(degrees.in[node[i]], degrees.of[node[i]], i);
  }

  LargeArray<EdgeKey> edges;
  edges.reserve(degrees.n_edges());
  std::vector<Waiting> aside;
  for (Node source = 0; source < degrees.size; ++source) {
    for (int wanted = degrees.of[node[source]]; wanted > 0;) {
      if (waiting.empty()) throw InputError("No simple graph has these degrees.");
      const auto [in, out, place] = waiting.top();
      waiting.pop();
      if (place == source) {
        aside.emplace_back(in, 0, place);
      } else if (place < source && out > 0) {
        waiting.emplace(in, 0, place);
      } else {
        poll_at(4 * edges.size(), poll);
        edges.push_back(directed_key(node[source], node[place]));
        if (in > 1) aside.emplace_back(in - 1, out, place);
        --wanted;
      }
    }
    for (const Waiting& entry : aside) waiting.push(entry);
    aside.clear();
  }
  return edges;
}

// The Markov chain that turns edges a-b and d-c into a-c and d-b wherever the graph stays simple.
// It is symmetric and reaches every graph with these degrees, so it tends to the uniform law.
//
// Some directed degrees force a triangle that no switches can reverse. Its three nodes then have
// equal degrees and the same other neighbours, so `kleitman_wang()` has already turned it at
// random.
class SwitchChain {
 public:
  SwitchChain(LargeArray<EdgeKey>& edges, bool directed, const Poll& poll)
      : edges_(edges), set_(edges.size()), directed_(directed) {
    for (std::size_t e = 0; e < edges.size(); ++e) {
      poll_at(e, poll);
      set_.insert(edges[e]);
    }
  }

  // Aims to move each edge ten times, and more in small graphs, where that costs nothing. A pilot
  // fixes the length: stopping at a count of successes would favour the graphs that switch easily.
  void mix(Random& random, const Poll& poll) {
    const std::size_t pilot = edges_.size() + 256;
    const double success =
        static_cast<double>(run(pilot, random, poll)) / static_cast<double>(pilot);
    const double rounds = 5 / std::max(success, 0.05);
    run(static_cast<std::size_t>(rounds * static_cast<double>(pilot)), random, poll);
  }

 private:
  struct Proposal {
    std::size_t first, second;
    bool crossed;
  };

  std::pair<EdgeKey, EdgeKey> outcome(const Proposal& proposal) const {
    const EdgeKey one = edges_[proposal.first], other = edges_[proposal.second];
    const Node c = directed_ || proposal.crossed ? high_end(other) : low_end(other);
    const Node d = low_end(other) ^ high_end(other) ^ c;
    return {key_between(low_end(one), c, directed_), key_between(d, high_end(one), directed_)};
  }

  bool apply(const Proposal& proposal) {
    const auto [one, other] = outcome(proposal);
    if (low_end(one) == high_end(one) || low_end(other) == high_end(other)) return false;
    if (set_.has(one) || set_.has(other)) return false;
    set_.erase(std::exchange(edges_[proposal.first], one));
    set_.erase(std::exchange(edges_[proposal.second], other));
    set_.insert(one);
    set_.insert(other);
    return true;
  }

  // Proposals come in batches only so that their cache misses overlap; they apply one by one.
  std::size_t run(std::size_t attempts, Random& random, const Poll& poll) {
    std::array<Proposal, 32> batch{};
    std::size_t switched = 0;
    for (std::size_t done = 0; done < attempts; done += batch.size()) {
      poll_at(done, poll);
      for (Proposal& p : batch) {
        p = {random.below(edges_.size()), random.below(edges_.size()), (random.bits() & 1) != 0};
        __builtin_prefetch(&edges_[p.first]);
        __builtin_prefetch(&edges_[p.second]);
      }
      for (const Proposal& p : batch) {
        const auto [one, other] = outcome(p);
        for (const EdgeKey key : {one, other, edges_[p.first], edges_[p.second]}) {
          __builtin_prefetch(set_.address(key));
        }
      }
      for (const Proposal& p : batch) switched += apply(p) ? 1 : 0;
    }
    return switched;
  }

  LargeArray<EdgeKey>& edges_;
  EdgeSet set_;
  bool directed_;
};

}  // namespace metastable
