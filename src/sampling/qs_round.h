// Runs a replica towards the end of its stage, for a bounded number of turns. Each round builds a
// process afresh, which is exact for a Markov process. Where a round ends depends on the run alone,
// so no result depends on threads or on checkpoints.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "sampling/phases.h"
#include "sampling/replica.h"
#include "sampling/restarts.h"
#include "support/threads.h"

namespace metastable {

constexpr std::uint64_t kRoundTurns = std::uint64_t{1} << 23;

class QsRound {
 public:
  QsRound(const Experiment& experiment, Replica& replica, const StopFlag& stop)
      : experiment_(experiment),
        parts_(experiment.parts),
        replica_(replica),
        stage_(replica.stage),
        labels_(replica.present.labels),
        scratch_(replica.present.configuration),
        stop_(stop),
        process_(experiment.engine->new_process(experiment.rates)),
        observer_(*process_),
        turn_log_(observer_.turn_log),
        phases_(experiment.engine->period(), experiment.phases, replica.origin),
        restarts_(experiment, replica, *process_, turn_log_, phases_, stop) {
    if (experiment.cycle_bins == 0) return;
    cycle_.emplace(replica.cycle, experiment.cycle_bins, experiment.engine->period(),
                   replica.origin);
  }

  void run(const Start& start) {
    process_->random = replica_.random;
    process_->origin = replica_.origin;
    replica_.next_save = phases_.next(replica_.next_save);
    const bool fresh = !std::exchange(replica_.started, true);
    if (fresh) {
      experiment_.engine->begin(*process_, start);
    } else {
      process_->restore(scratch_);
    }
    if (fresh || (stage_.switch_on | stage_.switch_off) != 0) {
      restarts_.force(std::exchange(stage_.switch_on, 0), std::exchange(stage_.switch_off, 0));
      replica_.clock = process_->next_turn(replica_.now, false);
    }
    scratch_ = {};
    turn_log_.clock = replica_.clock;
    turn_log_.luck = experiment_.luck;
    max_work_ = std::max<std::uint64_t>(kRoundTurns, 32 * process_->infected());
    while (!replica_.finished() && may_continue()) run_block();
    if (cycle_) cycle_->complete_open();
    process_->save(scratch_);
    scratch_.nodes.shrink_to_fit();
    replica_.random = process_->random;
    replica_.sums.events += static_cast<double>(turn_log_.events());
  }

 private:
  static constexpr double kNever = std::numeric_limits<double>::max();
  static constexpr std::uint64_t kTurnsPerSave = 8;  // what saving a configuration counts as
  static constexpr std::size_t kMostSnapshots = 64;
  static constexpr int kMostDraws = 32;  // that all fail only if a history has lost its part

  std::size_t state() const { return replica_.state(); }
  double next_inspection() const {
    return parts_.size() > 0 ? phases_.next_period(replica_.next_inspection) : kNever;
  }
  bool may_continue() const { return turn_log_.turns + other_work_ < max_work_ && !stop_; }
  bool within_budget() const {
    return replica_.sums.events + static_cast<double>(turn_log_.events()) < stage_.max_events;
  }

  // Runs the open block to its end, or to the end of the round.
  void run_block() {
    const double end = stage_.length * static_cast<double>(replica_.block + 1) / Stage::kBlocks;
    const bool saving = experiment_.rule->memory() != RestartRule::Memory::kNone || stage_.confined;
    const double past_end = std::nextafter(end, kNever);
    time_lifetime();
    open_accounts(replica_.now);

    while (true) {
      const double inspection = next_inspection();
      const double until = std::min({turn_log_.clock, inspection, past_end});
      while (saving && replica_.next_save < until) {
        other_work_ += kTurnsPerSave * restarts_.save(until);
      }
      if (!may_continue() || !within_budget()) break;
      if (inspection < turn_log_.clock && inspection <= end) {
        inspect(std::max(inspection, replica_.now));
        continue;
      }
      if (turn_log_.clock > end) break;
      advance(std::min({end, inspection, saving ? replica_.next_save : kNever}));
      if (turn_log_.keep_flips) record_flips();
      if (turn_log_.turns > sample_until_) turn_log_.sampled = false;
      if (turn_log_.extinct) absorb();
    }

    const double inspection = next_inspection();
    replica_.clock = turn_log_.clock;
    close_accounts(std::max(replica_.now, std::min({replica_.clock, end, inspection})));
    if ((replica_.clock > end && inspection > end) || !within_budget()) end_block();
  }

  void advance(double deadline) {
    const std::size_t before = process_->infected();
    observer_.advance(deadline);
    if (turn_log_.luck.worth == nullptr) return;
    replica_.open_block.controls.by_turns.add(before, process_->infected());
  }

  void end_block() {
    if (cycle_) {
      cycle_->end_block(within_budget() ? stage_.length / Stage::kBlocks : 0, stage_.segments == 0);
    }
    replica_.sums.blocks.push_back(std::exchange(replica_.open_block, {}));
    replica_.block = within_budget() ? replica_.block + 1 : Stage::kBlocks;
    if (stage_.largest_snapshot > 0 && process_->infected() <= stage_.largest_snapshot &&
        replica_.snapshots.size() < kMostSnapshots) {
      process_->save(replica_.snapshots.emplace_back());
    }
  }

  // From `time` on, sums go to the present block and labels.
  void open_accounts(double time) {
    if (stage_.segments > 0) {
      Segment& segment = replica_.segments[replica_.block * stage_.segments / Stage::kBlocks];
      occupation_ = &segment.of_state[state()];
      observer_.histogram = &occupation_->histogram;
      observer_.count_states(occupation_->time_in, experiment_.engine->model.states());
      if (experiment_.activity) occupation_->active.resize(experiment_.engine->id_count());
    }
    turn_log_.keep_flips = keeps_activity() || cycle_;
    observer_.resume(time, turn_log_.clock);
    flip_all(time, 1);
  }

  void close_accounts(double time) {
    flip_all(time, -1);
    Moments sums = observer_.collect(time);
    if (cycle_) sums.n_squared -= cycle_->take_excess(replica_.now, time);
    sums.absorptions = std::exchange(absorptions_, 0);
    replica_.open_block.moments[state()].add(sums);
    observer_.take_luck(replica_.open_block.controls.luck);
    for_each_part(labels_.on & parts_.all(),
                  [&](std::size_t p) { replica_.sums.parts[p].on.add(sums); });
    if (occupation_ != nullptr) occupation_->add_time(sums.time);
    replica_.now = time;
  }

  bool keeps_activity() const { return experiment_.activity && stage_.segments > 0; }

  void record_flips() {
    if (keeps_activity()) occupation_->record_flips(turn_log_);
    for (std::size_t i = 0; cycle_ && i < turn_log_.n_flips; ++i) {
      cycle_->add(turn_log_.flips[i].time, turn_log_.flips[i].infection ? 1 : -1);
    }
  }

  // As if all infected nodes were infected at `time`, or with a `rise` of -1 recovered.
  void flip_all(double time, double rise) {
    if (cycle_) cycle_->add(time, rise * static_cast<double>(process_->infected()));
    if (!keeps_activity()) return;
    process_->save(scratch_);
    occupation_->add_to_infected(scratch_, -rise * time);
  }

  void inspect(double time) {
    process_->save(scratch_);
    const Parts::Census census = parts_.census(scratch_);
    PartLabels labels = labels_;
    labels.inspect(census.high, census.above_low, experiment_.label_lag);
    labels.switch_off(parts_.components() & ~census.present);
    // While nothing changes, further inspections of one long-lasting configuration say nothing.
    const bool idle = labels.on == labels_.on && labels.lately_high == labels_.lately_high;
    replica_.next_inspection = time + stage_.inspect_interval;
    if (idle) {
      const double change = std::min(turn_log_.clock, 2 * stage_.length);
      replica_.next_inspection = std::max(replica_.next_inspection, change);
    }
    other_work_ += kTurnsPerSave;
    if ((census.high & stage_.weighted) != 0 && scratch_.infected <= History::kLargest) {
      replica_.latest_high.configuration = scratch_;
      replica_.latest_high.labels = labels;
    }
    StageSums& sums = replica_.sums;
    for_each_part(labels.on & parts_.all(),
                  [&](std::size_t p) { sums.parts[p].add_count(census.count[p]); });
    sums.least_infected = std::min(sums.least_infected, static_cast<double>(scratch_.infected));
    if (labels.on == labels_.on) {
      labels_ = labels;
      return;
    }
    close_accounts(time);
    switch_to(labels);
    if (has_escaped()) {
      confine(time);
      turn_log_.clock = process_->next_turn(time, false);
    }
    open_accounts(time);
  }

  // Counts the switches that lead to these labels.
  void switch_to(const PartLabels& labels) {
    const PartSet changed = (labels.on ^ labels_.on) & parts_.all();
    replica_.open_block.switches[state()] += (changed & stage_.weighted) != 0;
    for_each_part(changed & labels.on,
                  [&](std::size_t p) { ++replica_.sums.parts[p].switched_on; });
    for_each_part(changed & ~labels.on,
                  [&](std::size_t p) { ++replica_.sums.parts[p].switched_off; });
    labels_ = labels;
  }

  void absorb() {
    const double time = turn_log_.clock;
    ++absorptions_;
    if (stage_.segments > 0) replica_.lifetimes.absorbed(time);
    time_lifetime();
    if (parts_.size() == 0) {
      restart(time);
      flip_all(time, 1);
      return observer_.dwell();
    }
    close_accounts(time);
    restart(time);
    switch_off_empty();
    if (has_escaped() && (stage_.weighted & parts_.components()) != 0) confine(time);
    turn_log_.clock = process_->next_turn(time, turn_log_.sampled);
    open_accounts(time);
  }

  // A configuration may have been saved just after a component died out. Where lives are short,
  // it would hand its label on from restart to restart, and hide that the part has been lost.
  void switch_off_empty() {
    const PartSet labelled = labels_.on & parts_.components();
    if (labelled == 0) return;
    process_->save(scratch_);
    PartLabels labels = labels_;
    labels.switch_off(labelled & ~parts_.census(scratch_).present);
    switch_to(labels);
  }

  bool has_escaped() const {
    return stage_.confined && static_cast<double>(state()) != stage_.share_on;
  }

  // Takes a probe back to its state.
  void confine(double time) {
    for (int draws = 1; draws <= kMostDraws && has_escaped(); ++draws) {
      const std::size_t wanted = 1 - state();
      restarts_.return_to(wanted, draws == kMostDraws || restarts_.must_force(wanted, time), time);
      switch_off_empty();
    }
  }

  void restart(double time) {
    const std::optional<PartLabels> labels = restarts_.restart(time);
    if (!labels) return;
    replica_.open_block.controls.by_restarts.add(0, process_->infected());
    switch_to(*labels);
  }

  // A timed lifetime draws its waiting times for a thousand turns, and then takes their means.
  // That lowers its variance by about 1 / turns of itself, and spares long ones the cost.
  void time_lifetime() {
    turn_log_.sampled = replica_.lifetimes.timing();
    sample_until_ = turn_log_.turns + 1000;
  }

  const Experiment& experiment_;
  const Parts& parts_;
  Replica& replica_;
  Stage& stage_;
  PartLabels& labels_;
  Configuration& scratch_;  // holds the replica's configuration between rounds
  const StopFlag& stop_;
  std::unique_ptr<Process> process_;
  Observer observer_;
  TurnLog& turn_log_;
  Phases phases_;
  Restarts restarts_;
  std::optional<CycleMean> cycle_;
  Occupation* occupation_ = nullptr;
  double absorptions_ = 0;  // since the accounts were opened
  std::uint64_t other_work_ = 0, max_work_ = 0, sample_until_ = 0;
};

}  // namespace metastable
