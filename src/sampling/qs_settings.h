// What the user asks of a quasistationary run.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "sampling/qs_replica.h"
#include "sampling/reactivation.h"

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
  double time_to_hub = 0;   // in which a roaming outbreak meets it several times
  std::vector<Side> sides;  // replicas take them in turn

  const Side& side(std::size_t replica) const { return sides[replica % sides.size()]; }

  std::uint64_t most_seedings() const {
    std::uint64_t most = 0;
    for (const Side& side : sides) most = std::max(most, side.seedings);
    return most;
  }
};

}  // namespace metastable
