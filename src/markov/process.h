// What the exact solvers are asked, and what they answer.
#pragma once

#include <cstddef>
#include <vector>

#include "markov/wide.h"
#include "support/model.h"

namespace metastable::markov {

// An epidemic on cells of interchangeable nodes. A star has two cells, the hub and the leaves; in
// a network without symmetry each node is a cell.
struct CellEpidemic {
  Model model;
  double self_activation = 0;
  std::vector<int> sizes;     // the number of nodes in each cell
  std::vector<double> rates;  // by column; see `rate()`

  int cells() const { return static_cast<int>(sizes.size()); }

  // The rate at which one infected node of a cell infects one susceptible node of another.
  double rate(int from, int to) const { return rates[from + sizes.size() * to]; }
};

// One way to begin: so many infected in each cell, and everyone else susceptible.
struct StartCounts {
  std::vector<int> infected;
  double probability = 1;
};

// What happens when the last infected node recovers.
enum class Restart {
  kFromLaw,    // jump to a state drawn from the law itself: the quasistationary law
  kFromStart,  // jump to a `StartCounts`: the law is the share of an outbreak's time in each state
  kAtHub,      // as `kFromStart` from one node, but the others keep their immunity
  kReflect,    // it stays infected
  kNever       // the empty state is kept, and left by self-activation
};

// A stationary law, reduced to what is reported.
struct Law {
  std::vector<Wide> count;       // the probability of 0, 1, 2, ... infected
  std::vector<double> activity;  // for each cell, the probability that a given node is infected
  std::vector<Wide> alone;       // for each cell, the probability that it holds the only infected
  bool converged = true;
};

// Means at one time, over all outbreaks.
struct Snapshot {
  double infected = 0;
  double immune = 0;
  double survival = 0;
};

}  // namespace metastable::markov
