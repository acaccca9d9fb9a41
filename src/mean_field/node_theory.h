// Steady states of quenched and heterogeneous mean field, where nodes go round one cycle of states.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "algebra/linear_solvers.h"
#include "mean_field/contacts.h"
#include "mean_field/steady_state.h"

namespace metastable::mean_field {

// rho_i is the chance that a node is not susceptible. In units of the time that it takes to become
// so again, it is infected at the rate h_i = f period_i + lambda force_i. So g(rho) = h / (1 + h).
class NodeTheory final : public FixedPoint {
 public:
  NodeTheory(const Contacts& contacts, const Vector& period, const Team& team)
      : contacts_(contacts),
        period_(period),
        team_(team),
        n_(contacts.size()),
        has_silent_(std::count(contacts.sending.begin(), contacts.sending.end(), 0.0) > 0),
        force_(n_),
        gain_(n_),
        work_(n_) {}

  void linearise(const TheoryRates& rates, const Vector& rho, Vector& image) override {
    lambda_ = rates.lambda;
    gather(rho, force_);
    team_.for_each(n_, [&](std::size_t i) {
      force_[i] = rates.self_activation * period_[i] + lambda_ * contacts_.receiving[i] * force_[i];
      image[i] = force_[i] / (1 + force_[i]);
      gain_[i] = std::sqrt(contacts_.sending[i] * contacts_.receiving[i]) / (1 + force_[i]);
    });
  }

  // With G = diag(gain), the substitution step = G y / sending turns 1 - g' into
  // 1 - lambda G W G, which for symmetric W is positive definite above the steady state.
  // A row that receives nothing has no residual, and one that sends nothing follows the others.
  bool solve(Vector& residual, Vector& step, double forcing) override {
    const Vector& sending = contacts_.sending;
    if (has_silent_) own_residual_ = residual;
    team_.for_each(n_, [&](std::size_t i) {
      residual[i] = gain_[i] == 0 ? 0 : residual[i] * (sending[i] / gain_[i]);
    });
    const auto apply = [&](const double* x, double* y) {
      team_.for_each(n_, [&](std::size_t i) { work_[i] = gain_[i] * x[i]; });
      contacts_.matrix.multiply(work_.data(), y, team_);
      team_.for_each(n_, [&](std::size_t i) { y[i] = x[i] - lambda_ * gain_[i] * y[i]; });
    };
    const bool solved = contacts_.matrix.symmetric()
                            ? solve_symmetric(apply, residual, step, forcing, team_)
                            : solve_general(apply, residual, step, forcing);
    team_.for_each(n_,
                   [&](std::size_t i) { step[i] *= sending[i] > 0 ? gain_[i] / sending[i] : 0; });
    if (has_silent_) {
      gather(step, residual);
      team_.for_each(n_, [&](std::size_t i) {
        const double slope = lambda_ * contacts_.receiving[i] / (1 + force_[i]) / (1 + force_[i]);
        if (sending[i] == 0) step[i] = own_residual_[i] + slope * residual[i];
      });
    }
    return solved;
  }

 private:
  void gather(const Vector& x, Vector& sums) {
    team_.for_each(n_, [&](std::size_t i) { work_[i] = contacts_.sending[i] * x[i]; });
    contacts_.matrix.multiply(work_.data(), sums.data(), team_);
  }

  const Contacts& contacts_;
  const Vector& period_;
  const Team& team_;
  std::size_t n_;
  bool has_silent_;
  Vector force_, gain_, work_, own_residual_;
  double lambda_ = 0;
};

}  // namespace metastable::mean_field
