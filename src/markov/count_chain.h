// Chains whose state is the number infected in each of a few cells of nodes.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "markov/banded.h"
#include "markov/cell_epidemic.h"

namespace metastable::markov {

// The exact chain of a model with two stages on cells. For SIS on the hub and leaves of a star it
// is Eq. 4 of Ferreira et al. (2016). A state is numbered with the counts as its digits, so state 0
// is empty. The largest cell should come last, which makes the band narrowest.
class CountChain {
 public:
  explicit CountChain(const CellEpidemic& epidemic)
      : epidemic_(epidemic), recovery_(epidemic.cells()), spontaneous_(epidemic.cells()) {
    for (const int size : epidemic.sizes) stride_.push_back(stride_.back() * (size + 1));
    for (const Transition& t : epidemic.model.transitions) {
      if (t.induced()) {
        transmission_ += t.rate;
        continue;
      }
      std::vector<double>& rates = t.from == kSusceptible ? spontaneous_ : recovery_;
      for (int cell = 0; cell < cells(); ++cell) rates[cell] += t.rate_at(cell);
    }
  }

  int cells() const { return epidemic_.cells(); }
  int size(int cell) const { return epidemic_.sizes[cell]; }
  std::size_t states() const { return stride_.back(); }
  std::size_t stride(int cell) const { return stride_[cell]; }
  double recovery(int cell) const { return recovery_[cell]; }

  int count(std::size_t state, int cell) const {
    return static_cast<int>(state / stride_[cell] % (size(cell) + 1));
  }
  int infected(std::size_t state) const {
    int total = 0;
    for (int cell = 0; cell < cells(); ++cell) total += count(state, cell);
    return total;
  }

  // The states in which it may begin, with their probabilities. There must be two cells, of which
  // the first is one node.
  std::vector<std::pair<std::size_t, double>> starts(const CellStart& start) const {
    const std::size_t others = (start.placed[1][1] + start.pool[1]) * stride_[1];
    if (start.placed[0][0] + start.placed[0][1] > 0) return {{others + start.placed[0][1], 1}};
    const double drawn = start.pool[0] + start.pool[1];
    std::vector<std::pair<std::size_t, double>> ways;
    if (start.pool[0] > 0) ways.emplace_back(others, start.pool[0] / drawn);
    if (start.pool[1] > 0) ways.emplace_back(others - stride_[1] + 1, start.pool[1] / drawn);
    return ways;
  }

  // Row i is state i + 1, except under `kNever`, which keeps the empty state as row 0.
  template <class Number>
  Banded<Number> matrix(Restart restart) const {
    const std::size_t first = restart == Restart::kNever ? 0 : 1;
    Banded<Number> result(states() - first, stride_[cells() - 1]);
    for (std::size_t state = first; state < states(); ++state) {
      const std::size_t row = state - first;
      for (int cell = 0; cell < cells(); ++cell) {
        const int n = count(state, cell);
        const std::size_t step = stride_[cell];
        if (n < size(cell)) result.rate(row, row + step) = (size(cell) - n) * pressure(state, cell);
        if (n == 0) continue;
        if (row >= step) {
          result.rate(row, row - step) = n * recovery_[cell];
        } else if (restart != Restart::kReflect) {
          result.leak(row) = recovery_[cell];
        }
      }
    }
    return result;
  }

 private:
  // The rate at which a susceptible node is infected.
  double pressure(std::size_t state, int cell) const {
    double sum = 0;
    for (int from = 0; from < cells(); ++from)
      sum += count(state, from) * epidemic_.contact(from, cell);
    return spontaneous_[cell] + transmission_ * sum;
  }

  const CellEpidemic& epidemic_;
  std::vector<double> recovery_, spontaneous_;  // by cell
  double transmission_ = 0;
  std::vector<std::size_t> stride_{1};
};

}  // namespace metastable::markov
