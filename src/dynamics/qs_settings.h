// What the user asks of a quasistationary run.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "dynamics/arena.h"
#include "dynamics/reactivation.h"

namespace metastable {

struct QsSettings {
  Method method = Method::kSqs;
  double self_activation = 0;
  std::size_t replicas = 1;
  bool activity = false;
  // Relative standard errors to reach: of the mean, of the susceptibility, and one of the
  // susceptibility that is sought only for as long as the averaging has taken few events.
  double precision = 0, chi_precision = 0, chi_wish = 0, wish_events = 0;
  // What the user has not set, the run finds.
  std::optional<double> t_relax, t_average, history_size, save_interval;
  double relax_events = 0, average_events = 0;  // the budgets of all replicas together
  double memory_limit = 0;                      // in bytes, for the histories
  std::uint64_t hub = 0;                        // its place
  // Replicas take these sides in turn. One side may begin by seeding its history from the hub.
  struct Side {
    Start start;
    std::uint64_t hub_seedings = 0;
  };
  std::vector<Side> sides;
};

}  // namespace metastable
