// Who acts on whom, in the theories that treat nodes as independent.
#pragma once

#include <cstddef>

#include "algebra/matrices.h"

namespace metastable::mean_field {

using namespace algebra;

// A row stands for one node, or for a class of alike ones. If the nodes of each row j act with
// probability x_j, one node of row i feels the force receiving_i sum_j W_ij sending_j x_j.
struct Contacts {
  const Matrix& matrix;
  Vector sending, receiving;

  std::size_t size() const { return matrix.size(); }
};

}  // namespace metastable::mean_field
