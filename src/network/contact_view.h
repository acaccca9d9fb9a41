// A read-only view of a temporal network's contacts, in the form that R stores them.
#pragma once

#include <cstddef>

#include "network/edge_view.h"

namespace metastable {

// A contact lasts from `start` until before `end`, both within the period, and recurs in each.
struct ContactView {
  EdgeView pairs;  // all that ever meet, with their mean weights over the period
  double period = 0;
  std::size_t size = 0;
  const int* edge = nullptr;  // among the pairs, from 1
  const double* start = nullptr;
  const double* end = nullptr;
  const double* weight = nullptr;  // null if all are 1

  Node from(std::size_t contact) const { return pairs.from[edge[contact] - 1] - 1; }
  Node to(std::size_t contact) const { return pairs.to[edge[contact] - 1] - 1; }
  double weight_of(std::size_t contact) const { return weight != nullptr ? weight[contact] : 1; }
};

}  // namespace metastable
