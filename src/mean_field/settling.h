// The steady state that a time course reaches, for models that may have several or none.
//
// The course is followed through ever longer spans of time, until one changes nothing. An infection
// that is rare but growing counts as a change. Lest it be lost to underflow in a long lull, a
// trickle far below any tolerance feeds every infected state.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "mean_field/table_flow.h"

namespace metastable::mean_field {

class Settling {
 public:
  Settling(TableFlow& flow, const TheoryRates& rates, const Vector& start, double tolerance,
           const Team& team)
      : flow_(flow),
        rates_(rates),
        team_(team),
        tolerance_(std::min(tolerance, kLoosest)),
        course_(flow, rates, start, kLoosest, team),
        state_(start) {}

  // Returns whether the course settled. The state is the last one reached.
  bool run() {
    flow_.set_trickle(kTrickle);
    if (!follow()) return false;
    // A chain of directed links can magnify anything, so the state must not depend on the trickle.
    if (flow_.directed()) {
      const Vector first = state_;
      flow_.set_trickle(kRaisedTrickle);
      if (!follow() || !is_near(first, 100 * tolerance_)) return false;
    }
    if (is_extinct()) {
      for_states(true, [&](std::size_t at) { std::fill_n(&state_[at], flow_.rows(), 0); });
    }
    return true;
  }

  const Vector& state() const { return state_; }

 private:
  // A looser tolerance would take a slow drift for rest, or follow the course into another basin.
  static constexpr double kLoosest = 1e-10;
  static constexpr double kTrickle = 1e-250, kRaisedTrickle = 1e-230;
  static constexpr double kMostGrowth = 1e-8;  // of any infected entry, relative to itself
  static constexpr double kSpanShare = 0.25;   // of the time so far
  // Steps this short against the fastest rate keep chances positive, and leave no jitter.
  static constexpr double kStepShare = 0.8;
  static constexpr double kMaxSteps = 1e6;
  // So many turns in one span, with no smaller a swing than in the last, are an oscillation.
  static constexpr int kManyTurns = 20;

  bool follow() {
    const double earliest = 1 / flow_.slowest_spontaneous_rate();
    double swing = std::numeric_limits<double>::infinity();
    for (;;) {
      const double span = std::max(1.0, kSpanShare * course_.time()), end = course_.time() + span;
      const double longest = kStepShare / flow_.fastest_rate(rates_, state_);
      if (!(std::max(span, earliest - course_.time()) / longest < kMaxSteps - steps_)) return false;
      double last = course_.prevalence(), low = last, high = last;
      bool rising = false;
      int turns = 0;
      while (course_.time() < end) {
        if (++steps_ > kMaxSteps || !course_.step_towards(end, longest)) return false;
        const double now = course_.prevalence();
        if (std::abs(now - last) > 1e-6 * now) {
          turns += static_cast<int>(rising != (now > last));
          rising = now > last;
          last = now;
        }
        low = std::min(low, now);
        high = std::max(high, now);
      }
      const Vector before = std::exchange(state_, course_.state());
      if (end >= earliest && turns <= 1 && is_near(before, tolerance_) && !has_grown(before)) {
        return true;
      }
      if (turns >= kManyTurns && high - low > 0.999 * swing) return false;
      swing = high - low;
    }
  }

  // Calls visit(the place of its first row) on each state that is `infected`, or each that is not.
  template <class Visit>
  void for_states(bool infected, const Visit& visit) const {
    for (std::size_t s = 1; s < flow_.states(); ++s) {
      if (flow_.infected(s) == infected) visit((s - 1) * flow_.rows());
    }
  }

  template <class Term>
  double largest(bool infected, const Term& term) const {
    double top = 0;
    for_states(infected, [&](std::size_t at) {
      top = std::max(top, team_.largest(flow_.rows(), [&](std::size_t i) { return term(at + i); }));
    });
    return top;
  }

  double largest_chance(bool infected) const {
    return largest(infected, [&](std::size_t i) { return state_[i]; });
  }

  bool is_extinct() const { return rates_.self_activation == 0 && largest_chance(true) < kExtinct; }

  bool is_near(const Vector& other, double tolerance) const {
    const auto gap = [&](std::size_t i) { return state_[i] - other[i]; };
    const double size = is_extinct() ? 1 : largest_chance(true);
    return largest(true, gap) <= tolerance * size &&
           largest(false, gap) <= tolerance * std::max(size, largest_chance(false));
  }

  bool has_grown(const Vector& before) const {
    return largest(true, [&](std::size_t i) {
             return std::max(state_[i] - before[i] - kMostGrowth * std::abs(before[i]), 0.0);
           }) > 0;
  }

  TableFlow& flow_;
  TheoryRates rates_;
  const Team& team_;
  double tolerance_, steps_ = 0;
  TimeCourse course_;
  Vector state_;
};

}  // namespace metastable::mean_field
