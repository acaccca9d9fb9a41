// From raw listings of edges to a simple graph, with a count of what was repaired.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <type_traits>

#include "network/edge_list.h"
#include "support/error.h"

namespace metastable {

// Listings in any order and direction, with 1-based ends. Weights may be null, zero or invalid.
struct RawEdges {
  Node n_nodes;
  std::size_t size;
  const int* from;
  const int* to;
  const double* weight;
  bool directed;  // whether the two ways between a pair stay two edges
};

struct Repairs {
  std::size_t loops = 0, zeros = 0;
  std::size_t repeats = 0;    // listings beyond the first, or beyond the first two if mirrored
  std::size_t both_ways = 0;  // pairs that are listed both ways
  bool mirrored = true;       // every pair is listed both ways, with equal weights
};

// A listing's key is lower node, higher node and, in the last bit, whether the higher came first.
// That of a directed listing is its source and its target.
inline EdgeKey listing_key(Node from, Node to, bool directed) {
  return directed || from <= to ? directed_key(from, to << 1) : directed_key(to, from << 1 | 1);
}

struct PlainListing {
  EdgeKey key;
  static constexpr double weight = 1;
};

struct WeightedListing {
  EdgeKey key;
  double weight;
};

// Listings with a negative, missing or infinite weight are left out.
template <class Listing>
class SimpleGraph {
 public:
  static constexpr bool kWeighted = std::is_same_v<Listing, WeightedListing>;

  SimpleGraph(const RawEdges& raw, const Poll& poll)
      : listings_(
            sort_edges(raw.size, raw.n_nodes, poll, [&](std::size_t e) { return read(raw, e); })) {
    for_each_pair([&](EdgeKey key, const PairListings& pair) {
      repairs_.zeros += pair.zeros;
      if (low_end(key) == high_end(key)) {
        repairs_.loops += pair.listed();
      } else if (pair.listed() > 0) {
        ++size_;
        repairs_.repeats += pair.listed() - 1;
        repairs_.both_ways += pair.count[0] > 0 && pair.count[1] > 0;
        // A dropped listing may have been the mirror image, so it is no evidence against one.
        if (!pair.invalid && !pair.balanced()) repairs_.mirrored = false;
      }
    });
    if (repairs_.both_ways == 0) repairs_.mirrored = false;
    if (repairs_.mirrored) repairs_.repeats -= repairs_.both_ways;
  }

  std::size_t size() const { return size_; }
  const Repairs& repairs() const { return repairs_; }

  void write(const EdgeSpan& out, double* weight) const {
    std::size_t e = 0;
    for_each_pair([&](EdgeKey key, const PairListings& pair) {
      if (low_end(key) == high_end(key) || pair.listed() == 0) return;
      if constexpr (kWeighted) {
        weight[e] =
            repairs_.mirrored ? std::max(pair.sum[0], pair.sum[1]) : pair.sum[0] + pair.sum[1];
        if (std::isinf(weight[e])) {
          throw InputError("The weights of a repeated pair add up to infinity. Scale them down.");
        }
      }
      out.set(e++, key);
    });
  }

 private:
  // All listings of one pair, by direction.
  struct PairListings {
    std::size_t count[2] = {0, 0}, zeros = 0;
    double sum[2] = {0, 0};
    bool invalid = false;

    std::size_t listed() const { return count[0] + count[1]; }

    // Computed matrices are often symmetric only up to rounding.
    bool balanced() const {
      if (count[0] == 0 || count[1] == 0) return false;
      return !kWeighted || std::abs(sum[0] - sum[1]) <= 1e-12 * sum[0];
    }
  };

  static Listing read(const RawEdges& raw, std::size_t e) {
    const Node a = static_cast<Node>(raw.from[e]) - 1, b = static_cast<Node>(raw.to[e]) - 1;
    if (std::max(a, b) >= raw.n_nodes) throw InputError("An edge names a node that is not there.");
    Listing listing{};
    listing.key = listing_key(a, b, raw.directed);
    if constexpr (kWeighted) listing.weight = raw.weight[e];
    return listing;
  }

  template <class Visit>
  void for_each_pair(const Visit& visit) const {
    for (std::size_t e = 0; e < listings_.size();) {
      const EdgeKey key = listings_[e].key;
      PairListings pair;
      for (; e < listings_.size() && listings_[e].key >> 1 == key >> 1; ++e) {
        const double weight = listings_[e].weight;
        if (weight > 0 && std::isfinite(weight)) {
          ++pair.count[listings_[e].key & 1];
          if constexpr (kWeighted) pair.sum[listings_[e].key & 1] += weight;
        } else if (weight == 0) {
          ++pair.zeros;
        } else {
          pair.invalid = true;
        }
      }
      visit(directed_key(low_end(key), high_end(key) >> 1), pair);
    }
  }

  LargeArray<Listing> listings_;
  Repairs repairs_;
  std::size_t size_ = 0;
};

}  // namespace metastable
