// The quasistationary law of a banded chain.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "markov/banded.h"
#include "support/threads.h"
#include "support/wide.h"

namespace metastable::markov {

inline Wide sum_of(const std::vector<Wide>& x) {
  return std::accumulate(x.begin(), x.end(), Wide(0));
}

inline void scale_to_one(std::vector<Wide>& x) {
  const Wide total = sum_of(x);
  for (Wide& value : x) value = value / total;
}

// Turns x into the left eigenvector of A's least eigenvalue theta, and says whether that converged.
// The chain must be irreducible.
//
// This is inverse iteration with Noda's shifts. For y = x (A - shift)^-1, the ratios x / y bracket
// theta - shift, so the shift can rise by the least of them and stay below theta. Shifts matter
// at small lambda, where the eigenvalues crowd just under A's least diagonal entry. They are taken
// from the leaks step by step, so that both the shift and what is left of a leak keep their
// relative precision. That fails if the slowest state is left by a jump and not by its leak.
inline bool find_slowest_mode(Banded<Wide> shifted, std::vector<Wide>& x, const Poll& poll) {
  constexpr int kMaxSteps = 500;
  constexpr double kMostCancelled = 1e-7;
  if (x.size() == 1) return true;
  Wide shift = 0;
  Banded<Wide> factors = shifted;
  if (!factors.eliminate()) return false;
  factors.solve_left(x);
  std::vector<Wide> jumps(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) jumps[i] = shifted.jumps(i);
  for (int step = 0; step < kMaxSteps; ++step) {
    poll();
    std::vector<Wide> y = x;
    factors.solve_left(y);
    Wide least = x[0] / y[0], most = least, headroom = jumps[0] + shifted.leak(0);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Wide diagonal = jumps[i] + shifted.leak(i);
      if (diagonal < jumps[i] * kMostCancelled) return false;
      headroom = std::min(headroom, diagonal);
      if (!positive(y[i])) continue;
      const Wide ratio = x[i] / y[i];
      least = std::min(least, ratio);
      most = std::max(most, ratio);
    }
    x.swap(y);
    if (most < least * (1 + 1e-10) && most < headroom * 0.01) return true;
    if (least < std::min(shift, headroom) * 1e-7) continue;  // rounding might carry it past theta
    shift += least * 0.999;
    shifted.add_leak(least * -0.999);
    factors = shifted;
    if (!factors.eliminate()) return false;
  }
  return false;
}

}  // namespace metastable::markov
