// Integration in time by Dormand and Prince's embedded Runge-Kutta pair of orders 5 and 4.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "mean_field/steady_state.h"
#include "support/causes.h"

namespace metastable::mean_field {

// A state starts with each row's chance of the first state after the susceptible one, then of the
// second, and so on.
class Flow {
 public:
  virtual ~Flow() = default;

  // The state in which rows have these chances independently.
  virtual Vector initial_state(const TheoryRates& rates, const Vector& start) const = 0;
  virtual double prevalence(const Vector& state) const = 0;  // the mean over the rows
  virtual void velocity(const TheoryRates& rates, const Vector& state, Vector& change) = 0;
};

class TimeCourse {
 public:
  TimeCourse(Flow& flow, const TheoryRates& rates, const Vector& start, double tolerance,
             const Team& team)
      : flow_(flow),
        rates_(rates),
        team_(team),
        tolerance_(tolerance),
        state_(flow.initial_state(rates, start)),
        trial_(state_.size()),
        prevalence_(flow.prevalence(state_)) {
    for (Vector& slope : slopes_) slope.resize(state_.size());
    flow_.velocity(rates_, state_, slopes_[0]);
  }

  double time() const { return time_; }
  double prevalence() const { return prevalence_; }
  const Vector& state() const { return state_; }

  const Vector& advance_to(double time) {
    while (time_ < time) {
      if (++steps_ > kMaxSteps || !step_towards(time, HUGE_VAL)) {
        throw LimitErrorOf<cause::MeanFieldSteps>("The time course needs more than 1e7 steps.");
      }
    }
    return state_;
  }

  // Tries one step, and stays put if it is too rough. Returns false if steps have become too short.
  bool step_towards(double time, double longest) {
    step_ = std::min(step_, longest);
    if (!(time_ + step_ > time_)) return false;
    const bool last = step_ >= time - time_;
    const double step = last ? time - time_ : step_;
    const double error = try_step(step);
    if (error <= 1) {
      time_ = last ? time : time_ + step;
      std::swap(state_, trial_);
      std::swap(slopes_[0], slopes_[6]);
      prevalence_ = trial_prevalence_;
      if (last) return true;  // a step cut short says nothing of how long the next can be
    }
    step_ = step * (std::isnan(error) ? 0.2 : std::clamp(0.9 * std::pow(error, -0.2), 0.2, 5.0));
    return true;
  }

 private:
  static constexpr std::size_t kMaxSteps = 10000000;
  static constexpr double kTableau[6][6] = {
      {1. / 5},
      {3. / 40, 9. / 40},
      {44. / 45, -56. / 15, 32. / 9},
      {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
      {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
      {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}};
  static constexpr double kErrorWeights[7] = {71. / 57600,      0,         -71. / 16695, 71. / 1920,
                                              -17253. / 339200, 22. / 525, -1. / 40};

  // Leaves the new state in `trial_`. Returns its error, as a multiple of that allowed.
  double try_step(double step) {
    const std::size_t n = state_.size();
    for (std::size_t stage = 0; stage < 6; ++stage) {
      team_.for_chunks(n, [&](std::size_t begin, std::size_t end) {
        auto trial = view(&trial_[begin], end - begin);
        trial = view(&state_[begin], end - begin);
        for (std::size_t j = 0; j <= stage; ++j) {
          trial += step * kTableau[stage][j] * view(&slopes_[j][begin], end - begin);
        }
      });
      flow_.velocity(rates_, trial_, slopes_[stage + 1]);
    }
    // Errors count against the prevalence, so that a dying epidemic keeps its digits.
    trial_prevalence_ = flow_.prevalence(trial_);
    const double floor = trial_prevalence_ + 1e-200;
    return team_.largest(n, [&](std::size_t i) {
      double error = 0;
      for (std::size_t j = 0; j < 7; ++j) error += kErrorWeights[j] * slopes_[j][i];
      return step * error / (tolerance_ * (floor + std::abs(state_[i])));
    });
  }

  Flow& flow_;
  TheoryRates rates_;
  const Team& team_;
  std::size_t steps_ = 0;
  double tolerance_, time_ = 0, step_ = 1e-3;
  Vector state_, trial_;
  double prevalence_, trial_prevalence_ = 0;
  std::array<Vector, 7> slopes_;
};

}  // namespace metastable::mean_field
