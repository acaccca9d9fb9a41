// Keeps a replica's histories, and sets its process to another configuration: after an absorption,
// or to take it to a given state of a part.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include "sampling/forcing.h"
#include "sampling/phases.h"
#include "sampling/replica.h"
#include "support/threads.h"

namespace metastable {

class Restarts {
 public:
  Restarts(const Experiment& experiment, Replica& replica, Process& process, TurnLog& turn_log,
           const Phases& phases, const StopFlag& stop)
      : experiment_(experiment),
        replica_(replica),
        stage_(replica.stage),
        labels_(replica.present.labels),
        scratch_(replica.present.configuration),
        process_(process),
        turn_log_(turn_log),
        phases_(phases),
        stop_(stop) {}

  // The present configuration is saved for the saving times before `until`: all but the last at
  // once, or one phase at a time. Returns the number of copies.
  std::size_t save(double until) {
    const std::size_t capacity = stage_.history_size[replica_.state()];
    const double behind = phases_.periodic() ? 0 : until - replica_.next_save;
    const double due = std::max(1.0, std::floor(behind / stage_.save_interval));
    const auto copies = static_cast<std::size_t>(std::min(due, static_cast<double>(capacity)));
    const bool with_immune = experiment_.rule->memory() != Memory::kInfected;
    History& history = histories(replica_.next_save).of_state[replica_.state()];
    for (std::size_t i = 0; i < copies; ++i) history.save(process_, labels_, capacity, with_immune);
    // States last for their mean times, with which equal steps could keep pace and miss a state.
    const double interval = (due + process_.random.uniform() - 0.5) * stage_.save_interval;
    const double next = phases_.periodic()
                            ? phases_.next_save(replica_.next_save, stage_.save_interval)
                            : replica_.next_save + interval;
    replica_.next_save = next > replica_.next_save ? next : until;
    return copies;
  }

  // After an absorption. Returns the labels to switch to, or none if the rule had no say. A draw
  // from the history is no switch: the weights of the states allow for it.
  std::optional<PartLabels> restart(double time) {
    Absorption absorption{process_,
                          turn_log_.last_recovered,
                          experiment_.hub,
                          turn_log_.last_state,
                          experiment_.engine->model.seeds[0],
                          experiment_.parts,
                          histories(time),
                          stage_.share_on,
                          nullptr,
                          labels_};
    const Memory memory = experiment_.rule->memory();
    if (memory == Memory::kNone) {
      experiment_.rule->restart(absorption);
    } else {
      const std::size_t wanted = stage_.share_on > 0 && process_.random.uniform() < stage_.share_on;
      if (must_force(wanted, time)) {
        process_.put(turn_log_.last_recovered, turn_log_.last_state);
        return_to(wanted, true, time);
        return {};
      }
      if (must_reenter(wanted, time)) {
        process_.put(turn_log_.last_recovered, entry_state());
        return {};
      }
      int tries = 0;
      do {
        absorption.drawn = &absorption.histories.of_state[wanted].draw(process_.random);
        absorption.labels = labels_ = absorption.drawn->labels;
        experiment_.rule->restart(absorption);
      } while (memory == Memory::kInfectedAndImmune && !catches_up(time, ++tries));
    }
    return absorption.labels;
  }

  // Whether a restart in this state of the weighted part must do without the history. A short one
  // can lose the part's activity by chance and keep only its aftermath, so that is renewed now and
  // then. The chance falls as the square of the history's size, and the bias with it.
  bool must_force(std::size_t wanted, double time) {
    const History& history = histories(time).of_state[wanted];
    return history.empty() || (wanted == 1 && renews(history));
  }

  // Goes to a configuration from the history of that state. If `forced`, it goes to the latest in
  // which the part was high, and where there is none, the part is infected or cured.
  void return_to(std::size_t wanted, bool forced, double time) {
    const bool was_high = wanted == 1 && (replica_.latest_high.labels.on & stage_.weighted) != 0;
    if (forced && !was_high) {
      return wanted == 1 ? force(stage_.weighted, 0) : force(0, stage_.weighted);
    }
    int tries = 0;
    do {
      const Snapshot& snapshot =
          forced ? replica_.latest_high : histories(time).of_state[wanted].draw(process_.random);
      process_.restore(snapshot.configuration);
      labels_ = snapshot.labels;
    } while (!forced && !catches_up(time, ++tries));
  }

  void force(PartSet on, PartSet off) {
    if (experiment_.parts.size() == 0) return;
    if ((on | off) != 0) Forcing(experiment_, process_, on, off).apply(scratch_);
    process_.save(scratch_);
    const Parts::Census census = experiment_.parts.census(scratch_);
    labels_.inspect(census.high | on, census.above_low, experiment_.label_lag);
    labels_.switch_off(off | (~census.above_low & ~on));
    // So unnatural a configuration says nothing of the parts' levels.
    replica_.next_inspection = replica_.now + stage_.inspect_interval;
  }

 private:
  using Memory = RestartRule::Memory;
  static constexpr int kMostCatchUps = 10000;  // of which about a third or more survive

  Histories& histories(double time) { return replica_.histories[phases_.number_at(time)]; }

  // A configuration from a history is of the latest phase that has one. If it is run on from there,
  // and kept only if it survives, it follows the quasistationary law at `time` exactly.
  bool catches_up(double time, int tries) {
    if (!phases_.periodic() || tries == kMostCatchUps || stop_) return true;
    if (!unobserved_) unobserved_.emplace(process_);
    TurnLog& log = unobserved_->turn_log;
    log.clock = process_.next_turn(phases_.latest(time), true);
    while (log.clock <= time && process_.infected() > 0 && !stop_) unobserved_->advance(time);
    turn_log_.turns += std::exchange(log.turns, 0);
    return process_.infected() > 0;
  }

  bool renews(const History& history) {
    const auto size = static_cast<double>(history.size());
    return process_.random.uniform() * size * size < stage_.renewal_size * stage_.renewal_size;
  }

  // Where new infections are rare, a short history likewise loses the early states of an infection.
  // So while the run relaxes, the last infection now and then begins again.
  bool must_reenter(std::size_t wanted, double time) {
    return entry_state() != turn_log_.last_state && stage_.segments == 0 &&
           wanted == replica_.state() && renews(histories(time).of_state[wanted]);
  }
  State entry_state() const {
    const State last = turn_log_.last_state;
    return last < experiment_.entry.size() ? experiment_.entry[last] : last;
  }

  const Experiment& experiment_;
  Replica& replica_;
  const Stage& stage_;
  PartLabels& labels_;
  Configuration& scratch_;
  Process& process_;
  TurnLog& turn_log_;
  const Phases& phases_;
  const StopFlag& stop_;
  std::optional<Observer> unobserved_;  // runs what counts for no average
};

}  // namespace metastable
