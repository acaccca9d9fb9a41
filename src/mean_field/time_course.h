// Integration in time by Dormand and Prince's embedded Runge-Kutta pair of orders 5 and 4.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "mean_field/steady_state.h"
#include "support/error.h"

namespace metastable::mean_field {

// A state starts with each row's probability of being infected, and then, if the model has
// immunity, of being immune.
class Flow {
 public:
  virtual ~Flow() = default;

  // The state in which rows are infected independently with probabilities rho.
  virtual Vector initial_state(const TheoryRates& rates, const Vector& rho) const = 0;
  virtual void velocity(const TheoryRates& rates, const Vector& state, Vector& change) = 0;
};

class TimeCourse {
 public:
  TimeCourse(Flow& flow, const TheoryRates& rates, const Vector& rho, double tolerance,
             const Team& team)
      : flow_(flow),
        rates_(rates),
        team_(team),
        rows_(rho.size()),
        tolerance_(tolerance),
        state_(flow.initial_state(rates, rho)),
        trial_(state_.size()) {
    for (Vector& slope : slopes_) slope.resize(state_.size());
    flow_.velocity(rates_, state_, slopes_[0]);
  }

  const Vector& advance_to(double time) {
    while (time_ < time) {
      if (++steps_ > kMaxSteps || !(time_ + step_ > time_)) {
        throw LimitError(
            "The time course needs more than 1e7 steps. Use earlier `times` or a smaller `lambda`, "
            "or `mean_field()` for the steady state.");
      }
      const bool last = step_ >= time - time_;
      const double step = last ? time - time_ : step_;
      const double error = try_step(step);
      if (error <= 1) {
        time_ = last ? time : time_ + step;
        std::swap(state_, trial_);
        std::swap(slopes_[0], slopes_[6]);
        if (last) break;  // a step cut short says nothing of how long the next can be
      }
      step_ = step * (std::isnan(error) ? 0.2 : std::clamp(0.9 * std::pow(error, -0.2), 0.2, 5.0));
    }
    return state_;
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
      team_.for_blocks(n, [&](std::size_t begin, std::size_t end) {
        auto trial = view(&trial_[begin], end - begin);
        trial = view(&state_[begin], end - begin);
        for (std::size_t j = 0; j <= stage; ++j) {
          trial += step * kTableau[stage][j] * view(&slopes_[j][begin], end - begin);
        }
      });
      flow_.velocity(rates_, trial_, slopes_[stage + 1]);
    }
    // Errors count against the prevalence, so that a dying epidemic keeps its digits.
    const double infected = team_.sum(rows_, [&](std::size_t i) { return std::abs(trial_[i]); });
    const double floor = infected / static_cast<double>(rows_) + 1e-200;
    return team_.largest(n, [&](std::size_t i) {
      double error = 0;
      for (std::size_t j = 0; j < 7; ++j) error += kErrorWeights[j] * slopes_[j][i];
      return step * error / (tolerance_ * (floor + std::abs(state_[i])));
    });
  }

  Flow& flow_;
  TheoryRates rates_;
  const Team& team_;
  std::size_t rows_, steps_ = 0;
  double tolerance_, time_ = 0, step_ = 1e-3;
  Vector state_, trial_;
  std::array<Vector, 7> slopes_;
};

// A theory gives both steady states and time courses.
class Theory : public FixedPoint, public Flow {};

}  // namespace metastable::mean_field
