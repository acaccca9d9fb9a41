// The full generator of an epidemic on a small network, applied without being stored.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "markov/process.h"

namespace metastable::markov {

using NodeSet = std::uint32_t;  // bit i stands for node i

inline int count_nodes(NodeSet nodes) { return __builtin_popcount(nodes); }

template <class Visit>
void for_each_node(NodeSet nodes, const Visit& visit) {
  for (; nodes != 0; nodes &= nodes - 1) visit(__builtin_ctz(nodes));
}

struct NodeStates {
  NodeSet infected = 0;
  NodeSet immune = 0;
};

// A state is numbered with one digit per node: 0 for susceptible, 1 for infected and, if the model
// has immunity, 2 for immune. Each cell of the process must be one node.
class Configurations {
 public:
  // The rate of infection that each node feels, if it is susceptible.
  struct Pressure {
    const double *low, *high;
    double operator[](int node) const { return low[node] + high[node]; }
  };

  struct Flows {
    double in = 0;   // the flow of probability into a state
    double out = 0;  // its total rate of infection and waning; recoveries are left to the caller
  };

  explicit Configurations(const CellEpidemic& process)
      : model_(process.model),
        nodes_(process.cells()),
        half_(nodes_ / 2),
        low_(tabulate_pressure(process, 0, half_, process.self_activation)),
        high_(tabulate_pressure(process, half_, nodes_, 0)) {
    for (int i = 0; i < nodes_; ++i) stride_.push_back(stride_[i] * (has_immunity() ? 3 : 2));
    if (!has_immunity()) return;
    decoded_.resize(states());
    for (int i = 0; i < nodes_; ++i) {
      for (std::size_t s = 0; s < stride_[i]; ++s) {
        decoded_[s + stride_[i]] = {decoded_[s].infected | 1U << i, decoded_[s].immune};
        decoded_[s + 2 * stride_[i]] = {decoded_[s].infected, decoded_[s].immune | 1U << i};
      }
    }
  }

  int nodes() const { return nodes_; }
  std::size_t states() const { return stride_.back(); }
  std::size_t stride(int node) const { return stride_[node]; }
  bool has_immunity() const { return model_.has_immunity(); }

  NodeStates operator[](std::size_t state) const {
    return has_immunity() ? decoded_[state] : NodeStates{static_cast<NodeSet>(state), 0};
  }
  NodeSet susceptible(NodeStates c) const {
    return ((1U << nodes_) - 1) & ~(c.infected | c.immune);
  }
  std::size_t state_of(const StartCounts& start) const {
    std::size_t state = 0;
    for (int i = 0; i < nodes_; ++i) state += start.infected[i] * stride_[i];
    return state;
  }

  Pressure pressure(NodeSet infected) const {
    const std::size_t low = infected & ((1U << half_) - 1), high = infected >> half_;
    return {&low_[low * nodes_], &high_[high * nodes_]};
  }

  // One column of the generator, applied to x. Whatever arrives by the infection of node i is
  // scaled by `infection[i]`, and by its recovery by `recovery[i]`.
  Flows flows(std::size_t state, const std::vector<double>& x, const double* infection,
              const double* recovery) const {
    const NodeStates c = (*this)[state];
    const Pressure felt = pressure(c.infected);
    double infected = 0, recovered = 0, waned = 0, out = 0;
    for_each_node(c.infected,
                  [&](int i) { infected += x[state - stride_[i]] * (felt[i] * infection[i]); });
    if (has_immunity()) {
      for_each_node(susceptible(c), [&](int i) {
        waned += x[state + 2 * stride_[i]];
        out += felt[i];
      });
      for_each_node(c.immune, [&](int i) {
        recovered += x[state - stride_[i]] * recovery[i];
        out += model_.waning;
      });
    } else {
      for_each_node(susceptible(c), [&](int i) {
        recovered += x[state + stride_[i]] * recovery[i];
        out += felt[i];
      });
    }
    return {infected + model_.mu * recovered + model_.waning * waned, out};
  }

  Flows flows(std::size_t state, const std::vector<double>& x) const {
    return flows(state, x, ones_.data(), ones_.data());
  }

 private:
  // The pressure from each subset of the nodes first, ..., last - 1. Two such tables, for half of
  // the nodes each, stay in the cache and replace a sum over neighbours.
  static std::vector<double> tabulate_pressure(const CellEpidemic& process, int first, int last,
                                               double base) {
    const std::size_t n = process.sizes.size();
    std::vector<double> table(n << (last - first), base);
    for (NodeSet set = 1; set < 1U << (last - first); ++set) {
      for (int to = 0; to < process.cells(); ++to) {
        table[set * n + to] =
            table[(set & (set - 1)) * n + to] + process.rate(first + __builtin_ctz(set), to);
      }
    }
    return table;
  }

  Model model_;
  int nodes_, half_;
  std::vector<double> low_, high_;
  std::vector<double> ones_ = std::vector<double>(nodes_, 1);
  std::vector<std::size_t> stride_{1};
  std::vector<NodeStates> decoded_;  // only with immunity
};

}  // namespace metastable::markov
