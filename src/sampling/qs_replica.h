// One independent quasistationary run. Between rounds it is plain data, which can be copied and
// saved; each round builds a process from it afresh, which is exact for a Markov process.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "engine/engine.h"
#include "sampling/observer.h"
#include "sampling/qs_records.h"
#include "sampling/reactivation.h"
#include "support/threads.h"

namespace metastable {

// What all replicas at one lambda share.
struct Experiment {
  const Engine& engine;
  Rates rates;
  Method method;
  NodeId hub;
};

// How a replica begins: its start, and how many absorptions it answers by infecting the node at the
// place `trap`, to fill its first history from there.
struct Side {
  Start start;
  std::uint64_t trap = 0, seedings = 0;
};

// A stretch of time that every replica runs, cut into equal blocks.
struct Stage {
  static constexpr std::size_t kBlocks = 16;

  double length = 0;
  bool averaging = false;
  std::size_t history_size = 1;
  double save_interval = 1;
  double max_events = 0;  // for each replica; one that reaches it ends the stage early

  template <class Archive>
  void io(Archive& archive) {
    archive(length, averaging, history_size, save_interval, max_events);
    archive.require(history_size > 0 && save_interval > 0);
  }
};

class Replica {
 public:
  std::vector<Moments> blocks;  // of the latest stage of relaxation, or of all the averaging
  std::vector<Lane> lanes;
  Lifetimes lifetimes;
  double stage_events = 0;
  std::uint64_t seedings = 0;  // still to come
  bool seeded = false;         // in this stage

  Replica() = default;
  explicit Replica(const Random& random) : random_(random) {}

  bool finished() const { return block_ == Stage::kBlocks; }
  double stage_time() const { return now_; }
  std::size_t nodes_held() const { return state_.nodes.size(); }

  void begin_stage(const Stage& stage) {
    clock_ -= now_;
    lifetimes.shift_clock(-now_);
    next_save_ = std::min(next_save_ - now_, stage.save_interval);
    now_ = stage_events = 0;
    block_ = 0;
    seeded = false;
  }

  // Carries on from where `other` is, with its own random numbers.
  void adopt(const Replica& other) {
    state_ = other.state_;
    history_ = other.history_;
    clock_ = now_ + (other.clock_ - other.now_);
  }

  // Runs to the end of the stage, or for a bounded number of turns. Where it pauses depends on the
  // run alone, so no result depends on threads or on checkpoints.
  void run_round(const Experiment& experiment, const Stage& stage, const Side& side,
                 const StopFlag& stop) {
    const std::unique_ptr<Process> process = experiment.engine.new_process(experiment.rates);
    process->random = random_;
    Observer observer(*process);
    if (started_) {
      process->restore(state_);
    } else {
      experiment.engine.begin(*process, side.start);
      clock_ = process->waiting_time(false);
      started_ = true;
    }
    state_ = {};
    observer.turn_log.clock = clock_;
    Round round{experiment, stage, side, *process, observer, stop};
    round.max_work = std::max<std::uint64_t>(kRoundWork, 32 * process->infected());
    while (!finished() && round.may_continue()) run_block(round);
    process->save(state_);
    state_.nodes.shrink_to_fit();
    random_ = process->random;
    stage_events += static_cast<double>(observer.turn_log.events());
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(random_, started_, state_, history_, now_, clock_, next_save_, block_, open_block_);
    archive(blocks, lanes, lifetimes, stage_events, seedings, seeded);
    archive.require(block_ <= Stage::kBlocks);
  }

 private:
  static constexpr std::uint64_t kRoundWork = std::uint64_t{1} << 23;

  struct Round {
    const Experiment& experiment;
    const Stage& stage;
    const Side& side;
    Process& process;
    Observer& observer;
    const StopFlag& stop;
    Lane* lane = nullptr;
    std::uint64_t saves = 0, max_work = 0, sample_until = 0;

    // A timed lifetime draws its waiting times for a thousand turns, and then takes their means.
    // That lowers its variance by about 1 / turns of itself, and spares long ones the cost.
    void time_lifetime(bool timing) {
      observer.turn_log.sampled = timing;
      sample_until = observer.turn_log.turns + 1000;
    }

    bool may_continue() const { return observer.turn_log.turns + saves < max_work && !stop; }
  };

  // Runs the open block to its end, or to the end of the round.
  void run_block(Round& round) {
    TurnLog& turn_log = round.observer.turn_log;
    const double end = round.stage.length * static_cast<double>(block_ + 1) / Stage::kBlocks;
    const auto within_budget = [&] {
      return stage_events + static_cast<double>(turn_log.events()) < round.stage.max_events;
    };
    round.lane = round.stage.averaging ? &lanes[block_ * lanes.size() / Stage::kBlocks] : nullptr;
    round.observer.histogram = round.lane != nullptr ? &round.lane->histogram : nullptr;
    turn_log.keep_flips = round.lane != nullptr && !round.lane->active.empty();
    round.time_lifetime(lifetimes.timing());
    round.observer.resume(now_, turn_log.clock);
    add_activity(round, -now_);

    const bool saving = needs_history(round.experiment.method);
    while (true) {
      if (saving && next_save_ < turn_log.clock) save_history(round);
      if (turn_log.clock > end || !round.may_continue() || !within_budget()) break;
      round.observer.advance(saving ? std::min(end, next_save_) : end);
      if (turn_log.keep_flips) round.lane->record_flips(turn_log);
      if (turn_log.turns > round.sample_until) turn_log.sampled = false;
      if (turn_log.extinct) absorb(round);
    }

    clock_ = turn_log.clock;
    now_ = std::min(clock_, end);
    add_activity(round, now_);
    const Moments sums = round.observer.collect(now_);
    open_block_.add(sums);
    if (round.lane != nullptr) round.lane->time += sums.time;
    if (clock_ > end || !within_budget()) {
      blocks.push_back(std::exchange(open_block_, {}));
      block_ = within_budget() ? block_ + 1 : Stage::kBlocks;
    }
  }

  // The present state holds until the clock's time, and is saved once for each saving time in it.
  void save_history(Round& round) {
    const Stage& stage = round.stage;
    const double due =
        std::ceil((round.observer.turn_log.clock - next_save_) / stage.save_interval);
    const auto copies =
        static_cast<std::size_t>(std::min(due, static_cast<double>(stage.history_size)));
    for (std::size_t i = 0; i < copies; ++i) {
      history_.save(round.process, stage.history_size, round.experiment.method == Method::kSqs);
    }
    round.saves += 8 * copies;
    next_save_ = std::max(next_save_ + due * stage.save_interval, round.observer.turn_log.clock);
  }

  void absorb(Round& round) {
    TurnLog& turn_log = round.observer.turn_log;
    ++open_block_.absorptions;
    if (round.stage.averaging) lifetimes.absorbed(turn_log.clock);
    round.time_lifetime(lifetimes.timing());
    const Experiment& experiment = round.experiment;
    if (seedings > 0) {
      --seedings;
      seeded = true;
      round.process.infect(experiment.engine.id_of(round.side.trap));
    } else {
      reactivate(round.process, experiment.method, history_, turn_log.last_recovered,
                 experiment.hub);
    }
    add_activity(round, -turn_log.clock);
    round.observer.dwell();
  }

  void add_activity(Round& round, double amount) {
    if (!round.observer.turn_log.keep_flips) return;
    round.process.save(state_);
    round.lane->add_to_infected(state_, amount);
  }

  Random random_;
  bool started_ = false;
  Configuration state_;
  History history_;
  // Times count from the start of the stage: all is accounted for up to `now_`, and the present
  // state lasts until `clock_`.
  double now_ = 0, clock_ = 0, next_save_ = 0;
  std::size_t block_ = 0;
  Moments open_block_;
};

}  // namespace metastable
