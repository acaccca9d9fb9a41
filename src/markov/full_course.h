// Time courses on any small network, by uniformization of the full generator.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "markov/configurations.h"
#include "markov/process.h"
#include "support/error.h"
#include "support/threads.h"

namespace metastable::markov {

// Events are tried at the ticks of a Poisson clock that is faster than any state's total rate. The
// means after each tick are stored, and those at a time are their average over the number of ticks.
// Once the law given survival has settled, all that is left is exponential decay.
class Uniformization {
 public:
  Uniformization(const CellEpidemic& process, const std::vector<StartCounts>& starts)
      : space_(process), model_(process.model), p_(space_.states()), next_(space_.states()) {
    for (const StartCounts& start : starts) p_[space_.state_of(start)] += start.probability;
    for (std::size_t state = 0; state < p_.size(); ++state) {
      const int n = count_nodes(space_[state].infected);
      clock_ = std::max(clock_, 1.05 * (space_.flows(state, p_).out + n * model_.mu));
    }
    measure();
    ticks_.push_back({infected_, 0, 1});
  }

  Snapshot at(double time, const Poll& poll) {
    while (!settled_ && static_cast<double>(ticks_.size()) <= last_tick(clock_ * time)) {
      if (ticks_.size() % (1 + 100000 / p_.size()) == 0) poll();
      record_tick();
      advance_law();
      ticks_.back().infected = ticks_.back().survival * infected_;
      if (settled_) settled_time_ = last_tick(last_tick(ticks_.size())) / (clock_ - decay());
    }
    if (!settled_ || time <= settled_time_) return average(time);
    return decayed(average(settled_time_), time - settled_time_);
  }

 private:
  static constexpr std::size_t kMaxTicks = 10000000;

  // A Poisson count with this mean is all but surely below the result.
  template <class Number>
  static double last_tick(Number mean) {
    return static_cast<double>(mean) + 9 * std::sqrt(static_cast<double>(mean)) + 30;
  }

  double decay() const { return model_.mu * alone_; }

  void measure() {
    double total = 0, infected = 0, alone = 0;
    for (std::size_t state = 0; state < p_.size(); ++state) {
      const int n = count_nodes(space_[state].infected);
      total += p_[state];
      infected += n * p_[state];
      if (n == 1) alone += p_[state];
    }
    infected_ = infected / total;
    alone_ = alone / total;
  }

  // The mean number immune needs no law: recoveries feed it, and it wanes at a fixed rate.
  void record_tick() {
    if (!settled_ && ticks_.size() > kMaxTicks) {
      throw LimitError(
          "The rates differ too widely to follow the process for so long. Use earlier `times`.");
    }
    const Snapshot now = ticks_.back();
    const double survival = now.survival * (1 - decay() / clock_);
    const double recovered = model_.has_immunity() ? now.infected * model_.mu / clock_ : 0;
    ticks_.push_back(
        {survival * infected_, now.immune * (1 - model_.waning / clock_) + recovered, survival});
  }

  void advance_law() {
    const double scale = 1 / (clock_ - decay()), alone_before = alone_;
    double change = 0;
    for (std::size_t state = 0; state < p_.size(); ++state) {
      const int n = count_nodes(space_[state].infected);
      if (n == 0) continue;
      const auto [in, out] = space_.flows(state, p_);
      const double p = (in + p_[state] * (clock_ - out - n * model_.mu)) * scale;
      next_[state] = p > 1e-290 ? p : 0;  // subnormal numbers are slow
      change += std::abs(p - p_[state]);
    }
    p_.swap(next_);
    measure();
    settled_ = (change < 1e-14 && std::abs(alone_ - alone_before) < 1e-13 * alone_) ||
               ticks_.back().survival < 1e-290;
  }

  // The weights run outward from the mode, and are normalised at the end. Early
  // ticks count for more than their weight, as more outbreaks are alive at them.
  Snapshot average(double time) {
    const double mean = clock_ * time;
    const auto last = static_cast<std::size_t>(last_tick(mean));
    while (ticks_.size() <= last) record_tick();
    Snapshot sum;
    double total = 0;
    const auto add = [&](std::size_t k, double weight) {
      sum.infected += weight * ticks_[k].infected;
      sum.immune += weight * ticks_[k].immune;
      sum.survival += weight * ticks_[k].survival;
      total += weight;
    };
    const auto mode = static_cast<std::size_t>(mean);
    double weight = 1;
    add(mode, weight);
    for (std::size_t k = mode + 1; k <= last; ++k) add(k, weight *= mean / static_cast<double>(k));
    weight = 1;
    for (std::size_t k = mode; k > 0 && weight > 1e-300; --k) {
      add(k - 1, weight *= static_cast<double>(k) / mean);
    }
    return {sum.infected / total, sum.immune / total, sum.survival / total};
  }

  Snapshot decayed(const Snapshot& from, double span) const {
    const double kept = std::exp(-decay() * span);
    Snapshot result{from.infected * kept, 0, from.survival * kept};
    if (model_.has_immunity()) {
      // The integral over s of exp(-decay * s - waning * (span - s)).
      const double gap = std::abs(model_.waning - decay());
      const double overlap = std::exp(-std::min(model_.waning, decay()) * span) *
                             (gap > 0 ? -std::expm1(-gap * span) / gap : span);
      result.immune =
          from.immune * std::exp(-model_.waning * span) + model_.mu * from.infected * overlap;
    }
    return result;
  }

  Configurations space_;
  Model model_;
  double clock_ = 0;
  std::vector<double> p_, next_;     // the law given survival
  double infected_ = 0, alone_ = 0;  // its mean, and its probability of one infected
  std::vector<Snapshot> ticks_;
  bool settled_ = false;
  double settled_time_ = 0;  // by then the clock is all but surely past the tick that settled
};

inline std::vector<Snapshot> full_course(const CellEpidemic& process,
                                         const std::vector<StartCounts>& starts,
                                         const std::vector<double>& times, const Poll& poll) {
  Uniformization chain(process, starts);
  std::vector<Snapshot> course;
  course.reserve(times.size());
  for (const double time : times) {
    poll();
    course.push_back(chain.at(time, poll));
  }
  return course;
}

}  // namespace metastable::markov
