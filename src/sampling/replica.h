// One independent quasistationary run, as it stands between rounds: plain data, which can be saved.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "sampling/cycle_mean.h"
#include "sampling/history.h"
#include "sampling/lifetimes.h"
#include "sampling/segment.h"
#include "sampling/splitting_plan.h"
#include "sampling/stage.h"

namespace metastable {

struct Replica {
  Random random;
  bool started = false;
  Snapshot present;
  std::vector<Histories> histories{1};  // by phase
  CycleSums cycle;
  Snapshot latest_high;  // at which the weighted part reached its high mark

  Stage stage;
  StageSums sums;
  BlockSums open_block;
  std::size_t block = Stage::kBlocks;  // the open one
  // Times count from the start of the stage: all is accounted for up to `now`, and the present
  // configuration lasts until `clock`.
  double now = 0, clock = 0, next_save = 0, next_inspection = 0;
  double origin = 0;  // the phase of the period at which the stage began

  // Of all the averaging.
  std::vector<Segment> segments;
  Lifetimes lifetimes;
  std::vector<Configuration> snapshots;

  SplittingSums splitting;

  bool finished() const { return block == Stage::kBlocks; }
  // Of the weighted part: 1 if it is on.
  std::size_t state() const { return (present.labels.on & stage.weighted) != 0; }

  // Where the replica is in the period of a temporal network.
  double phase(const Experiment& experiment) const {
    const double period = experiment.engine->period();
    return period > 0 ? std::fmod(origin + now, period) : 0;
  }

  void begin(const Stage& next, const Experiment& experiment) {
    histories.resize(experiment.phases);
    for (Histories& of_phase : histories) {
      if (next.weighted != stage.weighted) sort(of_phase, next.weighted);
    }
    stage = next;
    origin = phase(experiment);
    clock -= now;
    lifetimes.shift_clock(-now);
    next_save = std::min(next_save - now, stage.save_interval);
    next_inspection = std::min(next_inspection - now, stage.inspect_interval);
    now = 0;
    block = 0;
    sums = {};
    sums.parts.resize(experiment.parts.size());
    segments.resize(stage.segments);
    if (stage.segments == 0) {
      lifetimes = {};
      snapshots.clear();
    }
  }

  // The names are those of a checkpoint. A field that changes its layout takes a new name.
  template <class Visit>
  void fields(const Visit& visit) {
    visit("random", random);
    visit("present", started, present);
    visit("histories", histories[0]);
    LaterHistories later{histories};
    visit("phases", origin, later, cycle);
    visit("latest_high", latest_high);
    visit("stage", stage);
    visit("sums", sums, open_block, block);
    BlockControls controls{sums.blocks, open_block};
    visit("controls", controls);
    visit("times", now, clock, next_save, next_inspection);
    visit("segments", segments);
    StateTimes state_times{segments};
    visit("state_times", state_times);
    visit("lifetimes", lifetimes);
    visit("snapshots", snapshots);
    visit("splitting", splitting);
  }

  // Whether fields that were read back fit each other and the experiment.
  bool sound(const Experiment& experiment) const {
    const PartSet named = stage.weighted | stage.switch_on | stage.switch_off;
    const bool alive =
        present.configuration.infected > 0 || experiment.rates.spontaneous.ceiling > 0;
    const bool timed = now >= 0 && now <= stage.length && clock >= now &&
                       std::isfinite(next_save + next_inspection) && origin >= 0 &&
                       origin <= experiment.engine->period();
    const bool phased =
        (finished() || histories.size() == experiment.phases) && cycle.fits(experiment.cycle_bins);
    const bool sized = segments.size() == stage.segments && block <= Stage::kBlocks &&
                       (finished() || sums.parts.size() == experiment.parts.size());
    return (named & ~experiment.parts.all()) == 0 && (alive || !started || stage.switch_on != 0) &&
           timed && phased && sized && sums.events >= 0 &&
           (latest_high.labels.on == 0 || latest_high.configuration.infected > 0);
  }

 private:
  struct BlockControls {
    std::vector<BlockSums>& closed;
    BlockSums& open;

    template <class Archive>
    void io(Archive& archive) {
      for (BlockSums& block : closed) archive(block.controls);
      archive(open.controls);
    }
  };

  struct LaterHistories {
    std::vector<Histories>& all;

    template <class Archive>
    void io(Archive& archive) {
      archive.resize(all);
      archive.require(!all.empty());
      for (std::size_t phase = 1; phase < all.size(); ++phase) archive(all[phase]);
    }
  };

  static void sort(Histories& histories, PartSet weighted) {
    const std::array<std::deque<Snapshot>, 2> saved{histories.of_state[0].take_all(),
                                                    histories.of_state[1].take_all()};
    for (const auto& snapshots : saved) {
      for (const Snapshot& snapshot : snapshots) {
        histories.of_state[(snapshot.labels.on & weighted) != 0].add(snapshot);
      }
    }
  }
};

}  // namespace metastable
