// Stationary laws of count chains, by direct elimination.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "markov/banded.h"
#include "markov/count_chain.h"
#include "markov/process.h"
#include "markov/wide.h"
#include "support/threads.h"

namespace metastable::markov {

// Turns x into the left eigenvector of A's least eigenvalue theta, and says whether that converged.
//
// This is inverse iteration with Noda's shifts. For y = x (A - shift)^-1, the ratios x / y bracket
// theta - shift, so the shift can rise by the least of them and stay below theta. Shifts matter
// at small lambda, where the eigenvalues crowd just under mu. They are taken from the leaks step
// by step, so that both the shift and mu - shift keep their relative precision.
inline bool find_slowest_mode(Banded<Wide> shifted, std::vector<Wide>& x, const Poll& poll) {
  constexpr int kMaxSteps = 500;
  if (x.size() == 1) return true;
  Wide shift = 0;
  Banded<Wide> factors = shifted;
  if (!factors.eliminate()) return false;
  factors.solve_left(x);
  for (int step = 0; step < kMaxSteps; ++step) {
    poll();
    std::vector<Wide> y = x;
    factors.solve_left(y);
    Wide least = x[0] / y[0], most = least;
    for (std::size_t i = 1; i < x.size(); ++i) {
      if (!positive(y[i])) continue;
      const Wide ratio = x[i] / y[i];
      least = std::min(least, ratio);
      most = std::max(most, ratio);
    }
    x.swap(y);
    const Wide headroom = shifted.leak(0);  // mu - shift, as row 0 has one infected
    if (most < least * (1 + 1e-10) && most < headroom * 0.01) return true;
    if (least < std::min(shift, headroom) * 1e-7) continue;  // rounding might carry it past theta
    shift += least * 0.999;
    shifted.add_leak(least * -0.999);
    factors = shifted;
    if (!factors.eliminate()) return false;
  }
  return false;
}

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
  const Wide total = std::accumulate(mass.begin(), mass.end(), Wide(0));
  for (Wide& m : mass) m = m / total;
  return converged;
}

// The law of SIS or the contact process on a few cells of any size.
inline Law count_law(const CellEpidemic& process, Restart restart,
                     const std::vector<StartCounts>& starts, const Poll& poll) {
  const CountChain chain(process);
  std::vector<Wide> mass(chain.states());
  for (const StartCounts& start : starts) mass[chain.state_of(start.infected)] += start.probability;
  const bool converged = find_masses(chain, restart, mass, poll);
  poll();
  Law law = chain.summarise(mass);
  law.converged = converged;
  return law;
}

}  // namespace metastable::markov
