// An epidemic model, as the simulators, the exact chains and the theories all see it: a table of
// transitions between states, each of which lasts an exponential time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace metastable {

using State = std::uint8_t;

constexpr State kSusceptible = 0;

// It happens on its own at `rate`, or if it is induced, at rate * lambda * w for each neighbour in
// the state `by`.
struct Transition {
  static constexpr State kSpontaneous = UINT8_MAX;

  State from, to, by;
  double rate;
  std::vector<double> by_node{};  // empty, or a factor for each place in the user's order

  bool induced() const { return by != kSpontaneous; }
  double rate_at(std::size_t place) const { return by_node.empty() ? rate : rate * by_node[place]; }
};

// Each is empty, or has a factor for every place. A static network has them in its weights.
struct NodeFactors {
  std::vector<double> infectivity, susceptibility;
};

struct Model {
  static constexpr std::size_t kMostStates = 100;

  // The default is SIS, with unit rates.
  std::vector<Transition> transitions{{0, 1, 1, 1}, {1, 0, Transition::kSpontaneous, 1}};
  std::vector<bool> infected{false, true};  // by state
  std::vector<State> compartment{0, 1};     // by state: the user's state that it is a stage of
  std::vector<State> seeds{1};              // what a start infects, in turn
  bool shared = false;                      // whether each node's weights are scaled to a sum of 1

  std::size_t states() const { return infected.size(); }
  std::size_t compartments() const { return compartment.back() + std::size_t{1}; }

  // A node whose weights sum to `strength` makes this many attempts for each unit of an induced
  // rate, each along a link chosen in proportion to its weight.
  double attempts(double strength) const { return shared && strength > 0 ? 1 : strength; }
};

}  // namespace metastable
