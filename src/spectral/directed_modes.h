// The rightmost eigenvalues of a directed network, which are those of its strong components. Taking
// these one at a time keeps the chains between them from blurring any eigenvalue.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "spectral/component_modes.h"

namespace metastable::spectral {

// Each vector has unit length, and its largest component is real and positive.
struct DirectedMode {
  Complex value;
  std::array<ComplexVector, 2> vector;  // by side, both in the matrix's order; may be empty
  double residual = 0;
  bool converged = false;
};

class DirectedSpectrum {
 public:
  DirectedSpectrum(const ComponentMatrix& matrix, std::size_t count, const Accuracy& accuracy,
                   const Team& team)
      : matrix_(matrix), reversed_(matrix.reversed(team.poll())), accuracy_(accuracy), team_(team) {
    const auto roots = perron_roots(matrix, count, accuracy, team);
    std::vector<double> lower(count);
    for (const auto& [c, root] : roots) lower.push_back(root.lower);
    std::sort(lower.begin(), lower.end(), std::greater<>());
    tie_ = accuracy.allowed(matrix.size()) * lower[0];
    for (const auto& [c, root] : roots) {
      if (root.upper < lower[count - 1] - tie_) continue;
      if (root.upper >= lower[0] - tie_) ++n_tied_;
      for (ComponentMode& mode : component_modes(matrix.block(c), root, count, accuracy, team)) {
        mode.component = c;
        doubt_ = std::max(doubt_, mode.doubt);
        modes_.push_back(std::move(mode));
      }
    }
    for (std::size_t c = 0, zeros = 0; c < matrix.n_components() && zeros < count; ++c) {
      if (matrix.has_cycle(c)) continue;
      modes_.push_back({0, c, {}, true});
      ++zeros;
    }
    std::stable_sort(modes_.begin(), modes_.end(),
                     [](const auto& a, const auto& b) { return further_right(a.value, b.value); });
  }

  // The number of components that share the largest eigenvalue.
  std::size_t n_tied() const { return n_tied_; }

  DirectedMode mode(std::size_t rank) const {
    const ComponentMode& own = modes_[rank];
    DirectedMode mode{own.value, {}, 0, own.converged && own.value.real() > doubt_};
    if (own.vector[kReached].empty()) return mode;
    for (const Side side : {kReached, kSpread}) {
      ComplexVector& x = mode.vector[side] = extend(own, side);
      const double error = std::sqrt(team_.sum(x.size(), [&](std::size_t i) {
        return std::norm(links(side).row_times(i, x.data()) - own.value * x[i]);
      }));
      if (!(error <= mode.residual)) mode.residual = error;
      mode.converged = mode.converged && error <= (rank == 0 ? 2 : 100) * tie_;
    }
    std::reverse(mode.vector[kSpread].begin(), mode.vector[kSpread].end());
    return mode;
  }

 private:
  const ComponentMatrix& links(Side side) const { return side == kReached ? matrix_ : reversed_; }

  std::size_t place(const ComponentMode& mode, Side side) const {
    return side == kReached ? mode.component : matrix_.n_components() - 1 - mode.component;
  }

  // Carries a component's vector downstream, where each component solves (value - M) x = input.
  // One that has the same eigenvalue has no solution: its own vector grows without bound beside the
  // rest, and takes their place. Entries are x exp(level), since a chain can outrun any double.
  ComplexVector extend(const ComponentMode& own, Side side) const {
    const ComponentMatrix& m = links(side);
    ComplexVector x(m.size()), input;
    Vector level(m.size(), -HUGE_VAL);
    std::size_t origin = 0;
    const auto put = [&](std::size_t c, const ComplexVector& part, double log_scale) {
      double top = 0;
      for (const Complex z : part) top = std::max(top, std::abs(z));
      for (std::size_t i = m.begin(c); i < m.end(c) && top > 0; ++i) {
        x[i] = part[i - m.begin(c)] / top;
        level[i] = log_scale + std::log(top);
      }
    };
    std::vector<const ComponentMode*> same(m.n_components());
    for (const ComponentMode& mode : modes_) {
      if (std::abs(mode.value - own.value) <= tie_) same[place(mode, side)] = &mode;
    }
    put(place(own, side), own.vector[side], 0);
    for (std::size_t c = place(own, side) + 1; c < m.n_components(); ++c) {
      poll_at(c, team_.poll());
      const auto for_inputs = [&](const auto& visit) {
        m.for_links(m.begin(c), m.end(c), [&](std::size_t i, Node j, std::uint32_t link) {
          if (j >= origin && x[j] != 0.0) visit(i - m.begin(c), j, m.weight[link]);
        });
      };
      double top = -HUGE_VAL;
      for_inputs(
          [&](std::size_t, Node j, double w) { top = std::max(top, level[j] + std::log(w)); });
      if (top == -HUGE_VAL) continue;
      const bool lone = !m.has_cycle(c);
      if (lone ? std::abs(own.value) <= tie_
               : same[c] != nullptr && !same[c]->vector[side].empty()) {
        origin = m.begin(c);
        put(c, lone ? ComplexVector(1, 1) : same[c]->vector[side], 0);
        continue;
      }
      input.assign(m.end(c) - m.begin(c), 0);
      for_inputs([&](std::size_t i, Node j, double w) {
        input[i] += x[j] * (w * std::exp(level[j] - top)) / own.value;
      });
      put(c, lone ? input : respond(m.block(c), own.value, input), top);
    }
    std::fill_n(x.begin(), origin, 0);
    return unit_vector(scaled(std::move(x), level));
  }

  // Solves (1 - M / value) x = input. A failure shows in the residual.
  ComplexVector respond(const DirectedMatrix& m, Complex value, const ComplexVector& input) const {
    team_.poll()();
    ComplexVector x(m.size());
    if (m.size() <= kMaxDenseRows) {
      arma::cx_mat system(as_dense(m), arma::mat(m.size(), m.size(), arma::fill::zeros));
      system *= -1.0 / value;
      system.diag() += 1.0;
      arma::cx_mat solution;
      if (system.is_finite() &&
          arma::solve(solution, system, arma::cx_mat(input.data(), x.size(), 1),
                      arma::solve_opts::fast)) {
        x.assign(solution.begin(), solution.end());
      }
      return x;
    }
    const double forcing = accuracy_.tolerance / 10;
    double products = 0;
    if (m.solve(1.0 / value, input, x, forcing, products, team_)) return x;
    // Inside the component's spectrum the preconditioner can do harm.
    const auto apply = [&](const Complex* y, Complex* image) {
      team_.for_each(m.size(), [&](std::size_t i) { image[i] = y[i] - m.row_times(i, y) / value; });
    };
    solve_general(apply, input, x, forcing);
    return x;
  }

  ComplexVector unit_vector(ComplexVector x) const {
    const Complex largest = *std::max_element(
        x.begin(), x.end(), [](Complex a, Complex b) { return std::norm(a) < std::norm(b); });
    const double length =
        std::sqrt(team_.sum(x.size(), [&](std::size_t i) { return std::norm(x[i]); }));
    const Complex factor = std::conj(largest) / std::abs(largest) / length;
    for (Complex& z : x) z *= factor;
    return x;
  }

  const ComponentMatrix& matrix_;
  ComponentMatrix reversed_;
  Accuracy accuracy_;
  const Team& team_;
  std::vector<ComponentMode> modes_;  // from the right
  std::size_t n_tied_ = 0;
  double tie_ = 0;  // eigenvalues that differ by no more are the same
  double doubt_ = -HUGE_VAL;
};

}  // namespace metastable::spectral
