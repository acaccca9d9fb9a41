// A random simple graph with given degrees, by whichever method suits them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "network/degrees.h"
#include "network/edge_list.h"
#include "network/pairing.h"
#include "network/switching.h"
#include "support/causes.h"

namespace metastable {

// Writes every pair of nodes but the sorted edges `absent`.
inline void write_complement(const EdgeSpan& absent, Node n_nodes, bool directed,
                             const EdgeSpan& out, const Poll& poll) {
  std::size_t skipped = 0, e = 0;
  for (Node a = 0; a < n_nodes; ++a) {
    for (Node b = directed ? 0 : a + 1; b < n_nodes; ++b) {
      if (b == a) continue;
      poll_at(e + skipped, poll);
      if (skipped < absent.size && absent.get(skipped) == directed_key(a, b)) {
        ++skipped;
      } else {
        out.set(e++, directed_key(a, b));
      }
    }
  }
}

// The degrees must be possible, and `out` of the size of their edges. The switch chain needs
// several times the memory of the pairing, and is refused if that is over `memory_limit` bytes.
inline void configuration_graph(const Degrees& degrees, double memory_limit, Random& random,
                                const EdgeSpan& out, const Poll& poll) {
  if (out.size == 0) return;
  const bool directed = degrees.directed();
  const std::uint64_t pairs = std::uint64_t{degrees.size} * (degrees.size - 1) / (directed ? 1 : 2);
  if (out.size > pairs / 2) {
    const auto lacking = [&](const int* present) {
      std::vector<int> rest(present, present + degrees.size);
      for (int& degree : rest) degree = static_cast<int>(degrees.size - 1) - degree;
      return rest;
    };
    const std::vector<int> of = lacking(degrees.of), in = directed ? lacking(degrees.in) : of;
    std::vector<int> from(pairs - out.size), to(from.size());
    const EdgeSpan absent{from.data(), to.data(), from.size()};
    configuration_graph({of.data(), degrees.size, directed ? in.data() : nullptr}, memory_limit,
                        random, absent, poll);
    write_complement(absent, degrees.size, directed, out, poll);
    return;
  }

  // A pairing with no defect is exactly uniform. Mending is not, so it may touch only a small
  // share of a large graph.
  const std::size_t mendable = out.size < 2000 ? 0 : out.size / 100;
  (directed ? pair_directed_stubs : pair_stubs)(degrees, random, out, poll);
  if (PairingRepair(degrees, out).run(mendable, random, poll)) return;

  if (40.0 * static_cast<double>(out.size) + 16.0 * degrees.size > memory_limit) {
    throw LimitErrorOf<cause::SwitchingMemory>(
        "Degrees this large need 40 bytes an edge, which is over the memory limit.");
  }
  LargeArray<EdgeKey> edges = (directed ? kleitman_wang : havel_hakimi)(degrees, random, poll);
  SwitchChain(edges, directed, poll).mix(random, poll);
  write_sorted(edges, degrees.size, out, poll);
}

}  // namespace metastable
