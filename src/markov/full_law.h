// Stationary laws on any small network, from the full generator.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <vector>

#include "markov/aggregation.h"
#include "markov/anderson.h"
#include "markov/clusters.h"
#include "markov/configurations.h"
#include "markov/process.h"
#include "support/threads.h"

namespace metastable::markov {

// Cycles from the guess exp(z) until no probability changes by more than a part in 1e11. Mixing the
// logarithms keeps the probabilities positive, and gives the rare ones an equal say.
inline Law iterate_to_law(Aggregation& aggregation, std::vector<double> z, const Poll& poll) {
  constexpr int kMaxCycles = 1000, kPatience = 60;
  constexpr double kTolerance = 1e-11;
  Anderson anderson;
  std::vector<double> x(z.size());
  const auto exponentiate = [&](const std::vector<double>& logs) {
    for (std::size_t s = 0; s < x.size(); ++s) x[s] = std::exp(std::clamp(logs[s], -600.0, 50.0));
  };
  double best = std::numeric_limits<double>::infinity(), change = best;
  for (int cycle = 0, stalled = 0; cycle < kMaxCycles && stalled < kPatience; ++cycle) {
    exponentiate(z);
    aggregation.cycle(x, poll);
    change = 0;
    for (std::size_t s = 0; s < x.size(); ++s) {
      x[s] = std::log(x[s]);
      change = std::isnan(x[s]) ? x[s] : std::max(change, std::abs(x[s] - z[s]));
    }
    if (!(change > kTolerance)) break;
    if (change > 1) anderson.forget();  // the map is far from linear there
    stalled = change < best / 2 ? 0 : stalled + 1;
    if (stalled == 0) best = change;
    poll();
    anderson.advance(z, x);
  }
  exponentiate(x);
  Law law = aggregation.law(x, poll);
  law.converged = law.converged && change <= kTolerance;
  return law;
}

// The logarithm of a guess that favours each node differently.
inline std::vector<double> lopsided_guess(const Configurations& space) {
  std::vector<double> z(space.states());
  for (std::size_t state = 0; state < z.size(); ++state) {
    for_each_node(space[state].infected, [&](int node) { z[state] += 2 * std::sin(node + 1); });
  }
  return z;
}

inline bool agree(const Law& a, const Law& b) {
  constexpr double kTolerance = 1e-8;
  bool same = std::abs(a.count[1].log() - b.count[1].log()) < kTolerance;
  for (std::size_t i = 0; i < a.activity.size(); ++i) {
    same = same && std::abs(a.activity[i] - b.activity[i]) < kTolerance;
  }
  return same;
}

// SIR never returns to a state, and each event raises the state's number. One pass in that order
// therefore gives the mean time spent in each.
inline Law sir_law(const CellEpidemic& process, const std::vector<StartCounts>& starts) {
  const Configurations space(process);
  std::vector<double> time(space.states());
  for (const StartCounts& start : starts) time[space.state_of(start)] += start.probability;
  Law law{std::vector<Wide>(space.nodes() + 1), std::vector<double>(space.nodes()),
          std::vector<Wide>(space.nodes())};
  for (std::size_t state = 0; state < time.size(); ++state) {
    const NodeSet infected = space[state].infected;
    if (infected == 0) continue;
    const auto [in, out] = space.flows(state, time);
    const int n = count_nodes(infected);
    time[state] = (time[state] + in) / (out + n * process.model.mu);
    law.count[n] += time[state];
    for_each_node(infected, [&](int node) { law.activity[node] += time[state]; });
    if (n == 1) law.alone[__builtin_ctz(infected)] += time[state];
  }
  const Wide lifetime = std::accumulate(law.count.begin(), law.count.end(), Wide(0));
  for (Wide& p : law.count) p = p / lifetime;
  for (Wide& p : law.alone) p = p / lifetime;
  for (double& p : law.activity) p /= static_cast<double>(lifetime);
  return law;
}

// Every configuration that has someone infected must be within reach of the restarted process.
//
// The first try gives the blocks about as much work as a sweep; the second, for networks of many
// loosely tied clusters, gives them much more. Across a weak cut, probability can move too slowly
// for any change to show, so there the answer must also be reached from a second guess.
inline Law full_law(const CellEpidemic& process, Restart restart,
                    const std::vector<StartCounts>& starts, const Poll& poll) {
  if (process.model.kind == Model::Kind::kSir) return sir_law(process, starts);
  const Configurations space(process);
  Law law;
  for (const double budget : {std::max(1e4, static_cast<double>(space.states())), 1e8}) {
    Aggregation aggregation(process, space, find_clusters(process, budget), restart, starts);
    law = iterate_to_law(aggregation, std::vector<double>(space.states()), poll);
    if (law.converged && has_weak_cut(process)) {
      aggregation.tilt_masses();
      law.converged = agree(law, iterate_to_law(aggregation, lopsided_guess(space), poll));
    }
    if (law.converged) break;
  }
  return law;
}

}  // namespace metastable::markov
