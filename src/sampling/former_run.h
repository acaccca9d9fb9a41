// Checkpoints of formats 1 and 2 hold a running simulation as one stream of words, in this order.
// The replicas go on from their configurations and histories, and their time counts as relaxation.
#pragma once

#include <cstddef>
#include <deque>
#include <utility>
#include <vector>

#include "sampling/saved_replica.h"

namespace metastable {

struct FormerRun {
  struct FiveWords {
    template <class Archive>
    void io(Archive& archive) {
      double unused = 0;
      archive(unused, unused, unused, unused, unused);
    }
  };

  struct OldReplica {
    Random random;
    bool started = false;
    Configuration present;
    std::deque<Configuration> history;

    template <class Archive>
    void io(Archive& archive) {
      double unused = 0;
      FiveWords open_block;
      std::vector<FiveWords> blocks;
      std::vector<Occupation> segments;
      Lifetimes lifetimes;
      archive(random, started, present, history, unused, unused, unused);
      archive(unused, unused, unused, unused, open_block, blocks, segments, lifetimes);
      archive(unused, unused, unused);
    }
  };

  double time = 0, events = 0;
  std::vector<OldReplica> replicas;

  FormerRun(const Engine& engine, Words words) {
    Archive archive(engine, std::move(words));
    double t_relax = 0, t_average = 0, relax_events = 0, average_events = 0, unused = 0;
    FiveWords stage;
    archive(t_relax, t_average, unused, unused, stage, replicas, relax_events, average_events);
    archive(unused, unused, unused, unused);
    time = t_relax + t_average;
    events = relax_events + average_events;
    Archive::require(archive.exhausted() && time >= 0 && events >= 0);
  }

  void load(const Experiment& experiment, std::size_t number, Replica& replica) const {
    const OldReplica& old = replicas[number];
    replica.random = old.random;
    replica.started = old.started;
    replica.present.configuration = old.present;
    for (const Configuration& configuration : old.history) {
      Archive::require(configuration.infected > 0 && configuration.infected <= History::kLargest);
      replica.histories[0].of_state[0].add({configuration, {}});
    }
    Archive::require(replica.sound(experiment));
  }
};

}  // namespace metastable
