// The distribution of the number infected, each node's activity and the IPR, from a run's lanes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "sampling/block_statistics.h"
#include "sampling/qs_run.h"

namespace metastable {

class LaneStatistics {
 public:
  explicit LaneStatistics(const QsRun& run) : engine_(run.engine()) {
    for (const Replica& replica : run.replicas) {
      for (const Lane& lane : replica.lanes) {
        if (lane.time > 0) lanes_.push_back(&lane);
        time_ += lane.time;
      }
    }
  }

  // Calls visit(n, probability) for each number infected that was seen.
  template <class Visit>
  void distribution(const Visit& visit) const {
    std::size_t low = SIZE_MAX, end = 0;
    for (const Lane* lane : lanes_) {
      low = std::min(low, lane->histogram.lowest);
      end = std::max(end, lane->histogram.lowest + lane->histogram.time_at.size());
    }
    for (std::size_t n = low; n < end; ++n) {
      const Estimate p = share([n](const Lane& lane) {
        const std::size_t i = n - lane.histogram.lowest;
        return i < lane.histogram.time_at.size() ? lane.histogram.time_at[i] : 0;
      });
      if (p.value > 0) visit(n, p);
    }
  }

  Estimate activity(std::uint64_t place) const {
    const NodeId id = engine_.id_of(place);
    const Estimate rho = share([id](const Lane& lane) { return lane.active[id]; });
    return {std::clamp(rho.value, 0.0, 1.0), rho.se};
  }

  struct Localization {
    Estimate ipr;
    double norm;  // of the activity vector
  };

  // Noise inflates the powers of a node's mean activity, but not its products over distinct lanes,
  // which are independent. The mean of all products of k lanes is e_k / choose(lanes, k), with e_k
  // the elementary symmetric polynomial. Without a lane x, e_k becomes e_k - x * (new e_{k-1}).
  Localization localization() const {
    const std::size_t count = lanes_.size();
    std::vector<double> squares(count + 1), fourths(count + 1), x(count);  // last: with all lanes
    for (NodeId id = 0; id < engine_.id_count() && count > 0; ++id) {
      std::array<double, 5> e{1, 0, 0, 0, 0};
      for (std::size_t l = 0; l < count; ++l) {
        x[l] = lanes_[l]->active[id] / lanes_[l]->time;
        for (std::size_t k = 4; k > 0; --k) e[k] += x[l] * e[k - 1];
      }
      if (e[2] == 0) continue;
      squares[count] += e[2];
      fourths[count] += e[4];
      for (std::size_t l = 0; l < count; ++l) {
        const double pairs = e[2] - x[l] * (e[1] - x[l]);
        squares[l] += pairs;
        fourths[l] += e[4] - x[l] * (e[3] - x[l] * pairs);
      }
    }
    const auto pairs = [](double m) { return m * (m - 1) / 2; };
    const auto ipr = [&](std::size_t l, double m) {
      const double square = squares[l] / pairs(m);
      return fourths[l] / (pairs(m) * pairs(m - 2) / 6) / (square * square);
    };
    const auto m = static_cast<double>(count);

    std::vector<double> left_out(count);
    for (std::size_t l = 0; l < count; ++l) left_out[l] = ipr(l, m - 1);
    // Until some node has been active in four lanes, the products say nothing.
    const bool known = count > 4 && fourths[count] > 0;
    const double unknown = std::numeric_limits<double>::quiet_NaN();
    return {known ? Estimate{ipr(count, m), jackknife_se(left_out)} : Estimate{unknown, unknown},
            std::sqrt(squares[count] / pairs(m))};
  }

 private:
  // The share of all time that `time_in(lane)` makes up.
  template <class Time>
  Estimate share(const Time& time_in) const {
    double sum = 0, squares = 0;
    for (const Lane* lane : lanes_) sum += time_in(*lane);
    for (const Lane* lane : lanes_) {
      const double residual = time_in(*lane) - sum / time_ * lane->time;
      squares += residual * residual;
    }
    const auto count = static_cast<double>(lanes_.size());
    return {sum / time_, std::sqrt(squares * count / (count - 1)) * student_factor(count) / time_};
  }

  const Engine& engine_;
  std::vector<const Lane*> lanes_;
  double time_ = 0;
};

}  // namespace metastable
