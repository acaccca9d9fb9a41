// The matrices of contacts, which solvers know only by their product with a vector.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "network/adjacency.h"
#include "spectral/vectors.h"

namespace metastable::spectral {

class Matrix {
 public:
  virtual ~Matrix() = default;
  virtual std::size_t size() const = 0;
  virtual void multiply(const Vector& x, Vector& y, const Team& team) const = 0;

  // The place of a row in the user's order.
  virtual std::size_t original(std::size_t row) const { return row; }
};

// y = M x, where M has value[link] on each link of the network.
inline void multiply_links(const Adjacency& links, const Vector& value, const Vector& x, Vector& y,
                           const Team& team) {
  team.for_each(links.size(), [&](std::size_t i) {
    double sum = 0;
    for (std::uint32_t link = links.first[i]; link < links.first[i + 1]; ++link) {
      sum += value[link] * x[links.neighbour[link]];
    }
    y[i] = sum;
  });
}

// The adjacency matrix of an explicit network.
class NetworkMatrix final : public Matrix {
 public:
  NetworkMatrix(const EdgeView& edges, const Poll& poll) : links_(edges, poll) {}

  const Adjacency& links() const { return links_; }
  std::size_t size() const override { return links_.size(); }
  std::size_t original(std::size_t row) const override { return links_.original[row]; }

  void multiply(const Vector& x, Vector& y, const Team& team) const override {
    if (links_.weighted()) return multiply_links(links_, links_.weight, x, y, team);
    team.for_each(size(), [&](std::size_t i) {
      double sum = 0;
      for (std::uint32_t link = links_.first[i]; link < links_.first[i + 1]; ++link) {
        sum += x[links_.neighbour[link]];
      }
      y[i] = sum;
    });
  }

 private:
  Adjacency links_;
};

// s_i s_j / sum(s): the mean contacts between nodes, or classes, that have s stubs each.
class AnnealedMatrix final : public Matrix {
 public:
  explicit AnnealedMatrix(Vector stubs)
      : stubs_(std::move(stubs)), total_(std::accumulate(stubs_.begin(), stubs_.end(), 0.0)) {}

  std::size_t size() const override { return stubs_.size(); }

  void multiply(const Vector& x, Vector& y, const Team& team) const override {
    const double mean = total_ > 0 ? team.dot(stubs_, x) / total_ : 0;
    team.for_each(size(), [&](std::size_t i) { y[i] = stubs_[i] * mean; });
  }

 private:
  Vector stubs_;
  double total_;
};

// A view of a full symmetric matrix: the contacts between classes of nodes.
class MixingMatrix final : public Matrix {
 public:
  MixingMatrix(const double* entries, std::size_t size) : entries_(entries), size_(size) {}

  std::size_t size() const override { return size_; }

  void multiply(const Vector& x, Vector& y, const Team& team) const override {
    team.for_each(size_, [&](std::size_t i) { y[i] = dot(entries_ + i * size_, x.data(), size_); });
  }

 private:
  const double* entries_;
  std::size_t size_;
};

}  // namespace metastable::spectral
