// The matrices of contacts, which solvers know only by their product with a vector.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "algebra/vectors.h"
#include "network/adjacency.h"

namespace metastable::algebra {

class Matrix {
 public:
  virtual ~Matrix() = default;
  virtual std::size_t size() const = 0;
  virtual void multiply(const double* x, double* y, const Team& team) const = 0;
  virtual bool symmetric() const { return true; }

  // The place of a row in the user's order.
  virtual std::size_t original(std::size_t row) const { return row; }
};

// y = M x, where M has value[link] on each link of the network.
inline void multiply_links(const Adjacency& links, const Vector& value, const double* x, double* y,
                           const Team& team) {
  team.for_each(links.size(), [&](std::size_t i) {
    double sum = 0;
    for (std::uint32_t link = links.first[i]; link < links.first[i + 1]; ++link) {
      sum += value[link] * x[links.neighbour[link]];
    }
    y[i] = sum;
  });
}

// The adjacency matrix of an undirected network.
class NetworkMatrix final : public Matrix {
 public:
  NetworkMatrix(const EdgeView& edges, const Poll& poll) : links_(edges, poll) {}

  const Adjacency& links() const { return links_; }
  std::size_t size() const override { return links_.size(); }
  std::size_t original(std::size_t row) const override { return links_.original[row]; }

  void multiply(const double* x, double* y, const Team& team) const override {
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

// r_i s_j: the mean contacts between nodes, or classes, whose stubs meet at random.
class AnnealedMatrix final : public Matrix {
 public:
  // Without direction, s is the number of stubs, and r is s / sum(s).
  explicit AnnealedMatrix(const Vector& stubs) : receives_(stubs), sends_(stubs), symmetric_(true) {
    const double total = std::accumulate(stubs.begin(), stubs.end(), 0.0);
    if (total > 0) view(receives_.data(), receives_.size()) /= total;
  }

  AnnealedMatrix(Vector receives, Vector sends)
      : receives_(std::move(receives)), sends_(std::move(sends)), symmetric_(false) {}

  std::size_t size() const override { return sends_.size(); }
  bool symmetric() const override { return symmetric_; }

  void multiply(const double* x, double* y, const Team& team) const override {
    const double sent = team.dot(sends_.data(), x, size());
    team.for_each(size(), [&](std::size_t i) { y[i] = receives_[i] * sent; });
  }

 private:
  Vector receives_, sends_;
  bool symmetric_;
};

// A view of a full symmetric matrix: the contacts between classes of nodes.
class MixingMatrix final : public Matrix {
 public:
  MixingMatrix(const double* entries, std::size_t size) : entries_(entries), size_(size) {}

  std::size_t size() const override { return size_; }

  void multiply(const double* x, double* y, const Team& team) const override {
    team.for_each(size_, [&](std::size_t i) {
      y[i] = view(entries_ + i * size_, size_).dot(view(x, size_));
    });
  }

 private:
  const double* entries_;
  std::size_t size_;
};

// A matrix whose rows and columns are copies of another's: row i is that of its `group`.
class GroupedMatrix final : public Matrix {
 public:
  // The groups are places in the user's order.
  GroupedMatrix(std::unique_ptr<Matrix> groups, std::vector<std::size_t> group)
      : groups_(std::move(groups)), group_(std::move(group)) {
    std::vector<std::size_t> row(groups_->size());
    for (std::size_t i = 0; i < row.size(); ++i) row[groups_->original(i)] = i;
    for (std::size_t& place : group_) place = row[place];
  }

  std::size_t size() const override { return group_.size(); }
  bool symmetric() const override { return groups_->symmetric(); }

  void multiply(const double* x, double* y, const Team& team) const override {
    Vector sums(groups_->size()), image(groups_->size());
    for (std::size_t i = 0; i < size(); ++i) sums[group_[i]] += x[i];
    groups_->multiply(sums.data(), image.data(), team);
    team.for_each(size(), [&](std::size_t i) { y[i] = image[group_[i]]; });
  }

 private:
  std::unique_ptr<Matrix> groups_;
  std::vector<std::size_t> group_;
};

}  // namespace metastable::algebra
