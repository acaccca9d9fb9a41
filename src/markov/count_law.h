// Stationary laws of count chains, by direct elimination.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "markov/banded.h"
#include "markov/cell_epidemic.h"
#include "markov/count_chain.h"
#include "markov/slowest_mode.h"
#include "support/threads.h"
#include "support/wide.h"

namespace metastable::markov {

// Turns `mass` into the probability of each state, and says whether that converged. On entry it is
// the start, or under `kFromLaw` a guess.
inline bool find_masses(const CountChain& chain, Restart restart, std::vector<Wide>& mass,
                        const Poll& poll) {
  Banded<Wide> matrix = chain.matrix<Wide>(restart);
  if (restart != Restart::kNever) mass.erase(mass.begin());
  bool converged = true;
  if (restart == Restart::kFromLaw) {
    converged = find_slowest_mode(std::move(matrix), mass, poll);
  } else if (restart == Restart::kReflect || restart == Restart::kNever) {
    matrix.eliminate();
    mass = matrix.balance();
  } else {
    converged = matrix.eliminate();
    matrix.solve_left(mass);
  }
  if (restart != Restart::kNever) mass.insert(mass.begin(), Wide(0));
  scale_to_one(mass);
  return converged;
}

// With no transmission one node is left: under `kReflect` the last to recover, and under `kFromLaw`
// any of those that recover most slowly.
inline std::vector<Wide> lone_survivor(const CountChain& chain, Restart restart, const Poll& poll) {
  std::vector<Wide> mass(chain.states()), time(chain.states());
  time.back() = 1;
  find_masses(chain, Restart::kFromStart, time, poll);
  const double slowest = std::min(chain.recovery(0), chain.recovery(1));
  for (int cell = 0; cell < chain.cells(); ++cell) {
    const std::size_t alone = chain.stride(cell);
    if (restart == Restart::kReflect) {
      mass[alone] = time[alone] * chain.recovery(cell);
    } else if (chain.recovery(cell) == slowest) {
      mass[alone] = chain.size(cell);
    }
  }
  scale_to_one(mass);
  return mass;
}

inline LongRunLaw summarise_counts(const CountChain& chain, const std::vector<Wide>& mass) {
  LongRunLaw law;
  const int nodes = chain.infected(chain.states() - 1);
  law.count.resize(nodes + 1);
  law.activity.resize(chain.cells());
  law.in_stage.resize(2);
  for (std::size_t state = 0; state < chain.states(); ++state) {
    const int n = chain.infected(state);
    law.count[n] += mass[state];
    const auto p = static_cast<double>(mass[state]);
    if (p == 0) continue;
    law.in_stage[0] += p * (nodes - n);
    law.in_stage[1] += p * n;
    for (int c = 0; c < chain.cells(); ++c)
      law.activity[c] += p * chain.count(state, c) / chain.size(c);
  }
  for (int c = 0; c < chain.cells(); ++c)
    law.absorption += mass[chain.stride(c)] * chain.recovery(c);
  return law;
}

// The law of a model with two stages on a hub and one other cell. Either each can infect the other,
// or no node infects any.
inline LongRunLaw count_law(const CellEpidemic& epidemic, Restart restart, const CellStart& start,
                            const Poll& poll) {
  const CountChain chain(epidemic);
  std::vector<Wide> mass(chain.states());
  if (restart == Restart::kFromStart) {
    for (const auto& [state, probability] : chain.starts(start)) mass[state] = probability;
  } else {
    mass[chain.stride(0)] = 1;
    if (restart == Restart::kFromLaw) mass[chain.stride(1)] = chain.size(1);
  }
  bool converged = true;
  if (epidemic.contact(0, 1) == 0 &&
      (restart == Restart::kFromLaw || restart == Restart::kReflect)) {
    mass = lone_survivor(chain, restart, poll);
  } else {
    converged = find_masses(chain, restart, mass, poll);
  }
  poll();
  LongRunLaw law = summarise_counts(chain, mass);
  law.converged = converged;
  // Each infection ends in one recovery, and each outbreak in one absorption.
  for (int cell = 0; restart == Restart::kFromStart && cell < chain.cells(); ++cell) {
    law.infections.push_back(
        static_cast<double>(law.activity[cell] * chain.recovery(cell) / law.absorption));
  }
  return law;
}

}  // namespace metastable::markov
