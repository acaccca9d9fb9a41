// An epidemic in progress, as all but the event loop see it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/random.h"

namespace metastable {

using NodeId = std::uint64_t;

// All there is to know of a Markov process's state.
struct Configuration {
  std::vector<NodeId> nodes;  // the infected, then the immune
  std::size_t infected = 0;

  template <class Archive>
  void io(Archive& archive) {
    archive.nodes(nodes);
    archive(infected);
    archive.require(infected <= nodes.size());
  }
};

// An infection or a recovery.
struct Flip {
  NodeId node;
  double time;
  bool infection;
};

// What the event loop writes for its observers.
struct TurnLog {
  static constexpr std::size_t kBatch = 128;  // the most turns in one call of `advance()`

  std::size_t batch = kBatch;  // the most turns in the next call, at least 1
  // When the next turn falls; the present state lasts until then.
  double clock = 0;
  // Whether waiting times are drawn. Their means serve as well for stationary averages.
  bool sampled = false;
  // Where the time spent with n infected is added: time_at[n - lowest].
  double* time_at = nullptr;
  std::size_t lowest = 0;

  std::uint64_t turns = 0, idle_turns = 0, infections = 0;
  bool extinct = false;  // whether the latest batch ended with the recovery of `last_recovered`
  NodeId last_recovered = 0;

  bool keep_flips = false;  // those of the latest batch
  std::size_t n_flips = 0;
  std::array<Flip, kBatch> flips{};

  std::uint64_t events() const { return turns - idle_turns; }
};

class Process {
 public:
  Random random;

  Process() = default;
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  virtual ~Process() = default;

  std::size_t infected() const { return infected_; }
  virtual std::size_t immune() const = 0;

  // Infects a susceptible or an immune node.
  virtual void infect(NodeId node) = 0;
  virtual void restore(const Configuration& configuration) = 0;
  virtual void save(Configuration& configuration) const = 0;

  // How long the present state lasts: infinite if nothing can happen.
  virtual double waiting_time(bool sampled) = 0;

  // Takes turns until the clock passes `deadline`, the batch is full, or the last infected node
  // recovers. Each turn moves the clock on by the waiting time of the state that it leads to,
  // except the last kind: what follows an extinction is for the caller to say.
  virtual void advance(TurnLog& turn_log, double deadline) = 0;

 protected:
  std::size_t infected_ = 0;
};

}  // namespace metastable
