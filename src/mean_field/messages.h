// Message passing for outbreaks in which no node is infected twice.
//
// Each link carries a probability. One of its ends reads it, and the other writes it from all that
// it reads, but for the message of the reverse link:
//
//   y_e = base_e + gain_e E[1 - prod_l (1 - c_l y_l)].
//
// For the final size, messages run with the infection and c = 1. For the chance of a major outbreak
// they run against it, c_l = 1 - exp(-rate_l t), and the mean is over the node's one period t.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "algebra/linear_solvers.h"
#include "mean_field/steady_state.h"

namespace metastable::mean_field {

// Links are sorted by their reader. Nodes and links count from 1, and a `reverse` of 0 is none.
struct MessageLinks {
  std::size_t n_nodes = 0, n_links = 0;
  const int *reader = nullptr, *writer = nullptr, *reverse = nullptr;
  const double *base = nullptr, *gain = nullptr;
  const double* rate = nullptr;  // null if c = 1
};

// A rule of quadrature over the period. Each time is twice that `per_octave` places before it.
struct Periods {
  std::vector<double> time{1};
  std::size_t per_octave = 1;
  std::vector<double> weight{1};  // a column for each law
  const int* law = nullptr;       // each node's, from 1; null if there is one
};

class Messages final : public FixedPoint {
 public:
  Messages(const MessageLinks& links, const Periods& periods, const Team& team)
      : links_(links),
        periods_(periods),
        team_(team),
        first_(links.n_nodes + 1, 0),
        means_(links.n_links + links.n_nodes),
        sums_(means_.size()),
        pull_(links.n_links),
        push_(links.n_links) {
    for (std::size_t e = 0; e < links.n_links; ++e) ++first_[links.reader[e]];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
  }

  // The derivative of y_e by y_l is kept as push_e pull_l, which makes a product with it as cheap
  // as one with the network. That is exact along y itself, for small y, and if c = 1.
  void linearise(const TheoryRates& /*rates*/, const Vector& y, Vector& image) override {
    average(y);
    gather(y.data());
    team_.for_each(links_.n_links, [&](std::size_t e) {
      const std::size_t from = source(e);
      image[e] = links_.base[e] + links_.gain[e] * means_[from].chance;
      push_[e] = sums_[from] > kNegligible ? links_.gain[e] * means_[from].slope / sums_[from] : 0;
    });
  }

  bool solve(Vector& residual, Vector& step, double forcing) override {
    const auto apply = [&](const double* x, double* y) {
      gather(x);
      team_.for_each(links_.n_links,
                     [&](std::size_t e) { y[e] = x[e] - push_[e] * sums_[source(e)]; });
    };
    const double target = forcing * forcing * team_.dot(residual, residual);
    // Along a long path g' only shifts a vector. That defeats Krylov methods, which may even claim
    // success, but not its series.
    if (solve_general(apply, residual, step, forcing, kMaxProducts)) {
      gather(step.data());
      const double left = team_.sum(links_.n_links, [&](std::size_t e) {
        return std::pow(residual[e] - step[e] + push_[e] * sums_[source(e)], 2);
      });
      if (left <= 4 * target) return true;
    }
    step = residual;
    for (int term = 0; term < kMaxTerms; ++term) {
      gather(residual.data());
      const double square = team_.sum(links_.n_links, [&](std::size_t e) {
        step[e] += residual[e] = push_[e] * sums_[source(e)];
        return residual[e] * residual[e];
      });
      if (!(square > target)) return square <= target;
    }
    return false;
  }

  // Whether the solution y is the largest, and not a zero that a rough step has overshot to. It is
  // if g' shrinks some positive x, as it does where (1 - g') x is near 1. The margin lets the
  // threshold itself pass.
  bool is_stable(const Vector& y) {
    constexpr double kMargin = 1e-7;
    Vector ones(y.size()), x;
    linearise({}, y, ones);
    team_.scale(push_, 1 - kMargin);
    ones.assign(y.size(), 1);
    return solve(ones, x, 0.25 / std::sqrt(static_cast<double>(y.size()) + 1)) &&
           std::all_of(x.begin(), x.end(), [](double value) { return value > 0; });
  }

  // For each node, the mean above over all the links that it reads.
  std::vector<double> node_chances(const Vector& y) {
    average(y);
    std::vector<double> chances(links_.n_nodes);
    for (std::size_t i = 0; i < chances.size(); ++i) chances[i] = means_[links_.n_links + i].chance;
    return chances;
  }

 private:
  static constexpr double kNegligible = 1e-200;
  static constexpr int kMaxProducts = 2000, kMaxTerms = 20000;

  // The chance that any of some independent events happens, and its derivative as all of theirs
  // grow in proportion. In this form a small chance keeps its digits.
  struct Any {
    double chance = 0, slope = 0;

    Any operator|(const Any& other) const {
      return {chance + other.chance * (1 - chance),
              slope * (1 - other.chance) + other.slope * (1 - chance)};
    }

    void add(double weight, const Any& other) {
      chance += weight * other.chance;
      slope += weight * other.slope;
    }
  };

  // `means_` and `sums_` have an entry for each link, which leaves that link out of what its reader
  // reads, and then one for each node, which leaves out none.
  std::size_t source(std::size_t e) const {
    return links_.reverse[e] > 0 ? links_.reverse[e] - 1 : links_.n_links + links_.writer[e] - 1;
  }

  void transmissions(std::size_t link, double* c) const {
    const std::size_t lag = periods_.per_octave;
    for (std::size_t q = 0; q < periods_.time.size(); ++q) {
      if (links_.rate == nullptr) {
        c[q] = 1;
      } else {
        c[q] = q < lag ? -std::expm1(-links_.rate[link] * periods_.time[q])
                       : c[q - lag] * (2 - c[q - lag]);
      }
    }
  }

  void average(const Vector& y) {
    const std::size_t points = periods_.time.size();
    team_.for_chunks(links_.n_nodes, [&](std::size_t begin, std::size_t end) {
      std::vector<double> c(points);
      std::vector<Any> before, running(points);
      for (std::size_t node = begin; node < end; ++node) {
        const std::size_t first = first_[node], degree = first_[node + 1] - first;
        const double* weight =
            &periods_.weight[periods_.law == nullptr ? 0 : (periods_.law[node] - 1) * points];
        const auto take = [&](std::size_t k, const auto& visit) {
          transmissions(first + k, c.data());
          for (std::size_t q = 0; q < points; ++q) {
            visit(q, before[k * points + q]);
            const double chance = c[q] * y[first + k];
            running[q] = running[q] | Any{chance, chance};
          }
        };
        before.resize(degree * points);
        running.assign(points, Any{});
        for (std::size_t k = 0; k < degree; ++k) {
          take(k, [&](std::size_t q, Any& earlier) { earlier = running[q]; });
        }
        Any whole;
        for (std::size_t q = 0; q < points; ++q) whole.add(weight[q], running[q]);
        means_[links_.n_links + node] = whole;
        running.assign(points, Any{});
        for (std::size_t k = degree; k-- > 0;) {
          Any mean;
          double pull = 0;
          take(k, [&](std::size_t q, const Any& earlier) {
            const Any others = earlier | running[q];
            mean.add(weight[q], others);
            pull += weight[q] * c[q] * (1 - others.chance);
          });
          means_[first + k] = mean;
          pull_[first + k] = pull;
        }
      }
    });
  }

  // Sums pull_l x_l from both ends, since one term may dwarf the others.
  void gather(const double* x) {
    team_.for_each(links_.n_nodes, [&](std::size_t node) {
      double sum = 0;
      for (std::size_t l = first_[node]; l < first_[node + 1]; ++l) {
        sums_[l] = sum;
        sum += pull_[l] * x[l];
      }
      sums_[links_.n_links + node] = sum;
      sum = 0;
      for (std::size_t l = first_[node + 1]; l-- > first_[node];) {
        sums_[l] += sum;
        sum += pull_[l] * x[l];
      }
    });
  }

  const MessageLinks& links_;
  const Periods& periods_;
  const Team& team_;
  std::vector<std::size_t> first_;
  std::vector<Any> means_;
  Vector sums_, pull_, push_;
};

}  // namespace metastable::mean_field
