// Chains whose state is the number infected in each of a few groups of nodes.
#pragma once

#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "markov/banded.h"
#include "markov/process.h"
#include "markov/wide.h"

namespace metastable::markov {

// A state is numbered with the counts as its digits, so state 0 is empty. The largest group should
// come last, which makes the band narrowest.
class CountChain {
 public:
  // A chain of recoveries alone, until `birth()` is filled in.
  CountChain(std::vector<int> sizes, double mu) : sizes_(std::move(sizes)), mu_(mu) {
    for (const int size : sizes_) stride_.push_back(stride_.back() * (size + 1));
    birth_.resize(states() * sizes_.size());
  }

  // The exact chain of SIS or the contact process on cells. For the hub and leaves of a star it is
  // Eq. 4 of Ferreira et al. (2016).
  explicit CountChain(const CellEpidemic& process) : CountChain(process.sizes, process.model.mu) {
    for (std::size_t state = 0; state < states(); ++state) {
      for (int to = 0; to < groups(); ++to) {
        double pressure = process.self_activation;
        for (int from = 0; from < groups(); ++from) {
          pressure += count(state, from) * process.rate(from, to);
        }
        birth(state, to) = (sizes_[to] - count(state, to)) * pressure;
      }
    }
  }

  int groups() const { return static_cast<int>(sizes_.size()); }
  int size(int group) const { return sizes_[group]; }
  std::size_t states() const { return stride_.back(); }
  std::size_t stride(int group) const { return stride_[group]; }

  int count(std::size_t state, int group) const {
    return static_cast<int>(state / stride_[group] % (sizes_[group] + 1));
  }
  int infected(std::size_t state) const {
    int total = 0;
    for (int group = 0; group < groups(); ++group) total += count(state, group);
    return total;
  }
  std::size_t state_of(const std::vector<int>& counts) const {
    return std::inner_product(counts.begin(), counts.end(), stride_.begin(), std::size_t{0});
  }

  // The rate at which a group gains one infected node.
  double& birth(std::size_t state, int group) { return birth_[state * sizes_.size() + group]; }

  // Row i is state i + 1, except under `kNever`, which keeps the empty state as row 0.
  template <class Number>
  Banded<Number> matrix(Restart restart) const {
    const std::size_t first = restart == Restart::kNever ? 0 : 1;
    Banded<Number> result(states() - first, stride_[groups() - 1]);
    for (std::size_t state = first; state < states(); ++state) {
      const std::size_t row = state - first;
      for (int group = 0; group < groups(); ++group) {
        const int n = count(state, group);
        const std::size_t step = stride_[group];
        if (n < sizes_[group]) result.rate(row, row + step) = birth_[state * groups() + group];
        if (n == 0) continue;
        if (row >= step) {
          result.rate(row, row - step) = n * mu_;
        } else if (restart != Restart::kReflect) {
          result.leak(row) = mu_;
        }
      }
    }
    return result;
  }

  // From the probability of each state.
  Law summarise(const std::vector<Wide>& mass) const {
    Law law;
    law.count.resize(infected(states() - 1) + 1);
    law.activity.resize(sizes_.size());
    for (std::size_t state = 0; state < states(); ++state) {
      law.count[infected(state)] += mass[state];
      const auto p = static_cast<double>(mass[state]);
      for (int g = 0; g < groups(); ++g) law.activity[g] += p * count(state, g) / sizes_[g];
    }
    for (int group = 0; group < groups(); ++group) law.alone.push_back(mass[stride_[group]]);
    return law;
  }

 private:
  std::vector<int> sizes_;
  double mu_;
  std::vector<std::size_t> stride_{1};
  std::vector<double> birth_;
};

}  // namespace metastable::markov
