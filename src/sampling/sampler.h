// The replicas at one lambda. It runs the stages that it is given, and decides nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "sampling/qs_round.h"
#include "sampling/splitting_round.h"

namespace metastable {

class Sampler {
 public:
  Experiment experiment;
  std::map<std::size_t, Replica> replicas;  // by number, which also chooses the random stream
  std::optional<SplittingPlan> splitting;   // if so, it is run in place of the replicas' stages

  // Replicas take the `starts` in turn.
  Sampler(Experiment shared, std::vector<Start> starts, std::uint64_t seed)
      : experiment(std::move(shared)), starts_(std::move(starts)), seed_(seed) {}

  Replica& replica(std::size_t number) {
    const auto [place, added] = replicas.try_emplace(number);
    if (added) place->second.random = Random(seed_, number);
    return place->second;
  }

  // A new probe begins where the first replica is, or with nothing if that has not started.
  void add_probe(std::size_t number) {
    if (replicas.count(number) > 0) return;
    const Replica& first = replica(0);
    Replica& probe = replica(number);
    probe.present = first.present;
    probe.origin = first.phase(experiment);
    probe.cycle = first.cycle;
    probe.started = true;
  }

  bool busy(const Replica& replica) const {
    if (!splitting) return !replica.finished();
    return !replica.splitting.reached.empty() && replica.splitting.events < splitting->events;
  }

  // Different replicas may run their rounds at the same time.
  void run_round(std::size_t number, const StopFlag& stop) {
    Replica& replica = replicas.at(number);
    if (splitting) return SplittingRound(experiment, *splitting, replica, stop).run();
    QsRound(experiment, replica, stop).run(starts_[number % starts_.size()]);
  }

 private:
  std::vector<Start> starts_;
  std::uint64_t seed_;
};

// One round of every busy replica.
inline void run_round(const std::vector<Sampler*>& samplers, int threads, const Poll& poll,
                      const Poll& meanwhile = {}) {
  std::vector<std::pair<Sampler*, std::size_t>> tasks;
  for (Sampler* sampler : samplers) {
    for (const auto& [number, replica] : sampler->replicas) {
      if (sampler->busy(replica)) tasks.emplace_back(sampler, number);
    }
  }
  run_tasks(
      tasks.size(), threads, poll,
      [&](std::size_t i, const StopFlag& stop) {
        tasks[i].first->run_round(tasks[i].second, stop);
      },
      meanwhile);
}

}  // namespace metastable
