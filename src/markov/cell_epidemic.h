// What the exact solvers are asked, and what they answer.
#pragma once

#include <cstddef>
#include <vector>

#include "support/model.h"
#include "support/wide.h"

namespace metastable::markov {

// An epidemic on cells of interchangeable nodes. A star has two cells, the hub and the leaves; in
// a network without symmetry each node is a cell. The model's rates by node are by cell.
struct CellEpidemic {
  Model model;
  std::vector<int> sizes;        // the number of nodes in each cell
  std::vector<double> contacts;  // by column; see `contact()`

  int cells() const { return static_cast<int>(sizes.size()); }
  int stages() const { return static_cast<int>(model.states()); }

  // What multiplies the rate at which one node of a cell induces a transition in one of another.
  double contact(int from, int to) const { return contacts[from + sizes.size() * to]; }
};

// Some nodes are placed in stages. The others draw theirs from a pool, without replacement.
struct CellStart {
  std::vector<std::vector<int>> placed;  // by cell and stage
  std::vector<int> pool;                 // by stage
};

// What happens when the last infection ends.
enum class Restart {
  kFromLaw,    // jump to a state drawn from the law itself: the quasistationary law
  kFromStart,  // begin again: the law is the share of an outbreak's time in each state
  kAtHub,      // the hub enters the model's first seed, and the others stay as they are
  kReflect,    // the configuration just before returns
  kNever       // nothing: the model has a spontaneous infection
};

// A long-run law, reduced to what is reported.
struct LongRunLaw {
  std::vector<Wide> count;       // the probability of 0, 1, 2, ... infected
  std::vector<double> activity;  // for each cell, the probability that a given node is infected
  std::vector<double> in_stage;  // for each stage, the mean number of nodes in it
  Wide absorption;               // the rate at which the last infection ends
  // Under `kFromStart`, for each cell: how often an outbreak infects a given node, on average.
  std::vector<double> infections;
  bool converged = true;
  bool strains_tie = false;  // different infected stages last equally long, so the start decides
};

// Means at one time, over all outbreaks.
struct CourseMeans {
  std::vector<double> in_stage;
  double survival = 0;
};

}  // namespace metastable::markov
