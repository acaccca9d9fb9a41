// A network made ready for one model. It is read-only, and all lambdas and replicas share it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <unordered_set>
#include <utility>
#include <vector>

#include "engine/process.h"
#include "engine/rates.h"
#include "engine/sweep.h"

namespace metastable {

// Where a run starts, by places in the user's order. The three kinds of node are placed in turn.
struct Start {
  static constexpr State kSeeds = UINT8_MAX;  // stands for the model's seeds, taken in turn

  std::vector<std::pair<std::uint64_t, State>> places{};
  std::vector<std::pair<std::uint64_t, State>> drawn{};  // so many of the others, at random
  std::optional<State> rest{};
  bool many = false;      // whether only about a million of the rest are placed
  bool any_time = false;  // whether it falls anywhere in the period, and not at its start
};

class Engine {
 public:
  const Model model;

  explicit Engine(Model table) : model(std::move(table)) {}
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  virtual std::uint64_t size() const = 0;
  // All ids lie below this.
  virtual std::size_t id_count() const = 0;
  virtual NodeId id_of(std::uint64_t place) const = 0;
  // Ranks count from the node of largest degree.
  virtual NodeId id_of_rank(std::uint64_t rank) const = 0;
  virtual std::uint64_t place_of(NodeId id) const = 0;
  // That of a temporal network, or 0.
  virtual double period() const = 0;
  virtual Rates rates(double lambda, double self_activation) const = 0;
  // `rates` must outlive the process, which starts with no one infected.
  virtual std::unique_ptr<Process> new_process(const Rates& rates) const = 0;
  // What lets a process with these rates log its luck, or an empty one if it cannot. This alone
  // says which runs can have control variates. The first call is slow.
  virtual Luck luck(const Rates& rates) const = 0;
  // `lambdas` rise.
  virtual std::unique_ptr<Sweep> new_sweep(const std::vector<double>& lambdas) const = 0;

  void begin(Process& process, const Start& start) const {
    process.restore({});
    place(process, start);
    if (start.any_time) process.origin = period() * process.random.uniform();
  }

  // In a `Process` or a `Sweep` whose nodes are all susceptible.
  template <class Run>
  void place(Run& run, const Start& start) const {
    std::size_t seeded = 0;
    std::unordered_set<NodeId> kept_susceptible;
    const auto put = [&](NodeId id, State state) {
      if (!run.is_susceptible(id) || kept_susceptible.count(id) > 0) return false;
      if (state == kSusceptible) return kept_susceptible.insert(id).second;
      run.put(id, state == Start::kSeeds ? model.seeds[seeded++ % model.seeds.size()] : state);
      return true;
    };
    for (const auto& [where, state] : start.places) put(id_of(where), state);
    for (const auto& [count, state] : start.drawn) {
      for (std::uint64_t i = 0; i < count;) i += put(id_of(run.random.below(size())), state);
    }
    if (start.rest.value_or(kSusceptible) == kSusceptible) return;
    // `many` takes the half million of largest degree, and as many spread evenly over the rest.
    // That reaches every likely trap, and spares a larger network most of its first decay.
    constexpr std::uint64_t kHalf = 1 << 19;
    const std::uint64_t stride = start.many ? (size() - 1) / kHalf : 1;
    for (std::uint64_t rank = 0; rank < size(); rank += rank < kHalf ? 1 : stride) {
      put(id_of_rank(rank), start.rest.value_or(kSusceptible));
    }
  }
};

}  // namespace metastable
