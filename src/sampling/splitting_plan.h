// What a stage of splitting is told, and what it reports. `splitting_round.h` has the method.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "sampling/node_map.h"

namespace metastable {

struct SplittingPlan {
  NodeMap<double> node_score;   // a configuration's score is the sum over its infected nodes
  double home = 0, launch = 0;  // two scores, the second lower; nothing is split if it is zero
  // The logarithm of the weight that a copy should have, at equal steps of score from 0 to
  // `launch`.
  std::vector<double> log_weight;
  double events = 0;           // a replica ends the stage with the first excursion past these
  double max_tree_events = 0;  // an excursion that takes more is abandoned

  std::size_t levels() const { return log_weight.size(); }
  double step() const { return launch / static_cast<double>(levels() - 1); }

  double log_weight_at(double score) const {
    const double place = std::clamp(score / step(), 0.0, static_cast<double>(levels() - 1));
    const std::size_t below = std::min(static_cast<std::size_t>(place), levels() - 2);
    const double rise = log_weight[below + 1] - log_weight[below];
    return log_weight[below] + rise * (place - static_cast<double>(below));
  }

  // Of the logarithm of the weight, by the score.
  double steepest_slope() const {
    double rise = 0;
    for (std::size_t i = 1; i < levels(); ++i)
      rise = std::max(rise, log_weight[i] - log_weight[i - 1]);
    return launch > 0 ? rise / step() : 0;
  }
};

// Weights are in units of the plan's weight at their level, which keeps e^-1000 within a double.
struct SplittingSums {
  double time = 0, score = 0, score_squared = 0;  // integrals over the replica's own path
  double events = 0, excursions = 0, abandoned = 0;
  double absorbed = 0, absorbed_squared = 0;  // the weight that each excursion lost, and its square
  std::vector<double> reached, arrivals;      // by level: the weight that got there, and its copies
  bool at_home = true;                        // whether it has been home since the last launch

  template <class Archive>
  void io(Archive& archive) {
    archive(time, score, score_squared, events, excursions, abandoned, absorbed, absorbed_squared);
    archive(reached, arrivals, at_home);
    archive.require(events >= 0 && reached.size() == arrivals.size());
  }
};

}  // namespace metastable
