// The final sizes of independent outbreaks, at each of a rising series of lambdas.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "engine/engine.h"
#include "sampling/observer.h"
#include "support/causes.h"
#include "support/threads.h"

namespace metastable {

struct OutbreakSize {
  double size, events;
};

struct SizePlan {
  std::vector<double> lambdas;
  Start start;
  // Whether one outbreak serves all lambdas. `SweepOn` says which models allow that.
  bool sweep;
  std::size_t runs, chunks;
  std::uint64_t seed;
  // Without a sweep, an outbreak ends at `largest` infections, which bounds those that reinfect.
  double largest, max_events;
};

// Calls note(chunk, run, level, size) for each run and lambda, whose index is `level`. The calls
// for one chunk of runs come from one thread, in order, and each run has its own random stream.
class OutbreakSizes {
 public:
  OutbreakSizes(const Engine& engine, const SizePlan& plan) : engine_(engine), plan_(plan) {}

  template <class Note>
  void measure(int threads, const Poll& poll, const Note& note) const {
    if (plan_.sweep) {
      return run_tasks(plan_.chunks, threads, poll,
                       [&](std::size_t chunk, const StopFlag& stop) { sweep(chunk, stop, note); });
    }
    for (std::size_t level = 0; level < plan_.lambdas.size(); ++level) {
      const Rates rates = engine_.rates(plan_.lambdas[level], 0);
      run_tasks(plan_.chunks, threads, poll, [&](std::size_t chunk, const StopFlag& stop) {
        follow(chunk, level, rates, stop, note);
      });
    }
  }

 private:
  std::size_t first_run(std::size_t chunk) const { return chunk * plan_.runs / plan_.chunks; }

  template <class Note>
  void sweep(std::size_t chunk, const StopFlag& stop, const Note& note) const {
    const std::unique_ptr<Sweep> outbreak = engine_.new_sweep(plan_.lambdas);
    for (std::size_t run = first_run(chunk); run < first_run(chunk + 1); ++run) {
      outbreak->random = Random(plan_.seed, run);
      outbreak->clear();
      engine_.place(*outbreak, plan_.start);
      for (std::size_t level = 0; level < plan_.lambdas.size(); ++level) {
        outbreak->rise(plan_.max_events, stop);
        if (stop) return;
        note(chunk, run, level,
             checked({static_cast<double>(outbreak->size), static_cast<double>(outbreak->events)}));
      }
    }
  }

  template <class Note>
  void follow(std::size_t chunk, std::size_t level, const Rates& rates, const StopFlag& stop,
              const Note& note) const {
    const std::unique_ptr<Process> process = engine_.new_process(rates);
    Observer observer(*process);
    TurnLog& turn_log = observer.turn_log;
    for (std::size_t run = first_run(chunk); run < first_run(chunk + 1) && !stop; ++run) {
      process->random = Random(plan_.seed, level * plan_.runs + run);
      engine_.begin(*process, plan_.start);
      turn_log.clock = process->next_turn(0, false);
      turn_log.turns = turn_log.idle_turns = 0;
      turn_log.infections = process->infected();
      const auto so_far = [&] {
        return checked({std::min(static_cast<double>(turn_log.infections), plan_.largest),
                        static_cast<double>(turn_log.events() + 1)});
      };
      while (process->infected() > 0 && so_far().size < plan_.largest && !stop) {
        observer.advance(std::numeric_limits<double>::infinity());
      }
      note(chunk, run, level, so_far());
    }
  }

  OutbreakSize checked(OutbreakSize outbreak) const {
    if (outbreak.events <= plan_.max_events) return outbreak;
    throw LimitErrorOf<cause::OutbreakEvents>("One outbreak took too many events.");
  }

  const Engine& engine_;
  const SizePlan& plan_;
};

}  // namespace metastable
