// Long vectors, and loops over them whose results do not depend on the number of threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "algebra/eigen.h"
#include "support/memory.h"
#include "support/threads.h"

namespace metastable::algebra {

using Vector = LargeArray<double>;

// The same numbers, as Eigen's vector.
inline Eigen::Map<const Eigen::VectorXd> view(const double* x, std::size_t n) {
  return {x, static_cast<Eigen::Index>(n)};
}
inline Eigen::Map<Eigen::VectorXd> view(double* x, std::size_t n) {
  return {x, static_cast<Eigen::Index>(n)};
}

// Shares a loop among threads in chunks of a fixed size, and adds up their sums in order, which
// no library does. Every loop polls first, so the solvers built on it need not.
class Team {
 public:
  static constexpr std::size_t kChunk = 2048;

  Team(int threads, Poll poll) : threads_(threads), poll_(std::move(poll)) {}

  static std::size_t chunks(std::size_t n) { return (n + kChunk - 1) / kChunk; }

  const Poll& poll() const { return poll_; }

  // Calls work(begin, end) on each chunk.
  template <class Work>
  void for_chunks(std::size_t n, const Work& work) const {
    constexpr std::size_t kChunksPerThread = 16;  // fewer would not pay for starting it
    poll_();
    const auto threads = std::min<std::size_t>(threads_, chunks(n) / kChunksPerThread);
    const auto job = [&](std::size_t chunk) {
      work(chunk * kChunk, std::min(n, (chunk + 1) * kChunk));
    };
    // One type for every loop: each further one would take the compiler a third of a second.
    run_jobs(chunks(n), static_cast<int>(threads),
             std::function<void(std::size_t)>(std::cref(job)));
  }

  template <class Work>
  void for_each(std::size_t n, const Work& work) const {
    for_chunks(n, [&](std::size_t begin, std::size_t end) {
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

  double dot(const double* x, const double* y, std::size_t n) const {
    std::vector<double> parts(chunks(n));
    for_chunks(n, [&](std::size_t begin, std::size_t end) {
      parts[begin / kChunk] = view(x + begin, end - begin).dot(view(y + begin, end - begin));
    });
    return std::accumulate(parts.begin(), parts.end(), 0.0);
  }

  double dot(const Vector& x, const Vector& y) const { return dot(x.data(), y.data(), x.size()); }

  void scale(Vector& x, double factor) const {
    for_each(x.size(), [&](std::size_t i) { x[i] *= factor; });
  }

  void normalise(Vector& x) const { scale(x, 1 / std::sqrt(dot(x, x))); }

 private:
  template <class Term, class Combine>
  double reduce(std::size_t n, const Term& term, const Combine& combine) const {
    std::vector<double> parts(chunks(n));
    for_chunks(n, [&](std::size_t begin, std::size_t end) {
      double part = 0;
      for (std::size_t i = begin; i < end; ++i) part = combine(part, term(i));
      parts[begin / kChunk] = part;
    });
    return std::accumulate(parts.begin(), parts.end(), 0.0, combine);
  }

  int threads_;
  Poll poll_;
};

}  // namespace metastable::algebra
