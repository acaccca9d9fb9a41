// An epidemic in progress, as all but the event loop see it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/luck.h"
#include "support/model.h"
#include "support/random.h"

namespace metastable {

using NodeId = std::uint64_t;

// All there is to know of a Markov process's state.
struct Configuration {
  std::vector<NodeId> nodes;  // the infected, then all others that are not susceptible
  std::size_t infected = 0;
  std::vector<State> states{};  // one for each node, or none if all are as `usual_state()` says

  // Those of SIS and SIRS.
  State usual_state(std::size_t i) const { return i < infected ? 1 : 2; }
  State state(std::size_t i) const { return states.empty() ? usual_state(i) : states[i]; }

  void keep_only_infected() {
    nodes.resize(infected);
    if (!states.empty()) states.resize(infected);
  }

  template <class Archive>
  void io(Archive& archive) {
    archive.configuration(*this);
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
  // Whether waiting times must be drawn. Where rates are constant, their means serve as well for
  // stationary averages.
  bool sampled = false;
  // Where the time spent with n infected is added: time_at[n - lowest].
  double* time_at = nullptr;
  std::size_t lowest = 0;
  // If `luck` is known, each turn's is added likewise, at the number infected before it.
  Luck luck;
  double* luck_at = nullptr;
  // If not null, where the time that nodes spend in each state is added. It needs three states
  // or more, and the susceptible state's entry means nothing.
  double* time_in = nullptr;

  std::uint64_t turns = 0, idle_turns = 0, infections = 0;
  bool extinct = false;  // whether the latest batch ended with the recovery of `last_recovered`
  NodeId last_recovered = 0;
  State last_state = 1;  // the one that it recovered from

  bool keep_flips = false;  // those of the latest batch
  std::size_t n_flips = 0;
  std::array<Flip, kBatch> flips{};

  std::uint64_t events() const { return turns - idle_turns; }
};

class Process {
 public:
  Random random;
  double origin = 0;  // on a temporal network: the phase of its period at the time 0

  Process() = default;
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  virtual ~Process() = default;

  std::size_t infected() const { return infected_; }
  // In any state but the susceptible one.
  virtual std::size_t count(State state) const = 0;
  virtual bool is_susceptible(NodeId node) const = 0;

  // Puts a node in a state, unless it is infected. For one that is not susceptible, this may take
  // a search.
  virtual void put(NodeId node, State state) = 0;
  virtual void restore(const Configuration& configuration) = 0;
  virtual void save(Configuration& configuration) const = 0;

  // When the state that holds `now` will end: infinite if nothing can happen. A state that was set
  // from outside needs this call, unless it is restored with the clock that it had.
  virtual double next_turn(double now, bool sampled) = 0;

  // Takes turns until the clock passes `deadline`, the batch is full, or the last infected node
  // recovers. Each turn moves the clock on by the waiting time of the state that it leads to,
  // except the last kind: what follows an extinction is for the caller to say.
  virtual void advance(TurnLog& turn_log, double deadline) = 0;

 protected:
  std::size_t infected_ = 0;
};

}  // namespace metastable
