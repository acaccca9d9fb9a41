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
  // By state, the time that nodes spent in it, over the `counted_time`. That is all of `time`,
  // unless the run began in a checkpoint that lacks these two.
  std::vector<double> time_in;
  double counted_time = 0;

  void add_time(double more) {
    time += more;
    counted_time += more;
  }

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

// The segments' times by state, which a checkpoint has in a field of their own.
struct StateTimes {
  std::vector<Segment>& segments;

  template <class Archive>
  void io(Archive& archive) {
    for (Segment& segment : segments) {
      for (Occupation& o : segment.of_state) archive(o.time_in, o.counted_time);
    }
  }
};

}  // namespace metastable
