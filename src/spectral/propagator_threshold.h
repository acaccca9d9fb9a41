// The lambda at which the propagator of one period has the spectral radius 1.
//
// For any positive x, that radius lies between the least and the largest of (P x) / x, so every
// result comes with bounds. Its logarithm rises with log(lambda), and is convex in it (Kingman).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "spectral/krylov.h"
#include "spectral/propagator.h"

namespace metastable::spectral {

// Bounds on the logarithm of the spectral radius.
struct Growth {
  double lower = -HUGE_VAL, upper = HUGE_VAL;

  double gap() const { return upper - lower; }
  double middle() const { return (lower + upper) / 2; }
};

// Keeps its vector from one lambda to the next.
class GrowthFinder {
 public:
  // `scale` is about the logarithm of the growth that the threshold needs in a period.
  GrowthFinder(Propagator& propagator, double scale, const Team& team)
      : propagator_(propagator), scale_(scale), team_(team), x_(propagator.size(), 1) {}

  // Narrows the bounds until they are `enough`, or will go no further.
  template <class Enough>
  Growth at(double lambda, const Enough& enough) {
    constexpr int kMostSteps = 2000, kMostStalls = 6;
    constexpr double kWidestForArnoldi = 20;
    lambda_ = lambda;
    Growth best;
    double before = HUGE_VAL, before_arnoldi = HUGE_VAL;
    for (int steps = 0, stalls = 0; steps < kMostSteps && stalls < kMostStalls; ++steps) {
      const Growth now = bound();
      best = {std::max(best.lower, now.lower), std::min(best.upper, now.upper)};
      const bool slow = now.gap() > std::exchange(before, now.gap()) / 3;
      if (slow && !enough(best) && (stalls > 0 || now.gap() > kWidestForArnoldi)) {
        best.lower = std::max(best.lower, bound_of_leaders(now));
      }
      if (enough(best)) break;
      if (slow && now.gap() <= kWidestForArnoldi) {
        stalls += now.gap() > std::exchange(before_arnoldi, now.gap()) / 2;
        improve_by_arnoldi(now);
        before = HUGE_VAL;
      } else {
        step();
      }
    }
    step();
    return best;
  }

 private:
  using Values = Propagator::Values;

  // In units of the present vector, and about its own growth. Where a period is short, the
  // propagator is nearly the identity, so the difference is magnified by 1 / `change`.
  class Scaled final : public Matrix {
   public:
    Scaled(GrowthFinder& finder, double growth, double change)
        : finder_(finder),
          unit_(Wide::exp(finder.propagator_.log_decay() - growth)),
          change_(change) {}

    std::size_t size() const override { return finder_.x_.size(); }
    bool symmetric() const override { return false; }

    // The propagator takes positive vectors only, so a multiple of the present one is added.
    void multiply(const double* v, double* y, const Team& team) const override {
      const Values& x = finder_.x_;
      const double lift = 2 * team.largest(size(), [&](std::size_t i) { return v[i]; }) + 1e-100;
      Values image(size());
      for (std::size_t i = 0; i < size(); ++i) image[i] = x[i] * (v[i] + lift);
      finder_.propagator_.apply(finder_.lambda_, image);
      for (std::size_t i = 0; i < size(); ++i) {
        const auto grown =
            static_cast<double>((image[i] - finder_.image_[i] * lift) / x[i] * unit_);
        y[i] = v[i] + (grown - v[i]) / change_;
      }
    }

   private:
    GrowthFinder& finder_;
    Wide unit_;
    double change_;
  };

  double growth_of(const Values& image, std::size_t i) const {
    return (image[i] / x_[i]).log() + propagator_.log_decay();
  }

  Growth bound() {
    image_ = x_;
    propagator_.apply(lambda_, image_);
    Growth growth{HUGE_VAL, -HUGE_VAL};
    for (std::size_t i = 0; i < x_.size(); ++i) {
      const double own = growth_of(image_, i);
      growth = {std::min(growth.lower, own), std::max(growth.upper, own)};
    }
    return growth;
  }

  // Any set of entries gives a lower bound on its own. Those that grow fastest give a close one
  // while the rest, which they may hardly reach, are still far from their final sizes.
  double bound_of_leaders(const Growth& now) {
    const double least = now.upper - now.gap() / 100;
    const Wide nothing = Wide::exp(-200 - now.gap());
    Values image = x_;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (growth_of(image_, i) < least) image[i] = image[i] * nothing;
    }
    propagator_.apply(lambda_, image);
    double lower = HUGE_VAL;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (growth_of(image_, i) >= least) lower = std::min(lower, growth_of(image, i));
    }
    return lower > now.upper - 150 - now.gap() ? lower : -HUGE_VAL;
  }

  void step() {
    const Wide unit = Wide(1) / *std::max_element(image_.begin(), image_.end());
    for (std::size_t i = 0; i < x_.size(); ++i) x_[i] = image_[i] * unit;
  }

  void improve_by_arnoldi(const Growth& now) {
    // Small enough a magnification that the rows' sums stay positive, as the solver needs.
    const double change = std::min(1.0, std::max(scale_, 2 * now.gap()));
    const Accuracy accuracy{std::max(1e-6 * std::min(now.gap(), change), 1e-14) / change, 200};
    const Modes top = perron_mode<Arnoldi>(Scaled(*this, now.upper, change), accuracy, team_);
    const double largest = top.vectors.col(0).cwiseAbs().maxCoeff();
    if (!top.vectors.allFinite()) return step();
    for (std::size_t i = 0; i < x_.size(); ++i) {
      const double factor = std::abs(top.vectors(static_cast<Index>(i), 0)) / largest;
      x_[i] = x_[i] * std::max(factor, 1e-10);
    }
  }

  Propagator& propagator_;
  double scale_, lambda_ = 0;
  const Team& team_;
  Values x_, image_;
};

struct Threshold {
  double lambda;
  bool converged;
};

// Of one strong component, by secants from `guess`. It is infinite past `largest`. If the guess is
// a `ceiling`, as the threshold of another component is, nothing above it is looked for.
inline Threshold propagator_threshold(Propagator& propagator, double scale, double guess,
                                      bool ceiling, double largest, const Team& team) {
  constexpr double kSought = 1e-11, kAccepted = 1e-7;  // relative errors in lambda
  constexpr int kMostTrials = 200;
  // Growth over that at lambda = 0 is about proportional to lambda, and so nearly straight in logs.
  const double depth = -propagator.log_decay() - propagator.log_fastest();
  const auto straight = [&](double g) { return std::log1p(std::max(g / depth, 1e-9 - 1)); };
  const double rounding = 2e-14 + 1e-14 * depth;
  GrowthFinder finder(propagator, scale, team);
  double x = std::log(guess), low = -HUGE_VAL, high = HUGE_VAL, reach = 1, slope = scale / depth;
  double x_before = x;
  Growth before;
  for (int trial = 0; trial < kMostTrials; ++trial) {
    const double tolerance = std::max(kSought * slope * depth, rounding);
    const bool bounded = ceiling && trial == 0;
    const Growth growth = finder.at(std::exp(x), [&](const Growth& g) {
      return g.gap() <= std::max(tolerance, 1e-4 * std::abs(g.middle())) ||
             (bounded && g.upper < 0);
    });
    if (bounded && growth.upper < 0) return {guess, true};
    const double g = growth.middle(), doubt = growth.gap() + rounding;
    if (std::abs(g - before.middle()) > 10 * (doubt + before.gap())) {
      slope = std::max(1e-300, (straight(g) - straight(before.middle())) / (x - x_before));
    }
    const double shift = -straight(g) / slope;
    if (std::abs(g) <= std::max(tolerance, doubt) || high - low <= kSought) {
      const bool converged = std::abs(g) + doubt <= kAccepted * slope * depth;
      return {std::exp(converged ? x + shift : x), converged};
    }
    if (g < 0 && x >= std::log(largest)) return {HUGE_VAL, true};
    (g < 0 ? low : high) = x_before = x;
    before = growth;
    x = std::min(x + std::clamp(shift, -reach, reach), std::log(largest));
    if (std::abs(shift) > reach) reach *= 2;
    if (x <= low || x >= high) x = (low + high) / 2;
  }
  return {std::exp(x), false};
}

}  // namespace metastable::spectral
