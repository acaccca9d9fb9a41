// Solves a problem on one class of the full generator, and says whether that can be trusted.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "markov/aggregates.h"
#include "markov/aggregation.h"
#include "markov/anderson.h"
#include "markov/classes.h"
#include "markov/clusters.h"
#include "markov/restarted_chain.h"
#include "support/threads.h"

namespace metastable::markov {

// Cycles from the guess exp(z) until no probability changes by more than a part in 1e11. Mixing the
// logarithms keeps the probabilities positive, and gives the rare ones an equal say.
inline ClassLaw iterate_to_law(Aggregation& aggregation, std::vector<double> z, const Poll& poll) {
  constexpr int kMaxCycles = 1000, kPatience = 60;
  constexpr double kTolerance = 1e-11, kMostMoved = 1e-9;
  std::vector<double> x(z.size(), 1);
  if (aggregation.is_direct()) return aggregation.law(x, poll);
  Anderson anderson;
  const auto exponentiate = [&](const std::vector<double>& logs) {
    for (std::size_t s = 0; s < x.size(); ++s) x[s] = std::exp(std::clamp(logs[s], -600.0, 50.0));
  };
  double best = std::numeric_limits<double>::infinity(), change = best, moved = best;
  for (int cycle = 0, stalled = 0; cycle < kMaxCycles && stalled < kPatience; ++cycle) {
    exponentiate(z);
    moved = aggregation.cycle(x, poll);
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
  ClassLaw law = aggregation.law(x, poll);
  law.converged = law.converged && change <= kTolerance && moved <= kMostMoved;
  return law;
}

// The logarithm of a guess that favours each node and each stage differently.
inline std::vector<double> lopsided_guess(const Configurations& space, const ClassRates& rates) {
  std::vector<std::vector<double>> favour(space.nodes(), std::vector<double>(Model::kMostStates));
  for (int node = 0; node < space.nodes(); ++node) {
    for (int stage = 1; stage < static_cast<int>(Model::kMostStates); ++stage) {
      favour[node][stage] = 2 * std::sin((node + 1) * stage) + std::sin(2 * stage - 2);
    }
  }
  std::vector<double> z(rates.size());
  for (std::size_t i = 0; i < z.size(); ++i) {
    space.for_each_stage(rates.members[i], [&](int node, State s) { z[i] += favour[node][s]; });
  }
  return z;
}

// Whether two laws differ by less than a part in 1e8, among the members with each number infected.
inline bool agree(const Configurations& space, const ClassRates& rates, const ClassLaw& a,
                  const ClassLaw& b) {
  constexpr double kTolerance = 1e-8;
  std::vector<Wide> excess(space.nodes() + 1);
  for (std::size_t i = 0; i < rates.size(); ++i) {
    const auto [least, most] = std::minmax(a.mass[i], b.mass[i]);
    excess[space.infected(rates.members[i])] += (most - least) - least * kTolerance;
  }
  return b.converged && compare(a.decay, b.decay) == 0 &&
         std::none_of(excess.begin(), excess.end(), [](Wide sum) { return positive(sum); });
}

// A sum of a spontaneous and a far smaller induced rate rounds the latter away. That decides the
// slowest mode if the class decays all but as fast as its slowest member.
inline bool rounding_decides(const ClassRates& rates, const Decay& decay) {
  const double slowest = rates.total(rates.slowest());
  return rates.induced_leak && slowest * (1 - 1e-7) < static_cast<double>(decay.rate);
}

// The first try gives the aggregates about as much work as a sweep. The later ones, for slow stages
// and for networks of many loosely tied clusters, give them much more. Probability can move too
// slowly for any change to show, so wherever it might, the answer must also be reached from a
// second guess.
inline ClassLaw solve_class(const RestartedChain& chain, const ClassRates& rates,
                            const ClassProblem& problem, SweepSpace& space, const Poll& poll) {
  constexpr std::size_t kFewMembers = 48, kMostEliminated = 1100;
  constexpr double kLeastWork = 1e4, kMoreWork = 1e6, kMostWork = 1e8;
  const bool is_mode = problem.inflow.empty();
  const bool leaks = *std::max_element(rates.leak.begin(), rates.leak.end()) > 0;
  std::vector<std::size_t> apart;
  if (is_mode ? leaks : positive(problem.shift.rate)) apart = slow_members(rates);
  if (positive(problem.drain_rate)) apart.push_back(problem.drain);

  poll();
  ClassLaw law;
  const auto solves = [&](Aggregates aggregates) {
    if (aggregates.empty()) return false;
    poll();
    Aggregation aggregation(chain, rates, problem, std::move(aggregates), space);
    poll();
    aggregation.guess_masses(false);
    law = iterate_to_law(aggregation, std::vector<double>(rates.size()), poll);
    const bool guessed = !aggregation.is_direct() || (is_mode && leaks);
    if (law.converged && guessed && !mixes_well(chain.epidemic(), rates.moving)) {
      aggregation.guess_masses(true);
      const ClassLaw second =
          iterate_to_law(aggregation, lopsided_guess(chain.space(), rates), poll);
      law.converged = agree(chain.space(), rates, law, second);
    }
    return law.converged;
  };
  const auto counting = [&](bool by_stage, double work) {
    return solves(counting_aggregates(chain, rates, by_stage, work, apart));
  };
  const bool staged = chain.epidemic().stages() > 2;
  const double sweep = std::max(kLeastWork, static_cast<double>(rates.size()));
  if (rates.size() <= kFewMembers || !counting(false, sweep)) {
    if (rates.size() <= kMostEliminated) {
      solves(single_aggregates(rates));
    } else if (!staged || !(counting(true, kMoreWork) || counting(true, kMostWork))) {
      counting(false, kMostWork);
    }
  }
  if (is_mode && rounding_decides(rates, law.decay)) law.converged = false;
  return law;
}

}  // namespace metastable::markov
