// The replicas at one lambda, and the rules by which their run lengths set themselves.
//
// Relaxation doubles until its latter half is stationary. Averaging is then extended until the
// error is small enough. Every decision rests on simulated time and events, never on seconds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "sampling/block_statistics.h"
#include "sampling/history_plan.h"
#include "sampling/qs_replica.h"
#include "sampling/qs_settings.h"
#include "sampling/steering.h"

namespace metastable {

class QsRun {
 public:
  double t_relax = 0, t_average = 0;  // of each replica
  bool done = false, converged = false;
  Stage stage;
  std::vector<Replica> replicas;

  QsRun(std::shared_ptr<const Engine> engine, double lambda, QsSettings settings,
        std::uint64_t seed)
      : engine_(std::move(engine)),
        settings_(std::move(settings)),
        experiment_{*engine_, engine_->rates(lambda, settings_.self_activation), settings_.method,
                    engine_->id_of(settings_.hub)} {
    for (std::size_t r = 0; r < settings_.replicas; ++r) {
      replicas.emplace_back(Random(seed, r));
      replicas[r].seedings = settings_.side(r).seedings;
    }
    if (settings_.t_relax == 0.0) {
      begin_averaging(shortest());
    } else {
      // A given relaxation is halved so that doubling ends on it exactly.
      double first = settings_.t_relax ? *settings_.t_relax / 8 : shortest();
      while (first > 2 * shortest()) first /= 2;
      relax(first);
    }
  }

  QsRun(const QsRun&) = delete;
  QsRun& operator=(const QsRun&) = delete;
  ~QsRun() = default;

  const Engine& engine() const { return *engine_; }
  const QsSettings& settings() const { return settings_; }
  double events() const { return relax_events_ + average_events_; }

  BlockStatistics statistics() const {
    std::vector<BlockStatistics::Series> series;
    series.reserve(replicas.size());
    for (const Replica& replica : replicas) series.push_back(replica.blocks);
    return BlockStatistics(std::move(series));
  }

  // Different replicas may run their rounds at the same time.
  void run_round(std::size_t r, const StopFlag& stop) {
    replicas[r].run_round(experiment_, stage, settings_.side(r), stop);
  }

  // Decides what comes next, once every replica has ended the stage.
  void review() {
    double time = 0, events = 0;
    for (const Replica& replica : replicas) {
      if (done || !replica.finished()) return;
      time += replica.stage_time() / count();
      events += replica.stage_events;
    }
    const bool cut_short = time < stage.length * (1 - 1e-9);
    (stage.averaging ? t_average : t_relax) += cut_short ? time : stage.length;
    (stage.averaging ? average_events_ : relax_events_) += events;
    event_rate_ = events / time;
    const BlockStatistics blocks = statistics();
    absorption_rate_ = blocks.total().absorptions / blocks.total().time;
    if (stage.averaging) {
      review_averaging(blocks, cut_short);
    } else {
      review_relaxation(blocks, cut_short);
    }
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(t_relax, t_average, done, converged, stage, replicas);
    archive(relax_events_, average_events_, event_rate_, absorption_rate_, steering_);
    archive.require(replicas.size() == settings_.replicas);
    for (const Replica& replica : replicas) {
      archive.require(replica.lanes.size() == (stage.averaging ? lanes() : 0));
    }
  }

 private:
  double count() const { return static_cast<double>(replicas.size()); }
  double shortest() const { return 4 / engine_->model.mu; }
  std::size_t lanes() const { return (7 + replicas.size()) / replicas.size(); }

  // How many times as long the blocks would have to be to reach the precision.
  double shortfall(const BlockStatistics& blocks) const {
    const double excess = std::max(blocks.relative_error(mean_infected) / settings_.precision,
                                   blocks.relative_error(susceptibility) / settings_.chi_precision);
    return std::isfinite(excess) ? excess * excess : 2;
  }

  double wished_shortfall(const BlockStatistics& blocks) const {
    const double excess = blocks.relative_error(susceptibility) / settings_.chi_wish;
    return std::min(excess * excess, settings_.wish_events / average_events_);
  }

  // The time that the rest of a budget buys.
  double time_affordable(double budget, double spent) const {
    return 0.97 * (budget - spent) / event_rate_;
  }

  void review_relaxation(const BlockStatistics& blocks, bool cut_short) {
    const double needed = std::min(settings_.t_average.value_or(shortfall(blocks) * stage.length),
                                   time_affordable(settings_.average_events, 0));
    const bool absorbing = needs_history(settings_.method) && absorption_rate_ * stage.length >= 5;
    steering_.pass(stage, absorbing);
    if (cut_short || (settings_.t_relax && t_relax > 0.75 * *settings_.t_relax)) {
      return begin_averaging(needed);
    }
    if (settings_.t_relax) {
      steering_.seed_while_cheap(replicas, t_relax, pace());
      if (t_relax > 0.1 * *settings_.t_relax) Steering::stop_seeding(replicas);
      if (t_relax < 0.3 * *settings_.t_relax) steering_.steer(replicas, t_relax, absorbing);
      return relax(t_relax);
    }
    const bool steady = blocks.steady(3);
    if (steady && !cheap()) Steering::stop_seeding(replicas);
    steering_.seed_while_cheap(replicas, t_relax, pace());
    if (!can_relax_for(7 * t_relax)) Steering::stop_seeding(replicas);
    steering_.steer(replicas, t_relax, absorbing);
    // A more precise estimate can see a smaller transient, so it relaxes for longer.
    const bool ready = steady && steering_.worn_off(t_relax) && t_relax >= needed / 8 &&
                       !history_is_young() && !hub_is_unseen();
    if (ready || !can_relax_for(t_relax)) return begin_averaging(needed);
    relax(t_relax);
  }

  Pace pace() const { return {absorption_rate_, event_rate_}; }
  bool cheap() const { return event_rate_ * t_relax < settings_.wish_events / 5; }

  void review_averaging(const BlockStatistics& blocks, bool cut_short) {
    // At extreme rates a whole budget can pass before anyone has recovered.
    const bool steady = blocks.steady(5) && t_relax + t_average >= shortest();
    const bool precise = shortfall(blocks) <= 1;
    converged =
        steady && steering_.worn_off(t_relax) && (settings_.t_average ? !cut_short : precise);
    const double affordable = time_affordable(settings_.average_events, average_events_);
    const double factor = std::max(shortfall(blocks), wished_shortfall(blocks));
    done =
        (steady && factor <= 1) || cut_short || settings_.t_average || affordable < t_average / 8;
    if (done) return;
    // What has turned out not to be stationary counts as relaxation after all.
    const bool may_relax = !settings_.t_relax && can_relax_for(t_relax + 2 * t_average);
    if (may_relax &&
        (steering_.follow_leader(replicas, t_relax + t_average) || blocks.drifting(5))) {
      t_relax += std::exchange(t_average, 0);
      relax_events_ += std::exchange(average_events_, 0);
      return relax(t_relax);
    }
    const double growth = std::clamp(1.1 * factor, steady ? 1.25 : 2, 4.0);
    average(std::min((growth - 1) * t_average, affordable));
  }

  // The short histories of the first stages lack the rare large outbreaks, which return only over
  // hundreds of lifespans. That matters most far below the threshold, where lifespans are cheap.
  bool history_is_young() const {
    const double absorptions = absorption_rate_ * t_relax;
    return needs_history(settings_.method) && absorptions > 0 &&
           absorptions < 15 / settings_.precision && cheap();
  }

  // Without a history, small outbreaks roam the network, and look stationary until they hit a hub.
  bool hub_is_unseen() const {
    return t_relax < settings_.time_to_hub && absorption_rate_ > 0 && event_rate_ * t_relax < 3e6;
  }

  bool can_relax_for(double time) const {
    return time < time_affordable(settings_.relax_events, relax_events_);
  }

  void relax(double length) {
    for (Replica& replica : replicas) {
      replica.blocks.clear();
      replica.lanes.clear();
      replica.lifetimes = {};
    }
    begin_stage(length, false, settings_.relax_events - relax_events_);
  }

  void begin_averaging(double needed) {
    Steering::stop_seeding(replicas);
    for (Replica& replica : replicas) {
      replica.blocks.clear();
      replica.lanes.resize(lanes());
      for (Lane& lane : replica.lanes)
        lane.active.resize(settings_.activity ? engine_->id_count() : 0);
    }
    const double least = std::max(t_relax, shortest());
    const double wanted = std::clamp(needed, least, 16 * least);
    average(settings_.t_average.value_or(
        std::min(wanted, time_affordable(settings_.average_events, 0))));
  }

  void average(double length) {
    begin_stage(length, true, settings_.average_events - average_events_);
  }

  void begin_stage(double length, bool averaging, double budget) {
    stage = {length, averaging, 1, 1, std::max(1.0, budget / count())};
    if (needs_history(settings_.method)) {
      double nodes = 1;
      for (const Replica& r : replicas) nodes += static_cast<double>(r.nodes_held()) / count();
      const double end = t_relax + t_average + length;
      const double safe = steering_.safe_lifespans(pace());
      plan_history(settings_, {end, absorption_rate_, nodes, engine_->model.mu, safe}, stage);
    }
    for (Replica& replica : replicas) replica.begin_stage(stage);
  }

  std::shared_ptr<const Engine> engine_;
  QsSettings settings_;
  Steering steering_{settings_};
  Experiment experiment_;
  double relax_events_ = 0, average_events_ = 0;
  double event_rate_ = 0;       // of all replicas together, in the latest stage
  double absorption_rate_ = 0;  // of one replica
};

// One round of every replica that has not ended its stage.
inline void run_round(const std::vector<QsRun*>& runs, int threads, const Poll& poll) {
  std::vector<std::pair<QsRun*, std::size_t>> tasks;
  for (QsRun* run : runs) {
    for (std::size_t r = 0; r < run->replicas.size(); ++r) {
      if (!run->replicas[r].finished()) tasks.emplace_back(run, r);
    }
  }
  run_tasks(tasks.size(), threads, poll, [&](std::size_t i, const StopFlag& stop) {
    tasks[i].first->run_round(tasks[i].second, stop);
  });
  for (QsRun* run : runs) run->review();
}

}  // namespace metastable
