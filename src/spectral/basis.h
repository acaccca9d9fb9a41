// Gram-Schmidt and rotations on sets of long vectors, a cached block at a time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "spectral/vectors.h"

namespace metastable::spectral {

// A small square matrix, stored by columns.
class Square {
 public:
  explicit Square(std::size_t order = 0) : order_(order), entries_(order * order) {}

  std::size_t order() const { return order_; }
  double* data() { return entries_.data(); }
  double& operator()(std::size_t i, std::size_t j) { return entries_[i + j * order_]; }
  double operator()(std::size_t i, std::size_t j) const { return entries_[i + j * order_]; }

  // The upper left corner.
  Square corner(std::size_t order) const {
    Square result(order);
    for (std::size_t j = 0; j < order; ++j) {
      for (std::size_t i = 0; i < order; ++i) result(i, j) = (*this)(i, j);
    }
    return result;
  }

 private:
  std::size_t order_;
  std::vector<double> entries_;
};

// Takes from w its components along basis[from], basis[from + 1], ..., which are orthonormal,
// and adds them to `components`. Returns the length that is left.
inline double project_out(const std::vector<const double*>& basis, std::size_t from, Vector& w,
                          std::vector<double>& components, const Team& team) {
  const std::size_t count = basis.size() - from, blocks = Team::blocks(w.size());
  std::vector<double> parts(blocks * count), along(count), squares(blocks);
  team.for_blocks(w.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = 0; j < count; ++j) {
      parts[begin / Team::kBlock * count + j] =
          dot(basis[from + j] + begin, &w[begin], end - begin);
    }
  });
  for (std::size_t j = 0; j < count; ++j) {
    for (std::size_t block = 0; block < blocks; ++block) along[j] += parts[block * count + j];
    components[from + j] += along[j];
  }
  team.for_blocks(w.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = 0; j < count; ++j) {
      add_multiple(-along[j], basis[from + j] + begin, &w[begin], end - begin);
    }
    squares[begin / Team::kBlock] = dot(&w[begin], &w[begin], end - begin);
  });
  return std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0));
}

// The same for the whole basis, to rounding. A pass that shortens w much must be repeated. In
// Lanczos's method the last two vectors take nearly all, so they go first and spare that repeat.
inline double orthogonalise(const std::vector<const double*>& basis, Vector& w,
                            std::vector<double>& components, const Team& team) {
  components.assign(basis.size(), 0);
  const std::size_t recent = std::min<std::size_t>(basis.size(), 2);
  double length = project_out(basis, basis.size() - recent, w, components, team);
  for (int pass = 0; pass < 3; ++pass) {
    const double before = length;
    length = project_out(basis, 0, w, components, team);
    if (length >= 0.7 * before) break;
  }
  return length;
}

// Replaces the first `count` vectors of V by the first columns of V Q.
inline void rotate(std::vector<Vector>& v, const Square& q, std::size_t count, const Team& team) {
  // Slices keep the time between polls short however many vectors there are.
  const std::size_t n = v[0].size();
  const std::size_t slice = std::max<std::size_t>(16, 400000000 / (count * q.order()));
  for (std::size_t offset = 0; offset < n; offset += slice) {
    team.for_blocks(std::min(slice, n - offset), [&](std::size_t begin, std::size_t end) {
      const std::size_t rows = end - begin, at = offset + begin;
      std::vector<double> turned(rows * count);
      for (std::size_t j = 0; j < count; ++j) {
        for (std::size_t i = 0; i < q.order(); ++i) {
          add_multiple(q(i, j), &v[i][at], &turned[j * rows], rows);
        }
      }
      for (std::size_t j = 0; j < count; ++j) std::copy_n(&turned[j * rows], rows, &v[j][at]);
    });
  }
}

}  // namespace metastable::spectral
