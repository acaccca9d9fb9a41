// Edges while they are being made: sortable keys, and the arrays that receive them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "network/edge_view.h"
#include "support/memory.h"
#include "support/threads.h"

namespace metastable {

// A pair of 0-based nodes. Keys sort by the low end and then by the high end. The low end is the
// lower node of an undirected edge, and the source of a directed one.
using EdgeKey = std::uint64_t;

inline EdgeKey directed_key(Node from, Node to) { return EdgeKey{from} << 32 | to; }
inline EdgeKey edge_key(Node a, Node b) { return directed_key(std::min(a, b), std::max(a, b)); }
inline EdgeKey key_between(Node from, Node to, bool directed) {
  return directed ? directed_key(from, to) : edge_key(from, to);
}
inline Node low_end(EdgeKey key) { return static_cast<Node>(key >> 32); }
inline Node high_end(EdgeKey key) { return static_cast<Node>(key); }

// The caller's arrays of 1-based ends, so that a large network is never copied.
struct EdgeSpan {
  int* from;
  int* to;
  std::size_t size;

  EdgeKey get(std::size_t e) const { return directed_key(from[e] - 1, to[e] - 1); }
  void set(std::size_t e, EdgeKey key) const {
    from[e] = static_cast<int>(low_end(key) + 1);
    to[e] = static_cast<int>(high_end(key) + 1);
  }

  // Among sorted edges, the first place of `key`; `size` if it is absent.
  std::size_t find(EdgeKey key) const {
    std::size_t low = 0, high = size;
    while (low < high) {
      const std::size_t middle = (low + high) / 2;
      if (get(middle) < key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < size && get(low) == key ? low : size;
  }

  // Merges sorted keys into the first `filled` edges, which are sorted too.
  template <class Keys>
  void merge(std::size_t filled, const Keys& keys) const {
    std::size_t free = filled + keys.size();
    for (auto key = keys.rbegin(); key != keys.rend(); ++key) {
      while (filled > 0 && get(filled - 1) > *key) set(--free, get(--filled));
      set(--free, *key);
    }
  }
};

// A radix sort from the lowest digit up, over only those bits in which the keys differ.
template <class Record>
void sort_group(Record* first, std::size_t size, std::vector<Record>& scratch, const Poll& poll) {
  const auto by_key = [](const Record& a, const Record& b) { return a.key < b.key; };
  if (size < 512) return std::sort(first, first + size, by_key);
  if (std::is_sorted(first, first + size, by_key)) return;
  EdgeKey differing = 0;
  for (std::size_t i = 0; i < size; ++i) differing |= first[i].key ^ first[0].key;
  if (scratch.size() < size) scratch.resize(size);
  constexpr EdgeKey kDigit = 2047;
  Record *source = first, *target = scratch.data();
  for (; differing != 0; std::swap(source, target)) {
    poll();
    const int shift = __builtin_ctzll(differing);
    differing &= ~(kDigit << shift);
    std::array<std::uint32_t, kDigit + 2> next{};
    for (std::size_t i = 0; i < size; ++i) ++next[(source[i].key >> shift & kDigit) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (std::size_t i = 0; i < size; ++i)
      target[next[source[i].key >> shift & kDigit]++] = source[i];
  }
  if (source != first) std::copy(source, source + size, first);
}

// The records record(0), ..., record(count - 1) in the order of their `key`, whose upper half is a
// node. They are dealt into groups of nodes that fit the cache, and each is sorted there.
template <class Source>
auto sort_edges(std::size_t count, Node n_nodes, const Poll& poll, const Source& record) {
  using Record = decltype(record(0));
  constexpr Node kGroups = 512;
  int shift = 0;
  while ((n_nodes >> shift) >= kGroups) ++shift;
  std::vector<std::size_t> next(kGroups + 1);
  for (std::size_t e = 0; e < count; ++e) ++next[(low_end(record(e).key) >> shift) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  LargeArray<Record> sorted(count);
  for (std::size_t e = 0; e < count; ++e) {
    poll_at(e, poll);
    const Record dealt = record(e);
    sorted[next[low_end(dealt.key) >> shift]++] = dealt;
  }
  std::vector<Record> scratch;
  for (std::size_t g = 0, start = 0; g < kGroups; start = next[g++]) {
    sort_group(sorted.data() + start, next[g] - start, scratch, poll);
  }
  return sorted;
}

struct PlainEdge {
  EdgeKey key;
};

// Writes distinct edges, held in any order, in the order that networks store them.
inline void write_sorted(const LargeArray<EdgeKey>& keys, Node n_nodes, const EdgeSpan& out,
                         const Poll& poll) {
  const auto sorted =
      sort_edges(keys.size(), n_nodes, poll, [&](std::size_t e) { return PlainEdge{keys[e]}; });
  for (std::size_t e = 0; e < sorted.size(); ++e) out.set(e, sorted[e].key);
}

}  // namespace metastable
