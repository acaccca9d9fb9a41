// What a replica records while it averages, beyond the moments of the number infected.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "sampling/observer.h"

namespace metastable {

// The distribution and the activity over a share of the averaging time. Their errors come from the
// scatter between lanes: one for each replica, or several where replicas are few.
struct Lane {
  double time = 0;
  Histogram histogram;
  // By id, the time for which each node was infected: an infection takes the time off, and a
  // recovery adds it. Empty unless activity was asked for.
  std::vector<double> active;

  void record_flips(const TurnLog& turn_log) {
    for (std::size_t i = 0; i < turn_log.n_flips; ++i) {
      const Flip& flip = turn_log.flips[i];
      active[flip.node] += flip.time * (1 - 2 * static_cast<int>(flip.infection));
    }
  }

  void add_to_infected(const Configuration& state, double amount) {
    for (std::size_t i = 0; i < state.infected; ++i) active[state.nodes[i]] += amount;
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(time, histogram);
    archive.per_node(active);
  }
};

// The times between absorptions: every stride-th, with a stride that doubles to bound their number.
// Whether one is timed is settled before it begins, so the sample favours no length.
class Lifetimes {
 public:
  const std::vector<double>& sample() const { return sample_; }
  bool timing() const { return !std::isnan(began_); }
  void shift_clock(double by) { began_ += by; }

  void absorbed(double now) {
    if (timing()) sample_.push_back(now - began_);
    if (sample_.size() == kMost) {
      for (std::size_t i = 0; i < kMost / 2; ++i) sample_[i] = sample_[2 * i];
      sample_.resize(kMost / 2);
      stride_ *= 2;
    }
    began_ = seen_++ % stride_ == 0 ? now : kNever;
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(sample_, seen_, stride_, began_);
    archive.require(stride_ > 0);
  }

 private:
  static constexpr std::size_t kMost = 4096;
  static constexpr double kNever = std::numeric_limits<double>::quiet_NaN();

  std::vector<double> sample_;
  std::uint64_t seen_ = 0, stride_ = 1;
  double began_ = kNever;
};

}  // namespace metastable
