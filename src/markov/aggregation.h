// One cycle of iterative aggregation towards the stationary law of the full generator.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "markov/configurations.h"
#include "markov/count_chain.h"
#include "markov/count_law.h"
#include "markov/process.h"
#include "markov/wide.h"
#include "support/threads.h"

namespace metastable::markov {

// Configurations with the same number infected in each cluster form a block. The law is held as
// each block's mass, times the conditional law x within it. Given x, the blocks form a count chain
// whose masses are found by elimination: that settles the rare events, such as extinction, which
// sweeps alone would take a lifespan to feel. Given the masses, Gauss-Seidel sweeps improve x. They
// never subtract, so the smallest probabilities are as precise as the largest.
class Aggregation {
 public:
  Aggregation(const CellEpidemic& process, const Configurations& space,
              const std::vector<NodeSet>& clusters, Restart restart,
              const std::vector<StartCounts>& starts)
      : space_(space),
        mu_(process.model.mu),
        restart_(restart == Restart::kAtHub && !space.has_immunity() ? Restart::kFromStart
                                                                     : restart),
        chain_(sizes_of(clusters), mu_),
        cluster_of_(space.nodes()),
        block_of_(std::size_t{1} << space.nodes()),
        start_(space.states()),
        start_mass_(chain_.states()),
        infection_(chain_.states() * space.nodes()),
        recovery_(infection_.size()) {
    for (int c = 0; c < chain_.groups(); ++c) {
      for_each_node(clusters[c], [&](int node) { cluster_of_[node] = c; });
    }
    for (NodeSet set = 1; set < block_of_.size(); ++set) {
      block_of_[set] = block_of_[set & (set - 1)] + chain_.stride(cluster_of_[__builtin_ctz(set)]);
    }
    for (const StartCounts& start : starts) {
      const std::size_t state = space.state_of(start);
      start_[state] += start.probability;
      start_mass_[block(state)] += start.probability;
    }
    hub_ = space[space.state_of(starts.front())].infected;
    mass_ = start_mass_;
  }

  // The stationary law is the fixed point of this map.
  void cycle(std::vector<double>& x, const Poll& poll) {
    weigh_blocks(x, poll);
    poll();
    for (std::size_t state = 0; state < x.size(); ++state) relax(state, x);
    poll();
    for (std::size_t state = x.size(); state-- > 0;) relax(state, x);
    normalise(x);
  }

  // Under `kFromLaw` the masses are found from a guess too. This makes it favour some clusters.
  void tilt_masses() {
    std::fill(mass_.begin(), mass_.end(), Wide(0));
    for (int c = 0; c < chain_.groups(); ++c) mass_[chain_.stride(c)] = (c + 1) * (c + 1);
  }

  Law law(std::vector<double>& x, const Poll& poll) {
    const bool converged = weigh_blocks(x, poll);
    Law law = chain_.summarise(mass_);
    law.converged = converged;
    law.activity.assign(space_.nodes(), 0);
    law.alone.assign(space_.nodes(), 0);
    for (std::size_t state = 0; state < x.size(); ++state) {
      const NodeSet infected = space_[state].infected;
      const Wide mass = mass_[block(state)] * x[state];
      const auto p = static_cast<double>(mass);
      for_each_node(infected, [&](int node) { law.activity[node] += p; });
      if (count_nodes(infected) == 1) law.alone[__builtin_ctz(infected)] += mass;
    }
    return law;
  }

 private:
  static std::vector<int> sizes_of(const std::vector<NodeSet>& clusters) {
    std::vector<int> sizes(clusters.size());
    std::transform(clusters.begin(), clusters.end(), sizes.begin(), count_nodes);
    return sizes;
  }

  std::size_t block(std::size_t state) const { return block_of_[space_[state].infected]; }

  void normalise(std::vector<double>& x) const {
    constexpr double kFloor = 1e-250;  // keeps logarithms finite
    std::vector<double> total(chain_.states());
    for (std::size_t s = 0; s < x.size(); ++s) total[block(s)] += x[s];
    for (std::size_t s = 0; s < x.size(); ++s) x[s] = std::max(x[s] / total[block(s)], kFloor);
  }

  bool weigh_blocks(std::vector<double>& x, const Poll& poll) {
    normalise(x);
    for (std::size_t b = 0; b < chain_.states(); ++b) {
      for (int c = 0; c < chain_.groups(); ++c) chain_.birth(b, c) = 0;
    }
    for (std::size_t state = 0; state < x.size(); ++state) {
      const NodeStates c = space_[state];
      const Configurations::Pressure felt = space_.pressure(c.infected);
      double* birth = &chain_.birth(block_of_[c.infected], 0);
      const double p = x[state];
      for_each_node(space_.susceptible(c), [&](int i) { birth[cluster_of_[i]] += p * felt[i]; });
    }
    if (restart_ != Restart::kFromLaw) mass_ = start_mass_;
    const bool converged = find_masses(chain_, restart_, mass_, poll);
    compare_masses();
    return converged;
  }

  // Finds what the sweeps need to know of the masses.
  void compare_masses() {
    one_infected_ = 0;
    several_infected_ = 0;
    for (std::size_t b = 0; b < chain_.states(); ++b) {
      if (chain_.infected(b) == 1) one_infected_ += mass_[b];
      if (chain_.infected(b) > 1) several_infected_ += static_cast<double>(mass_[b]);
      if (!positive(mass_[b])) continue;
      for (int node = 0; node < space_.nodes(); ++node) {
        const int c = cluster_of_[node], n = chain_.count(b, c);
        const std::size_t at = b * space_.nodes() + node;
        if (n > 0) infection_[at] = mass_ratio(b - chain_.stride(c), b);
        if (n < chain_.size(c)) recovery_[at] = mass_ratio(b + chain_.stride(c), b);
      }
    }
  }

  double mass_ratio(std::size_t from, std::size_t to) const {
    return static_cast<double>(mass_[from] / mass_[to]);
  }

  // Balances the flows of one state.
  void relax(std::size_t state, std::vector<double>& x) const {
    const NodeSet infected = space_[state].infected;
    const std::size_t b = block_of_[infected], row = b * space_.nodes();
    if (!positive(mass_[b])) return;
    auto [in, out] = space_.flows(state, x, &infection_[row], &recovery_[row]);
    const int n = count_nodes(infected);
    if (restart_ == Restart::kFromLaw) {
      out += mu_ * ((n - 1) + several_infected_);  // n mu - theta, with theta = mu p1
    } else if (restart_ == Restart::kAtHub && infected == hub_) {
      in += mu_ * arrivals_at_hub(state, x);  // the hub's own recovery changes nothing
    } else if (restart_ != Restart::kReflect || n > 1) {
      out += mu_ * n;
    }
    if (restart_ == Restart::kFromStart && start_[state] > 0) {
      in += mu_ * start_[state] * static_cast<double>(one_infected_ / mass_[b]);
    }
    if (out > 0) x[state] = in / out;
  }

  // The last infected node was one of those now immune, and the hub was susceptible or immune.
  double arrivals_at_hub(std::size_t state, const std::vector<double>& x) const {
    const std::size_t hub = space_.stride(__builtin_ctz(hub_));
    double sum = 0;
    for_each_node(space_[state].immune, [&](int last) {
      const std::size_t before = state - space_.stride(last);
      sum += (x[before - hub] + x[before + hub]) * mass_ratio(block_of_[1U << last], block(state));
    });
    return sum;
  }

  const Configurations& space_;
  double mu_;
  Restart restart_;
  CountChain chain_;
  std::vector<int> cluster_of_;
  std::vector<std::uint32_t> block_of_;  // for each set of infected nodes
  std::vector<double> start_;
  std::vector<Wide> start_mass_, mass_;
  NodeSet hub_ = 0;
  Wide one_infected_;
  double several_infected_ = 0;
  // For each block and node: the mass of the block before that event, relative to this one's.
  std::vector<double> infection_, recovery_;
};

}  // namespace metastable::markov
