// Time courses of count chains, by extrapolated implicit steps.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "markov/banded.h"
#include "markov/cell_epidemic.h"
#include "markov/count_chain.h"
#include "support/error.h"
#include "support/threads.h"

namespace metastable::markov {

// Solves the backward equation du/dt = Q u, where u holds a mean at time t from each start.
// Uniformization would need about N steps per unit of time. But u, unlike the law, is smooth in
// both time and state, so the number of implicit steps hardly grows with N.
class BackwardEquation {
 public:
  explicit BackwardEquation(const CountChain& chain)
      : matrix_(chain.matrix<double>(Restart::kFromStart)), factors_(matrix_) {
    for (std::size_t state = 1; state < chain.states(); ++state) {
      means_[0].push_back(chain.infected(state));
      means_[1].push_back(1);
    }
  }

  double infected(std::size_t state) const { return std::max(means_[0][state - 1], 0.0); }
  double survival(std::size_t state) const { return std::clamp(means_[1][state - 1], 0.0, 1.0); }

  void advance_to(double time, const Poll& poll) {
    while (now_ < time) {
      const double span = std::min(step_, time - now_);
      if (span < 1e-290 && span < step_) break;  // its reciprocal would overflow
      const double error = try_step(span, poll) / kTolerance;
      const double growth = std::clamp(0.85 * std::pow(error, -1.0 / kOrder), 0.1, 10.0);
      if (error <= 1) {
        means_.swap(table_[0]);
        now_ = span < step_ ? time : now_ + span;
      }
      if (error > 1 || span == step_) step_ = span * growth;
      if (std::isnan(error) || now_ + step_ == now_) {
        throw LimitError("The rates are too extreme to follow the process in time.");
      }
    }
  }

 private:
  using Means = std::array<std::vector<double>, 2>;  // the number infected, and survival
  static constexpr int kOrder = 7;
  static constexpr double kTolerance = 1e-9;
  static constexpr double kNegligible = 1e-20;  // below this, errors are absolute

  // Crosses the span in 1, 2, ... implicit Euler steps, and extrapolates to steps of length zero
  // by Neville's scheme. Leaves the result in table_[0], and returns its estimated relative error.
  double try_step(double span, const Poll& poll) {
    for (int steps = 1; steps <= kOrder; ++steps) {
      const double rate = steps / span;
      factors_ = matrix_;
      factors_.add_leak(rate);
      factors_.eliminate();
      table_[steps - 1] = means_;
      for (std::size_t m = 0; m < means_.size(); ++m) {
        poll();
        std::vector<double>& u = table_[steps - 1][m];
        for (int k = 0; k < steps; ++k) {
          for (double& value : u) value *= rate;
          factors_.solve_right(u);
        }
        for (int k = steps - 1; k > 0; --k) {
          const double reach = static_cast<double>(k) / (steps - k);
          const std::vector<double>& fine = table_[k][m];
          std::vector<double>& coarse = table_[k - 1][m];
          for (std::size_t i = 0; i < u.size(); ++i) {
            coarse[i] = fine[i] + (fine[i] - coarse[i]) * reach;
          }
        }
      }
    }
    double error = 0;
    for (std::size_t m = 0; m < means_.size(); ++m) {
      for (std::size_t i = 0; i < matrix_.size(); ++i) {
        const double best = table_[0][m][i];
        if (!std::isfinite(best)) return NAN;
        error = std::max(error, std::abs(best - table_[1][m][i]) / (std::abs(best) + kNegligible));
      }
    }
    return error;
  }

  Banded<double> matrix_, factors_;
  Means means_;
  std::array<Means, kOrder> table_;
  double now_ = 0, step_ = 1e-3;
};

// `times` must not fall.
inline std::vector<CourseMeans> count_course(const CellEpidemic& epidemic, const CellStart& start,
                                             const std::vector<double>& times, const Poll& poll) {
  const CountChain chain(epidemic);
  BackwardEquation equation(chain);
  std::vector<CourseMeans> course(times.size());
  for (std::size_t t = 0; t < times.size(); ++t) {
    equation.advance_to(times[t], poll);
    double infected = 0;
    for (const auto& [state, probability] : chain.starts(start)) {
      infected += probability * equation.infected(state);
      course[t].survival += probability * equation.survival(state);
    }
    course[t].in_stage = {std::max(chain.infected(chain.states() - 1) - infected, 0.0), infected};
  }
  return course;
}

}  // namespace metastable::markov
