// Gaussian elimination without subtraction, for chains whose jumps are short. No library has it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "support/wide.h"

namespace metastable::markov {

// Holds A = -Q, for the generator Q of a chain that is also killed at the rate `leak`. The diagonal
// is never stored: after Grassmann, Taksar and Heyman, each pivot is the sum of what leaves its
// state. With no negative leak nothing is subtracted, so each entry of a solution has a small
// relative error however near A is to singular.
template <class Number>
class Banded {
 public:
  // No jump is longer than `band`.
  Banded(std::size_t size, std::size_t band)
      : size_(size), band_(band), rates_(size * (2 * band + 1)), leak_(size), stay_(size) {}

  Number& rate(std::size_t from, std::size_t to) { return rates_[place(from, to)]; }
  Number rate(std::size_t from, std::size_t to) const { return rates_[place(from, to)]; }
  Number& leak(std::size_t state) { return leak_[state]; }
  std::size_t size() const { return size_; }

  // The total rate from a state to the others.
  Number jumps(std::size_t from) const {
    Number sum = 0;
    for (std::size_t to = lowest(from); to < std::min(size_, from + band_ + 1); ++to) {
      if (to != from) sum += rate(from, to);
    }
    return sum;
  }

  // A becomes A + amount * I.
  void add_leak(Number amount) {
    for (Number& leak : leak_) leak += amount;
  }

  // Removes the states from the last to the first, passing their jumps on to those that remain.
  // Returns whether every pivot was positive; the first state's is zero if nothing leaks.
  bool eliminate() {
    for (std::size_t k = size_; k-- > 0;) {
      Number pivot = leak_[k];
      for (std::size_t j = lowest(k); j < k; ++j) pivot += rate(k, j);
      if (!positive(pivot)) return false;
      stay_[k] = Number(1) / pivot;
      for (std::size_t i = lowest(k); i < k; ++i) {
        if (!positive(rate(i, k))) continue;
        const Number share = rate(i, k) * stay_[k];
        leak_[i] += share * leak_[k];
        for (std::size_t j = lowest(k); j < k; ++j) rate(i, j) += share * rate(k, j);
      }
    }
    return true;
  }

  // After `eliminate()`: x becomes x A^-1, the time spent in each state from the start x.
  void solve_left(std::vector<Number>& x) const {
    for (std::size_t k = size_; k-- > 0;) {
      const Number time = x[k] * stay_[k];
      for (std::size_t j = lowest(k); j < k; ++j) x[j] += time * rate(k, j);
    }
    substitute_left(x, 0);
  }

  // After `eliminate()`: u becomes A^-1 u.
  void solve_right(std::vector<Number>& u) const {
    for (std::size_t k = size_; k-- > 0;) {
      const Number gain = u[k] * stay_[k];
      for (std::size_t i = lowest(k); i < k; ++i) u[i] += rate(i, k) * gain;
    }
    for (std::size_t k = 0; k < size_; ++k) {
      Number sum = u[k];
      for (std::size_t j = lowest(k); j < k; ++j) sum += rate(k, j) * u[j];
      u[k] = sum * stay_[k];
    }
  }

  // After `eliminate()`, if nothing leaks: a solution of x A = 0.
  std::vector<Number> balance() const {
    std::vector<Number> x(size_);
    x[0] = 1;
    substitute_left(x, 1);
    return x;
  }

 private:
  std::size_t place(std::size_t from, std::size_t to) const {
    return 2 * band_ * from + band_ + to;
  }
  std::size_t lowest(std::size_t state) const { return state - std::min(state, band_); }

  void substitute_left(std::vector<Number>& x, std::size_t first) const {
    for (std::size_t k = first; k < size_; ++k) {
      Number sum = x[k];
      for (std::size_t i = lowest(k); i < k; ++i) sum += x[i] * rate(i, k);
      x[k] = sum * stay_[k];
    }
  }

  std::size_t size_, band_;
  std::vector<Number> rates_, leak_;
  std::vector<Number> stay_;  // 1 / pivot
};

}  // namespace metastable::markov
