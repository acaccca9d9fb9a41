// One cycle of iterative aggregation towards a law on one class of the full generator.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "markov/aggregates.h"
#include "markov/banded.h"
#include "markov/classes.h"
#include "markov/decay.h"
#include "markov/restarted_chain.h"
#include "markov/slowest_mode.h"
#include "support/threads.h"
#include "support/wide.h"

namespace metastable::markov {

// With A = -Q on a class, asks for x (A - shift) = inflow: the time that the inflow spends in each
// member, where later time counts exp(shift * t) times. With no inflow, it asks for A's slowest
// mode.
struct ClassProblem {
  std::vector<Wide> inflow;  // by member
  Decay shift;
  std::size_t drain = 0;  // a member that also leaks at `drain_rate`
  Wide drain_rate;
};

struct ClassLaw {
  std::vector<Wide> mass;  // by member
  Decay decay;             // of the slowest mode
  bool converged = false;
};

// Room for all configurations, which one class after another uses.
struct SweepSpace {
  static constexpr std::uint32_t kOutside = UINT32_MAX;

  explicit SweepSpace(Code size) : x(size), aggregate(size, kOutside) {}

  std::vector<double> x;
  std::vector<std::uint32_t> aggregate;
};

// The law is held as each aggregate's mass, times the conditional law x within it. Given x, the
// aggregates form a chain whose masses are found by elimination: that settles the rare events, such
// as extinction, which sweeps alone would take a lifespan to feel. Given the masses, Gauss-Seidel
// sweeps improve x. They subtract only the rate of decay, so the smallest probabilities are as
// precise as the largest.
class Aggregation {
 public:
  Aggregation(const RestartedChain& chain, const ClassRates& rates, const ClassProblem& problem,
              Aggregates aggregates, SweepSpace& space)
      : chain_(chain),
        rates_(rates),
        problem_(problem),
        space_(space),
        aggregate_(std::move(aggregates)),
        count_(*std::max_element(aggregate_.begin(), aggregate_.end()) + 1),
        base_(rates.leak[rates.slowest()]),
        size_(count_),
        least_leak_(count_, std::numeric_limits<double>::infinity()),
        inflow_(count_),
        inflow_share_(problem.inflow.size()) {
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const std::uint32_t b = space_.aggregate[rates.members[i]] = aggregate_[i];
      ++size_[b];
      least_leak_[b] = std::min(least_leak_[b], rates.leak[i]);
      leaks_ = leaks_ || rates.leak[i] > 0;
      if (!problem.inflow.empty()) inflow_[b] += problem.inflow[i];
    }
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const std::uint32_t b = aggregate_[i];
      if (positive(inflow_[b]))
        inflow_share_[i] = static_cast<double>(problem.inflow[i] / inflow_[b]);
      chain.for_each_target(rates.members[i], [&](Code target, double, const Move&) {
        const std::uint32_t to = space_.aggregate[target];
        if (to != SweepSpace::kOutside)
          band_ = std::max<std::size_t>(band_, to > b ? to - b : b - to);
      });
    }
  }

  Aggregation(const Aggregation&) = delete;
  Aggregation& operator=(const Aggregation&) = delete;
  ~Aggregation() {
    for (const Code code : rates_.members) space_.aggregate[code] = SweepSpace::kOutside;
  }

  // Whether each aggregate is one member, so that no cycle is needed.
  bool is_direct() const { return count_ == rates_.size(); }

  // The masses of a slowest mode are found from a guess too. It lies on the aggregates with the
  // fewest infected, and if `tilted` favours some of them.
  void guess_masses(bool tilted) {
    std::vector<int> infected(count_);
    for (std::size_t i = 0; i < rates_.size(); ++i) {
      infected[aggregate_[i]] = chain_.space().infected(rates_.members[i]);
    }
    const int fewest = *std::min_element(infected.begin(), infected.end());
    guess_.assign(count_, 0);
    double rank = 0;
    for (std::size_t b = 0; b < count_; ++b) {
      if (infected[b] > fewest) continue;
      rank += 1;
      guess_[b] = tilted ? rank * rank : 1;
    }
    mass_ = guess_;
  }

  // The law is the fixed point of this map. Returns the most that the sweeps moved an aggregate's
  // mass, relative to it, which is zero at that point too.
  double cycle(std::vector<double>& x, const Poll& poll) {
    weigh_aggregates(x, poll);
    compare_masses();
    for (std::size_t i = 0; i < x.size(); ++i) space_.x[rates_.members[i]] = x[i];
    poll();
    for (std::size_t i = 0; i < x.size(); ++i) relax(i);
    poll();
    for (std::size_t i = x.size(); i-- > 0;) relax(i);
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = space_.x[rates_.members[i]];
    return normalise(x);
  }

  ClassLaw law(std::vector<double>& x, const Poll& poll) {
    ClassLaw law;
    law.converged = weigh_aggregates(x, poll);
    law.decay = shift_;
    law.mass.resize(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) law.mass[i] = mass_[aggregate_[i]] * x[i];
    return law;
  }

 private:
  // Where the pair of aggregates (b, other) is kept in a band: at this place plus `other`.
  std::size_t row(std::size_t b) const { return 2 * band_ * b + band_; }

  double normalise(std::vector<double>& x) const {
    constexpr double kFloor = 1e-250;  // keeps logarithms finite
    std::vector<double> total(count_);
    for (std::size_t i = 0; i < x.size(); ++i) total[aggregate_[i]] += x[i];
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = std::max(x[i] / total[aggregate_[i]], kFloor);
    double moved = 0;
    for (const double sum : total) moved = std::max(moved, std::abs(sum - 1));
    return moved;
  }

  // An aggregate's leak is counted from its least, so that equal leaks give exactly that.
  void measure_flows(const std::vector<double>& x) {
    flow_.assign(count_ * (2 * band_ + 1), 0);
    leak_.assign(count_, 0);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const std::uint32_t b = aggregate_[i];
      const double p = x[i];
      double* flow = &flow_[row(b)];
      chain_.for_each_target(rates_.members[i], [&](Code target, double rate, const Move&) {
        const std::uint32_t to = space_.aggregate[target];
        if (to != SweepSpace::kOutside) flow[to] += p * rate;
      });
      leak_[b] += p * (rates_.leak[i] - least_leak_[b]);
    }
    for (std::size_t b = 0; b < count_; ++b) leak_[b] += least_leak_[b];
  }

  template <class Visit>
  void for_each_pair(const Visit& visit) const {
    for (std::size_t b = 0; b < count_; ++b) {
      for (std::size_t to = b - std::min(b, band_); to < std::min(count_, b + band_ + 1); ++to) {
        if (to != b && flow_[row(b) + to] > 0) visit(b, to);
      }
    }
  }

  Banded<Wide> aggregate_chain(const Decay& shift) const {
    Banded<Wide> matrix(count_, band_);
    for_each_pair([&](std::size_t b, std::size_t to) { matrix.rate(b, to) = flow_[row(b) + to]; });
    for (std::size_t b = 0; b < count_; ++b) matrix.leak(b) = shift.taken_from(leak_[b]);
    return matrix;
  }

  // While x is poor, the aggregates may decay more slowly than the shift, and the inflow has no
  // solution. A cycle towards the slowest mode mends that.
  bool weigh_aggregates(std::vector<double>& x, const Poll& poll) {
    normalise(x);
    measure_flows(x);
    fed_ = false;
    if (problem_.inflow.empty()) return find_mode(poll);
    Banded<Wide> matrix = aggregate_chain(problem_.shift);
    matrix.leak(aggregate_[problem_.drain]) += problem_.drain_rate;
    fed_ = matrix.eliminate();
    if (fed_) {
      shift_ = problem_.shift;
      matrix.solve_left(mass_ = inflow_);
    } else {
      mass_ = guess_;
      find_mode(poll);
    }
    return fed_;
  }

  bool find_mode(const Poll& poll) {
    Banded<Wide> matrix = aggregate_chain({});
    bool converged = true;
    if (leaks_) {
      converged = find_slowest_mode(std::move(matrix), mass_, poll);
    } else {
      matrix.eliminate();
      mass_ = matrix.balance();
      converged = std::all_of(mass_.begin(), mass_.end(), [](Wide m) { return positive(m); });
    }
    scale_to_one(mass_);
    shift_ = {0, base_, 0, true};
    for (std::size_t b = 0; b < count_; ++b) {
      shift_.rate += mass_[b] * leak_[b];
      shift_.below += static_cast<double>(mass_[b] * (base_ - leak_[b]));
    }
    return converged;
  }

  // Finds what the sweeps need to know of the masses.
  void compare_masses() {
    ratio_.assign(flow_.size(), 0);
    for_each_pair([&](std::size_t from, std::size_t b) {
      ratio_[row(b) + from] = static_cast<double>(mass_[from] / mass_[b]);
    });
    relative_inflow_.resize(count_);
    for (std::size_t b = 0; b < count_; ++b) {
      ratio_[row(b) + b] = 1;
      relative_inflow_[b] = static_cast<double>(inflow_[b] / mass_[b]);
    }
    offset_ = shift_.near_base() ? shift_.base : 0;
    below_ = shift_.near_base() ? shift_.below : -static_cast<double>(shift_.rate);
  }

  // Balances the flows of one member.
  void relax(std::size_t i) const {
    const std::uint32_t b = aggregate_[i];
    if (size_[b] == 1) return;
    const Code code = rates_.members[i];
    const double* ratio = &ratio_[row(b)];
    double in = fed_ ? inflow_share_[i] * relative_inflow_[b] : 0;
    chain_.for_each_source(code, [&](Code source, double rate) {
      const std::uint32_t from = space_.aggregate[source];
      if (from != SweepSpace::kOutside) in += space_.x[source] * (rate * ratio[from]);
    });
    const double out = rates_.inside[i] + ((rates_.leak[i] - offset_) + below_);
    double& x = space_.x[code];
    x = out > 0 ? in / out : (in + (offset_ - below_) * x) / rates_.total(i);
  }

  const RestartedChain& chain_;
  const ClassRates& rates_;
  const ClassProblem& problem_;
  SweepSpace& space_;
  Aggregates aggregate_;
  std::size_t count_, band_ = 0;
  double base_;
  bool leaks_ = false, fed_ = false;
  // By aggregate:
  std::vector<std::uint32_t> size_;
  std::vector<double> least_leak_, leak_, relative_inflow_;
  std::vector<Wide> inflow_, guess_, mass_;
  std::vector<double> inflow_share_;  // by member: its part of its aggregate's inflow
  // By pair of aggregates: the rate from the first to the second, and the second's mass over the
  // first's.
  std::vector<double> flow_, ratio_;
  Decay shift_;
  double offset_ = 0, below_ = 0;  // the shift is their difference
};

}  // namespace metastable::markov
