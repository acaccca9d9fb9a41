// The configuration model for sparse graphs: pair the stubs at random, then mend the few defects.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <set>
#include <utility>
#include <vector>

#include "network/degrees.h"
#include "network/edge_list.h"
#include "support/random.h"

namespace metastable {

// Stubs in the order of their nodes, at three bits each. Nodes of degree zero are not counted.
class Stubs {
 public:
  explicit Stubs(const Degrees& degrees) : words_(degrees.sum() / 32 + 1) {
    std::size_t stub = 0;
    for (Node i = 0; i < degrees.size; stub += degrees.of[i++]) {
      if (degrees.of[i] > 0) words_[stub / 32].starts |= bit(stub);
    }
    for (std::size_t w = 1; w < words_.size(); ++w) {
      words_[w].before = words_[w - 1].before + __builtin_popcount(words_[w - 1].starts);
    }
  }

  // False if it was taken already.
  bool take(std::size_t stub) {
    std::uint32_t& taken = words_[stub / 32].taken;
    const bool free = (taken & bit(stub)) == 0;
    taken |= bit(stub);
    return free;
  }

  // The 1-based place of the stub's node among those that have stubs.
  int owner(std::size_t stub) const {
    const Word& word = words_[stub / 32];
    return word.before + __builtin_popcount(word.starts << (31 - stub % 32));
  }

  void prefetch(std::size_t stub) const { __builtin_prefetch(&words_[stub / 32]); }

 private:
  struct Word {
    std::uint32_t taken, starts;  // `starts` marks each node's first stub
    int before;                   // nodes that start in earlier words
  };

  static std::uint32_t bit(std::size_t stub) { return std::uint32_t{1} << stub % 32; }

  LargeArray<Word> words_;
};

// A uniform pairing, with its loops and repeats, written in sorted order: the first free stub takes
// a uniform free partner, found by rejection in two tries on average. Candidates are drawn ahead
// from all later stubs. Those passed meanwhile are taken, so the one accepted is still uniform.
inline void pair_stubs(const Degrees& degrees, Random& random, const EdgeSpan& out,
                       const Poll& poll) {
  Stubs stubs(degrees);
  const std::size_t n_stubs = 2 * out.size;
  std::array<std::size_t, 32> ahead{};
  for (std::size_t& candidate : ahead) candidate = random.below(n_stubs);
  std::size_t stub = 0, tries = 0, e = 0;
  for (Node node = 0; node < degrees.size; ++node) {
    const std::size_t first = e;
    for (const std::size_t end = stub + degrees.of[node]; stub < end; ++stub) {
      if (!stubs.take(stub)) continue;
      std::size_t partner = 0;
      do {
        poll_at(++tries, poll);
        std::size_t& candidate = ahead[tries % ahead.size()];
        partner = candidate;
        candidate = stub + random.below(n_stubs - stub);
        stubs.prefetch(candidate);
      } while (!stubs.take(partner));
      out.from[e] = static_cast<int>(node + 1);
      out.to[e++] = stubs.owner(partner);
    }
    std::sort(out.to + first, out.to + e);
  }
  if (std::find(degrees.of, degrees.of + degrees.size, 0) == degrees.of + degrees.size) return;
  std::vector<int> linked;
  for (Node i = 0; i < degrees.size; ++i) {
    if (degrees.of[i] > 0) linked.push_back(static_cast<int>(i + 1));
  }
  for (e = 0; e < out.size; ++e) out.to[e] = linked[out.to[e] - 1];
}

// The same for a directed graph: the stubs that lead in are shuffled among those that lead out.
inline void pair_directed_stubs(const Degrees& degrees, Random& random, const EdgeSpan& out,
                                const Poll& poll) {
  std::size_t e = 0;
  for (Node node = 0; node < degrees.size; ++node) {
    for (int stub = 0; stub < degrees.in[node]; ++stub, ++e) {
      poll_at(e, poll);
      out.to[e] = static_cast<int>(node + 1);
      std::swap(out.to[e], out.to[random.below(e + 1)]);
    }
  }
  e = 0;
  for (Node node = 0; node < degrees.size; ++node) {
    const std::size_t first = e;
    for (int stub = 0; stub < degrees.of[node]; ++stub, ++e) {
      poll_at(e, poll);
      out.from[e] = static_cast<int>(node + 1);
    }
    std::sort(out.to + first, out.to + e);
  }
}

// Removes each loop or repeat a-b of a sorted pairing by a switch with a random edge d-c, which
// leaves a-c and d-b. Changes are kept aside and merged at the end, so no index is needed.
class PairingRepair {
 public:
  PairingRepair(const Degrees& degrees, const EdgeSpan& edges)
      : degrees_(degrees), edges_(edges), removed_(edges.size) {}

  // False, with the edges unchanged, if there are more than `limit` defects or one will not mend.
  bool run(std::size_t limit, Random& random, const Poll& poll) {
    std::vector<EdgeKey> defects;
    for (std::size_t first = 0, end = 1; first < edges_.size; first = end++) {
      poll_at(first, poll);
      const EdgeKey key = edges_.get(first);
      while (end < edges_.size && edges_.get(end) == key) ++end;
      const bool loop = low_end(key) == high_end(key);
      if (!loop && (end - first == 1 || keeps_one(key, random))) ++first;
      for (; first < end; ++first) {
        if (defects.size() == limit) return false;
        defects.push_back(key);
        removed_[first] = true;
      }
    }
    for (std::size_t i = 0; i < defects.size(); ++i) {
      if (i % 1024 == 0) poll();
      if (!mend(low_end(defects[i]), high_end(defects[i]), random)) return false;
    }
    if (!defects.empty()) merge();
    return true;
  }

 private:
  // A pairing joins a and b a Poisson number of times, with mean x = k_a k_b / 2m, where a uniform
  // simple graph joins them with probability x / (1 + x). The two agree if a repeated pair keeps
  // an edge with that same probability. Always keeping one would join the hubs too often.
  // In a directed graph x is the out-degree of a times the in-degree of b, over m.
  bool keeps_one(EdgeKey key, Random& random) const {
    const int* far = degrees_.directed() ? degrees_.in : degrees_.of;
    const double product = 1.0 * degrees_.of[low_end(key)] * far[high_end(key)];
    const double stubs = (degrees_.directed() ? 1 : 2) * static_cast<double>(edges_.size);
    return random.uniform() * (stubs + product) < product;
  }

  bool mend(Node a, Node b, Random& random) {
    const bool directed = degrees_.directed();
    for (int attempt = 0; attempt < 200; ++attempt) {
      const std::size_t e = random.below(edges_.size);
      Node c = low_end(edges_.get(e)), d = high_end(edges_.get(e));
      if (directed || (random.bits() & 1) != 0) std::swap(c, d);
      const EdgeKey one = key_between(a, c, directed), other = key_between(d, b, directed);
      if (removed_[e] || a == c || b == d || has(one) || has(other)) continue;
      removed_[e] = true;
      added_.insert({one, other});
      return true;
    }
    return false;
  }

  // Of equal edges only the first can be in place.
  bool has(EdgeKey key) const {
    const std::size_t e = edges_.find(key);
    return (e < edges_.size && !removed_[e]) || added_.count(key) > 0;
  }

  void merge() const {
    std::size_t kept = 0;
    for (std::size_t e = 0; e < edges_.size; ++e) {
      if (!removed_[e]) edges_.set(kept++, edges_.get(e));
    }
    edges_.merge(kept, added_);
  }

  Degrees degrees_;
  EdgeSpan edges_;
  std::vector<bool> removed_;
  std::set<EdgeKey> added_;
};

}  // namespace metastable
