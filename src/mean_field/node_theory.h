// Quenched and heterogeneous mean field, which treat nodes as independent.
#pragma once

#include <cmath>
#include <cstddef>

#include "algebra/linear_solvers.h"
#include "algebra/matrices.h"
#include "mean_field/time_course.h"
#include "support/model.h"

namespace metastable::mean_field {

// Row i of the contacts W stands for size_i alike nodes: one, or a class. Each is infected at rate
//   h_i = f + (lambda / size_i) sum_j W_ij share_j rho_j,
// where the share is 1, or for the contact process 1 / strength. So g(rho) = h / (1 + h).
// Directed contacts come with the size and the share already in them.
class NodeTheory final : public Theory {
 public:
  NodeTheory(const Matrix& contacts, const Vector& size, const Model& model, const Team& team)
      : contacts_(contacts),
        size_(contacts.symmetric() ? size : Vector(size.size(), 1)),
        team_(team),
        n_(contacts.size()),
        share_(n_, 1),
        force_(n_),
        gain_(n_),
        work_(n_, 1) {
    if (!contacts_.symmetric()) return;
    contacts_.multiply(work_.data(), share_.data(), team_);
    team_.for_each(n_, [&](std::size_t i) {
      const double strength = share_[i] / size_[i];
      share_[i] = strength > 0 ? model.attempts(strength) / strength : 1;
    });
  }

  void linearise(const TheoryRates& rates, const Vector& rho, Vector& image) override {
    find_force(rates, rho);
    lambda_ = rates.lambda;
    team_.for_each(n_, [&](std::size_t i) {
      image[i] = force_[i] / (1 + force_[i]);
      gain_[i] = std::sqrt(share_[i] / size_[i]) / (1 + force_[i]);
    });
  }

  // With G = diag(gain), the substitution step = G y / share turns 1 - g' into
  // 1 - lambda G W G, which for symmetric W is positive definite above the steady state.
  bool solve(Vector& residual, Vector& step, double forcing) override {
    team_.for_each(n_, [&](std::size_t i) { residual[i] *= share_[i] / gain_[i]; });
    const auto apply = [&](const double* x, double* y) {
      team_.for_each(n_, [&](std::size_t i) { work_[i] = gain_[i] * x[i]; });
      contacts_.multiply(work_.data(), y, team_);
      team_.for_each(n_, [&](std::size_t i) { y[i] = x[i] - lambda_ * gain_[i] * y[i]; });
    };
    const bool solved = contacts_.symmetric()
                            ? solve_symmetric(apply, residual, step, forcing, team_)
                            : solve_general(apply, residual, step, forcing);
    team_.for_each(n_, [&](std::size_t i) { step[i] *= gain_[i] / share_[i]; });
    return solved;
  }

  Vector initial_state(const TheoryRates& rates, const Vector& rho) const override {
    Vector state = rho;
    if (rates.immunity) state.resize(2 * n_);
    return state;
  }

  void velocity(const TheoryRates& rates, const Vector& state, Vector& change) override {
    find_force(rates, state);
    team_.for_each(n_, [&](std::size_t i) {
      const double immune = rates.immunity ? state[n_ + i] : 0;
      change[i] = (1 - state[i] - immune) * force_[i] - state[i];
      if (rates.immunity) change[n_ + i] = state[i] - rates.waning * immune;
    });
  }

 private:
  void find_force(const TheoryRates& rates, const Vector& rho) {
    team_.for_each(n_, [&](std::size_t i) { work_[i] = share_[i] * rho[i]; });
    contacts_.multiply(work_.data(), force_.data(), team_);
    team_.for_each(n_, [&](std::size_t i) {
      force_[i] = rates.self_activation + rates.lambda * force_[i] / size_[i];
    });
  }

  const Matrix& contacts_;
  Vector size_;
  const Team& team_;
  std::size_t n_;
  Vector share_, force_, gain_, work_;
  double lambda_ = 0;
};

}  // namespace metastable::mean_field
