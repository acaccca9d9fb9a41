// The distribution and the activity over a share of a replica's averaging. Their errors come from
// the scatter between segments: one for each replica, or several where replicas are few.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "sampling/observer.h"

namespace metastable {

// Of the time in one state of the weighted part.
struct Occupation {
  double time = 0;
  Histogram histogram;
  // By id, the time for which each node was infected: an infection takes the time off, and a
  // recovery adds it. Empty unless activity was asked for, and the state was seen.
  std::vector<double> active;

  void record_flips(const TurnLog& turn_log) {
    for (std::size_t i = 0; i < turn_log.n_flips; ++i) {
      const Flip& flip = turn_log.flips[i];
      active[flip.node] += flip.time * (1 - 2 * static_cast<int>(flip.infection));
    }
  }

  void add_to_infected(const Configuration& state, double amount) {
    for (std::size_t i = 0; i < state.infected; ++i) active[state.nodes[i]] += amount;
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(time, histogram);
    archive.per_node(active);
  }
};

struct Segment {
  std::array<Occupation, 2> of_state;  // off, and on

  template <class Archive>
  void io(Archive& archive) {
    archive(of_state[0], of_state[1]);
  }
};

}  // namespace metastable
