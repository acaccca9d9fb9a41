// Pair quenched mean field for SIS, which keeps the correlation across each edge.
//
// Let s = 1 - rho, phi_ij = P(i susceptible, j infected) and omega = P(both susceptible). With t
// the edge's rate of infection, and a_i the rate at which all else infects a susceptible i,
//   d rho_i / dt = -rho_i + f s_i + sum_j t phi_ij,
//   d omega / dt = phi_ij + phi_ji - omega (a_i + a_j).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "algebra/linear_solvers.h"
#include "algebra/matrices.h"
#include "mean_field/time_course.h"

namespace metastable::mean_field {

// In a steady state a_i = (rho_i - t phi_ij) / s_i, so an edge is settled by its two ends alone:
// omega = s_i s_j (1 + c), where c is the positive root of
//   t S P c^2 + (S + 2 t P (S - 1)) c - t P (rho_i + rho_j),   S = s_i + s_j,   P = s_i s_j.
// That leaves one unknown for each node, and none for edges.
struct SteadyEdge {
  double infected;        // P(j infected | i susceptible) = rho_j - s_j c
  double by_own, by_far;  // its derivatives by rho_i and rho_j

  SteadyEdge(double t, double rho_i, double rho_j) {
    constexpr double kLeast = 1e-17;  // keeps S positive where everyone is infected
    const double s_i = 1 - rho_i + kLeast, s_j = 1 - rho_j + kLeast;
    const double sum = s_i + s_j, product = s_i * s_j, both = rho_i + rho_j;
    const double a = t * sum * product, b = sum + 2 * t * product * (sum - 1);
    const double constant = t * product * both, root = std::sqrt(b * b + 4 * a * constant);
    const double c = b > 0 ? 2 * constant / (b + root) : (root - b) / (2 * a);
    // The root moves against the polynomial, whose slope there is `root`.
    const double by_sum = (t * product * (c + 1) * (c + 1) + c) / root;
    const double by_product = t * (sum * c * c + 2 * (sum - 1) * c - both) / root;
    infected = rho_j - s_j * c;
    by_own = -s_j * (by_sum + by_product * s_j);
    by_far = 1 + c - s_j * (by_sum + by_product * s_i);
  }
};

class PairTheory final : public FixedPoint, public Flow {
 public:
  PairTheory(const Adjacency& links, const Team& team)
      : links_(links), team_(team), n_(links.size()), flux_(n_) {}

  // The equations are rho_i = s_i h_i, where h_i = f + sum_j t P(j infected | i susceptible).
  // Across a heavy edge h can be far below -1 on the way, so g cannot be h / (1 + h). It is each
  // node's own Newton step instead, and 1 - g' is their Jacobian, scaled to a unit diagonal.
  void linearise(const TheoryRates& rates, const Vector& rho, Vector& image) override {
    coupling_.resize(links_.neighbour.size());
    team_.for_each(n_, [&](std::size_t i) {
      double force = rates.self_activation, by_own = 0;
      for_links(i, rates, [&](std::uint32_t link, Node j, double t) {
        const SteadyEdge edge(t, rho[i], rho[j]);
        force += t * edge.infected;
        by_own += t * edge.by_own;
        coupling_[link] = t * edge.by_far;
      });
      const double s = 1 - rho[i], diagonal = 1 + force - s * by_own;
      image[i] = (force - rho[i] * s * by_own) / diagonal;
      for (std::uint32_t link = links_.first[i]; link < links_.first[i + 1]; ++link) {
        coupling_[link] *= s / diagonal;
      }
    });
  }

  // A heavy edge hides from the residual an error that its two ends share: hence the tighter
  // forcing.
  bool solve(Vector& residual, Vector& step, double forcing) override {
    const auto apply = [&](const double* x, double* y) {
      multiply_links(links_, coupling_, x, y, team_);
      team_.for_each(n_, [&](std::size_t i) { y[i] = x[i] - y[i]; });
    };
    return solve_general(apply, residual, step, forcing / 100);
  }

  // After rho the state holds 1 - omega for each link, which keeps its digits when rho is small.
  Vector initial_state(const TheoryRates& rates, const Vector& rho) const override {
    Vector state = rho;
    state.resize(n_ + links_.neighbour.size());
    team_.for_each(n_, [&](std::size_t i) {
      for_links(i, rates, [&](std::uint32_t link, Node j, double /*t*/) {
        state[n_ + link] = rho[i] + rho[j] - rho[i] * rho[j];
      });
    });
    return state;
  }

  double prevalence(const Vector& state) const override {
    return team_.sum(n_, [&](std::size_t i) { return std::abs(state[i]); }) /
           static_cast<double>(n_);
  }

  void velocity(const TheoryRates& rates, const Vector& state, Vector& change) override {
    team_.for_each(n_, [&](std::size_t i) {
      double flux = 0;
      for_links(i, rates, [&](std::uint32_t link, Node /*j*/, double t) {
        flux += t * (state[n_ + link] - state[i]);
      });
      flux_[i] = flux;
      change[i] = flux + rates.self_activation * (1 - state[i]) - state[i];
    });
    team_.for_each(n_, [&](std::size_t i) {
      for_links(i, rates, [&](std::uint32_t link, Node j, double t) {
        const double omega = 1 - state[n_ + link];
        const auto through = [&](std::size_t end) {  // omega a - phi
          const double phi = state[n_ + link] - state[end], s = 1 - state[end];
          const double others =
              s > 0 ? std::clamp(omega / s, 0.0, 1.0) * (flux_[end] - t * phi) : 0;
          return omega * rates.self_activation + others - phi;
        };
        change[n_ + link] = through(i) + through(j);
      });
    });
  }

 private:
  // Calls visit(link, neighbour, rate of infection) on each link of node i.
  template <class Visit>
  void for_links(std::size_t i, const TheoryRates& rates, const Visit& visit) const {
    for (std::uint32_t link = links_.first[i]; link < links_.first[i + 1]; ++link) {
      visit(link, links_.neighbour[link],
            rates.lambda * (links_.weighted() ? links_.weight[link] : 1));
    }
  }

  const Adjacency& links_;
  const Team& team_;
  std::size_t n_;
  Vector coupling_, flux_;
};

}  // namespace metastable::mean_field
