// Long vectors, and loops over them whose results do not depend on the number of threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "support/memory.h"
#include "support/threads.h"

namespace metastable::spectral {

using Vector = LargeArray<double>;

// Four running sums, since one would wait on each addition.
inline double dot(const double* x, const double* y, std::size_t n) {
  double sum[4] = {0, 0, 0, 0};
  std::size_t i = 0;
  for (; i + 4 <= n; i += 4) {
    sum[0] += x[i] * y[i];
    sum[1] += x[i + 1] * y[i + 1];
    sum[2] += x[i + 2] * y[i + 2];
    sum[3] += x[i + 3] * y[i + 3];
  }
  for (; i < n; ++i) sum[0] += x[i] * y[i];
  return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

// y += a x. Reading a pair before writing it lets the compiler use one vector instruction.
inline void add_multiple(double a, const double* x, double* y, std::size_t n) {
  std::size_t i = 0;
  for (; i + 2 <= n; i += 2) {
    const double even = y[i] + a * x[i], odd = y[i + 1] + a * x[i + 1];
    y[i] = even;
    y[i + 1] = odd;
  }
  if (i < n) y[i] += a * x[i];
}

// Shares a loop among threads in blocks of a fixed size, and adds up their sums in order.
// Every loop polls first, so the solvers built on it need not.
class Team {
 public:
  static constexpr std::size_t kBlock = 2048;

  Team(int threads, Poll poll) : threads_(threads), poll_(std::move(poll)) {}

  static std::size_t blocks(std::size_t n) { return (n + kBlock - 1) / kBlock; }

  // Calls work(begin, end) on each block.
  template <class Work>
  void for_blocks(std::size_t n, const Work& work) const {
    constexpr std::size_t kBlocksPerThread = 16;  // fewer would not pay for starting it
    poll_();
    const auto threads = std::min<std::size_t>(threads_, blocks(n) / kBlocksPerThread);
    run_jobs(blocks(n), static_cast<int>(threads),
             [&](std::size_t block) { work(block * kBlock, std::min(n, (block + 1) * kBlock)); });
  }

  template <class Work>
  void for_each(std::size_t n, const Work& work) const {
    for_blocks(n, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) work(i);
    });
  }

  template <class Term>
  double sum(std::size_t n, const Term& term) const {
    return reduce(n, term, [](double a, double b) { return a + b; });
  }

  // The largest magnitude, or NaN if any term is.
  template <class Term>
  double largest(std::size_t n, const Term& term) const {
    return reduce(n, term, [](double a, double b) {
      return a >= std::abs(b) || std::isnan(a) ? a : std::abs(b);
    });
  }

  double dot(const Vector& x, const Vector& y) const {
    return sum(x.size(), [&](std::size_t i) { return x[i] * y[i]; });
  }

  void scale(Vector& x, double factor) const {
    for_each(x.size(), [&](std::size_t i) { x[i] *= factor; });
  }

  void normalise(Vector& x) const { scale(x, 1 / std::sqrt(dot(x, x))); }

 private:
  template <class Term, class Combine>
  double reduce(std::size_t n, const Term& term, const Combine& combine) const {
    std::vector<double> parts(blocks(n));
    for_blocks(n, [&](std::size_t begin, std::size_t end) {
      double part = 0;
      for (std::size_t i = begin; i < end; ++i) part = combine(part, term(i));
      parts[begin / kBlock] = part;
    });
    return std::accumulate(parts.begin(), parts.end(), 0.0, combine);
  }

  int threads_;
  Poll poll_;
};

}  // namespace metastable::spectral
