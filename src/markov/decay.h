// The rate at which a set of states is left in the long run.
#pragma once

#include <algorithm>
#include <cmath>

#include "support/wide.h"

namespace metastable::markov {

// Under faint transmission such rates crowd just below that of a lone node's recovery, and only
// their distance from it tells them apart. So each is held twice: as `rate`, and as `base - below`.
struct Decay {
  Wide rate;
  double base = 0, below = 0;
  bool iterated = false;  // or else it is a sum of the model's rates

  bool near_base() const { return std::abs(below) < static_cast<double>(rate); }

  // `leak - rate`, from the more precise form.
  Wide taken_from(double leak) const { return near_base() ? (leak - base) + below : leak - rate; }
};

// Negative if `a` is the slower, and zero if the solvers' accuracy cannot tell.
inline int compare(const Decay& a, const Decay& b) {
  constexpr double kIterated = 1e-8, kRounded = 1e-14;
  Wide gap = a.rate - b.rate, doubt = a.rate * (a.iterated || b.iterated ? kIterated : kRounded);
  if (a.near_base() && b.near_base()) {
    gap = (a.base - b.base) - (a.below - b.below);
    doubt = kIterated * std::max(std::abs(a.below), std::abs(b.below)) +
            (a.base == b.base ? 0 : kRounded * a.base);
  }
  if (doubt < gap) return 1;
  return positive(Wide(0) - gap - doubt) ? -1 : 0;
}

}  // namespace metastable::markov
