// A network made ready for one model. It is read-only, and all lambdas and replicas share it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/process.h"
#include "engine/rates.h"

namespace metastable {

// Where a run starts, by places in the user's order.
struct Start {
  enum class Kind { kAll, kMany, kRandom, kNodes };
  Kind kind = Kind::kAll;
  std::vector<std::uint64_t> places;
};

class Engine {
 public:
  const Model model;

  explicit Engine(const Model& process) : model(process) {}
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
  virtual Rates rates(double lambda, double self_activation) const = 0;
  // `rates` must outlive the process, which starts with no one infected.
  virtual std::unique_ptr<Process> new_process(const Rates& rates) const = 0;

  void begin(Process& process, const Start& start) const {
    process.restore({});
    if (start.kind == Start::Kind::kRandom) process.infect(id_of(process.random.below(size())));
    if (start.kind == Start::Kind::kAll || start.kind == Start::Kind::kMany) {
      // Many are the half million of largest degree, and as many spread evenly over the rest. That
      // reaches every likely trap, and spares a larger network most of its first decay.
      constexpr std::uint64_t kHalf = 1 << 19;
      const std::uint64_t stride = start.kind == Start::Kind::kMany ? (size() - 1) / kHalf : 1;
      for (std::uint64_t rank = 0; rank < size(); rank += rank < kHalf ? 1 : stride) {
        process.infect(id_of_rank(rank));
      }
    }
    for (const std::uint64_t place : start.places) process.infect(id_of(place));
  }
};

}  // namespace metastable
