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
#include <utility>

#include "sampling/forcing.h"
#include "sampling/replica.h"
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
        turn_log_(observer_.turn_log) {}

  void run(const Start& start) {
    process_->random = replica_.random;
    const bool fresh = !std::exchange(replica_.started, true);
    if (fresh) {
      experiment_.engine->begin(*process_, start);
    } else {
      process_->restore(scratch_);
    }
    if (fresh || (stage_.switch_on | stage_.switch_off) != 0) {
      force(std::exchange(stage_.switch_on, 0), std::exchange(stage_.switch_off, 0));
      replica_.clock = process_->waiting_time(false);
    }
    scratch_ = {};
    turn_log_.clock = replica_.clock;
    turn_log_.luck = experiment_.luck;
    max_work_ = std::max<std::uint64_t>(kRoundTurns, 32 * process_->infected());
    while (!replica_.finished() && may_continue()) run_block();
    process_->save(scratch_);
    scratch_.nodes.shrink_to_fit();
    replica_.random = process_->random;
    replica_.sums.events += static_cast<double>(turn_log_.events());
  }

 private:
  using Memory = RestartRule::Memory;
  static constexpr double kNever = std::numeric_limits<double>::max();
  static constexpr std::uint64_t kTurnsPerSave = 8;  // what saving a configuration counts as
  static constexpr std::size_t kMostSnapshots = 64;
  static constexpr int kMostDraws = 32;  // that all fail only if a history has lost its part

  std::size_t state() const { return (labels_.on & stage_.weighted) != 0; }
  double next_inspection() const { return parts_.size() > 0 ? replica_.next_inspection : kNever; }
  bool may_continue() const { return turn_log_.turns + other_work_ < max_work_ && !stop_; }
  bool within_budget() const {
    return replica_.sums.events + static_cast<double>(turn_log_.events()) < stage_.max_events;
  }

  // Runs the open block to its end, or to the end of the round.
  void run_block() {
    const double end = stage_.length * static_cast<double>(replica_.block + 1) / Stage::kBlocks;
    const bool saving = experiment_.rule->memory() != Memory::kNone || stage_.confined;
    const double past_end = std::nextafter(end, kNever);
    time_lifetime();
    open_accounts(replica_.now);

    while (true) {
      const double inspection = next_inspection();
      const double until = std::min({turn_log_.clock, inspection, past_end});
      while (saving && replica_.next_save < until) save_history(until);
      if (!may_continue() || !within_budget()) break;
      if (inspection < turn_log_.clock && inspection <= end) {
        inspect(std::max(inspection, replica_.now));
        continue;
      }
      if (turn_log_.clock > end) break;
      advance(std::min({end, inspection, saving ? replica_.next_save : kNever}));
      if (turn_log_.keep_flips) occupation_->record_flips(turn_log_);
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
    replica_.open_block.controls.by_turns.add(before, process_->infected());
  }

  void end_block() {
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
      turn_log_.keep_flips = experiment_.activity;
      if (experiment_.activity) occupation_->active.resize(experiment_.engine->id_count());
    }
    observer_.resume(time, turn_log_.clock);
    add_activity(-time);
  }

  void close_accounts(double time) {
    add_activity(time);
    Moments sums = observer_.collect(time);
    sums.absorptions = std::exchange(absorptions_, 0);
    replica_.open_block.moments[state()].add(sums);
    observer_.take_luck(replica_.open_block.controls.luck);
    for_each_part(labels_.on & parts_.all(),
                  [&](std::size_t p) { replica_.sums.parts[p].on.add(sums); });
    if (occupation_ != nullptr) occupation_->add_time(sums.time);
    replica_.now = time;
  }

  void add_activity(double amount) {
    if (!turn_log_.keep_flips) return;
    process_->save(scratch_);
    occupation_->add_to_infected(scratch_, amount);
  }

  // The present configuration is saved for the saving times before `until`, all but the last at
  // once.
  void save_history(double until) {
    const std::size_t capacity = stage_.history_size[state()];
    const double due =
        std::max(1.0, std::floor((until - replica_.next_save) / stage_.save_interval));
    const auto copies = static_cast<std::size_t>(std::min(due, static_cast<double>(capacity)));
    const bool with_immune = experiment_.rule->memory() != Memory::kInfected;
    for (std::size_t i = 0; i < copies; ++i) {
      replica_.histories.of_state[state()].save(*process_, labels_, capacity, with_immune);
    }
    other_work_ += kTurnsPerSave * copies;
    // States last for their mean times, with which equal steps could keep pace and miss a state.
    const double steps = due + process_->random.uniform() - 0.5;
    const double next = replica_.next_save + steps * stage_.save_interval;
    replica_.next_save = next > replica_.next_save ? next : until;
  }

  void inspect(double time) {
    process_->save(scratch_);
    const Parts::Census census = parts_.census(scratch_);
    PartLabels labels = labels_;
    labels.inspect(census.high, census.above_low);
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
      confine();
      turn_log_.clock = time + process_->waiting_time(false);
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
      restart();
      add_activity(-time);
      return observer_.dwell();
    }
    close_accounts(time);
    restart();
    switch_off_empty();
    if (has_escaped() && (stage_.weighted & parts_.components()) != 0) confine();
    turn_log_.clock = time + process_->waiting_time(turn_log_.sampled);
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
  void confine() {
    for (int draws = 1; draws <= kMostDraws && has_escaped(); ++draws) {
      return_to(1 - state(), draws == kMostDraws || must_make(1 - state()));
      switch_off_empty();
    }
  }

  // A draw from the history is no switch: the weights of the states allow for it.
  void restart() {
    Absorption absorption{*process_,
                          turn_log_.last_recovered,
                          experiment_.hub,
                          turn_log_.last_state,
                          experiment_.engine->model.seeds[0],
                          replica_.histories,
                          nullptr,
                          labels_};
    if (experiment_.rule->memory() != Memory::kNone) {
      const std::size_t wanted =
          stage_.share_on > 0 && process_->random.uniform() < stage_.share_on;
      if (must_make(wanted)) {
        process_->put(turn_log_.last_recovered, turn_log_.last_state);
        return return_to(wanted, true);
      }
      if (must_reenter(wanted)) return process_->put(turn_log_.last_recovered, entry_state());
      absorption.drawn = &replica_.histories.of_state[wanted].draw(process_->random);
      absorption.labels = labels_ = absorption.drawn->labels;
    }
    experiment_.rule->restart(absorption);
    replica_.open_block.controls.by_restarts.add(0, process_->infected());
    switch_to(absorption.labels);
  }

  // Whether a restart in this state of the weighted part must make a configuration. A short history
  // can lose the part's activity by chance and keep only its aftermath, so that is renewed now and
  // then. The chance falls as the square of the history's size, and the bias with it.
  bool must_make(std::size_t wanted) {
    return replica_.histories.of_state[wanted].empty() || (wanted == 1 && renews(wanted));
  }

  bool renews(std::size_t wanted) {
    const auto size = static_cast<double>(replica_.histories.of_state[wanted].size());
    return process_->random.uniform() * size * size < stage_.renewal_size * stage_.renewal_size;
  }

  // Where new infections are rare, a short history likewise loses the early states of an infection.
  // So while the run relaxes, the last infection now and then begins again.
  bool must_reenter(std::size_t wanted) {
    return entry_state() != turn_log_.last_state && stage_.segments == 0 && wanted == state() &&
           renews(wanted);
  }
  State entry_state() const {
    const State last = turn_log_.last_state;
    return last < experiment_.entry.size() ? experiment_.entry[last] : last;
  }

  // Goes to an earlier configuration in that state, or to `make` one, to the latest in which the
  // part was high. Where there is none, the part is infected or cured.
  void return_to(std::size_t wanted, bool make) {
    const bool was_high = wanted == 1 && (replica_.latest_high.labels.on & stage_.weighted) != 0;
    if (make && !was_high) {
      return wanted == 1 ? force(stage_.weighted, 0) : force(0, stage_.weighted);
    }
    const Snapshot& snapshot =
        make ? replica_.latest_high : replica_.histories.of_state[wanted].draw(process_->random);
    process_->restore(snapshot.configuration);
    labels_ = snapshot.labels;
  }

  void force(PartSet on, PartSet off) {
    if (parts_.size() == 0) return;
    if ((on | off) != 0) Forcing(experiment_, *process_, on, off).apply(scratch_);
    process_->save(scratch_);
    const Parts::Census census = parts_.census(scratch_);
    labels_.inspect(census.high | on, census.above_low);
    labels_.switch_off(off | (~census.above_low & ~on));
    // So unnatural a configuration says nothing of the parts' levels.
    replica_.next_inspection = replica_.now + stage_.inspect_interval;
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
  Occupation* occupation_ = nullptr;
  double absorptions_ = 0;  // since the accounts were opened
  std::uint64_t other_work_ = 0, max_work_ = 0, sample_until_ = 0;
};

}  // namespace metastable
