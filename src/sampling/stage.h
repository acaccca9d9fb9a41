// What a replica is told to do, and what it reports.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "engine/engine.h"
#include "sampling/parts.h"
#include "sampling/restart_rules.h"

namespace metastable {

// What all replicas at one lambda share.
struct Experiment {
  std::shared_ptr<const Engine> engine;
  Rates rates;
  std::unique_ptr<const RestartRule> rule;
  NodeId hub;
  Parts parts;
  bool activity = false;
  std::vector<State> entry{};       // by state: that in which its strain's infections begin
  std::vector<NodeId> reachable{};  // by falling degree; empty if all nodes are
  Luck luck{};                      // blocks have `Controls` if it is known
  // On a temporal network: the `Phases` with a history, and the bins of a `CycleMean`, if any.
  std::size_t phases = 1, cycle_bins = 0;
  std::size_t label_lag = 3;  // see `PartLabels`
};

// A stretch of simulated time, cut into equal blocks.
struct Stage {
  static constexpr std::size_t kBlocks = 16;

  double length = 0;
  double max_events = 0;             // a replica that reaches it ends the stage early
  std::size_t segments = 0;          // none unless the stage is part of the averaging
  std::size_t largest_snapshot = 0;  // a configuration is kept after each block, if no larger
  std::array<std::size_t, 2> history_size{1, 1};
  double save_interval = 1, inspect_interval = 1;
  PartSet weighted = 0;  // one part, or none
  double share_on = 0;
  double renewal_size = 0;  // a history of "on" that is no larger is renewed at every restart
  bool confined = false;    // a probe restarts whenever it leaves the state that has all the weight
  PartSet switch_on = 0, switch_off = 0;  // before the first turn

  bool sound() const {
    return length >= 0 && std::isfinite(length) && max_events >= 0 && segments <= kBlocks &&
           history_size[0] > 0 && history_size[1] > 0 && save_interval > 0 &&
           inspect_interval > 0 && share_on >= 0 && share_on <= 1 &&
           (weighted != 0 || (share_on == 0 && !confined)) && (weighted & (weighted - 1)) == 0;
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(length, max_events, segments, largest_snapshot, history_size[0], history_size[1]);
    archive(save_interval, inspect_interval, weighted, share_on, renewal_size, confined);
    archive(switch_on, switch_off);
    archive.require(sound());
  }
};

// What chance did in one block, by which its averages can be corrected.
struct Controls {
  // Sums of changes in the number infected, and in its square.
  struct Change {
    double n = 0, n_squared = 0;

    void add(std::size_t from, std::size_t to) {
      const double rise = static_cast<double>(to) - static_cast<double>(from);
      n += rise;
      n_squared += rise * static_cast<double>(from + to);
    }
  };

  LuckSums luck{};
  Change by_turns, by_restarts;

  template <class Archive>
  void io(Archive& archive) {
    for (double& sum : luck) archive(sum);
    archive(by_turns.n, by_turns.n_squared, by_restarts.n, by_restarts.n_squared);
  }
};

// The sums of one block, for each state of the weighted part.
struct BlockSums {
  std::array<Moments, 2> moments;
  std::array<double, 2> switches{};  // out of that state
  Controls controls;                 // a checkpoint has these in a field of their own

  template <class Archive>
  void io(Archive& archive) {
    archive(moments[0], moments[1], switches[0], switches[1]);
  }
};

struct StageSums {
  std::vector<BlockSums> blocks;
  std::vector<PartSums> parts;
  double events = 0;
  double least_infected = std::numeric_limits<double>::infinity();  // at an inspection

  template <class Archive>
  void io(Archive& archive) {
    archive(blocks, parts, events, least_infected);
  }
};

}  // namespace metastable
