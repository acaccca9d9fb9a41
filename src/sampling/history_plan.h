// Chooses how many configurations a history holds, and how far apart in time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "sampling/qs_replica.h"
#include "sampling/qs_settings.h"
#include "support/error.h"

namespace metastable {

// What is known of one replica as a stage begins.
struct Outlook {
  double end;  // its whole time, once the stage is over
  double absorption_rate;
  double nodes;  // in a configuration
  double mu;
  double safe;  // once it has been steered, the lifespans that a history need span; else zero
};

// A history that spans L lifespans leaves a bias of order 1 / L, and takes as long to forget. So it
// spans a fixed share of a short run, and later grows as the square root of the run's absorptions,
// which keeps the bias a small and steady share of the standard error.
inline void plan_history(const QsSettings& settings, const Outlook& run, Stage& stage) {
  const auto replicas = static_cast<double>(settings.replicas);
  const double absorptions = run.absorption_rate * run.end;
  // Before the first absorptions the run may still be falling from its start.
  double share = absorptions > 30 ? 0.33 : 0.125;
  // Steering wears off sooner with a short history, but too short a one can lose a hub by chance.
  if (run.safe > 0) share = std::clamp(run.safe / (absorptions + 1), 1.0 / 32, share);
  if (stage.averaging) share = 0.5;
  const double span = run.end * std::min(share, 16 * std::sqrt(replicas / (absorptions + 1)));

  // Two configurations for each lifespan, unless saving them would cost too much time or memory.
  const double closest = 0.5 / run.mu;
  double size = std::clamp(2 * run.absorption_rate * span, 100.0, 1e5);
  size = std::ceil(std::min({size, span / closest, std::max(32.0, 0x1p21 / run.nodes)}));
  double interval = std::max(span / size, closest);
  // The user's choice waits until the start has been forgotten.
  if (stage.averaging || (settings.t_relax && run.end > 0.75 * *settings.t_relax)) {
    if (settings.save_interval) size = std::clamp(span / *settings.save_interval, 100.0, 1e5);
    size = settings.history_size.value_or(std::ceil(size));
    interval = settings.save_interval.value_or(std::max(span / size, closest));
  }
  const double bytes = std::min(size, run.end / interval) * replicas * (8 * run.nodes + 48);
  if (run.nodes < History::kLargest && bytes > settings.memory_limit) {
    throw LimitError("The history would outgrow the memory limit. Lower `history_size`.");
  }
  stage.history_size = static_cast<std::size_t>(size);
  stage.save_interval = interval;
}

}  // namespace metastable
