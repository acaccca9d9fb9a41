// Independent runs from a given start, with no reactivation: their fates and their time course.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/engine.h"
#include "sampling/observer.h"
#include "support/threads.h"

namespace metastable {

struct Fate {
  double lifetime, n_mean, n_peak, infections;
  bool censored;
};

// Sums over runs at one time, of some counts and of their squares. The counts are: whether anyone
// is infected, the infected, the immune, all that are not susceptible, and then those in each of
// the user's other states.
struct CountSums {
  static constexpr std::size_t kAlive = 0, kInfected = 1, kImmune = 2, kStates = 3;
  std::vector<double> sums, squares;

  explicit CountSums(const Model& model) : sums(kStates + model.compartments()), squares(sums) {}

  // Makes these the counts of one run.
  void take(const Process& process, const Model& model) {
    std::fill(sums.begin(), sums.end(), 0);
    for (std::size_t state = 1; state < model.states(); ++state) {
      const auto count = static_cast<double>(process.count(static_cast<State>(state)));
      sums[model.infected[state] ? kInfected : kImmune] += count;
      sums[kStates] += count;
      sums[kStates + model.compartment[state]] += count;
    }
    sums[kAlive] = sums[kInfected] > 0;
    for (std::size_t i = 0; i < sums.size(); ++i) squares[i] = sums[i] * sums[i];
  }

  void add(const CountSums& other) {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      sums[i] += other.sums[i];
      squares[i] += other.squares[i];
    }
  }
};

class Outbreaks {
 public:
  // `finished` counts the runs as they end, for the caller to follow.
  Outbreaks(const Engine& engine, double lambda, const Start& start, std::size_t runs,
            std::uint64_t seed, std::atomic<std::size_t>& finished)
      : engine_(engine),
        rates_(engine.rates(lambda, 0)),
        start_(start),
        runs_(runs),
        seed_(seed),
        finished_(finished) {}

  // Each run ends at extinction, at `t_max` or after `max_events`. If `reached` is not empty, it
  // counts by id how often each node was infected.
  std::vector<Fate> fates(double t_max, double max_events,
                          std::vector<std::atomic<std::uint32_t>>& reached, int threads,
                          const Poll& poll) const {
    std::vector<Fate> fates(runs_);
    each_run(threads, poll,
             [&](std::size_t /*chunk*/, std::size_t run, Process& process, Observer& observer,
                 const StopFlag& stop) {
               TurnLog& turn_log = observer.turn_log;
               const auto seeds = static_cast<double>(process.infected());
               turn_log.keep_flips = !reached.empty();
               if (turn_log.keep_flips) count_infected(process, reached);
               while (process.infected() > 0 && turn_log.clock <= t_max &&
                      static_cast<double>(turn_log.events()) < max_events && !stop) {
                 observer.advance(t_max);
                 for (std::size_t i = 0; i < turn_log.n_flips; ++i) {
                   if (turn_log.flips[i].infection) ++reached[turn_log.flips[i].node];
                 }
               }
               const double lifetime = std::min(turn_log.clock, t_max);
               const double area = observer.collect(lifetime).n;
               fates[run] = {lifetime, area / lifetime, static_cast<double>(observer.take_peak()),
                             seeds + static_cast<double>(turn_log.infections),
                             process.infected() > 0};
             });
    return fates;
  }

  // `times` rise.
  std::vector<CountSums> course(const std::vector<double>& times, int threads,
                                const Poll& poll) const {
    std::vector<CountSums> sums(times.size(), CountSums(engine_.model));
    std::vector<std::vector<CountSums>> by_chunk(chunks(), sums);
    each_run(threads, poll,
             [&](std::size_t chunk, std::size_t /*run*/, Process& process, Observer& observer,
                 const StopFlag& stop) {
               CountSums present(engine_.model);
               for (std::size_t t = 0; t < times.size(); ++t) {
                 while (observer.turn_log.clock <= times[t] && !stop) {
                   observer.advance(times[t]);
                   if (observer.turn_log.extinct) observer.dwell();  // immunity may still wane
                 }
                 present.take(process, engine_.model);
                 if (present.sums[CountSums::kStates] == 0 && !rates_.kinetics->lists_all) break;
                 by_chunk[chunk][t].add(present);
               }
               observer.collect(times.back());
             });
    for (const auto& chunk : by_chunk) {
      for (std::size_t t = 0; t < times.size(); ++t) sums[t].add(chunk[t]);
    }
    return sums;
  }

 private:
  std::size_t chunks() const { return std::min<std::size_t>(runs_, 64); }

  static void count_infected(const Process& process,
                             std::vector<std::atomic<std::uint32_t>>& reached) {
    Configuration start;
    process.save(start);
    for (std::size_t i = 0; i < start.infected; ++i) ++reached[start.nodes[i]];
  }

  // The runs of a chunk share one process, so a run costs what its outbreak costs. Each has its own
  // random stream.
  template <class Follow>
  void each_run(int threads, const Poll& poll, const Follow& follow) const {
    run_tasks(chunks(), threads, poll, [&](std::size_t chunk, const StopFlag& stop) {
      const std::unique_ptr<Process> process = engine_.new_process(rates_);
      Observer observer(*process);
      TurnLog& turn_log = observer.turn_log;
      turn_log.sampled = true;
      const std::size_t end = (chunk + 1) * runs_ / chunks();
      for (std::size_t run = chunk * runs_ / chunks(); run < end && !stop; ++run) {
        process->random = Random(seed_, run);
        engine_.begin(*process, start_);
        turn_log.clock = 0;
        turn_log.turns = turn_log.idle_turns = turn_log.infections = 0;
        observer.dwell();
        follow(chunk, run, *process, observer, stop);
        finished_.fetch_add(1, std::memory_order_relaxed);
      }
    });
  }

  const Engine& engine_;
  Rates rates_;
  const Start& start_;
  std::size_t runs_;
  std::uint64_t seed_;
  std::atomic<std::size_t>& finished_;
};

}  // namespace metastable
