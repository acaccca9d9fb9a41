// A random simple graph with given degrees, by whichever method suits them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "network/degrees.h"
#include "network/edge_list.h"
#include "network/pairing.h"
#include "network/switching.h"
#include "support/error.h"

namespace metastable {

// Writes every pair of nodes but the sorted edges `absent`.
inline void write_complement(const EdgeSpan& absent, Node n_nodes, const EdgeSpan& out,
                             const Poll& poll) {
  std::size_t skipped = 0, e = 0;
  for (Node a = 0; a < n_nodes; ++a) {
    for (Node b = a + 1; b < n_nodes; ++b) {
      poll_at(e + skipped, poll);
      if (skipped < absent.size && absent.get(skipped) == edge_key(a, b)) {
        ++skipped;
      } else {
        out.set(e++, edge_key(a, b));
      }
    }
  }
}

// The degrees must be possible, and `out` half their sum in size. The switch chain needs several
// times the memory of the pairing, and is refused if that is over `memory_limit` bytes.
inline void configuration_graph(const Degrees& degrees, double memory_limit, Random& random,
                                const EdgeSpan& out, const Poll& poll) {
  if (out.size == 0) return;
  const std::uint64_t pairs = std::uint64_t{degrees.size} * (degrees.size - 1) / 2;
  if (out.size > pairs / 2) {
    std::vector<int> lacking(degrees.size), from(pairs - out.size), to(from.size());
    for (Node i = 0; i < degrees.size; ++i) {
      lacking[i] = static_cast<int>(degrees.size - 1) - degrees.of[i];
    }
    const EdgeSpan absent{from.data(), to.data(), from.size()};
    configuration_graph({lacking.data(), degrees.size}, memory_limit, random, absent, poll);
    write_complement(absent, degrees.size, out, poll);
    return;
  }

  // A pairing with no defect is exactly uniform. Mending is not, so it may touch only a small
  // share of a large graph.
  const std::size_t mendable = out.size < 2000 ? 0 : out.size / 100;
  pair_stubs(degrees, random, out, poll);
  if (PairingRepair(degrees, out).run(mendable, random, poll)) return;

  if (40.0 * static_cast<double>(out.size) + 16.0 * degrees.size > memory_limit) {
    throw LimitError(
        "Degrees this large need 40 bytes an edge, which is over the memory limit. Lower them, or "
        "raise `options(metastable.memory_limit)`.");
  }
  LargeArray<EdgeKey> edges = havel_hakimi(degrees, random, poll);
  SwitchChain(edges, poll).mix(random, poll);
  write_sorted(edges, degrees.size, out, poll);
}

}  // namespace metastable
